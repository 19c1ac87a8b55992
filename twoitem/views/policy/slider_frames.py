"""The Policy page at every value of one slider, computed ahead so that the browser can follow a drag.

The page at one value is a *frame*, and the frames of one slider are a *frame set*. All frames of a set are painted
over one *background*: a figure whose axes and labels suit every value.
"""

import base64
import gzip
import math
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Any

from twoitem import text
from twoitem.analysis.cost_surface import CostSurface
from twoitem.errors import ScenarioError
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve_many
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.documents import summary_html
from twoitem.views.policy.grid import grid_figure, grid_plane, grid_traces
from twoitem.views.policy.plane import Plane
from twoitem.views.policy.slider_frame import SliderFrame, frames_of
from twoitem.views.surface.contour_map import cross_section_figure
from twoitem.views.theme import Figure, Trace

# With more items or cells than these, a frame set would take too long to compute.
_MOST_ITEMS, _MOST_CELLS = 6, 150
# The browser needs only these keys of a trace to paint it.
_PAINTED = ("type", "mode", "name", "x", "y", "z", "line", "marker", "fillcolor")


@dataclass(frozen=True)
class FrameSet:
    """``for_browser`` holds the background and the frames, as gzipped JSON in base 64.

    ``pickled`` holds the frames by the slider's value as text, so that the server need not compute one again when
    the slider is released. Each is pickled separately, because only one of them will be needed.
    """

    for_browser: str
    pickled: dict[str, bytes]

    def frame_at(self, value: str) -> SliderFrame | None:
        return pickle.loads(self.pickled[value]) if value in self.pickled else None


def can_make_frames(scenario: Scenario, companion: int) -> bool:
    shown = [scenario.items[item] for item in (0, companion) if item < len(scenario.items)]
    return len(scenario.items) <= _MOST_ITEMS and math.prod(len(item.holding.rates) for item in shown) <= _MOST_CELLS


def curve_figure(optimum: Policy) -> Figure:
    """Return the curve that is shown instead of the grid when there is one item."""
    return cross_section_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over, [optimum], 430)


def _solved(
    scenario: Scenario, path: str, values: Sequence[float], companion: int
) -> dict[str, SliderFrame | ScenarioError]:
    """Return, by each value as text, its frame or the error that says why it has no optimum."""
    results: dict[str, Any] = {}
    for value in values:
        try:
            results[text.exact(value)] = scenario.replace({path: value})
        except ScenarioError as error:
            results[text.exact(value)] = error
    valid = {value: each for value, each in results.items() if isinstance(each, Scenario)}
    results.update(zip(valid, solve_many(valid.values()), strict=True))
    if optima := {value: each for value, each in results.items() if isinstance(each, Policy)}:
        results.update(zip(optima, frames_of(list(optima.values()), companion), strict=True))
    return results


def _curves(solved: Sequence[SliderFrame]) -> tuple[Figure, list[list[Trace]]]:
    """Return the background and each frame's traces, for one item."""
    figures = [curve_figure(each.optimum) for each in solved]
    background = max(figures, key=lambda figure: len(figure["data"]))
    heights = [end for figure in figures for end in figure["layout"]["yaxis"]["range"]]
    background["layout"]["yaxis"]["range"] = [min(heights), max(heights)]
    background["layout"]["xaxis"]["range"] = [0, max(max(trace["x"]) for figure in figures for trace in figure["data"])]
    return background, [figure["data"] for figure in figures]


def _grids(solved: Sequence[SliderFrame]) -> tuple[Figure, list[list[Trace]]]:
    """Return the background and each frame's traces, for two items or more."""
    grids = [(each.optimum, each.cells, each.others) for each in solved if each.cells]
    planes = [grid_plane(optimum, cells, [other.periods for other in others]) for optimum, cells, others in grids]
    across = min(plane.x.ends[0] for plane in planes), max(plane.x.ends[1] for plane in planes)
    up = min(plane.y.ends[0] for plane in planes), max(plane.y.ends[1] for plane in planes)
    # The frame with the widest limits has every cell, and so every label.
    widest = max(grids, key=lambda grid: min(item_limits(grid[0].scenario)))
    plane = Plane(widest[0].scenario, planes[0].items, across, up)
    background, dots = grid_figure(*widest, plane=plane), bool(plane.cell_labels)
    pictures = [grid_traces(*grid, plane.for_scenario(grid[0].scenario), dots) for grid in grids]
    background["data"][0]["zmax"] = max(traces[0]["zmax"] for traces in pictures)
    return background, pictures


def _for_browser(results: Mapping[str, SliderFrame | ScenarioError]) -> dict[str, Any] | None:
    """Return the background, and each frame's HTML and traces. Return None if no value has an optimum."""
    if not (solved := [each for each in results.values() if isinstance(each, SliderFrame)]):
        return None
    background, pictures = _grids(solved) if solved[0].cells else _curves(solved)
    frames, next_picture = [], iter(pictures)
    for value, each in results.items():
        if isinstance(each, SliderFrame):
            html, traces = summary_html(each.summary), next(next_picture)
        else:
            html, traces = {"answer": f"<p>{escape(each.problems[0].message)}</p>", "shelves": "", "details": ""}, []
        painted = [{key: trace[key] for key in _PAINTED if key in trace} for trace in traces]
        frames.append({"value": value, "html": html, "traces": painted})
    return {"background": background, "frames": frames}


# The students in a class start from one preset, and so ask for the same frame sets.
@lru_cache(maxsize=64)
def frame_set(scenario: Scenario, path: str, values: tuple[float, ...], companion: int) -> FrameSet:
    """Compute a frame for each of the ``values`` of the input at ``path``."""
    results = _solved(scenario, path, values, companion)
    # The frames are much alike, so they compress well.
    packed = base64.b64encode(gzip.compress(theme.to_json(_for_browser(results)).encode(), 3)).decode()
    frames = {value: pickle.dumps(each) for value, each in results.items() if isinstance(each, SliderFrame)}
    return FrameSet(packed, frames)
