"""A lower bound on the excess φ = TC − λ · ΣT, for all policies whose T₁ is in an interval.

Once λ and T₁ are fixed, the companions do not affect one another. Each either runs out with the lead, or at its best
local minimum after T₁. That gives φ(T₁), the least excess for that T₁.

For the bound, replace each term's cost on the interval by a straight line that lies below it. φ(T₁) becomes a sum of
minima of straight lines. That is concave, so its least value is at one of the interval's two ends.

That argument needs the same choices throughout the interval. So every local minimum after the interval's start is
allowed, even for a T₁ beyond it. This can only lower the bound, and matters less as the intervals shrink.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Mask
from twoitem.model.tolerances import COST_CAP, MAX_EXPONENT
from twoitem.solvers.exact.boxes import Boxes, Columns, Domains
from twoitem.solvers.exact.companion_minima import LocalMinima
from twoitem.solvers.exact.lead_intervals import LeadIntervals


@dataclass
class Bounds(Columns):
    """φ at the ends of each interval, with those choices, and a value that φ does not go below between them."""

    at_start: Floats
    at_end: Floats
    lower: Floats


class LeastExcess:
    """φ(T₁) on each interval. ``minima`` and ``target`` have a column for each interval."""

    def __init__(
        self, model: CostModel, domains: Domains, intervals: LeadIntervals, minima: LocalMinima, target: Floats
    ) -> None:
        self._model, self._intervals, self._minima, self._target = model, intervals, minima, target
        scenario = intervals.scenario
        self._weights = model.weights(scenario, intervals.steps)
        # A companion that outlasts the lead pays the holding rate of its later step for the attached demand too.
        attach_rate = model.arrays.attach_rate[COMPANIONS].take(scenario, axis=1)
        self._later_weights = model.own_weights(scenario, minima.step, COMPANIONS) * attach_rate
        self._later_excess = np.where(minima.period > intervals.start.time, minima.excess, np.inf)
        # If the domain is one cell, a companion's range may begin after the lead's has ended.
        self._must_outlast_lead = domains.low[COMPANIONS].take(intervals.domain, axis=1) >= intervals.high

    def bounds(self) -> Bounds:
        """Lines through the start give one bound, and lines through the end another. The higher one counts."""
        start, end = self._intervals.start, self._intervals.end
        at_start, at_end = self._at(start.time, start.cost), self._at(end.time, end.cost)
        from_start = np.minimum(at_start, self._at(end.time, _line_from_start(self._intervals)))
        from_end = np.minimum(at_end, self._at(start.time, _line_from_end(self._model, self._intervals)))
        return Bounds(at_start, at_end, lower=np.fmax(from_start, from_end))

    def best_boxes(self, at_end: Mask) -> tuple[Boxes, Floats]:
        """With T₁ at each interval's start or else ``at_end``: the best periods, and a box in which to refine them.

        The lead may move anywhere between the cut points on either side, not only within its interval.
        """
        lead, minima = self._intervals, self._minima
        t = np.where(at_end, lead.end.time, lead.start.time)
        _, if_with_lead, if_later = self._parts(t, np.where(at_end, lead.end.cost, lead.start.cost))
        with_lead = ~(np.fmin.reduce(if_later) < if_with_lead)
        best_minimum = np.fmin(if_later, np.inf).argmin(axis=0)[None]

        def by_item(of_lead: Any, if_with_lead: Any, of_minima: Any) -> Any:
            return np.vstack(
                [of_lead, np.where(with_lead, if_with_lead, np.take_along_axis(of_minima, best_minimum, axis=0)[0])]
            )

        steps = by_item(lead.steps[LEAD], lead.steps[COMPANIONS], minima.step)
        low, high = by_item(lead.low, lead.low, minima.low), by_item(lead.high, lead.high, minima.high)
        return Boxes(lead.domain, lead.scenario, steps, low, high, with_lead), by_item(t, t, minima.period)

    def _at(self, t: Floats, term_costs: Floats) -> Floats:
        """φ for T₁ = t, if the terms have these unweighted costs there."""
        lead, if_with_lead, if_later = self._parts(t, term_costs)
        return lead + np.fmin(if_with_lead, np.fmin.reduce(if_later)).sum(axis=0)

    def _parts(self, t: Floats, term_costs: Floats) -> tuple[Floats, Floats, Floats]:
        """The parts of φ: the lead's, with A; each companion's if it ends at T₁; and at each of its minima."""
        model, costs, target_cost = self._model, self._weights * term_costs, self._target * t
        lead = model.arrays.ordering_cost[self._intervals.scenario] + costs[model.lead] - target_cost
        if_with_lead = np.where(
            self._must_outlast_lead, np.inf, costs[model.attached] + costs[model.companions] - target_cost
        )
        return lead, if_with_lead, self._later_excess + self._later_weights * term_costs[model.attached]


def _line_from_start(intervals: LeadIntervals) -> Floats:
    """(term, interval): a line below each term's cost, which equals it at the start. Returns its value at the end."""
    start, end, length = intervals.start, intervals.end, intervals.end.time - intervals.start.time
    # A marginal cost that dips can be lower inside than at both ends. Its tangent at the start is taken as its floor.
    dips = (start.marginal_slope < 0) & (end.marginal_slope > 0)
    least_marginal = np.fmax(start.marginal + np.where(dips, start.marginal_slope * length, 0), 0)
    # If it falls at the end, the cost is concave there, and the line must not pass above the cost's own end.
    return np.minimum(start.cost + least_marginal * length, end.cost)


def _line_from_end(model: CostModel, intervals: LeadIntervals) -> Floats:
    """The mirror image: a line below each term's cost, which equals it at the end. Returns its value at the start."""
    start, end, length = intervals.start, intervals.end, intervals.end.time - intervals.start.time
    # Likewise a marginal cost that peaks is taken to stay below its tangent at the end.
    peaks = (start.marginal_slope >= 0) & (end.marginal_slope < 0)
    greatest_marginal = end.marginal - np.where(peaks, end.marginal_slope * length, 0)
    line = np.minimum(end.cost - greatest_marginal * length, start.cost)
    # A cost that overflowed at the end says nothing about the start.
    growth = model.fastest_growth.take(intervals.scenario, axis=1)
    overflowed = (end.cost >= COST_CAP) | (growth * end.time > MAX_EXPONENT) | ~np.isfinite(end.marginal_slope)
    return np.where(overflowed, -COST_CAP, np.fmax(line, -COST_CAP))
