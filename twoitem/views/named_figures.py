"""The figures that ``twoitem.figure`` draws, by their kinds."""

from typing import TYPE_CHECKING

from twoitem import text
from twoitem.analysis import stockouts
from twoitem.analysis.cost_surface import CostSurface
from twoitem.errors import TwoItemError
from twoitem.model.presets import as_exported
from twoitem.model.scenario import Scenario, require_scenario
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy
from twoitem.views import slides
from twoitem.views.policy.stock import advised_stock_figure
from twoitem.views.surface.contour_map import contour_figure, cross_section_figure
from twoitem.views.surface.surface_3d import surface_figure
from twoitem.views.teaching.procedure_figure import procedure_figure
from twoitem.views.theme import Figure

if TYPE_CHECKING:
    from plotly import graph_objects

_KINDS = ("cells", "procedure", "surface", "stock")


def _drawn(optimum: Policy, kind: str) -> Figure:
    if kind == "stock":
        return advised_stock_figure(stockouts.check(optimum))
    if kind == "procedure":
        return slides.with_stockout(procedure_figure(optimum), optimum)
    surface, draw = CostSurface(optimum), contour_figure if kind == "cells" else surface_figure
    if len(optimum.periods) == 1:
        return cross_section_figure(surface, 0, optimum.periods, optimum.just_over, [optimum])
    return slides.with_stockout(draw(surface, [optimum]), optimum)


def figure(scenario: Scenario, kind: str) -> "graph_objects.Figure":
    """Draw a scenario's optimum, with the title, legend and units inside the figure.

    Parameters
    ----------
    scenario
        What to solve and draw.
    kind
        "cells" is the grid of cells with the contours of the cost rate π, and "surface" is π in 3-D. Both are over the
        periods of the first two items, and for one item both are a curve. "procedure" is all of the paper's Steps 1 to
        3, as in its Figures 2 and 3, for a scenario that they take. "stock" is the stock of up to six items over time.
        Where the optimum leaves an item sold out for long, that is of the best order that keeps every item in stock.

    Returns
    -------
    A Plotly figure, to show, restyle or save.

    Examples
    --------
    >>> import twoitem
    >>> twoitem.figure(twoitem.example("Example 1"), "procedure").write_html("figure-2.html")
    """
    from plotly import graph_objects

    require_scenario(scenario)
    if kind not in _KINDS:
        raise TwoItemError(f"There is no figure called {kind!r}. The kinds are {text.listed(_KINDS)}.")
    drawn = slides.as_slide(_drawn(solve(scenario), kind), as_exported(scenario).name)
    return graph_objects.Figure(drawn).update_layout(template="none")
