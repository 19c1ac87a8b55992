"""Where each companion would stop for a trial rate λ, if the lead did not hold it back.

Those are the local minima of its own cost minus λ · T: ends of its steps, and every time at which its marginal
cost crosses λ upward. Its range is cut once into slices on which the marginal cost is monotone,
so a slice holds one crossing at most.
"""

from dataclasses import dataclass

import numpy as np

from twoitem.model.cost import CostModel, Streams, weighted
from twoitem.model.limits import SLACK
from twoitem.model.numerics import Array, bisect
from twoitem.solvers.boxes import Columns, Regions, closed
from twoitem.solvers.descent import Excess, crossing, log_excess, whole_neighbours


@dataclass
class Slices(Columns):
    """Arrays of (slice, companion, region), or with a first axis for the two ends. Padding costs infinity."""

    ends: Array
    cost: Array
    marginal: Array
    step: Array
    weight: Array


@dataclass
class Stops(Columns):
    """Arrays of (stop, companion, region). ``value`` is own cost minus λ · T; [low, high] is room to refine in."""

    time: Array
    value: Array
    attached_weight: Array
    step: Array
    low: Array
    high: Array


def inside(ends: Array) -> Array:
    """Both ends moved a hair inward, so that a kink at an end is seen from this side."""
    return np.array([np.minimum(ends[0] * (1 + 1e-13), ends[1]), np.maximum(ends[1] * (1 - 1e-13), ends[0])])


def _pack(keep: Array) -> tuple[Array, Array]:
    """Flat positions that bring the kept entries to the front of the first axis, and which of them are real."""
    width = keep[0].size
    rank = keep.cumsum(axis=0).ravel()
    kept = keep.ravel().nonzero()[0]
    positions = np.full(max(int(rank[-width:].max()), 1) * width, -1)
    positions[(rank[kept] - 1) * width + kept % width] = kept
    positions = positions.reshape(-1, *keep.shape[1:])
    real = positions >= 0
    return np.where(real, positions, np.arange(width).reshape(keep.shape[1:])), real


def _flat(values: Array) -> Array:
    """(…, companion, region) as (companion, column), the shape that streams take."""
    return values.reshape(-1, *values.shape[-2:]).swapaxes(0, 1).reshape(values.shape[-2], -1)


def _like(values: Array, original: Array) -> Array:
    """Undo ``_flat``."""
    return values.reshape(len(values), -1, original.shape[-1]).swapaxes(0, 1).reshape(original.shape)


def _own_streams(model: CostModel, scenario: Array, times: Array) -> Streams:
    return model.streams(model.own_streams[1:], np.tile(scenario, times[..., 0, 0].size))


def _cut(knots: Array, regions: Regions) -> tuple[Array, Array]:
    low, high = regions.low[None, 1:], regions.high[None, 1:]
    cuts = np.sort(np.concatenate([low, np.clip(knots, low, high), high]), axis=0)
    positions, real = _pack(cuts[1:] > cuts[:-1] * (1 + SLACK))
    return np.array([cuts[:-1].take(positions), cuts[1:].take(positions)]), real


def turning_points(model: CostModel, regions: Regions, knots: Array) -> Array:
    """Where each companion's marginal cost peaks or bottoms out between its knots, padded with 0."""
    ends, real = _cut(knots, regions)
    ends = inside(ends)
    rising = _like(_own_streams(model, regions.scenario, ends).marginal(_flat(ends))[1], ends) >= 0
    turns = real & (rising[0] != rising[1])
    if not turns.any():
        return knots[:0]
    positions, real = _pack(turns)
    low, high, rose = ends[0].take(positions), ends[1].take(positions), _flat(rising[0].take(positions))
    streams = _own_streams(model, regions.scenario, low)
    low = np.maximum(low, high * 1e-3)
    found = bisect(lambda t: (streams.marginal(t)[1] >= 0) != rose, _flat(low), _flat(high), rounds=12)
    return np.where(real, _like(found, low), 0)


