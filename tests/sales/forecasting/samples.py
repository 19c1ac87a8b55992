"""Short ways to forecast histories that a test writes out."""

import numpy as np

from tests.sales.samples import DAYS
from twoitem.sales.forecasting import forecast_all
from twoitem.sales.history import Sales

WEEK = [20, 20, 20, 20, 40, 80, 60]


def sales_of(units, periods=DAYS):
    units = np.atleast_2d(np.array(units, dtype=float))
    return Sales(periods, tuple(f"Item {item}" for item in range(len(units))), units)


def forecast_of(units, count=7, periods=DAYS, **more):
    masks = {name: np.atleast_2d(value) for name, value in more.items() if isinstance(value, np.ndarray)}
    return forecast_all(sales_of(units, periods), count, **more | masks)


def poisson(means, items, count=None):
    return np.random.default_rng(0).poisson(means, (items, count or len(means))).astype(float)
