"""The paper's procedure on the H-cell grid, one figure a move."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from twoitem.analysis.explain import cell_name
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Holding
from twoitem.solvers.paper import Cell, Point, ProcedureTrace
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, point_names, walkthrough
from twoitem.views import theme
from twoitem.views.policy.plane import Plane, Range, Scale, StepAxis
from twoitem.views.teaching.cell_rows import by_item
from twoitem.views.theme import Figure

# The plot is at least about this many pixels, on a phone or a projector, and labels are spaced for that.
_WIDTH, _HEIGHT = 300, 330
# The least share of an axis, across and up, in which a step has room for its cells' names on a phone or a projector.
_LEAST_SHARES = (0.2, 0.12)
# The legend has this many pixels above the plot, however few its entries, so that the plot does not shift as it grows.
_LEGEND_HEIGHT = 62
_FADED = 0.4
# The pixels across and up from a point to its label, nearest first.
_LABEL_DISTANCES = ((4, 18), (24, 18), (4, 40), (30, 40), (4, 62), (50, 62))
NamedPoint = tuple[Sequence[float], str]
_Rectangle = tuple[float, float, float, float]


def _overlap(one: _Rectangle, other: _Rectangle) -> float:
    """The area that two rectangles share. Each is its centre's x and y, half its width and half its height."""
    return max(one[2] + other[2] - abs(one[0] - other[0]), 0) * max(one[3] + other[3] - abs(one[1] - other[1]), 0)


def place_labels(labels: dict[Point, str], taken: Sequence[_Rectangle] = ()) -> dict[Point, tuple[float, float]]:
    """For each point in 0…1, the offset in pixels (right, up) at which its label overlaps least with all else."""
    occupied = [*taken, *((x * _WIDTH, y * _HEIGHT, 9.0, 9.0) for x, y in labels)]
    offsets: dict[Point, tuple[float, float]] = {}
    for (x, y), words in labels.items():
        half = 4.0 * len(words) + 5
        options = []
        # A label is never straight across or up from its point, because it could then lie on an edge of a cell.
        for side, way, (gap, lift) in product((1, -1), (1, -1), _LABEL_DISTANCES):
            right, up = side * (half + gap), way * lift
            rectangle = (x * _WIDTH + right, y * _HEIGHT + up, half, 11.0)
            pointer = (x * _WIDTH + right / 2, y * _HEIGHT + up / 2, 2.0, 2.0)
            outside = not (half < rectangle[0] < _WIDTH - half and 11 < rectangle[1] < _HEIGHT - 11)
            overlap = sum(
                10 * _overlap(rectangle, other) + (lift > 20) * _overlap(pointer, other) for other in occupied
            )
            options.append((overlap + 1e4 * outside + gap + lift, (right, up), rectangle))
        _, offsets[x, y], rectangle = min(options)
        occupied.append(rectangle)
    return offsets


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
        corners = [self.name_of(cell) for cell in {*cells, *plane.cell_labels}]
        taken = [(name["x"] * _WIDTH + 32, name["y"] * _HEIGHT - 16, 32.0, 16.0) for name in corners]
        if (top := float(plane.y(plane.y.limit))) < 1:
            # The area above the second item's limit has words in its middle.
            taken.append((_WIDTH / 2, (1 + top) / 2 * _HEIGHT, 40.0, 8.0))
        taken += [(x * _WIDTH, y * _HEIGHT, 9.0, 9.0) for x, y in map(plane.place, others)]
        self.offsets = place_labels(self.labels(named), taken)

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

    def labels(self, named: Sequence[NamedPoint]) -> dict[Point, str]:
        """Points that coincide share a label."""
        names = defaultdict(list)
        for point, name in named:
            x, y = self.plane.place(point)
            names[round(x, 6), round(y, 6)].append(name)
        return {place: " = ".join(found) for place, found in names.items()}


