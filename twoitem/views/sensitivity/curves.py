"""The optimum against one input, and the gap between the paper's procedure and it."""

import numpy as np
import pandas as pd

from twoitem.analysis.inputs import Input
from twoitem.model.numerics import Floats, Mask
from twoitem.solvers.policy import METHOD_NAMES, Policy
from twoitem.views import theme
from twoitem.views.sensitivity import figure_parts as parts
from twoitem.views.theme import Figure

_MOST_DIAMONDS = 20
_MARK_SPACING = 4


def _with_gaps(x: Floats, y: Floats, jumps: Mask) -> tuple[Floats, Floats]:
    """Insert a gap into the line wherever the optimum jumps and ``y`` jumps with it."""
    after = (jumps[:-1] & (np.abs(np.diff(y)) > 5e-4 * np.abs(y[:-1]))).nonzero()[0] + 1
    return np.insert(x, after, np.nan), np.insert(y, after, np.nan)


def line_figure(optimum: Policy, frame: pd.DataFrame, each: Input, measure: str, items: list[int]) -> Figure:
    """One result of ``along`` against its input. ``measure`` is "cost_rate", "period" or "quantity"."""
    scenario, x, traces = optimum.scenario, frame[each.path].to_numpy(), []
    by_item = {"period": optimum.periods, "quantity": optimum.quantities}.get(measure)
    columns = {item: f"{measure}_{item + 1}" for item in items} if by_item else {0: measure}
    few = frame.iloc[:: max(len(frame) // _MOST_DIAMONDS, 1)]
    for item, column in columns.items():
        points = _with_gaps(x, frame[column].to_numpy(), frame["jump"].to_numpy())
        if by_item:
            curve = theme.item_curve(scenario, item, *points, hoverinfo="x+y")
            name = f"{curve['name']}, paper's procedure"
            look = {"color": curve["line"]["color"], "symbol": "diamond" if item else "diamond-open"}
        else:
            curve = theme.line(*points, {"color": theme.EXACT, "width": 2.5}, METHOD_NAMES["exact"], hoverinfo="x+y")
            name, look = METHOD_NAMES["paper"], {}
        traces.append(curve)
        if f"paper_{column}" in frame:
            marker = theme.method_marker("paper", size=7, line={"width": 1.2}, **look)
            across, up = few[each.path].to_numpy(), few[f"paper_{column}"].to_numpy()
            traces.append(theme.dots(across, up, marker, name, hoverinfo="x+y"))
    if x[0] <= each.value <= x[-1]:
        today = [by_item[item] for item in items] if by_item else [optimum.cost_rate]
        star = theme.method_marker("exact")
        traces.append(theme.dots([each.value] * len(today), today, star, "Optimum for your inputs", hoverinfo="x+y"))
    titles = {
        "period": theme.axis_title("Time that it lasts, T", "{times}", scenario),
        "quantity": "Quantity ordered, q (units)",
    }
    up_axis = theme.axis(titles.get(measure) or theme.cost_title(scenario))
    # The marks stand in a row below the curves.
    heights, sold_out = frame[list(columns.values())].to_numpy(), x[parts.long_sold_out(frame)][::_MARK_SPACING]
    below = np.nanmin(heights) - 0.15 * (np.nanmax(heights) - np.nanmin(heights))
    traces += parts.sold_out_marks(scenario, sold_out, np.full(len(sold_out), below), size=7)
    return theme.figure(traces, parts.input_axis(each), up_axis, 380 if by_item else 330)


def gap_figure(frame: pd.DataFrame, each: Input) -> Figure:
    """By how many percent the π of the paper's procedure is above the optimum's, with the worst case marked."""
    x, gaps = frame[each.path], frame["gap_percent"]
    style = {"color": theme.PROCEDURE, "width": 2.5}
    curve = theme.line(x.to_numpy(), gaps.to_numpy(), style, METHOD_NAMES["paper"], hoverinfo="x+y")
    notes = [parts.worst_gap_note(x[gaps.idxmax()], gaps.max(), gaps.max(), x, below=False)] if gaps.max() > 0 else []
    top = max(parts.LEAST_GAP_SCALE, gaps.max())
    up = theme.axis(parts.GAP_TITLE, range=[-0.03 * top, 1.2 * top])
    return theme.figure([curve], parts.input_axis(each), up, 330, annotations=notes, showlegend=True)
