"""The paper's procedure on the H-cell grid, one figure a move."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from twoitem.analysis.explain import cell_meaning, cell_name
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Holding
from twoitem.solvers.paper import Cell, ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, NamedPoint, point_names, walkthrough
from twoitem.views import slides, theme
from twoitem.views.policy.plane import Plane, Range, Scale, StepAxis
from twoitem.views.teaching.cell_rows import by_item
from twoitem.views.teaching.label_placer import LabelPlacer
from twoitem.views.teaching.procedure_figure import (
    TO_NEAREST,
    edge_entry,
    edge_lines,
    point_marks,
    shared_labels,
    step_1_arrows,
)
from twoitem.views.theme import Figure

HEIGHT = 540
# Labels are laid out for a plot as wide as a phone's, and as low as a projector's is in proportion to its larger type.
LEAST_SIZE = (288, 210)
# The least share of an axis, across and up, in which a step has room for its cells' names on a phone or a projector.
_LEAST_SHARES = (0.2, 0.12)
# The legend has this many pixels above the plot, however few its entries, so that the plot does not shift as it grows.
_LEGEND_HEIGHT = 62
_FADED = 0.4
# The size of the type of a label that the move is about.
_LARGE = 16


def _visible_range(holding: Holding, times: Sequence[float], steps: Sequence[int], limit: float, share: float) -> Range:
    """A range that contains the times with a margin, and at least a ``share`` of it for each outer step."""
    steps = [step for step in steps if holding.step_ends(step)[0] < limit]
    low = min(*times, *(holding.step_ends(step)[1] for step in steps), limit)
    high = max(*times, *(holding.step_ends(step)[0] for step in steps), 0.0)
    room = max((0.3 if low else 0.15) * (high - low), 0.1 * high)
    start, end = max(low - room, 0.0), high + room
    # The first and the last step in view get a little more than that share.
    if breaks := [edge for edge in holding.breaks if start < edge < min(end, limit)]:
        end = max(end, breaks[-1] + (breaks[-1] - start) * 1.6 * share)
        start = max(
            min(start, breaks[0] - (end - breaks[0]) * 1.6 * share), holding.step_ends(holding.step_at(breaks[0]))[0]
        )
    # The lower end is rounded, because it is shown as a tick.
    unit = 10.0 ** math.floor(math.log10(room))
    return float(f"{math.floor(start / unit + 1e-9) * unit:.12g}"), end


def _scale(axis: StepAxis, least_share: float) -> Scale:
    """The axis's scale, or one with steps of equal width if some step would have no room for a name."""
    if np.diff(axis.places).min() >= least_share or len(axis.steps) * least_share > 1:
        return axis.scale
    return Scale(tuple(axis.edges.tolist()), tuple(np.linspace(0, 1, len(axis.edges)).tolist()))


class _StageLayout:
    """The part of the plane that is shown during one of the paper's Steps 1 to 3, and the places of its labels.

    All labels are placed in advance, so that none shifts from one move to the next. ``others`` are points that must
    be in view but have no label.
    """

    def __init__(
        self, optimum: Policy, named: Sequence[NamedPoint], others: Sequence[Sequence[float]], cells: Sequence[Cell]
    ) -> None:
        scenario, limits = optimum.scenario, item_limits(optimum.scenario)
        points = [*(point for point, _ in named), *others]
        across, up = (
            _visible_range(
                item.holding,
                [point[axis] for point in points],
                [cell[axis] for cell in cells],
                limit,
                _LEAST_SHARES[axis],
            )
            for axis, (item, limit) in enumerate(zip(scenario.items, (min(limits), limits[1]), strict=True))
        )
        plane = Plane(scenario, (0, 1), across, up)
        self.plane = plane = Plane.on_scales(scenario, (0, 1), *map(_scale, (plane.x, plane.y), _LEAST_SHARES))
        placer = LabelPlacer(*LEAST_SIZE)
        for name in map(self.name_of, {*cells, *plane.cell_labels}):
            placer.keep_clear((name["x"] + 32 / LEAST_SIZE[0], name["y"] - 12 / LEAST_SIZE[1]), 64, 24)
        if (top := float(plane.y(plane.y.limit))) < 1:
            # The area above the second item's limit has words in its middle.
            placer.keep_clear((0.5, (1 + top) / 2), 80, 16)
        for point in points:
            placer.keep_clear(plane.place(point), 16, 16)
        for start, end in edge_lines(plane):
            placer.avoid(start, end)
        self.labels = {at: placer.beside(at, words, _LARGE) for at, words in shared_labels(plane, named).items()}

    def name_of(self, cell: Cell) -> dict[str, Any]:
        """A cell's name in its top left corner. A cell past a limit is named in the grey area beyond that limit."""
        plane = self.plane
        x, y = (
            min(max(step, axis.steps[0]), axis.steps[-1]) for step, axis in zip(cell, (plane.x, plane.y), strict=True)
        )
        name = plane.label_of((x, y))[0] | {"text": cell_name(plane.scenario, cell)}
        if cell != (x, y):
            # Only its name can be yellow, since the cell itself is not drawn.
            name["bgcolor"] = theme.FOCUS
        if cell[0] > x:
            name |= {"x": 1, "xanchor": "right", "xshift": 0}
        return name | {"y": 1} if cell[1] > y else name


