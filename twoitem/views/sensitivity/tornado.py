"""The tornado chart: which input matters most."""

import numpy as np
import pandas as pd

from twoitem import text
from twoitem.model.scenario import Scenario
from twoitem.views import theme
from twoitem.views.sensitivity.figure_parts import long_sold_out, sold_out_marks
from twoitem.views.theme import Figure, Trace

MOST_BARS = 12
_BAR_GAP = 0.25


def tornado_figure(scenario: Scenario, changes: pd.DataFrame, column: str, base: float, title: str) -> Figure:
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
    bars, sides = long_sold_out(changes).reshape(-1, 2)[order].nonzero()
    traces += sold_out_marks(scenario, effects[order[bars], sides], bars + (sides - 0.5) * (1 - _BAR_GAP) / 2)
    names = [theme.safe(name, 44) for name in changes["input"].to_numpy()[::2][order]]
    across = theme.axis(f"Change in {title} (%)", zeroline=True, zerolinecolor=theme.INK)
    up = theme.axis("", tickvals=np.arange(len(order)), ticktext=names, autorange="reversed", showgrid=False)
    return theme.figure(traces, across, up, 420, barmode="group", bargap=_BAR_GAP)
