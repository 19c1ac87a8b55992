"""The paper's procedure on the H-cell grid, one figure a move."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from twoitem.analysis.explain import cell_meaning, cell_name
from twoitem.solvers.paper import Point, ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, NamedPoint, point_names
from twoitem.views import slides, theme
from twoitem.views.policy.plane import Plane
from twoitem.views.teaching.cell_rows import by_item
from twoitem.views.teaching.procedure_figure import (
    ProcedurePicture,
    dashed_lines,
    edge_entry,
    edges,
    lines_to_nearest,
    point_marks,
    shared_labels,
)
from twoitem.views.theme import Figure

HEIGHT = 540
# The legend has this many pixels above the plot, however few its entries, so that the plot does not shift as it grows.
_LEGEND_HEIGHT = 62
_FADED = 0.4
# The size of the type of a label that the move is about.
_LARGE = 16
Labels = dict[Point, dict[str, Any]]


def stage_labels(picture: ProcedurePicture, moves: Sequence[Move]) -> dict[int, Labels]:
    """Each stage's labels are placed for its last move, so that none shifts from one move to the next."""
    last_moves = {move.stage: move for move in moves}.items()
    return {
        stage: picture.point_labels(_named_points(picture.procedure, move)[0], _LARGE) for stage, move in last_moves
    }


def move_figure(picture: ProcedurePicture, move: Move, places: Labels) -> Figure:
    """The picture after a move. What the move is about stands out, and the rest is faded."""
    plane, procedure = picture.plane, picture.procedure
    examined = procedure.neighbours[: move.neighbours]
    working = examined if move.stage == 2 else ()
    not_blue = {*move.focus, *(near.cell for near in examined if near.excluded)}
    blue = [near.cell for near in procedure.neighbours if move.shaded and near.cell not in not_blue]
    # A cell that lies in the grey area is drawn over it.
    impossible = [near.cell for near in working[-1:] if not near.solution]
    traces = [plane.fill(blue, theme.SHADE), plane.fill(move.focus, theme.FOCUS), *edges(plane)]
    traces += [plane.fill(impossible, theme.FOCUS)] if impossible else []
    if earlier := lines_to_nearest(plane, working[:-1]):
        traces.append(dashed_lines(earlier, "", opacity=_FADED / 2))
    if latest := lines_to_nearest(plane, working[-1:]):
        traces.append(dashed_lines(latest))

    named, current = _named_points(procedure, move)
    kept: list[Sequence[float]] = [near.nearest for near in examined if near.nearest and not near.excluded]
    groups: dict[str, Sequence[Any]] = {
        "solution point": [point for point, name in named if name[0] != "C"],
        "candidate": kept + [c.periods for c in procedure.candidates[: move.candidates] if c.periods not in kept],
        "excluded": [near.nearest for near in working if near.nearest and near.excluded],
    }
    for kind, points in groups.items():
        sizes = [theme.method_marker(kind)["size"] * (1.6 if point in current else 1) for point in points]
        opacities = [1 if point in current else _FADED for point in points]
        traces += [point_marks(plane, points, kind, size=sizes, opacity=opacities)] if points else []

    arrows = picture.arrows[: move.iterations + move.cycle] if move.stage == 1 else []
    last = len(procedure.cycle) if move.cycle else 1
    labels = [*(arrow | {"opacity": _FADED} for arrow in arrows[:-last]), *arrows[-last:], *_cell_names(picture, move)]
    bold = shared_labels(plane, [(point, "") for point in current])
    for place, words in shared_labels(plane, named).items():
        font = {"size": _LARGE, "color": theme.INK} if place in bold else {"size": 13, "color": theme.MUTED}
        labels.append(places[place] | {"text": f"<b>{words}</b>" if place in bold else words, "font": font})
    legend = [slides.area_entry("This move's cell", theme.FOCUS), slides.area_entry("Not allowed", theme.FORBIDDEN)]
    legend += [slides.area_entry("Nearby cell", theme.SHADE)] * move.shaded + edge_entry(plane)
    # An impossible cell's name is in the grey area, where it could cover the words that explain that area.
    figure = _with_legend(picture.on_axes(traces, labels, HEIGHT, notes=not impossible), plane)
    return slides.with_slide_text(figure, move.title, move.narration, legend)


