"""`Lesson` as a teacher uses it: choosing a question, doing what it says, and revealing its answer."""

import re
from functools import cache

import pytest
from openpyxl.utils import range_boundaries

from atmos_core import build_workbook
from atmos_core.building.editions import EDITIONS
from atmos_core.cli import main
from atmos_core.inputs.templates import load_template
from atmos_core.sheets.lesson.plan import plan
from tests.support import student
from tests.support.engines import Live, Stored, errors, without_values
from tests.support.on_screen import Screen, too_tight

SHEET = "Lesson"
NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?%?")
CHANGED = "may not match the sheets"
OWN_TEMPLATE = """
T_sea = 295
g_acc = 9.6
delta_h = 0.05
layers = [
    { name = "Lesson", top = 12, lapse = 6 },
    { name = "Water", top = 25, lapse = 0.5 },
    { name = "Top", top = 45, lapse = -2 },
]
"""
SLOW = [pytest.param(each, marks=pytest.mark.slow) for each in ("standard", "mars", "venus", "titan", "own")]


@pytest.fixture(scope="module")
def lesson_for(tmp_path_factory):
    """The lesson edition of a template in IronCalc, with its questions."""

    @cache
    def build(template):
        folder = tmp_path_factory.mktemp("lesson")
        if template == "own":
            (template := folder / "own.toml").write_text(OWN_TEMPLATE)
        path = build_workbook(folder / "lesson.xlsx", edition="lesson", template=template)
        parts = plan(EDITIONS["lesson"].with_own_step(load_template(template)))
        live = Live(Stored(path), without_values(path, folder / "stripped.xlsx"))
        return live, [question for questions in parts.values() for question in questions]

    return build


@pytest.fixture
def live(lesson_for):
    return lesson_for("bpho")[0]


def print_area(stored, sheet):
    area = re.search(rf"'?{re.escape(sheet)}'?!([$A-Z\d:]+)<", "".join(print_areas(stored)))
    return range_boundaries(area[1])


def print_areas(stored):
    return re.findall(r'_xlnm.Print_Area"[^>]*>[^<]*<', stored.parts["xl/workbook.xml"])


def numbers_shown(live, sheet):
    """The numbers in a sheet's body, in cells or in sentences. Its grey workings, to the right, do not count."""
    _, _, right, bottom = print_area(live.stored, sheet)
    values = [live.value(sheet, row, column) for row, column in live.layout[sheet] if column <= right and row <= bottom]
    in_words = (found for text in values if isinstance(text, str) for found in NUMBER.findall(text))
    return [value for value in values if type(value) is float] + [as_number(text)[0] for text in in_words]


def as_number(text):
    """Its value, and half a unit in its last place."""
    digits, scale = text.rstrip("%,").replace(",", ""), 0.01 if text.endswith("%") else 1
    return float(digits) * scale, 0.5001 * scale * 10 ** -len(digits.partition(".")[2])


def is_among(text, numbers):
    value, within = as_number(text)
    return any(abs(number - value) <= within for number in numbers)


@pytest.mark.parametrize("template", ["bpho", *SLOW])
def test_doing_what_each_question_says_shows_the_numbers_of_its_answer(lesson_for, template):
    live, questions = lesson_for(template)
    tab = live.cells_of("lesson_number")[0][0][0]
    assert 14 <= len(questions) <= 20
    typed = {}  # nothing is put back between questions, unless a question says so
    for number, question in enumerate(questions, 1):
        live.edit(**typed, lesson_number=number, lesson_reveal=number)
        do, answer = f"On {question.sheet}, {question.do}", live["lesson_answer"]
        assert do in live.texts(tab, rows=20)
        assert not live.says(tab, CHANGED)
        shown = numbers_shown(live, question.sheet)
        for stage in question.edits:
            for value in (value for name, value in stage.items() if value not in ("", typed.get(name))):
                assert value in do if isinstance(value, str) else is_among(f"{value:f}", numbers_in(do + answer)), do
            shown += [value for value in stage.values() if not isinstance(value, str)]
            typed |= {name: None if value == "" else value for name, value in stage.items()}
            shown += numbers_shown(live.edit(**typed, lesson_number=number), question.sheet)
            assert not live.says(tab, CHANGED)
        assert [text for text in NUMBER.findall(answer) if not is_among(text, shown)] == [], answer
    assert errors(live.stored, live) == []


def numbers_in(text):
    return [as_number(found)[0] for found in NUMBER.findall(text)]


def answer_to(lesson, words):
    live, questions = lesson
    [number] = [n for n, question in enumerate(questions, 1) if words in question.ask]
    return live.edit(lesson_number=number, lesson_reveal=number)["lesson_answer"]


