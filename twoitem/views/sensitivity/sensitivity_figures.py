"""The Sensitivity page's charts: the tornado chart, the answer against one input, and the map over two inputs."""

import numpy as np
import pandas as pd

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.analysis.inputs import Input
from twoitem.analysis.sensitivity import Line
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.solvers.policy import METHOD_NAMES, Policy
from twoitem.views import theme
from twoitem.views.theme import Figure, Trace

MOST_BARS = 12


def _input_axis(each: Input, **more: object) -> dict[str, object]:
    return theme.axis(f"{theme.safe(each.label, 44)} ({theme.safe(each.unit, 32)})", **more)


def tornado_figure(changes: pd.DataFrame, column: str, base: float, title: str) -> Figure:
    """Bars of the percentage change in one result, with the input that matters most at the top.

    ``changes`` has two rows for each input: its fall and then its rise.
    """
    effects = (changes[column].to_numpy().reshape(-1, 2) / base - 1) * 100
    order = np.argsort(-np.nan_to_num(np.abs(effects)).max(axis=1), kind="stable")[:MOST_BARS]
    traces: list[Trace] = [
        {
            "type": "bar", "orientation": "h", "x": effects[order, side], "y": np.arange(len(order)),
            "name": f"Input {text.percent(abs(changes['change'].iloc[side]))} {('lower', 'higher')[side]}",
            "marker": {"color": theme.item_line(side)["color"], "pattern": {"shape": ("", "/")[side], "solidity": 0.6}},
            "hovertemplate": "%{x:+.3~g}%",
        }
        for side in (0, 1)
    ]  # fmt: skip
    names = [theme.safe(name, 40) for name in changes["input"].to_numpy()[::2][order]]
    across = theme.axis(f"Change in {title} (%)", zeroline=True, zerolinecolor=theme.INK)
    up = theme.axis("", tickvals=np.arange(len(order)), ticktext=names, autorange="reversed", showgrid=False)
    return theme.figure(traces, across, up, 420, barmode="group", bargap=0.25)


def _with_gaps(x: Floats, y: Floats, jumps: Mask) -> tuple[Floats, Floats]:
    """Insert a gap into the line wherever the optimum jumps and ``y`` jumps with it."""
    after = (jumps[:-1] & (np.abs(np.diff(y)) > 5e-4 * np.abs(y[:-1]))).nonzero()[0] + 1
    return np.insert(x, after, np.nan), np.insert(y, after, np.nan)


def line_figure(optimum: Policy, line: Line, each: Input, measure: str, items: list[int]) -> Figure:
    """One result against one input. ``measure`` is "cost_rate", "period" or "quantity"."""
    scenario, frame, traces = optimum.scenario, line.exact, []
    attribute = {"period": "periods", "quantity": "quantities"}.get(measure)

    def of(policy: Policy) -> list[float]:
        return [getattr(policy, attribute)[item] for item in items] if attribute else [policy.cost_rate]

    for item in items if attribute else [0]:
        column = f"{measure}_{item + 1}" if attribute else measure
        x, y = _with_gaps(frame[each.path].to_numpy(), frame[column].to_numpy(), frame["jump"].to_numpy())
        curve = theme.line(x, y, {"color": theme.EXACT, "width": 2.5}, METHOD_NAMES["exact"], hoverinfo="x+y")
        traces.append(theme.item_curve(scenario, item, x, y, hoverinfo="x+y") if attribute else curve)
    if line.paper:
        across, up = zip(*((value, result) for value, policy in line.paper for result in of(policy)), strict=True)
        marker = theme.method_marker("paper", size=6, line={"width": 1.2})
        traces.append(theme.dots(across, up, marker, METHOD_NAMES["paper"], hoverinfo="x+y"))
    if frame[each.path].min() <= each.value <= frame[each.path].max():
        today, star = of(optimum), theme.method_marker("exact")
        traces.append(theme.dots([each.value] * len(today), today, star, "Your inputs", hoverinfo="x+y"))
    titles = {
        "period": theme.axis_title("Time that it lasts, T", "{times}", scenario),
        "quantity": "Amount to order, q (units)",
    }
    return theme.figure(traces, _input_axis(each), theme.axis(titles.get(measure) or theme.cost_title(scenario)), 330)


