"""Stretches of the lead's range, and a lower bound on what each can hold.

Once λ and T₁ are fixed, each companion either ends with the lead or takes its best later stop, whatever the others do.
φ(T₁) is the least TC − λ · ΣT that results. On a *span* each stream lies above a straight line drawn from either end.
With lines in place of streams φ is a sum of minima of lines, so it is least at an end, which bounds φ from below.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.cost import CostModel
from twoitem.model.limits import whole_neighbours
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import COST_CAP, MAX_EXPONENT, SAME_TIME
from twoitem.solvers.exact.boxes import Boxes, Columns, Regions, allowed_ends, segments
from twoitem.solvers.exact.companion_minima import Stops, just_inside

# A span that ends at more than this times its start is cut by ratio, not by length, to cross powers of ten quickly.
_WIDE = 8
# A cut nearer than this share to an end would gain nothing.
_NEAR_AN_END = 1e-7


@dataclass
class Segments(Columns):
    """Stretches of the lead's range in which no item changes step and no demand has a kink."""

    region: Indices  # (span)
    scenario: Indices  # (span)
    steps: Indices  # (item, span): the steps that hold T₁
    low: Floats  # (span)
    high: Floats  # (span)


@dataclass
class Ends(Columns):
    """A value of T₁, and each stream's unweighted cost there, with its first and second derivative."""

    time: Floats  # (span)
    cost: Floats  # (stream, span)
    marginal: Floats  # (stream, span)
    bend: Floats  # (stream, span)

    @classmethod
    def at(cls, model: CostModel, scenario: Indices, time: Floats, inside: Floats) -> "Ends":
        """The derivatives are taken at ``inside``, so that a kink at ``time`` is seen from the span's side."""
        streams, shape = model.streams(scenario), (len(model.seller), len(time))
        marginal, slope = streams.marginal(np.broadcast_to(inside, shape))
        return cls(time, np.fmin(streams.totals(np.broadcast_to(time, shape)).cost, COST_CAP), marginal, slope / inside)


@dataclass
class Spans(Columns):
    """Each span is a segment or a part of one."""

    segment: Segments
    start: Ends
    end: Ends

    @property
    def region(self) -> Indices:
        return self.segment.region

    @property
    def can_be_cut(self) -> Mask:
        return self.end.time > self.start.time * (1 + SAME_TIME)


def first_spans(model: CostModel, regions: Regions, knots: Floats) -> Spans | None:
    """The lead's range, cut at the knots, which are (knot, region). None if no period is allowed in it."""
    arrays = model.arrays
    region, low, high = segments(knots, *regions.lead_range(arrays.common_period))
    scenario = regions.scenario[region]
    steps = arrays.step_of(scenario, np.broadcast_to(high, (arrays.item_count, len(high))))
    low, high = allowed_ends(arrays, scenario, low, high)
    whole = Segments(region, scenario, steps, low, high).where(low <= high)
    if not len(whole.region):
        return None
    after_low, before_high = just_inside(whole.low, whole.high)
    start, end = (
        Ends.at(model, whole.scenario, whole.low, after_low),
        Ends.at(model, whole.scenario, whole.high, before_high),
    )
    return Spans(whole, start, end)


def halves(model: CostModel, spans: Spans, best_lead: Floats) -> Spans:
    """Cut each span in two. One that holds the best T₁ so far is cut there, where its bounds are tightest."""
    start, end, scenario = spans.start.time, spans.end.time, spans.segment.scenario
    middle = np.where(end > _WIDE * start, np.sqrt(np.maximum(start, end / _WIDE**2) * end), (start + end) / 2)
    holds_best = (start * (1 + _NEAR_AN_END) < best_lead) & (best_lead * (1 + _NEAR_AN_END) < end)
    cut = np.where(holds_best, best_lead, middle)
    if model.arrays.period_step is None:
        before = after = Ends.at(model, scenario, cut, cut)
    else:
        neighbours = whole_neighbours(cut, start, end, model.arrays.period_step[scenario])
        before, after = (Ends.at(model, scenario, time, time) for time in neighbours)
    return Spans(spans.segment, spans.start, before).join(Spans(spans.segment, after, spans.end))


