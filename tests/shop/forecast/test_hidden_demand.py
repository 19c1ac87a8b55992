"""The demand on a day that sold out."""

import numpy as np
import pytest
from scipy.stats import truncnorm

from twoitem.shop.forecast.hidden_demand import with_hidden_demand


def test_a_sold_out_day_gets_the_mean_of_the_demands_that_reach_its_sales():
    units = np.random.default_rng(0).normal(30, 7, (400, 141)).round().clip(1)
    units[:, -1] = 28
    sold_out = np.broadcast_to(np.arange(141) == 140, units.shape)
    demand = with_hidden_demand(units, sold_out, 7)
    assert demand[:, -1].mean() == pytest.approx(truncnorm.mean((27.5 - 30) / 7, np.inf, 30, 7), abs=0.5)
    assert (demand[:, :-1] == units[:, :-1]).all()
