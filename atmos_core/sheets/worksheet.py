"""The `Worksheet` that a student fills in, and `Answers`, its key for the whole class."""

from atmos_core.formula.functions import IF, ISBLANK, if_number
from atmos_core.formula.tree import Cell, Column
from atmos_core.inputs.catalogue import STUDENTS, WORK_ANSWERS, WORKSHEET
from atmos_core.model.atmosphere import columns
from atmos_core.model.questions import questions
from atmos_core.sheets.book import Book
from atmos_core.sheets.page import PASCALS, TOP, TWO, Fact, Field, Group, Page, area_columns, labels, shown, with_unit
from atmos_core.xlsx.sheet import Block
from atmos_core.xlsx.styles import Style

_EQUATIONS = (
    "T = T₀ − L(h − h₀)\n"
    "p = p₀ (T/T₀)^(Mg/LR), or p₀ exp(−Mg(h − h₀)/RT₀) where L = 0. Put h in m, and L in K per m.\n"
    "L = g(1 + r H_vap/(R_sd T))/(c_pd + H_vap² r/(R_sw T²)), in K per m, with T in kelvin.\n"
    "Water boils at T = 1/(1/T* − (R/H_boil) ln(P/P*)), with T and T* in kelvin.\n"
    "The dew point is bx/(a − x), where x = ln U + aT/(b + T), with T in °C."
)
_CONSTANTS = {
    "g": "g_acc",
    "M": "M_dry",
    "R": "R_gas",
    "0 °C": "T_zero",
    "R_sd": "R_sd",
    "R_sw": "R_sw",
    "c_pd": "c_pd",
    "H_vap": "H_vap",
    "H_boil": "H_boil",
    "T*": "T_star",
    "P*": "p_star",
    "a": "dew_a",
    "b": "dew_b",
}
_QUESTION_HEIGHT = 50


def _digits(places: int) -> str:
    return f"0.{'0' * places}" if places else "#,##0"


def worksheet(book: Book) -> Page:
    k = book.k
    about = "Enter your student number to get your own values. Give each answer to four significant figures."
    widths = [58, 130, 130, 90, 70, 100, 92, 96]
    page = book.page("Worksheet", Group.CLASSROOM, widths, "Worksheet: a standard atmosphere", about)
    page.labelled_inputs(TOP, 0, 2, [(WORKSHEET[0], k["student_number"])])
    page.put(TOP, 3, "Name:", Style("label", align="left"), 5)
    page.heights |= {TOP: 26, TOP + 1: 8}

    asked = questions(book.atmosphere, k["student_number"], Cell)
    [saved] = area_columns(WORK_ANSWERS, book.settings.pasted.get(WORK_ANSWERS.name, ()))
    typed = [Cell(value) for value in saved.values]
    # The right answer stays inside the formula, so that no cell gives it away.
    marks = [
        Cell(if_number(cell, IF(q.answer.accepts(cell), "Correct", "Try again"), IF(ISBLANK(cell), "", "Number only")))
        for q, cell in zip(asked, typed, strict=True)
    ]
    first = TOP + 3
    fields = [
        labels("No.", [f"{n}." for n in range(1, len(asked) + 1)]),
        Field("Question", [f"Task {q.task}. {q.text}" for q in asked], role="wrapped label", align="left", columns=2),
        Field("Given", [with_unit(q.symbol, q.unit) for q in asked]),
        Field("", []),
        Field("Find", [with_unit(q.answer.symbol, q.answer.unit) for q in asked]),
        Field("Your answer", typed, role="input"),
        Field("Mark", marks, align="center"),
    ]
    row = page.table(first - 1, 0, fields)
    page.name_area(WORK_ANSWERS, first, 6)
    for offset, (question, mark) in enumerate(zip(asked, marks, strict=True)):
        page.put(first + offset, 4, question.given, Style("result", _digits(question.places)))
        page.heights[first + offset] = _QUESTION_HEIGHT
        page.highlight(Block(first + offset, 7), mark.eq("Correct"), "good")
        page.highlight(Block(first + offset, 7), mark.ne(""), "caution")

    row = page.text(page.section(row + 1, 0, 8, "Equations"), 0, 8, _EQUATIONS, "equation")
    _data(book, page, page.section(row + 1, 0, 8, "Data"))
    page.print_upright()
    return page


def _data(book: Book, page: Page, row: int) -> None:
    layers, inputs = book.atmosphere.layers[:3], book.settings.inputs
    fields = [
        labels("Layer", [layer.number for layer in layers]),
        labels("Name", [shown(layer.name_cell) for layer in layers]),
        Field("Base h₀ /km", [shown(layer.base.h_km) for layer in layers]),
        Field("T₀ /K", [shown(layer.base.T_K) for layer in layers], TWO),
        Field("p₀ /Pa", [shown(layer.base.p_Pa) for layer in layers], PASCALS, columns=2),
        Field("L /K per km", [shown(layer.base.L_K_per_km) for layer in layers], columns=2),
    ]
    row = page.table(row, 0, fields) + 1
    constants = [(with_unit(symbol, inputs[name].unit), name) for symbol, name in _CONSTANTS.items()]
    half = (len(constants) + 1) // 2
    for column, some in ((0, constants[:half]), (4, constants[half:])):
        page.facts(row, column, 2, [Fact(label, shown(book.k[name])) for label, name in some])


def answers_sheet(book: Book) -> Page:
    student = Column.counting(STUDENTS, start=1)
    asked = questions(book.atmosphere, student, columns(STUDENTS))
    about = "The key to Worksheet: each student's given value, then the answer in bold. It follows Inputs."
    page = book.page("Answers", Group.CLASSROOM, [64] + [66, 78] * len(asked), "Answers", about)
    fields = [Field("Student", student, align="center")]
    for n, question in enumerate(asked, 1):
        answer = question.answer
        page.section(TOP, len(fields), 2, f"Question {n}")
        fields.append(Field(with_unit(question.symbol, question.unit), question.given, _digits(question.places)))
        digits = PASCALS if answer.relative else _digits(answer.places)
        fields.append(Field(with_unit(answer.symbol, answer.unit), Column(STUDENTS, answer.rule), digits, "result"))
    page.table(TOP + 1, 0, fields, tall=True)
    page.frozen = (TOP + 2, 0)
    return page
