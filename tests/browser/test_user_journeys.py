"""A planner's two ways from a file to an answer, with real uploads, quick typing and downloads."""

import io

import openpyxl
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from tests.samples import constant_item, records, scenario_of
from twoitem import Scenario, save_scenario, solve, text
from twoitem.cli import main
from twoitem.files.export import csv_bytes
from twoitem.sales.sample_sales import till_log

CATALOGUE = """Frühjahr 2027
Scenario;Item;Time unit;Currency;Ordering cost;Period step;Unit cost;Deterioration;Attach rate;\
Demand;Coefficient 0;Break 1;Rate 1;Rate 2
Käse;Brie;day;€;1.250,00 €;1;4,20 €;1,5 %;;constant;180;7;0,03;0,05
;=Crackers;;;;;0,90 €;0,1 %;0,4;constant;95;;0,02;
Typo;Milk;day;€;50;1;one;0;;constant;10;;0,1;
"""
CHEESE = Scenario.from_dict(
    {
        "ordering_cost": 1250,
        "period_step": 1,
        "items": [
            {"unit_cost": 4.2, "deterioration": 0.015, "demand": {"kind": "polynomial", "coefficients": [180]},
             "holding": {"breaks": [7], "rates": [0.03, 0.05]}},
            {"unit_cost": 0.9, "deterioration": 0.001, "demand": {"kind": "polynomial", "coefficients": [95]},
             "holding": {"rates": [0.02]}, "attach_rate": 0.4},
        ],
    }
)  # fmt: skip


def test_a_planner_goes_from_a_semicolon_csv_to_a_policy(visit):
    app, expected = visit("batch"), solve(CHEESE)
    app.upload("katalog.csv", CATALOGUE.encode("cp1252"))
    app.shows("Which of these is spelt right?", "Solved 1 of 2", "'one' is not a number")
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Policies (XLSX)"))).active
    assert (sheet["A2"].value, sheet["C3"].value, sheet["C3"].data_type) == ("Käse", "=Crackers", "s")
    table = app.main.locator(".stDataFrame")
    table.scroll_into_view_if_needed()
    table.hover(position={"x": 40, "y": 50})
    table.click(position={"x": 45, "y": 50}, delay=50, force=True)
    app.shows("units of Brie", f"{expected.periods[0]:g} days", "€ per day", text.cost(expected.cost_rate))
    brie, crackers = records(app.download("Exact optimum (CSV)"))
    assert (float(brie["order_quantity"]), crackers["item"]) == (pytest.approx(expected.quantities[0]), "'=Crackers")


def test_a_planner_goes_from_a_till_log_to_two_weeks_of_orders(visit, tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(till_log()))
    app = visit("fit")
    app.upload("till.csv", (tmp_path / "till.csv").read_bytes())
    app.shows("83 days from 12 October 2026, 4 items, one row a sale", "In the 14 days from 3 January 2027", "Needed")
    expect(app.page.get_by_role("button", name="Plan these orders")).to_have_count(0)
    app.type("Ordering cost", "60")
    items = []
    for name, cost, rate, life in (("Strawberries", 2.2, 0.05, 4), ("Cream", 1.1, 0.02, 10)):
        for label, value in (("Unit cost", cost), ("Holding rate", rate), ("Shelf life", life), ("Pack size", 6)):
            app.box(f"{label} of {name}").fill(str(value))
        items.append(constant_item(rates=[rate], name=name, unit_cost=cost, max_period=life, pack_size=6))
    app.page.keyboard.press("Enter")
    app.shows("would have served")
    app.settle().click("Plan these orders")
    app.shows("packs of Strawberries", "to arrive on Monday 4 January")
    downloaded = app.download("Orders (CSV)")
    assert {row["item"] for row in records(downloaded)} == {"Strawberries", "Cream"}

    costs, fitted, orders = (str(tmp_path / name) for name in ("costs.json", "fitted.json", "orders.csv"))
    save_scenario(scenario_of(*items, ordering_cost=60, time_unit="day"), costs)
    fit = ["fit", str(tmp_path / "till.csv"), "--scenario", costs, "--lead", "Strawberries", "--companion", "Cream"]
    for command in ([*fit, "--output", fitted], ["plan", fitted, "--output", orders]):
        assert CliRunner().invoke(main, command).exit_code == 0
    assert (tmp_path / "orders.csv").read_bytes() == downloaded
