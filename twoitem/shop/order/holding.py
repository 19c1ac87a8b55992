"""The holding costs of many items at once. The last axis of each array is the items."""

from collections.abc import Iterator, Sequence

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.model.pieces import sale_cost_after
from twoitem.shop.stock.shelf import ALL_SPOILT, Shelves
from twoitem.shop.tables.shop import ShopItem


class HoldingCosts:
    """A unit pays the first holding rate, and then each change of rate at a break.

    An incremental change is paid for the time after its break. A retroactive one is paid for the whole stay, by every
    unit of a lot that outlasts the break.
    """

    def __init__(self, items: Sequence[ShopItem]) -> None:
        self._theta = np.array([item.deterioration for item in items])
        self._incremental = np.array([item.holding.mode == "incremental" for item in items])
        self._starts, rates = np.zeros((2, max(len(item.holding.rates) for item in items), len(items)))
        for place, item in enumerate(items):
            steps = slice(len(item.holding.rates))
            self._starts[steps, place] = 0, *item.holding.breaks
            rates[:, place] = item.holding.rates[-1]
            rates[steps, place] = item.holding.rates
        self._changes = np.diff(rates, axis=0, prepend=0)

    def stock_time(self, ages: Floats) -> Floats:
        """Return the days of stock behind one unit sold at each age. It is more than the age if stock spoils."""
        # Past that age nothing is left but rounding errors, whose cost would grow without bound.
        all_spoilt_at = ALL_SPOILT / np.maximum(self._theta, 1e-9)
        return sale_cost_after(0.0, 1.0, self._theta, np.clip(ages, 0, all_spoilt_at))

    def charges(self, ages: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield each step's cost for a unit sold at each age, after the age that its lot must outlast to pay it."""
        for start, change in zip(self._starts, self._changes, strict=True):
            yield start * ~self._incremental, change * self.stock_time(ages - start * self._incremental)

    def of_lots(self, shelves: Shelves) -> Floats:
        """Return the average holding cost, as (lot, item). A unit that is never sold is held to its last day."""
        timeline, longest = shelves.timeline, (shelves.last_time - shelves.since)[:, None]
        # The units that are sold in a piece leave in its middle.
        middles = (timeline.edges[:-1, None] + timeline.edges[1:, None]) / 2
        ages = np.hstack([np.minimum(middles - shelves.since[:, None], longest), longest])
        units = np.hstack([shelves.sold, shelves.unsold[:, None]])
        total = np.zeros(shelves.since.shape)
        for age, cost in self.charges(ages):
            paid = (units * cost).sum(axis=1)
            if age.any():
                time, used_up = shelves.since + age, (shelves.starts + shelves.sizes) * (1 - 1e-9)
                outlasts = (timeline.position(time) < used_up).mean(axis=-1) * (time < shelves.last_time)
                paid *= np.where(age > 0, outlasts, 1)
            total += paid
        return total
