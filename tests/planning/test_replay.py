"""The plan's ordering rule, run on past sales."""

from dataclasses import replace

import numpy as np
import pytest

from tests.sales.samples import DAYS
from tests.samples import constant_item
from twoitem.planning.replay import replay
from twoitem.sales.history import Sales


def test_the_replay_orders_for_the_forecast_and_sells_to_what_really_happened():
    # Two a day for a month, then ten days of three: daily orders of two fall short until the margin is a half.
    sales = Sales(DAYS, ("A",), np.array([[2.0] * 30 + [3.0] * 10]))
    costs = {"ordering_cost": 1, "items": {"A": constant_item(rates=[0], max_period=1, unit_cost=5)}}
    found = replay(sales, costs, "day", 10)
    assert [each.served for each in found.by_margin] == pytest.approx(
        [2 * (1 + each.margin) / 3 for each in found.by_margin]
    )
    falling = replay(replace(sales, units=5 - sales.units), costs, "day", 10).by_margin[-1]
    assert (falling.served, falling.wasted, falling.cost) == pytest.approx((1, 25, 10 + 5 * 25))


def test_the_share_wasted_is_of_the_units_bought():
    # Each day 3 · (1 + margin) are bought, 2 are sold, and the rest expire.
    sales = Sales(DAYS, ("A",), np.array([[3.0] * 30 + [2.0] * 10]))
    costs = {"ordering_cost": 1, "items": {"A": constant_item(rates=[0], max_period=1)}}
    for each in replay(sales, costs, "day", 10).by_margin:
        assert each.wasted_share == pytest.approx(1 - 2 / (3 * (1 + each.margin)))
