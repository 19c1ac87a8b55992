"""The periods at which each companion could best run out, if it does not run out with the lead.

For a target λ, a companion's own part of φ is its own cost minus λ · T. Its best period after T₁ is one of the *local
minima* of that: a crossing (``crossing.py``), an end of a step, or its limit. They do not depend on T₁.

To find them all, the companion's range is cut once into intervals on which its marginal cost only rises or only falls.
Each such interval has at most one crossing.

Arrays are (interval or minimum, companion, domain). Their numbers differ, so the first axis is padded.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.arrays import COMPANIONS
from twoitem.model.cost import CompanionCost, CostModel
from twoitem.model.numerics import Floats, Indices, Mask, bisect
from twoitem.model.tolerances import EARLIEST_TURN, SAME_COST, SAME_TIME, TURN_ROUNDS
from twoitem.solvers.exact.boxes import Columns, Domains, cut_into_intervals, just_inside
from twoitem.solvers.exact.crossing import crossing
from twoitem.solvers.exact.whole_periods import allowed_ends, whole_neighbours


@dataclass
class CompanionIntervals(Columns):
    """The intervals, with the own cost and marginal cost at their ends. Padding is not ``present``."""

    present: Mask
    step: Indices
    start: Floats
    end: Floats
    start_cost: Floats
    end_cost: Floats
    start_marginal: Floats
    end_marginal: Floats


@dataclass
class LocalMinima(Columns):
    """``excess`` is the own cost minus λ · T. For another λ, the minimum is in [low, high]. Padding has period 0."""

    period: Floats
    excess: Floats
    step: Indices
    low: Floats
    high: Floats

    @classmethod
    def none(cls, companions: int, domains: int) -> "LocalMinima":
        """Only padding, for companions that must run out with the lead."""
        zeros = np.zeros((1, companions, domains))
        return cls(period=zeros, excess=zeros, step=zeros.astype(np.intp), low=zeros, high=zeros)


class _Selection:
    """Picks the ``chosen`` entries of arrays, and packs them into as few rows of the first axis as will do.

    Where there are fewer than that, the rest is padding: not ``present``, and a harmless copy of the first row.
    """

    def __init__(self, chosen: Mask) -> None:
        counts = chosen.sum(axis=0)
        # A stable sort lists the rows of the chosen entries first, in their order.
        rows = np.argsort(~chosen, axis=0, kind="stable")[: max(counts.max(), 1)]
        self.present: Mask = np.arange(len(rows))[:, None, None] < counts
        # Positions in the flattened array are the quickest to look up.
        place_in_row = np.arange(counts.size).reshape(counts.shape)
        self._positions = np.where(self.present, rows, 0) * counts.size + place_in_row

    def of(self, values: Any) -> Any:
        return values.take(self._positions)


def _intervals(domains: Domains, cut_points: Floats) -> tuple[Floats, Floats, Mask]:
    start, end, not_empty = cut_into_intervals(domains.low[COMPANIONS], domains.high[COMPANIONS], cut_points)
    kept = _Selection(not_empty)
    return kept.of(start), kept.of(end), kept.present


def turning_points(model: CostModel, domains: Domains, cut_points: Floats) -> Floats:
    """Where each companion's marginal cost has a peak or a dip between two of its cut points. Padding is 0."""
    terms = model.terms(domains.scenario, model.companions)

    def rises_at(times: Floats) -> Mask:
        return terms.marginal(times).log_slope >= 0

    start, end, present = _intervals(domains, cut_points)
    start, end = just_inside(start, end)
    rises_first = rises_at(start)
    turns = _Selection(present & (rises_first != rises_at(end)))
    if not turns.present.any():
        return cut_points[:0]
    rises_first, end = turns.of(rises_first), turns.of(end)
    start = np.maximum(turns.of(start), end * EARLIEST_TURN)
    return np.where(turns.present, bisect(lambda t: rises_at(t) != rises_first, start, end, TURN_ROUNDS), 0)


