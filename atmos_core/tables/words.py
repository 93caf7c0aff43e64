"""The words of a heading, however they are joined."""

import re
from collections.abc import Iterable

from atmos_core.tables.units import UNITS, normalised


class Vocabulary:
    """The lower-case words that a caller knows. A run of letters is cut up if one of the `names` is in it."""

    def __init__(self, names: Iterable[str], others: Iterable[str]) -> None:
        name_set = frozenset(names)
        self.known = name_set.union(others, UNITS)
        name, known = _any_of(name_set), _any_of(self.known)
        self._run_together = re.compile(f"({known})??({name})({known})?({_any_of(UNITS)})?")

    def words(self, heading: str) -> list[str]:
        """The words of "Temp in °C", "temp_c", "TempC" or "TEMPC", in lower case."""
        text = re.sub(r"(?i)[ (]in +(?=[a-z])", " ", normalised(heading))
        text = re.sub(r"(?i)(?<![a-z])(h|k|m|hecto|kilo|milli)[ _.-](pa|pascals?|bars?)(?![a-z])", r"\1\2", text)
        words: list[str] = []
        for run in re.findall(r"[^\W\d_]+|%", text):
            if run.lower() in self.known or not run.isascii():
                words.append(run)
            elif match := self._run_together.fullmatch(run.lower()):
                words += filter(None, match.groups())
            else:
                words += re.findall(r"[hk]Pa|[A-Z]?[a-z]+|[A-Z]+(?![a-z])", run)
        return [word.lower() for word in words]


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=lambda word: (-len(word), word))))
