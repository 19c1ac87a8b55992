"""Plan's first step uses Order's tables, defaults, calendar and forecast."""

import json
from datetime import date, timedelta

import pytest

from tests.samples import records
from tests.ui.driver import Session
from tests.ui.shop.order.shopkeeper import MONDAY, opens, sales, sheet, with_costs
from twoitem.files import link
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1

DELIVERY_COST = "Cost of a delivery, for this plan only"


def planned(user, delivery_cost="30"):
    user.type(DELIVERY_COST, delivery_cost)
    user.click("Plan these orders")
    return link.decode_link(user.shared_link["s"])


def deliveries(user):
    """Each delivery's order date, date and quantity, with the dates as days of March."""
    rows = records(user.download("Orders (CSV)"))
    return [(int(row["order_date"][-2:]), int(row["date"][-2:]), float(row["quantity"])) for row in rows]


def reloaded(user):
    new = Session("plan", link=user.link)
    new.browser_recalls(user.sent_to("address_bar")["private"]["text"])
    return new


def bakery(file=None, **cells):
    """Bread sells 20 a day, and today is Monday 1 March."""
    user = opens(file=file, page="fit")
    user.edit("items", {"Bread": {"unit_cost": "1", **cells}})
    return user


def add_events(user, *events):
    user.expand("Holidays")
    user.edit("events", {str(row): event for row, event in enumerate(events, start=1)})


def test_an_empty_lead_time_is_one_day_and_an_empty_pack_size_is_one_unit():
    user = bakery(sales(a_day={"Bread": 76.92}), shelf_life="1")
    planned(user)
    assert deliveries(user) == [(day, day + 1, 77) for day in range(1, 14)]


def test_closed_days_and_feasts_are_in_the_demand():
    user = bakery(shelf_life="1")
    add_events(
        user, {"date": "2027-03-03", "event": "closed"}, {"date": "2027-03-05", "event": "expect", "factor": "3"}
    )
    user.shows("expect to sell 300 units of Bread")
    assert planned(user).items[0].demand.units == (20, 20, 0, 20, 60, *[20] * 9)
    assert deliveries(user)[:4] == [(1, 2, 20), (2, 4, 20), (4, 5, 60), (5, 6, 20)]


def test_a_day_that_order_is_told_to_ignore_is_ignored():
    days = [[MONDAY - timedelta(ago), "Bread", 35 if ago < 4 else 20] for ago in range(42, 0, -1)]
    user = bakery(csv_bytes([["date", "item", "units"], *days]))
    assert "expect to sell 280 units" not in user.words
    add_events(user, {"date": "2027-02-26", "until": "2027-02-28", "event": "unusual"})
    user.shows("expect to sell 280 units")


def test_it_starts_with_the_first_delivery_that_can_be_ordered_and_with_the_stock_that_is_left_by_then():
    user = bakery(on_hand="200")
    user.edit("suppliers", {"Your supplier": {"order_days": "Mon, Thu", "lead_time": "2"}})
    add_events(user, {"date": "2027-03-03", "until": "2027-03-05", "event": "no delivery"})
    scenario = planned(user)
    plan = scenario.plan
    assert (plan.start, plan.weekdays, plan.lead_time, plan.horizon) == (date(2027, 3, 6), ("wed", "sat"), 2, 9)
    assert scenario.items[0].on_hand == 200 - 5 * 20


def test_it_leaves_time_to_order_before_a_closed_weekday():
    days = [MONDAY - timedelta(ago) for ago in range(42, 0, -1)]
    user = bakery(csv_bytes([["date", "item", "units"], *([day, "Bread", 20] for day in days if day.weekday() < 6)]))
    user.edit("suppliers", {"Your supplier": {"delivery_days": "Mon, Thu"}})
    planned(user, "0.01")
    assert deliveries(user)[:2] == [(3, 4, 60), (6, 8, 60)]


