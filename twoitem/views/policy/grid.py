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
from twoitem.views.theme import Figure

# Cells that cost this many percent above the optimum, or more, have the palest shade. It is the same for every
# scenario, so a shade keeps its meaning while an input moves.
_PALEST = 40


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


def grid_figure(
    optimum: Policy, cells: CellOptima, others: Sequence[Policy] = (), height: int = 440, plane: Plane | None = None
) -> Figure:
    """The grid, with the ``others`` marked beside the optimum. A click on a cell gives its column in ``cells``."""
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
    figure = plane.figure([*traces, *map(plane.mark, (optimum, *others))], height)
    key = f"{cell_meaning(cells.items)} Bluer is cheaper. {pair_notes(optimum.scenario, OTHERS_IN_CELLS)}"
    return slides.described(figure, "The best cost rate π in each cell", key)
