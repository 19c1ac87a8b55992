"""Numbers as people write, type and paste them."""

from datetime import date

import pytest

from twoitem import TwoItemError
from twoitem.files.numbers import parse_number, parse_typed, split_list


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1'234.5", 1234.5), ("12,34,567", 1234567), ("0,125", 0.125)],
        *[("−2", -2), ("(2.5)", -2.5), ("2-", -2), ("EUR 5", 5), ("-$5", -5), ("5 zł", 5), ("0,7%", 0.007)],
        *[("1,5E-03", 0.0015), (".5", 0.5), ("１２", 12), ("1.234", 1.234)],
    ],
)
def test_numbers(cell, value):
    assert parse_number(cell) == value


@pytest.mark.parametrize(
    "cell", ["1,2,3", "1 2", "10²", "5k", "inf", "1e999", "1_000", "--1", ".", True, date(2026, 1, 2)]
)
def test_not_numbers(cell):
    with pytest.raises(TwoItemError):
        parse_number(cell)


def test_typed_numbers():
    assert [parse_typed(typed) for typed in ("2,5", "2,000,000", " 0.0003 ", "1.234")] == [2.5, 2e6, 0.0003, 1.234]
    with pytest.raises(TwoItemError, match="could mean"):
        parse_typed("2,000")


@pytest.mark.parametrize(
    ("typed", "totals"),
    [
        *((typed, [38, 41.5, 0]) for typed in ("38 41.5 0", "38, 41.5, 0", "38,41.5,0", "38;41,5;0", "38\t41,5\t0\n")),
        ("1 200\r\n950\r\n", [1200, 950]),
        ("120 130 140\n150 160", [120, 130, 140, 150, 160]),
        ("120 130\n150 160", [120, 130, 150, 160]),
    ],
)
def test_totals_typed_or_pasted(typed, totals):
    assert [parse_typed(entry) for entry in split_list(typed)] == totals
