"""Where each companion would stop for a trial rate λ, if the lead did not hold it back.

Those *stops* are the local minima of its own cost minus λ · T: ends of its steps, and every time at which its marginal
cost crosses λ upward. Its range is cut once into *slices* on which the marginal cost only rises or only falls,
so a slice holds one crossing at most.

Arrays are (slice or stop, companion, region). The first axis is padded, since their numbers differ.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.arrays import COMPANIONS
from twoitem.model.cost import CostModel
from twoitem.model.cost_terms import Marginal, weighted
from twoitem.model.limits import whole_neighbours
from twoitem.model.numerics import Floats, Indices, Mask, bisect
from twoitem.model.tolerances import PAST_A_KINK, SAME_COST, SAME_TIME
from twoitem.solvers.exact.boxes import Columns, Regions, allowed_ends
from twoitem.solvers.exact.crossing import crossing

# A turn is found to about a thousandth of its slice. The marginal cost is flat there, so that is near enough.
_TURN_ROUNDS, _TURN_REACH = 12, 1000


@dataclass
class Slices(Columns):
    real: Mask
    step: Indices
    weight: Floats
    start: Floats
    end: Floats
    start_cost: Floats
    end_cost: Floats
    start_marginal: Floats
    end_marginal: Floats


@dataclass
class Stops(Columns):
    """``value`` is own cost minus λ · T, and [low, high] is room to refine in. Padding has the time 0."""

    time: Floats
    value: Floats
    attached_weight: Floats
    step: Indices
    low: Floats
    high: Floats

    @classmethod
    def none(cls, companions: int, regions: int) -> "Stops":
        """A stop that can never be taken, for companions that must end with the lead."""
        zeros = np.zeros((1, companions, regions))
        return cls(time=zeros, value=zeros, attached_weight=zeros, step=zeros.astype(np.intp), low=zeros, high=zeros)


class _Marked:
    """The marked entries of an array, moved to the front of its first axis, which is then cut short."""

    def __init__(self, marks: Mask) -> None:
        lanes = marks[0].size
        rank, marked = marks.cumsum(axis=0).ravel(), np.flatnonzero(marks)
        sources = np.full((max(int(rank[-lanes:].max()), 1), lanes), -1)
        sources[rank[marked] - 1, marked % lanes] = marked
        shape = (-1, *marks.shape[1:])
        self.real: Mask = (sources >= 0).reshape(shape)
        # Padding repeats the first entry, which is harmless to compute with.
        self._sources = np.where(sources >= 0, sources, np.arange(lanes)).reshape(shape)

    def of(self, values: Any) -> Any:
        return values.take(self._sources)


def just_inside(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Both ends moved a hair inward, so that a kink at an end is seen from this side."""
    return np.minimum(start * (1 + PAST_A_KINK), end), np.maximum(end * (1 - PAST_A_KINK), start)


def _cut(knots: Floats, regions: Regions) -> tuple[Floats, Floats, Mask]:
    """The starts and ends of the stretches between knots, and which are real."""
    low, high = regions.low[None, COMPANIONS], regions.high[None, COMPANIONS]
    cuts = np.sort(np.concatenate([low, np.clip(knots, low, high), high]), axis=0)
    wide = _Marked(cuts[1:] > cuts[:-1] * (1 + SAME_TIME))
    return wide.of(cuts[:-1]), wide.of(cuts[1:]), wide.real


def turning_points(model: CostModel, regions: Regions, knots: Floats) -> Floats:
    """Where each companion's marginal cost peaks or bottoms out between its knots, padded with 0."""
    streams = model.streams(regions.scenario, model.companions)
    start, end, real = _cut(knots, regions)
    start, end = just_inside(start, end)
    rises_first, rises_last = streams.marginal(start).slope >= 0, streams.marginal(end).slope >= 0
    turns = real & (rises_first != rises_last)
    if not turns.any():
        return knots[:0]
    turning = _Marked(turns)
    rose, high = turning.of(rises_first), turning.of(end)
    low = np.maximum(turning.of(start), high / _TURN_REACH)
    return np.where(
        turning.real, bisect(lambda t: (streams.marginal(t).slope >= 0) != rose, low, high, _TURN_ROUNDS), 0
    )


