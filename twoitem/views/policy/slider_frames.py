"""A page at every position of something that can be dragged, computed ahead so that the browser can follow the drag.

The page at one position is a *frame*, and the frames of one slider, break or point are a *frame set*. A frame has the
page's words as HTML, and what to paint on each chart. The browser computes no cost.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Any

from twoitem.analysis.own_periods import own_policies, own_sentence
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve_many
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.policy.pictures import Axes, Pin, new_axes, pictures_of
from twoitem.views.policy.slider_frame import SliderFrame, frames_of
from twoitem.views.policy.stock import StockAxes, own_stock_traces
from twoitem.views.theme import Figure, Trace

# With more items or cells than these, a frame set would take too long to compute.
_MOST_ITEMS, _MOST_CELLS = 6, 150
# The browser needs only these keys of a trace to paint it.
_PAINTED = ("type", "mode", "x", "y", "z", "zmax", "colorscale", "line", "marker", "fillcolor")

# A page's words as HTML and its figures, each by the key of its place on the page.
Page = tuple[dict[str, str], dict[str, Figure]]


@dataclass(frozen=True)
class FrameSet:
    """``for_browser`` has the frames as gzipped JSON in base 64. ``axes`` are those of the page's pictures."""

    for_browser: str
    axes: Any = None


def can_make_frames(scenario: Scenario, companion: int) -> bool:
    shown = [scenario.items[item] for item in (0, companion) if item < len(scenario.items)]
    return len(scenario.items) <= _MOST_ITEMS and math.prod(len(item.holding.rates) for item in shown) <= _MOST_CELLS


# The students in a class start from one preset, and so ask for the same frame sets.
@lru_cache(maxsize=64)
def input_frames(
    scenario: Scenario,
    path: str,
    values: tuple[float, ...],
    axes: Axes,
    may_widen: bool,
    with_details: bool,
    pin: Pin | None = None,
) -> FrameSet:
    """A frame for each of the ``values`` of the input at ``path``.

    The ``axes`` are kept, unless they would hide an optimum and ``may_widen`` is set.
    """
    results = _solved(scenario, path, values, axes.stock.items[-1], with_details)
    solved = [each for each in results if isinstance(each, SliderFrame)]
    if may_widen and not all(map(axes.show, solved)):
        axes = new_axes(solved, pin=pin)
    pictures = iter(pictures_of(solved, axes, pin) if solved else [])

    def page(frame: SliderFrame) -> Page:
        return frame.html | ({"pinned": pin.line(frame)} if pin else {}), next(pictures)

    return frame_set((each if isinstance(each, ScenarioError) else page(each) for each in results), axes)


def frame_set(pages: Iterable[Page | ScenarioError], axes: Any) -> FrameSet:
    """Pack the page at each position of an input. Where there is an error, its message is the answer."""
    frames, shown_axes = {}, {}
    for position, page in enumerate(pages):
        if isinstance(page, ScenarioError):
            blank = dict.fromkeys(("reason", "warning", "details", "pinned", "stock-title", "grid-title"), "")
            page = {"answer": f"<p>{escape(page.problems[0].message)}</p>", **blank}, {}
        html, pictures = page
        painted = {key: _to_paint(figure) for key, figure in pictures.items()}
        frames[str(position)] = {"html": html, "pictures": painted}
        for key, figure in pictures.items():
            if key not in shown_axes:
                shown_axes[key] = {name: figure["layout"][name] for name in ("xaxis", "yaxis")}
    return FrameSet(theme.packed({"axes": shown_axes, "frames": frames}), axes)


def point_frames(
    optimum: Policy, items: Sequence[int], points: Mapping[str, tuple[float, float]], axes: StockAxes | None
) -> FrameSet:
    """A frame for each position of the user's own point. Its stock is laid over the picture with these ``axes``."""
    policies = dict(zip(points, own_policies(optimum, items, list(points.values())), strict=True))
    valid = {position: policy for position, policy in policies.items() if policy}
    frames: dict[str, dict[str, Any]] = {
        position: {"html": {"own": f"<p>{escape(own_sentence(policy, optimum, items))}</p>"}, "pictures": {}}
        for position, policy in valid.items()
    }
    if axes and valid:
        for frame, trace in zip(frames.values(), own_stock_traces(list(valid.values()), axes), strict=True):
            frame["pictures"]["stock"] = {"added": [_painted_keys(trace)]}
    return FrameSet(theme.packed({"axes": {}, "frames": frames}))


def _solved(
    scenario: Scenario, path: str, values: Sequence[float], companion: int, with_details: bool
) -> list[SliderFrame | ScenarioError]:
    """For each value, its frame or the error that says why it has no optimum."""
    results: dict[float, Any] = {}
    for value in values:
        try:
            results[value] = scenario.replace({path: value})
        except ScenarioError as error:
            results[value] = error
    valid = {value: each for value, each in results.items() if isinstance(each, Scenario)}
    results.update(zip(valid, solve_many(valid.values()), strict=True))
    if optima := {value: each for value, each in results.items() if isinstance(each, Policy)}:
        results.update(zip(optima, frames_of(list(optima.values()), companion, with_details), strict=True))
    return [results[value] for value in values]


def _to_paint(figure: Figure) -> Figure:
    least_widths = figure["layout"].get("meta", {}).get("least_widths")
    labels = {"annotations": figure["layout"].get("annotations"), "meta": {"least_widths": least_widths}}
    return {"data": list(map(_painted_keys, figure["data"])), "layout": labels}


def _painted_keys(trace: Trace) -> Trace:
    return {key: trace[key] for key in _PAINTED if key in trace}
