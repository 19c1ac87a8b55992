"""The grid of cells, each shaded by the best π that it allows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import OTHERS_IN_CELLS, cell_meaning, cell_name, pair_notes
from twoitem.solvers.cell_optima import CellOptima
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views import slides, theme
from twoitem.views.policy.plane import Plane
from twoitem.views.theme import Figure, Trace

# Cells that cost this many percent above the optimum, or more, have the palest shade. It is the same for every
# scenario, so a shade keeps its meaning while an input moves.
_PALEST = 40
# The most that a letter takes of the plot's width, and a label with its distance from a mark of its height.
_LETTER, _LINE = 0.022, 0.17
# The middle of the words "Not allowed".
_NOT_ALLOWED = (0.85, 0.12)


def cell_summaries(optimum: Policy, cells: CellOptima) -> list[str]:
    """For each cell: its name, its best point and what that costs."""
    summaries, write = [], PeriodText(optimum.scenario)
    columns = (values.T.tolist() for values in (cells.steps, cells.periods, cells.just_over, cells.cost_rate))
    for steps, periods, just_over, cost_rate in zip(*columns, strict=True):
        share = cost_rate / optimum.cost_rate - 1
        against = f"{text.percent(share)} above the optimum" if share > 1e-9 else "the optimum"
        name = cell_name(optimum.scenario, steps, cells.items)
        summaries.append(f"{name}: best at {write.point(periods, just_over)}, π = {text.cost(cost_rate)}, {against}")
    return summaries


def grid_plane(optimum: Policy, cells: CellOptima, points: Sequence[Sequence[float]] = ()) -> Plane:
    """A plane that shows the optimum, the points, and the best point of each cell that costs at most twice as much."""
    near = cells.periods[:, cells.cost_rate <= 2 * optimum.cost_rate].T.tolist()
    best = [optimum.periods[item] for item in cells.items]
    return Plane.of_steps(optimum.scenario, cells.items, [*near, best, *points], cells.window)


def _by_cell(plane: Plane, cells: CellOptima, values: Sequence[Any], blank: Any) -> list[list[Any]]:
    """A value for each of ``cells``, laid out in the plane's rows and columns."""
    known = dict(zip(map(tuple, cells.steps.T.tolist()), values, strict=True))
    return [[known.get((first, second), blank) for first in plane.x.steps] for second in plane.y.steps]


def _name_beside_star(plane: Plane, optimum: Policy, marks: Sequence[Trace]) -> tuple[dict[str, Any], list[Any]]:
    """The name of the optimum's cell, which may be too small to hold it, and the cells whose labels it would cover."""
    point = [optimum.periods[item] for item in plane.items]
    name = cell_name(optimum.scenario, [optimum.steps[item] for item in plane.items], plane.items)
    in_view = point[0] <= plane.x.edges[-1] and point[1] <= plane.y.edges[-1]
    words = f"★ in {name}" if in_view else f"★ further out, in {name}"
    (x, y), width = plane.place(point), _LETTER * len(words)
    taken = [_NOT_ALLOWED, *((mark["x"][0], mark["y"][0]) for mark in marks if mark["x"][0] is not None)]

    def faults(side: tuple[int, int]) -> tuple[float, int]:
        right, up = side
        outside = sum(max(-end, end - 1, 0) for end in (x + right * width, y + up * _LINE))
        return outside, sum(0 < right * (at[0] - x) < width and 0.02 < up * (at[1] - y) < _LINE for at in taken)

    # Below and to the right comes first, because toward the diagonal there is least to hide.
    right, up = min([(1, -1), (1, 1), (-1, 1), (-1, -1)], key=faults)
    side: dict[str, Any] = {"xanchor": "left" if right > 0 else "right", "xshift": 7 * right}
    side |= {"yanchor": "bottom" if up > 0 else "top", "yshift": 11 * up}
    left, bottom = min(x, x + right * width), min(y, y + up * _LINE)
    covered = [
        cell
        for cell, (label, _) in plane.cell_labels.items()
        if -_LETTER * len(label["text"]) < label["x"] - left < width and 0 < label["y"] - bottom < 1.5 * _LINE
    ]
    return theme.annotation(x, y, words, bgcolor=theme.BACKGROUND, bordercolor=theme.EXACT, **side), covered


def _legend_entries(plane: Plane, cells: CellOptima) -> list[Trace]:
    """Entries of the legend for what the picture does not name."""
    entries = [slides.area_entry("Bluer is cheaper", str(theme.COST_SCALE[0][1]))]
    if len(plane.x.steps) + len(plane.y.steps) > 2:
        entries.append(slides.legend_entry("h changes", line={"color": theme.INK, "width": 1.6}))
    if plane.x.edges[-1] > plane.y.edges[0] and not plane.has_room_to_say_not_allowed:
        entries.append(slides.area_entry("Not allowed", theme.FORBIDDEN))
    # A common period or whole periods can leave a cell with no policy, and of very many cells only some are solved.
    if np.less.outer(plane.x.edges[:-1], plane.y.edges[1:]).sum() > len(cells.cost_rate):
        entries.append(slides.area_entry("Blank: no policy" if cells.complete else "Blank: left out", theme.BACKGROUND))
    return [entry | {"legendrank": 1600} for entry in entries]


def grid_figure(
    optimum: Policy,
    cells: CellOptima,
    others: Sequence[Policy] = (),
    height: int = 440,
    plane: Plane | None = None,
    behind: Sequence[Trace] = (),
) -> Figure:
    """The grid, with the ``others`` marked beside the optimum, and any marks that go ``behind`` them all.

    A click on a cell gives its column in ``cells``.
    """
    plane = plane or grid_plane(optimum, cells, [policy.periods for policy in others])
    percent = 100 * (cells.cost_rate / optimum.cost_rate - 1)
    summaries = [summary.replace(", π", "<br>π") for summary in cell_summaries(optimum, cells)]
    shading = {
        "type": "heatmap", "x": plane.x.places, "y": plane.y.places,
        "z": np.array(_by_cell(plane, cells, percent.tolist(), np.nan)),
        "colorscale": theme.COST_SCALE, "zmin": 0, "zmax": _PALEST, "showscale": False,
        "customdata": np.array(_by_cell(plane, cells, range(len(summaries)), -1)),
        "hovertext": _by_cell(plane, cells, summaries, ""), "hoverinfo": "text", "hoverongaps": False,
    }  # fmt: skip
    traces = [shading, *plane.boundaries()]
    if plane.cell_labels:
        seen = (cells.periods[0] <= plane.x.edges[-1]) & (cells.periods[1] <= plane.y.edges[-1])
        places = plane.x(cells.periods[0, seen]), plane.y(cells.periods[1, seen])
        marker = theme.method_marker("best in its cell")
        traces.append(theme.dots(*places, marker, "Best in its cell", hoverinfo="skip", legendrank=1500))
    marks = [*behind, *map(plane.mark, (optimum, *others))]
    name, covered = _name_beside_star(plane, optimum, marks)
    figure = plane.figure([*traces, *_legend_entries(plane, cells), *marks], height, [name], unlabelled=covered)
    caption = f"{cell_meaning(cells.items)} {pair_notes(optimum.scenario, OTHERS_IN_CELLS)}"
    return slides.with_slide_text(figure, "The best cost rate π in each cell", caption)
