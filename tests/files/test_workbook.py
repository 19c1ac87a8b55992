"""Workbooks with formulas, and ones that are too large."""

import io
import zipfile

import pandas as pd
import pytest

from tests.files.samples import CLEAN, EXPECTED, ROWS, workbook
from tests.samples import read_whole, solve_whole
from twoitem import TwoItemError
from twoitem.files import export


def with_formula(engine, sheet="Data", column="attach_rate"):
    """As pandas writes a workbook: neither of its engines can compute a formula."""
    frame, buffer = pd.read_csv(io.StringIO(CLEAN)).assign(note="").astype(object), io.BytesIO()
    sheets = {"Data": frame, "Notes": frame[["attach_rate"]].copy()}
    sheets[sheet].loc[1, column] = "=1/5"
    with pd.ExcelWriter(buffer, engine=engine) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize("engine", ["xlsxwriter", "openpyxl"])
def test_a_formula_that_was_never_computed_is_refused_only_where_it_is_read(engine):
    for column, cell in (("attach_rate", "F3"), ("item", "B3")):
        (policy,), (fault,) = solve_whole(with_formula(engine, column=column), "x")
        assert (policy.scenario.name, fault.scenario) == ("Example 2", "Example 1")
        assert f"cell {cell} of the sheet 'Data' was never computed" in fault.message
    for unread in ({"sheet": "Notes"}, {"column": "note"}):
        assert read_whole(with_formula(engine, **unread), "x").scenarios == EXPECTED


def test_a_formula_that_a_spreadsheet_computed_as_zero_is_zero():
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(with_formula("xlsxwriter"))) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert read_whole(saved.getvalue(), "x").scenarios[0].items[1].attach_rate == 0


@pytest.mark.parametrize("write", [workbook, export.xlsx_bytes, lambda rows: with_formula("xlsxwriter")])
def test_a_workbook_past_the_limit_is_refused_before_its_rows_are_read(write, monkeypatch):
    monkeypatch.setattr("twoitem.files.batch.MAX_BATCH_SCENARIOS", 2)
    assert read_whole(write(ROWS), "x").scenarios
    monkeypatch.setattr("twoitem.files.batch.MAX_BATCH_SCENARIOS", 1)
    monkeypatch.delattr("twoitem.files.batch.Batch._gather")
    with pytest.raises(TwoItemError, match="limit of 1 scenarios"):
        read_whole(write(ROWS), "x")
