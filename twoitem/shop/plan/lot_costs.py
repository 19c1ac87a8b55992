"""One item through a long horizon: the demand that it meets, and what a lot costs to keep for it.

A *lot* is what one delivery brings of one item. Demand does not start again with each delivery, so item i meets
d(u) = fᵢ(u) + rᵢ · f₁(u) at the time u, and a lot that arrives at the time a costs

    ∫ d(u) · K(u − a) du            where K is the sale cost of the single order

A *kink* is a time at which the formula of d changes. Time is cut into *pieces* that have no kink inside them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.demand import DemandArrays
from twoitem.model.numerics import Floats, Mask
from twoitem.model.pieces import piece_cost, sale_cost_after, sale_costs_at_starts
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import SAME_TIME


@dataclass(frozen=True)
class DemandPieces:
    """Each array has one value a piece. ``stock_time`` is the ∫ I dt that the units ``sold`` need within the piece."""

    starts: Floats
    ends: Floats
    sold: Floats
    stock_time: Floats

    def take(self, which: Mask | slice) -> "DemandPieces":
        return DemandPieces(self.starts[which], self.ends[which], self.sold[which], self.stock_time[which])


class ItemDemand:
    """The demand on one item's stock: its own, plus its attach rate times the lead's. Each is 0 past its end."""

    def __init__(self, scenario: Scenario, place: int) -> None:
        item = scenario.items[place]
        self.theta, terms = item.deterioration, [(1.0, item.demand), (item.attach_rate, scenario.items[0].demand)]
        curves = [(weight, DemandArrays.stack([demand])) for weight, demand in terms if weight]
        self._terms = [(weight, curve, float(curve.end()[0])) for weight, curve in curves]

    def cut(self, times: Floats) -> Floats:
        """Return the given times in order, with every kink of the demand between them."""
        kinks = np.concatenate([times, *(np.append(curve.times, end) for _, curve, end in self._terms)])
        return np.unique(kinks[(kinks >= times.min()) & (kinks <= times.max())])

    def pieces(self, starts: Floats, ends: Floats) -> DemandPieces:
        """Integrate the demand from each start to each end. No kink may lie between the two."""
        sold, stock_time = np.zeros(len(starts)), np.zeros(len(starts))
        # The gap between two roundings of the same time must not count as a sale.
        real = ends - starts > SAME_TIME * ends
        for weight, curve, end in self._terms:
            if (selling := real & (starts < end)).any():
                start, length = starts[selling, None], (ends - starts)[selling, None]
                theta = np.full_like(start, self.theta)
                units, area = curve.formula.integrals(curve.pieces(start), theta, start, length)
                sold[selling] += weight * np.maximum(units[:, 0], 0)
                stock_time[selling] += weight * np.maximum(area[:, 0], 0)
        return DemandPieces(starts, ends, sold, stock_time)

    def between(self, cuts: Floats) -> DemandPieces:
        """Integrate the demand from each time to the next. The times come from ``cut``."""
        return self.pieces(cuts[:-1], cuts[1:])

    def needed(self, pieces: DemandPieces) -> Floats:
        """Return the stock that each piece needs at its start: what it sells, and what spoils meanwhile."""
        return pieces.sold + self.theta * pieces.stock_time


class SaleCosts:
    """The sale cost K by the age of a lot, for ``carrying_rates`` that change at the given ``breaks``.

    With the default, one carrying rate of 1, K is the stock-time behind one unit sold. A retroactive holding rate is
    known only when the lot ends, and then multiplies that.
    """

    def __init__(self, theta: float, breaks: tuple[float, ...] = (), carrying_rates: Any = (1.0,)) -> None:
        self.theta, self.breaks, self.carrying_rates = np.array(theta), np.array(breaks), np.array(carrying_rates)
        self._starts = np.append(0, self.breaks)
        self._at_starts = sale_costs_at_starts(self.carrying_rates, self.theta, np.diff(self._starts))

    def _step(self, ages: Floats) -> Any:
        """Return the step that applies just after each age."""
        return np.searchsorted(self.breaks, ages, "right") if len(self.breaks) else 0

    def at(self, ages: Floats) -> Floats:
        """Return K for a unit that is sold at each age."""
        step = self._step(ages)
        return sale_cost_after(self._at_starts[step], self.carrying_rates[step], self.theta, ages - self._starts[step])

    def of_pieces(self, arrival: Floats, pieces: DemandPieces) -> Floats:
        """Return ∫ d · K over each piece for a lot of the given arrival, in the step in which the piece starts."""
        carrying_rate = self.carrying_rates[self._step(just_after(pieces.starts) - arrival)]
        sale_cost = self.at(np.maximum(pieces.starts - arrival, 0))
        return piece_cost(sale_cost, carrying_rate, self.theta, pieces.sold, pieces.stock_time)


def just_after(times: Floats) -> Floats:
    """Move times past any rounding error, so that a piece that starts on a break is in the step after that break."""
    return times * (1 + SAME_TIME)


def lot_age(arrival: Floats, time: Floats) -> Floats:
    """Return a lot's age at a time, less any rounding error, so that three times 0.1 is not past a break at 0.3."""
    return time * (1 - SAME_TIME) - arrival


def final_holding_rate(item: Item, arrival: Floats, end: Floats) -> Floats:
    """Return the holding rate of the step in which a lot ends."""
    return np.array(item.holding.rates)[np.searchsorted(item.holding.breaks, lot_age(arrival, end))]
