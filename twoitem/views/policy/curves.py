"""The charts of demand over time and of the cost breakdown."""

import numpy as np

from twoitem import text
from twoitem.analysis.stock_over_time import demand_rates
from twoitem.model.limits import demand_ends, item_limits
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.theme import Figure


def demand_figure(scenario: Scenario, item: int, period: float) -> Figure:
    """A small chart of an item's demand, up to twice its period or to its limit. A table or totals show in full."""
    times = np.linspace(0.01, 1, 100) * min(2 * period, item_limits(scenario)[item])
    if scenario.items[item].demand.piecewise:
        times = np.linspace(0.001, 1, 600) * demand_ends(scenario)[item]
    curve = theme.item_curve(scenario, item, times, demand_rates(scenario, item, times)[0], hoverinfo="x+y")
    up = theme.axis(theme.axis_title("f", "units per {time}", scenario), rangemode="tozero", nticks=4)
    across = theme.axis(theme.axis_title("Time t", "{time}", scenario), rangemode="tozero")
    return theme.figure([curve], across, up, 170, showlegend=False)


def breakdown_figure(policy: Policy) -> Figure:
    """The cost of one order, by cause. With many items, the companions are added up."""
    scenario = policy.scenario
    groups = [(theme.safe(name, 20), [item]) for item, name in enumerate(scenario.item_names)]
    if len(groups) > 4:
        groups[1:] = [(f"{len(groups) - 1} other items", list(range(1, len(groups))))]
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
