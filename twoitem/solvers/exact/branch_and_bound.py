"""Branch and bound on the lead's period T₁, for costs that may not be convex and for many companions.

The range of T₁ is cut into intervals. Each round sets the target λ just below the best π so far, and then:

1. finds where each companion could best run out for that λ (``companion_minima.py``);
2. puts a lower bound on the excess φ = TC − λ · ΣT in each interval (``lower_bounds.py``);
3. runs Dinkelbach's method from the most promising interval, which may lower the best π (``dinkelbach.py``);
4. drops the intervals whose bound is not negative, since nothing in them beats λ, and cuts those left into parts.

It ends when no interval is left, which proves that no policy beats λ. Which interval is most promising affects only
speed. The cells are never listed, so the work does not multiply with each companion.
"""

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.tolerances import MOST_INTERVALS, REAL_GAIN, SAME_TIME, SEARCH_GAP, SEARCH_ROUNDS
from twoitem.solvers.exact.best_so_far import BestSoFar
from twoitem.solvers.exact.boxes import Boxes, Domains
from twoitem.solvers.exact.companion_minima import LocalMinima, Rises, find_rises, local_minima
from twoitem.solvers.exact.cut_points import breaks_and_kinks
from twoitem.solvers.exact.dinkelbach import dinkelbach, eoq_guess
from twoitem.solvers.exact.lead_intervals import LeadIntervals, cut_into_parts, first_intervals
from twoitem.solvers.exact.lower_bounds import Bounds, LeastExcess
from twoitem.solvers.exact.unlimited_periods import with_finite_ends
from twoitem.solvers.exact.whole_periods import allowed_ends

# Bounds are computed for about this many values at once, which stay in the processor's cache and bound the memory.
_BLOCK = 1 << 16


def branch_and_bound(model: CostModel, domains: Domains, best: BestSoFar) -> None:
    """Update ``best`` with the global minimum of each domain."""
    arrays = model.arrays
    _try_first_guess(model, domains, best)
    domains = with_finite_ends(model, domains, best.cost_rate)
    cut_points, rises = breaks_and_kinks(arrays, domains.scenario), None
    if arrays.item_count > 1 and not arrays.common_period:
        rises, unsettled = find_rises(model, domains, cut_points[:, COMPANIONS])
        best.unsettled |= unsettled
    intervals = first_intervals(arrays, domains, cut_points)
    may_tie = intervals.take(np.arange(0))

    for _ in range(SEARCH_ROUNDS):
        if not len(intervals):
            break
        target = best.cost_rate * (1 - SEARCH_GAP)
        this_round = _Round(model, domains, intervals, rises, target)
        bounds = this_round.bounds()
        can_win = ~(bounds.lower >= 0)
        # A policy that only equals the best has the excess (π − λ) · ΣT, and ΣT is at most the sum of the limits.
        # Twice that allows for rounding.
        excess_of_a_tie = ((best.cost_rate - target) * domains.high.sum(axis=0))[intervals.domain]
        may_tie = may_tie.join(intervals.where(~can_win & (bounds.lower <= 2 * excess_of_a_tie)))
        # An interval that is too short to cut is a single value of T₁, so trying it settles it.
        this_round.improve(best, bounds, _most_promising(intervals, bounds) | (can_win & ~intervals.can_be_cut))
        intervals = _next_intervals(arrays, intervals.where(can_win), target, best)

        best.unsettled |= np.bincount(intervals.domain, minlength=len(target)) > MOST_INTERVALS
        intervals = intervals.where(~best.unsettled[intervals.domain])
    best.unsettled[intervals.domain] = True

    # A policy that is just over a break is only approached. If another has the same π and is reached, it is better.
    just_over = arrays.on_open_edge(domains.scenario, best.steps, best.periods).sum(axis=0) > 0
    if len(may_tie := may_tie.where(just_over[may_tie.domain])):
        last_round = _Round(model, domains, may_tie, rises, best.cost_rate.copy())
        last_round.improve(best, last_round.bounds(), np.ones(len(may_tie), dtype=bool))


