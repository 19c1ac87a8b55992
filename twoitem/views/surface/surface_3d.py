"""π over the periods in 3-D.

Each cell has a smooth patch of surface. A wall is the vertical face that joins two patches where π jumps at a break.
The floor is the bottom of the plot, where the cells are outlined again and what is not allowed is grey.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.cost_surface import CostSurface, can_jump
from twoitem.analysis.explain import cell_meaning, cell_name
from twoitem.model.numerics import Floats, round_up
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views import slides, theme
from twoitem.views.surface.contour_map import (
    CELL_LINE,
    COMMON_LINE,
    COMMON_NAME,
    NOT_ALLOWED,
    PATH_NAME,
    Path,
    cell_outline,
    heights_to_show,
    hover_of,
    mark_of,
    notes_on,
    path_names,
    point_of,
)
from twoitem.views.surface.map_labels import pointer
from twoitem.views.theme import Figure, Trace

_MOST_NAMED = 12
_LIGHT = {"lighting": {"ambient": 0.8, "diffuse": 0.35, "specular": 0}}
# WebGL has no star, so the marks are written as text.
_GLYPHS = {"star": ("★", 30), "diamond-open": ("◇", 30), "circle": ("●", 16)}
# This makes a mark visible against the dark colour of a low π.
_WHITE_OUTLINE = ", ".join(["0 0 2px white"] * 3)
# The camera's position, by whether each item's holding rates fall.
# A wall can be seen only from its cheaper side, so the camera is on that side. Where both rise, it is across the
# diagonal instead, because the high π of short periods would hide the lowest point.
_CAMERAS: dict[tuple[bool, ...], tuple[float, float, float]] = {
    (False, False): (1.3, -1.3, 1.25),
    (True, True): (1.8, 0.3, 1.2),
    (True, False): (1.3, -1.3, 1.25),
    (False, True): (-1.3, 1.3, 1.25),
}
# With a common period, π often falls away from the diagonal, and would be seen edge-on from across it.
_FACING_THE_DIAGONAL = (-1.3, 1.3, 1.25)
# The view is two units of the scene high. The floor takes this many across, and π this many up.
_FLOOR_WIDTH, _PI_HEIGHT = 1.6, 1.05
# Names are placed for a view of this height in pixels.
_HEIGHT, _NAME_HEIGHT, _LETTER_WIDTH = 460, 20, 6.6
# A name that could grow this many times without touching another cell has all the room that it needs.
_AMPLE_ROOM, _ANY_ROOM = 2.2, 100.0
# The name of the optimum's cell is this many pixels below the star.
_BELOW_THE_STAR = 42
_WALL = "#e69f00"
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


def _is_visible(wall_heights: Floats, ceiling: float) -> bool:
    """Equal rates make a wall of no height, and one whose top is nowhere in view would not seem to join any patch."""
    return bool(((wall_heights.max(axis=0) <= ceiling) & (wall_heights[0] != wall_heights[1])).any())


def _annotation_3d(
    x: float, y: float, z: float, words: str, size: int, colour: str = theme.INK, **more: Any
) -> dict[str, Any]:
    return theme.annotation(x, y, words, z=z, font={"size": size, "color": colour}, **more)


def _round_values(low: float, high: float, most: int) -> list[float]:
    spacing = round_up((high - low) / most)
    return (spacing * np.arange(np.ceil(low / spacing), high / spacing)).tolist()


def _scene(surface: CostSurface, floor: float, ceiling: float) -> dict[str, Any]:
    def axis(low: float, high: float, ticks: list[float]) -> dict[str, Any]:
        room = (high - low) / 100
        look = {"gridcolor": theme.GRIDLINE, "showspikes": False, "showticklabels": False, "title": {"text": ""}}
        return {"range": [low - room, high + room], "tickvals": ticks, **look}

    across, up = (axis(*ends, _round_values(*ends, 4)) for ends in surface.ranges)
    holdings = (surface.scenario.items[item].holding for item in surface.items)
    camera = _CAMERAS[tuple(each.rates[-1] < each.rates[0] for each in holdings)]
    eye = dict(zip("xyz", _FACING_THE_DIAGONAL if surface.scenario.common_period else camera, strict=True))
    side = _FLOOR_WIDTH * np.hypot(eye["x"], eye["y"]) / (abs(eye["x"]) + abs(eye["y"]))
    return {
        "xaxis": across,
        "yaxis": up,
        # No value of π is near the floor, where it would overlap the values of the periods.
        "zaxis": axis(floor, ceiling, _round_values(floor + (ceiling - floor) / 6, ceiling, 5)),
        "aspectmode": "manual",
        "aspectratio": {"x": side, "y": side, "z": _PI_HEIGHT},
        "camera": {"eye": eye, "center": {"x": 0, "y": 0, "z": 0}, "projection": {"type": "orthographic"}},
    }


def _axes(surface: CostSurface, scene: dict[str, Any]) -> tuple[Trace, list[dict[str, Any]]]:
    """The axes' lines, along the floor's two near edges and up from its left corner, and their words.

    Plotly's own words would be turned, and would run into each other in a small view. ``static/chart.js`` uses
    them only after a large turn, and finds the titles and the marks by their names.
    """
    floor, ceiling = scene["zaxis"]["range"]
    corners = np.array([(*corner, floor) for corner in product(*surface.ranges)]).T
    across, up = on_screen(scene, corners)
    left, near, right = (corners[:, place] for place in (across.argmin(), up.argmin(), across.argmax()))
    top = np.array([*left[:2], ceiling])
    notes = [_annotation_3d(left[0], left[1], z, f"{z:.8g}", 13, xanchor="right") for z in scene["zaxis"]["tickvals"]]
    for end, side in ((left, "right"), (right, "left")):
        axis = int(end[0] == near[0])
        width, height = np.abs(on_screen(scene, (end - near)[:, None])[:, 0])
        # The words are below an edge that runs across the view, and beside one that runs away from the viewer.
        place: dict[str, Any] = {"yanchor": "top"} if width > 2 * height else {"xanchor": side, "yanchor": "top"}
        for time in scene[f"{'xy'[axis]}axis"]["tickvals"]:
            x, y, z = np.where(np.arange(3) == axis, time, near)
            notes.append(_annotation_3d(x, y, z, PeriodText(surface.scenario).period(time), 13, **place))
        x, y, z = (near + end) / 2
        place |= {"yshift": -26} if width > 2 * height else {"xshift": 32 if side == "left" else -32, "yshift": -14}
        title = text.subscript("T", surface.items[axis] + 1)
        notes.append(_annotation_3d(x, y, z, title, 16, name=f"{'xy'[axis]}axis", **place))
    x, y, z = np.transpose([top, left, near, right])
    return _line_3d(x, y, z, {"color": theme.MUTED, "width": 2}), notes


def on_screen(scene: dict[str, Any], points: Floats) -> Floats:
    """The pixels across and up of points of (axis, point), as seen from the camera's first position."""
    eye, centre = (np.array(list(scene["camera"][key].values())) for key in ("eye", "center"))
    right = np.cross([0, 0, 1], eye - centre)
    screen = np.array([each / np.linalg.norm(each) for each in (right, np.cross(eye - centre, right))])
    scales = [scene["aspectratio"][axis] / np.ptp(scene[f"{axis}axis"]["range"]) for axis in "xyz"]
    return (screen * scales * _HEIGHT / 2) @ points


