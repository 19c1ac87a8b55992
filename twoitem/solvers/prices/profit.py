"""The profit of one order that lasts for a given period, and the best prices for that period.

Stock is in proportion to demand. So the cost function's terms are computed once, at today's prices, and then scaled:
an item's own term by its share g of today's demand, and a companion's attached term by the lead's share too.

Given the lead's price, each companion has a cost per unit sold, and so a best price in closed form. Given the
companions' prices, each sale of the lead earns something on them. That lowers the lead's own unit cost, and it too has
a best price in closed form. The two choices alternate until the prices no longer move.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from twoitem.model.arrays import COMPANIONS, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.limits import limits_without_bound
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.pieces import weighted
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT, LONGEST, PRICE_ROUNDS, SAME_PRICE, TRUSTED_EXPONENT
from twoitem.solvers.prices.response import PriceResponse

# The lead, as a row of its own.
_LEAD = slice(0, 1)
# Where a period has several peaks over the lead's price, the search starts from this many prices.
_MORE_STARTS = 33


class Amounts(NamedTuple):
    """For one order, as (item, column). ``cost`` is that of buying and holding, and of the units that spoil."""

    sold: Floats
    cost: Floats
    stock_time: Floats


class ProfitModel:
    """One scenario in which every item has a price."""

    def __init__(self, scenario: Scenario) -> None:
        # Given as shelf lives, these limits take the place of Theorem 1's bound, which profit does not need.
        limits = np.minimum(limits_without_bound(scenario), LONGEST)
        self.arrays = replace(ScenarioArrays.stack([scenario]), max_period=limits[:, None])
        self.limit = float(limits.min())
        self.lead, self.companions = PriceResponse(scenario.items[_LEAD]), PriceResponse(scenario.items[COMPANIONS])
        self.ordering_cost, self._costs = scenario.ordering_cost, CostModel(self.arrays)

    def steps_at(self, periods: Floats) -> Indices:
        """(item, column): the step that each period is in."""
        every_item = np.broadcast_to(periods, (self.arrays.item_count, len(periods)))
        return self.arrays.step_of(np.zeros(len(periods), dtype=np.intp), every_item)

    def orders(self, periods: Floats, steps: Indices) -> "Orders":
        """An order for each period, at the holding rates of the given steps."""
        costs, arrays, scenario = self._costs, self.arrays, np.zeros(len(periods), dtype=np.intp)
        ends = np.broadcast_to(periods, (len(costs.demand_item), len(periods)))
        sold, stock_time = costs.sales_of_terms(scenario, ends)
        carrying = costs.terms(scenario).integrals(ends).cost if arrays.any_incremental else stock_time
        carrying = weighted(costs.weights(scenario, steps), carrying)
        for values in (sold, stock_time):
            values[costs.attached] = weighted(arrays.attach_rate[COMPANIONS], values[costs.attached])
        terms = Amounts(sold, arrays.unit_cost[costs.stock_item] * sold + carrying, stock_time)
        computable = (np.max(terms, axis=(0, 1)) < LARGEST_RESULT) & (
            arrays.depletion.max() * periods < TRUSTED_EXPONENT
        )
        own, attached = (Amounts(*(values[rows] for values in terms)) for rows in (costs.own, costs.attached))
        return Orders(self, periods, own, attached, computable)


@dataclass(frozen=True)
class Orders:
    """One order in each column, at today's demand. Prices are (…, item, column), and a lead's (…, 1, column)."""

    model: ProfitModel
    periods: Floats
    own: Amounts
    attached: Amounts
    computable: Mask

    def amounts(self, prices: Floats) -> Amounts:
        """What each item sells and costs at these prices."""
        lead_share = self.model.lead.share(prices[..., _LEAD, :])
        shares = self.model.companions.share(prices[..., COMPANIONS, :])
        return Amounts(
            *(
                np.concatenate([lead_share * own[_LEAD], shares * (own[COMPANIONS] + lead_share * attached)], axis=-2)
                for own, attached in zip(self.own, self.attached, strict=True)
            )
        )

    def profit_rate(self, prices: Floats) -> Floats:
        """(…, column), or minus infinity where an amount is too large to compute."""
        sold, cost, _ = self.amounts(prices)
        rate = ((prices * sold - cost).sum(axis=-2) - self.model.ordering_cost) / self.periods
        return np.where(self.computable & np.isfinite(rate), rate, -np.inf)

    def most_revenue(self) -> Floats:
        """For each column, more than any allowed prices bring in."""
        lead, companions = self.model.lead, self.model.companions
        most_sold = self.amounts(np.vstack([lead.low, companions.low])).sold
        return (np.vstack([lead.high, companions.high]) * most_sold).sum(axis=0)

    def earned_on_companions(self, their_prices: Floats) -> Floats:
        """(…, 1, column): the companions' profit from the sales that the lead pulls at today's demand."""
        earned = self.model.companions.share(their_prices) * (their_prices * self.attached.sold - self.attached.cost)
        return earned.sum(axis=-2, keepdims=True)

    def with_best_companions(self, lead_price: Floats) -> Floats:
        """The lead's price, and each companion's best for it."""
        return np.concatenate([lead_price, self._companion_prices(lead_price)], axis=-2)

    def best_prices(self) -> Floats:
        """(item, column): the prices with the highest profit.

        The companions' best profit is a maximum of straight lines in the lead's sales, so it is convex in them. A
        higher lead price therefore lowers what each sale earns on them, and never gives a lower price in the next
        round. So the rounds from the lowest and the highest price enclose every peak. If they meet, there is one.
        """
        lead_price = self._alternate(2)
        if not (np.ptp(lead_price, axis=0) > 100 * SAME_PRICE * self.model.lead.today).any(where=self.computable):
            return self.with_best_companions(lead_price[0])
        prices = self.with_best_companions(self._alternate(_MORE_STARTS))
        return np.take_along_axis(prices, self.profit_rate(prices).argmax(axis=0)[None, None], axis=0)[0]

    def _alternate(self, starts: int) -> Floats:
        """(start, 1, column): the lead's price where the rounds end, from prices spread over its range."""
        lead = self.model.lead
        price = lead.low + (lead.high - lead.low) * np.linspace(0, 1, starts)[:, None, None] + 0 * self.periods
        for _ in range(PRICE_ROUNDS):
            net_cost = self.own.cost[_LEAD] - self.earned_on_companions(self._companion_prices(price))
            previous, price = price, lead.best_price(net_cost / self.own.sold[_LEAD])
            if not (np.abs(price - previous) > SAME_PRICE * lead.today).any(where=self.computable):
                break
        return price

    def _companion_prices(self, lead_price: Floats) -> Floats:
        lead_share, own, attached = self.model.lead.share(lead_price), self.own, self.attached
        cost, sold = (
            own.cost[COMPANIONS] + lead_share * attached.cost,
            own.sold[COMPANIONS] + lead_share * attached.sold,
        )
        return self.model.companions.best_price(cost / sold)
