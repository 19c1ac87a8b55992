"""Lamb sells 10 every day, so each right order can be worked out by hand. Day 0 is today, a Monday."""

import math

import pandas as pd
import pytest

import twoitem
from tests.shop.order.samples import MONDAY, day, history, line, order
from twoitem.shop.sales.cleaning import summed_by

TWICE_A_WEEK = {"delivery_days": "Tue, Fri"}


def event(kind, first, last=None, **more):
    return {"event": kind, "date": day(first), "until": None if last is None else day(last), **more}


# Each case gives the quantity, and the days of the order, the delivery and the last day covered.
CASES = {
    "empty shelf": ({}, (10, 0, 1, 1)),
    "no lead time": ({"lead_time": 0}, (10, 0, 0, 0)),
    "stock for today and part of tomorrow": ({"on_hand": 14}, (6, 0, 1, 1)),
    "enough stock": ({"on_hand": 20}, (0, 0, 1, 1)),
    "lost sales are not made up": ({"on_hand": 3, "lead_time": 3}, (10, 0, 3, 3)),
    "counted two days ago": ({"on_hand": 34, "counted": day(-2)}, (6, 0, 1, 1)),
    "on order": ({"lead_time": 2, "on_hand": 10, "stock": [(17, 1)]}, (3, 0, 2, 2)),
    "on order for the same day": ({"stock": [(4, 1)]}, (6, 0, 1, 1)),
    "on order for a day in between": ({**TWICE_A_WEEK, "stock": [(20, 2)]}, (10, 0, 1, 3)),
    "on order for later": ({"stock": [(50, 4)]}, (10, 0, 1, 1)),
    "stock that expires tonight": ({"shelf_life": 3, "stock": [(50, -2)]}, (10, 0, 1, 1)),
    "stock that expires tomorrow night": ({**TWICE_A_WEEK, "shelf_life": 3, "stock": [(50, -1)]}, (20, 0, 1, 3)),
    "oldest first": ({"shelf_life": 3, "stock": [(8, 0), (10, -2)]}, (2, 0, 1, 1)),
    "two deliveries a week": (TWICE_A_WEEK, (30, 0, 1, 3)),
    "the longer half of the week": ({**TWICE_A_WEEK, "lead_time": 2}, (40, 2, 4, 7)),
    "two order days a week": ({"order_days": "mon thu"}, (30, 0, 1, 3)),
    "no orders at weekends": ({"order_days": "mon-fri", "delivery_days": "mon"}, (70, 4, 7, 13)),
    "supplier's holiday": ({"events": [event("no delivery", 2, 4)]}, (40, 0, 1, 4)),
    "holiday tomorrow": ({"events": [event("no delivery", 1)]}, (10, 1, 2, 2)),
    "one item's holiday": ({"events": [event("no delivery", 2, 3, item="lamb")]}, (30, 0, 1, 3)),
    "one item not tomorrow": ({"events": [event("no delivery", 1, item="lamb")]}, (0, 0, 1, 1)),
    "closed day": ({**TWICE_A_WEEK, "events": [event("closed", 2)]}, (20, 0, 1, 3)),
    "closed on a delivery day": ({"events": [event("closed", 1)]}, (10, 0, 2, 2)),
    "closed today": ({"events": [event("closed", 0)]}, (10, 1, 2, 2)),
    "closed on the next order day": ({"order_days": "mon thu", "events": [event("closed", 3)]}, (60, 0, 1, 7)),
    "holiday under the heading item": (
        {"supplier": "Farm", "events": [event("no delivery", 1, item="farm")]},
        (10, 1, 2, 2),
    ),
    "on order for a holiday": (
        {**TWICE_A_WEEK, "stock": [(20, 2)], "events": [event("no delivery", 2)]},
        (30, 0, 1, 3),
    ),
    "on order for the item's holiday": (
        {**TWICE_A_WEEK, "stock": [(20, 2)], "events": [event("no delivery", 2, item="Lamb")]},
        (30, 0, 1, 3),
    ),
    "on order, and a day late": (
        {"shelf_life": 1, "stock": [(10, 1)], "events": [event("no delivery", 1)]},
        (0, 1, 2, 2),
    ),
    "on the shelf despite a holiday": ({"stock": [(14, -1)], "events": [event("no delivery", -1, 0)]}, (6, 0, 1, 1)),
    "feast in units": ({**TWICE_A_WEEK, "events": [event("expect", 2, units=45)]}, (65, 0, 1, 3)),
    "feast as a factor": ({**TWICE_A_WEEK, "events": [event("expect", 2, 3, factor=2)]}, (50, 0, 1, 3)),
    "packs": ({"pack_size": 6}, (12, 0, 1, 1)),
    "half kilos": ({"pack_size": 0.5, "on_hand": 12.6}, (7.5, 0, 1, 1)),
    "minimum": ({"pack_size": 6, "minimum_quantity": 20}, (24, 0, 1, 1)),
    "minimum that is not needed": ({"minimum_quantity": 20, "on_hand": 25}, (0, 0, 1, 1)),
    "minimum that would rot": ({"minimum_quantity": 100, "shelf_life": 2}, (0, 0, 1, 1)),
    "pack for two days, with a thin margin": ({"pack_size": 24, "shelf_life": 2, "price": 1.3}, (24, 0, 1, 1)),
    "pack for a hundred days": ({"pack_size": 1000, "price": 1.3, "on_hand": 16}, (1000, 0, 1, 1)),
    "minimum order value": ({"minimum_order_value": 45}, (45, 0, 1, 1)),
    "minimum order value that is not needed": ({"minimum_order_value": 45, "on_hand": 25}, (0, 0, 1, 1)),
    "minimum order value that would rot": ({"minimum_order_value": 45, "shelf_life": 1}, (0, 0, 1, 1)),
    "minimum order value that is on order": ({"minimum_order_value": 9, "stock": [(7, 1)]}, (3, 0, 1, 1)),
    "one-day bread": ({"shelf_life": 1, "on_hand": 50}, (10, 0, 1, 1)),
    "bread twice a week": ({"shelf_life": 1, **TWICE_A_WEEK}, (10, 0, 1, 3)),
    "bread in trays, worth the waste": ({"shelf_life": 1, "pack_size": 6}, (12, 0, 1, 1)),
    "bread in trays, not worth it": ({"shelf_life": 1, "pack_size": 9}, (9, 0, 1, 1)),
    "spoilage": ({"deterioration": 0.1, **TWICE_A_WEEK}, (round(100 * math.expm1(0.3)), 0, 1, 3)),
}


