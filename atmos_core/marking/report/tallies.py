"""Counts over the whole class."""

from collections.abc import Iterable, Sequence

from atmos_core.marking.records import StudentResult, Verdict
from atmos_core.marking.report.register import CHECK, VERDICTS, Row


def commonest_mistakes(results: Iterable[StudentResult]) -> list[tuple[str, list[str]]]:
    """Returns each cause with the students whose work shows it, commonest first."""
    students: dict[str, list[str]] = {}
    for result in results:
        for cause in dict.fromkeys(cause for task in result.tasks.values() for cause in task.causes):
            students.setdefault(cause, []).append(result.student)
    return sorted(students.items(), key=lambda pair: -len(pair[1]))


def totals(rows: Sequence[Row]) -> list[str]:
    """Returns a line for each task that was set, and one for the students whose work needs a look."""
    lines = []
    for heading in VERDICTS.values():
        counts = {v: sum(str(row[heading]).casefold().startswith(v.casefold()) for row in rows) for v in Verdict}
        if said := ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count):
            lines.append(f"{heading}: {said}")
    if doubted := sum(1 for row in rows if row[CHECK]):
        return [*lines, f"To check by eye: {doubted} student{'s' * (doubted > 1)}. The column headed Check says why."]
    return [*lines, "To check by eye: none."]