def companion_intervals(model: CostModel, domains: Domains, cut_points: Floats) -> CompanionIntervals:
    """Cut each companion's range at its cut points, and work out all that does not depend on λ."""
    start, end, present = _intervals(domains, cut_points)
    step = model.arrays.step_of(domains.scenario, end, COMPANIONS)
    start, end = allowed_ends(model.arrays, domains.scenario, start, end)
    present, end = present & (start <= end), np.maximum(start, end)
    own = CompanionCost(model, domains.scenario, step)
    start_marginal, end_marginal = (own.marginal(time).cost for time in just_inside(start, end))
    return CompanionIntervals(present, step, start, end, own.cost(start), own.cost(end), start_marginal, end_marginal)


def local_minima(model: CostModel, scenario: Indices, intervals: CompanionIntervals, target: Floats) -> LocalMinima:
    """Every local minimum of every companion, for each domain's ``target`` λ."""
    found = [_crossings(model, scenario, intervals, target)]
    at_start = intervals.present & (intervals.start_marginal >= target)
    at_end = intervals.present & (intervals.end_marginal <= target)
    if model.arrays.period_step is None:
        # Where two intervals of one step meet, the cost is continuous. That point is a minimum only if φ falls before
        # it and rises after it, and it is listed once, as an end.
        same_step = intervals.present[1:] & (intervals.step[1:] == intervals.step[:-1])
        at_end[:-1] &= ~same_step | at_start[1:]
        at_start[1:] &= ~same_step
    # The start of a step is only approached, so it loses to an end that costs the same but for rounding.
    for is_minimum, times, costs, penalty in (
        (at_end, intervals.end, intervals.end_cost, 0),
        (at_start, intervals.start, intervals.start_cost, SAME_COST),
    ):
        if is_minimum.any():
            at = _Selection(is_minimum)
            time = at.of(times)
            excess = at.of(costs) * (1 + penalty) - target * time * (1 - penalty)
            found.append(LocalMinima(np.where(at.present, time, 0), excess, at.of(intervals.step), time, time))
    return LocalMinima(**{name: np.concatenate([getattr(each, name) for each in found]) for name in vars(found[0])})


class _CompanionProblem(CompanionCost):
    """To minimise each companion's own part of φ, for the ``target`` λ of each domain."""

    def __init__(self, model: CostModel, scenario: Indices, steps: Indices, target: Floats) -> None:
        super().__init__(model, scenario, steps)
        self._model, self._scenario, self._steps, self.target = model, scenario, steps, target

    def take(self, columns: Indices) -> "_CompanionProblem":
        return _CompanionProblem(self._model, self._scenario[columns], self._steps[..., columns], self.target[columns])

    def excess(self, t: Floats) -> Floats:
        return self.cost(t) - self.target * t


def _crossings(model: CostModel, scenario: Indices, intervals: CompanionIntervals, target: Floats) -> LocalMinima:
    """The minima inside the intervals on which the marginal cost rises through λ."""
    at = _Selection(intervals.present & (intervals.start_marginal < target) & (target < intervals.end_marginal))
    step, low = at.of(intervals.step), at.of(intervals.start)
    high = np.where(at.present, at.of(intervals.end), low)  # Padding gets an empty range, which needs no search.
    problem = _CompanionProblem(model, scenario, step, target)
    below, above = at.of(intervals.start_marginal), at.of(intervals.end_marginal)
    fraction = np.clip(np.nan_to_num((target - below) / (above - below)), SAME_TIME, 1)
    time = crossing(problem, low + (high - low) * fraction, low, high)
    if model.arrays.period_step is not None:
        down, up = whole_neighbours(time, low, high, model.arrays.period_step[scenario])
        time = np.where(problem.excess(up) < problem.excess(down), up, down)
    return LocalMinima(np.where(at.present, time, 0), problem.excess(time), step, low, high)
