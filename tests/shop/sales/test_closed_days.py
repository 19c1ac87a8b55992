"""Closed weekdays are found from what was sold."""

import numpy as np

from twoitem.shop.sales.closed_days import closed_days


def test_one_items_returns_do_not_close_a_day_on_which_another_sells():
    units = np.tile([[20.0, 20, 20, 20, 20, 5, 0], [9, 9, 9, 9, 9, -5, 0]], 8)
    assert closed_days(units) == (6,)
