"""The chance of running out that an order states, beside the real one.

Many items have the same demand, and each has a history of its own. The real chance comes from selling each order in
a simulation that shares no code with the product.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

import twoitem
from benchmarks.measure import Row
from twoitem.model.numerics import Floats
from twoitem.shop.sales.history import Periods, Sales

HISTORIES = (3, 5, 7, 10, 14, 28, 56, 100)
MOST_POINTS = 4
_MONDAY = date(2027, 1, 4)
_ITEMS, _RUNS = 200, 200


class Demand(NamedTuple):
    """A day's mean varies about ``mean`` by the share ``swing``, and its units are Poisson about that."""

    mean: float
    swing: float = 0.0

    def draw(self, rng: np.random.Generator, *shape: int) -> Floats:
        factor = rng.gamma(self.swing**-2, self.swing**2, shape) if self.swing else 1.0
        return rng.poisson(self.mean * factor, shape).astype(float)


class Terms(NamedTuple):
    """The cost is 1. ``days_in_stock`` is the stock this morning, in days of mean demand."""

    shelf_life: int
    delivery_days: str
    price: float
    days_in_stock: int = 0


DEMANDS = (Demand(1), Demand(3), Demand(8), Demand(40), Demand(20, 0.2))
TERMS = (
    Terms(30, "tue", 2),
    Terms(7, "tue", 2),
    Terms(4, "tue fri", 3, 2),
    Terms(2, "mon-sun", 3, 1),
    Terms(1, "mon-sun", 2),
)


def stated_and_real(demand: Demand, terms: Terms, days: int, seed: int = 0) -> tuple[float, float]:
    """Return both chances, averaged over the items. One that has never sold has no forecast, and is left out."""
    rng = np.random.default_rng(days + 1000 * seed)
    # Histories at even steps of their total remove most of the luck of the draw.
    units = demand.draw(rng, 50 * _ITEMS, days)
    units = units[units.sum(axis=1).argsort(kind="stable")[25::50]]
    units = units[units.any(axis=1)]
    sales = Sales(Periods("day", _MONDAY - timedelta(days)), tuple(f"Item {k}" for k in range(len(units))), units)
    on_hand = round(terms.days_in_stock * demand.mean)
    table = pd.DataFrame({"item": sales.names, "unit_cost": 1, "on_hand": on_hand} | terms._asdict())
    lines = twoitem.order(sales.frame(), table.drop(columns="days_in_stock"), today=_MONDAY).lines

    arrival, last = ((lines[column][0] - _MONDAY).days for column in ("delivery_date", "covers_until"))
    old, new = np.full((_RUNS, len(units)), float(on_hand)), np.zeros((_RUNS, len(units)))
    ran_out = np.zeros(old.shape, dtype=bool)
    for day in range(last + 1):
        old *= day < terms.shelf_life
        new = (new + (day == arrival) * lines["quantity"].to_numpy()) * (day < arrival + terms.shelf_life)
        wanted = demand.draw(rng, *old.shape)
        old, wanted = np.maximum(old - wanted, 0), np.maximum(wanted - old, 0)
        new, wanted = np.maximum(new - wanted, 0), np.maximum(wanted - new, 0)
        ran_out |= (wanted > 0) & (day >= arrival)
    return float(lines["chance_of_running_out"].mean()), float(ran_out.mean())


def risk() -> Iterator[Row]:
    for days in HISTORIES:
        found = 100 * np.array([stated_and_real(*case, days) for case in product(DEMANDS, TERMS)])
        gaps = np.abs(found[:, 0] - found[:, 1])
        stated, real = found[gaps.argmax()]
        measured = (
            f"**{gaps.max():.1f}** points at worst ({stated:.1f}% against {real:.1f}%), {gaps.mean():.1f} on average"
        )
        work = f"Stated against real chance of running out, after {days} days of sales"
        yield Row(work, measured, f"{MOST_POINTS} points", bool(gaps.max() <= MOST_POINTS))
