"""Short ways to forecast histories that a test writes out."""

from dataclasses import replace

import numpy as np

from tests.shop.sales.samples import DAYS
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales

WEEK = [20, 20, 20, 20, 40, 80, 60]


def sales_of(units, periods=DAYS):
    units = np.atleast_2d(np.array(units, dtype=float))
    return Sales(periods, tuple(f"Item {item}" for item in range(len(units))), units)


def forecast_of(units, count=7, periods=DAYS, past_mornings=0, items=None, progress=None, **masks):
    sales = sales_of(units, periods)
    marks = replace(Marks.none(sales), **{name: np.atleast_2d(mask) for name, mask in masks.items()})
    return forecast_all(sales, count, marks=marks, past_mornings=past_mornings, items=items, progress=progress)


def poisson(means, items, count=None):
    return np.random.default_rng(0).poisson(means, (items, count or len(means))).astype(float)
