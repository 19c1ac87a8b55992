"""The paper's procedure on the H-cell grid, one figure a move."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from twoitem import text
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Holding
from twoitem.solvers.paper import Cell, Point, ProcedureTrace
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import Move, point_names, walkthrough
from twoitem.views import theme
from twoitem.views.policy.plane import Plane, Range
from twoitem.views.theme import Figure

# The plot is at least about this many pixels on a projector, and labels are spaced for that.
_WIDTH, _HEIGHT = 480, 440
_FADED = 0.4
# The pixels across and up from a point to its label, nearest first.
_REACHES = ((4, 18), (24, 18), (4, 40), (30, 40), (4, 62), (50, 62))
Named = tuple[Sequence[float], str]
_Box = tuple[float, float, float, float]


def _overlap(one: _Box, other: _Box) -> float:
    """The shared area of two boxes, each a centre and half-sizes."""
    return max(one[2] + other[2] - abs(one[0] - other[0]), 0) * max(one[3] + other[3] - abs(one[1] - other[1]), 0)


def place_labels(labels: dict[Point, str], taken: Sequence[_Box] = ()) -> dict[Point, tuple[float, float]]:
    """For points in 0…1, the offset in pixels (right, up) that keeps each label clear of all else."""
    boxes = [*taken, *((x * _WIDTH, y * _HEIGHT, 9.0, 9.0) for x, y in labels)]
    offsets: dict[Point, tuple[float, float]] = {}
    for (x, y), words in labels.items():
        half = 4.0 * len(words) + 5
        options = []
        # Never straight across or up, where the label of a point on an edge would lie on that edge.
        for side, way, (gap, lift) in product((1, -1), (1, -1), _REACHES):
            right, up = side * (half + gap), way * lift
            box = (x * _WIDTH + right, y * _HEIGHT + up, half, 11.0)
            leader = (x * _WIDTH + right / 2, y * _HEIGHT + up / 2, 2.0, 2.0)
            outside = not (half < box[0] < _WIDTH - half and 11 < box[1] < _HEIGHT - 11)
            clash = sum(10 * _overlap(box, other) + (lift > 20) * _overlap(leader, other) for other in boxes)
            options.append((clash + 1e4 * outside + gap + lift, (right, up), box))
        _, offsets[x, y], box = min(options)
        boxes.append(box)
    return offsets


def _framed(holding: Holding, times: Sequence[float], steps: Sequence[int], limit: float) -> Range:
    """A range that holds the times with room round them, and enough of each of the steps to name it."""
    steps = [step for step in steps if holding.step_ends(step)[0] < limit]
    low = min(*times, *(holding.step_ends(step)[1] for step in steps), limit)
    high = max(*times, *(holding.step_ends(step)[0] for step in steps), 0.0)
    room = max((0.3 if low else 0.15) * (high - low), 0.1 * high)
    # Round ends, since the first is a tick.
    unit = 10.0 ** math.floor(math.log10(room))
    return max(float(f"{math.floor((low - room) / unit) * unit:.12g}"), 0.0), high + room


class _Stage:
    """The part of the plane in which some moves happen. Labels are placed ahead, so that they hold still."""

    def __init__(
        self, optimum: Policy, named: Sequence[Named], others: Sequence[Sequence[float]], cells: Sequence[Cell]
    ) -> None:
        scenario, limits = optimum.scenario, item_limits(optimum.scenario)
        points = [*(point for point, _ in named), *others]
        across, up = (
            _framed(item.holding, [point[axis] for point in points], [cell[axis] for cell in cells], limit)
            for axis, (item, limit) in enumerate(zip(scenario.items, (min(limits), limits[1]), strict=True))
        )
        self.plane = plane = Plane(scenario, (0, 1), across, up)
        taken = [
            (label["x"] * _WIDTH + 32, label["y"] * _HEIGHT - 12, 30.0, 10.0) for label, _ in plane.cell_labels.values()
        ]
        taken += [(x * _WIDTH, y * _HEIGHT, 9.0, 9.0) for x, y in map(plane.place, others)]
        self.offsets = place_labels(self.labels(named), taken)

    def labels(self, named: Sequence[Named]) -> dict[Point, str]:
        """Points that coincide share a label."""
        names = defaultdict(list)
        for point, name in named:
            x, y = self.plane.place(point)
            names[round(x, 6), round(y, 6)].append(name)
        return {place: " = ".join(found) for place, found in names.items()}


class MoveFigures:
    """Step 1 has a frame of its own, and Steps 2 and 3 close in on the cells that they examine."""

    def __init__(self, optimum: Policy, procedure: ProcedureTrace) -> None:
        self._optimum, self._procedure = optimum, procedure
        moves = walkthrough(optimum, procedure)
        ends = {self._step(move): move for move in moves}
        nearest = [near.nearest for near in procedure.neighbours if near.nearest]
        examined = [cell for move in moves if move.shaded for cell in move.focus]
        later = [point for step in (2, 3) for point, _ in self._shown(ends[step])]
        self._stages = {
            1: _Stage(
                optimum,
                self._shown(ends[1]),
                [(0.0, 0.0)],
                [cell for move in moves if not move.shaded for cell in move.focus],
            ),
            **{
                step: _Stage(optimum, self._shown(ends[step]), [*later, *nearest, optimum.periods], examined)
                for step in (2, 3)
            },
        }

    @staticmethod
    def _step(move: Move) -> int:
        return 3 if move.candidates else 2 if move.shaded else 1

    def plane(self, move: Move) -> Plane:
        return self._stages[self._step(move)].plane

    def _shown(self, move: Move) -> list[Named]:
        """Each step clears the last one's working. Step 2 keeps only where Step 1 ended."""
        named = point_names(self._procedure, move)
        found = {letter: [each for each in named if each[1][0] == letter] for letter in "PQC"}
        ended = found["P"][-(len(self._procedure.cycle) or 1) :]
        return {1: found["P"], 2: ended + found["Q"], 3: found["C"]}[self._step(move)]

    def _current(self, move: Move) -> list[Sequence[float]]:
        """The points that this move is about."""
        procedure = self._procedure
        if move.winner:
            return [(self._optimum if move.optimum else procedure.policy).periods]
        if move.neighbours and not move.candidates:
            near = procedure.neighbours[move.neighbours - 1]
            return [near.solution.point, near.nearest] if near.solution and near.nearest else []
        shown = [point for point, _ in self._shown(move)]
        return shown[-(len(procedure.cycle) or 1) :] if len(move.focus) > 1 else shown[-1:]

    def _dots(self, move: Move, points: Sequence[Sequence[float]], marker: dict[str, Any], name: str) -> theme.Trace:
        """With no points yet it is still in the legend, which would move the plot if it grew."""
        x, y = zip(*map(self.plane(move).place, points), strict=True) if points else ([None], [None])
        current = [point in self._current(move) for point in points] or [True]
        look = {
            "size": [marker["size"] * (1.6 if now and points else 1) for now in current],
            "opacity": [1 if now else _FADED for now in current],
        }
        return theme.dots(
            x, y, {"line": {"width": 0}} | marker | look, name, hovertext=[text.point(point) for point in points]
        )

    def _arrows(self, move: Move) -> list[dict[str, Any]]:
        """From the first cell, or from the last point, to each solution point."""
        plane, iterations = self.plane(move), self._procedure.iterations[: move.iterations]
        places = [(plane.x.span(0)[1] / 3, plane.y.span(0)[1] / 2), *(plane.place(s.point) for s in iterations)]
        legs = list(pairwise(places))
        first_of_cycle = len(iterations) - len(self._procedure.cycle) + 1
        if move.cycle:
            legs.append((places[-1], places[first_of_cycle]))
        return [
            {
                "x": x, "y": y, "ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", "text": "",
                "arrowhead": 2, "standoff": 8, "startstandoff": 4, "arrowwidth": 1.8,
                "arrowcolor": theme.PROCEDURE if move.cycle and number >= first_of_cycle else theme.INK,
                "opacity": 1 if number >= (first_of_cycle if move.cycle else len(legs) - 1) else _FADED,
            }
            for number, (start, (x, y)) in enumerate(legs)
        ]  # fmt: skip

    def _names(self, move: Move) -> list[dict[str, Any]]:
        """The points' labels, and always that of the cell in use."""
        stage, notes = self._stages[self._step(move)], []
        current = stage.labels([(point, "") for point in self._current(move)])
        for (x, y), words in stage.labels(self._shown(move)).items():
            right, above = stage.offsets[x, y]
            leader = {"showarrow": True, "ax": right, "ay": -above, "arrowhead": 0, "arrowwidth": 1, "standoff": 6}
            font = {"size": 17, "color": theme.INK} if (x, y) in current else {"size": 13, "color": theme.MUTED}
            words = f"<b>{words}</b>" if (x, y) in current else words
            notes.append(theme.label(x, y, words, arrowcolor=theme.MUTED, font=font, **leader))
        for first, second in move.focus:
            if first in stage.plane.x.steps and second in stage.plane.y.steps:
                label, _ = stage.plane.label_of((first, second))
                loud = {
                    "text": f"<b>{label['text']}</b>",
                    "font": {"size": 15, "color": theme.INK},
                    "bgcolor": theme.PAPER,
                }
                notes.append(label | loud | ({"x": 1, "xanchor": "right", "xshift": 0} if label["x"] > 0.85 else {}))
        return notes

    def figure(self, move: Move, height: int = 570) -> Figure:
        plane, procedure = self.plane(move), self._procedure
        examined = procedure.neighbours[: move.neighbours]
        working = () if move.candidates else examined
        shaded = [near.cell for near in procedure.neighbours if move.shaded and near.cell not in move.focus]
        excluded = {near.cell for near in examined if near.excluded}
        traces = [plane.fill([cell for cell in shaded if cell not in excluded], theme.SHADE)]
        traces += [plane.fill(move.focus, theme.FOCUS), *plane.frame()]
        if impossible := [near.cell for near in procedure.neighbours if not near.solution and near.cell in move.focus]:
            traces.append(plane.fill(impossible, theme.FOCUS))
        for near in working:
            if near.solution and near.nearest:
                across, up = zip(plane.place(near.solution.point), plane.place(near.nearest), strict=True)
                style, opacity = (
                    {"color": theme.INK, "width": 2, "dash": "dot"},
                    1 if near is working[-1] else _FADED / 2,
                )
                traces.append(theme.line(across, up, style, hoverinfo="skip", opacity=opacity))
        solutions = [point for point, name in self._shown(move) if name[0] != "C"]
        kept: list[Sequence[float]] = [near.nearest for near in examined if near.nearest and not near.excluded]
        dropped = [near.nearest for near in working if near.nearest and near.excluded]
        kept += [c.periods for c in procedure.candidates[: move.candidates] if c.periods not in kept]
        cross = {"symbol": "x-thin", "size": 9, "line": {"width": 2, "color": theme.INK}}
        traces += [
            self._dots(move, kept, {"symbol": "square", "size": 10, "color": theme.PROCEDURE}, "Candidate"),
            self._dots(move, solutions, {"size": 9, "color": theme.INK}, "Solution point"),
            self._dots(move, dropped, cross, "Dropped"),
        ]
        for policy, shown in ((procedure.policy, move.winner), (self._optimum, move.optimum)):
            traces.append(plane.mark(policy) | ({} if shown else {"x": [None], "y": [None]}))
        notes = [*([] if move.shaded else self._arrows(move)), *self._names(move)]
        return plane.figure(traces, height, notes, unlabelled=move.focus)
