"""The intervals of the lead's period T₁ that branch and bound has not yet ruled out."""

from dataclasses import dataclass, replace

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import NEAR_AN_END, SAME_TIME
from twoitem.solvers.exact.boxes import Columns, Domains, cut_lead_range
from twoitem.solvers.exact.whole_periods import allowed_ends, whole_neighbours

# An interval that ends at more than this times its start is cut by ratio, not length, to cross powers of ten quickly.
_WIDE = 8
# Two parts would do, but would take more rounds.
_PARTS = 4


@dataclass
class LeadIntervals(Columns):
    """Each runs from ``start`` to ``end``. It is a part of [low, high], which holds no item's break or kink."""

    domain: Indices
    scenario: Indices
    low: Floats
    high: Floats
    start: Floats
    end: Floats

    def __len__(self) -> int:
        return len(self.domain)

    @property
    def can_be_cut(self) -> Mask:
        return self.end > self.start * (1 + SAME_TIME)


def first_intervals(arrays: ScenarioArrays, domains: Domains, cut_points: Floats) -> LeadIntervals:
    """The lead's whole range, cut at the cut points of every item, since any companion may run out with it."""
    domain, low, high = cut_lead_range(arrays, domains, cut_points.reshape(-1, len(domains.scenario)))
    scenario = domains.scenario[domain]
    low, high = allowed_ends(arrays, scenario, low, high)
    return LeadIntervals(domain, scenario, low, high, start=low, end=high).where(low <= high)


def cut_into_parts(arrays: ScenarioArrays, intervals: LeadIntervals, best_lead: Floats) -> LeadIntervals:
    """Cut each at the best T₁ so far if that is inside, since bounds are tightest at an end. Else cut it evenly."""
    start, end = intervals.start, intervals.end
    shares = np.arange(1, _PARTS)[:, None] / _PARTS
    by_ratio = end * np.maximum(start / end, _WIDE**-_PARTS) ** (1 - shares)
    even = np.where(end > _WIDE * start, by_ratio, start + (end - start) * shares)
    has_best = (start * (1 + NEAR_AN_END) < best_lead) & (best_lead * (1 + NEAR_AN_END) < end)
    before = after = np.where(has_best, best_lead, even)
    if arrays.period_step is not None:
        before, after = whole_neighbours(before, start, end, arrays.period_step[intervals.scenario])
    starts, ends = np.vstack([start, after]), np.vstack([before, end])
    not_empty = starts < ends if arrays.period_step is None else starts <= ends
    return replace(intervals.take(not_empty.nonzero()[1]), start=starts[not_empty], end=ends[not_empty])
