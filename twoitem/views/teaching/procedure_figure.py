"""The whole of the paper's procedure in one picture, as in its Figures 2 and 3."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import as_far_as_searched, cell_meaning, cell_name, per_time
from twoitem.solvers.paper import Cell, Point, ProcedureTrace, trace_procedure
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import NamedPoint, point_names
from twoitem.views import slides, theme
from twoitem.views.policy.plane import Plane
from twoitem.views.teaching.label_placer import LabelPlacer
from twoitem.views.teaching.procedure_axes import tick_times, whole_plane
from twoitem.views.theme import Figure, Trace

TO_NEAREST = {"color": theme.PROCEDURE, "width": 1.5, "dash": "9px,4px"}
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


def edge_lines(plane: Plane) -> list[tuple[Point, Point]]:
    """The ends of the lines between the cells."""
    return [*(((x, 0), (x, 1)) for x in plane.x.places[1:-1]), *(((0, y), (1, y)) for y in plane.y.places[1:-1])]


def edge_entry(plane: Plane) -> list[Trace]:
    """The legend's entry for the dashed edges, if the plane has them. Method says this below the picture."""
    return [slides.legend_entry(each["name"], line=each["line"]) for each in plane.boundaries() if each["name"]]


def step_1_arrows(plane: Plane, procedure: ProcedureTrace) -> list[dict[str, Any]]:
    """An arrow to each solution point from the one before it, or from the first cell. One more closes a cycle."""
    right, top = min(plane.x.edges[1], plane.x.limit), min(plane.y.edges[1], plane.y.limit)
    points = [(min(right, top) / 3, top / 2), *(solution.point for solution in procedure.iterations)]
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


class ProcedurePicture:
    """The labels have room on a plot of at least ``size`` pixels. Any ``others`` are points that must be in view."""

    def __init__(
        self, optimum: Policy, procedure: ProcedureTrace, size: tuple[int, int], others: Sequence[Sequence[float]] = ()
    ) -> None:
        self._optimum, self._procedure, self._size = optimum, procedure, size
        self._named = point_names(procedure)
        self._solved = [near for near in procedure.neighbours if near.solution]
        self._dropped = [near.nearest for near in self._solved if near.nearest and near.excluded]
        self._in_use: set[Cell] = {near.cell for near in self._solved}
        self._in_use |= {solution.cell for solution in procedure.iterations}
        self._points = [*(point for point, _ in self._named), *self._dropped, optimum.periods]
        self._solutions = [point for point, name in self._named if name[0] != "C"]
        self.plane = whole_plane(optimum.scenario, self._in_use, [*self._points, *others], self._solutions)

    def _lines_to_nearest(self) -> list[tuple[Point, Point]]:
        place = self.plane.place
        return [(place(n.solution.point), place(n.nearest)) for n in self._solved if n.solution and n.nearest]

    def _traces(self) -> list[Trace]:
        plane, procedure = self.plane, self._procedure
        shaded = [near.cell for near in self._solved if not near.excluded]
        traces = [plane.fill(shaded, theme.SHADE) | {"fillpattern": _STRIPES}]
        traces += [each | {"showlegend": False} for each in plane.boundaries()]
        if lines := self._lines_to_nearest():
            x, y = ([value for start, end in lines for value in (start[axis], end[axis], None)] for axis in (0, 1))
            traces.append(theme.line(x, y, TO_NEAREST, "To nearest point", hoverinfo="skip", legendrank=1200))
        traces.append(point_marks(plane, [each.periods for each in procedure.candidates], "candidate", size=12))
        traces += [point_marks(plane, self._dropped, "excluded")] if self._dropped else []
        # The outline shows a solution point that lies on its own candidate.
        outline = {"color": theme.BACKGROUND, "width": 1}
        traces.append(point_marks(plane, self._solutions, "solution point", line=outline) | {"legendrank": 1})
        answer = plane.mark(procedure.policy) | {"marker": theme.method_marker("paper", size=20)}
        return [*traces, answer, plane.mark(self._optimum)]

    def _labels(self, arrows: Sequence[dict[str, Any]], width: int, height: int) -> tuple[list[dict[str, Any]], bool]:
        """The names of the cells and of the points, and whether each cell in use has its name."""
        plane, placer = self.plane, LabelPlacer(width, height)
        for point in self._points:
            placer.keep_clear(plane.place(point), 14, 14)
        placer.keep_clear(plane.place(self._procedure.policy.periods), 28, 28)
        placer.keep_clear(plane.place(self._optimum.periods), 22, 22)
        for arrow in arrows:
            placer.avoid((arrow["ax"], arrow["ay"]), (arrow["x"], arrow["y"]), weight=3)
        for start, end in self._lines_to_nearest() + edge_lines(plane):
            placer.avoid(start, end)
        names = {}
        for cell in sorted({*self._in_use, *plane.cell_labels}):
            (left, right), (bottom, top) = plane.x.step_places(cell[0]), plane.y.step_places(cell[1])
            last = plane.place((plane.x.limit, plane.y.limit))
            corners = (left + 0.01, bottom), (min(right, last[0]), min(top, last[1]) - 0.005)
            names[cell] = placer.inside(*corners, cell_name(plane.scenario, cell))
        points = [placer.beside(place, words) for place, words in shared_labels(plane, self._named).items()]
        return [*filter(None, names.values()), *points], all(names[cell] for cell in self._in_use)

    def figure(self, height: int, width: int = 800) -> Figure:
        """It is ``height`` pixels high on the dashboard, and ``width`` pixels wide in its complete form."""
        plane = self.plane
        arrows = step_1_arrows(plane, self._procedure)
        labels, all_named = self._labels(arrows, *self._size)
        if not all_named:
            # A plane without names has the holding rates along its top and its right.
            plane.cell_labels = {}
        if not plane.cell_labels:
            labels, _ = self._labels(arrows, *(side - _RATE_AXIS for side in self._size))
        figure = plane.figure(self._traces(), height)
        write = PeriodText(plane.scenario).period
        for key, axis, furthest in zip("xy", (plane.x, plane.y), np.max(self._points, axis=0), strict=True):
            ticks = tick_times(axis, furthest)
            figure["layout"][f"{key}axis"] |= {"tickvals": axis(ticks), "ticktext": list(map(write, ticks))}
        # The legend starts left of the plot, so that two columns fit on a phone.
        figure["layout"]["legend"]["x"] = -0.1
        # The legend explains the grey area, so the plane's own words are left out.
        figure["layout"] |= {"annotations": [*arrows, *labels], "meta": {}, "showlegend": True}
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
            for policy in (self._procedure.policy, self._optimum)
        )
        return (
            f"{cell_meaning((0, 1))} {'. '.join(answers)}{as_far_as_searched(self._optimum)}. "
            "A dot marks the best periods if one cell's rates always applied: "
            "P in Step 1, and Q in Step 2. Step 3 takes the cheapest candidate C."
        )


def procedure_figure(optimum: Policy, width: int = 800) -> Figure:
    """The picture for a page or a slide. Raises ``ScenarioError`` if the procedure does not apply."""
    return ProcedurePicture(optimum, trace_procedure(optimum.scenario), (width - 100, 420)).figure(720, width)
