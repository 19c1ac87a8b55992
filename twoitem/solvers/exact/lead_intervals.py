"""The intervals of the lead's period T₁ that branch and bound has not yet ruled out."""

from dataclasses import dataclass, replace

import numpy as np

from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import COST_CAP, NEAR_AN_END, SAME_TIME
from twoitem.solvers.exact.boxes import Columns, Domains, cut_lead_range, just_inside
from twoitem.solvers.exact.whole_periods import allowed_ends, whole_neighbours

# An interval that ends at more than this times its start is cut by ratio, not length, to cross powers of ten quickly.
_WIDE = 8


@dataclass
class Endpoints(Columns):
    """One end of each interval: its time, and every term's cost, marginal cost and that one's slope, unweighted."""

    time: Floats  # (interval)
    cost: Floats  # (term, interval)
    marginal: Floats  # (term, interval)
    marginal_slope: Floats  # (term, interval)

    @classmethod
    def at(cls, model: CostModel, scenario: Indices, time: Floats, inside: Floats) -> "Endpoints":
        """The derivatives are taken at ``inside``, which is on the interval's side of any kink at ``time``."""
        terms, shape = model.terms(scenario), (len(model.demand_item), len(time))
        cost = np.fmin(terms.integrals(np.broadcast_to(time, shape)).cost, COST_CAP)
        marginal, log_slope = terms.marginal(np.broadcast_to(inside, shape))
        return cls(time, cost, marginal, log_slope / inside)


@dataclass
class LeadIntervals(Columns):
    """Each runs from ``start`` to ``end``. It is a part of [low, high], which lies between two cut points."""

    domain: Indices  # (interval)
    scenario: Indices  # (interval)
    steps: Indices  # (item, interval): the step of each item that T₁ is in
    low: Floats  # (interval)
    high: Floats  # (interval)
    start: Endpoints
    end: Endpoints

    @property
    def can_be_cut(self) -> Mask:
        return self.end.time > self.start.time * (1 + SAME_TIME)


def first_intervals(model: CostModel, domains: Domains, cut_points: Floats) -> LeadIntervals:
    """The lead's whole range, cut at the cut points, which are (cut point, domain)."""
    arrays = model.arrays
    domain, low, high = cut_lead_range(arrays, domains, cut_points)
    scenario = domains.scenario[domain]
    steps = arrays.step_of(scenario, np.broadcast_to(high, (arrays.item_count, len(high))))
    low, high = allowed_ends(arrays, scenario, low, high)
    after_low, before_high = just_inside(low, high)
    start, end = Endpoints.at(model, scenario, low, after_low), Endpoints.at(model, scenario, high, before_high)
    return LeadIntervals(domain, scenario, steps, low, high, start, end).where(low <= high)


def cut_in_two(model: CostModel, intervals: LeadIntervals, best_lead: Floats) -> LeadIntervals:
    """Cut each in the middle; or at the best T₁ so far if that is inside, since bounds are tightest at an end."""
    start, end, scenario = intervals.start.time, intervals.end.time, intervals.scenario
    middle = np.where(end > _WIDE * start, np.sqrt(np.maximum(start, end / _WIDE**2) * end), (start + end) / 2)
    has_best = (start * (1 + NEAR_AN_END) < best_lead) & (best_lead * (1 + NEAR_AN_END) < end)
    cut = np.where(has_best, best_lead, middle)
    if model.arrays.period_step is None:
        before = after = Endpoints.at(model, scenario, cut, cut)
    else:
        neighbours = whole_neighbours(cut, start, end, model.arrays.period_step[scenario])
        before, after = (Endpoints.at(model, scenario, time, time) for time in neighbours)
    return replace(intervals, end=before).join(replace(intervals, start=after))
