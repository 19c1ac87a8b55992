"""The H-cell grid, each cell shaded by the best π that it allows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.solvers.cell_optima import CellOptima
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.policy.plane import Plane
from twoitem.views.theme import Figure, Trace

# All cells that cost more than this many percent above the optimum have the same shade.
_MOST_PERCENT = 100


def cell_summaries(optimum: Policy, cells: CellOptima) -> list[str]:
    """For each cell: its name, its best point and what that costs."""
    summaries = []
    columns = (values.T.tolist() for values in (cells.steps, cells.periods, cells.just_over, cells.cost_rate))
    for steps, periods, just_over, cost_rate in zip(*columns, strict=True):
        share = cost_rate / optimum.cost_rate - 1
        against = f"{text.percent(share)} above the optimum" if share > 1e-9 else "the optimum"
        name = cell_name(optimum.scenario, steps, cells.items)
        summaries.append(f"{name}: best at {text.point(periods, just_over)}, π = {text.cost(cost_rate)}, {against}")
    return summaries


def grid_plane(optimum: Policy, cells: CellOptima, points: Sequence[Sequence[float]] = ()) -> Plane:
    """A plane that shows the optimum, the points, and the best point of each cell within ``_MOST_PERCENT`` of it."""
    near = cells.periods[:, cells.cost_rate <= optimum.cost_rate * (1 + _MOST_PERCENT / 100)].T.tolist()
    best = [optimum.periods[item] for item in cells.items]
    return Plane.of_steps(optimum.scenario, cells.items, [*near, best, *points], cells.window)


def _by_cell(plane: Plane, cells: CellOptima, values: Sequence[Any], blank: Any) -> list[list[Any]]:
    """A value for each of ``cells``, laid out in the plane's rows and columns."""
    known = dict(zip(map(tuple, cells.steps.T.tolist()), values, strict=True))
    return [[known.get((first, second), blank) for first in plane.x.steps] for second in plane.y.steps]


def grid_traces(optimum: Policy, cells: CellOptima, others: Sequence[Policy], plane: Plane, dots: bool) -> list[Trace]:
    """The grid's traces, of which the shading is the first. ``dots`` marks the best point of each cell."""
    percent = 100 * (cells.cost_rate / optimum.cost_rate - 1)
    shading = {
        "type": "heatmap", "x": plane.x.places, "y": plane.y.places,
        "z": np.array(_by_cell(plane, cells, percent.tolist(), np.nan)),
        "colorscale": theme.COST_SCALE, "zmin": 0, "zmax": float(np.clip(percent.max(), 1, _MOST_PERCENT)),
    }  # fmt: skip
    traces = [shading, *plane.boundaries()]
    if dots:
        seen = (cells.periods[0] <= plane.x.edges[-1]) & (cells.periods[1] <= plane.y.edges[-1])
        places = plane.x(cells.periods[0, seen]), plane.y(cells.periods[1, seen])
        marker = {"size": 6, "color": theme.INK}
        traces.append(theme.dots(*places, marker, "Best in cell", hoverinfo="skip", legendrank=1500))
    return [*traces, *map(plane.mark, (optimum, *others))]


def grid_figure(
    optimum: Policy, cells: CellOptima, others: Sequence[Policy] = (), height: int = 480, plane: Plane | None = None
) -> Figure:
    """The grid, with the ``others`` marked beside the optimum. A click on a cell gives its column in ``cells``."""
    plane = plane or grid_plane(optimum, cells, [policy.periods for policy in others])
    traces = grid_traces(optimum, cells, others, plane, dots=bool(plane.cell_labels))
    summaries = [summary.replace(", π", "<br>π") for summary in cell_summaries(optimum, cells)]
    traces[0] |= {
        "customdata": np.array(_by_cell(plane, cells, range(len(summaries)), -1)),
        "hovertext": _by_cell(plane, cells, summaries, ""), "hoverinfo": "text", "hoverongaps": False,
        "colorbar": theme.colour_bar("The cell's best π, % above the optimum"),
    }  # fmt: skip
    if not plane.cell_labels:
        traces[0]["colorbar"] |= {"xref": "container", "x": 1, "xanchor": "right"}
    return plane.figure(traces, height)
