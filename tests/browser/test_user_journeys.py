"""A planner's way from a file to an answer, with a real upload, a click in a table and real downloads."""

import io

import openpyxl
import pytest

from tests.browser.driver import PROJECTOR
from tests.browser.test_pages import assert_accessible
from tests.samples import records
from twoitem import Scenario, solve, text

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
    assert_accessible(app)
    app.page.set_viewport_size(PROJECTOR)
    app.settle()
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Policies (XLSX)"))).active
    assert (sheet["A2"].value, sheet["C3"].value, sheet["C3"].data_type) == ("Käse", "=Crackers", "s")
    table = app.main.locator(".stDataFrame")
    table.scroll_into_view_if_needed()
    table.hover(position={"x": 40, "y": 50})
    table.click(position={"x": 45, "y": 50}, delay=50, force=True)
    app.shows("units of Brie", f"{expected.periods[0]:g} days", "€ per day", text.cost(expected.cost_rate))
    app.settle()
    brie, crackers = records(app.download("Exact optimum (CSV)"))
    assert (float(brie["order_quantity"]), crackers["item"]) == (pytest.approx(expected.quantities[0]), "'=Crackers")
