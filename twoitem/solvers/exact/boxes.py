"""The sets of policies that the exact solver works on.

A *domain* is all the policies that one search chooses from: a whole scenario's, or one cell's. An *interval* is a
range of one item's period that lies inside one step. A *box* is an interval for each item, so it lies inside one cell.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.tolerances import LONGEST, SAME_TIME
from twoitem.solvers.exact.whole_periods import allowed_ends


@dataclass
class Columns:
    """Arrays that share their last axis."""

    def take(self, columns: Indices) -> Self:
        return type(self)(*(part.take(columns, axis=-1) for part in vars(self).values()))

    def where(self, keep: Mask | np.bool_) -> Self:
        return self if keep.all() else self.take(np.flatnonzero(keep))

    def join(self, *others: Self, axis: int = -1) -> Self:
        parts = zip(*(vars(each).values() for each in (self, *others)), strict=True)
        return type(self)(*(np.concatenate(arrays, axis) for arrays in parts)) if others else self


@dataclass
class Domains(Columns):
    """Each is a scenario, with every period in (low, high]. An unlimited period has the ``high`` LONGEST."""

    scenario: Indices  # (domain)
    low: Floats  # (item, domain)
    high: Floats  # (item, domain)

    @classmethod
    def whole(cls, arrays: ScenarioArrays) -> "Domains":
        """One for each scenario, with every period that its limits allow."""
        return cls(np.arange(arrays.size), np.zeros(arrays.limit.shape), np.minimum(arrays.limit, LONGEST))

    def emptied(self, which: Mask) -> "Domains":
        return Domains(self.scenario, self.low, np.where(which, self.low, self.high))

    def lead_range(self, common_period: bool) -> tuple[Floats, Floats]:
        """The (low, high] of T₁, which cannot be longer than any other period."""
        return self.low.max(axis=0) if common_period else self.low[LEAD], self.high.min(axis=0)


@dataclass
class Boxes(Columns):
    """Each has every period in [low, high], at the holding rates of ``steps``.

    A companion never runs out before T₁, whatever its interval. Where ``with_lead``, it must run out at T₁.
    """

    domain: Indices  # (box)
    scenario: Indices  # (box)
    steps: Indices  # (item, box)
    low: Floats  # (item, box)
    high: Floats  # (item, box)
    with_lead: Mask  # (companion, box)

    def feasible(self, periods: Floats) -> Floats:
        """The periods, with T₁ given to each companion that must run out with the lead, or would do so sooner."""
        result = np.maximum(periods, periods[LEAD])
        np.copyto(result[COMPANIONS], periods[LEAD], where=self.with_lead)
        return result


def cut_into_intervals(low: Floats, high: Floats, cut_points: Floats) -> tuple[Floats, Floats, Mask]:
    """Cut each (low, high] at its cut points. Returns the starts, the ends, and which intervals are not empty.

    The cut points, and the intervals that are returned, lie along an extra first axis.
    """
    high = np.maximum(high, low)
    times = np.sort(np.concatenate([[low], np.minimum(np.maximum(cut_points, low), high), [high]]), axis=0)
    return times[:-1], times[1:], times[1:] > times[:-1] * (1 + SAME_TIME)


def cut_lead_range(arrays: ScenarioArrays, domains: Domains, cut_points: Floats) -> tuple[Indices, Floats, Floats]:
    """The lead's intervals of all domains in one list: the domain, the start and the end of each."""
    starts, ends, not_empty = cut_into_intervals(*domains.lead_range(arrays.common_period), cut_points)
    return not_empty.nonzero()[1], starts[not_empty], ends[not_empty]


def list_cells(arrays: ScenarioArrays, domains: Domains) -> Boxes:
    """Boxes that cover every cell of each domain. A cell is split where a companion's break lies in the lead's step."""
    breaks = arrays.edges[1:-1].reshape(-1, arrays.size).take(domains.scenario, axis=1)
    domain, start, end = cut_lead_range(arrays, domains, breaks)
    earliest = np.maximum(just_past(domains.low.take(domain, axis=1)), end)
    steps = arrays.step_of(domains.scenario[domain], earliest)
    if not arrays.common_period:
        last_steps = arrays.step_of(domains.scenario, domains.high)
        interval, steps = _every_combination(steps, last_steps.take(domain, axis=1))
        domain, start, end = domain[interval], start[interval], end[interval]
    scenario = domains.scenario[domain]
    low = arrays.in_steps(arrays.edges, steps, scenario)
    high = np.minimum(arrays.in_steps(arrays.edges[1:], steps, scenario), domains.high.take(domain, axis=1))
    low[LEAD], high[LEAD] = start, end
    low, high = allowed_ends(arrays, scenario, low, high)
    boxes = Boxes(domain, scenario, steps, low, high, with_lead=np.full(low[COMPANIONS].shape, arrays.common_period))
    return boxes if arrays.period_step is None else boxes.where((low <= high).all(axis=0))


def _every_combination(first: Indices, last: Indices) -> tuple[Indices, Indices]:
    """Every way to give each companion a step from its ``first`` to its ``last``, which are (item, lead's interval).

    Returns the lead's interval of each combination, and its steps.
    """
    interval, steps = np.arange(first.shape[1]), first
    for companion in range(1, len(first)):
        # Copy each combination so far once for each step open to this companion, and number the copies from 0.
        copies = np.maximum(last[companion].take(interval) - steps[companion], 0) + 1
        original = np.arange(len(copies)).repeat(copies)
        copy_number = np.arange(len(original)) - (copies.cumsum() - copies)[original]
        interval, steps = interval[original], steps.take(original, axis=1)
        steps[companion] += copy_number
    return interval, steps