def _cell_names(
    surface: CostSurface, scene: dict[str, Any], ceiling: float, marks: Floats
) -> list[tuple[dict[str, Any], float]]:
    """Each cell's name, where it is on its own patch and clear of all others, and how many times it could grow there.

    A cell without such a place has no name here. The optimum's cell is always named, with a line to the star.
    """
    from scipy.spatial import KDTree  # Slow to import, and ``import twoitem`` loads this module.

    patches = surface.patches(50)
    in_view = [np.array([each[p.cost_rate <= ceiling] for each in (p.lead, p.companion, p.cost_rate)]) for p in patches]
    pixels = [on_screen(scene, points) for points in in_view]
    around = np.array([[-9, -9, 9, 9], [-9, 9, -9, 9]])
    taken = [on_screen(scene, marks)[:, [mark]] + around for mark in range(marks.shape[1])]
    # The values of π are to the left of the floor's left corner.
    left = on_screen(scene, np.array([(*corner, 0) for corner in product(*surface.ranges)]).T)[0].min()
    names, optimal = [], tuple(surface.optimum.steps[item] for item in surface.items)
    if not surface.outline:
        words = cell_name(surface.scenario, optimal, surface.items)
        x, y, z = marks[:, 0]
        names.append((_annotation_3d(x, y, z, words, 13, name="mark", **pointer(0, -_BELOW_THE_STAR)), _ANY_ROOM))
        box = np.reshape(np.meshgrid(np.linspace(-0.8, 0.8, 5) * _LETTER_WIDTH * len(words), [-16, 0, 16]), (2, -1))
        taken.append(on_screen(scene, marks[:, :1]) + box - [[0], [_BELOW_THE_STAR]])
    for number, patch in enumerate(patches if 1 < len(patches) <= _MOST_NAMED else ()):
        places = pixels[number][:, ::3]
        if not places.size or patch.steps == optimal:
            continue
        words = cell_name(surface.scenario, patch.steps, surface.items)
        half = np.array([[_LETTER_WIDTH * len(words)], [_NAME_HEIGHT]]) / 2
        others = np.hstack([*pixels[:number], *pixels[number + 1 :], *taken])
        room = np.minimum(KDTree((others / half).T).query((places / half).T, p=np.inf)[0], _AMPLE_ROOM)
        room = np.minimum(room, (places[0] - left) / half[0])
        off_centre = np.hypot(*(places - places.mean(axis=1, keepdims=True)))
        best = (room - off_centre / 40).argmax()
        if room[best] > 1:
            x, y, z = in_view[number][:, 3 * best]
            names.append((_annotation_3d(x, y, z, words, 13, bgcolor=theme.BACKGROUND, opacity=0.9), float(room[best])))
            taken.append(places[:, [best]] + half * around / 9 * min(room[best], 1.5))
    return names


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
    ]
    (_, right), (bottom, _) = surface.ranges
    if bottom < right:
        left = max(bottom, surface.ranges[0][0])
        corners = np.array([[left, right], [left, right]]), np.array([[bottom, bottom], [left, right]])
        grey = {"color": theme.FORBIDDEN, "lighting": {"ambient": 1, "diffuse": 0, "specular": 0}, "hoverinfo": "skip"}
        traces.append(_mesh([(*corners, np.full((2, 2), floor + offset / 2))], name=NOT_ALLOWED, **grey))
    if walls := [wall for wall in _walls(surface, 2 * high) if _is_visible(wall[2], high)]:
        traces.append(_mesh(walls, name="Walls", color=_WALL, hoverinfo="skip"))
    scene, hidden = _scene(surface, floor, high), {"visible": False}
    marks = np.array([[*point_of(surface, policy)[0], z] for policy, z in zip(policies, heights, strict=True)]).T
    names = _cell_names(surface, scene, high, marks)
    axis_lines, axis_words = _axes(surface, scene)
    traces.append(axis_lines)
    notes = [*(name for name, _ in names), *axis_words]
    if len(on_outline):
        traces.append(_line_3d(across, up, np.fmin(on_outline, high) + offset, CELL_LINE | {"width": 7}, "The cell"))
    if surface.scenario.common_period:
        times, cost_rates = surface.diagonal()
        in_view = np.where(cost_rates <= high, cost_rates + offset, np.nan)
        traces.append(_line_3d(times, times, in_view, COMMON_LINE | {"width": 8}, COMMON_NAME))
    if path:
        x, y = zip(*path, strict=True)
        dots = {"mode": "markers", "marker": {"size": 3, "color": theme.INK}, "hovertext": path_names(path)}
        traces.append(_line_3d(x, y, np.add(path_heights, offset), {}, PATH_NAME, **dots, hoverinfo="text"))
    for policy, cost_rate in reversed(list(zip(policies, heights, strict=True))):
        mark = mark_of(surface, policy)
        glyph, size = _GLYPHS[mark["marker"]["symbol"]]
        note = _annotation_3d(mark["x"][0], mark["y"][0], cost_rate, glyph, size, mark["marker"]["color"], name="mark")
        notes.append(note | {"hovertext": mark["hovertext"], "font": note["font"] | {"shadow": _WHITE_OUTLINE}})
    unit = theme.annotation(0, 1, theme.cost_title(surface.scenario), xref="paper", yref="paper", xanchor="left")
    layout = {
        "scene": scene | {"annotations": notes},
        "annotations": [unit | {"yanchor": "top", "font": {"size": 15, "color": theme.INK}}],
        "meta": {"names_room": [room for _, room in names], "names_height": _HEIGHT},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        # The contour map has the legend.
        "showlegend": False,
    }
    figure = theme.figure(traces, hidden, hidden, height, uirevision=str(scene["camera"]), **layout)
    return _with_slide_text(figure, surface, policies)