def map_figure(
    optimum: Policy, frame: pd.DataFrame, across: Input, up: Input, items: list[int], by_cell: bool
) -> Figure:
    """A map over two inputs, coloured by the least π or, with ``by_cell``, by the cell of the optimum.

    ``frame`` is a sweep of ``up`` and then ``across``. A click on the map gives the two inputs' values.
    """
    scenario, width = optimum.scenario, frame[across.path].nunique()
    x, y = frame[across.path].to_numpy()[:width], frame[up.path].to_numpy()[::width]
    cost_rates = frame["cost_rate"].to_numpy().reshape(-1, width)
    shown = cost_rates if np.nanmax(cost_rates, initial=0) > 1e38 else cost_rates.astype(np.float32)
    trace: Trace = {"type": "heatmap", "x": x, "y": y, "hoverongaps": False}
    labels, borders = [], []
    if by_cell:
        steps = frame[[f"step_{item + 1}" for item in items]].fillna(-1).to_numpy(dtype=int)
        codes, cell_numbers = np.unique(steps @ 1000 ** np.arange(len(items)), return_inverse=True)
        cell_numbers = cell_numbers.reshape(shown.shape)
        count = len(theme.CELL_COLOURS)
        scale = [[(place + end) / count, colour] for place, colour in enumerate(theme.CELL_COLOURS) for end in (0, 1)]
        trace |= {"z": np.where(np.isnan(shown), np.nan, cell_numbers % count), "zmin": -0.5, "zmax": count - 0.5}
        trace |= {"colorscale": scale, "showscale": False, "customdata": shown}
        borders.append(_borders(x, y, cell_numbers))
        for number, code in enumerate(codes.tolist()):
            if code >= 0 and (position := _label_position(cell_numbers == number)):
                name = cell_name(scenario, (code % 1000, code // 1000), items)
                labels.append(theme.annotation(x[position[1]], y[position[0]], name))
    else:
        trace |= {"z": shown, "colorscale": theme.COST_SCALE, "colorbar": theme.colour_bar(theme.cost_title(scenario))}
    cost_key = "customdata" if by_cell else "z"
    trace["hovertemplate"] = f"Across %{{x:.5~g}}, up %{{y:.5~g}}<br>π = %{{{cost_key}:.6~g}}<extra></extra>"
    star = theme.method_marker("exact")
    today = theme.dots([across.value], [up.value], star, "Your inputs", hoverinfo="skip", cliponaxis=True)
    axes = (_input_axis(each, range=[values[0], values[-1]], showgrid=False) for each, values in ((across, x), (up, y)))
    return theme.figure([trace, *borders, today], next(axes), next(axes), 380, annotations=labels, showlegend=True)


def _borders(x: Floats, y: Floats, cell_numbers: Indices) -> Trace:
    """Lines between the areas of different cells, so that colour is not all that tells them apart."""
    half = np.array([[x[1] - x[0]], [y[1] - y[0]]]) / 2
    strokes = []
    for axis, direction in ((0, [[-1], [1]]), (1, [[1], [-1]])):
        rows, columns = np.diff(cell_numbers, axis=axis).nonzero()
        centre = np.array([x[columns], y[rows]])
        strokes.append(np.stack([centre + half, centre + half * direction, centre * np.nan], axis=-1).reshape(2, -1))
    across, up = np.hstack(strokes)
    return theme.line(across, up, {"color": theme.INK, "width": 0.8}, hoverinfo="skip")


def _label_position(area: Mask) -> tuple[int, int] | None:
    """The row and column that are furthest from the border of an area, or None if a label does not fit there."""
    from scipy.ndimage import distance_transform_edt  # Slow to import, and only the map needs it.

    rows, columns = area.shape
    room = distance_transform_edt(np.pad(area, 1), sampling=(1 / rows / 0.022, 1 / columns / 0.035))[1:-1, 1:-1]
    row, column = np.unravel_index(room.argmax(), room.shape)
    return (int(row), int(column)) if room.max() >= 1 else None
