"""The whole of the paper's procedure in one picture, as in its Figures 2 and 3."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from itertools import pairwise
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import as_far_as_searched, cell_meaning, cell_name, per_time
from twoitem.solvers.paper import Cell, Neighbour, Point, ProcedureTrace, trace_procedure
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import NamedPoint, point_names
from twoitem.views import slides, theme
from twoitem.views.policy.plane import Plane
from twoitem.views.teaching.label_placer import LabelPlacer
from twoitem.views.teaching.procedure_axes import tick_times, whole_plane
from twoitem.views.theme import Figure, Trace

# Stripes tell these cells from the grey area in print.
_STRIPES = {"shape": "\\", "size": 7, "solidity": 0.2, "fgcolor": theme.STRIPE, "bgcolor": theme.SHADE, "fgopacity": 1}
# The pixels that an axis of holding rates takes from the plot.
_RATE_AXIS = 42


def shared_labels(plane: Plane, named: Sequence[NamedPoint]) -> dict[Point, str]:
    """The label of each place. Points that coincide share one, with three names a line."""
    names = defaultdict(list)
    for point, name in named:
        x, y = plane.place(point)
        names[round(x, 6), round(y, 6)].append(name)
    return {
        place: " =<br>".join(" = ".join(found[first : first + 3]) for first in range(0, len(found), 3))
        for place, found in names.items()
    }


def edge_entry(plane: Plane) -> list[Trace]:
    """The legend's entry for the dashed edges, if the plane has them. Method says this below the picture."""
    return [slides.legend_entry(each["name"], line=each["line"]) for each in plane.boundaries() if each["name"]]


def _step_1_arrows(plane: Plane, procedure: ProcedureTrace) -> list[dict[str, Any]]:
    """An arrow to each solution point from the one before it, or from the first cell. One more closes a cycle."""
    right, top = min(plane.x.edges[1], plane.x.limit), min(plane.y.edges[1], plane.y.limit)
    points = [(0.9 * min(right, top), 0.93 * top), *(solution.point for solution in procedure.iterations)]
    points += [points[-len(procedure.cycle)]] if procedure.cycle else []
    look = {"text": "", "arrowhead": 2, "standoff": 6, "startstandoff": 4, "arrowwidth": 1.6, "arrowcolor": theme.INK}
    return [
        {"x": x, "y": y, "ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", **look}
        for start, (x, y) in pairwise(map(plane.place, points))
    ]


def point_marks(plane: Plane, points: Sequence[Sequence[float]], kind: str, **changes: Any) -> Trace:
    """Points with the symbol of their ``kind``, and its name in the legend."""
    x, y = zip(*map(plane.place, points), strict=True)
    name = "Best periods" if kind == "solution point" else kind.capitalize()
    hover = list(map(PeriodText(plane.scenario).point, points))
    return theme.dots(x, y, theme.method_marker(kind, **changes), name, hovertext=hover)


def lines_to_nearest(plane: Plane, neighbours: Sequence[Neighbour]) -> list[tuple[Point, Point]]:
    """From each neighbouring cell's solution point to the cell's nearest point."""
    return [(plane.place(n.solution.point), plane.place(n.nearest)) for n in neighbours if n.solution and n.nearest]


def dashed_lines(lines: Sequence[tuple[Point, Point]], name: str = "To nearest point", **look: Any) -> Trace:
    x, y = ([value for start, end in lines for value in (start[axis], end[axis], None)] for axis in (0, 1))
    style = {"color": theme.PROCEDURE, "width": 1.5, "dash": "9px,4px"}
    return theme.line(x, y, style, name, hoverinfo="skip", legendrank=1200, **look)


def edges(plane: Plane) -> list[Trace]:
    return [each | {"showlegend": False} for each in plane.boundaries()]