def cut_slices(model: CostModel, regions: Regions, knots: Floats) -> Slices:
    """Cut each companion's range at its knots, and note all that does not depend on λ."""
    arrays, scenario = model.arrays, regions.scenario
    streams = model.streams(scenario, model.companions)
    start, end, real = _cut(knots, regions)
    step = arrays.step_of(scenario, end, COMPANIONS)
    weight = arrays.in_steps(model.step_weights, step, scenario, COMPANIONS)
    start, end = allowed_ends(arrays, scenario, start, end)
    real, end = real & (start <= end), np.maximum(start, end)
    inner_start, inner_end = just_inside(start, end)
    return Slices(
        real=real,
        step=step,
        weight=weight,
        start=start,
        end=end,
        start_cost=weighted(weight, streams.totals(start).cost),
        end_cost=weighted(weight, streams.totals(end).cost),
        start_marginal=weighted(weight, streams.marginal(inner_start).cost),
        end_marginal=weighted(weight, streams.marginal(inner_end).cost),
    )


def find_stops(model: CostModel, scenario: Indices, slices: Slices, trial: Floats) -> Stops:
    """Every stop of every companion, for each region's trial rate."""
    attach_rate = model.arrays.attach_rate[COMPANIONS].take(scenario, axis=1)

    def stops(at: _Marked, time: Floats, value: Floats, low: Floats, high: Floats) -> Stops:
        weight = at.of(slices.weight) * attach_rate
        return Stops(np.where(at.real, time, 0), value, weight, step=at.of(slices.step), low=low, high=high)

    crosses = _Marked(slices.real & (slices.start_marginal < trial) & (trial < slices.end_marginal))
    time, value = _crossings(model, scenario, slices, trial, crosses)
    found = [stops(crosses, time, value, crosses.of(slices.start), crosses.of(slices.end))]

    at_start, at_end = _stops_at_ends(slices, trial, whole=model.arrays.period_step is not None)
    # A start is only approached, so it gives way in a tie.
    for marks, times, costs, penalty in (
        (at_end, slices.end, slices.end_cost, 0),
        (at_start, slices.start, slices.start_cost, SAME_COST),
    ):
        if marks.any():
            at = _Marked(marks)
            time = at.of(times)
            found.append(stops(at, time, at.of(costs) * (1 + penalty) - trial * time * (1 - penalty), time, time))
    return Stops(**{name: np.concatenate([getattr(each, name) for each in found]) for name in vars(found[0])})


def _stops_at_ends(slices: Slices, trial: Floats, whole: bool) -> tuple[Mask, Mask]:
    """The slices that are best left at once, and those that are best sold to their end."""
    at_start, at_end = slices.real & (slices.start_marginal >= trial), slices.real & (slices.end_marginal <= trial)
    if not whole:
        # Within a step the cost is continuous: a cut is a stop only if both sides lean to it, and then it is one stop.
        goes_on = slices.real[1:] & (slices.step[1:] == slices.step[:-1])
        at_end[:-1] &= ~goes_on | at_start[1:]
        at_start[1:] &= ~goes_on
    return at_start, at_end


class _OwnCosts:
    """The companions' own streams at given weights, and the trial rate of each region."""

    def __init__(self, model: CostModel, scenario: Indices, weight: Floats, trial: Floats) -> None:
        self._model, self._scenario, self._weight, self.trial = model, scenario, weight, trial
        self._streams = model.streams(scenario, model.companions)

    def take(self, columns: Indices) -> "_OwnCosts":
        return _OwnCosts(self._model, self._scenario[columns], self._weight[..., columns], self.trial[columns])

    def marginal(self, t: Floats) -> Marginal:
        cost, slope = self._streams.marginal(t)
        return Marginal(weighted(self._weight, cost), weighted(self._weight, slope))

    def value(self, t: Floats) -> Floats:
        return weighted(self._weight, self._streams.totals(t).cost) - self.trial * t


def _crossings(
    model: CostModel, scenario: Indices, slices: Slices, trial: Floats, at: _Marked
) -> tuple[Floats, Floats]:
    """The best time in each of the marked slices, and its value."""
    costs = _OwnCosts(model, scenario, at.of(slices.weight), trial)
    # Padding has nothing to find: closing its range settles it at once.
    low = at.of(slices.start)
    high = np.where(at.real, at.of(slices.end), low)
    below, above = at.of(slices.start_marginal), at.of(slices.end_marginal)
    chord = low + (high - low) * np.clip(np.nan_to_num((trial - below) / (above - below)), SAME_TIME, 1)
    time = crossing(costs, chord, low, high)
    if model.arrays.period_step is None:
        return time, costs.value(time)
    down, up = whole_neighbours(time, low, high, model.arrays.period_step[scenario])
    value_down, value_up = costs.value(down), costs.value(up)
    return np.where(value_up < value_down, up, down), np.minimum(value_down, value_up)
