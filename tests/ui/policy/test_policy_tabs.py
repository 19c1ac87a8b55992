"""The tabs below the answer on the Policy page."""

from tests import oracle
from tests.ui.driver import Session
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2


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


def test_an_alternative_that_costs_more_shows_a_rise():
    rows = {tuple(row[:2]): row for row in Session(view={"policy-tab": "Alternatives"}).table("Alternatives")}
    today, common = (solve(EXAMPLE_1.replace({"common_period": each})).cost_rate for each in (False, True))
    assert rows["Retroactive", "Common"][3:5] == [text.cost(common), f"+{text.percent((common - today) / today)}"]
