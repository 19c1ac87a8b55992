"""A firm's own figures, typed as they stand."""

import pytest
from playwright.sync_api import expect

from tests import oracle
from tests.samples import records
from tests.ui.driver import cost
from twoitem import Scenario, solve, text
from twoitem.model.presets import EXAMPLE_2

WEEKS = 365.25 / 7


def firm(unit_cost, deterioration, demand, breaks, rates):
    item = {"unit_cost": unit_cost, "deterioration": deterioration, "holding": {"breaks": breaks, "rates": rates}}
    item["demand"] = {"kind": "polynomial", "coefficients": [demand]}
    return Scenario.from_dict({"time_unit": "year", "ordering_cost": 500, "items": [item]})


def ordered(app):
    return float(records(app.download("CSV"))[0]["order_quantity"])


def test_a_firms_figures_give_the_orders_that_converting_by_hand_gives(visit):
    by_hand = firm(18, 0.04 * WEEKS, 120 * WEEKS, [14 / 365.25], [0.22 * 18, 0.3 * 18])
    best = solve(by_hand)
    assert best.cost_rate == pytest.approx(oracle.brute_force(by_hand, 4000, horizon=0.5), rel=1e-4)

    app = visit(scenario=firm(1, 0, 1, [1], [1, 1]), view={"show-demand": True, "show-order": True})
    app.edit_cell(0, 2, "22% of value a year")
    app.edit_cell(1, 1, "14 days")
    app.edit_cell(1, 2, "30% a year")
    app.type("Unit cost", "18")
    app.type("Deterioration", "4% spoilage a week")
    app.type("Starting demand", "120 sold a week")
    for understood in ("a year = 3.96 per unit per year", "14 days = 0.03833 years", "2.0871 per year", "6261.4 units"):
        expect(app.sidebar).to_contain_text(understood)
    app.shows(text.cost(best.cost_rate))
    assert ordered(app) == pytest.approx(best.quantities[0], rel=1e-9)

    app.type("Time unit", "week")
    app.click("Convert")
    app.shows(text.cost(best.cost_rate / WEEKS))
    expect(app.sidebar).to_contain_text("14 days = 2 weeks")
    assert ordered(app) == pytest.approx(best.quantities[0], rel=1e-6)
    app.click("Undo")
    app.shows(text.cost(best.cost_rate))


def test_a_long_cell_widens_both_tables_and_no_edit_is_lost(visit):
    app = visit(view={"show-order": True})
    app.edit_cell(0, 2, "7")
    app.edit_cell(1, 2, "85% a year")
    app.edit_cell(1, 1, "10 weeks")
    assert app.sidebar.locator(".stDataFrame").first.bounding_box()["width"] > 300
    holding = {"breaks": [70 / 365.25, 0.4], "rates": [7, 8.5, 10]}
    expect(app.sidebar).to_contain_text("85% a year = 8.5 per unit per year")
    app.shows(cost({"items.0.holding": holding}), "h₁ = 7", "h₁ = 8.5")

    app.type("Time unit", "week")
    expect(app.page.get_by_role("button", name="Convert")).to_be_in_viewport()
    app.page.keyboard.press("Escape")
    expect(app.settle().box("Time unit")).to_have_value("year")


def test_a_rounded_cell_keeps_its_digits_while_another_is_edited(visit):
    app = visit(scenario=EXAMPLE_2.in_time_unit("week"))
    app.edit_cell(0, 2, "0.3")
    lead = records(app.download("Exact optimum"))[0]
    assert float(lead["selling_period"]) == pytest.approx(0.4 * WEEKS, rel=1e-12)
    assert float(lead["holding_rate"]) == pytest.approx(9 / WEEKS, rel=1e-12)