def _with_slide_text(figure: Figure, surface: CostSurface, policies: Sequence[Policy]) -> Figure:
    """Without the contour map beside it, the view needs a legend, and the periods' meanings and units."""
    scenario, scene = surface.scenario, figure["layout"]["scene"]
    notes = [
        note | {"text": theme.axis_title(note["text"], "{times}", scenario)} if note.get("name") in scene else note
        for note in scene["annotations"]
    ]
    periods = (f"{scenario.item_names[item]} lasting {text.subscript('T', item + 1)}" for item in surface.items)
    legend = [mark_of(surface, policy) | {"x": [None], "y": [None]} for policy in policies]
    areas = {"Walls": "Wall: π jumps", NOT_ALLOWED: NOT_ALLOWED}
    legend += [slides.area_entry(areas[each["name"]], each["color"]) for each in figure["data"] if "color" in each]
    caption = f"The floor has {' and '.join(periods)}. {describe_3d(surface, figure)} "
    caption += f"{cell_meaning(surface.items)} {notes_on(surface)}"
    return slides.with_slide_text(
        figure, "The cost surface", caption, legend, scene=scene | {"annotations": notes}, height=660
    )


def describe_3d(surface: CostSurface, figure: Figure) -> str:
    """How to read a figure from ``surface_figure``. It speaks only of what that figure shows."""
    sentences = ["Height is π; darker blue is cheaper."]
    if np.max(figure["data"][0]["z"]) > figure["layout"]["scene"]["zaxis"]["range"][1]:
        sentences = ["Height is π, cut off at the top; darker blue is cheaper."]
    if any(trace.get("name") == "Walls" for trace in figure["data"]):
        sentences.append("At an orange wall a holding rate changes, so π jumps.")
    elif not can_jump(surface.scenario):
        sentences.append("It has no jumps.")
    if any(trace.get("name") == NOT_ALLOWED for trace in figure["data"]):
        sentences.append("Grey: not allowed.")
    return " ".join(sentences)
