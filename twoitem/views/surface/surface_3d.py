"""π over the periods in 3-D.

Each cell has a smooth patch of surface. A wall is the vertical face that joins two patches where π jumps at a break.
The floor is the bottom of the plot, where the cells are outlined again.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.cost_surface import CostSurface, Patch
from twoitem.analysis.explain import cell_name
from twoitem.model.numerics import Floats
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.surface.contour_map import (
    CELL_LINE,
    COMMON_LINE,
    COMMON_NAME,
    Path,
    cell_outline,
    heights_to_show,
    hover_of,
    mark_of,
    path_names,
    point_of,
)
from twoitem.views.theme import Figure, Trace

_MOST_NAMED = 12
_LIGHT = {"lighting": {"ambient": 0.8, "diffuse": 0.35, "specular": 0}}
# WebGL has no star, so the marks are written as text.
_GLYPHS = {"star": ("★", 30), "diamond-open": ("◇", 30), None: ("●", 16)}
# This makes a mark visible against the dark colour of a low π.
_WHITE_OUTLINE = ", ".join(["0 0 2px white"] * 3)
# The camera's position and the lengths of the plot's sides, by whether each item's holding rates fall.
# A wall can be seen only from its cheaper side, so the camera is on that side.
_CAMERAS: dict[tuple[bool, ...], tuple[tuple[float, float, float], tuple[float, float, float]]] = {
    (False, False): ((-0.36, -1.3, 2.6), (2.3, 1.25, 0.72)),
    (True, True): ((1.5, 0.36, 2.4), (1.25, 2.3, 0.75)),
    (True, False): ((1.4, -1.4, 1.3), (1.7, 1.7, 0.7)),
    (False, True): ((-1.4, 1.4, 1.3), (1.7, 1.7, 0.7)),
}
# About how many pixels one unit of the scene takes on a projector, and the room that a name needs.
_PIXELS, _NAME_HEIGHT, _LETTER_WIDTH = 255, 24, 7.5
# The x, y and z of a grid of points, as three arrays of one shape.
PointGrid = tuple[Floats, Floats, Floats]


def _mesh(grids: Sequence[PointGrid], **more: Any) -> Trace:
    """One trace of triangles that cover each grid. No triangle joins two grids."""
    triangles, first = [], 0
    for grid, _, _ in grids:
        corner = first + np.arange(grid.size).reshape(grid.shape)
        low, right, up, far = (
            each.ravel() for each in (corner[:-1, :-1], corner[:-1, 1:], corner[1:, :-1], corner[1:, 1:])
        )
        triangles += [np.array([low, right, far]), np.array([low, far, up])]
        first += grid.size
    x, y, z = (np.concatenate([grid[axis].ravel() for grid in grids]) for axis in range(3))
    i, j, k = np.hstack(triangles)
    return {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k, **_LIGHT, **more}


def _line_3d(x: Any, y: Any, z: Any, style: dict[str, Any], name: str = "", **more: Any) -> Trace:
    return theme.line(x, y, style, name, hoverinfo="skip") | {"type": "scatter3d", "z": z, **more}


def _outlines(grids: Sequence[PointGrid], colour: str) -> Trace:
    def border(values: Floats) -> Floats:
        return np.concatenate([values[0], values[:, -1], values[-1, ::-1], values[::-1, 0], [np.nan]])

    x, y, z = (np.concatenate([border(grid[axis]) for grid in grids]) for axis in range(3))
    return _line_3d(x, y, z, {"color": colour, "width": 3})


def _walls(surface: CostSurface, ceiling: float) -> list[PointGrid]:
    """The walls along each break, from the π on one side of it to the π on the other."""
    walls = []
    for axis in (0, 1):
        for beyond, beside in product(surface.step_samples(axis, 40), surface.step_samples(1 - axis, 40)):
            edge = beyond.times[0]
            along = np.unique(np.minimum(beside.times, edge) if axis else np.maximum(beside.times, edge))
            if beyond.opens and len(along) > 1:
                times = [np.full((2, len(along)), edge), np.tile(along, (2, 1))][:: 1 - 2 * axis]
                steps: list[Any] = [np.array([[beyond.step - 1], [beyond.step]]), beside.step][:: 1 - 2 * axis]
                walls.append((times[0], times[1], np.fmin(surface.cost_rates(times, steps), ceiling)))
    return walls


def _annotation_3d(
    x: float, y: float, z: float, words: str, size: int, colour: str = theme.INK, **more: Any
) -> dict[str, Any]:
    return theme.annotation(x, y, words, z=z, font={"size": size, "color": colour}, **more)


def _cell_annotation(surface: CostSurface, patch: Patch, ceiling: float) -> dict[str, Any]:
    """A cell's name, in the middle of the visible part of its patch, or under the optimum if that is in the cell."""
    words = cell_name(surface.scenario, patch.steps, surface.items)
    look: dict[str, Any] = {"bgcolor": theme.BACKGROUND, "opacity": 0.9}
    optimum = surface.optimum
    if patch.steps == tuple(optimum.steps[item] for item in surface.items):
        lead, other = point_of(surface, optimum)[0]
        return _annotation_3d(lead, other, optimum.cost_rate, words, 15, yshift=-30, **look)
    x, y, z = (each[patch.cost_rate <= ceiling] for each in (patch.lead, patch.companion, patch.cost_rate))
    middle = np.hypot(x - x.mean(), y - y.mean()).argmin()
    return _annotation_3d(x[middle], y[middle], z[middle], words, 15, **look)


