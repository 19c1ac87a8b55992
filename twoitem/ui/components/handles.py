"""A *handle* is a mark on a chart that can be dragged or moved by arrow keys: a break, or the user's own point.

``static/drag_handles.js`` reports only where a handle was put. What that means is decided here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem import text
from twoitem.model.limits import item_limits
from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import own_point
from twoitem.ui.components.charts import Handle
from twoitem.views.policy.plane import Plane, StepAxis

_MOST_BREAKS = 12


@dataclass(frozen=True)
class Ruler:
    """Converts between times and positions on an axis. ``times`` are drawn at ``places``, and it is linear between."""

    times: Any
    places: Any

    def place(self, time: float) -> float:
        return float(np.interp(time, self.times, self.places))

    def unit_at(self, time: float) -> float:
        """Return the power of ten that is a few pixels long on the axis near ``time``."""
        part = int(np.clip(np.searchsorted(self.times, time) - 1, 0, len(self.times) - 2))
        whole = np.diff(self.times)[part] / np.diff(self.places)[part] * np.ptp(self.places)
        return 10.0 ** math.floor(math.log10(whole / 30))

    def moved(self, time: float, move: dict[str, Any], axis: int, unit: float | None = None) -> tuple[float, float]:
        """Return the round time that a move leads to from ``time``, and the unit that it is rounded to."""
        if "to" in move:
            time = float(np.interp(move["to"][axis], self.places, self.times))
        unit = unit or self.unit_at(time)
        return _multiple(round(time / unit) + move.get("by", (0, 0))[axis], unit), unit


def _multiple(count: int, unit: float) -> float:
    return float(f"{count * unit:.12g}")


def rulers_of(plane: Plane) -> list[Ruler]:
    return [Ruler(*plane.x.scale), Ruler(*plane.y.scale)]


def breaks(plane: Plane) -> dict[str, Handle]:
    return {
        f"break-{plane.items[axis]}-{step}": _break(plane, axis, along, step)
        for axis, along in enumerate((plane.x, plane.y))
        for step in along.steps[1:]
        if len(along.steps) <= _MOST_BREAKS
    }


def _break(plane: Plane, axis: int, along: StepAxis, step: int) -> Handle:
    """Return the handle of the break at which ``step`` starts. It cannot reach the break before or after it."""
    item, ruler = plane.items[axis], rulers_of(plane)[axis]
    before, now, after = along.edges[step - along.steps[0] - 1 :][:3].tolist()
    after = min(after, along.limit)

    def put(move: dict[str, Any]) -> None:
        time, unit = ruler.moved(now, move, axis)
        first = _multiple(math.floor(before / unit + 1e-9) + 1, unit)
        last = _multiple(math.ceil(after / unit - 1e-9) - 1, unit)
        rows = [list(row) for row in state.get(f"items.{item}.steps", [])]
        filled = [row for row in rows if "".join(row).strip()]
        if first <= last and step < len(filled):
            filled[step][0] = text.exact(min(max(time, first), last))
            state.put(f"items.{item}.steps", rows)

    place = ruler.place(now)
    # A line ends at the diagonal.
    line = [place, place, float(plane.y(now)), 1] if axis == 0 else [0, float(plane.x(now)), place, place]
    name = f"Break {step} of {plane.scenario.item_names[item]}"
    return Handle({"kind": ("across", "up")[axis], "label": name, "values": [before, now, after], "box": line}, put)


def point(optimum: Policy, items: Sequence[int], rulers: Sequence[Ruler], own: Policy | None) -> dict[str, Handle]:
    """Return the handle of the user's own point. Until there is such a point, it is drawn near a corner."""
    scenario, limits = optimum.scenario, item_limits(optimum.scenario)
    now = [(own or optimum).periods[item] for item in items]

    def put(move: dict[str, Any]) -> None:
        times = []
        for axis, limit in enumerate((min(limits), limits[items[1]])):
            time, unit = rulers[axis].moved(now[axis], move, axis, scenario.period_step)
            longest = limit if limit == math.inf else _multiple(math.floor(limit / unit + 1e-9), unit)
            times.append(min(max(time, unit), longest or limit))
        if scenario.common_period:
            times = [times[bool(move.get("by", (1, 0))[1])]] * 2
        own_point.put(dict(zip(items, (min(times[0], times[1], *limits), times[1]), strict=True)))

    if own:
        x, y = (ruler.place(time) for ruler, time in zip(rulers, now, strict=True))
    else:
        x, y = (
            float(np.interp(at, (0, 1), ruler.places[:: len(ruler.places) - 1]))
            for ruler, at in zip(rulers, (0.33, 0.05), strict=True)
        )
    label = f"Your point, {text.point(now)}" if own else "A point of your own"
    appearance = {"kind": "point", "label": label, "caption": "" if own else "Drag me", "box": [x, x, y, y]}
    return {"point": Handle(appearance, put)}
