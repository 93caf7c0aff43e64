"""The `Checks` sheet, and the two statuses that sum it up."""

from collections.abc import Iterator, Sequence

from atmos_core.formula.functions import COUNTIF, IF, IFERROR, INDEX, ISNUMBER, MATCH, OR, ROW, first_of
from atmos_core.formula.text import column_letters
from atmos_core.formula.tree import Cell, Expr, Range
from atmos_core.inputs.catalogue import CALCULATOR, WORKSHEET
from atmos_core.model import checks
from atmos_core.model.atmosphere import LAYER_ROWS
from atmos_core.model.calculator import Place
from atmos_core.model.checks import Check, Departures
from atmos_core.model.validity import layer_rules
from atmos_core.physics import dry_air
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.sheets.book import Book
from atmos_core.sheets.page import GUTTER, TOP, Fact, Field, Group, Page, labels, working
from atmos_core.xlsx.sheet import Block
from atmos_core.xlsx.styles import Style

_DIGITS = "[>=100]#,##0.00;[>=0.001]0.000000;0.0000E+00"
_RULES, _DEPARTURES = 7, 13


def checks_sheet(book: Book, pages: Sequence[Page], calculator: Place[Cell]) -> Page:
    atmosphere, departures = book.atmosphere, Departures(book.atmosphere)
    about = "A check against published figures is not applicable once you change an input that they depend on."
    widths = [70, 400, 140, 140, 140, 140, 260, 110, 130, 290, 460, 60, GUTTER] + [90] * 5
    page = book.page("Checks", Group.WORKINGS, widths, "Checks", about)
    middle = LAYER_ROWS // 2
    groups = {
        "BPhO's example spreadsheet": checks.bpho_figures(atmosphere, book.example, departures),
        "The published layer table (US Standard Atmosphere 1976)": checks.published_layers(atmosphere, departures),
        "Agreement between sheets": _agreement(book, calculator),
        "Hydrostatic balance": (
            checks.hydrostatic_balance(atmosphere, n, table.profile, [table.density.at(middle + i) for i in (0, 1)])
            for n, table in enumerate(book.layers, 1)
        ),
        "Gas constants against the molar masses": checks.gas_constants(atmosphere),
    }
    row = TOP + 2
    results: list[Cell] = []
    for title, group in groups.items():
        rows = list(group)
        fields = [
            labels(title, [check.what for check in rows], columns=2),
            Field("Expected", [check.expected for check in rows], _DIGITS),
            Field("Found", [check.found for check in rows], _DIGITS),
            working("Allowed difference", [check.within for check in rows], "[>=0.000001]0.0000%;0E+00"),
            Field("Result", [check.result for check in rows], align="center"),
        ]
        row = page.table(row, 0, fields) + 1
        results += [check.result for check in rows]
        for offset, check in enumerate(rows, -1 - len(rows)):
            page.highlight(Block(row + offset, 5), check.result.eq(checks.PASS), "good")
            page.highlight(Block(row + offset, 5), check.result.eq(checks.FAIL), "bad")

    failures = COUNTIF(Range(results), checks.FAIL)
    book.check_status.content = first_of(
        (book.input_status.ne("OK"), "An input needs mending: see the top of this sheet."),
        (failures > 0, "Checks that fail: " & failures & ". The Checks sheet shows which."),
        otherwise="OK",
    )
    page.put(TOP, 0, "All the checks together", Style("message"), 2)
    page.put(TOP, 2, book.check_status, Style("message"), 4)
    page.highlight(Block(TOP, 2, 1, 4), book.check_status.ne("OK"), "bad")
    _input_rules(book, page, pages)
    fields = [labels("Input", departures.names)]
    for template, values in departures.assumed.items():
        fields += [working(template, values), working("Differs", departures.differs[template])]
    page.table(TOP + 2, _DEPARTURES, fields)
    page.print_to(row, 6, landscape=False)
    return page


def _agreement(book: Book, calculator: Place[Cell]) -> Iterator[Check]:
    k, atmosphere = book.k, book.atmosphere
    for n, table in enumerate(book.layers, 1):
        yield Check(f"Top of layer {n}: ISA, and the layer's sheet /Pa", table.layer.top.p, table.profile.p.at(-1))
    for n, (table, example) in enumerate(zip(book.layers, book.example, strict=False), 1):
        ends = table.profile.p.at(-1), example.p.at(-1)
        yield Check(f"Top of layer {n}: the layer's sheet, and BPhO example /Pa", *ends)
    dry_top = atmosphere.top.p / PA_PER_MBAR
    yield Check(
        "Top pressure: ISA, and Humid ISA at U_1 = 0 /mbar",
        dry_top,
        book.humid_blocks[0].P.at(-1),
        1e-4,
        k["U_1"].eq(0),
    )
    for n, (scheme, block) in enumerate(zip(book.schemes, book.humid_blocks, strict=True), 1):
        what = f"L at sea level: Humid {n}, and Humid ISA /K per km"
        yield Check(what, scheme.results.L.at(0), block.L.at(0), applies=ISNUMBER(block.L.at(0)))
    found = calculator.air
    inverse = dry_air.altitude_of_pressure(k, atmosphere.base_of(found.layer, found.L), found.p)
    # Measured from below the lowest altitude, so that the fraction allowed is never a fraction of zero.
    what, inside = "Calculator: h + 10 km, and the same from its pressure", ISNUMBER(calculator.h)
    yield Check(what, IF(inside, calculator.h + 10, "none"), IF(inside, inverse + 10, "none"), 1e-5, inside)


def _input_rules(book: Book, page: Page, pages: Sequence[Page]) -> None:
    """A row for each rule. `input_status` reports the first that is broken."""
    homes: dict[str, Expr] = {}
    for sheet in pages:
        for block, content, _ in sheet.entries:
            if isinstance(content, Cell) and content.name in book.bounds:
                homes[content.name] = IFERROR(f"{sheet.name} {column_letters(block.column)}" & ROW(content), "deleted")
    rules = [rule for rule in book.bounds.values() if rule.name in homes]
    rules += layer_rules(book.atmosphere)
    # These come last, since a slip in one of them need not stop the marking.
    local = {entry.name for entry in (*CALCULATOR, *WORKSHEET)}
    rules.sort(key=lambda rule: rule.name in local)
    names, cures = [Cell(rule.name) for rule in rules], [Cell(rule.cure) for rule in rules]
    cells, faults = [Cell(homes[rule.name]) for rule in rules], [rule.fault for rule in rules]
    broken = [Cell(IF(fault.eq(""), 0, 1)) for fault in faults]
    first = Cell(IFERROR(MATCH(1, Range(broken), 0), 0))
    name, cell, fault, cure = (INDEX(Range(side), first) for side in (names, cells, faults, cures))
    book.input_status.content = IF(first.eq(0), "OK", name & " (" & cell & ") " & fault & ". " & cure)
    book.can_mark.content = OR(first.eq(0), first > len(rules) - len(local))
    page.facts(TOP + 1, _RULES, 2, [Fact("Model is usable", book.can_mark, role="working")])
    page.put(TOP, _RULES, "Input status", Style("message"))
    page.put(TOP, _RULES + 1, book.input_status, Style("message"), 3)
    page.put(TOP, _RULES + 4, first, Style("working"))
    fields = [labels("Input", names), labels("Cell", cells), labels("Fault", faults), labels("Cure", cures)]
    page.table(TOP + 2, _RULES, [*fields, working("Broken", broken)])
