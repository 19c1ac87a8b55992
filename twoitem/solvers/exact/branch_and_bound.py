"""Branch and bound on the lead's period T₁, for costs that may not be convex and for many companions.

The range of T₁ is cut into intervals. Each round sets the target λ just below the best π so far, and then:

1. finds where each companion could best run out for that λ (``companion_minima.py``);
2. puts a lower bound on the excess φ = TC − λ · ΣT in each interval (``lower_bounds.py``);
3. runs Dinkelbach's method from the most promising intervals, which may lower the best π (``dinkelbach.py``);
4. drops the intervals whose bound is not negative, since nothing in them beats λ, and cuts those left in two.
   If π has just fallen, most of them wait for the next round uncut.

It ends when no interval is left. The cells are never listed, so the work does not multiply with each companion.
"""

from functools import reduce

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.tolerances import REAL_GAIN, SAME_TIME, SEARCH_GAP, SEARCH_ROUNDS
from twoitem.solvers.exact import companion_minima
from twoitem.solvers.exact.best_so_far import BestSoFar
from twoitem.solvers.exact.boxes import Boxes, Domains
from twoitem.solvers.exact.companion_minima import CompanionIntervals, LocalMinima
from twoitem.solvers.exact.cut_points import cut_points_of
from twoitem.solvers.exact.dinkelbach import dinkelbach, eoq_guess
from twoitem.solvers.exact.lead_intervals import LeadIntervals, cut_in_two, first_intervals
from twoitem.solvers.exact.lower_bounds import Bounds, LeastExcess
from twoitem.solvers.exact.unlimited_periods import with_finite_ends
from twoitem.solvers.exact.whole_periods import allowed_ends

# Bounds are computed for about this many local minima at once, which limits the memory.
_BLOCK = 1 << 20


def branch_and_bound(model: CostModel, domains: Domains, best: BestSoFar) -> None:
    """Update ``best`` with the global minimum of each domain."""
    _try_first_guess(model, domains, best)
    domains = with_finite_ends(model, domains, best.cost_rate)
    intervals, companions = _cut_ranges(model, domains)
    for _ in range(SEARCH_ROUNDS):
        if not len(intervals.domain):
            return
        target = best.cost_rate * (1 - SEARCH_GAP)
        this_round = _Round(model, domains, intervals, companions, target)
        bounds = this_round.bounds()
        can_win = bounds.lower < 0

        # An interval that is too short to cut is about to be dropped, so it is tried now.
        to_try = _most_promising(intervals, bounds) | (can_win & ~intervals.can_be_cut)
        to_try |= _may_tie_with_just_over(model, domains, intervals, bounds, best)
        if len(tried := to_try.nonzero()[0]):
            boxes, periods = this_round.excess(tried).best_boxes(at_end=bounds.at_end[tried] < bounds.at_start[tried])
            dinkelbach(model, boxes, periods, best)

        intervals = _next_intervals(model, intervals.where(can_win), target, best)
    best.unsettled[intervals.domain] = True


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


def _cut_ranges(model: CostModel, domains: Domains) -> tuple[LeadIntervals, CompanionIntervals | None]:
    """The lead's intervals, and the companions' if their periods are free.

    The lead's range is cut at the companions' cut points too, because they may run out with it.
    """
    cut_points, count = cut_points_of(model.arrays, domains), len(domains.scenario)
    lead_cuts, companions = cut_points.reshape(-1, count), None
    if model.arrays.item_count > 1 and not model.arrays.common_period:
        turns = companion_minima.turning_points(model, domains, cut_points[:, COMPANIONS])
        companions = companion_minima.companion_intervals(model, domains, np.vstack([cut_points[:, COMPANIONS], turns]))
        lead_cuts = np.vstack([lead_cuts, turns.reshape(-1, count)])
    return first_intervals(model, domains, lead_cuts), companions


class _Round:
    """φ(T₁) for one ``target`` in each domain. The companions' minima are found once, and serve all its intervals."""

    def __init__(
        self,
        model: CostModel,
        domains: Domains,
        intervals: LeadIntervals,
        companions: CompanionIntervals | None,
        target: Floats,
    ) -> None:
        self._model, self._domains, self._intervals, self._target = model, domains, intervals, target
        active = np.bincount(intervals.domain, minlength=len(target)) > 0  # The domains that still have intervals.
        self._column_of_minima = active.cumsum()[intervals.domain] - 1
        if companions is None:
            self._minima = LocalMinima.none(model.arrays.item_count - 1, int(active.sum()))
        else:
            scenario = domains.scenario[active]
            self._minima = companion_minima.local_minima(model, scenario, companions.where(active), target[active])

    def excess(self, which: Indices) -> LeastExcess:
        """On the intervals with these numbers."""
        intervals = self._intervals if len(which) == len(self._intervals.domain) else self._intervals.take(which)
        minima = self._minima.take(self._column_of_minima[which])
        return LeastExcess(self._model, self._domains, intervals, minima, self._target[intervals.domain])

    def bounds(self) -> Bounds:
        count = len(self._intervals.domain)
        blocks = min(count * self._minima.period[..., 0].size // _BLOCK + 1, count)
        return reduce(Bounds.join, (self.excess(which).bounds() for which in np.array_split(np.arange(count), blocks)))


def _most_promising(intervals: LeadIntervals, bounds: Bounds) -> Mask:
    """In each domain, the interval with the most negative φ at an end. This choice affects only the speed."""
    at_ends = np.minimum(bounds.at_start, bounds.at_end)
    # Two intervals share each end. The lower bound decides between them, with a weight too small to do more.
    score = np.where(at_ends < 0, at_ends + np.maximum(bounds.lower, 2 * at_ends) / 4, np.inf)
    lowest = np.full(intervals.domain.max() + 1, np.inf)
    np.minimum.at(lowest, intervals.domain, score)
    return (score == lowest[intervals.domain]) & (score < 0)


def _may_tie_with_just_over(
    model: CostModel, domains: Domains, intervals: LeadIntervals, bounds: Bounds, best: BestSoFar
) -> Mask:
    """The intervals that cannot beat the best policy, but may equal it, where that policy is just over a break.

    Such a policy is only approached, so another with the same π should replace it. λ is a share SEARCH_GAP below that
    π, so the other's excess would be SEARCH_GAP · π · ΣT, which is slightly above 0.
    """
    just_over = model.arrays.on_open_edge(domains.scenario, best.steps, best.periods).sum(axis=0) > 0
    generous_sum_of_periods = 2 * model.arrays.item_count * best.periods.max(axis=0)
    excess_of_a_tie = (SEARCH_GAP * best.cost_rate * generous_sum_of_periods)[intervals.domain]
    return just_over[intervals.domain] & (bounds.lower >= 0) & (bounds.lower < excess_of_a_tie)


def _next_intervals(model: CostModel, intervals: LeadIntervals, target: Floats, best: BestSoFar) -> LeadIntervals:
    """Cut the intervals in two. Where π has just fallen, most wait uncut, since the next target may rule them out."""
    has_fallen = (best.cost_rate < target * (1 - REAL_GAIN))[intervals.domain]
    best_lead = best.periods[LEAD, intervals.domain]
    has_best = (intervals.start.time < best_lead) & (best_lead < intervals.end.time)
    cut = intervals.can_be_cut & (has_best | ~has_fallen)
    waiting = intervals.where(has_fallen & ~cut)
    return waiting.join(cut_in_two(model, intervals.where(cut), best_lead[cut])) if cut.any() else waiting