def lines_below(model: CostModel, spans: Spans) -> tuple[Floats, Floats]:
    """For each stream, the line from the start as it stands at the end, and the line from the end at the start.

    The first rises at the least marginal cost in the span, and the second at the greatest.
    """
    start, end, length = spans.start, spans.end, spans.end.time - spans.start.time
    # A marginal cost that turns inside the span can pass its values at both ends, but not its tangent there.
    least = start.marginal + np.minimum(start.bend * length, 0) * (end.bend > 0)
    most = end.marginal - np.minimum(end.bend * length, 0) * (start.bend >= 0)
    theta = model.arrays.deterioration[model.stock].take(spans.segment.scenario, axis=1)
    capped = (end.cost >= COST_CAP) | (theta * end.time > MAX_EXPONENT)
    forward = np.minimum(end.cost, start.cost + length * np.fmax(least, 0))
    backward = np.where(capped, -np.inf, np.minimum(start.cost, end.cost - length * most))
    return forward, np.fmax(backward, -COST_CAP)


@dataclass
class Bounds(Columns):
    """φ at the ends of each span, and a value that φ stays above between them."""

    at_start: Floats
    at_end: Floats
    lower: Floats


class Choices:
    """What each item can do while T₁ is in a span. ``stops`` and ``trial`` have a column for each span."""

    def __init__(self, model: CostModel, regions: Regions, spans: Spans, stops: Stops, trial: Floats) -> None:
        self._model, self._spans, self._stops, self._trial = model, spans, stops, trial
        self._weights = model.weights(spans.segment.scenario, spans.segment.steps)
        self._ordering_cost = model.arrays.ordering_cost[spans.segment.scenario]
        # In one H-cell, a companion's own range may begin after the lead's has ended.
        self._cannot_tie = regions.low[COMPANIONS].take(spans.region, axis=1) >= spans.segment.high
        self._stop_values = np.where(stops.time > spans.start.time, stops.value, np.inf)

    def _values(self, t: Floats, costs: Floats) -> tuple[Floats, Floats, Floats]:
        """For T₁ = t and the given stream costs: the lead's value, each companion's if tied, and at each later stop."""
        model, paid, earned = self._model, self._weights * costs, self._trial * t
        lead = self._ordering_cost + paid[model.lead] - earned
        tied = np.where(self._cannot_tie, np.inf, paid[model.attached] + paid[model.companions] - earned)
        return lead, tied, self._stop_values + self._stops.attached_weight * costs[model.attached]

    def _phi(self, t: Floats, costs: Floats) -> Floats:
        lead, tied, later = self._values(t, costs)
        return lead + np.fmin(tied, np.fmin.reduce(later)).sum(axis=0)

    def bounds(self) -> Bounds:
        start, end = self._spans.start, self._spans.end
        forward_line, backward_line = lines_below(self._model, self._spans)
        at_start, at_end = self._phi(start.time, start.cost), self._phi(end.time, end.cost)
        forward = np.minimum(at_start, self._phi(end.time, forward_line))
        backward = np.minimum(at_end, self._phi(start.time, backward_line))
        return Bounds(at_start, at_end, lower=np.fmax(forward, backward))

    def boxes(self, from_end: Mask) -> tuple[Boxes, Floats]:
        """The box that the items choose with T₁ at one end of each span, and their periods there."""
        segment, start, end, stops = self._spans.segment, self._spans.start, self._spans.end, self._stops
        t = np.where(from_end, end.time, start.time)
        _, tied_value, later = self._values(t, np.where(from_end, end.cost, start.cost))
        tied = ~(np.fmin.reduce(later) < tied_value)
        best_stop = np.fmin(later, np.inf).argmin(axis=0)[None]

        def chosen(of_lead: Any, if_tied: Any, of_stops: Any) -> Any:
            return np.vstack([of_lead, np.where(tied, if_tied, np.take_along_axis(of_stops, best_stop, axis=0)[0])])

        steps = chosen(segment.steps[LEAD], segment.steps[COMPANIONS], stops.step)
        low, high = chosen(segment.low, segment.low, stops.low), chosen(segment.high, segment.high, stops.high)
        return Boxes(segment.region, segment.scenario, steps, low, high, tied), chosen(t, t, stops.time)
