"""What the exact solver works on: regions to search, boxes inside them, and the best policy so far."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from twoitem.model.arrays import COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.limits import whole_periods_in
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.tolerances import SAME_COST, SAME_TIME, SHORTEST, TIE


@dataclass
class Columns:
    """Arrays that share their last axis, or groups of such arrays."""

    def take(self, columns: Indices, axis: int = -1) -> Self:
        return type(self)(*(part.take(columns, axis) for part in vars(self).values()))

    def where(self, keep: Mask | np.bool_) -> Self:
        return self if keep.all() else self.take(np.flatnonzero(keep))

    def join(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(a.join(b) if isinstance(a, Columns) else np.concatenate([a, b], axis=-1) for a, b in pairs))


@dataclass
class Regions(Columns):
    """Separate problems, each a scenario with every period in (low, high]: its whole domain, or one H-cell."""

    scenario: Indices  # (region)
    low: Floats  # (item, region)
    high: Floats  # (item, region)

    def lead_range(self, common_period: bool) -> tuple[Floats, Floats]:
        return self.low.max(axis=0) if common_period else self.low[LEAD], self.high.min(axis=0)


@dataclass
class Boxes(Columns):
    """Parts of regions in which every item stays in one step, with periods in [low, high].

    A companion's range either covers the lead's or lies beyond it. Where ``tied`` it ends with the lead.
    """

    region: Indices  # (box)
    scenario: Indices  # (box)
    steps: Indices  # (item, box)
    low: Floats  # (item, box)
    high: Floats  # (item, box)
    tied: Mask  # (companion, box)


def on_open_edge(arrays: ScenarioArrays, columns: Indices, steps: Indices, periods: Floats) -> Mask:
    """Whether each period sits on the open edge of the step whose rate it pays."""
    return (periods <= arrays.in_steps(arrays.edges, steps, columns)) & arrays.retroactive


def with_followers(just_over: Mask, periods: Floats, common_period: bool) -> Mask:
    """An item that has to end with one that is just over is just over too. Arrays are (item, column)."""
    leads = just_over.any(axis=0) if common_period else just_over[LEAD]
    return just_over | (leads & (periods <= periods[LEAD] * (1 + SAME_TIME)))


class Best:
    """The policy with the least π found in each region. ``rate`` starts at a ceiling that a policy has to beat."""

    def __init__(self, arrays: ScenarioArrays, ceiling: Floats) -> None:
        self._arrays, self._score = arrays, ceiling.copy()
        self.rate = ceiling.copy()  # (region)
        self.periods = np.full((arrays.item_count, len(ceiling)), np.nan)  # (item, region)
        self.steps = np.zeros(self.periods.shape, dtype=np.intp)  # (item, region)
        # Where the rounds ran out, so that what was found is not known to be the optimum.
        self.unsettled = np.zeros(len(ceiling), dtype=bool)

    def offer(self, boxes: Boxes, periods: Floats, rate: Floats) -> None:
        score = rate * (1 + TIE * on_open_edge(self._arrays, boxes.scenario, boxes.steps, periods).sum(axis=0))
        np.minimum.at(self._score, boxes.region, score)
        # A later offer wins a draw, because its periods have had more refinement.
        winners = (score <= self._score[boxes.region] * (1 + SAME_COST)).nonzero()[0]
        regions = boxes.region[winners]
        self.rate[regions] = rate[winners]
        self.periods[:, regions] = periods.take(winners, axis=1)
        self.steps[:, regions] = boxes.steps.take(winners, axis=1)


def allowed_ends(arrays: ScenarioArrays, columns: Indices, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The shortest and longest period allowed in (low, high]. Where there is none, the first is the greater."""
    if arrays.period_step is not None:
        return whole_periods_in(low, high, arrays.period_step[columns])
    return np.maximum(low, SHORTEST), high


def segments(knots: Floats, low: Floats, high: Floats) -> tuple[Indices, Floats, Floats]:
    """Cut each column's (low, high] at its knots, which are (knot, column). Returns each segment's column and ends."""
    cuts = np.column_stack([low, np.maximum(np.minimum(knots, high), low).T, np.maximum(high, low)])
    cuts.sort()
    starts, ends = cuts[:, :-1], cuts[:, 1:]
    real = ends > starts * (1 + SAME_TIME)
    return real.nonzero()[0], starts[real], ends[real]


def list_boxes(arrays: ScenarioArrays, regions: Regions) -> Boxes:
    """Every non-empty H-cell of each region, with the lead's step cut at its companions' breaks."""
    breaks = arrays.edges[1:-1].reshape(-1, arrays.size).take(regions.scenario, axis=1)
    region, start, end = segments(breaks, *regions.lead_range(arrays.common_period))
    steps = arrays.step_of(
        regions.scenario[region], np.maximum(regions.low.take(region, axis=1) * (1 + SAME_TIME), end)
    )
    if not arrays.common_period:
        last_steps = arrays.step_of(regions.scenario, regions.high * (1 - SAME_TIME))
        segment, steps = _with_later_steps(steps, last_steps.take(region, axis=1))
        region, start, end = region[segment], start[segment], end[segment]
    scenario = regions.scenario[region]
    low = arrays.in_steps(arrays.edges, steps, scenario)
    high = np.minimum(arrays.in_steps(arrays.edges[1:], steps, scenario), regions.high.take(region, axis=1))
    low[LEAD], high[LEAD] = start, end
    low, high = allowed_ends(arrays, scenario, low, high)
    boxes = Boxes(region, scenario, steps, low, high, tied=np.full(low[COMPANIONS].shape, arrays.common_period))
    return boxes if arrays.period_step is None else boxes.where((low <= high).all(axis=0))


def _with_later_steps(first: Indices, last: Indices) -> tuple[Indices, Indices]:
    """Every way to give each companion a step from its first to its last, which are (item, segment).

    Returns the segment of each combination, and its steps.
    """
    segment, steps = np.arange(first.shape[1]), first
    for companion in range(1, len(first)):
        choices = np.maximum(last[companion].take(segment) - steps[companion], 0) + 1
        parent = np.arange(len(choices)).repeat(choices)
        segment, steps = segment[parent], steps.take(parent, axis=1)
        steps[companion] += np.arange(len(parent)) - (choices.cumsum() - choices)[parent]
    return segment, steps
