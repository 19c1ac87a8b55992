"""Workbooks with formulas, merged cells and escaped text, and ones that are too large."""

import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from tests.files.samples import CLEAN, EXPECTED, ROWS, workbook
from tests.samples import read_whole, solve_whole
from twoitem import TwoItemError
from twoitem.files import export
from twoitem.files.workbook import Workbook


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


def test_a_workbook_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("twoitem.files.batch.reading.MAX_BATCH_SCENARIOS", 2)
    assert read_whole(workbook(ROWS), "x").scenarios
    monkeypatch.setattr("twoitem.files.batch.reading.MAX_BATCH_SCENARIOS", 1)
    with pytest.raises(TwoItemError, match="limit of 1 scenarios"):
        read_whole(workbook(ROWS), "x")


def read_back(rows, merges=()):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for cells in merges:
            sheet.merge_range(cells, "")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return list(Workbook(buffer.getvalue(), "x").rows("Sheet1"))


def test_a_merged_label_holds_for_all_its_rows_and_a_merged_amount_counts_once():
    rows = [[2026, "Fern", "5 May", 7], [None, "Pot", None, None], [2027, "Pot", None, 1]]
    assert read_back(rows, ["A1:A2", "C1:C2", "D1:D2"]) == [
        [2026, "Fern", "5 May", 7],
        [2026, "Pot", "5 May"],
        [2027, "Pot", "", 1],
    ]


def test_merges_make_no_header_of_a_title_and_no_second_sale_of_a_tall_row():
    rows = [["Sales by date"], [], ["5 May", "Fern"], [], ["6 May", "Pot"]]
    assert read_back(rows, ["A1:B2", "A3:A4", "B3:B4"]) == rows


def test_control_characters_come_back_from_their_escapes():
    assert read_back([["Brie\r\n", "Blue\r\ncheese", "size_x0041_"]]) == [["Brie", "Blue\r\ncheese", "size_x0041_"]]
    names = ["a\rb", "a_x000D_b"]
    assert list(Workbook(export.xlsx_bytes([names]), "x").rows("twoitem")) == [names]
