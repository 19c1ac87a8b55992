"""The CSV parser, against Python's own."""

import csv
import io
import random

import pytest

from twoitem import TwoItemError
from twoitem.files.csv_text import rows_of, split_csv

PIECES = ["a", "é", ",", ",", '"', '""', " ", "\n", "\n", "\r\n", "\r", "\ufeff"]


def filled(rows):
    stripped = [(number, [cell.strip() for cell in cells]) for number, cells in rows]
    return [(number, cells) for number, cells in stripped if any(cells)]


def test_any_text_splits_as_the_csv_module_splits_it():
    rng = random.Random(0)
    for _ in range(1000):
        text = "".join(rng.choices(PIECES, k=rng.randint(0, 16))).lstrip("\ufeff")
        expected = enumerate(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True), start=1)
        assert filled(rows_of(split_csv(text, ",", "x", rng.randint(1, 3)))) == filled(expected), repr(text)


@pytest.mark.parametrize(
    ("text", "limit"),
    [("," * 100_000, "100,000 cells a row"), ("," * 50_000 + "\na,b" * 700, "30,000,000 cells a table")],
    ids=["one row", "padding"],
)
def test_rows_that_are_too_long_are_refused(text, limit):
    with pytest.raises(TwoItemError, match=limit):
        split_csv(text, ",", "x")
