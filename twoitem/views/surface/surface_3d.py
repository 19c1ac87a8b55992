"""π over the periods in 3-D: a patch for each cell, a wall at each jump, and the cells again on the floor."""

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
# It sets a mark off from the dark valley.
_HALO = ", ".join(["0 0 2px white"] * 3)
# By whether each item's rates fall: where the camera stands, and the box's sides. A cliff faces its cheaper side,
# and the cut along the diagonal opens a view into the valley.
_VIEWS: dict[tuple[bool, ...], tuple[tuple[float, float, float], tuple[float, float, float]]] = {
    (False, False): ((-0.36, -1.3, 2.6), (2.3, 1.25, 0.72)),
    (True, True): ((1.5, 0.36, 2.4), (1.25, 2.3, 0.75)),
    (True, False): ((1.4, -1.4, 1.3), (1.7, 1.7, 0.7)),
    (False, True): ((-1.4, 1.4, 1.3), (1.7, 1.7, 0.7)),
}
# About how many pixels one unit of the box takes on a projector, and the room that a name needs.
_PIXELS, _NAME_HEIGHT, _LETTER_WIDTH = 255, 24, 7.5
# Three arrays of one shape: the corners of a sheet of quadrilaterals.
Sheet = tuple[Floats, Floats, Floats]


def _mesh(sheets: Sequence[Sheet], **more: Any) -> Trace:
    """No triangle joins two sheets."""
    triangles, first = [], 0
    for sheet, _, _ in sheets:
        corner = first + np.arange(sheet.size).reshape(sheet.shape)
        low, right, up, far = (
            each.ravel() for each in (corner[:-1, :-1], corner[:-1, 1:], corner[1:, :-1], corner[1:, 1:])
        )
        triangles += [np.array([low, right, far]), np.array([low, far, up])]
        first += sheet.size
    x, y, z = (np.concatenate([sheet[axis].ravel() for sheet in sheets]) for axis in range(3))
    i, j, k = np.hstack(triangles)
    return {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k, **_LIGHT, **more}


def _line(x: Any, y: Any, z: Any, style: dict[str, Any], name: str = "", **more: Any) -> Trace:
    return theme.line(x, y, style, name, hoverinfo="skip") | {"type": "scatter3d", "z": z, **more}


def _outlines(sheets: Sequence[Sheet], colour: str) -> Trace:
    def rim(values: Floats) -> Floats:
        return np.concatenate([values[0], values[:, -1], values[-1, ::-1], values[::-1, 0], [np.nan]])

    x, y, z = (np.concatenate([rim(sheet[axis]) for sheet in sheets]) for axis in range(3))
    return _line(x, y, z, {"color": colour, "width": 3})


def _walls(surface: CostSurface, ceiling: float) -> list[Sheet]:
    """Along each break, from the π on one side to the π on the other."""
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


def _note(x: float, y: float, z: float, words: str, size: int, colour: str = theme.INK, **more: Any) -> dict[str, Any]:
    return theme.label(x, y, words, z=z, font={"size": size, "color": colour}, **more)


def _name(surface: CostSurface, patch: Patch, ceiling: float) -> dict[str, Any]:
    """In the middle of what is in view of the patch, or under the star."""
    words = cell_name(surface.scenario, patch.steps, surface.items)
    look: dict[str, Any] = {"bgcolor": theme.PAPER, "opacity": 0.9}
    optimum = surface.optimum
    if patch.steps == tuple(optimum.steps[item] for item in surface.items):
        lead, other = point_of(surface, optimum)[0]
        return _note(lead, other, optimum.cost_rate, words, 15, yshift=-30, **look)
    x, y, z = (each[patch.cost_rate <= ceiling] for each in (patch.lead, patch.companion, patch.cost_rate))
    middle = np.hypot(x - x.mean(), y - y.mean()).argmin()
    return _note(x[middle], y[middle], z[middle], words, 15, **look)


def _height_ticks(floor: float, ceiling: float) -> dict[str, Any]:
    """A few round values, clear of the floor, where they would meet the periods' ticks."""
    lowest = floor + (ceiling - floor) / 4
    power = 10 ** np.floor(np.log10((ceiling - lowest) / 3))
    step = next(factor * power for factor in (1, 2, 5, 10) if 4 * factor * power > ceiling - lowest)
    values = (step * np.arange(np.ceil(lowest / step), ceiling / step)).tolist()
    return {"tickvals": values, "ticktext": [f"π = {value:.8g}" for value in values], "ticks": "outside", "ticklen": 14}


def _scene(surface: CostSurface, floor: float, ceiling: float) -> dict[str, Any]:
    scenario = surface.scenario

    def axis(title: str, span: Sequence[float]) -> dict[str, Any]:
        room = (span[1] - span[0]) / 100
        ticks = {"nticks": 5, "tickangle": 0, "tickfont": {"size": 14}, "exponentformat": "e"}
        look = {"gridcolor": theme.RULE, "showspikes": False, "range": [span[0] - room, span[1] + room]}
        return {"title": {"text": title, "font": {"size": 16}}, **ticks, **look}

    across, up = (
        axis(theme.axis_title(text.subscript("T", item + 1), "{time}", scenario), span)
        for item, span in zip(surface.items, surface.ranges, strict=True)
    )
    rates = (scenario.items[item].holding.rates for item in surface.items)
    eye, sides = (dict(zip("xyz", each, strict=True)) for each in _VIEWS[tuple(r[-1] < r[0] for r in rates)])
    return {
        "xaxis": across,
        "yaxis": up,
        "zaxis": axis("", (floor, ceiling)) | _height_ticks(floor, ceiling),
        "aspectmode": "manual",
        "aspectratio": sides,
        "camera": {"eye": eye, "center": {"x": 0, "y": 0, "z": -0.12}, "projection": {"type": "orthographic"}},
    }


