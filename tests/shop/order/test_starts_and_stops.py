"""Lamb stops selling or has just started, beside Rice, which sells on. Day 0 is today, a Monday."""

import numpy as np
import pytest

import twoitem
from benchmarks import risk
from tests.shop.order.samples import day, history, order
from twoitem.shop.sales.cleaning import summed_by

WEEK = [5, 7, 6, 4, 8, 6, 6]
TERMS = {"price": 2, "shelf_life": 1}
UNSOLD, ENDED = "deliveries show stock", "14 open days"
IN_DOUBT = "Ordered as if sold out, after a week without sales: Lamb."


def beside_rice(lamb, closed=()):
    units = np.array([lamb, [30] * len(lamb)])
    units[:, list(closed)] = 0
    return history(units, names=["Lamb", "Rice"])


def stopped(zeros, week=WEEK, closed=()):
    return beside_rice(week * 8 + [0] * zeros, closed)


def event(kind, first, last=None):
    return {"event": kind, "item": "Lamb", "date": day(first), "until": day(last or first)}


def demand(found):
    return found.decisions[found.rows[0]].demand


def reason(found):
    """Return why Lamb is not ordered, or None if its customers are still expected."""
    if demand(found) > 0:
        assert all(each.startswith(IN_DOUBT) for each in found.warnings)
        return None
    (warning,) = found.warnings
    assert (found.rows[0].quantity, found.rows[1].quantity > 0) == (0, True)
    assert ("Lamb" in warning, "Rice" in warning, "looks sold out" in " ".join(found.notes)) == (True, False, False)
    return next(each for each in (UNSOLD, ENDED) if each in warning)


CASES = {
    "no stock known, 13 days": (13, {}, None),
    "no stock known, 14 days": (14, {}, ENDED),
    "none in stock, 13 days": (13, {"on_hand": 0}, None),
    "none in stock, 14 days": (14, {"on_hand": 0}, ENDED),
    "counted today, 6 days": (6, {"on_hand": 5}, None),
    "counted today, 7 days": (7, {"on_hand": 5}, UNSOLD),
    "counted before the stop": (7, {"on_hand": 19, "counted": day(-10), "shelf_life": 30}, None),
    "counted before the stop, and some left": (7, {"on_hand": 21, "counted": day(-10), "shelf_life": 30}, UNSOLD),
    "counted, and since expired": (9, {"on_hand": 5, "counted": day(-9), "shelf_life": 3}, None),
    "an old lot": (7, {"stock": [(5, -9)], "shelf_life": 30}, UNSOLD),
    "a lot on its last day": (7, {"stock": [(5, -2)], "shelf_life": 3}, UNSOLD),
    "back in stock today": (10, {"stock": [(5, 0)], "shelf_life": 30}, None),
    "back in stock, and counted": (10, {"stock": [(5, -2)], "on_hand": 5, "shelf_life": 30}, None),
    "on its way": (10, {"stock": [(5, 3)]}, None),
    "sold out throughout": (40, {"events": [event("sold out", -40, -1)]}, None),
    "sold out once": (25, {"events": [event("sold out", -25)]}, None),
    "sold out with its last sale": (25, {"events": [event("sold out", -26)]}, None),
    "sold out, and never back": (40, {"events": [event("sold out", -40)]}, ENDED),
    "sold out before its last sale": (14, {"events": [event("sold out", -20)]}, ENDED),
    "sold out until yesterday": (10, {"events": [event("sold out", -1)], "on_hand": 5}, None),
    "sold out, then a week in stock": (10, {"events": [event("sold out", -10, -8)], "on_hand": 5}, UNSOLD),
    "said to be closed": (16, {"events": [event("closed", -9, -7)]}, None),
}


@pytest.mark.parametrize(("zeros", "terms", "expected"), CASES.values(), ids=CASES)
def test_an_item_that_stops(zeros, terms, expected):
    assert reason(order(stopped(zeros), **TERMS | terms)) == expected


@pytest.mark.parametrize("zeros", range(7, 16))
@pytest.mark.parametrize("stock", ["count", "lot"])
def test_an_item_stays_stopped_after_its_stock_has_expired(zeros, stock):
    last = {"count": {"on_hand": 5, "counted": day(7 - zeros)}, "lot": {"stock": [(5, 7 - zeros)]}}
    assert reason(order(stopped(zeros), **TERMS | last[stock])) == UNSOLD