@pytest.mark.parametrize(("terms", "expected"), CASES.values(), ids=CASES)
def test_the_order_worked_out_by_hand(terms, expected):
    found, (quantity, *days) = line(**terms), expected
    assert (found.quantity, found.order_date, found.delivery_date, found.covers_until) == (quantity, *map(day, days))


def test_the_whole_line():
    found = order(shelf_life=1, pack_size=6, unit_cost=0.7, on_hand=4, stock=[(5, 3)], supplier="Farm").lines
    assert found.iloc[0, :13].to_dict() == {
        "supplier": "Farm", "item": "Lamb", "order_date": MONDAY, "delivery_date": day(1), "packs": 2, "quantity": 12,
        "cost": 8.4, "on_hand": 4, "on_order": 5, "covers_until": day(1), "expected_sales": 10, "expected_waste": 2,
        "chance_of_running_out": 0,
    }  # fmt: skip


def test_four_weeks_without_scatter_give_no_safety_stock():
    assert line(history([10, 20, 30, 40, 50, 60, 70], days=28), **TWICE_A_WEEK).quantity == 20 + 30 + 40


def test_an_order_sheet_can_be_given_as_stock():
    sales, items = history().frame(), pd.DataFrame({"item": ["Lamb"], "unit_cost": [1], "price": [3]})
    sheet = twoitem.order(sales, items, today=MONDAY).lines
    again = twoitem.order(sales, items, stock=sheet, today=str(MONDAY)).rows[0]
    assert (again.quantity, again.on_order) == (0, 10)


