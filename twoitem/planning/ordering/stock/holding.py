"""The holding costs of many items at once, from the package's one cost function."""

from collections.abc import Sequence

import numpy as np

from twoitem.model.numerics import Floats
from twoitem.model.pieces import sale_cost_after
from twoitem.planning.lot_costs import SaleCosts
from twoitem.planning.ordering.shop import ShopItem


class HoldingCosts:
    """A unit that is sold at some age costs ``per_unit(age)`` times its lot's *rate factor* to hold.

    With retroactive rates, ``per_unit`` is the stock-time behind the sale, and the factor is the rate of the step in
    which the lot ends: ``first_factor``, plus one of the ``jumps`` for each of the ``breaks`` that the lot outlasts.
    With incremental rates, ``per_unit`` is the whole cost and the factor is 1. The last axis is always the items.
    """

    def __init__(self, items: Sequence[ShopItem]) -> None:
        self._items = items
        self._theta = np.array([item.deterioration for item in items])
        self._incremental = [place for place, item in enumerate(items) if item.holding.mode == "incremental"]
        self.first_factor = np.array([item.holding.rates[0] for item in items])
        self.first_factor[self._incremental] = 1
        stepped = [(place, item.holding) for place, item in enumerate(items) if item.holding.mode == "retroactive"]
        shape = max((len(holding.breaks) for _, holding in stepped), default=0), len(items)
        self.breaks, self.jumps = np.zeros(shape), np.zeros(shape)
        for place, holding in stepped:
            if count := len(holding.breaks):
                self.breaks[:count, place], self.jumps[:count, place] = holding.breaks, np.diff(holding.rates)

    def stock_time(self, ages: Floats) -> Floats:
        """Return the days of stock behind one unit sold at each age. It is more than the age if stock spoils."""
        return sale_cost_after(0.0, 1.0, self._theta, ages)

    def factor(self, ages: Floats) -> Floats:
        """Return the rate factor of a lot that ends at each age."""
        return self.first_factor + (self.jumps * (ages[..., None, :] > self.breaks)).sum(axis=-2)

    def per_unit(self, ages: Floats) -> Floats:
        costs = self.stock_time(ages)
        for place in self._incremental:
            item = self._items[place]
            costs[..., place] = SaleCosts(item.deterioration, item.holding.breaks, item.holding.rates).at(
                ages[..., place]
            )
        return costs
