"""The table reader, on tables as people really save them and on damaged ones."""

import contextlib
import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.samples import CLEAN, EXPECTED, GERMAN, ROWS, workbook, written
from tests.samples import read_whole
from twoitem import Scenario, TwoItemError
from twoitem.files import export
from twoitem.shop.sales.reading.reader import read
from twoitem.shop.sales.sample_sales import till_log

FUZZ = settings(max_examples=300, derandomize=True, deadline=None)
VARIANTS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": written(ROWS, delimiter="\t"),
    "all quoted": written(ROWS, quoting=csv.QUOTE_ALL),
    "spaces": CLEAN.replace(",", " , "),
    "decimal commas": GERMAN,
    "sep line": "sep=;\r\n" + GERMAN,
    "euros and thousands": GERMAN.replace("1500", "1.500,00 €").replace("0,01", "1 %"),
    "thousands settled by other cells": GERMAN.replace("1500", "1.500"),
    "thin spaces": GERMAN.replace("1500", "1\u202f500"),
    "dollars": CLEAN.replace("1500", '"$1,500.00"').replace("0.01", "1%"),
    "percent header": CLEAN.replace("deterioration", "Deterioration (%)").replace("0.01", "1"),
    "title and gaps": "Catalogue, spring; draft\n\n"
    + written([["", *row, "", ""] for row in ROWS]).replace("\n", "\n,,,\n"),
    "header case": written([[name.upper().replace("_", " ") for name in ROWS[0]], *ROWS[1:]]),
    "column order": written([row[::-1] for row in ROWS]),
    "extra column": written([[*row, "note" if row is ROWS[0] else "two\nlines"] for row in ROWS]),
    "first row only": re.sub(r"Example \d,(Memory card|Cartridge),1500", r",\1,", CLEAN),
    "workbook": workbook([["A title"], [], *ROWS]),
}


@pytest.mark.parametrize("data", VARIANTS.values(), ids=VARIANTS)
def test_variants_read_like_the_clean_file(data):
    batch = read_whole(data if isinstance(data, bytes) else data.encode(), "variant")
    assert (batch.scenarios, batch.faults) == (EXPECTED, [])


SEEDS = [CLEAN.encode(), GERMAN.encode("utf-16"), workbook(ROWS), export.csv_bytes(till_log(1)[1::20])]
JUNK = st.binary(max_size=8) | st.text('0123456789,;."\n\r\t-/%e€ ', max_size=8).map(str.encode)


@FUZZ
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), JUNK), min_size=1, max_size=3))
def test_damaged_tables_are_read_or_refused(data, splices):
    for share, length, junk in splices:
        start = int(share * len(data))
        data = data[:start] + junk + data[start + length :]
    with contextlib.suppress(TwoItemError):
        batch = read_whole(data, "fuzz")
        assert batch.faults or all(isinstance(scenario, Scenario) for scenario in batch.scenarios)
    with contextlib.suppress(TwoItemError):
        reading = read(data, "fuzz", {}, {})
        assert reading.problem or not (reading.sales.units < 0).any()