def cut_slices(model: CostModel, regions: Regions, knots: Array) -> Slices:
    arrays, scenario = model.arrays, regions.scenario
    ends, real = _cut(knots, regions)
    with_lead = np.concatenate([ends[1][:, :1], ends[1]], axis=1)
    step = _like(arrays.step_of(np.tile(scenario, len(real)), _flat(with_lead)), with_lead)[:, 1:]
    ends = np.array(closed(arrays, scenario, ends[0], ends[1]))
    real &= ends[0] <= ends[1]
    ends[1] = np.maximum(ends[0], ends[1])
    weight = model.step_weights.take(arrays.index(scenario)[1:] + step * arrays.stride)
    streams = _own_streams(model, scenario, ends)
    cost = weighted(weight, _like(streams.totals(_flat(ends))[1], ends))
    marginal = weighted(weight, _like(streams.marginal(_flat(inside(ends)))[0], ends))
    return Slices(ends, np.where(real, cost, np.inf), marginal, np.where(real, step, -1), weight)


def _crossings(model: CostModel, scenario: Array, slices: Slices, rate: Array, where: Array) -> tuple[Array, Array]:
    """The best time in each slice at the flat positions ``where``, and its value."""
    low, high, weight = (values.take(where) for values in (*slices.ends, slices.weight))
    below, above = (values.take(where) for values in slices.marginal)
    start = low + (high - low) * np.clip(np.nan_to_num((rate - below) / (above - below)), 1e-9, 1)
    columns, rates, weights = np.tile(scenario, len(where)), np.tile(rate, len(where)), _flat(weight)
    # Padding has nothing to find: closing its range settles it at once.
    high = np.where((below < rate) & (rate < above), high, low)

    def excess_of(some: Array | None) -> Excess:
        chosen = slice(None) if some is None else some
        streams = model.streams(model.own_streams[1:], columns[chosen])

        def excess(t: Array) -> tuple[Array, Array]:
            marginal, slope = weighted(weights[:, chosen], np.array(streams.marginal(t)))
            return log_excess(marginal, slope, rates[chosen])

        return excess

    def value(t: Array) -> Array:
        return weighted(weight, _like(_own_streams(model, scenario, t).totals(_flat(t))[1], t)) - rate * t

    time = _like(crossing(excess_of, _flat(np.minimum(start, high)), _flat(low), _flat(high)), low)
    if model.arrays.period_step is None:
        return time, value(time)
    sides = np.array(whole_neighbours(time, low, high, model.arrays.period_step[scenario]))
    values = value(sides)
    return np.where(values[1] < values[0], sides[1], sides[0]), values.min(axis=0)


def find_stops(model: CostModel, scenario: Array, slices: Slices, rate: Array) -> Stops:
    real, (below, above) = slices.step >= 0, slices.marginal
    at_start, at_end = real & (below >= rate), real & (above <= rate)
    if model.arrays.period_step is None:
        same_step = slices.step[1:] == slices.step[:-1]
        at_end[:-1] &= ~same_step | at_start[1:]
        at_start[1:] &= ~same_step
    end_places, real_ends = _pack(np.concatenate([at_end, at_start]))
    is_start, end_places = end_places >= real.size, end_places % real.size
    end_time, end_cost = (
        np.where(is_start, pair[0].take(end_places), pair[1].take(end_places)) for pair in (slices.ends, slices.cost)
    )
    # A start is only approached, so it gives way in a tie.
    end_value = end_cost * (1 + 1e-14 * is_start) - rate * end_time * (1 - 1e-14 * is_start)
    places, real_crossings = _pack(real & (below < rate) & (rate < above))
    time, value = _crossings(model, scenario, slices, rate, places)
    low, high = (np.concatenate([ends.take(places), end_time]) for ends in slices.ends)
    places = np.concatenate([places, end_places])
    return Stops(
        np.where(np.concatenate([real_crossings, real_ends]), np.concatenate([time, end_time]), 0),
        np.concatenate([value, end_value]),
        slices.weight.take(places) * model.arrays.attach_rate[1:].take(scenario, axis=1),
        slices.step.take(places),
        low,
        high,
    )
