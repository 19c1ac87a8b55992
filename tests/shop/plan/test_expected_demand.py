"""From a forecast to own demand and attach rates."""

from datetime import date

import numpy as np
import pytest

from tests.samples import constant_item, scenario_of
from tests.shop.sales.samples import DAYS, MONTHS
from twoitem import TwoItemError
from twoitem.shop.plan.expected_demand import costs_from, demand_from_forecast, time_unit_for
from twoitem.shop.sales.history import Sales


@pytest.mark.parametrize("attach_rate", [0, 0.4, 0.9, 5])
def test_own_demand_and_attached_demand_add_up_to_the_forecast(attach_rate):
    units = np.array([[10.0, 20, 30], [15, 10, 35]])
    found = demand_from_forecast(Sales(DAYS, ("A", "B"), units), {"B": attach_rate}, "day")
    assert sum(found.demands["B"]["units"]) + found.attach_rates["B"] * 60 == pytest.approx(60)
    assert (found.attach_rates["B"], bool(found.notes)) == (min(attach_rate, 1), attach_rate > 1)


def test_a_time_unit_without_a_calendar_is_refused_with_those_that_have_one():
    with pytest.raises(TwoItemError, match="Make it hour, day, week, month, quarter or year"):
        time_unit_for(DAYS, "shift")
    assert [time_unit_for(DAYS, "hour"), time_unit_for(MONTHS, "quarter")] == ["hour", "quarter"]


"""Costs that are taken from another scenario."""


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