def test_goods_that_keep_one_day_come_on_every_open_day_and_are_ordered_on_open_days():
    days = [MONDAY - timedelta(ago) for ago in range(42, 0, -1)]
    file = csv_bytes([["date", "item", "units"], *([day, "Bread", 20] for day in days if day.weekday() < 6)])
    user = bakery(file, shelf_life="1")
    user.edit("suppliers", {"Your supplier": {"lead_time": "2"}})
    planned(user)
    expected = [(1, 3, 20), (2, 4, 20), (3, 5, 20), (4, 6, 20), (6, 8, 20), (6, 9, 20), (8, 10, 20)]
    assert deliveries(user)[:7] == expected
    assert deliveries(reloaded(user))[:7] == expected


def test_nothing_is_ordered_or_delivered_on_a_holiday_even_after_a_reload():
    user = bakery()
    user.edit("suppliers", {"Your supplier": {"lead_time": "2"}})
    add_events(user, {"date": "2027-03-05", "event": "closed"}, {"date": "2027-03-10", "event": "no delivery"})
    planned(user, "0.0001")
    expected = [(2, 4, 20), (4, 6, 20), (4, 7, 20), (6, 8, 20), (7, 9, 40), (9, 11, 20)]
    assert deliveries(user)[1:7] == deliveries(reloaded(user))[1:7] == expected


def test_a_weekly_delivery_that_is_stopped_comes_a_day_later():
    user = bakery(shelf_life="8")
    user.edit("suppliers", {"Your supplier": {"order_days": "Mon"}})
    add_events(user, {"date": "2027-03-09", "event": "no delivery"})
    planned(user)
    assert deliveries(user) == [(1, 2, 160), (8, 10, 100)]


@pytest.mark.parametrize("who", [{}, {"item": "Bread"}])
def test_sales_that_no_delivery_can_reach_are_named_and_left_out(who):
    user = bakery(shelf_life="2")
    add_events(user, {"date": "2027-03-04", "until": "2027-03-05", "event": "no delivery", **who})
    user.type(DELIVERY_COST, "30")
    user.shows("Bread will be out of stock on Friday 5 March")
    planned(user)
    assert "nothing out of stock" not in user.words
    found = deliveries(user)
    assert ({4, 5} & {day for _, day, _ in found}, sum(units for *_, units in found)) == (set(), 12 * 20)


def test_one_items_stop_never_empties_anothers_shelf():
    user = bakery(shelf_life="1")
    user.type("Items ordered with it", ["Jam"], "multiselect")
    user.edit("items", {"Jam": {"unit_cost": "1"}})
    add_events(user, {"date": "2027-03-04", "event": "no delivery", "item": "Jam"})
    user.type(DELIVERY_COST, "30")
    user.shows("Bread would be out of stock on Thursday 4 March. Plan it on its own.")


def test_a_closed_supplier_is_asked_about_before_any_plan():
    user = bakery(supplier="Mill")
    add_events(user, {"date": "2027-03-03", "event": "closed", "supplier": "Mill"})
    user.shows("Who is closed")
    assert "Plan these orders" not in [each.label for each in user.widgets("button")]


def test_stock_that_will_go_out_of_date_unsold_is_not_planned_on():
    # Counted on Monday, it can be sold until Wednesday. The plan starts on Tuesday.
    assert planned(bakery(on_hand="200", shelf_life="3")).items[0].on_hand == 2 * 20


def test_the_cost_of_a_delivery_for_the_season_leaves_todays_order_as_it_is():
    user = with_costs()
    before = sheet(user), json.loads(user.remembered)["tables"]
    user.switch_to("fit")
    user.shows("To plan, type a cost of a delivery above 0.")
    assert planned(user, "60").ordering_cost == 60
    user.switch_to("order")
    assert (sheet(user), json.loads(user.remembered)["tables"]) == before