def test_no_delivery_comes_on_a_weekday_that_is_always_closed():
    sales = history([10, 10, 10, 10, 10, 10, 0], days=54, end=day(5))
    found = order(sales, today=day(5))
    assert (found.rows[0].delivery_date, found.rows[0].quantity) == (day(7), 10)
    assert "You sell nothing on Sundays" in " ".join(found.notes)
    assert line(sales, today=day(5), delivery_days="sun").delivery_date == day(6)


@pytest.mark.parametrize("stray_sale", [0, 3])
@pytest.mark.parametrize("days", [{}, {"order_days": "tue-sun", "delivery_days": "thu-mon"}])
def test_a_shop_that_closes_on_sundays_orders_mondays_goods_on_saturday(days, stray_sale):
    sales = history([10, 10, 10, 10, 10, 10, 0], days=56)
    sales.units[0, 13] = stray_sale
    found = order(sales, today=day(5), shelf_life=1 if not days else 3, **days)
    assert (found.rows[0].order_date, found.rows[0].delivery_date) == (day(5), day(7))
    assert "too short" not in " ".join(found.notes)


@pytest.mark.parametrize(
    ("terms", "lamb"),
    [
        ({"shelf_life": [1, 30]}, {7: 10, 8: 20}),
        ({"shelf_life": [2, 30]}, {7: 30}),
        ({"shelf_life": [1, 30], "lead_time": 1}, {7: 10}),
        ({"shelf_life": [1, 30], "order_days": "sat wed"}, {7: 10}),
        ({"shelf_life": [1, 30], "events": [event("no delivery", 8)]}, {7: 10}),
        ({"shelf_life": [1, 30], "events": [event("no delivery", 8, item="Lamb")]}, {7: 10}),
        ({"shelf_life": [1, 30], "events": [event("closed", 7)]}, {8: 20, 9: 10}),
        ({"shelf_life": [1, 1], "ordering_cost": 5}, {7: 10, 8: 20}),
        ({"shelf_life": [1, 1], "ordering_cost": 81}, {7: 10}),
    ],
)
def test_goods_that_do_not_keep_get_the_delivery_whose_order_day_is_closed(terms, lamb):
    sales = history([10, 20, 10, 10, 10, 10, 0], days=54, end=day(5), names=["Lamb", "Rice"])
    found = order(sales, today=day(5), **{"lead_time": 2} | terms).rows
    assert {each.order_date for each in found} == {day(5)}
    expected = {day(ahead): units for ahead, units in lamb.items()}
    assert {each.delivery_date: each.quantity for each in found if each.item == "Lamb"} == expected
    assert sum(each.item == "Rice" for each in found) == 1 or terms["shelf_life"][1] == 1


def test_a_shelf_life_need_not_last_for_a_closed_day():
    found = order(history([10, 10, 10, 10, 10, 10, 0]), shelf_life=3, delivery_days="mon thu")
    assert "too short" not in " ".join(found.notes)


def test_a_supplier_that_is_closed_is_asked_about():
    with pytest.raises(twoitem.TwoItemError, match=r"row 1, column event: Who is closed.*'no delivery'"):
        order(supplier="Farm", events=[event("closed", 2, 4, supplier="Farm")])


def test_an_order_that_a_holiday_delays_is_named():
    found = order(**TWICE_A_WEEK, stock=[(30, 1)], events=[event("no delivery", 1)])
    assert "cannot arrive on Tuesday 5 January, so it is expected on Friday 8 January" in found.warnings[0]
    assert (found.rows[0].quantity, found.decisions[found.rows[0]].chance_of_running_out_earlier) == (10, 1)


def test_sales_that_end_days_ago_are_forecast_on_to_today():
    found = order(history([10, 20, 30, 40, 50, 60, 70]), today=day(3), on_hand=10 + 20 + 30 + 40 + 5, counted=MONDAY)
    assert (found.rows[0].on_hand, found.rows[0].quantity, found.warnings) == (45, 45, ())
    assert "The sales end on Sunday 3 January 2027, 4 days ago" in " ".join(found.notes)


