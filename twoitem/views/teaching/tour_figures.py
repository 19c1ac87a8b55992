"""The tour's pictures: one for each position of a screen's slider, all on the same axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.cost_surface import CostSurface
from twoitem.solvers.api import evaluate, solve
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.policy import Policy
from twoitem.teaching.tour import Position
from twoitem.views import theme
from twoitem.views.policy.grid import grid_figure, grid_plane
from twoitem.views.policy.plane import Plane, Range
from twoitem.views.policy.stock import StockAxes, own_stock_traces, stock_figures
from twoitem.views.surface.contour_map import cross_section_figure
from twoitem.views.teaching.procedure_figure import dashed_lines, point_marks
from twoitem.views.theme import Figure, Trace

HEIGHT = 620
# The share of a curve's height that the strip of holding rates takes.
_STRIP = 0.08
Label = dict[str, Any]


def _with(figure: Figure, traces: Sequence[Trace], labels: Sequence[Label] = ()) -> Figure:
    notes = [*figure["layout"].get("annotations", ()), *labels]
    return {"data": [*figure["data"], *traces], "layout": figure["layout"] | {"annotations": notes}}


def _stock_axes(positions: Sequence[Position]) -> StockAxes:
    policies = [position.policy for position in positions]
    longest = StockAxes.around(policies, range(len(policies[0].periods)), 1)
    return StockAxes(longest.items, 1.4 * longest.end, (max(longest.most_stock),) * len(longest.items))


def stock(positions: Sequence[Position]) -> list[Figure]:
    return stock_figures([position.policy for position in positions], _stock_axes(positions), HEIGHT)


def stock_with_and_without_spoilage(positions: Sequence[Position]) -> list[Figure]:
    policy = positions[0].policy
    without = evaluate(policy.scenario.replace({"items.0.deterioration": 0}), policy.periods)
    dashed = own_stock_traces([without], _stock_axes(positions))
    return [_with(figure, dashed) for figure in stock(positions)]


def _cost_curve(optimum: Policy, across: Range, up: Range) -> Figure:
    """One item's π against its period. The optimum is at the jump, so its star hides that dot."""
    surface = CostSurface(optimum)
    surface.ranges = [across]
    figure = cross_section_figure(surface, 0, optimum.periods, optimum.just_over, [optimum], HEIGHT)
    *curve, star = figure["data"]
    curve = [trace | {"showlegend": trace["name"] == "Just after it", "name": "Just over the break"} for trace in curve]
    figure["data"] = [*curve, star | {"name": "Optimum: the lowest π"}]
    figure["layout"]["xaxis"]["range"], figure["layout"]["yaxis"]["range"] = across, up
    figure["layout"]["showlegend"] = True
    figure["layout"]["legend"]["traceorder"] = "normal"
    return figure


def _at_the_slider(figure: Figure, policy: Policy) -> Figure:
    """Mark a policy on the curve, with its π in the top right corner."""
    dot = theme.dots([policy.periods[0]], [policy.cost_rate], {"size": 16, "color": theme.GIVEN}, hoverinfo="skip")
    right, top = (figure["layout"][axis]["range"][1] for axis in ("xaxis", "yaxis"))
    look = {"xanchor": "right", "yanchor": "top", "font": {"size": 22, "color": theme.GIVEN}}
    return _with(
        figure, [dot], [theme.annotation(right, top, f"● Your choice: π = {text.cost(policy.cost_rate)}", **look)]
    )


def cost_and_its_parts(positions: Sequence[Position]) -> list[Figure]:
    policies = [position.policy for position in positions]
    periods = np.array([policy.periods[0] for policy in policies])
    ordering = policies[0].scenario.ordering_cost / periods
    holding = np.array([policy.holding_costs[0] for policy in policies]) / periods
    style = {"color": theme.MUTED, "width": 2, "dash": "dash"}
    curves = [theme.line(periods, costs.round(2), style, hoverinfo="x+y") for costs in (ordering, holding)]
    at = 3 * len(periods) // 4
    names = [
        theme.annotation(periods[at], ordering[at], "Ordering", xanchor="left", yanchor="bottom"),
        theme.annotation(periods[at], holding[at], "Holding", xanchor="left", yanchor="top"),
    ]
    figure = _with(_cost_curve(solve(policies[0].scenario), (periods[0], periods[-1]), (0, 3000)), curves, names)
    return [_at_the_slider(figure, policy) for policy in policies]


