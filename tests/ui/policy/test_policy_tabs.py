"""The tabs below the answer on the Policy page."""

import pytest

from tests import oracle
from tests.samples import YOGHURT, records
from tests.ui.driver import Session
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS


def test_my_own_periods_are_set_against_the_optimum():
    user = Session("policy", EXAMPLE_2)
    user.open_tab("Try my own periods")
    user.type("Item 1: T₁", "0.2")
    user.type("Item 2: T₂", "0.4")
    user.shows("π = 1319.76", "15.6% above the optimum")
    user.click("Clear my periods")
    assert "Your point" not in user.words


def test_a_pinned_scenario_outlives_an_invalid_input():
    user = Session("policy", EXAMPLE_2)
    user.open_tab("Pin and compare")
    user.click("Pin this scenario")
    user.type("Ordering cost", "-1")
    user.type("Ordering cost", "600")
    assert user.table("Inputs that differ") == [["Ordering cost A", "500", "600"]]


def test_an_empty_box_ends_with_the_lead_if_that_is_later_than_its_optimum():
    user = Session(view={"policy-tab": "Try my own periods"})
    user.type("Item 1: T₁", "0.6")
    user.shows(f"Your point (0.6, 0.6), in H(10, 6), has π = {oracle.cost_rate(EXAMPLE_1, [0.6, 0.6]):.2f}")


def test_an_alternative_has_both_periods_and_orders_and_its_change():
    _, _, incremental, _ = Session(view={"policy-tab": "Alternatives"}).table("Alternatives")
    today, other = solve(EXAMPLE_1), solve(PRESETS["Incremental costs"].scenario)
    assert incremental[2:6] == [*map(text.period, other.periods), *map(text.quantity, other.quantities)]
    assert incremental[7:9] == [text.cost(other.cost_rate), text.percent(other.cost_rate / today.cost_rate - 1)]


def test_alternatives_set_full_shelves_against_empty_ones_only_by_profit():
    user = Session("policy", YOGHURT, {"policy-tab": "Alternatives"})
    separate, common, *_ = user.table("Alternatives")
    assert separate[6:] == ["96.6%", "2.376", "–", "2.457", "–", "14.30", "–"]
    assert common[6:] == ["0%", "7.368", "–", "14.74", "–", "45.86", "+220.6%"]
    rows = records(user.download("Alternatives", "menu-Save the table"))
    assert (len(rows), rows[2]["common_period"], rows[2]["cost_rate_change"]) == (8, "true", "")
    assert float(rows[2]["profit_rate_change"]) == pytest.approx(45.86 / 14.305 - 1, abs=1e-3)


def test_a_weekly_order_is_set_against_the_best_that_keeps_every_item_in_stock():
    user = Session("policy", YOGHURT, {"policy-tab": "Try my own periods"})
    user.type("Yoghurt: T₁", "7")
    user.type("Granola: T₂", "7")
    weekly = 2 * 365.25 * oracle.cost_rate(YOGHURT, [7, 7])
    best = 2 * 365.25 * oracle.brute_force(YOGHURT.replace({"common_period": True}))
    user.shows(f"cost {weekly:,.0f} € a year", f"which saves {weekly - best:,.0f} € a year", "Your profit is")
    user.shows(f"{100 * (weekly / best - 1):.1f}% above the best with every item in stock")
    user.type("Granola: T₂", "14")
    user.shows("cost alone cannot rank them", "Sold out: 50% of the time, against 96.6%")
    assert "saves" not in user.words


def test_the_costs_are_those_of_the_advised_order():
    common = solve(YOGHURT.replace({"common_period": True}))
    Session("policy", YOGHURT, {"policy-tab": "Costs"}).shows(f"The advised order costs {common.total_cost:.2f} €")
