"""The (T₁, T₂) plane in the manner of the paper's Figures 2 and 3: cells, their edges and the diagonal."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, round_up
from twoitem.model.scenario import Holding, Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.theme import Figure, Trace

_MOST_TICKS = 9
_MOST_LABELS = 64
# A cell's name with more letters than this takes two lines.
_LONGEST_LINE = 14
# A label's height as a share of the plot's, and the pixels that a letter takes.
_LABEL_HEIGHT, _LETTER_WIDTH = 0.06, 6.2

Range = tuple[float, float]


class Scale(NamedTuple):
    """An axis: some ``times``, and the ``places`` at which they are drawn. It is linear between them."""

    times: tuple[float, ...]
    places: tuple[float, ...]

    @classmethod
    def even(cls, low: float, high: float) -> "Scale":
        """An ordinary axis, on which each time is its own place."""
        return cls((low, high), (low, high))

    @property
    def length(self) -> float:
        return self.times[-1] - self.times[0]

    def covers(self, time: float) -> bool:
        return self.times[0] <= time <= self.times[-1]

    def place(self, time: Any) -> Any:
        return np.interp(time, self.times, self.places)

    def share_at(self, time: float) -> float:
        return float(self.place(time) - self.places[0]) / (self.places[-1] - self.places[0])

    def time_at_share(self, share: float) -> float:
        return float(np.interp(self.places[0] + share * (self.places[-1] - self.places[0]), self.places, self.times))

    def round_times(self, most: int, multiple_of: float | None = None) -> list[float]:
        """Round times above 0, a few pixels apart: at most about ``most`` along the whole axis."""
        found: set[float] = set()
        for (start, end), (left, right) in zip(pairwise(self.times), pairwise(self.places), strict=True):
            unit = round_up((end - start) / (right - left) * (self.places[-1] - self.places[0]) / most)
            if multiple_of:
                unit = multiple_of * math.ceil(unit / multiple_of * (1 - SAME_TIME))
            counts = range(max(math.ceil(start / unit), 1), math.floor(end / unit) + 1)
            found |= {float(f"{count * unit:.14g}") for count in counts}
        return sorted(filter(self.covers, found))


class StepAxis:
    """Maps an item's times to 0…1: to scale, or with every step equally wide if some would be too thin to see.

    A position in 0…1 is called a place. ``edges`` are the times at which the visible steps start and end, and
    ``places`` are their places. An axis that is given a ``scale`` keeps it, so that it does not shift while an input
    changes.
    """

    def __init__(self, holding: Holding, low: float, high: float, limit: float, scale: Scale | None = None) -> None:
        starts = [low, *(edge for edge in holding.breaks if low < edge < min(high, limit))]
        first = holding.step_at(low, just_over=True)
        self.steps, self.edges = range(first, first + len(starts)), np.array([*starts, high])
        if scale is None:
            places = (self.edges - low) / (high - low)
            if np.diff(places).min() < 0.3 / len(starts):
                places = np.linspace(0, 1, len(self.edges))
            scale = Scale(tuple(self.edges.tolist()), tuple(places.tolist()))
        self.scale, self.limit, self.holding = scale, limit, holding
        self.places = self(self.edges)

    def __call__(self, time: Any) -> Any:
        return self.scale.place(time)

    @property
    def ends(self) -> Range:
        return float(self.edges[0]), float(self.edges[-1])

    def step_places(self, step: int) -> tuple[float, float]:
        """The places at which a step starts and ends."""
        index = step - self.steps[0]
        return float(self.places[index]), float(self.places[index + 1])

    def spaced(self, places: Floats) -> list[int]:
        """The indices of as many of the places as have room for a label."""
        kept = [0]
        for index in range(1, len(places)):
            if places[index] - places[kept[-1]] >= 0.9 / _MOST_TICKS:
                kept.append(index)
        return kept

    def layout(self, title: str, write: PeriodText) -> dict[str, Any]:
        times = np.array(self.scale.times[:-1])
        if len(times) < 4:
            power = 10 ** np.floor(np.log10(self.edges[-1] * 0.7))
            last = np.floor(self.edges[-1] / power * (1 + 1e-9)) * power
            times = np.append(times, last) if times[-1] < last else times
        times = times[self.spaced(self(times))]
        to_scale = np.allclose(self.scale.places, np.subtract(self.scale.times, self.ends[0]) / self.scale.length)
        title += "" if to_scale else ", not to scale"
        ticks = {"tickvals": self(times), "ticktext": list(map(write.period, times)), "ticks": "outside"}
        return theme.axis(title, range=[0, 1], showgrid=False, **ticks)


def _range_of_steps(holding: Holding, window: tuple[int, int], limit: float, furthest: float) -> tuple[float, float]:
    """The times from the first step of a window to its last, going a little past ``furthest`` or past the limit."""
    starts = [start for start in (0.0, *holding.breaks)[window[0] : window[1] + 1] if start < limit]
    end = holding.step_ends(window[0] + len(starts) - 1)[1]
    if end == np.inf:
        end = max(starts[-1] + 0.75 * (starts[-1] - starts[0]) / max(len(starts) - 1, 1), 1.15 * furthest)
    return starts[0], min(end, starts[-1] + 1.15 * (limit - starts[-1]))


class Plane:
    """The cells of the lead and one companion, between the given times across and up."""

    def __init__(
        self, scenario: Scenario, items: Sequence[int], across: Range, up: Range, scales: Any = (None, None)
    ) -> None:
        self.scenario, self.items = scenario, items
        limits = item_limits(scenario)
        self.x = StepAxis(scenario.items[items[0]].holding, *across, min(limits), scales[0])
        self.y = StepAxis(scenario.items[items[1]].holding, *up, limits[items[1]], scales[1])

    @classmethod
    def on_scales(cls, scenario: Scenario, items: Sequence[int], x: Scale, y: Scale) -> "Plane":
        """A scenario's cells on axes that were laid out for another."""
        return cls(scenario, items, (x.times[0], x.times[-1]), (y.times[0], y.times[-1]), (x, y))

    @classmethod
    def of_steps(
        cls,
        scenario: Scenario,
        items: Sequence[int],
        points: Sequence[Sequence[float]],
        window: Sequence[tuple[int, int]],
    ) -> "Plane":
        """A plane that shows each item's steps, from the first to the last of its ``window``, and the given points."""
        lead, other = (scenario.items[item].holding for item in items)
        limits, furthest = item_limits(scenario), np.max(points, axis=0)
        across = _range_of_steps(lead, window[0], min(limits), furthest[0])
        up = _range_of_steps(other, window[1], limits[items[1]], max(furthest[1], across[1] / 1.15))
        return cls(scenario, items, across, up)

    def place(self, point: Sequence[float]) -> tuple[float, float]:
        return float(self.x(point[0])), float(self.y(point[1]))

    def mark(self, policy: Policy) -> Trace:
        point = [policy.periods[item] for item in self.items]
        mark = theme.policy_mark(policy, *self.place(point), self.items)
        in_view = point[0] <= self.x.edges[-1] and point[1] <= self.y.edges[-1]
        return mark if in_view else mark | {"x": [None], "y": [None]}

    def fill(self, cells: Sequence[Sequence[int]], colour: str) -> Trace:
        x: list[float | None] = []
        y: list[float | None] = []
        for first, second in cells:
            if first in self.x.steps and second in self.y.steps:
                (left, right), (bottom, top) = self.x.step_places(first), self.y.step_places(second)
                x += [left, right, right, left, left, None]
                y += [bottom, bottom, top, top, bottom, None]
        return theme.line(x, y, {"width": 0}, fill="toself", fillcolor=colour, hoverinfo="skip")

    def _diagonal(self) -> tuple[Floats, Floats]:
        times = np.unique(np.concatenate([self.x.scale[0], self.y.scale[0]]))
        low, high = max(self.x.edges[0], self.y.edges[0]), min(self.x.edges[-1], self.y.edges[-1])
        times = times[(times >= low) & (times <= high)]
        return self.x(times), self.y(times)

    def boundaries(self) -> list[Trace]:
        """The forbidden areas, the edges of the cells and the diagonal. They go on top of any shading."""
        x, y = self._diagonal()
        right, top = self.place((self.x.limit, self.y.limit))
        # Each area is a separate shape, because overlaps within one would cancel out.
        areas = [([right, 1, 1, right], [0, 0, 1, 1]), ([0, 1, 1, 0], [top, top, 1, 1])]
        areas += [([*x, 1, 1, x[0]], [*y, y[-1], 0, 0])] if len(x) else []
        traces = [theme.line(*area, {"width": 0}, fill="toself", fillcolor=theme.FORBIDDEN) for area in areas]
        most = max(len(self.x.steps), len(self.y.steps))
        width, gap = (1.6, 0.01) if most <= 10 else (0.7, 0.005) if most <= 30 else (0.15, 0)
        traces.append(theme.line(*self._edges(0), {"color": theme.INK, "width": width}))
        if gap:
            dashed = {"color": theme.MUTED, "width": width, "dash": "3px,3px"}
            traces.append(theme.line(*self._edges(gap), dashed, "Next h starts"))
        traces.append(theme.line(x, y, {"color": theme.MUTED, "width": 1.5}))
        return [trace | {"hoverinfo": "skip", "legendrank": 2000} for trace in traces if len(trace["x"])]

    def _edges(self, gap: float) -> tuple[list[float | None], list[float | None]]:
        """A line at each break, as far as the diagonal, shifted by ``gap`` into the next step."""
        x: list[float | None] = []
        y: list[float | None] = []
        right, top = self.place((self.x.limit, self.y.limit))
        for time, place in zip(self.x.edges[1:-1], self.x.places[1:-1], strict=True):
            x += [place + gap, place + gap, None]
            y += [min(self.y(time) + gap, top), top, None]
        for time, place in zip(self.y.edges[1:-1], self.y.places[1:-1], strict=True):
            x += [0, min(self.x(time), right), None]
            y += [place + gap, place + gap, None]
        return x, y

    def label_of(self, cell: Sequence[int]) -> tuple[dict[str, Any], float]:
        """H(h₁, h₂) in a cell's top left corner, and the least width of the plot at which it crosses no line."""
        (left, right), (bottom, top) = self.x.step_places(cell[0]), self.y.step_places(cell[1])
        top, words = min(top, float(self.y(self.y.limit))), cell_name(self.scenario, cell, self.items)
        lines = words.split() if len(words) > _LONGEST_LINE else [words]
        below = top - _LABEL_HEIGHT * (0.3 + 0.7 * len(lines))
        room = min(right, float(self.x(min(np.interp(below, *self.y.scale[::-1]), self.x.limit)))) - left
        needs = (_LETTER_WIDTH * max(map(len, lines)) + 8) / room if room > 0 and below > bottom else np.inf
        corner: dict[str, Any] = {"xanchor": "left", "yanchor": "top", "xshift": 5, "yshift": -2, "align": "left"}
        return theme.annotation(left, top, "<br>".join(lines), **corner), float(needs)

    @cached_property
    def cell_labels(self) -> dict[tuple[int, int], tuple[dict[str, Any], float]]:
        """The result of ``label_of`` for each cell that has room for a label."""
        if len(self.x.steps) * len(self.y.steps) > _MOST_LABELS:
            return {}
        labels = {cell: self.label_of(cell) for cell in product(self.x.steps, self.y.steps)}
        return {cell: label for cell, label in labels.items() if label[1] < np.inf}

    @property
    def has_room_to_say_not_allowed(self) -> bool:
        x, y = self._diagonal()
        return bool(len(x) and y[-1] > 0.2 and x[0] < 0.6)

    def _notes(self) -> list[dict[str, Any]]:
        symbols = [text.subscript("T", item + 1) for item in self.items]
        notes = []
        if self.has_room_to_say_not_allowed:
            words = f"Not allowed:<br>{symbols[0]} longer than {symbols[1]}"
            notes.append(theme.annotation(0.99, 0.01, words, xanchor="right", yanchor="bottom", align="right"))
        right, top = self.place((self.x.limit, self.y.limit))
        small = {"font": {"size": 11, "color": theme.INK}}
        if top < 0.97:
            notes.append(theme.annotation(0.5, (1 + top) / 2, "Past the limit", **small))
        if right < 0.97:
            notes.append(theme.annotation((1 + right) / 2, 0.6, "Past the limit", textangle=-90, **small))
        return notes

    def _holding_rate_axes(self) -> dict[str, Any]:
        """Where cells are too small for labels, the holding rates are written along the top and the right."""
        headings = {}
        for key, side, along, item in (("x", "top", self.x, self.items[0]), ("y", "right", self.y, self.items[1])):
            middles = (along.places[1:] + along.places[:-1]) / 2
            kept = along.spaced(middles * (2.4 if key == "y" else 1))
            holding_rates = [f"{along.holding.rates[along.steps[index]]:.3g}" for index in kept]
            headings[f"{key}axis2"] = theme.axis(
                f"Holding rate {text.subscript('h', item + 1)}",
                overlaying=key, matches=key, side=side, range=[0, 1], showgrid=False, ticks="outside",
                tickvals=middles[kept], ticktext=holding_rates, tickfont={"size": 11},
            )  # fmt: skip
        return headings

    def figure(
        self,
        traces: list[Trace],
        height: int,
        annotations: Sequence[dict[str, Any]] = (),
        unlabelled: Sequence[Sequence[int]] = (),
    ) -> Figure:
        fitting = [label for cell, label in self.cell_labels.items() if cell not in unlabelled]
        labels = [label for label, _ in fitting]
        # A tick need not be a whole period, which could take ten digits.
        write = PeriodText(self.scenario.model_copy(update={"period_step": None}))
        axes = [
            along.layout(theme.period_title(self.scenario, item), write)
            for along, item in zip((self.x, self.y), self.items, strict=True)
        ]
        result = theme.figure(traces, axes[0], axes[1], height, annotations=[*labels, *self._notes(), *annotations])
        result["layout"]["meta"] = {"least_widths": [width for _, width in fitting]}
        if not self.cell_labels:
            # An axis is drawn only if a trace uses it.
            traces.append(theme.line([0], [0], {"width": 0}, xaxis="x2", yaxis="y2", hoverinfo="skip"))
            result["layout"] |= self._holding_rate_axes()
            result["layout"]["legend"] |= {"yref": "container", "y": 1, "yanchor": "top"}
        return result
