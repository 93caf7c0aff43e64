"""What the command does: it reads its options, builds or marks, and says what happened."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from atmos_core.basics.errors import InputError
from atmos_core.basics.version import VERSION
from atmos_core.building.editions import EDITIONS, Edition, edition_named
from atmos_core.building.steps import build, checked_atmosphere
from atmos_core.cli import printing
from atmos_core.cli.stray_quotes import without_stray_quotes
from atmos_core.inputs.catalogue import REAL_DATA
from atmos_core.inputs.saved_workbook import read_settings
from atmos_core.inputs.settings import Settings
from atmos_core.inputs.templates import CHOICES, load_template

FAILED, REFUSED, INTERRUPTED = 1, 2, 130
_WROTE = "Wrote"
_PATH_OPTIONS = "-o", "--template", "--from", "--observations", "--mark", "--feedback"
# Made beforehand, since there may be no memory left to make it with.
_OUT_OF_MEMORY = FAILED, ["Error: Out of memory. Close other programs, or use a larger delta_h or a smaller file."]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See --help.")


def _path(text: str) -> Path:
    return Path(os.path.expanduser(text))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="atmos-workbook",
        description="Write a live workbook for the British Physics Olympiad's Standard Atmosphere challenge.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("-o", dest="output", type=_path, metavar="PATH", help="default: output/atmosphere.xlsx, or the edition's name")
    add("--edition", metavar="NAME", help=f"{', '.join(EDITIONS)}; the default is full")
    add("--template", metavar="NAME|FILE.toml", help=f"{CHOICES}, or your own; the default is bpho")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="change one input; may be repeated")
    add(
        "--from",
        dest="source",
        type=_path,
        metavar="EDITED.xlsx",
        help="carry over a saved workbook's inputs and data, or a report's marks",
    )
    add("--observations", type=_path, metavar="FILE", help="a sounding or a log, for the Real data sheet")
    add("--units", default="", metavar="LIST", help="units that the observations' headings lack, such as m,C,hPa")
    add(
        "--mark", type=_path, metavar="FOLDER", help="mark a class's folder or zip, or one file, into output/marks.xlsx"
    )
    add(
        "--feedback", type=_path, metavar="FOLDER", help="with --mark: write a workbook for each student, and marks.csv"
    )
    add("--student", action="store_true", help="the same as --edition student: no Marking or Answers")
    add("--force", action="store_true", help="replace the output even if it has been edited")
    add("--list-inputs", action="store_true", help="print each input's meaning, unit, default and bounds")
    add("--version", action="version", version=f"%(prog)s {VERSION}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an older Windows console lacks Δ and λ
    status, lines = _outcome(argv)
    text = "".join(f"{line}\n" for line in lines)
    failure = printing.show(text, sys.stderr if status else sys.stdout)
    if status or failure is None or isinstance(failure, BrokenPipeError):  # as when `head` has seen enough
        return status
    done = f" {lines[0]}" if lines[0].startswith(_WROTE) else ""
    printing.show(f"Error: Cannot print to standard output: {failure.strerror}.{done}\n", sys.stderr)
    return FAILED


def _outcome(argv: Sequence[str] | None) -> tuple[int, list[str]]:
    """The exit status, and the lines to print."""
    try:
        with redirect_stdout(io.StringIO()) as printed:
            try:
                options = _parser().parse_args(
                    without_stray_quotes(sys.argv[1:] if argv is None else argv, _PATH_OPTIONS)
                )
            except SystemExit:  # after --help or --version
                return 0, printed.getvalue().splitlines()
        return 0, _run(options)
    except InputError as refusal:
        return REFUSED, [f"Error: {refusal}"]
    except KeyboardInterrupt:
        return INTERRUPTED, ["Interrupted. No partial file was left."]
    except MemoryError:
        return _OUT_OF_MEMORY


def _run(options: argparse.Namespace) -> list[str]:
    if options.mark:
        return _mark(options)
    if options.feedback:
        raise InputError("--feedback hands marks back, so it needs --mark and the folder of the students' work.")
    edition = edition_named(options.edition, options.student)
    options.output = options.output or Path("output", edition.file_name)
    settings, notes = _settings(options, edition)
    if options.list_inputs:
        return printing.input_table(settings)
    if options.observations:
        if REAL_DATA not in edition.areas:
            raise InputError("--observations fills Real data, which only the full and student editions have.")
        settings, observed = _with_observations(settings, options.observations, options.units)
        notes += observed
    elif options.units:
        raise InputError("--units describes the file of --observations, and none was given.")
    atmosphere = checked_atmosphere(settings, edition.rows_for(settings))
    # Rebuilding a workbook from itself carries its inputs over, but not notes or added sheets, so a copy is kept.
    in_place = bool(options.source) and os.path.exists(options.output) and options.source.samefile(options.output)
    progress = printing.Progress()
    try:
        copy = build(atmosphere, options.output, edition, options.force, in_place, progress)
    finally:
        progress.clear()
    if copy:
        notes.append(f"The edited workbook is kept as {copy}")
    if not edition.has_example:
        notes += printing.unused_example_inputs(settings)
    return [f"{_WROTE} {options.output}", *notes, *(printing.headlines(atmosphere) if edition.framed else ())]


def _mark(options: argparse.Namespace) -> list[str]:
    # A build is quicker for not loading these.
    from atmos_core.marking.command import MARKS, Job, mark_and_write
    from atmos_core.marking.report.earlier import read_report

    for flag in ("edition", "student", "observations", "units", "list_inputs"):
        if getattr(options, flag):
            raise InputError(f"--mark writes a report of marks, so --{flag.replace('_', '-')} does not go with it.")
    earlier = read_report(options.source) if options.source else None
    if earlier:
        options.source = None
    settings, notes = _settings(options, EDITIONS["full"], earlier.settings if earlier else None)
    job = Job(options.mark, options.output or MARKS, options.feedback, earlier, options.force)
    progress = printing.Progress()
    try:
        lines = mark_and_write(checked_atmosphere(settings).settings, job, progress)
    finally:
        progress.clear()
    return [f"{_WROTE} {job.output}", *notes, *printing.unused_example_inputs(settings), *lines]


def _settings(
    options: argparse.Namespace, edition: Edition, usual: Settings | None = None
) -> tuple[Settings, list[str]]:
    changes = {}
    for assignment in options.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE with no spaces, such as g_acc=9.81, and got {assignment!r}.")
        changes[name.strip()] = value
    template = None if options.template is None else load_template(options.template)
    if options.source:
        settings, notes = read_settings(options.source, template, {name.lower() for name in changes}, edition.areas)
    else:
        settings, notes = template or usual or load_template("bpho"), []
    settings = edition.with_own_step(settings).with_values(changes)
    return settings, [
        *(printing.differences(settings) if options.source or changes or (usual and settings.changed) else []),
        *notes,
    ]


def _with_observations(settings: Settings, path: Path, units: str) -> tuple[Settings, list[str]]:
    from atmos_core.observations import compare, read_observations

    if not settings.is_earth:
        raise InputError(f"--observations is for the Earth's air: a workbook for {settings.world} has no Real data.")
    rows, notes = compare(read_observations(path, units.split(",")), checked_atmosphere(settings))
    return replace(settings, pasted={**settings.pasted, REAL_DATA.name: rows}), notes
