"""Branch and bound on the lead's period, for costs that may not be convex and for many companions.

Once λ and T₁ are fixed, each companion either ends with the lead or takes its best later stop, whatever the
others do. So φ(T₁), the least TC − λ · ΣT, costs work in proportion to the sum of the items' steps.
The lead's range is cut into spans. On a span each stream lies above a straight line, and a sum of minima of
straight lines is least at an end, which bounds φ from below. A span whose bound is not negative holds nothing
better than λ. The most promising span goes to ``descend``, which lowers λ; the rest are halved.
"""

from dataclasses import dataclass

import numpy as np

from twoitem.model.cost import CostModel, weighted
from twoitem.model.numerics import HUGE, MAX_EXPONENT, TINY, Array
from twoitem.solvers.boxes import Best, Boxes, Columns, Regions, closed, just_over, segments
from twoitem.solvers.companions import Stops, cut_slices, find_stops, inside, turning_points
from twoitem.solvers.descent import descend, first_guess, whole_neighbours

# λ is set this share below the best π, which keeps rounding errors from passing for gains.
_TOLERANCE = 1e-10
# Past Theorem 1's bound no slice is longer than this ratio, so a marginal cost turns once at most in each.
_SLICE_RATIO = {"exponential": 1.5, "power": 2.0, "polynomial": 1.1, "table": 2.0, "totals": np.inf}
_MAX_ROUNDS = 400
_BLOCK = 1 << 20


@dataclass
class _Spans(Columns):
    """Stretches of the lead's range, each inside a ``home`` segment in which no item changes step.

    ``costs`` has each stream's unweighted cost at the start and at the end, then the line drawn from the end
    as it stands at the start, then the line drawn from the start as it stands at the end.
    """

    region: Array
    home: Array
    steps: Array
    ends: Array
    costs: Array


def _spans(model: CostModel, regions: Regions, region: Array, home: Array, steps: Array, ends: Array) -> _Spans:
    shape = (len(model.all_streams), 2, len(region))
    streams = model.streams(model.all_streams, np.tile(regions.scenario[region], 2))

    def every_stream(times: Array) -> Array:
        return np.repeat(times.reshape(1, -1), shape[0], axis=0)

    inner, length = inside(ends), ends[1] - ends[0]
    start, end = np.fmin(streams.totals(every_stream(ends))[1], 1e250).reshape(shape).swapaxes(0, 1)
    marginal, slope = (values.reshape(shape).swapaxes(0, 1) for values in streams.marginal(every_stream(inner)))
    change = slope * (length / inner)[:, None]
    # A marginal cost that turns inside the span can pass its values at both ends.
    least = marginal[0] + np.minimum(change[0], 0) * (change[1] > 0)
    most = marginal[1] - np.minimum(change[1], 0) * (change[0] >= 0)
    theta = model.arrays.deterioration[model.stock].take(regions.scenario[region], axis=1)
    overflows = (end > 1e200) | (theta * ends[1] > MAX_EXPONENT)
    from_end = np.where(overflows, -np.inf, np.minimum(start, end - length * most))
    from_start = np.minimum(end, start + length * np.fmax(least, 0))
    return _Spans(region, home, steps, ends, np.array([start, end, np.fmax(from_end, -1e250), from_start]))


def _options(
    model: CostModel, regions: Regions, spans: _Spans, stops: Stops, rate: Array
) -> tuple[Array, Array, Array]:
    """For the four ``costs`` of each span: the lead's value, each companion's if tied, and its later stops'."""
    count, scenario = model.arrays.item_count, regions.scenario[spans.region]
    weights = model.weights(scenario, spans.steps)
    costs, earned = weights * spans.costs, rate * spans.ends[[0, 1, 0, 1]]
    lead = model.arrays.ordering_cost[scenario] + costs[:, count - 1] - earned
    tied = costs[:, : count - 1] + costs[:, count:] - earned[:, None]
    tied[:, regions.low[1:].take(spans.region, axis=1) >= spans.home[1]] = np.inf
    value = np.where(stops.time > spans.ends[0], stops.value, np.inf)
    return lead, tied, value + stops.attached_weight * spans.costs[:, None, : count - 1]


