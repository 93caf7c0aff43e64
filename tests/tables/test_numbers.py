"""How a number may be spelt, and the one rule for the decimal mark."""

import pytest
from pytest import approx

from atmos_core.tables.opener import open_file


def second_column(text):
    return list(open_file(text.encode(), "log").tabs[0].columns[1][1:])


NUMBERS = {
    **{"1 013,25": 1013.25, "1,013.25": 1013.25, "1.013,25": 1013.25, "1'013.25": 1013.25, "−56.5": -56.5},
    **{"(4.19)": -4.19, "4.19-": -4.19, "+7": 7, ".5": 0.5, "1,5E-3": 0.0015, "'12.5": 12.5},
    **{"1.013 x 10^5": 101300, "1.013×10⁵": 101300, "3.7*10**-1": 0.37, "2.5 x 10^(-2)": 0.025, "850.5 hPa": 850.5},
}


@pytest.mark.parametrize("text", NUMBERS)
def test_spellings_of_a_number(text):
    assert second_column(f"h;p\n0;{text}\n1;1") == [approx(NUMBERS[text]), 1]


@pytest.mark.parametrize("text", ["-4.19-", "(1+2j)", "10³", "1.2.3", "12:30", "3 apples", "1e999", "nan", "FALSE"])
def test_other_text_stays_as_it_is(text):
    assert second_column(f"h;p\n0;{text}\n1;1") == [text, 1]


@pytest.mark.parametrize(
    ("text", "value", "other"),
    [
        ("h;p\n0;101,325\n1;89,87", 101.325, None),  # its own column decides
        ("h;p\n0;101,325\n1;89.87", 101325, None),
        ("h;p\n0,5;101,325\n1,5;89.87", 101325, None),  # before any other column does
        ("h;p\n0,5;101.325\n1;5", 101325, None),
        ("h;p\n0,5;-101,325 hPa\n1;5", -101.325, None),
        ("h;p\n0.5;-101,325\n1;5", -101325, None),
        ("h,p\n0,101.325\n1,5", 101.325, None),  # a comma between the fields is not the decimal mark
        ('h,p\n0,"101,325"\n1,5', 101325, 101.325),
        ("h;p\n0;101.320\n1;5", 101.32, 101320),
    ],
)
def test_a_number_that_reads_two_ways(text, value, other):
    number = second_column(text)[0]
    assert number == value
    assert getattr(number, "other", None) == other