def _apart(names: list[dict[str, Any]], scene: dict[str, Any]) -> list[dict[str, Any]]:
    """The names that do not cover a cheaper cell's in the first view."""
    eye = np.array(list(scene["camera"]["eye"].values()))
    right = np.cross([0, 0, 1], eye)
    screen = [each / np.linalg.norm(each) * _PIXELS for each in (right, np.cross(eye, right))]
    kept: list[tuple[Floats, dict[str, Any]]] = []
    for name in sorted(names, key=lambda name: name["z"]):
        in_box = [name[a] / np.ptp(scene[f"{a}axis"]["range"]) * scene["aspectratio"][a] for a in "xyz"]
        at = np.dot(screen, in_box) + np.array([0, name.get("yshift", 0)])
        room = _LETTER_WIDTH * len(name["text"]), _NAME_HEIGHT
        if not any((np.abs(at - other) < room).all() for other, _ in kept):
            kept.append((at, name))
    return [name for _, name in kept]


def surface_figure(surface: CostSurface, policies: Sequence[Policy], path: Path = (), height: int = 500) -> Figure:
    patches = surface.patches()
    heights = [surface.at(*point_of(surface, policy)) for policy in policies]
    path_heights = [surface.at(point) for point in path]
    across, up = cell_outline(surface) if surface.outline else np.empty((2, 0))
    rim = surface.cost_rates([across, up], [0, 0])
    marked = [*heights, *path_heights, *np.sort(rim)[len(rim) // 3 :][:1]]
    low, high = heights_to_show(np.concatenate([patch.cost_rate.ravel() for patch in patches]), marked, 0.93)
    floor, lift = low - (high - low) * 0.2, (high - low) * 0.012

    sheets = [(patch.lead, patch.companion, np.fmin(patch.cost_rate, 2 * high)) for patch in patches]
    colours = {"colorscale": [[0, "#08519c"], [0.3, "#5aa7db"], [1, "#d4e8f7"]], "showscale": False}
    colours |= {"cmin": low, "cmax": high}
    mesh = _mesh(sheets, hovertemplate=hover_of(surface), **colours)
    on_floor = [(x, y, np.full_like(z, floor + lift)) for x, y, z in sheets]
    traces = [
        mesh | {"intensity": mesh["z"]},
        _outlines([(x, y, z + lift / 2) for x, y, z in sheets], theme.INK),
        _outlines(on_floor, theme.MUTED),
    ]
    traces.append(
        _mesh([(x, y, z - lift / 2) for x, y, z in on_floor], name="Floor", color=theme.RULE, hoverinfo="skip")
    )
    # A wall whose top is nowhere in view would float alone.
    if walls := [wall for wall in _walls(surface, 2 * high) if wall[2].max(axis=0).min() <= high]:
        traces.append(_mesh(walls, name="Walls", color="#e69f00", hoverinfo="skip"))
    scene, hidden = _scene(surface, floor, high), {"visible": False}
    named = [patch for patch in patches if 1 < len(patches) <= _MOST_NAMED and (patch.cost_rate <= high).any()]
    notes = _apart([_name(surface, patch, high) for patch in named], scene)
    if len(rim):
        traces.append(_line(across, up, np.fmin(rim, high) + lift, CELL_LINE | {"width": 7}, "The cell"))
    if surface.scenario.common_period:
        times, rates = surface.diagonal()
        in_view = np.where(rates <= high, rates + lift, np.nan)
        traces.append(_line(times, times, in_view, COMMON_LINE | {"width": 8}, COMMON_NAME))
    if path:
        x, y = zip(*path, strict=True)
        dots = {"mode": "markers", "marker": {"size": 3, "color": theme.INK}, "hovertext": path_names(path)}
        traces.append(_line(x, y, np.add(path_heights, lift), {}, "Solution points", **dots, hoverinfo="text"))
    for policy, rate in reversed(list(zip(policies, heights, strict=True))):
        mark = mark_of(surface, policy)
        glyph, size = _GLYPHS[mark["marker"].get("symbol")]
        note = _note(mark["x"][0], mark["y"][0], rate, glyph, size, mark["marker"]["color"])
        notes.append(note | {"hovertext": mark["hovertext"], "font": note["font"] | {"shadow": _HALO}})
        # A flat trace without a point puts the mark in the legend.
        traces.append(mark | {"x": [None], "y": [None], "legendrank": policies.index(policy)})
    return theme.figure(
        traces, hidden, hidden, height, scene=scene | {"annotations": notes}, uirevision=str(scene["camera"])
    )
