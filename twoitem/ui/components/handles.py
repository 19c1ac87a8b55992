"""A *handle* is a mark on a chart that can be dragged or moved by arrow keys: a break, or the user's own point.

A handle moves between round times, which are listed here. ``static/drag_handles.js`` reports where it was put.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from twoitem import text
from twoitem.model.limits import item_limits
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import dragging, own_point
from twoitem.ui.components.charts import Handle
from twoitem.views import theme
from twoitem.views.policy.plane import Plane, Scale, StepAxis
from twoitem.views.policy.stock import StockAxes

_MOST_BREAKS = 12
# At most about this many positions along a whole axis. A point has two axes, so it gets fewer.
_BREAK_POSITIONS, _POINT_POSITIONS = 110, 75
# Where the user's point waits, as shares of the axes: in the cells, clear of their names and of the diagonal.
# It takes the second of a pair if the optimum is too near the first.
_WAITING, _WAITING_ON_THE_DIAGONAL = ((0.13, 0.72), (0.13, 0.38)), ((0.3, 0.3), (0.7, 0.7))
_FAR_ENOUGH = 0.17


def _nearest(values: Sequence[float], value: float) -> int:
    return int(np.abs(np.subtract(values, value)).argmin())


def _track(scale: Scale, times: Sequence[float]) -> dict[str, Any]:
    return {"values": times, "places": scale.place(times).round(5)}


def breaks(plane: Plane) -> dict[str, Handle]:
    handles = {}
    for axis, along in enumerate((plane.x, plane.y)):
        positions = along.scale.round_times(_BREAK_POSITIONS)
        for step in along.steps[1:] if len(along.steps) <= _MOST_BREAKS else ():
            before, _, after = along.edges[step - along.steps[0] - 1 :][:3].tolist()
            times = [t for t in positions if before < t < min(after, along.limit)]
            if times:
                name = f"break-{plane.items[axis]}-{step}"
                handles[name] = _break(name, plane, axis, along, step, tuple(times))
    return handles


def _break(name: str, plane: Plane, axis: int, along: StepAxis, step: int, times: tuple[float, ...]) -> Handle:
    """The handle of the break at which ``step`` starts."""
    item, now = plane.items[axis], along.holding.breaks[step - 1]

    def put(moved_to: list[float]) -> None:
        rows = [list(row) for row in state.get(f"items.{item}.steps", [])]
        filled = [row for row in rows if "".join(row).strip()]
        if step < len(filled):
            filled[step][0] = text.exact(moved_to[0])
            state.put(f"items.{item}.steps", rows)

    position, place = _nearest(times, now), float(along(now))
    dragging.offer_input(name, f"items.{item}.holding.breaks.{step - 1}", lambda: times, position, may_widen=False)
    appearance = {
        "kind": ("across", "up")[axis],
        "label": f"Break {step} of {plane.scenario.item_names[item]}",
        "value": now,
        "tracks": [_track(along.scale, times)],
        "position": [position],
        # A line ends at the diagonal.
        "rectangle": [place, place, float(plane.y(now)), 1] if axis == 0 else [0, float(plane.x(now)), place, place],
    }
    return Handle(appearance, put)


def point(
    optimum: Policy, items: Sequence[int], scales: Sequence[Scale], own: Policy | None, stock: StockAxes | None = None
) -> dict[str, Handle]:
    """The handle of the user's own point. ``stock`` has the axes of the picture that shows its stock, if one does."""
    scenario, limits = optimum.scenario, item_limits(optimum.scenario)
    across, up = (
        [t for t in scale.round_times(_POINT_POSITIONS, scenario.period_step) if t <= limit * (1 + SAME_TIME)]
        for scale, limit in zip(scales, (min(limits), limits[items[1]]), strict=True)
    )
    if scenario.common_period:
        across = up = [t for t in across if scales[1].covers(t)]
    if not (up := [t for t in up if across and t >= across[0]]):
        return {}
    if own:
        position = [_nearest(times, own.periods[item]) for times, item in zip((across, up), items, strict=True)]
        now = [own.periods[item] for item in items]
    else:
        usual, other = _WAITING_ON_THE_DIAGONAL if scenario.common_period else _WAITING
        star = [scale.share_at(optimum.periods[item]) for scale, item in zip(scales, items, strict=True)]
        apart = abs(star[0] - usual[0]) if scenario.common_period else math.dist(star, usual)
        waiting = usual if apart > _FAR_ENOUGH else other
        row = _nearest(up, scales[1].time_at_share(waiting[1]))
        allowed_across = across if scenario.common_period else [t for t in across if t <= up[row]]
        column = _nearest(allowed_across, scales[0].time_at_share(waiting[0]))
        position = [column, column] if scenario.common_period else [column, row]
        now = [across[position[0]], up[position[1]]]
    allowed = partial(_allowed_points, across, up, scenario.common_period)
    dragging.offer_point(optimum, items, allowed, ",".join(map(str, position)), stock, (across, up))
    x, y = (float(scale.place(time)) for scale, time in zip(scales, now, strict=True))
    appearance = {
        "kind": "point",
        "label": f"Your point, {PeriodText(scenario).point(now)}" if own else "A point of your own",
        "caption": "" if own else "Drag me",
        "tracks": [_track(scales[0], across), _track(scales[1], up)],
        "position": position,
        "diagonal": scenario.common_period,
        "rectangle": [x, x, y, y],
    }
    mark = (
        theme.dots([x], [y], {"size": 14, "color": theme.GIVEN}, f"Your point, π = {text.cost(own.cost_rate)}")
        if own
        else None
    )
    return {"point": Handle(appearance, lambda to: own_point.put(dict(zip(items, to, strict=True)), len(limits)), mark)}


def _allowed_points(across: list[float], up: list[float], common_period: bool) -> dict[str, tuple[float, float]]:
    """By their positions along both axes."""
    pairs = {f"{i},{j}": (first, second) for i, first in enumerate(across) for j, second in enumerate(up)}
    return {key: (t1, t2) for key, (t1, t2) in pairs.items() if (math.isclose(t1, t2) if common_period else t1 <= t2)}