def _height_ticks(floor: float, ceiling: float) -> dict[str, Any]:
    """A few round values of π. None is near the floor, where it would overlap the ticks of the periods."""
    lowest = floor + (ceiling - floor) / 4
    power = 10 ** np.floor(np.log10((ceiling - lowest) / 3))
    spacing = next(factor * power for factor in (1, 2, 5, 10) if 4 * factor * power > ceiling - lowest)
    values = (spacing * np.arange(np.ceil(lowest / spacing), ceiling / spacing)).tolist()
    return {"tickvals": values, "ticktext": [f"π = {value:.8g}" for value in values], "ticks": "outside", "ticklen": 14}


def _scene(surface: CostSurface, floor: float, ceiling: float) -> dict[str, Any]:
    scenario = surface.scenario

    def axis(title: str, ends: Sequence[float]) -> dict[str, Any]:
        room = (ends[1] - ends[0]) / 100
        ticks = {"nticks": 5, "tickangle": 0, "tickfont": {"size": 14}, "exponentformat": "e"}
        look = {"gridcolor": theme.GRIDLINE, "showspikes": False, "range": [ends[0] - room, ends[1] + room]}
        return {"title": {"text": title, "font": {"size": 16}}, **ticks, **look}

    across, up = (
        axis(theme.axis_title(text.subscript("T", item + 1), "{time}", scenario), ends)
        for item, ends in zip(surface.items, surface.ranges, strict=True)
    )
    holdings = (scenario.items[item].holding for item in surface.items)
    falling = tuple(holding.rates[-1] < holding.rates[0] for holding in holdings)
    eye, sides = (dict(zip("xyz", each, strict=True)) for each in _CAMERAS[falling])
    return {
        "xaxis": across,
        "yaxis": up,
        "zaxis": axis("", (floor, ceiling)) | _height_ticks(floor, ceiling),
        "aspectmode": "manual",
        "aspectratio": sides,
        "camera": {"eye": eye, "center": {"x": 0, "y": 0, "z": -0.12}, "projection": {"type": "orthographic"}},
    }


def _without_overlaps(names: list[dict[str, Any]], scene: dict[str, Any]) -> list[dict[str, Any]]:
    """Leave out each name that would cover the name of a cheaper cell, as seen from the camera's first position."""
    eye = np.array(list(scene["camera"]["eye"].values()))
    right = np.cross([0, 0, 1], eye)
    screen = [each / np.linalg.norm(each) * _PIXELS for each in (right, np.cross(eye, right))]
    kept: list[tuple[Floats, dict[str, Any]]] = []
    for name in sorted(names, key=lambda name: name["z"]):
        in_scene = [name[a] / np.ptp(scene[f"{a}axis"]["range"]) * scene["aspectratio"][a] for a in "xyz"]
        at = np.dot(screen, in_scene) + np.array([0, name.get("yshift", 0)])
        room = _LETTER_WIDTH * len(name["text"]), _NAME_HEIGHT
        if not any((np.abs(at - other) < room).all() for other, _ in kept):
            kept.append((at, name))
    return [name for _, name in kept]