def _values(model: CostModel, regions: Regions, spans: _Spans, stops: Stops, place: Array, rate: Array) -> Array:
    """φ for the four ``costs`` of each span, in blocks that bound the memory."""
    size, blocks = max(_BLOCK // max(stops.time[..., 0].size, 1), 1), []
    for first in range(0, len(place), size):
        block = np.arange(first, min(first + size, len(place)))
        some = spans if len(place) <= size else spans.take(block)
        lead, tied, later = _options(model, regions, some, stops.take(place[block]), rate[block])
        blocks.append(lead + np.fmin(tied, np.fmin.reduce(later, axis=1, initial=np.inf)).sum(axis=1))
    return np.concatenate(blocks, axis=1)


def _most_promising(values: Array, bound: Array, place: Array) -> Array:
    """Marks, in each region, the span whose end beats λ by most. The bound decides between two that share an end."""
    at_ends = values[:2].min(axis=0)
    promise = np.where(at_ends < 0, at_ends + np.maximum(bound, 2 * at_ends) / 4, np.inf)
    most = np.full(place.max() + 1, np.inf)
    np.minimum.at(most, place, promise)
    return (promise == most[place]) & (promise < 0)


def _propose(model: CostModel, regions: Regions, spans: _Spans, stops: Stops, side: Array, best: Best) -> None:
    """Descend from one end of each span, with the companions' choices there."""
    columns = np.arange(len(side))
    _, tied_values, later = _options(model, regions, spans, stops, best.rate[spans.region])
    tied_value, later = np.where(side, tied_values[1], tied_values[0]), np.where(side, later[1], later[0])
    tied = ~(np.fmin.reduce(later, axis=0, initial=np.inf) < tied_value)
    t = spans.ends[side, columns]

    def chosen(values: Array, lead: Array, if_tied: Array) -> Array:
        if not len(later):
            return np.vstack([lead, np.broadcast_to(if_tied, tied.shape)])
        stop = np.take_along_axis(values, np.fmin(later, np.inf).argmin(axis=0)[None], axis=0)[0]
        return np.vstack([lead, np.where(tied, if_tied, stop)])

    steps = chosen(stops.step, spans.steps[0], spans.steps[1:])
    low, high = (chosen(stops.low, spans.home[0], spans.home[0]), chosen(stops.high, spans.home[1], spans.home[1]))
    boxes = Boxes(spans.region, regions.scenario[spans.region], steps, low, high, tied)
    descend(model, boxes, chosen(stops.time, t, t), best)


def _split(model: CostModel, regions: Regions, spans: _Spans, best: Best) -> _Spans:
    """Halve each span. One that holds the best policy is cut there, where its bounds are tightest."""
    (start, end), lead = spans.ends, best.periods[0, spans.region]
    middle = np.where(end > 8 * start, np.sqrt(np.maximum(start, end / 64) * end), (start + end) / 2)
    before = after = np.where((start * (1 + 1e-7) < lead) & (lead * (1 + 1e-7) < end), lead, middle)
    if model.arrays.period_step is not None:
        before, after = whole_neighbours(before, start, end, model.arrays.period_step[regions.scenario[spans.region]])
    ends = np.array([np.concatenate([start, after]), np.concatenate([before, end])])
    return _spans(model, regions, np.tile(spans.region, 2), np.tile(spans.home, 2), np.tile(spans.steps, 2), ends)


def _horizon(model: CostModel, regions: Regions, rate: Array) -> Regions:
    """Give each unlimited period an end, past which its rising marginal cost outweighs all that λ can earn."""
    arrays, count, unlimited = model.arrays, model.arrays.item_count, regions.high >= HUGE
    if not unlimited.any():
        return regions
    streams = model.streams(model.own_streams, regions.scenario)
    last_step = arrays.step_of(regions.scenario, regions.high)
    weight = model.weights(regions.scenario, last_step)[count - 1 :]
    last_break = arrays.edges.take(arrays.index(regions.scenario) + last_step * arrays.stride)
    scale = arrays.ordering_cost[regions.scenario] / (count * rate)
    t = np.where(unlimited, 2 * np.maximum(last_break, scale), regions.high)
    growing = unlimited
    while growing.any():
        marginal, slope = weighted(weight, np.array(streams.marginal(t)))
        growing = growing & (t < HUGE) & ~((marginal >= count * rate) & (slope > 0))
        # The lead stops with the first companion that has to.
        growing[0] &= growing[1:].any(axis=0) | (count == 1)
        t = np.where(growing, np.minimum(t * 4, HUGE), t)
    lead = np.where(unlimited.all(axis=0), t.max(axis=0), regions.high.min(axis=0))
    ends = np.maximum(t, lead) + (0 if arrays.period_step is None else arrays.period_step[regions.scenario])
    return Regions(regions.scenario, regions.low, np.where(unlimited, ends, regions.high))


def _knots(model: CostModel, regions: Regions, rising_until: Array) -> Array:
    """(knot, item, region): breaks, table times, and a geometric run where convexity is not assured."""
    arrays, knots = model.arrays, []
    for item, demand in enumerate(arrays.demands):
        fixed = np.concatenate([arrays.edges[1:-1, item], demand.times[1:-1]]).take(regions.scenario, axis=1)
        end = regions.high[item]
        # Before the first break K is that of a single rate, so Theorem 1's own bound holds there.
        sure = np.minimum(arrays.edges[1].min(axis=0), demand.bound())
        start = np.clip(
            np.maximum(rising_until[item], sure)[regions.scenario], np.maximum(regions.low[item], TINY), end
        )
        count = int(np.ceil(np.log(np.fmax(end / start, 1)).max() / np.log(_SLICE_RATIO[demand.kind])))
        run = start * _SLICE_RATIO[demand.kind] ** np.arange(count)[:, None]
        knots.append(np.concatenate([fixed, run]))
    padded = np.zeros((max(map(len, knots)), *regions.low.shape))
    for item, values in enumerate(knots):
        padded[: len(values), item] = values
    return padded


def _first_spans(model: CostModel, regions: Regions, knots: Array) -> tuple[Array, Array, Array]:
    arrays = model.arrays
    region, low, high = segments(knots.reshape(-1, len(regions.scenario)), *regions.lead_range(arrays.common_period))
    steps = arrays.step_of(regions.scenario[region], np.broadcast_to(high, (arrays.item_count, len(high))))
    ends = np.array(closed(arrays, regions.scenario[region], low, high))
    keep = (ends[0] <= ends[1]).nonzero()[0]
    return region[keep], steps[:, keep], ends[:, keep]


def _seed(model: CostModel, regions: Regions, best: Best) -> None:
    """Find a first λ from a guess at the best periods in each region."""
    arrays, scenario = model.arrays, regions.scenario
    low, high = np.maximum(regions.low, regions.low[0]), regions.high.copy()
    low[0], high[0] = regions.lead_range(arrays.common_period)
    open_ended = high[0] > low[0] * (1 + 1e-12)
    low, high = closed(arrays, scenario, low, high)
    steps = arrays.step_of(scenario, np.nextafter(low, np.inf))
    boxes = Boxes(np.arange(len(scenario)), scenario, steps, low, high, np.full(low[1:].shape, arrays.common_period))
    boxes = boxes.take((open_ended & (low <= high).all(axis=0)).nonzero()[0])
    if not len(boxes.region):
        return
    guess = first_guess(model, boxes)
    periods = np.broadcast_to(guess[0], guess.shape) if arrays.common_period else np.maximum(guess, guess[0])
    open_edges = np.maximum(regions.low, regions.low[0]).take(boxes.region, axis=1)
    if arrays.common_period:
        open_edges = np.broadcast_to(open_edges.max(axis=0), periods.shape)
    boxes.steps = arrays.step_of(boxes.scenario, np.maximum(periods, np.nextafter(open_edges, np.inf)))
    best.offer(boxes, periods, model.total_cost(boxes.scenario, boxes.steps, periods) / periods.sum(axis=0))


def search(model: CostModel, regions: Regions, rising_until: Array, best: Best) -> None:
    """Offer ``best`` the global optimum of each region."""
    arrays = model.arrays
    _seed(model, regions, best)
    regions = _horizon(model, regions, best.rate)
    knots = _knots(model, regions, rising_until)
    slices = None
    if arrays.item_count > 1 and not arrays.common_period:
        turns = turning_points(model, regions, knots[:, 1:])
        slices = cut_slices(model, regions, np.concatenate([knots[:, 1:], turns]))
        knots = np.concatenate([knots, np.concatenate([0 * turns[:, :1], turns], axis=1)])
    region, steps, ends = _first_spans(model, regions, knots)
    if not len(region):
        return
    spans = _spans(model, regions, region, ends, steps, ends)

    for _ in range(_MAX_ROUNDS):
        has_spans = np.bincount(spans.region) > 0
        active, place = has_spans.nonzero()[0], has_spans.cumsum()[spans.region] - 1
        trial = best.rate * (1 - _TOLERANCE)
        if slices is None:
            stops = Stops(*np.empty((6, 0, arrays.item_count - 1, len(active)), dtype=np.intp))
        else:
            some = slices if len(active) == len(trial) else slices.take(active)
            stops = find_stops(model, regions.scenario[active], some, trial[active])
        values = _values(model, regions, spans, stops, place, trial[spans.region])
        bound = np.fmax(np.minimum(values[0], values[3]), np.minimum(values[1], values[2]))
        alive, wide = bound < 0, spans.ends[1] > spans.ends[0] * (1 + 1e-12)
        # A span that only draws with λ may still hold a policy that is reached, where the best is just over.
        approached = just_over(arrays, regions.scenario, best.steps, best.periods).any(axis=0)
        margin = np.where(approached, 2 * _TOLERANCE * trial * arrays.item_count * best.periods.max(axis=0), 0)
        draws = (bound >= 0) & (bound < margin[spans.region])
        # One that cannot be halved is tried now, or it would be lost.
        chosen = (_most_promising(values, bound, place) | draws | (alive & ~wide)).nonzero()[0]
        if len(chosen):
            side = (values[1, chosen] < values[0, chosen]).astype(np.intp)
            _propose(model, regions, spans.take(chosen), stops.take(place[chosen]), side, best)

        # While λ still falls, the next bound drops more spans than halving would.
        falling = (best.rate < trial * (1 - 1e-9))[spans.region]
        lead = best.periods[0, spans.region]
        holds_best = (spans.ends[0] < lead) & (lead < spans.ends[1])
        halved = alive & wide & (~falling | holds_best)
        waiting = spans.take((alive & falling & ~halved).nonzero()[0])
        spans = waiting.join(_split(model, regions, spans.take(halved.nonzero()[0]), best)) if halved.any() else waiting
        if not len(spans.region):
            return
