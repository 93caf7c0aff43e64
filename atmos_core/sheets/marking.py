"""The `Marking` sheet: a student's table, marked against the model."""

from atmos_core.formula.functions import AND, IF, LEFT, MAX, OR
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, precedents
from atmos_core.inputs.catalogue import MARK_DATA, MARKING
from atmos_core.inputs.cell import InputCell
from atmos_core.layout import Block, Field, Form, Gap, Group, Item, Page, Plot, Table, Text, beside, stack
from atmos_core.marking.sheet import marks as kinds
from atmos_core.marking.sheet.diagnosis import Diagnosis, Probes
from atmos_core.marking.sheet.marks import HEADINGS, Marks, Quantities, Reference
from atmos_core.marking.sheet.mistakes import Mistakes
from atmos_core.marking.sheet.verdict import verdict_and_hint
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.model.sampling import scheme_curves
from atmos_core.model.validity import atmosphere_rules
from atmos_core.physics import water
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.parts.input_rows import area_columns, area_field
from atmos_core.sheets.parts.overlay import Curves, points_over
from atmos_core.status.inputs import all_hold, bounds_rule
from atmos_core.xlsx.charts import Chart

_HOW = (
    "1. Clear the yellow table, and paste a student's table into it as values. Only altitude is required.\n"
    "2. Choose the task and units.\n"
    "“dry” is marked against the ISA, and “humid” against Humid air. The unit of T covers the boiling and dew "
    "points too. L is in K per km. “dry” does not mark dew points."
)


@sheet("Marking", Group.CLASSROOM, "Mark a student's table")
def marking(atmosphere: Atmosphere) -> Page:
    altitude, *given = area_columns(atmosphere.settings, MARK_DATA, [Label(name) for name in ("Altitude", *HEADINGS)])
    curves = scheme_curves(atmosphere)
    reference = Reference(atmosphere, curves)
    marks = Marks(reference, altitude, Quantities(*given))
    probes = Probes(marks)
    diagnosis = Diagnosis(reference, probes, Mistakes(reference, probes, curves).all)
    used = (node for node in precedents([marks.result]) if isinstance(node, InputCell))
    usable = all_hold([*map(bounds_rule, used), *atmosphere_rules(atmosphere)])
    verdict, hint = verdict_and_hint(usable, reference, marks, probes, diagnosis)

    looks = [(LEFT(verdict, len(word)).eq(word), look) for word, look in (("Correct", "good"), ("Incorrect", "bad"))]
    plots = (Plot(chart, height=340) for chart in _charts(reference, marks))
    panels = beside(
        stack(_settings(atmosphere, reference), Gap(), Text(_HOW, "note")), _table(marks), stack(Gap(), *plots)
    )
    about = "Is a student's table right, and if not, why? The model's values are to the right of the charts."
    return Page("Marking", about, stack(Text(verdict, "message", highlights=looks), Text(hint, "hint"), panels))


def _settings(atmosphere: Atmosphere, reference: Reference) -> Block:
    rows = [[Item("Settings", "heading", align="left")]]
    for entry in MARKING:
        cell, choices = atmosphere.inputs[entry.name], reference.humidities if entry.name == "mark_U" else None
        rows.append([Item(Label(entry.meaning, entry.unit).heading, "label"), Item(cell, choices=choices)])
    return Form(*rows)


def _table(marks: Marks) -> Table:
    doubtful = OR(marks.h.eq(kinds.NO_ALTITUDE), marks.h.eq(kinds.FAR))
    fields = [area_field(MARK_DATA, marks.altitude)._replace(highlights=[(doubtful, "caution")])]
    for column, code in zip(marks.given, marks.codes, strict=True):
        looks = (code.eq(kinds.WRONG_CODE), "bad"), (code.eq(kinds.TEXT_CODE), "caution")
        fields.append(area_field(MARK_DATA, column)._replace(highlights=looks))
    result = marks.result
    unusual = AND(result.ne(""), result.ne(kinds.HEADING))
    outcomes = (result.eq(kinds.WRONG), "bad"), (result.eq(kinds.RIGHT), "good"), (unusual, "caution")
    return Table(*fields, Field(result, width=84, highlights=outcomes), frozen=True, printed_rows=36)


def _charts(reference: Reference, marks: Marks) -> list[Chart]:
    """In fixed units, whatever the drop-downs say."""
    atmosphere, given, points = reference.atmosphere, marks.given, reference.h.rows
    point = Column.counting(points, heading="Point", group="Marking: the model")
    highest = Cell(IF(MAX(marks.h.whole) > 0, MAX(marks.h.whole), reference.highest), label=q.H.called("Marking: to"))
    h = point.derive(q.H, IF(reference.dry, highest * point / (points - 1), reference.h))
    air = atmosphere.air_at(h, only_if=reference.dry)
    T = h.derive(q.T_C, IF(reference.dry, water.celsius(atmosphere.k, air.T), reference.humid.T - reference.T_offset))
    P = h.derive(q.P_MBAR, IF(reference.dry, air.p / PA_PER_MBAR, reference.humid.p / reference.p_scale))
    student = (given.T, given.T - reference.T_offset), (given.p, given.p / reference.p_scale)
    return points_over(Curves("Model", h, T, P), "Student", marks.h, student)
