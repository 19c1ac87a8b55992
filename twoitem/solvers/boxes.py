"""What the exact solver works on: regions to search, boxes inside them, and the best policy so far."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.limits import SLACK, on_lattice
from twoitem.model.numerics import TINY, Array

# A policy that is only approached must beat one that is reached by more than this share.
_TIE = 1e-12


@dataclass
class Columns:
    """Arrays that share their last axis."""

    def take(self, index: Array) -> Self:
        return type(self)(*(getattr(self, field.name).take(index, axis=-1, mode="clip") for field in fields(self)))

    def join(self, other: Self) -> Self:
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return type(self)(*(np.concatenate(pair, axis=-1) for pair in pairs))


@dataclass
class Regions(Columns):
    """Separate problems, each a scenario with every period in (low, high]: its whole domain, or one H-cell."""

    scenario: Array
    low: Array
    high: Array

    def lead_range(self, common_period: bool) -> tuple[Array, Array]:
        return self.low.max(axis=0) if common_period else self.low[0], self.high.min(axis=0)


@dataclass
class Boxes(Columns):
    """Parts of regions in which every item stays in one step, with periods in [low, high].

    A companion's range either covers the lead's or lies beyond it. Where ``tied`` it ends with the lead.
    """

    region: Array
    scenario: Array
    steps: Array
    low: Array
    high: Array
    tied: Array


def just_over(arrays: ScenarioArrays, columns: Array, steps: Array, periods: Array) -> Array:
    """Whether each period sits on the open edge of the step whose rate it pays."""
    return (periods <= arrays.edges.take(arrays.index(columns) + steps * arrays.stride)) & arrays.retroactive


class Best:
    """The cheapest policy found in each region. ``rate`` starts at a ceiling that a policy has to beat."""

    def __init__(self, arrays: ScenarioArrays, ceiling: Array) -> None:
        self.arrays = arrays
        self.rate = ceiling.copy()
        self._score = ceiling.copy()
        self.periods = np.full((arrays.item_count, len(ceiling)), np.nan)
        self.steps = np.zeros(self.periods.shape, dtype=np.intp)

    @property
    def found(self) -> Array:
        return self.periods[0] > 0

    def offer(self, boxes: Boxes, periods: Array, rate: Array) -> None:
        score = rate * (1 + _TIE * just_over(self.arrays, boxes.scenario, boxes.steps, periods).sum(axis=0))
        np.minimum.at(self._score, boxes.region, score)
        # A later offer wins a draw, because its periods have had more refinement.
        winners = (score <= self._score[boxes.region] * (1 + 1e-14)).nonzero()[0]
        regions = boxes.region[winners]
        self.rate[regions] = rate[winners]
        self.periods[:, regions] = periods.take(winners, axis=1)
        self.steps[:, regions] = boxes.steps.take(winners, axis=1)


def closed(arrays: ScenarioArrays, columns: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The ends of the periods allowed in (low, high]. Where there are none, the first is the greater."""
    if arrays.period_step is not None:
        return on_lattice(low, high, arrays.period_step[columns])
    return np.maximum(low, TINY), high


def segments(knots: Array, low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Cut each column's (low, high] at its knots. Returns each segment's column and ends, column by column."""
    cuts = np.concatenate([low[None], np.maximum(np.minimum(knots, high), low), np.maximum(high, low)[None]]).T.copy()
    cuts.sort()
    column, place = (cuts[:, 1:] > cuts[:, :-1] * (1 + SLACK)).nonzero()
    place += column * cuts.shape[1]
    return column, cuts.take(place), cuts.take(place + 1)


def list_boxes(arrays: ScenarioArrays, regions: Regions) -> Boxes:
    """Every non-empty H-cell of each region, with the lead's step cut at its companions' breaks."""
    breaks = arrays.edges[1:-1].reshape(-1, arrays.size).take(regions.scenario, axis=1)
    region, start, end = segments(breaks, *regions.lead_range(arrays.common_period))
    scenario = regions.scenario[region]
    steps = arrays.step_of(scenario, np.maximum(regions.low.take(region, axis=1) * (1 + SLACK), end))
    if not arrays.common_period:
        last = arrays.step_of(regions.scenario, regions.high * (1 - SLACK))
        origin = np.arange(len(region))
        for item in range(1, arrays.item_count):
            counts = np.maximum(last[item].take(region[origin]) - steps[item], 0) + 1
            parent = np.arange(len(counts)).repeat(counts)
            origin, steps = origin[parent], steps.take(parent, axis=1)
            steps[item] += np.arange(len(parent)) - (counts.cumsum() - counts)[parent]
        region, scenario, start, end = region[origin], scenario[origin], start[origin], end[origin]
    place = arrays.index(scenario) + steps * arrays.stride
    low = arrays.edges.take(place)
    high = np.minimum(arrays.edges.take(place + arrays.stride), regions.high.take(region, axis=1))
    low[0], high[0] = start, end
    low, high = closed(arrays, scenario, low, high)
    boxes = Boxes(region, scenario, steps, low, high, np.full(low[1:].shape, arrays.common_period))
    return boxes if arrays.period_step is None else boxes.take(np.flatnonzero((low <= high).all(axis=0)))
