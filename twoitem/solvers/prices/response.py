"""How demand responds to a price p, and the best price for a given unit cost.

At p, an item keeps a *share* g of the demand that it has at today's price p⁰. With the elasticity ε,

    linear:    g = max(0, 1 − ε · (p/p⁰ − 1))            constant:    g = (p/p⁰)^(−ε)
"""

from collections.abc import Sequence

import numpy as np

from twoitem.model.fields import usual_price_range
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Item


def allowed_prices(item: Item) -> tuple[float, float]:
    """The lowest and the highest price of an item that has a price. Without an elasticity, both are today's."""
    today = item.price or 0.0
    low, high = item.price_range or usual_price_range(today)
    return (low, high) if item.elasticity else (today, today)


class PriceResponse:
    """The responses of some items. Prices, shares and costs are (…, item, column)."""

    def __init__(self, items: Sequence[Item]) -> None:
        rows = [(item.price, item.elasticity, *allowed_prices(item)) for item in items]
        self.today, self._elasticity, self.low, self.high = np.array(rows, dtype=float).reshape(-1, 4).T[..., None]
        self._constant = np.array([item.price_response == "constant" for item in items], dtype=bool)[:, None]
        self._any_constant = bool(self._constant.any())
        # With the linear response, nothing is sold from this price on.
        self._no_sales_from = self.today * (1 + 1 / self._elasticity)
        self._share_at_low, self._share_at_high = self.share(self.low), self.share(self.high)

    def share(self, price: Floats) -> Floats:
        linear = np.where(price < self._no_sales_from, 1 - self._elasticity * (price / self.today - 1), 0)
        if not self._any_constant:
            return linear
        return np.where(self._constant, (price / self.today) ** -self._elasticity, linear)

    def best_price(self, unit_cost: Floats) -> Floats:
        """The allowed p with the highest g · (p − unit_cost). The cost can be negative, for a lead that pulls sales."""
        peak = (self._no_sales_from + np.fmin(unit_cost, self._no_sales_from)) / 2
        if self._any_constant:
            # With ε of 1 or less there is no peak, so one end of the range is best.
            low_wins = self._share_at_low * (self.low - unit_cost) > self._share_at_high * (self.high - unit_cost)
            better_end = np.where(low_wins, self.low, self.high)
            marked_up = unit_cost * (self._elasticity / (self._elasticity - 1))
            peak = np.where(self._constant, np.where(self._elasticity > 1, marked_up, better_end), peak)
        return np.fmax(np.fmin(peak, self.high), self.low)
