"""Costs that are taken from another scenario."""

from datetime import date

import pytest

from tests.samples import constant_item, scenario_of
from twoitem.shop.plan.expected_demand import costs_from


def test_costs_by_the_week_are_converted_to_days():
    item = constant_item(name="Tea", deterioration=0.7, max_period=3, breaks=[2], rates=[7, 14])
    costs, _ = costs_from(scenario_of(item, time_unit="week", period_step=1, plan={"lead_time": 2}), ["Tea"], "day")
    tea = costs["items"]["Tea"]
    assert (costs["period_step"], costs["plan"]["lead_time"], tea["max_period"]) == (7, 14, 21)
    assert (tea["holding"]["breaks"], tea["holding"]["rates"]) == ([14], [1, 2])
    assert tea["deterioration"] == pytest.approx(0.1)


def test_an_item_takes_anothers_costs_but_not_its_stock():
    template = scenario_of(constant_item(name="Tea", on_hand=5), constant_item(name="Jam", on_hand=9, unit_cost=4))
    items = costs_from(template, ["Honey", "tea"], "day")[0]["items"]
    assert (items["tea"]["on_hand"], items["Honey"].get("on_hand"), items["Honey"]["unit_cost"]) == (5, None, 4)


OLD = scenario_of(
    constant_item(name="Tea", on_hand=5, pack_size=6),
    constant_item(name="Jam", on_hand=9, pack_size=4),
    time_unit="week",
    plan={"start": "2027-01-04", "lead_time": 2, "margin": 0.1, "weekdays": ["mon", "thu"]},
)
CARRIED = (
    "The stock on hand (5 of tea) is carried over from Monday 4 January 2027 to Monday 1 March 2027. Count it again."
)


def test_dropped_items_and_old_stock_are_named():
    dropped, carried = costs_from(OLD, ["tea"], "week", date(2027, 3, 1))[1]
    assert (dropped.startswith("Left out of the new scenario: Jam."), carried) == (True, CARRIED)
    assert costs_from(OLD, ["Tea", "Jam"], "week", date(2027, 1, 4))[1] == []


PRICED = OLD.replace({"items.0.stock_effect": 0.2, "items.0.price": 3, "items.0.elasticity": 2, "items.1.price": 5})


def test_an_item_takes_only_its_own_prices_and_a_dropped_stock_effect_is_named():
    costs, notes = costs_from(PRICED, ["Honey", "tea"], "day")
    tea, honey = costs["items"]["tea"], costs["items"]["Honey"]
    assert (tea["price"], tea["elasticity"], tea.get("stock_effect"), honey.get("price")) == (3, 2, None, None)
    assert "The stock effect of Tea was not kept" in " ".join(notes)
    assert notes[-1].endswith("takes those of Jam, but not its prices.")