def surface_figure(surface: CostSurface, policies: Sequence[Policy], path: Path = (), height: int = 500) -> Figure:
    patches = surface.patches()
    heights = [surface.at(*point_of(surface, policy)) for policy in policies]
    path_heights = [surface.at(point) for point in path]
    across, up = cell_outline(surface) if surface.outline else np.empty((2, 0))
    on_outline = surface.cost_rates([across, up], [0, 0])
    marked = [*heights, *path_heights, *np.sort(on_outline)[len(on_outline) // 3 :][:1]]
    low, high = heights_to_show(np.concatenate([patch.cost_rate.ravel() for patch in patches]), marked, 0.93)
    floor, offset = low - (high - low) * 0.2, (high - low) * 0.012

    grids = [(patch.lead, patch.companion, np.fmin(patch.cost_rate, 2 * high)) for patch in patches]
    colours = {"colorscale": [[0, "#08519c"], [0.3, "#5aa7db"], [1, "#d4e8f7"]], "showscale": False}
    colours |= {"cmin": low, "cmax": high}
    mesh = _mesh(grids, hovertemplate=hover_of(surface), **colours)
    on_floor = [(x, y, np.full_like(z, floor + offset)) for x, y, z in grids]
    traces = [
        mesh | {"intensity": mesh["z"]},
        _outlines([(x, y, z + offset / 2) for x, y, z in grids], theme.INK),
        _outlines(on_floor, theme.MUTED),
        _mesh([(x, y, z - offset / 2) for x, y, z in on_floor], name="Floor", color=theme.GRIDLINE, hoverinfo="skip"),
    ]
    # A wall whose top is nowhere in view would not seem to join any patch.
    if walls := [wall for wall in _walls(surface, 2 * high) if wall[2].max(axis=0).min() <= high]:
        traces.append(_mesh(walls, name="Walls", color="#e69f00", hoverinfo="skip"))
    scene, hidden = _scene(surface, floor, high), {"visible": False}
    named = [patch for patch in patches if 1 < len(patches) <= _MOST_NAMED and (patch.cost_rate <= high).any()]
    notes = _without_overlaps([_cell_annotation(surface, patch, high) for patch in named], scene)
    if len(on_outline):
        traces.append(_line_3d(across, up, np.fmin(on_outline, high) + offset, CELL_LINE | {"width": 7}, "The cell"))
    if surface.scenario.common_period:
        times, cost_rates = surface.diagonal()
        in_view = np.where(cost_rates <= high, cost_rates + offset, np.nan)
        traces.append(_line_3d(times, times, in_view, COMMON_LINE | {"width": 8}, COMMON_NAME))
    if path:
        x, y = zip(*path, strict=True)
        dots = {"mode": "markers", "marker": {"size": 3, "color": theme.INK}, "hovertext": path_names(path)}
        traces.append(_line_3d(x, y, np.add(path_heights, offset), {}, "Solution points", **dots, hoverinfo="text"))
    for policy, cost_rate in reversed(list(zip(policies, heights, strict=True))):
        mark = mark_of(surface, policy)
        glyph, size = _GLYPHS[mark["marker"].get("symbol")]
        note = _annotation_3d(mark["x"][0], mark["y"][0], cost_rate, glyph, size, mark["marker"]["color"])
        notes.append(note | {"hovertext": mark["hovertext"], "font": note["font"] | {"shadow": _WHITE_OUTLINE}})
        # A flat trace without a point puts the mark in the legend.
        traces.append(mark | {"x": [None], "y": [None], "legendrank": policies.index(policy)})
    return theme.figure(
        traces, hidden, hidden, height, scene=scene | {"annotations": notes}, uirevision=str(scene["camera"])
    )
