"""A lower bound on the excess φ = TC − λ · ΣT, for all policies whose T₁ is in an interval.

Once λ and T₁ are fixed, the companions do not affect one another. Each has some *choices*: to run out with the lead,
or at one of its local minima after T₁. φ(T₁), the least excess for that T₁, takes each companion's cheapest choice.

For the bound, replace each term's cost by a parabola below it (``cost_bounds.py``). With any fixed choices φ is then
a parabola too, and its three control values are φ computed from the terms' control values. Taking the cheapest choices
for each control value on its own gives three values that are no higher, and so a parabola that is below φ(T₁).

That needs the same choices throughout the interval. So every local minimum after the interval's start is allowed,
even for a T₁ beyond it. This can only lower the bound, and matters less as the intervals shrink.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Mask, just_past
from twoitem.model.tolerances import COST_CAP, MAX_EXPONENT
from twoitem.solvers.exact.boxes import Boxes, Columns, Domains
from twoitem.solvers.exact.companion_minima import LocalMinima
from twoitem.solvers.exact.cost_bounds import least_of_parabola, parabolas_below
from twoitem.solvers.exact.lead_intervals import LeadIntervals


@dataclass
class Bounds(Columns):
    """For each interval, with all the choices that are open at its start."""

    lower: Floats  # φ does not go below this.
    at_better_end: Floats  # The lesser of φ at its start and at its end.
    end_is_better: Mask  # Whether φ is lower at its end than at its start.


class LeastExcess:
    """φ(T₁) on each interval. ``minima`` and ``target`` have a column for each interval."""

    def __init__(
        self, model: CostModel, domains: Domains, intervals: LeadIntervals, minima: LocalMinima, target: Floats
    ) -> None:
        self._model, self._intervals, self._minima, self._target = model, intervals, minima, target
        arrays, scenario = model.arrays, intervals.scenario
        self._steps = arrays.step_of(scenario, np.broadcast_to(intervals.high, (arrays.item_count, len(intervals))))
        self._weights = model.weights(scenario, self._steps)
        self._terms = model.terms(scenario).within(np.broadcast_to(intervals.high, self._weights.shape))
        # A companion that outlasts the lead pays the holding rate of its later step for the attached demand too.
        attach_rate = arrays.attach_rate[COMPANIONS].take(scenario, axis=1)
        self._later_weights = model.own_weights(scenario, minima.step, COMPANIONS) * attach_rate
        self._later_excess = np.where(minima.period > intervals.start, minima.excess, np.inf)
        # If the domain is one cell, a companion's range may begin after the lead's has ended.
        self._must_outlast_lead = just_past(domains.low[COMPANIONS].take(intervals.domain, axis=1)) >= intervals.high

    def bounds(self) -> Bounds:
        start, end = self._intervals.start, self._intervals.end
        times = [np.broadcast_to(t, self._weights.shape) for t in (start, end)]
        costs = [self._costs(t) for t in times]
        at_start, at_end = self._at(start, costs[0]), self._at(end, costs[1])
        # A cost that overflowed at the end says nothing about earlier times.
        growth = self._model.fastest_growth.take(self._intervals.scenario, axis=1)
        overflowed = ((costs[1] >= COST_CAP) | (growth * end > MAX_EXPONENT)).any(axis=0)
        control_values = parabolas_below(self._terms, times, costs, from_end=(at_end < at_start) & ~overflowed)
        lower = least_of_parabola(*map(self._at, (start, (start + end) / 2, end), control_values))
        return Bounds(lower, np.minimum(at_start, at_end), at_end < at_start)

    def best_boxes(self, at_end: Mask) -> tuple[Boxes, Floats]:
        """With T₁ at each interval's start or else ``at_end``: the best periods, and a box in which to refine them.

        The lead may move anywhere between the cut points on either side, not only within its interval.
        """
        lead, minima = self._intervals, self._minima
        t = np.where(at_end, lead.end, lead.start)
        _, if_with_lead, if_later = self._parts(t, self._costs(np.broadcast_to(t, self._weights.shape)))
        with_lead = ~(np.fmin.reduce(if_later) < if_with_lead)
        best_minimum = np.fmin(if_later, np.inf).argmin(axis=0)[None]

        def by_item(of_lead: Any, if_with_lead: Any, of_minima: Any) -> Any:
            return np.vstack(
                [of_lead, np.where(with_lead, if_with_lead, np.take_along_axis(of_minima, best_minimum, axis=0)[0])]
            )

        steps = by_item(self._steps[LEAD], self._steps[COMPANIONS], minima.step)
        low, high = by_item(lead.low, lead.low, minima.low), by_item(lead.high, lead.high, minima.high)
        return Boxes(lead.domain, lead.scenario, steps, low, high, with_lead), by_item(t, t, minima.period)

    def _costs(self, times: Floats) -> Floats:
        return np.fmin(self._terms.integrals(times).cost, COST_CAP)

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