class MoveFigures:
    """A figure for each move before the answer. Step 1 is shown from the origin, and Steps 2 and 3 zoom in."""

    def __init__(self, optimum: Policy, procedure: ProcedureTrace) -> None:
        self._procedure = procedure
        moves = [move for move in walkthrough(optimum, procedure) if not move.winner]
        last_moves = {move.stage: move for move in moves}
        named = {stage: self._shown(move) for stage, move in last_moves.items()}
        nearest = [near.nearest for near in procedure.neighbours if near.nearest]
        visited = [cell for move in moves if move.stage == 1 for cell in move.focus + move.also]
        examined = [cell for move in moves if move.stage > 1 for cell in move.focus + move.also]
        in_view = [*(point for point, _ in named[2] + named[3]), *nearest]
        self._layouts = {
            1: _StageLayout(optimum, named[1], [(0.0, 0.0)], visited),
            2: _StageLayout(optimum, named[2], in_view, examined),
            3: _StageLayout(optimum, named[3], in_view, examined),
        }

    def plane(self, move: Move) -> Plane:
        return self._layouts[move.stage].plane

    def _shown(self, move: Move) -> list[NamedPoint]:
        """The named points after a move. Each stage shows its own, and Step 2 also shows where Step 1 ended."""
        named = point_names(self._procedure, move)
        found = {letter: [each for each in named if each[1][0] == letter] for letter in "PQC"}
        ended = found["P"][-(len(self._procedure.cycle) or 1) :]
        return {1: found["P"], 2: ended + found["Q"], 3: found["C"]}[move.stage]

    def _current(self, move: Move) -> list[Sequence[float]]:
        """The points that this move is about."""
        procedure = self._procedure
        if move.stage == 2 and move.neighbours:
            near = procedure.neighbours[move.neighbours - 1]
            return [near.solution.point, near.nearest] if near.solution and near.nearest else []
        shown = [point for point, _ in self._shown(move)]
        return shown[-(len(procedure.cycle) or 1) :] if len(move.focus) > 1 else shown[-1:]

    def _marks(self, move: Move, points: Sequence[Sequence[float]], kind: str) -> theme.Trace:
        current = [point in self._current(move) for point in points]
        sizes = [theme.method_marker(kind)["size"] * (1.6 if now else 1) for now in current]
        return point_marks(self.plane(move), points, kind, size=sizes, opacity=[1 if n else _FADED for n in current])

    def _arrows(self, move: Move) -> list[dict[str, Any]]:
        """Step 1's arrows so far. All are faded but the last, or those of an oscillation."""
        arrows = step_1_arrows(self.plane(move), self._procedure)[: move.iterations + move.cycle]
        count = len(self._procedure.cycle) if move.cycle else 1
        return [*(arrow | {"opacity": _FADED} for arrow in arrows[:-count]), *arrows[-count:]]

    def _point_labels(self, move: Move) -> list[dict[str, Any]]:
        """The labels of the points. Those that the move is about are bold."""
        plane, notes = self.plane(move), []
        current = shared_labels(plane, [(point, "") for point in self._current(move)])
        for place, words in shared_labels(plane, self._shown(move)).items():
            font = {"size": _LARGE, "color": theme.INK} if place in current else {"size": 13, "color": theme.MUTED}
            words = f"<b>{words}</b>" if place in current else words
            notes.append(self._layouts[move.stage].labels[place] | {"text": words, "font": font})
        return notes

    def _cells_in_use(self, move: Move) -> set[Cell]:
        """The cells that the move names or colours, and those that Step 1 has been through."""
        procedure = self._procedure
        if move.stage == 1:
            earlier = [solution.cell for solution in procedure.iterations[: move.iterations]]
        else:
            earlier = [near.cell for near in procedure.neighbours if near.solution]
        # Among very many cells, so many names would cover each other.
        return {*move.focus, *move.also, *(earlier if self.plane(move).cell_labels else ())}

    def _cell_names(self, move: Move, cells: set[Cell]) -> list[dict[str, Any]]:
        """Unlike the plane's own labels, these names are shown on a plot of any width. The yellow cells' are bold."""
        names = {cell: self._layouts[move.stage].name_of(cell) for cell in sorted(cells)}
        return [
            name | {"text": f"<b>{name['text']}</b>"} if cell in move.focus else name for cell, name in names.items()
        ]

    def figure(self, move: Move) -> Figure:
        plane, procedure = self.plane(move), self._procedure
        examined = procedure.neighbours[: move.neighbours]
        working = examined if move.stage == 2 else ()
        shaded = [near.cell for near in procedure.neighbours if move.shaded and near.cell not in move.focus]
        excluded = {near.cell for near in examined if near.excluded}
        traces = [plane.fill([cell for cell in shaded if cell not in excluded], theme.SHADE)]
        traces += [plane.fill(move.focus, theme.FOCUS), *(each | {"showlegend": False} for each in plane.boundaries())]
        if impossible := [near.cell for near in procedure.neighbours if not near.solution and near.cell in move.focus]:
            traces.append(plane.fill(impossible, theme.FOCUS))
        for near in working:
            if near.solution and near.nearest:
                across, up = zip(plane.place(near.solution.point), plane.place(near.nearest), strict=True)
                opacity = 1 if near is working[-1] else _FADED / 2
                name = "To nearest point" if near is working[-1] else ""
                traces.append(
                    theme.line(across, up, TO_NEAREST, name, hoverinfo="skip", opacity=opacity, legendrank=1100)
                )
        solutions = [point for point, name in self._shown(move) if name[0] != "C"]
        kept: list[Sequence[float]] = [near.nearest for near in examined if near.nearest and not near.excluded]
        dropped = [near.nearest for near in working if near.nearest and near.excluded]
        kept += [c.periods for c in procedure.candidates[: move.candidates] if c.periods not in kept]
        groups: dict[str, Sequence[Any]] = {"solution point": solutions, "candidate": kept, "excluded": dropped}
        traces += [self._marks(move, points, kind) for kind, points in groups.items() if points]
        in_use = self._cells_in_use(move)
        arrows = self._arrows(move) if move.stage == 1 else []
        notes = [*arrows, *self._cell_names(move, in_use), *self._point_labels(move)]
        figure = plane.figure(traces, HEIGHT, notes, unlabelled=list(in_use))
        layout = figure["layout"]
        if impossible:
            # The cell's name is in the grey area, where it could cover the words that explain that area.
            layout["annotations"] = layout["annotations"][: len(layout["meta"]["least_widths"])] + notes
        legend = [slides.area_entry("This move's cell", theme.FOCUS), slides.area_entry("Not allowed", theme.FORBIDDEN)]
        legend += [slides.area_entry("Nearby cell", theme.SHADE)] * move.shaded + edge_entry(plane)
        return slides.with_slide_text(_with_legend(figure, plane), move.title, move.narration, legend)


def _with_legend(figure: Figure, plane: Plane) -> Figure:
    layout = figure["layout"]
    if not plane.cell_labels:
        # The holding rates are written along the top, so the legend is above them.
        layout["legend"] |= {"yref": "paper", "y": 1.2, "yanchor": "bottom"}
    layout |= {"showlegend": True, "margin": layout["margin"] | {"t": _LEGEND_HEIGHT + 80 * (not plane.cell_labels)}}
    return figure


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
    lines = [each | {"showlegend": False} for each in plane.boundaries()]
    traces = [*lines, point_marks(plane, points, "best in its cell"), plane.mark(optimum)]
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
