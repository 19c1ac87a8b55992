"""The Policy page at every stop of one slider, computed ahead so that the browser can follow a drag."""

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
from twoitem.views.documents import reading_html
from twoitem.views.policy.grid import grid_figure, grid_plane, grid_traces
from twoitem.views.policy.plane import Plane
from twoitem.views.policy.slider_frame import Still, stills
from twoitem.views.surface.contour_map import slice_figure
from twoitem.views.theme import Figure, Trace

# Past these, a film would take too long to wait for.
_MOST_ITEMS, _MOST_CELLS = 6, 150
_PAINTED = ("type", "mode", "name", "x", "y", "z", "line", "marker", "fillcolor")


@dataclass(frozen=True)
class Film:
    """``frames`` is for the browser: gzipped JSON in base 64, with a stage whose axes suit every stop.

    ``stills`` spares the server most of its work when the slider is let go. They are by the value as typed,
    and each is pickled alone, since only one will be needed.
    """

    frames: str
    stills: dict[str, bytes]

    def still_at(self, value: str) -> Still | None:
        return pickle.loads(self.stills[value]) if value in self.stills else None


def can_film(scenario: Scenario, companion: int) -> bool:
    shown = [scenario.items[item] for item in (0, companion) if item < len(scenario.items)]
    return len(scenario.items) <= _MOST_ITEMS and math.prod(len(item.holding.rates) for item in shown) <= _MOST_CELLS


def curve_figure(optimum: Policy) -> Figure:
    """What stands for the grid when there is one item."""
    return slice_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over, [optimum], 430)


def _solved(scenario: Scenario, path: str, stops: Sequence[float], companion: int) -> list[Still | ScenarioError]:
    results: dict[float, Still | ScenarioError] = {}
    allowed, optima = {}, {}
    for value in stops:
        try:
            allowed[value] = scenario.replace({path: value})
        except ScenarioError as error:
            results[value] = error
    for value, found in zip(allowed, solve_many(allowed.values()), strict=True):
        if isinstance(found, ScenarioError):
            results[value] = found
        else:
            optima[value] = found
    if optima:
        results.update(zip(optima, stills(list(optima.values()), companion), strict=True))
    return [results[value] for value in stops]


def _curves(solved: Sequence[Still]) -> tuple[Figure, list[list[Trace]]]:
    figures = [curve_figure(each.optimum) for each in solved]
    stage = max(figures, key=lambda figure: len(figure["data"]))
    heights = [end for figure in figures for end in figure["layout"]["yaxis"]["range"]]
    stage["layout"]["yaxis"]["range"] = [min(heights), max(heights)]
    stage["layout"]["xaxis"]["range"] = [0, max(max(trace["x"]) for figure in figures for trace in figure["data"])]
    return stage, [figure["data"] for figure in figures]


def _grids(solved: Sequence[Still]) -> tuple[Figure, list[list[Trace]]]:
    shots = [(each, each.cells) for each in solved if each.cells]
    planes = [grid_plane(each.optimum, cells, [other.periods for other in each.others]) for each, cells in shots]
    across = min(plane.x.ends[0] for plane in planes), max(plane.x.ends[1] for plane in planes)
    up = min(plane.y.ends[0] for plane in planes), max(plane.y.ends[1] for plane in planes)
    # The stop with the widest limits has every cell, and so every label.
    widest, its_cells = max(shots, key=lambda shot: min(item_limits(shot[0].optimum.scenario)))
    steady = Plane(widest.optimum.scenario, planes[0].items, across, up)
    stage, dots = grid_figure(widest.optimum, its_cells, widest.others, plane=steady), bool(steady.cell_labels)
    pictures = [
        grid_traces(each.optimum, cells, each.others, steady.for_scenario(each.optimum.scenario), dots)
        for each, cells in shots
    ]
    stage["data"][0]["zmax"] = max(traces[0]["zmax"] for traces in pictures)
    return stage, pictures


def _frames(results: Mapping[str, Still | ScenarioError]) -> dict[str, Any] | None:
    """A frame has the page's words as HTML, and its picture's traces. None if no stop has an optimum."""
    if not (solved := [each for each in results.values() if isinstance(each, Still)]):
        return None
    stage, pictures = _grids(solved) if solved[0].cells else _curves(solved)
    frames, next_picture = [], iter(pictures)
    for value, each in results.items():
        if isinstance(each, Still):
            words, traces = reading_html(each.words), next(next_picture)
        else:
            words, traces = {"answer": f"<p>{escape(each.problems[0].message)}</p>", "shelves": "", "details": ""}, []
        painted = [{key: trace[key] for key in _PAINTED if key in trace} for trace in traces]
        frames.append({"value": value, "words": words, "traces": painted})
    return {"stage": stage, "frames": frames}


# A class starts from one preset, and so asks for the same films.
@lru_cache(maxsize=64)
def film(scenario: Scenario, path: str, stops: tuple[float, ...], companion: int) -> Film:
    """For each stop of the input at ``path``."""
    results = dict(zip(map(text.exact, stops), _solved(scenario, path, stops, companion), strict=True))
    # Frames are much alike, so they pack well.
    packed = base64.b64encode(gzip.compress(theme.to_json(_frames(results)).encode(), 3)).decode()
    return Film(packed, {value: pickle.dumps(each) for value, each in results.items() if isinstance(each, Still)})