class ProcedurePicture:
    """The axes, the arrows and the cells' names. Every move is drawn on these, so nothing shifts between moves.

    The labels have room on a plot of at least ``size`` pixels. Any ``others`` are points that must be in view.
    """

    def __init__(
        self, optimum: Policy, procedure: ProcedureTrace, size: tuple[int, int], others: Sequence[Sequence[float]] = ()
    ) -> None:
        self._optimum, self.procedure, named = optimum, procedure, point_names(procedure)
        solved = [near for near in procedure.neighbours if near.solution]
        self._dropped = [near.nearest for near in solved if near.nearest and near.excluded]
        self._points = [*(point for point, _ in named), *self._dropped, optimum.periods]
        self._solutions = [point for point, name in named if name[0] != "C"]
        in_use = {near.cell for near in solved} | {solution.cell for solution in procedure.iterations}
        self.plane = plane = whole_plane(optimum.scenario, in_use, [*self._points, *others], self._solutions)
        self.arrows = _step_1_arrows(plane, procedure)
        self._placer, self.cell_names = self._name_cells(in_use, *size)
        if not plane.cell_labels or not in_use <= self.cell_names.keys():
            # A plane without names has the holding rates along its top and its right.
            plane.cell_labels = {}
            self._placer, self.cell_names = self._name_cells(in_use, *(side - _RATE_AXIS for side in size))

    def point_labels(self, named: Sequence[NamedPoint], font: float = 13) -> dict[Point, dict[str, Any]]:
        placer = deepcopy(self._placer)
        if (top := float(self.plane.y(self.plane.y.limit))) < 1:
            # The area above the second item's limit can have words in its middle.
            placer.keep_clear((0.5, (1 + top) / 2), 80, 16)
        return {at: placer.beside(at, words, font) for at, words in shared_labels(self.plane, named).items()}

    def _name_cells(self, in_use: set[Cell], width: int, height: int) -> tuple[LabelPlacer, dict[Cell, dict[str, Any]]]:
        """The names of the cells that have room for one, and a placer that knows all that is drawn so far."""
        plane, placer = self.plane, LabelPlacer(width, height)
        for point in self._points:
            placer.keep_clear(plane.place(point), 14, 14)
        placer.keep_clear(plane.place(self.procedure.policy.periods), 28, 28)
        placer.keep_clear(plane.place(self._optimum.periods), 22, 22)
        for arrow in self.arrows:
            placer.avoid((arrow["ax"], arrow["ay"]), (arrow["x"], arrow["y"]), weight=3)
        breaks = [*(((x, 0), (x, 1)) for x in plane.x.places[1:-1]), *(((0, y), (1, y)) for y in plane.y.places[1:-1])]
        for start, end in lines_to_nearest(plane, self.procedure.neighbours) + breaks:
            placer.avoid(start, end)
        names, last = {}, plane.place((plane.x.limit, plane.y.limit))
        for cell in sorted({*in_use, *plane.cell_labels}):
            (left, right), (bottom, top) = plane.x.step_places(cell[0]), plane.y.step_places(cell[1])
            corners = (left + 0.01, bottom), (min(right, last[0]), min(top, last[1]) - 0.005)
            if name := placer.inside(*corners, cell_name(plane.scenario, cell)):
                names[cell] = name
        return placer, names

    def on_axes(self, traces: list[Trace], labels: list[dict[str, Any]], height: int, notes: bool) -> Figure:
        """With ``notes``, the grey areas say what they are."""
        plane, write = self.plane, PeriodText(self.plane.scenario).period
        figure = plane.figure(traces, height, labels, unlabelled=list(plane.cell_labels))
        for key, axis, furthest in zip("xy", (plane.x, plane.y), np.max(self._points, axis=0), strict=True):
            ticks = tick_times(axis, furthest)
            figure["layout"][f"{key}axis"] |= {"tickvals": axis(ticks), "ticktext": list(map(write, ticks))}
        # The legend starts left of the plot, so that two columns fit on a phone.
        figure["layout"]["legend"]["x"] = -0.1
        figure["layout"] |= {"showlegend": True} if notes else {"showlegend": True, "annotations": labels}
        return figure

    def figure(self, height: int, width: int = 800) -> Figure:
        """It is ``height`` pixels high on the dashboard, and ``width`` pixels wide in its complete form."""
        plane, procedure = self.plane, self.procedure
        shaded = [near.cell for near in procedure.neighbours if not near.excluded]
        traces = [plane.fill(shaded, theme.SHADE) | {"fillpattern": _STRIPES}, *edges(plane)]
        traces += [dashed_lines(lines)] if (lines := lines_to_nearest(plane, procedure.neighbours)) else []
        traces.append(point_marks(plane, [each.periods for each in procedure.candidates], "candidate", size=12))
        traces += [point_marks(plane, self._dropped, "excluded")] if self._dropped else []
        # The outline shows a solution point that lies on its own candidate.
        outline = {"color": theme.BACKGROUND, "width": 1}
        traces.append(point_marks(plane, self._solutions, "solution point", line=outline) | {"legendrank": 1})
        answer = plane.mark(procedure.policy) | {"marker": theme.method_marker("paper", size=20)}
        labels = [*self.arrows, *self.cell_names.values(), *self.point_labels(point_names(procedure)).values()]
        figure = self.on_axes([*traces, answer, plane.mark(self._optimum)], labels, height, notes=False)
        # Method has no room for these entries, so only the complete figure has them.
        legend = [
            slides.legend_entry("Step 1's path", line={"color": theme.INK, "width": 1.6}),
            slides.legend_entry("Nearby cell, kept", line={"width": 0}) | {"fill": "toself", "fillpattern": _STRIPES},
            slides.area_entry("Not allowed", theme.FORBIDDEN),
            *edge_entry(plane),
        ]
        legend = [entry | {"legendrank": 2000} for entry in legend]
        return slides.with_slide_text(figure, "The paper's procedure", self._key(), legend, width=width, height=720)

    def _key(self) -> str:
        answers = (
            f"{policy.label}: {policy_point(policy)}, π = {text.cost(policy.cost_rate)} {per_time(policy.scenario)}"
            for policy in (self.procedure.policy, self._optimum)
        )
        return (
            f"{cell_meaning((0, 1))} {'. '.join(answers)}{as_far_as_searched(self._optimum)}. "
            "A dot marks the best periods if one cell's rates always applied: "
            "P in Step 1, and Q in Step 2. Step 3 takes the cheapest candidate C."
        )


def procedure_figure(optimum: Policy, width: int = 800) -> Figure:
    """The picture for a page or a slide. Raises ``ScenarioError`` if the procedure does not apply."""
    return ProcedurePicture(optimum, trace_procedure(optimum.scenario), (width - 100, 420)).figure(720, width)