@pytest.mark.parametrize("days", [30, 4000])
def test_very_old_sales_get_a_warning_first(days):
    found = order(today=day(days))
    assert found.notes[0] == found.warnings[0]
    assert f"{days + 1:,} days ago" in found.notes[0]
    assert (found.rows[0].quantity, found.rows[0].order_date) == (10, day(days))


def test_sales_from_today_on_are_not_used():
    assert line(history([10] * 50 + [90] * 6), today=day(-6)).quantity == 10
    with pytest.raises(twoitem.TwoItemError, match="Give earlier sales"):
        order(today=day(-56))


def test_weekly_sales_are_spread_over_their_days_and_monthly_ones_refused():
    assert line(summed_by(history(), "week"), **TWICE_A_WEEK).quantity == 30
    with pytest.raises(twoitem.TwoItemError, match="by day or by week"):
        order(summed_by(history(days=200), "month"))


@pytest.mark.parametrize("kind", ["unusual", "closed"])
def test_the_forecast_learns_nothing_from_marked_days(kind):
    assert line(history([10] * 49 + [6] * 7), events=[event(kind, -7, -1)]).quantity == 10


def test_a_new_item_is_ordered_on_what_the_user_expects():
    items = pd.DataFrame({"item": ["Lamb", "Quince"], "unit_cost": 1, "price": 3})
    events = pd.DataFrame([event("expect", 0, 30, item="Quince", units=4)])
    assert twoitem.order(history().frame(), items, events=events, today=MONDAY).lines["quantity"].tolist() == [10, 4]


def test_a_minimum_order_value_is_met_with_what_keeps():
    found = order(history(names=["Lamb", "Rice"]), shelf_life=[1, None], minimum_order_value=75)
    assert found.lines["quantity"].tolist() == [10, 65]


def test_a_pack_that_reaches_the_minimum_alone_needs_no_other():
    terms = {"shelf_life": [2, None], "pack_size": [1, 40], "on_hand": [10, 30], "rate_1": [0, 0.001]}
    found = order(history(names=["Lamb", "Rice"]), minimum_order_value=45, **terms)
    assert found.lines["quantity"].tolist() == [10, 40]


def test_old_days_without_sales_are_counted_and_recent_ones_named():
    units = [[30.0] * 20 + [0] * 3 + [30] * 120 + [0] * 3 + [30] * 9, [30] * 155]
    notes = order(history(units, names=["Lamb", "Rice"])).notes
    assert sum("looks sold out" in note for note in notes) == 1
    assert "left out 1 earlier run" in notes[-1]


@pytest.mark.parametrize("today", ["03/04/2027", "soon", pd.NaT, 7])
def test_today_must_be_one_date(today):
    with pytest.raises(twoitem.TwoItemError, match="today: "):
        order(today=today)


@pytest.mark.parametrize(("supplier", "days"), [("Farm", [3, 1]), ("Mill", [1, 3]), (None, [3, 3])])
def test_a_holiday_stops_only_the_supplier_that_it_names(supplier, days):
    holiday = event("no delivery", 1, 2, supplier=supplier)
    found = order(history(names=["Lamb", "Rice"]), supplier=["Farm", "Mill"], events=[holiday])
    assert found.lines["delivery_date"].tolist() == [*map(day, days)]


def test_a_holiday_that_ends_today_stops_todays_delivery():
    assert line(lead_time=0, events=[event("no delivery", -3, 0)]).delivery_date == day(1)


@pytest.mark.parametrize("on_hand", [0, 3.3, 48.508])
def test_fast_spoilage_without_a_shelf_life_keeps_the_holding_cost_in_bounds(on_hand):
    """Each unit stays 1/θ days at most on average, however long the stock is followed."""
    found = order(history([7.3, 8.1, 9.7]), deterioration=1, rate_1=0.08, minimum_quantity=30, on_hand=on_hand)
    assert abs(found.decisions[found.rows[0]].earns) <= 2 * found.rows[0].quantity