def test_nothing_is_typed_twice_and_a_change_to_todays_order_is_shown():
    user = with_costs()
    user.edit("suppliers", {"Your supplier": {"ordering_cost": "0.01"}})
    user.switch_to("fit")
    assert [(name, row["unit_cost"]) for name, row in user.rows("items").items()] == [("Bread", "1")]
    user.edit("items", {"Bread": {"pack_size": "50"}})
    user.shows("today's order is 50 units of Bread")
    assert planned(user, "").ordering_cost == 0.01
    user.switch_to("order")
    user.shows("1 pack of Bread")


def test_weekly_sales_are_planned_in_the_days_of_the_tables_and_the_margin_is_kept():
    user = opens(file=sales(step=7), page="fit", scenario=EXAMPLE_1.replace({"plan.margin": 0.1}))
    user.type("More columns", ["deterioration"], "multiselect")
    user.edit("items", {"Bread": {"unit_cost": "3.65", "shelf_life": "14", "pack_size": "6", "deterioration": "1%"}})
    user.edit("suppliers", {"Your supplier": {"lead_time": "7", "delivery_days": "Tue, Fri"}})
    scenario = planned(user)
    item, plan = scenario.items[0], scenario.plan
    assert (scenario.time_unit, item.max_period, item.pack_size) == ("day", 14, 6)
    # A quarter of 3.65 a year is 0.0025 a day.
    assert (item.deterioration, *item.holding.rates, sum(item.demand.units)) == pytest.approx((0.01, 0.0025, 8 * 20))
    assert (plan.lead_time, plan.weekdays, plan.margin) == (7, ("tue", "fri"), 0.1)


def test_an_item_keeps_the_price_inputs_of_its_name():
    old = EXAMPLE_1.replace({"items.1.name": "bread", "items.1.price": 3, "items.1.elasticity": 2})
    user = opens(page="fit", scenario=old)
    user.edit("items", {"Bread": {"unit_cost": "1"}})
    item = planned(user).items[0]
    assert (item.price, item.elasticity) == (3, 2)


def test_the_second_step_says_when_it_is_not_about_the_sales():
    user = bakery()
    user.switch_to("plan")
    user.shows("This plans the inputs in the sidebar")
    user.switch_to("fit")
    planned(user)
    assert "inputs in the sidebar" not in user.words


def test_a_released_link_keeps_its_costs_and_margin():
    view = {"cost-ordering_cost--": "60", "cost-unit_cost-Bread-": "2,2", "cost-holding_rates-Bread-week": "0.35"}
    view |= {"cost-max_period-Bread-week": "2", "cost-deterioration-Bread-week": "7%", "cost-pack_size-Bread-": "6"}
    view |= {"cost-currency": "€", "fit-margin": 0.2}
    user = opens(None, MONDAY, sales(step=7), "fit", link={link.VIEW: link.encode_view(view)})
    assert ('"shelf_life":"14"' in user.remembered, "ordering_cost" in user.remembered) == (True, False)
    user.click("Plan these orders")
    scenario = link.decode_link(user.shared_link["s"])
    item = scenario.items[0]
    assert (scenario.currency, scenario.ordering_cost, scenario.plan.margin) == ("€", 60, 0.2)
    found = item.unit_cost, *item.holding.rates, item.max_period, item.deterioration, item.pack_size
    assert found == pytest.approx((2.2, 0.05, 14, 0.01, 6))
    assert link.VIEW not in user.link


def test_a_link_never_overwrites_the_shops_own_costs():
    view = {"cost-unit_cost-Bread-": "9", "cost-pack_size-Bread-": "6"}
    user = opens(with_costs().remembered, page="fit", link={link.VIEW: link.encode_view(view)})
    assert [user.rows("items")["Bread"][column] for column in ("unit_cost", "pack_size")] == ["1", "6"]


def test_planning_can_be_undone_and_redone():
    user = bakery()
    scenario = planned(user)
    user.click("Undo")
    assert user.app.session_state["workspace"].scenario == EXAMPLE_1
    user.click("Redo")
    assert link.decode_link(user.shared_link["s"]) == scenario