class MoveFigures:
    """A figure for each move. Step 1 is shown from the origin, and Steps 2 and 3 zoom in on the cells they examine."""

    def __init__(self, optimum: Policy, procedure: ProcedureTrace) -> None:
        self._procedure = procedure
        moves = [move for move in walkthrough(optimum, procedure) if not move.optimum]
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
        if move.winner:
            return [procedure.policy.periods]
        if move.stage == 2 and move.neighbours:
            near = procedure.neighbours[move.neighbours - 1]
            return [near.solution.point, near.nearest] if near.solution and near.nearest else []
        shown = [point for point, _ in self._shown(move)]
        return shown[-(len(procedure.cycle) or 1) :] if len(move.focus) > 1 else shown[-1:]

    def _dots(self, move: Move, points: Sequence[Sequence[float]], marker: dict[str, Any], name: str) -> theme.Trace:
        x, y = zip(*map(self.plane(move).place, points), strict=True)
        current = [point in self._current(move) for point in points]
        look = {
            "size": [marker["size"] * (1.6 if now else 1) for now in current],
            "opacity": [1 if now else _FADED for now in current],
        }
        hover = list(map(PeriodText(self.plane(move).scenario).point, points))
        return theme.dots(x, y, marker | look, name, hovertext=hover)

    def _arrows(self, move: Move) -> list[dict[str, Any]]:
        """An arrow to each solution point of Step 1, from the point before it or from the first cell."""
        plane, iterations = self.plane(move), self._procedure.iterations[: move.iterations]
        places = [
            (plane.x.step_places(0)[1] / 3, plane.y.step_places(0)[1] / 2),
            *(plane.place(s.point) for s in iterations),
        ]
        arrows = list(pairwise(places))
        first_of_cycle = len(iterations) - len(self._procedure.cycle) + 1
        if move.cycle:
            arrows.append((places[-1], places[first_of_cycle]))
        return [
            {
                "x": x, "y": y, "ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", "text": "",
                "arrowhead": 2, "standoff": 8, "startstandoff": 4, "arrowwidth": 1.8,
                "arrowcolor": theme.PROCEDURE if move.cycle and number >= first_of_cycle else theme.INK,
                "opacity": 1 if number >= (first_of_cycle if move.cycle else len(arrows) - 1) else _FADED,
            }
            for number, (start, (x, y)) in enumerate(arrows)
        ]  # fmt: skip

    def _point_labels(self, move: Move) -> list[dict[str, Any]]:
        """The labels of the points. Those that the move is about are bold."""
        layout, notes = self._layouts[move.stage], []
        current = layout.labels([(point, "") for point in self._current(move)])
        for (x, y), words in layout.labels(self._shown(move)).items():
            right, above = layout.offsets[x, y]
            pointer = {"showarrow": True, "ax": right, "ay": -above, "arrowhead": 0, "arrowwidth": 1, "standoff": 6}
            font = {"size": 17, "color": theme.INK} if (x, y) in current else {"size": 13, "color": theme.MUTED}
            words = f"<b>{words}</b>" if (x, y) in current else words
            notes.append(theme.annotation(x, y, words, arrowcolor=theme.MUTED, font=font, **pointer))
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

    def figure(self, move: Move, height: int = 540) -> Figure:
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
                style = {"color": theme.INK, "width": 2, "dash": "dot"}
                opacity = 1 if near is working[-1] else _FADED / 2
                traces.append(theme.line(across, up, style, hoverinfo="skip", opacity=opacity))
        solutions = [point for point, name in self._shown(move) if name[0] != "C"]
        kept: list[Sequence[float]] = [near.nearest for near in examined if near.nearest and not near.excluded]
        dropped = [near.nearest for near in working if near.nearest and near.excluded]
        kept += [c.periods for c in procedure.candidates[: move.candidates] if c.periods not in kept]
        groups: list[tuple[Sequence[Sequence[float]], dict[str, Any], str]] = [
            (solutions, theme.method_marker("solution point"), "Best periods"),
            (kept, theme.method_marker("candidate"), "Candidate"),
            (dropped, theme.method_marker("excluded"), "Excluded"),
        ]
        traces += [self._dots(move, *group) for group in groups if group[0]]
        traces += [plane.mark(procedure.policy)] * move.winner
        in_use = self._cells_in_use(move)
        arrows = self._arrows(move) if move.stage == 1 else []
        notes = [*arrows, *self._cell_names(move, in_use), *self._point_labels(move)]
        figure = plane.figure(traces, height, notes, unlabelled=list(in_use))
        layout = figure["layout"]
        if impossible:
            # The cell's name is in the grey area, where it could cover the words that explain that area.
            layout["annotations"] = layout["annotations"][: len(layout["meta"]["least_widths"])] + notes
        return _with_legend(figure, plane)


def _with_legend(figure: Figure, plane: Plane) -> Figure:
    layout = figure["layout"]
    if not plane.cell_labels:
        # The holding rates are written along the top, so the legend is above them.
        layout["legend"] |= {"yref": "paper", "y": 1.2, "yanchor": "bottom"}
    layout |= {"showlegend": True, "margin": layout["margin"] | {"t": _LEGEND_HEIGHT + 80 * (not plane.cell_labels)}}
    return figure


def row_figures(
    table: pd.DataFrame, policies: Sequence[Policy], items: Sequence[int], height: int = 540
) -> list[Figure]:
    """A figure for each row shown of a ``cell_table``: all the rows' best points, with that row's cell marked."""
    cells, points = (np.take(by_item(table, name), items, axis=1) for name in ("step", "period"))
    # A cell without a best point has NaN, and comes last.
    points = points[np.isfinite(points[:, 0])].tolist()
    steps = np.array([*cells, *(np.take(policy.steps, items) for policy in policies)])
    # The step before shows the edge that a point may be just over.
    window = list(zip(np.maximum(steps.min(axis=0) - 1, 0).tolist(), steps.max(axis=0).tolist(), strict=True))
    in_view = [*points, *(np.take(policy.periods, items).tolist() for policy in policies)]
    plane = Plane.of_steps(policies[0].scenario, items, in_view, window)
    lines = [each | {"showlegend": False} for each in plane.boundaries()]
    x, y = zip(*map(plane.place, points), strict=True)

    def figure(row: int, cell: Sequence[int]) -> Figure:
        # The first row's point has the optimum's star.
        sizes = [14 if 0 < row == each else 7 for each in range(len(x))]
        marker = theme.method_marker("best in its cell", size=sizes, opacity=1)
        dots = theme.dots(x, y, marker, "Best in its cell", hoverinfo="skip")
        traces = [plane.fill([cell], theme.FOCUS), *lines, dots, *map(plane.mark, policies)]
        return _with_legend(plane.figure(traces, height), plane)

    return [figure(row, cell) for row, cell in enumerate(cells.tolist())]