def _try_first_guess(model: CostModel, domains: Domains, best: BestSoFar) -> None:
    """Cost one reasonable policy in each domain, so that the first target is not far off."""
    arrays, scenario = model.arrays, domains.scenario
    low, high = np.maximum(domains.low, domains.low[LEAD]), domains.high.copy()
    low[LEAD], high[LEAD] = domains.lead_range(arrays.common_period)
    past_low = just_past(np.broadcast_to(low[LEAD], low.shape) if arrays.common_period else low)
    has_room = high[LEAD] > low[LEAD] * (1 + SAME_TIME)
    low, high = allowed_ends(arrays, scenario, low, high)
    # ``eoq_guess`` needs boxes. It is given the whole domain, as if the first steps' holding rates never changed.
    first_steps = arrays.step_of(scenario, just_past(low))
    with_lead = np.full(low[COMPANIONS].shape, arrays.common_period)
    boxes = Boxes(np.arange(len(scenario)), scenario, first_steps, low, high, with_lead)
    boxes = boxes.where(has_room & (low <= high).all(axis=0))
    periods = boxes.feasible(eoq_guess(arrays, boxes))
    # It is costed at the rates that those periods really pay.
    boxes.steps = arrays.step_of(boxes.scenario, np.maximum(periods, past_low.take(boxes.domain, axis=1)))
    best.update(boxes, periods, CellCost(model, boxes.scenario, boxes.steps).cost_rate(periods))


class _Round:
    """φ(T₁) for one ``target`` in each domain. The companions' minima are found once, and serve all its intervals."""

    def __init__(
        self, model: CostModel, domains: Domains, intervals: LeadIntervals, rises: Rises | None, target: Floats
    ) -> None:
        self._model, self._domains, self._intervals, self._target = model, domains, intervals, target
        active = np.bincount(intervals.domain, minlength=len(target)) > 0  # The domains that still have intervals.
        self._column_of_minima = active.cumsum()[intervals.domain] - 1
        if rises is None:
            self._minima = LocalMinima.none(model.arrays.item_count - 1, int(active.sum()))
        else:
            self._minima = local_minima(model, domains.where(active), rises.where(active), target[active])

    def bounds(self) -> Bounds:
        every = np.arange(len(self._intervals))
        return Bounds.join(*(self._excess(which).bounds() for which in self._blocks(every)))

    def improve(self, best: BestSoFar, bounds: Bounds, to_try: Mask) -> None:
        """Run Dinkelbach's method from the better end of some intervals."""
        for which in self._blocks(to_try.nonzero()[0]):
            dinkelbach(self._model, *self._excess(which).best_boxes(bounds.end_is_better[which]), best)

    def _blocks(self, numbers: Indices) -> list[Indices]:
        values_for_each = self._minima.period[..., 0].size + len(self._model.demand_item)
        size = max(_BLOCK // values_for_each, 1)
        return [numbers[first : first + size] for first in range(0, len(numbers), size)]

    def _excess(self, which: Indices) -> LeastExcess:
        """On the intervals with these numbers."""
        intervals = self._intervals if len(which) == len(self._intervals) else self._intervals.take(which)
        minima = self._minima.take(self._column_of_minima[which])
        return LeastExcess(self._model, self._domains, intervals, minima, self._target[intervals.domain])


def _most_promising(intervals: LeadIntervals, bounds: Bounds) -> Mask:
    """In each domain, of the intervals with an end that may beat the target, the one with the lowest bound."""
    has_a_gain = bounds.at_better_end < 0
    lowest = np.zeros(intervals.domain.max() + 1)
    np.minimum.at(lowest, intervals.domain[has_a_gain], bounds.lower[has_a_gain])
    return has_a_gain & (bounds.lower == lowest[intervals.domain])


def _next_intervals(arrays: ScenarioArrays, intervals: LeadIntervals, target: Floats, best: BestSoFar) -> LeadIntervals:
    """Cut the intervals into parts. Where π has just fallen, most wait uncut: the next target may rule them out."""
    has_fallen = (best.cost_rate < target * (1 - REAL_GAIN))[intervals.domain]
    best_lead = best.periods[LEAD, intervals.domain]
    has_best = (intervals.start < best_lead) & (best_lead < intervals.end)
    cut = intervals.can_be_cut & (has_best | ~has_fallen)
    waiting = intervals.where(has_fallen & ~cut)
    return waiting.join(cut_into_parts(arrays, intervals.where(cut), best_lead[cut])) if cut.any() else waiting