@pytest.mark.parametrize(
    ("zeros", "events", "warned"), [(6, [], False), (7, [], True), (13, [], True), (10, [event("sold out", -1)], False)]
)
def test_a_week_without_sales_or_known_stock_is_ordered_with_a_warning(zeros, events, warned):
    found = order(stopped(zeros), events=events, on_hand=0, **TERMS)
    assert (found.rows[0].quantity > 0, IN_DOUBT in " ".join(found.warnings)) == (True, warned)


def test_days_in_stock_without_a_sale_lower_the_forecast_and_do_not_look_sold_out():
    found = order(stopped(5), on_hand=5, **TERMS)
    assert demand(found) < 5 < demand(order(stopped(5), **TERMS))
    assert "sold out" not in " ".join(found.notes)


def test_one_a_day_is_selling_daily():
    assert reason(order(stopped(7, [1] * 7), on_hand=2, **TERMS)) == UNSOLD


@pytest.mark.parametrize(("zeros", "stock", "expected"), [(15, 0, None), (17, 0, ENDED), (6, 5, None), (7, 5, UNSOLD)])
def test_closed_sundays_do_not_count(zeros, stock, expected):
    assert reason(order(stopped(zeros, closed=range(-1, -57 - zeros, -7)), on_hand=stock, **TERMS)) == expected


@pytest.mark.parametrize("stock", [0, 5])
def test_the_shops_holiday_ends_no_item(stock):
    assert reason(order(stopped(21, closed=range(-21, 0)), on_hand=stock, **TERMS)) is None


@pytest.mark.parametrize(("zeros", "stock", "expected"), [(7, 0, None), (14, 0, ENDED), (7, 5, UNSOLD)])
def test_weekly_sales_stop_alike(zeros, stock, expected):
    assert reason(order(summed_by(stopped(zeros), "week"), on_hand=stock, **TERMS)) == expected


def test_slow_sellers_are_not_dropped():
    rng = np.random.default_rng(0)
    units = rng.poisson(rng.uniform(0.05, 0.6, (300, 1)), (300, 120)) * rng.choice([1, 1, 6], (300, 1))
    assert (units[:, -7:] == 0).all(axis=1).sum() > 40
    assert order(history(units, names=[f"Item {k}" for k in range(300)]), on_hand=1).warnings == ()


def test_an_item_that_stopped_does_not_fill_a_minimum_order_value():
    found = order(stopped(14), shelf_life=[None, 2], minimum_order_value=65)
    assert found.rows[0].quantity == 0


def test_an_expected_demand_brings_an_item_back():
    found = order(stopped(14), events=[event("expect", 1) | {"units": 10}], **TERMS)
    assert (found.rows[0].quantity >= 10, found.warnings) == (True, ())


def test_the_plans_forecast_stops_and_starts_too():
    for sales, expected in ((stopped(14), 0), (beside_rice([0] * 27 + [20]), 20)):
        assert twoitem.forecast(sales.frame(), 1)["units"][0] == pytest.approx(expected)


@pytest.mark.parametrize("since", [[20], [20, 0], [18, 22, 20], [20] * 9])
@pytest.mark.parametrize("before", [2, 27, 300])
def test_an_item_that_starts(before, since):
    found = order(beside_rice([0] * before + since), **TERMS)
    assert 20 <= found.rows[0].quantity <= 24
    assert f"Lamb ({len(since)} day" in found.warnings[0]


def test_a_first_single_sale_may_be_a_slow_sellers():
    found = order(beside_rice([0] * 27 + [1]), **TERMS)
    assert found.rows[0].quantity <= 1
    assert "Lamb (1 day)" in found.warnings[0]


@pytest.mark.parametrize("days", [3, 5, 14, 28])
@pytest.mark.parametrize(("mean", "terms"), [(8, risk.TERMS[0]), (8, risk.TERMS[1]), (1, risk.TERMS[-1])])
def test_the_stated_risk_is_the_real_one(days, mean, terms):
    stated, real = risk.stated_and_real(risk.Demand(mean), terms, days)
    assert stated == pytest.approx(real, abs=0.04)


@pytest.mark.parametrize(("first", "last", "wanted"), [(0, 30, 6 * 4), (6, 6, 4)], ids=["a month", "that Sunday"])
def test_a_new_item_is_expected_on_a_closed_weekday_only_if_the_event_is_about_that_day(first, last, wanted):
    sales = beside_rice([0] * 56, closed=range(6, 56, 7))
    expected = {"date": day(first), "until": day(last), "event": "expect", "item": "Lamb", "units": 4}
    found = order(sales, events=[expected], lead_time=0, delivery_days="Mon", shelf_life=7)
    assert found.rows[0].quantity == wanted
