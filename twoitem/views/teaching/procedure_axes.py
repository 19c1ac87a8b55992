"""Axes that show every cell from the origin, and still tell apart points that are very near or very far.

Both axes are parts of one scale, so the diagonal T₁ = T₂ stays straight.
"""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from statistics import median_low

import numpy as np

from twoitem.model.limits import item_limits
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import Cell
from twoitem.views.policy.plane import Plane, Range, Scale, StepAxis

# The share of an axis in which a step has room for its cells' names, and the least share between two ticks.
_LEAST_SHARE, _TICK_GAP = 0.2, 0.13
# A time that is this many times the one before it starts a shorter part of the scale.
_FAR = 2.5
# The share of the scale that is set aside for crowded solution points, across and up.
_CROWD_SHARES = (0.23, 0.17)
Points = Sequence[Sequence[float]]


def whole_plane(scenario: Scenario, cells: Collection[Cell], points: Points, solutions: Points) -> Plane:
    """A plane with room for the ``cells`` in use, with all the ``points`` in view and the ``solutions`` apart."""
    limits, edges, in_use, ends = item_limits(scenario), {0.0}, [], []
    for axis, limit in enumerate((min(limits), limits[1])):
        holding = scenario.items[axis].holding
        starts = [0.0, *(edge for edge in holding.breaks if edge < limit)]
        # Of many steps, only one past those in use is needed.
        starts = starts[: max(4, *(cell[axis] + 2 for cell in cells))]
        furthest = max(point[axis] for point in points)
        ends.append(min(max(1.12 * furthest, starts[-1] * (1 + 1.4 / len(starts))), 1.12 * limit))
        edges |= {*starts, limit} if limit < ends[-1] else {*starts}
        in_use += [starts[cell[axis]] for cell in cells if cell[axis] < len(starts)]
    scale = _with_room_in_used_steps(sorted({*edges, max(ends)}), np.ravel(points).tolist(), in_use)
    for times, share in zip(zip(*solutions, strict=True), _CROWD_SHARES, strict=True):
        if (crowd := _crowd(times)) and np.ptp(scale.place(crowd)) < 0.3:
            scale = _stretched(scale, crowd, share)
    return Plane.on_scales(scenario, (0, 1), *(_up_to(scale, end) for end in ends))


def _with_room_in_used_steps(edges: Sequence[float], times: Sequence[float], in_use: Sequence[float]) -> Scale:
    """An even scale, unless it would leave little room after the edges ``in_use`` or around the times."""
    cuts = [float(f"{1.25 * near:.2g}") for near, far in pairwise(sorted(times)) if far > _FAR * near]
    knots = np.union1d(edges, [cut for cut in cuts if cut > max(in_use)])
    used = np.isin(knots[:-1], in_use)
    used[np.maximum(knots.searchsorted(times) - 1, 0)] = True
    widths = np.diff(knots)
    if widths[used].min() / knots[-1] < min(_LEAST_SHARE, 0.4 / used.sum()):
        widths = np.where(used, 1, min(0.5, 0.3 * used.sum() / max((~used).sum(), 1)))
    return Scale(tuple(knots.tolist()), tuple((np.append(0, widths.cumsum()) / widths.sum()).tolist()))


def _crowd(times: Sequence[float]) -> Range | None:
    """Round times on either side of those that are near the median, if there are at least three different ones."""
    middle = median_low(times)
    near = {round(time / middle, 3): time for time in times if 0.7 < time / middle < 1.3}.values()
    if len(near) < 3:
        return None
    digits = -math.floor(math.log10((max(near) - min(near)) / 2))
    return round(min(near) - 0.5 * 10**-digits, digits), round(max(near) + 0.5 * 10**-digits, digits)


def _stretched(scale: Scale, part: Range, share: float) -> Scale:
    times = np.union1d(scale.times, np.minimum(part, scale.times[-1]))
    places = (1 - share) * scale.place(times) + share * np.interp(times, part, [0, 1])
    return Scale(tuple(times.tolist()), tuple(places.tolist()))


def _up_to(scale: Scale, end: float) -> Scale:
    times = (*(time for time in scale.times if time < end), end)
    return Scale(times, tuple((scale.place(times) / scale.place(end)).tolist()))


def tick_times(axis: StepAxis, furthest: float) -> list[float]:
    """As many as have room of the breaks, then of the limit, the ``furthest`` point and other round times."""
    kept: list[float] = []
    for time in (*axis.edges[:-1].tolist(), axis.limit, float(f"{furthest:.2g}"), *axis.scale.round_times(6)):
        if axis.scale.covers(time) and all(abs(axis(time) - axis(other)) >= _TICK_GAP for other in kept):
            kept.append(time)
    return sorted(kept)
