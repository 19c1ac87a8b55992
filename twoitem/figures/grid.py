"""The H-cell grid, each cell shaded by the best π that it allows."""

from collections.abc import Sequence

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.figures import theme
from twoitem.figures.plane import Plane
from twoitem.figures.theme import Figure
from twoitem.solvers.cells import CellOptima
from twoitem.solvers.policy import Policy


def cell_summaries(optimum: Policy, cells: CellOptima) -> list[str]:
    """For each cell: its name, its best point and what that costs."""
    summaries = []
    columns = (values.T.tolist() for values in (cells.steps, cells.periods, cells.just_over, cells.cost_rate))
    for steps, periods, just_over, rate in zip(*columns, strict=True):
        share = rate / optimum.cost_rate - 1
        against = f"{text.percent(share)} above the optimum" if share > 1e-9 else "the optimum"
        name = cell_name(optimum.scenario, steps, cells.items)
        summaries.append(f"{name}: best at {text.point(periods, just_over)}, π = {text.cost(rate)}, {against}")
    return summaries


def grid_figure(optimum: Policy, cells: CellOptima, others: Sequence[Policy] = (), height: int = 480) -> Figure:
    """``others`` are marked beside the optimum. A click gives the column in ``cells``."""
    top = min(float(cells.cost_rate.max()), 2 * optimum.cost_rate)
    near = cells.periods[:, cells.cost_rate <= top].T.tolist()
    plane = Plane.of_steps(
        optimum.scenario,
        cells.items,
        [*near, *([p.periods[i] for i in cells.items] for p in (optimum, *others))],
        cells.window,
    )
    shape = len(plane.y.steps), len(plane.x.steps)
    where = cells.steps[1] - plane.y.steps[0], cells.steps[0] - plane.x.steps[0]
    rates, columns, hover = np.full(shape, np.nan), np.full(shape, -1), np.full(shape, "", dtype=object)
    rates[where], columns[where] = cells.cost_rate, np.arange(len(cells.cost_rate))
    hover[where] = [words.replace(", π", "<br>π") for words in cell_summaries(optimum, cells)]
    shading = {
        "type": "heatmap", "x": plane.x.places, "y": plane.y.places, "z": rates, "customdata": columns,
        "hovertext": hover.tolist(), "hoverinfo": "text", "hoverongaps": False,
        "colorscale": theme.COST_SCALE, "zmin": optimum.cost_rate, "zmax": max(top, optimum.cost_rate * 1.01),
        "colorbar": theme.colour_bar(theme.axis_title("Best π in the cell", "{money} per {time}", optimum.scenario)),
    }  # fmt: skip
    traces = [shading, *plane.frame()]
    if plane.cell_labels():
        shown = (cells.periods[0] <= plane.x.edges[-1]) & (cells.periods[1] <= plane.y.edges[-1])
        places = plane.x(cells.periods[0, shown]), plane.y(cells.periods[1, shown])
        traces.append(
            theme.dots(*places, {"size": 6, "color": theme.INK}, "Best in cell", hoverinfo="skip", legendrank=1500)
        )
    else:
        shading["colorbar"] |= {"xref": "container", "x": 1, "xanchor": "right"}
    return plane.figure([*traces, *map(plane.mark, (optimum, *others))], height)
