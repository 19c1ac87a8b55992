"""Policies as CSV and XLSX."""

import csv
import io

import openpyxl
import pandas as pd
import pytest

from tests.samples import named
from twoitem import solve
from twoitem.files import export
from twoitem.model.presets import EXAMPLE_2


def test_the_policy_csv_keeps_precision_and_flags():
    policy = solve(EXAMPLE_2)
    frame = pd.read_csv(io.BytesIO(export.csv_bytes(export.policy_rows([policy]))), dtype={"cost_rate": str})
    assert ", ".join(frame.columns) == (
        "scenario, method, item, selling_period, just_over, at_limit, order_quantity, holding_rate, units_sold, "
        "units_deteriorated, holding_cost, deterioration_cost, ordering_cost, total_cost, cost_rate, "
        "calendar_cost_rate, time_unit, time_out_of_stock, profit_rate, notes"
    )
    assert (frame["just_over"].tolist(), float(frame["cost_rate"][0])) == ([True, False], policy.cost_rate)
    assert 500 + (frame["holding_cost"] + frame["deterioration_cost"]).sum() == pytest.approx(frame["total_cost"][0])


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1", "{=1+1}"])
def test_names_are_never_formulas(name):
    rows = list(export.policy_rows([solve(named(name))]))
    first = list(csv.reader(export.csv_bytes(rows).decode().splitlines()))[1]
    assert first[0] == first[2] == first[-4] == (name if name[0] == "{" else f"'{name}")
    cell = openpyxl.load_workbook(io.BytesIO(export.xlsx_bytes(rows))).active["C2"]
    assert (cell.value, cell.data_type) == (name, "s")


@pytest.mark.parametrize("name", ["<r>Cheese & ham</r>", "<r><t>Brie</t></r>"])
def test_a_name_that_looks_like_xml_stays_text(name):
    assert openpyxl.load_workbook(io.BytesIO(export.xlsx_bytes([[name]]))).active["A1"].value == name


def test_only_a_csv_that_is_not_ascii_has_the_mark_that_excel_needs():
    assert export.csv_bytes([["Cream"]]) == b"Cream\r\n"
    assert export.csv_bytes([["Crème"]]) == "Crème\r\n".encode("utf-8-sig")
