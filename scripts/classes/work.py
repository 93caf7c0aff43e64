"""A made-up piece of work from a seed, with the truth about it."""

from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from scripts.classes.layouts import Habits, Sheets, dry_sheets, humid_sheets, save
from scripts.classes.sums import Student

# Each mistake, with words that any true account of it has.
DRY_MISTAKES = {
    "base T": ("base temperature",),
    "base p": ("base pressure",),
    "both bases": ("base temperature", "base pressure"),
    "one law": ("first layer's law", "first layer's lapse rate"),
    "sign": ("sign of the lapse rate",),
    "never warms": ("sign of the lapse rate", "lapse rate of Stratosphere 1"),
    "sign in exponent": ("sign is reversed",),
    "celsius": ("°C is used",),
    "L in exponent": ("K/km in the power law",),
    "km in isothermal": ("km in the isothermal",),
    "K/m by km": ("L in K/m is multiplied",),
    "h for h - h0": ("h − h₀",),
    "geometric": ("Geometric",),
    "grams": ("g/mol",),
    "barometric": ("isothermal law is used",),
    "divides by zero": ("where L = 0",),
    "stays put": ("where L = 0",),
    "wrong lapse rate": ("lapse rate of Stratosphere 1",),
    "base mistyped": ("pressure at the base of Tropopause",),
    "g = 10": ("g is 10",),
}
HUMID_MISTAKES = {
    "no U": ("without U",),
    "no ratio": ("R_sd/R_sw",),
    "long notes": ("without U", "R_sd/R_sw"),
    "sign": ("sign of the lapse rate",),
    "fixed L": ("sea-level lapse rate",),
    "celsius in L": ("°C is used",),
    "celsius in step": ("°C is used",),
    "km step": ("step is in km",),
    "T*": ("T* is in °C",),
    "log10": ("base 10",),
    "percent in dew": ("percentage",),
    "coarse step": ("too coarse",),
    "g = 10": ("g is 10",),
}
# The marking knows nothing of these, so any cause that it gives for them is false.
UNKNOWN_DRY = ("R of air", "no g", "straight line", "density's exponent", "typing slip")
UNKNOWN_HUMID = ("Es a tenth", "R_sd twice", "plus in dew", "typing slip")
ROUNDER = {"M": (0.029, "M is 0.029|M = 0.029"), "p_sea": (100000, "pressure is 100,000")}


@dataclass(frozen=True)
class Work:
    path: Path
    tasks: tuple[int, ...]
    mistakes: tuple[str, ...]
    true_words: tuple[str, ...]
    humidities: tuple[float, ...]
    rounder: str  # a pattern for the remark that is due, if any


def honest_student(random: Random) -> Student:
    zero, (M, R) = random.choice((273, 273.15)), random.choice(((0.02896, 8.314), (0.0289644, 8.31432)))
    return Student(
        T_sea=random.choice((288, 288.15)),
        p_sea=random.choice((101325, 101325, 101300)),
        zero=zero,
        g=random.choice((9.81, 9.80665, 9.8, 9.8076)),
        M=M,
        R=R,
        H_boil=random.choice((40700, 45070)),
        step=random.choice((0.01, 0.01, 0.02, 0.05, 0.1, 0.1)),
        order=random.choice(("notes", "slide", "old", "midpoint")),
        vapour=random.choice(("kept", "kept", "none", "capped")),
    )


def make_work(seed: int, folder: Path, kind: str, humid: bool) -> Work:
    """`kind` is honest, rounder, single, double or unknown."""
    random = Random(f"{seed} {kind} {humid}")
    known = HUMID_MISTAKES if humid else DRY_MISTAKES
    pool = (UNKNOWN_HUMID if humid else UNKNOWN_DRY) if kind == "unknown" else list(known)
    mistakes = random.sample(pool, {"single": 1, "unknown": 1, "double": 2}.get(kind, 0))
    student, remark = replace(honest_student(random), mistakes=frozenset(mistakes)), ""
    if mistakes and student.order == "midpoint":
        student = replace(student, order="notes")
    if student.makes("g = 10"):
        student = replace(student, g=10)
    if student.makes("coarse step"):
        student = replace(student, step=random.choice((0.25, 0.5, 1)), order=random.choice(("notes", "slide")))
    if kind == "rounder":
        name = random.choice(list(ROUNDER))
        student = replace(student, M=0.029) if name == "M" else replace(student, p_sea=100000)
        remark = ROUNDER[name][1]
    sheets, humidities = _humid(random, student) if humid else (_dry(random, student), [])
    if student.makes("typing slip"):
        _mistype(sheets, random)
    path = save(sheets, folder / f"Student {seed}", random)
    words = tuple(word for mistake in mistakes for word in known.get(mistake, ()))
    return Work(path, (3,) if humid else (1, 2), tuple(mistakes), words, tuple(sorted(humidities)), remark)


def _dry(random: Random, student: Student) -> Sheets:
    step, top = random.choice((0.1, 0.25, 0.5, 1, 1, 2)), random.choice((32, 47, 84, 84))
    return dry_sheets(Habits(random, student), student, [round(n * step, 6) for n in range(int(top / step) + 1)])


def _humid(random: Random, student: Student) -> tuple[Sheets, list[float]]:
    humidities = random.choice(([0, 0.25, 0.5, 0.75, 1], [0.5], [0.2, 0.6, 1], [random.randint(5, 80) / 100]))
    layered = random.random() < 0.3 and not student.makes("sign", "fixed L", "coarse step")
    top = random.choice((11, 32, 84.8) if layered else (11, 11, 15))
    every = max(round(random.choice((0.1, 0.1, 0.5, 1)) / student.step), 1)
    runs = {U: student.stepped(U, top, layered)[::every] for U in humidities}
    return humid_sheets(Habits(random, student), runs), humidities


def _mistype(sheets: Sheets, random: Random) -> None:
    rows = [row for cells in sheets.values() for row in cells[8:] if sum(isinstance(c, float) for c in row) > 1]
    row = random.choice(rows)
    column = random.choice([n for n, cell in enumerate(row) if isinstance(cell, float)])
    row[column] = float(row[column]) * random.choice((0.1, 0.9, 1.05, 1.5, 10, -1))
