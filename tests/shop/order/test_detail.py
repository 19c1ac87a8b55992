from dataclasses import replace

import numpy as np
import pytest

from tests.shop.order.samples import LAMB, MONDAY, day, history
from twoitem.shop.order.detail import line_detail
from twoitem.shop.order.rule import order_for
from twoitem.shop.tables.shop import Event, Lot, Shop, Supplier

TWICE_A_WEEK = Supplier(delivery_days=frozenset({1, 4}))
NOISY = history(np.random.default_rng(0).poisson(50, (1, 200)))
TOLD = (Event("sold out", day(-5), day(-4)),)


def detail(sales=None, events=(), **terms):
    sales, shop = sales or history(), Shop((replace(LAMB, **terms),), events)
    order = order_for(sales, shop, MONDAY)
    return line_detail(sales, order, order.rows[0])


def test_the_picture_follows_the_stock_to_the_last_day_covered():
    found = detail(on_hand=14, supplier=TWICE_A_WEEK)
    assert found.stock == pytest.approx([14, 30, 20, 10])
    assert [*found.low, *found.forecast, *found.high] == pytest.approx([10] * 12)
    assert (found.first_day, len(found.sales)) == (day(-28), 28)
    assert found.reason == (
        "Customers will want about 30 from Tuesday 5 January to Thursday 7 January, about 26 more than your stock "
        "covers; so the order is 26."
    )


def test_the_range_holds_eight_days_in_ten():
    found = detail(NOISY)
    assert (found.low[1], found.high[1]) == pytest.approx((41, 59), abs=3)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"on_hand": 25}, "your stock covers all of them; nothing more is needed"),
        ({"shelf_life": 1, "supplier": TWICE_A_WEEK}, "keeps for only 1 day, so about 10 are needed"),
        ({"deterioration": 0.3, "price": 1.7, "supplier": TWICE_A_WEEK}, "is worth keeping for only 2 days"),
        ({"deterioration": 0.1, "supplier": TWICE_A_WEEK}, "takes about 35 as some will spoil"),
        ({"supplier": TWICE_A_WEEK, "events": (Event("closed", day(2), day(3)),)}, "10 on Tuesday 5 January; so"),
        ({"pack_size": 6}, "12, in whole packs"),
        ({"minimum_quantity": 25}, "25 is the smallest order that is allowed"),
        ({"minimum_quantity": 100, "shelf_life": 2}, "even the smallest order would lose more in waste"),
        ({"supplier": Supplier(minimum_order_value=45)}, "raised to 45 to reach the supplier's minimum"),
        ({"supplier": Supplier(minimum_order_value=45), "shelf_life": 1}, "it waits"),
        ({"shelf_life": 1, "pack_size": 9}, "more would lose more in waste"),
        ({"events": (Event("no delivery", day(1), day(1), "Lamb"),)}, "cannot be delivered on Tuesday"),
        ({"events": (Event("expect", day(1), day(1), units=0),)}, "No sales are forecast"),
        ({"sales": NOISY, "shelf_life": 1, "price": 9}, "a busy day would lose more than the extra waste"),
        ({"sales": NOISY, "price": 9}, "a busy day would lose more than the extra holding costs"),
        ({"sales": NOISY, "shelf_life": 1, "price": 1.2}, "days that sold out hide demand"),
        ({"sales": NOISY, "shelf_life": 1, "price": 1.2, "events": TOLD}, "more would lose more in waste"),
    ],
)
def test_the_reason_is_what_decided(terms, words):
    assert words in detail(**terms).reason


def test_an_overruled_quantity_gets_its_own_waste_and_chance():
    more, fewer = (detail(shelf_life=1, overruled=(Lot(units, day(1)),)) for units in (14, 8))
    assert (more.line.quantity, more.line.expected_waste, more.line.chance_of_running_out) == (14, 4, 0)
    assert (fewer.line.expected_sales, fewer.line.chance_of_running_out) == (8, 1)
    assert "you chose to order 8" in fewer.reason
    assert detail(overruled=(Lot(14, day(-6)),)).line.quantity == 10
