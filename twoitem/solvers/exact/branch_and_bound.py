"""Branch and bound on the lead's period, for costs that may not be convex and for many companions.

The lead's range is cut into spans. Each round takes a trial rate λ just below the best π so far, and then

1. finds where each companion would stop for λ (``companions.py``);
2. bounds TC − λ · ΣT on each span (``spans.py``), and drops those where it cannot be negative;
3. descends from the most promising span, which lowers π (``descent.py``);
4. cuts the remaining spans in two.

It ends when no span is left. The work grows with the sum of the items' steps, never with their product.
"""

from functools import reduce

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import REAL_GAIN, SEARCH_GAP, SEARCH_ROUNDS
from twoitem.solvers.exact.boxes import Best, Regions, on_open_edge
from twoitem.solvers.exact.companion_minima import Slices, Stops, cut_slices, find_stops, turning_points
from twoitem.solvers.exact.dinkelbach import descend
from twoitem.solvers.exact.lead_intervals import Bounds, Choices, Spans, first_spans, halves
from twoitem.solvers.exact.search_setup import knots_of, offer_first_policy, with_finite_ends

# Spans are bounded in blocks of about this many stops, which bounds the memory.
_BLOCK = 1 << 20


def search(model: CostModel, regions: Regions, rising_until: Floats, best: Best) -> None:
    """Offer ``best`` the global optimum of each region."""
    offer_first_policy(model, regions, best)
    regions = with_finite_ends(model, regions, best.rate)
    slices, lead_knots = _cut_ranges(model, regions, rising_until)
    spans = first_spans(model, regions, lead_knots)
    if spans is None:
        return
    for _ in range(SEARCH_ROUNDS):
        trial = _Trial(model, regions, slices, spans, rate=best.rate * (1 - SEARCH_GAP))
        bounds = trial.bounds()
        alive = bounds.lower < 0
        # A span that cannot be cut is tried now, or it would be lost.
        worth_trying = _most_promising(spans, bounds) | (alive & ~spans.can_be_cut)
        worth_trying |= _may_draw(model, regions, spans, bounds, best)
        if len(tried := worth_trying.nonzero()[0]):
            boxes, periods = trial.choices(tried).boxes(from_end=bounds.at_end[tried] < bounds.at_start[tried])
            descend(model, boxes, periods, best)
        spans = _next_spans(model, spans, alive, trial.rate, best)
        if not len(spans.region):
            return
    best.unsettled[spans.region] = True


def _cut_ranges(model: CostModel, regions: Regions, rising_until: Floats) -> tuple[Slices | None, Floats]:
    """The companions' slices, if they are free to choose, and the lead's knots: its own and all of theirs."""
    knots, count = knots_of(model, regions, rising_until), len(regions.scenario)
    if model.arrays.item_count == 1 or model.arrays.common_period:
        return None, knots.reshape(-1, count)
    turns = turning_points(model, regions, knots[:, COMPANIONS])
    slices = cut_slices(model, regions, np.concatenate([knots[:, COMPANIONS], turns]))
    return slices, np.concatenate([knots.reshape(-1, count), turns.reshape(-1, count)])


class _Trial:
    """One round's trial rate for each region, and the companions' stops in the regions that still have spans."""

    def __init__(self, model: CostModel, regions: Regions, slices: Slices | None, spans: Spans, rate: Floats) -> None:
        self._model, self._regions, self._spans, self.rate = model, regions, spans, rate
        active = np.bincount(spans.region, minlength=len(rate)) > 0
        self._stops_of_span = active.cumsum()[spans.region] - 1
        if slices is None:
            self._stops = Stops.none(model.arrays.item_count - 1, int(active.sum()))
        else:
            self._stops = find_stops(model, regions.scenario[active], slices.where(active), rate[active])

    def choices(self, which: Indices) -> Choices:
        spans = self._spans if len(which) == len(self._spans.region) else self._spans.take(which)
        stops = self._stops.take(self._stops_of_span[which])
        return Choices(self._model, self._regions, spans, stops, self.rate[spans.region])

    def bounds(self) -> Bounds:
        count = len(self._spans.region)
        blocks = min(count * self._stops.time[..., 0].size // _BLOCK + 1, count)
        return reduce(Bounds.join, (self.choices(which).bounds() for which in np.array_split(np.arange(count), blocks)))


def _most_promising(spans: Spans, bounds: Bounds) -> Mask:
    """Marks, in each region, the span whose end beats λ by most. The bound decides between two that share an end."""
    at_ends = np.minimum(bounds.at_start, bounds.at_end)
    promise = np.where(at_ends < 0, at_ends + np.maximum(bounds.lower, 2 * at_ends) / 4, np.inf)
    most = np.full(spans.region.max() + 1, np.inf)
    np.minimum.at(most, spans.region, promise)
    return (promise == most[spans.region]) & (promise < 0)


def _may_draw(model: CostModel, regions: Regions, spans: Spans, bounds: Bounds, best: Best) -> Mask:
    """Where the best policy is only approached, a span that draws with it may hold one that is reached."""
    approached = on_open_edge(model.arrays, regions.scenario, best.steps, best.periods).any(axis=0)
    gap = np.where(approached, 2 * SEARCH_GAP * best.rate * model.arrays.item_count * best.periods.max(axis=0), 0)
    return (bounds.lower >= 0) & (bounds.lower < gap[spans.region])


def _next_spans(model: CostModel, spans: Spans, alive: Mask, trial: Floats, best: Best) -> Spans:
    """The live spans, cut in two. While π still falls most can wait, since the next bound will drop them uncut."""
    falling = (best.rate < trial * (1 - REAL_GAIN))[spans.region]
    best_lead = best.periods[LEAD, spans.region]
    cut = alive & spans.can_be_cut & (~falling | ((spans.start.time < best_lead) & (best_lead < spans.end.time)))
    waiting = spans.where(alive & falling & ~cut)
    return waiting.join(halves(model, spans.where(cut), best_lead[cut])) if cut.any() else waiting
