"""Fit takes its costs from the tables that Order uses."""

import pytest

from tests.ui.order.shopkeeper import MONDAY, opens, sales, with_costs
from twoitem.files import link
from twoitem.model.presets import EXAMPLE_1


def planned(user):
    user.click("Plan these orders")
    return link.decode_link(user.link["s"])


def test_the_shops_values_reach_the_plan_in_its_time_unit_and_the_plan_keeps_its_own():
    user = opens(file=sales(step=7), page="fit", scenario=EXAMPLE_1.replace({"plan.margin": 0.1}))
    user.type("More columns", ["deterioration"], "multiselect")
    bread = {"unit_cost": "3.65", "shelf_life": "14", "on_hand": "9", "pack_size": "6", "deterioration": "1%"}
    user.edit("items", {"Bread": bread})
    user.edit("suppliers", {"Your supplier": {"ordering_cost": "0", "lead_time": "7", "delivery_days": "Tue, Fri"}})
    user.shows("To plan, type a cost of a delivery above 0.")
    user.edit("suppliers", {"Your supplier": {"ordering_cost": "30"}})
    scenario = planned(user)
    item, plan = scenario.items[0], scenario.plan
    assert (scenario.time_unit, item.max_period, item.on_hand, item.pack_size) == ("week", 2, 9, 6)
    # A quarter of 3.65 a year is 0.0025 a day.
    assert (item.deterioration, *item.holding.rates) == pytest.approx((0.07, 0.0175))
    assert (plan.lead_time, plan.weekdays, plan.margin) == (1, ("tue", "fri"), 0.1)


def test_nothing_is_typed_twice():
    user = with_costs()
    user.switch_to("fit")
    assert [(name, row["unit_cost"]) for name, row in user.rows("items").items()] == [("Bread", "1")]
    user.edit("items", {"Bread": {"pack_size": "50"}})
    user.switch_to("order")
    user.shows("1 pack of Bread")


def test_a_released_link_keeps_its_costs_and_margin():
    view = {"cost-ordering_cost--": "60", "cost-unit_cost-Bread-": "2,2", "cost-holding_rates-Bread-week": "0.35"}
    view |= {"cost-max_period-Bread-week": "2", "cost-deterioration-Bread-week": "7%", "cost-pack_size-Bread-": "6"}
    view |= {"cost-currency": "€", "fit-margin": 0.2}
    user = opens(None, MONDAY, sales(step=7), "fit", link={link.VIEW: link.encode_view(view)})
    assert '"shelf_life":"14"' in user.remembered
    scenario = planned(user)
    item = scenario.items[0]
    assert (scenario.currency, scenario.ordering_cost, scenario.plan.margin) == ("€", 60, 0.2)
    found = item.unit_cost, *item.holding.rates, item.max_period, item.deterioration, item.pack_size
    assert found == pytest.approx((2.2, 0.35, 2, 0.07, 6))
    assert link.VIEW not in user.link
