"""The Policy page's Download menu, and its workbook."""

import io

import openpyxl
import pandas as pd
import pytest

from tests import oracle
from tests.samples import YOGHURT, named, records
from tests.ui.driver import Session
from twoitem import evaluate, solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.ui.components.downloads import name_for
from twoitem.views.policy.order_workbook import order_workbook


def first_sheet(data):
    return [[cell for cell in row if cell] for row in openpyxl.load_workbook(io.BytesIO(data)).active.values]


def values(rows, label):
    return [row[1] for row in rows if row[:1] == [label]]


def test_the_menu_has_both_answers():
    user = Session("policy", YOGHURT)
    for label, profit in (("Every item in stock (CSV)", 45.86), ("Exact optimum (CSV): sold out 96.6%", 14.30)):
        assert float(records(user.download(label))[0]["profit_rate"]) == pytest.approx(profit, abs=0.005)


def test_the_workbook_advises_full_shelves_and_gives_the_saving_a_year():
    user = Session("policy", YOGHURT, {"policy-tab": "Try my own periods"})
    user.type("Yoghurt: T₁", "7")
    user.type("Granola: T₂", "7")
    rows = first_sheet(data := user.download("Workbook"))
    best = 2 * 365.25 * oracle.brute_force(YOGHURT.replace({"common_period": True}))
    weekly = 2 * 365.25 * oracle.cost_rate(YOGHURT, [7, 7])
    assert rows[2] == ["What to order, to keep every item in stock"]
    assert values(rows, "Time between orders") == ["5.48 days", "30 days", "7 days"]
    assert values(rows, "Cost a year (€)") == [round(best), 898, round(weekly)]
    assert values(rows, "Saving a year (€)") == [round(weekly - best)]
    csv = pd.read_csv(io.BytesIO(user.download("Exact optimum")))
    pd.testing.assert_frame_equal(pd.read_excel(io.BytesIO(data), sheet_name=1), csv, check_dtype=False)


def test_the_workbook_gives_no_saving_over_periods_with_other_gaps():
    rows = first_sheet(order_workbook(solve(YOGHURT), evaluate(YOGHURT, [5, 7])))
    assert values(rows, "Saving a year (€)") == []
    assert any("cost alone cannot rank them" in row[0] for row in rows if row)


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_has_a_workbook_that_starts_with_its_order(preset):
    rows = first_sheet(order_workbook(solve(PRESETS[preset].scenario), None))
    assert (rows[0], rows[2][0][:13], rows[4][0]) == ([preset], "What to order", PRESETS[preset].scenario.item_names[0])


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "http://example.org", "<r>a & b</r>"])
def test_names_stay_text_in_the_workbook(name):
    book = openpyxl.load_workbook(io.BytesIO(order_workbook(solve(named(name, YOGHURT)), None)))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert book.active["A1"].value == name
    assert [cell.coordinate for cell in cells if cell.data_type == "f" or cell.hyperlink] == []


def test_an_edited_preset_is_not_exported_under_its_name():
    user = Session()
    assert records(user.download("Exact optimum"))[0]["scenario"] == "Example 1"
    user.type("Ordering cost", "900")
    assert records(user.download("Exact optimum"))[0]["scenario"] == "Example 1 (edited)"
    assert first_sheet(user.download("Workbook"))[0] == ["Example 1 (edited)"]
    assert b"<h1>Example 1 (edited)</h1>" in user.download("Handout")
    assert name_for(EXAMPLE_1.replace({"ordering_cost": 900}), "a.csv") == "example-1-edited-a.csv"
