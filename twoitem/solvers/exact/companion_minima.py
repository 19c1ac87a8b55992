"""The periods at which each companion could best run out, if it does not run out with the lead.

For a target λ, a companion's own part of φ is its own cost minus λ · T. Its best period after T₁ is a *local minimum*
of that part, and these do not depend on T₁. The part falls while the marginal cost is below λ and rises while it is
above. So there is a local minimum wherever the marginal cost goes up through λ.

A *rise* is a place where the marginal cost goes up. There are four kinds:

    an interval on which it rises    from its value at the start    to its value at the end
    a jump of demand                 from its value before          to its value after
    the start of a step              from −∞                        to its first value in the step
    the end of a step                from its last value            to +∞

The infinities say that a period cannot leave its step: the start is a minimum if φ rises after it, and the end if φ
falls before it. The rises are listed once. For any λ, the local minima are then the rises that pass λ.

Arrays are (rise or minimum, companion, domain), padded along the first axis (``padding.py``).
"""

from dataclasses import dataclass

import numpy as np

from twoitem.model.arrays import COMPANIONS
from twoitem.model.cost import CompanionCost, CostModel
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.tolerances import SAME_COST, SAME_TIME, SHORTEST
from twoitem.solvers.exact.boxes import Columns, Domains, cut_into_intervals
from twoitem.solvers.exact.crossing import crossing
from twoitem.solvers.exact.cut_points import turning_points
from twoitem.solvers.exact.padding import Selection
from twoitem.solvers.exact.whole_periods import allowed_ends, whole_neighbours


@dataclass
class Rises(Columns):
    """From ``start`` to ``end``, which may be one time, the marginal cost goes from ``below`` to ``above``."""

    present: Mask
    step: Indices
    start: Floats
    end: Floats
    below: Floats
    above: Floats


@dataclass
class LocalMinima(Columns):
    """``excess`` is the own cost minus λ · T. For a nearby λ, the minimum is in [low, high]. Padding has period 0."""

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


def find_rises(model: CostModel, domains: Domains, cut_points: Floats) -> tuple[Rises, Mask]:
    """Every companion's rises, given its breaks and kinks. Also returns the domains in which that was not settled."""
    start, end, present = _intervals(domains, cut_points)
    turns, unsettled = turning_points(model.terms(domains.scenario, model.companions), start, end, present)
    if len(turns):
        start, end, present = _intervals(domains, np.concatenate([cut_points, turns]))
    start, step = np.maximum(start, SHORTEST), model.arrays.step_of(domains.scenario, end, COMPANIONS)
    own = CompanionCost(model, domains.scenario, step)
    at_start, at_end = own.marginal(just_past(start)).cost, own.marginal(end).cost

    # Where an interval is followed by another of its step, the marginal cost goes on from one to the other.
    followed = present[1:] & (step[1:] == step[:-1])
    before, ends_its_step = np.full(start.shape, -np.inf), present.copy()
    before[1:] = np.where(followed, at_end[:-1], -np.inf)
    ends_its_step[:-1] &= ~followed
    # These include places where the marginal cost falls. No λ is between their ``below`` and ``above``.
    into = Rises(present, step, start, start, before, at_start)
    within = Rises(present, step, start, end, at_start, at_end)
    out_of = Rises(ends_its_step, step, end, end, at_end, np.full(end.shape, np.inf))
    return within.join(out_of, into, axis=0), unsettled


def _intervals(domains: Domains, cut_points: Floats) -> tuple[Floats, Floats, Mask]:
    start, end, not_empty = cut_into_intervals(domains.low[COMPANIONS], domains.high[COMPANIONS], cut_points)
    kept = Selection(not_empty)
    return kept.of(start), kept.of(end), kept.present


def local_minima(model: CostModel, domains: Domains, rises: Rises, target: Floats) -> LocalMinima:
    """Every local minimum of every companion, for each domain's ``target`` λ."""
    passing = Selection(rises.present & (rises.below < target) & (target <= rises.above))
    step, low, below, above = map(passing.of, (rises.step, rises.start, rises.below, rises.above))
    high = np.where(passing.present, passing.of(rises.end), low)  # Padding gets an empty range, which needs no search.
    problem = _CompanionProblem(model, domains.scenario, step, target)
    share_of_the_way = np.fmin(np.fmax((target - below) / (above - below), SAME_TIME), 1)
    period = crossing(problem, low + (high - low) * share_of_the_way, low, high)
    minima = LocalMinima(np.where(passing.present, period, 0), problem.excess(period), step, low, high)
    if model.arrays.period_step is not None:
        return _best_whole_neighbours(model, domains, problem, minima, model.arrays.period_step[domains.scenario])
    # The start of a step is only approached, so it loses to another period that costs the same but for rounding.
    rounding_error = SAME_COST * (np.abs(minima.excess) + 2 * target * period)
    minima.excess += np.where(below == -np.inf, rounding_error, 0)
    return minima


class _CompanionProblem(CompanionCost):
    """To minimise each companion's own part of φ, for the ``target`` λ of each domain."""

    def __init__(self, model: CostModel, scenario: Indices, steps: Indices, target: Floats) -> None:
        super().__init__(model, scenario, steps)
        self._model, self._scenario, self._steps, self.target = model, scenario, steps, target

    def take(self, columns: Indices) -> "_CompanionProblem":
        return _CompanionProblem(self._model, self._scenario[columns], self._steps[..., columns], self.target[columns])

    def excess(self, t: Floats) -> Floats:
        return self.cost(t) - self.target * t


def _best_whole_neighbours(
    model: CostModel, domains: Domains, problem: _CompanionProblem, minima: LocalMinima, period_step: Floats
) -> LocalMinima:
    """A whole period that beats the whole periods on both sides of it lies next to a local minimum of its step."""
    arrays, scenario = model.arrays, domains.scenario
    step_start = arrays.in_steps(arrays.edges, minima.step, scenario, COMPANIONS)
    step_end = arrays.in_steps(arrays.edges[1:], minima.step, scenario, COMPANIONS)
    first, last = allowed_ends(arrays, scenario, step_start, np.minimum(step_end, domains.high[COMPANIONS]))
    down, up = whole_neighbours(minima.period, first, last, period_step)
    if_down, if_up = problem.excess(down), problem.excess(up)
    period = np.where((minima.period > 0) & (first <= last), np.where(if_up < if_down, up, down), 0)
    low = whole_neighbours(minima.low, first, last, period_step)[0]
    high = whole_neighbours(minima.high, first, last, period_step)[1]
    return LocalMinima(period, np.fmin(if_down, if_up), minima.step, low, high)
