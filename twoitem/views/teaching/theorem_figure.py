"""The curves behind a theorem's verdict."""

import math

from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText
from twoitem.teaching.theorems import Check
from twoitem.views import theme
from twoitem.views.theme import Figure


def theorem_figure(scenario: Scenario, check: Check, title: str, marked: str, level: str = "") -> Figure:
    """``marked`` names the points in the verdict, and ``level`` names the horizontal line."""
    traces = []
    for curve in check.curves:
        traces.append(theme.item_curve(scenario, curve.item, curve.times, curve.values, hoverinfo="x+y"))
        if curve.name:
            traces[-1]["name"] = curve.name
        if curve.times[-1] < curve.bound < math.inf:
            traces[-1]["name"] += f" (bound: T = {PeriodText(scenario).period(curve.bound)}, off the chart)"
    if check.level is not None:
        end = max(curve.times[-1] for curve in check.curves)
        style = {"color": theme.MUTED, "width": 1.5}
        traces.append(theme.line([0, end], [check.level] * 2, style, level, hoverinfo="skip"))
    if bounds := [curve.bound for curve in check.curves if curve.bound <= curve.times[-1]]:
        ring = {"size": 16, "color": theme.INK, "symbol": "circle-open", "line": {"width": 2}}
        traces.append(theme.dots(bounds, [0] * len(bounds), ring, "Bound", hoverinfo="x"))
    if marks := [curve.mark for curve in check.curves if curve.mark]:
        x, y = zip(*marks, strict=True)
        traces.append(theme.dots(x, y, {"size": 10, "color": theme.INK}, marked, hoverinfo="x+y"))
    across = theme.axis(theme.axis_title("Period T", "{times}", scenario), rangemode="tozero")
    return theme.figure(traces, across, theme.axis(title), 290, showlegend=True)
