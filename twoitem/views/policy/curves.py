"""Curves over time: demand and the theorems; and the cost breakdown."""

import numpy as np

from twoitem import text
from twoitem.analysis.stock_over_time import demand_rates
from twoitem.model.limits import demand_ends, item_limits
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.teaching.theorems import Check
from twoitem.views import theme
from twoitem.views.theme import Figure


def _time_axis(scenario: Scenario, name: str = "Time since the order") -> dict[str, object]:
    return theme.axis(theme.axis_title(name, "{time}", scenario), rangemode="tozero")


def demand_figure(scenario: Scenario, item: int, period: float) -> Figure:
    """A small chart of an item's demand, up to twice its period or to its limit. A list of totals is shown in full."""
    times = np.linspace(0.01, 1, 100) * min(2 * period, item_limits(scenario)[item])
    if scenario.items[item].demand.kind == "totals":
        times = np.linspace(0.001, 1, 600) * demand_ends(scenario)[item]
    curve = theme.item_curve(scenario, item, times, demand_rates(scenario, item, times)[0], hoverinfo="x+y")
    up = theme.axis(theme.axis_title("f", "units per {time}", scenario), rangemode="tozero", nticks=4)
    return theme.figure([curve], _time_axis(scenario, "Time t"), up, 170, showlegend=False)


def breakdown_figure(policy: Policy) -> Figure:
    """The cost of one order, by cause. With many items, the companions are added up."""
    scenario = policy.scenario
    groups = [(theme.safe(name, 20), [item]) for item, name in enumerate(scenario.item_names)]
    if len(groups) > 4:
        groups[1:] = [(f"{len(groups) - 1} companions", list(range(1, len(groups))))]
    bars = [("Ordering", scenario.ordering_cost, theme.MUTED)]
    for name, items in groups:
        colour = theme.item_line(items[0])["color"]
        bars.append((f"Holding {name}", sum(policy.holding_costs[item] for item in items), colour))
        bars.append((f"Spoilt {name}", sum(policy.deterioration_costs[item] for item in items), colour))
    names, costs, colours = zip(*bars, strict=True)
    trace = {
        "type": "bar", "orientation": "h", "x": costs, "y": list(range(len(bars))), "marker": {"color": colours},
        "text": [f"{text.cost(cost)} ({text.percent(cost / policy.total_cost)})" for cost in costs],
        "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip",
    }  # fmt: skip
    across = theme.axis(theme.axis_title("Cost of one order", "{money}", scenario), range=[0, max(costs) * 1.45])
    up = theme.axis("", tickvals=trace["y"], ticktext=names, autorange="reversed", showgrid=False)
    return theme.figure([trace], across, up)


def theorem_figure(scenario: Scenario, check: Check, title: str, marked: str, level: str = "") -> Figure:
    """A theorem's curves. ``marked`` names the points in the verdict, and ``level`` names the horizontal line."""
    traces = [
        theme.item_curve(scenario, curve.item, curve.times, curve.values, hoverinfo="x+y") for curve in check.curves
    ]
    if check.level is not None:
        end = max(curve.times[-1] for curve in check.curves)
        style = {"color": theme.MUTED, "width": 1.5}
        traces.append(theme.line([0, end], [check.level] * 2, style, level, hoverinfo="skip"))
    if marks := [curve.mark for curve in check.curves if curve.mark]:
        x, y = zip(*marks, strict=True)
        traces.append(theme.dots(x, y, {"size": 10, "color": theme.INK}, marked, hoverinfo="x+y"))
    return theme.figure(traces, _time_axis(scenario, "Period"), theme.axis(title), 290)
