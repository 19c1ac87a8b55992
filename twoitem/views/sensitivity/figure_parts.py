"""What the Sensitivity page's charts share: an input's axis, the marks for a sold-out item, and the worst gap."""

from typing import Any

import pandas as pd

from twoitem import text
from twoitem.analysis.inputs import Input
from twoitem.analysis.stockouts import SERIOUS
from twoitem.model.numerics import Mask
from twoitem.model.scenario import Scenario
from twoitem.views import theme
from twoitem.views.theme import Trace

# In percent. On a shorter scale, a gap that matters to nobody would look large.
LEAST_GAP_SCALE = 1.0
GAP_TITLE = "Paper's π above the optimum's (%)"


def input_axis(each: Input, **more: object) -> dict[str, object]:
    return theme.axis(f"{theme.safe(each.label, 44)} ({theme.safe(each.unit, 32)})", **more)


def long_sold_out(results: pd.DataFrame) -> Mask:
    return (results["sold_out_share"] > SERIOUS).to_numpy()


def sold_out_marks(scenario: Scenario, x: Any, y: Any, **changes: Any) -> list[Trace]:
    marker = theme.method_marker("sold out", **changes)
    name = f"{theme.safe(scenario.item_names[0], 18)} sold out over {text.percent(SERIOUS)} of the time"
    return [theme.dots(x, y, marker, name, hoverinfo="skip")] if len(x) else []


def gap_text(percent: float) -> str:
    return f"{percent:.3g}%" if percent >= 0.001 else "under 0.001%"


def worst_gap_note(x: float, y: float, percent: float, across: pd.Series, below: bool) -> dict[str, Any]:
    """A label with an arrow, on the side of the point that has more room."""
    side = 1 if x < (across.min() + across.max()) / 2 else -1
    place = {"ax": 24 * side, "ay": 18 if below else -18, "xanchor": "left" if side > 0 else "right"}
    look = {"showarrow": True, "arrowcolor": theme.INK, "arrowwidth": 1.2, "bgcolor": theme.BACKGROUND}
    return theme.annotation(x, y, f"Worst: {gap_text(percent)}", **place, **look)
