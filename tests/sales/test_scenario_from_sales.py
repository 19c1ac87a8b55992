"""Costs that are taken from another scenario."""

import pytest

from tests.samples import constant_item, scenario_of
from twoitem.sales.scenario_from_sales import costs_from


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
