from dataclasses import replace

import numpy as np
import pytest

from tests.shop.order.samples import LAMB, day, history
from twoitem.errors import TwoItemError
from twoitem.shop.order.replay import SimulatedShop, replay
from twoitem.shop.sales.cleaning import summed_by
from twoitem.shop.tables.shop import Lot, Shop, Supplier

BREAD = replace(LAMB, shelf_life=1, supplier=Supplier(ordering_cost=2))


def test_on_steady_sales_the_hand_rule_wastes_its_ten_percent():
    found = replay(history(), Shop((BREAD,)), days=7)
    assert (found.first_day, found.days) == (day(-7), 7)
    assert vars(found.rule) == {"profit": 7 * (20 - 2), "waste_units": 0, "waste_cost": 0, "days_sold_out": 0}
    assert found.hand_rule.waste_units == pytest.approx(7, abs=0.01)
    assert found.hand_rule.profit == pytest.approx(7 * (20 - 2 - 1), abs=0.01)


def test_neither_rule_sees_a_busy_day_coming():
    found = replay(history([10] * 55 + [16]), Shop((BREAD,)), days=7)
    assert found.rule.days_sold_out == found.hand_rule.days_sold_out == 1


def test_a_rule_sees_only_its_own_sales():
    shop = SimulatedShop(history(), Shop((replace(LAMB, shelf_life=2),)), 5)
    for lot in (Lot(14, day(-5)), Lot(13, day(-3)), Lot(9, day(-1))):
        shop.place(0, lot)
    sales, known = shop.morning(3, tell_sell_outs=True)
    assert np.array_equal(sales.units[0, -4:], [10, 10, 4, 10])
    assert known.items[0].stock == (Lot(3, day(-3)), Lot(9, day(-1)))
    assert [(event.kind, event.first) for event in known.events] == [("sold out", day(-4))]
    assert shop.morning(3)[1].events == ()


@pytest.mark.parametrize("lead_time", [1, 2, 3])
def test_every_days_goods_are_ordered_despite_a_closed_sunday(lead_time):
    bread = replace(BREAD, supplier=replace(BREAD.supplier, lead_time=lead_time))
    found = replay(history([10] * 6 + [0]), Shop((bread,)), days=7)
    assert (found.rule.profit, found.rule.days_sold_out, found.hand_rule.days_sold_out) == (6 * (20 - 2), 0, 0)


def test_a_replay_needs_enough_daily_sales():
    assert replay(history(days=20), Shop((BREAD,))) is None
    with pytest.raises(TwoItemError, match="by day"):
        replay(summed_by(history(), "week"), Shop((BREAD,)))
