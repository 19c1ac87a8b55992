"""One item through a long horizon: the demand that it meets, and what a lot costs to keep for it.

Time runs on, so the demand on item i is d(u) = fᵢ(u) + rᵢ · f₁(u), and a lot that arrives at a costs

    ∫ d(u) · K(u − a) du            K as in the single order

Time is cut into *slots* in which d is one smooth curve. A slot is then one of the cost function's pieces.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.cost_terms import piece_cost, sale_cost_after, sale_costs_at_starts
from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.numerics import Floats, Mask
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import SAME_TIME


@dataclass(frozen=True)
class Slots:
    """For each slot: the units sold in it, and the stock-time ∫ I dt that they need within it."""

    starts: Floats
    ends: Floats
    sold: Floats
    stock_time: Floats

    def take(self, which: Mask | slice) -> "Slots":
        return Slots(self.starts[which], self.ends[which], self.sold[which], self.stock_time[which])


class ItemDemand:
    """A weighted sum of demands, each 0 past its end, drawn from stock that spoils at θ."""

    def __init__(self, terms: list[tuple[float, Any]], theta: float) -> None:
        self.theta = theta
        curves = [(weight, DemandArrays.stack([demand])) for weight, demand in terms if weight]
        self._terms = [(weight, curve, float(curve.end()[0])) for weight, curve in curves]

    @classmethod
    def of(cls, scenario: Scenario, place: int) -> "ItemDemand":
        """An item's own demand, and what the lead pulls."""
        item = scenario.items[place]
        return cls([(1, item.demand), (item.attach_rate, scenario.items[0].demand)], item.deterioration)

    def cut(self, times: Floats) -> Floats:
        """The given times in order, and every kink of the demand between them."""
        kinks = np.concatenate([times, *(np.append(curve.times, end) for _, curve, end in self._terms)])
        return np.unique(kinks[(kinks >= times.min()) & (kinks <= times.max())])

    def slots(self, starts: Floats, ends: Floats) -> Slots:
        """No kink may lie inside a slot."""
        sold, stock_time = np.zeros(len(starts)), np.zeros(len(starts))
        # A sliver between two roundings of the same time must not count as a sale.
        real = ends - starts > SAME_TIME * ends
        for weight, curve, end in self._terms:
            if (selling := real & (starts < end)).any():
                start, length = starts[selling, None], (ends - starts)[selling, None]
                units, area = curve.formula.integrals(
                    curve.pieces(start), np.full_like(start, self.theta), start, length
                )
                sold[selling] += weight * np.maximum(units[:, 0], 0)
                stock_time[selling] += weight * np.maximum(area[:, 0], 0)
        return Slots(starts, ends, sold, stock_time)

    def between(self, cuts: Floats) -> Slots:
        return self.slots(cuts[:-1], cuts[1:])

    def needed(self, slots: Slots) -> Floats:
        """The stock that each slot needs at its start: what it sells, and what spoils meanwhile."""
        return slots.sold + self.theta * slots.stock_time


class Keeping:
    """K by the age of a lot, for rates that change at the given breaks.

    With one rate of 1, K is the stock-time behind a unit, which a retroactive rate then multiplies.
    """

    def __init__(self, theta: float, breaks: tuple[float, ...] = (), rates: Any = (1.0,)) -> None:
        self.theta, self.breaks, self.rates = np.array(theta), np.array(breaks), np.array(rates)
        self._starts = np.append(0, self.breaks)
        self._unit_costs = sale_costs_at_starts(self.rates, self.theta, np.diff(self._starts))

    def _step(self, ages: Floats) -> Any:
        """The step that applies just after each age."""
        return np.searchsorted(self.breaks, ages, "right") if len(self.breaks) else 0

    def unit_cost(self, ages: Floats) -> Floats:
        step = self._step(ages)
        return sale_cost_after(self._unit_costs[step], self.rates[step], self.theta, ages - self._starts[step])

    def slot_costs(self, arrival: Floats, slots: Slots) -> Floats:
        """What slots cost when served by lots of the given arrival, at the rate that applies as each slot starts."""
        rate = self.rates[self._step(just_after(slots.starts) - arrival)]
        unit_cost = self.unit_cost(np.maximum(slots.starts - arrival, 0))
        return piece_cost(unit_cost, rate, self.theta, slots.sold, slots.stock_time)


def just_after(times: Floats) -> Floats:
    """Past any rounding error, so that a slot that starts on a break is seen to."""
    return times * (1 + SAME_TIME)


def stay(arrival: Floats, last_sale: Floats) -> Floats:
    """A lot's age at its last sale, less the rounding error, so that three steps of 0.1 end on a break at 0.3."""
    return last_sale * (1 - SAME_TIME) - arrival


def rate_of_stay(item: Item, arrival: Floats, last_sale: Floats) -> Floats:
    """The holding rate of the step in which a lot ends."""
    return np.array(item.holding.rates)[np.searchsorted(item.holding.breaks, stay(arrival, last_sale))]
