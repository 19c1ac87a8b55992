"""The paper's procedure on the H-cell grid, one figure a move."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from twoitem import text
from twoitem.analysis.walkthrough import Move, point_names, walkthrough
from twoitem.figures import theme
from twoitem.figures.plane import Plane
from twoitem.figures.theme import Figure
from twoitem.solvers.paper import Point
from twoitem.solvers.paper import Trace as Procedure
from twoitem.solvers.policy import Policy

# The plot is at least about this many pixels on a projector, and labels are spaced for that.
_WIDTH, _HEIGHT = 480, 440
_Box = tuple[float, float, float, float]


def _overlap(one: _Box, other: _Box) -> float:
    """The shared area of two boxes, each a centre and half-sizes."""
    return max(one[2] + other[2] - abs(one[0] - other[0]), 0) * max(one[3] + other[3] - abs(one[1] - other[1]), 0)


def place_labels(labels: dict[Point, str], taken: Sequence[_Box] = ()) -> dict[Point, tuple[float, float]]:
    """For points in 0…1, the offset in pixels (right, up) that keeps each label clear of all else."""
    boxes = [*taken, *((x * _WIDTH, y * _HEIGHT, 9.0, 9.0) for x, y in labels)]
    offsets = {}
    for (x, y), words in labels.items():
        half = 4.0 * len(words) + 5
        options = []
        for distance in (20, 36, 54, 75):
            for turn in range(12):
                right, up = (
                    (distance + half - 10) * math.cos(turn * math.pi / 6),
                    distance * math.sin(turn * math.pi / 6),
                )
                box = (x * _WIDTH + right, y * _HEIGHT + up, half, 11.0)
                leader = (x * _WIDTH + right / 2, y * _HEIGHT + up / 2, 2.0, 2.0)
                outside = not (half < box[0] < _WIDTH - half and 11 < box[1] < _HEIGHT - 11)
                clash = sum(10 * _overlap(box, other) + (distance > 20) * _overlap(leader, other) for other in boxes)
                options.append((clash + 1e4 * outside + distance, (right, up), box))
        _, offsets[x, y], box = min(options)
        boxes.append(box)
    return offsets


class MoveFigures:
    """Labels are placed ahead of their moves, so that they hold still from move to move."""

    def __init__(self, optimum: Policy, procedure: Procedure) -> None:
        self._optimum, self._procedure = optimum, procedure
        last = walkthrough(optimum, procedure)[-1]
        self._plane = plane = Plane(
            optimum, (0, 1), [point for point, _ in point_names(procedure, last)], self._window()
        )
        taken = [(label["x"] * _WIDTH + 32, label["y"] * _HEIGHT - 12, 30.0, 10.0) for label, _ in plane.cell_labels()]
        x, y = plane.place(optimum.periods)
        taken.append((x * _WIDTH, y * _HEIGHT, 9, 9))
        taken += [
            (x * _WIDTH, y * _HEIGHT, 7, 7)
            for x, y in (plane.place(n.nearest) for n in procedure.neighbours if n.nearest)
        ]
        self._offsets = [place_labels(self._labels(move), taken) for move in (replace(last, candidates=0), last)]

    def _window(self) -> list[tuple[int, int]]:
        """From the first cell to a little past the furthest that is used."""
        procedure = self._procedure
        solutions = [*procedure.iterations, *(near.solution for near in procedure.neighbours if near.solution)]
        cells = [self._optimum.steps, *(near.cell for near in procedure.neighbours), *(s.lands_in for s in solutions)]
        counts = [len(item.holding.breaks) for item in self._optimum.scenario.items]
        return [(0, min(max(cell[axis] for cell in cells) + 2, counts[axis])) for axis in (0, 1)]

    def _shown(self, move: Move) -> list[tuple[Sequence[float], str]]:
        letters = "C" if move.candidates else "PQ"
        return [(point, name) for point, name in point_names(self._procedure, move) if name[0] in letters]

    def _labels(self, move: Move) -> dict[Point, str]:
        names = defaultdict(list)
        for point, name in self._shown(move):
            x, y = self._plane.place(point)
            names[round(x, 6), round(y, 6)].append(name)
        return {place: " = ".join(found) for place, found in names.items()}

    def _dots(self, points: Sequence[Sequence[float]], marker: dict[str, Any], name: str) -> list[theme.Trace]:
        """With no points yet it is still in the legend, which would move the plot if it grew."""
        x, y = zip(*map(self._plane.place, points), strict=True) if points else ([None], [None])
        return [theme.dots(x, y, marker, name, hovertext=[text.point(point) for point in points])]

    def _arrows(self, move: Move) -> list[dict[str, Any]]:
        """From the cell in use, or from the last point, to each solution point."""
        plane, iterations = self._plane, self._procedure.iterations[: move.iterations]
        places = [(sum(plane.x.span(0)) / 2.6, sum(plane.y.span(0)) / 1.7), *(plane.place(s.point) for s in iterations)]
        legs = list(pairwise(places))
        first_of_cycle = len(iterations) - len(self._procedure.cycle) + 1
        if move.cycle:
            legs.append((places[-1], places[first_of_cycle]))
        return [
            {
                "x": x, "y": y, "ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", "text": "",
                "arrowhead": 2, "standoff": 5, "startstandoff": 4, "arrowwidth": 1.8,
                "arrowcolor": theme.PROCEDURE if move.cycle and number >= first_of_cycle else theme.INK,
            }
            for number, (start, (x, y)) in enumerate(legs)
        ]  # fmt: skip

    def figure(self, move: Move, height: int = 570) -> Figure:
        plane, procedure = self._plane, self._procedure
        examined = procedure.neighbours[: move.neighbours]
        # Each step clears the last one's working, so that the points of the current one stand out.
        working = () if move.candidates else examined
        shaded = [near.cell for near in procedure.neighbours if move.shaded and near.cell not in move.focus]
        excluded = {near.cell for near in examined if near.excluded}
        traces = [plane.fill([cell for cell in shaded if cell not in excluded], theme.SHADE)]
        traces += [plane.fill(move.focus, theme.FOCUS), *plane.frame()]
        if impossible := [near.cell for near in examined if not near.solution and near.cell in move.focus]:
            traces.append(plane.fill(impossible, theme.FOCUS))
        for near in working:
            if near.solution and near.nearest:
                across, up = zip(plane.place(near.solution.point), plane.place(near.nearest), strict=True)
                traces.append(
                    theme.line(across, up, {"color": theme.MUTED, "width": 1.5, "dash": "dot"}, hoverinfo="skip")
                )
        solutions = [point for point, name in self._shown(move) if name[0] != "C"]
        kept: list[Sequence[float]] = [near.nearest for near in examined if near.nearest and not near.excluded]
        dropped = [near.nearest for near in working if near.nearest and near.excluded]
        kept += [c.periods for c in procedure.candidates[: move.candidates] if c.periods not in kept]
        traces += self._dots(kept, {"symbol": "square", "size": 10, "color": theme.PROCEDURE}, "Candidate")
        traces += self._dots(solutions, {"size": 7, "color": theme.INK}, "Solution point")
        traces += self._dots(
            dropped, {"symbol": "x-thin", "size": 9, "line": {"width": 2, "color": theme.INK}}, "Dropped"
        )
        for policy, shown in ((procedure.policy, move.winner), (self._optimum, move.optimum)):
            traces.append(plane.mark(policy) | ({} if shown else {"x": [None], "y": [None]}))

        notes = [] if move.shaded else self._arrows(move)
        for (x, y), words in self._labels(move).items():
            right, above = self._offsets[move.candidates > 0][x, y]
            leader = {"showarrow": True, "ax": right, "ay": -above, "arrowhead": 0, "arrowwidth": 1, "standoff": 4}
            notes.append(theme.label(x, y, f"<b>{words}</b>", arrowcolor=theme.MUTED, bgcolor=theme.PAPER, **leader))
        return plane.figure(traces, height, notes)
