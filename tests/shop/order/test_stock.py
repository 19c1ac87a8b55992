"""The stock by age: from counts and orders placed, and through a simulated shop."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from tests.shop.order.samples import LAMB, MONDAY, day, history, line
from twoitem.model.scenario import Holding
from twoitem.shop.order.holding import HoldingCosts
from twoitem.shop.stock.ledger import lots_today
from twoitem.shop.stock.shelf import DatedLot, Shelves, Timeline, lot_table
from twoitem.shop.tables.shop import Lot


def lots(placed=(), **terms):
    """Return each lot's units, arrival and expiry, if 10 were sold on every day."""
    item = replace(LAMB, placed=tuple(Lot(units, day(k)) for units, k in placed), **terms)
    return lots_today([item], lambda days: np.full((1, days), 10.0), MONDAY)[0]


def test_orders_delivered_since_the_count_are_added_and_sales_taken_off():
    # The 15 counted last for a day and a half. The 50 then sell for three days.
    assert lots([(50, -3), (7, 2)], on_hand=15, counted=day(-7), shelf_life=5) == [(20, 0, 2), (7, 2, 7)]


def test_a_count_takes_its_age_from_the_latest_deliveries_and_is_not_added_to_them():
    assert lots([(50, -9), (50, -3), (8, -1), (6, 0)], on_hand=12, shelf_life=5) == [(4, 0, 2), (8, 0, 4), (6, 0, 5)]


@pytest.mark.parametrize(("count", "expected"), [(12, [(12, 0, 2)]), (45, [(20, 0, 2), (25, 0, 5)])])
def test_a_count_is_dated_to_a_delivery_only_as_far_as_that_can_be_left(count, expected):
    assert lots([(50, -3)], on_hand=count, shelf_life=5) == expected


def test_a_lot_counted_earlier_is_sold_before_a_fresher_count_and_is_part_of_a_later_one():
    old = (Lot(15, day(-3), counted=day(-1)),)
    assert lots(stock=old, on_hand=40, counted=day(-2), shelf_life=5) == [(5, 0, 2), (30, 0, 3)]
    assert lots(stock=old, on_hand=8, shelf_life=5) == [(5, 0, 2), (3, 0, 5)]


def test_without_a_count_the_stock_follows_from_the_orders_placed():
    assert lots([(50, -2)]) == [(30, 0, math.inf)]


def test_an_old_count_spoils_and_expires():
    assert lots(on_hand=90, counted=day(-3), shelf_life=3) == []
    [(left, _, _)] = lots(on_hand=90, counted=day(-3), deterioration=0.1)
    assert left == pytest.approx(90 * math.exp(-0.3) - 10 * quad(lambda t: math.exp(-0.1 * t), 0, 3)[0])


@pytest.mark.parametrize("mode", ["retroactive", "incremental"])
def test_a_lots_waste_and_holding_follow_the_stock_equation(mode):
    """dI/dt = −10 − θI from 70 units, until the shelf life of 4 days ends."""
    item = replace(LAMB, deterioration=0.1, holding=Holding(mode=mode, breaks=(2,), rates=(1, 3)))
    shelves = Shelves(Timeline([item], np.full((7, 1, 1), 10)), lot_table([[DatedLot(70, 1, 5)]]))
    early, late = (quad(lambda t: 170 * math.exp(-0.1 * t) - 100, start, start + 2)[0] for start in (0, 2))
    assert shelves.sold.ravel() == pytest.approx([0, 10, 10, 10, 10, 0, 0])
    assert shelves.wasted == pytest.approx(30)
    expected = (3 if mode == "retroactive" else 1) * early + 3 * late
    # A day's sales are costed as at its middle.
    assert HoldingCosts([item]).of_lots(shelves) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("gap", [363, 364, 370, 730])
def test_sales_from_a_year_ago_are_not_taken_off_a_recent_count(gap):
    """The file ends with a sale of 500, long before the count. Since then about 10 a day are forecast."""
    sales = history([[10] * 55 + [500]], end=day(-gap))
    assert line(sales, on_hand=1000, counted=day(-20)).on_hand == 800


def test_a_closed_day_counts_after_a_gap_of_over_a_year():
    closed = [{"date": day(-15), "event": "closed"}]
    assert line(history(end=day(-370)), events=closed, on_hand=1000, counted=day(-20)).on_hand == 810