def at_11_km(**air):
    return f"{student.dry(11, **air)[1]:,.0f} Pa"


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ("How much air rests", "10.3 tonnes"),
        ("always get colder", "It warms from 20 km to 47 km"),
        ("always get colder", "ozone"),
        ("On a hot day, would", f"from {at_11_km()} to {at_11_km(T_sea=308)}"),
        ("gravity were halved", at_11_km(g=4.905)),
        ("helium", at_11_km(M=0.004003)),
        ("and how fast", "adiabatic. Dry air cools at the rate g/c_pd, which is 9.78"),
        ("really leave the temperature", "252.3 K"),  # 288 − 11 × 3.25 is 252.25, which a sheet rounds up
        ("Does damp air", "4.73 K per km"),
        ("standard atmosphere cool by 6.5", "measured average"),
        ("breathe on Everest", "31%"),
        ("your blood", "At 18.4 km"),
        ("size of the step", f"from {student.humid(0, step=0.1)[-1][2]:.2f} to {student.humid(0, step=1)[-1][2]:.2f}"),
        ("second layer", "the starter"),
    ],
)
def test_the_answers_agree_with_separate_sums(lesson_for, asked, words):
    assert words in answer_to(lesson_for("bpho"), asked)


def test_an_answer_is_hidden_until_it_is_revealed_and_again_at_the_next_question(live):
    assert live.stored["lesson_question"].endswith("?")
    assert live.stored["lesson_answer"] == ""
    assert "weight" in live.edit(lesson_reveal=1)["lesson_answer"]
    live.edit(lesson_number=2, lesson_reveal=1)
    assert live["lesson_answer"] == ""
    assert live.says(SHEET, "To reveal it, choose 2")


@pytest.mark.parametrize("number", [None, 0, 21, 2.5, "two", "=1/0"])
def test_a_question_that_is_not_there_brings_words(live, number):
    live.edit(lesson_number=number, lesson_reveal=number)
    assert (live["lesson_question"], live["lesson_answer"]) == ("Choose a question from 1 to 20.", "")
    assert errors(live.stored, live) == []


def test_it_says_when_a_value_has_been_left_on_what_if(live):
    assert not live.edit(whatif_case="A hot day", whatif_h=11).says(SHEET, "still typed")
    assert live.edit(whatif_lapse=0).says(SHEET, "still typed")


@pytest.mark.parametrize(
    "edits", [{"g_acc": 5}, {"example_lapse_1": 5}, {"lapse_3": 0}, {"c_pd": 900}, {"delta_h": 1}, {"T_sea": "hot"}]
)
def test_it_says_when_its_numbers_are_out_of_date(live, edits):
    assert live.edit(**edits).says(SHEET, CHANGED)


def test_the_plan_prints_with_every_answer_and_is_far_from_the_screen(lesson_for):
    live, questions = lesson_for("bpho")
    left, top, right, bottom = print_area(live.stored, SHEET)
    cells = ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
    printed = {live.stored.value(SHEET, *cell) for cell in cells}
    assert all({question.ask, question.answer} <= printed for question in questions)
    assert Screen(live.stored, SHEET).height(1, top) > 1200  # pixels, which is more than a large screen shows


@pytest.mark.parametrize("template", ["bpho", *SLOW])
def test_every_question_and_answer_fits_on_the_screen(lesson_for, template):
    live, questions = lesson_for(template)
    screen = Screen(live.stored, live.cells_of("lesson_number")[0][0][0])
    for number in range(1, len(questions) + 1):
        live.edit(lesson_number=number, lesson_reveal=number, g_acc=5)
        assert too_tight(screen.first_cells(live)) == []


@pytest.mark.slow
@pytest.mark.parametrize("world", ["mars", "venus", "titan"])
def test_another_world_is_asked_nothing_about_the_earths_water_or_places(lesson_for, world):
    live, _ = lesson_for(world)
    assert re.findall("Everest|Britain|[Dd]amp|ozone|ISA", " ".join(live.stored.texts(SHEET, rows=200))) == []


@pytest.mark.slow
def test_from_carries_the_place_in_the_lesson(tmp_path):
    edits = {"lesson_number": 7, "lesson_reveal": 7, "whatif_reveal": "Predict first", "calc_boil_at": 60}
    source = build_workbook(tmp_path / "a.xlsx", edition="lesson", **edits)
    assert main(["--from", str(source), "-o", str(tmp_path / "b.xlsx"), "--edition", "lesson"]) == 0
    again = Stored(tmp_path / "b.xlsx")
    assert {name: again[name] for name in edits} == edits
    assert again["lesson_answer"].startswith("Deeper.")