def _named_points(procedure: ProcedureTrace, move: Move) -> tuple[list[NamedPoint], list[Sequence[float]]]:
    """The points shown after a move, and those that it is about. Step 2 also shows where Step 1 ended."""
    named, ending = point_names(procedure, move), len(procedure.cycle) or 1
    found = {letter: [each for each in named if each[1][0] == letter] for letter in "PQC"}
    shown = {1: found["P"], 2: found["P"][-ending:] + found["Q"], 3: found["C"]}[move.stage]
    if move.stage == 2 and move.neighbours:
        near = procedure.neighbours[move.neighbours - 1]
        return shown, [near.solution.point, near.nearest] if near.solution and near.nearest else []
    return shown, [point for point, _ in shown[-ending if len(move.focus) > 1 else -1 :]]


def _cell_names(picture: ProcedurePicture, move: Move) -> list[dict[str, Any]]:
    """The picture's names, and one for each cell that the move is about. The yellow cells' are bold."""
    plane, names = picture.plane, dict(picture.cell_names)
    # Among very many cells a name has no room, and the axes give the holding rates.
    for cell in sorted({*move.focus, *move.also} - names.keys()) if plane.cell_labels else ():
        # A cell past a limit is not drawn, so it is named in the grey area beyond that limit.
        x, y = min(cell[0], plane.x.steps[-1]), min(cell[1], plane.y.steps[-1])
        names[cell] = plane.label_of((x, y))[0] | {"text": cell_name(plane.scenario, cell)}
        if cell[0] > x:
            names[cell] |= {"x": 1, "xanchor": "right", "xshift": 0, "bgcolor": theme.FOCUS}
        if cell[1] > y:
            names[cell] |= {"y": 1, "bgcolor": theme.FOCUS}
    return [name | {"text": f"<b>{name['text']}</b>"} if cell in move.focus else name for cell, name in names.items()]


def _with_legend(figure: Figure, plane: Plane) -> Figure:
    # Without names in the cells, the holding rates are written along the top, under the legend.
    margin = figure["layout"]["margin"] | {"t": _LEGEND_HEIGHT + 80 * (not plane.cell_labels)}
    return figure | {"layout": figure["layout"] | {"showlegend": True, "margin": margin}}


def best_points(table: pd.DataFrame, items: Sequence[int]) -> list[list[float]]:
    """The best point of each row shown of a ``cell_table``. A cell without one has NaN, and comes last."""
    points = np.take(by_item(table, "period"), items, axis=1)
    return [point for point in points.tolist() if math.isfinite(point[0])]


def best_points_figure(optimum: Policy, table: pd.DataFrame, items: Sequence[int]) -> tuple[Figure, Plane]:
    """The best points of the table's rows, for a scenario to which the procedure does not apply."""
    steps, points = np.take(by_item(table, "step"), items, axis=1), best_points(table, items)
    # The step before shows the edge that a point may be just over.
    window = list(zip(np.maximum(steps.min(axis=0) - 1, 0).tolist(), steps.max(axis=0).tolist(), strict=True))
    plane = Plane.of_steps(optimum.scenario, items, points, window)
    traces = [*edges(plane), point_marks(plane, points, "best in its cell"), plane.mark(optimum)]
    figure = _with_legend(plane.figure(traces, HEIGHT), plane)
    return slides.with_slide_text(figure, "The best point of each cell", cell_meaning(items), edge_entry(plane)), plane


def row_figures(figure: Figure, plane: Plane, table: pd.DataFrame) -> list[Figure]:
    """For each row shown of a ``cell_table``, the figure with that row's cell and its best point marked."""
    points, figures = best_points(table, plane.items), []
    for row, cell in enumerate(np.take(by_item(table, "step"), plane.items, axis=1).tolist()):
        traces = [plane.fill([cell], theme.FOCUS), *figure["data"]]
        # The first row's point has the optimum's star.
        if 0 < row < len(points):
            traces.append(point_marks(plane, [points[row]], "best in its cell", size=14) | {"showlegend": False})
        figures.append(figure | {"data": traces})
    return figures