def _with_holding_rates(figure: Figure, policy: Policy, item: int) -> Figure:
    """Add the item's break, and a strip of its holding rates along the bottom. The rate that is paid is filled."""
    (left, right), (bottom, top) = (figure["layout"][axis]["range"] for axis in ("xaxis", "yaxis"))
    holding, strip_top = policy.scenario.items[item].holding, bottom + _STRIP * (top - bottom)
    edge, outline = holding.breaks[-1], {"color": theme.MUTED, "width": 1}
    traces = [theme.line([edge, edge], [bottom, top], outline | {"dash": "3px,3px"}, hoverinfo="skip")]
    labels = [theme.annotation(edge, top, "Break", xanchor="left", yanchor="top", xshift=4)]
    for step, (start, end) in enumerate([(left, edge), (edge, right)], start=len(holding.breaks) - 1):
        fill = {"fill": "toself", "fillcolor": theme.FOCUS} if step == policy.steps[item] else {}
        x, y = [start, end, end, start, start], [bottom, bottom, strip_top, strip_top, bottom]
        traces.append(theme.line(x, y, outline, "Rate paid" if fill else "", hoverinfo="skip", **fill))
        words = f"{text.subscript('h', item + 1)} = {text.number(holding.rates[step])}"
        labels.append(theme.annotation((start + end) / 2, (bottom + strip_top) / 2, words))
    return _with(figure, traces, labels)


def cost_with_a_break(positions: Sequence[Position]) -> list[Figure]:
    policies = [position.policy for position in positions]
    figure = _cost_curve(solve(policies[0].scenario), (policies[0].periods[0], policies[-1].periods[0]), (1600, 2300))
    return [_at_the_slider(_with_holding_rates(figure, policy, 0), policy) for policy in policies]


def cost_above_the_optimum(positions: Sequence[Position]) -> list[Figure]:
    """For each T₂, how far π is above the optimum with the best T₁. A curve of π itself would move off the axes."""
    scenario = positions[0].policy.scenario
    across = theme.axis(theme.period_title(scenario, 1), range=[0.25, 0.75])
    up = theme.axis("π above the optimum (%)", range=[-2, 12], tickvals=[0, 4, 8, 12])
    style = theme.item_line(1) | {"dash": "solid", "width": 3}
    # The break, 0.4, is in both of Item 2's steps: as the end of one, and as the limit of the next.
    steps = {1: np.arange(25, 41) / 100, 2: np.arange(40, 76) / 100}
    figures = []
    for optimum in (position.policy for position in positions):
        surface = CostSurface(optimum)
        traces: list[Trace] = []
        for step, times in steps.items():
            first, second = np.meshgrid(np.arange(10, 76) / 100, times)
            first = np.minimum(first, second)
            paid = np.searchsorted(scenario.items[0].holding.breaks, first)
            lowest = surface.cost_rates([first, second], [paid, step]).min(axis=1)
            above = (100 * (lowest / optimum.cost_rate - 1)).round(2)
            traces.append(theme.line(times, above, style, "" if traces else "With the best T₁", hoverinfo="x+y"))
        figure = _with_holding_rates(theme.figure(traces, across, up, HEIGHT, showlegend=True), optimum, 1)
        star = theme.dots([optimum.periods[1]], [0], theme.method_marker("exact", size=24), "Optimum", hoverinfo="x")
        figures.append(_with(figure, [star]))
    return figures


def _plane(optimum: Policy) -> Plane:
    return grid_plane(optimum, cell_optima(optimum), [(0.55, 0.6)])


def _outline(plane: Plane, cell: Sequence[int]) -> Trace:
    """The border of the part of a cell in which T₁ ≤ T₂."""
    (left, right), (bottom, top) = plane.x.edges[cell[0] : cell[0] + 2], plane.y.edges[cell[1] : cell[1] + 2]
    bottom, right = max(bottom, left), min(right, top)
    x = [left, min(right, bottom), right, right, left, left]
    y = [bottom, bottom, max(right, bottom), top, top, bottom]
    return theme.line(plane.x(x), plane.y(y), {"color": theme.GIVEN, "width": 5}, "Your cell", hoverinfo="skip")


def grid(positions: Sequence[Position]) -> list[Figure]:
    optimum = solve(positions[0].policy.scenario)
    plane = _plane(optimum)
    figure = grid_figure(optimum, cell_optima(optimum), height=HEIGHT, plane=plane)
    lines, marks = ([each for each in figure["data"] if ("marker" in each) == wanted] for wanted in (False, True))
    return [figure | {"data": [*lines, _outline(plane, each.policy.steps), *marks]} for each in positions]


def papers_steps(positions: Sequence[Position]) -> list[Figure]:
    """On the plane of ``grid``, with the cell in use filled."""
    plane, figures = _plane(positions[-1].policy), []
    for position in positions:
        solution, policy = position.solution, position.policy
        traces = [plane.fill([solution.cell if solution else policy.steps], theme.FOCUS), *plane.boundaries()]
        if solution and position.nearest:
            traces.append(dashed_lines([(plane.place(solution.point), plane.place(position.nearest))]))
        if position.candidates:
            traces.append(point_marks(plane, [each.periods for each in position.candidates], "candidate"))
        if solution:
            traces.append(point_marks(plane, [solution.point], "solution point", size=11))
        else:
            traces.append(plane.mark(policy) | {"marker": theme.method_marker(policy.method, size=28)})
        figure = plane.figure(traces, HEIGHT)
        figure["layout"]["showlegend"] = False
        figures.append(figure)
    return figures
