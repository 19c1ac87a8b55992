"""These views show sales with their forecast or their fitted shape."""

from datetime import date
from typing import Any

import numpy as np

from twoitem.shop.plan.past_season import PastSeason
from twoitem.shop.sales.history import Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales
from twoitem.views import theme
from twoitem.views.theme import Figure

# The axis is this much higher than the lines.
_HEADROOM = 1.15


def forecast_figure(sales: Sales, ahead: Sales, name: str) -> Figure:
    """Plot enough of an item's latest sales to show their pattern, and the forecast after them."""
    sales = sales.only([name])
    shown = max(4 * ahead.count, 3 * sales.periods.season_length, 24)
    first = max(sales.count - shown, min(launch_of(sales.units[0]), sales.count - 1))
    return _figure(sales.between(first, sales.count), ahead.only([name]), "Forecast")


def season_figure(past: PastSeason, name: str) -> Figure:
    sales, fit = past.sales.only([name]), past.fits[past.sales.place(name)]
    fitted = Sales(sales.periods, sales.names, np.where(fit.used, fit.totals, np.nan)[None])
    return _figure(sales, fitted, f"Fitted {fit.shape} demand")


def _figure(sales: Sales, expected: Sales, label: str) -> Figure:
    """Plot one item's sales and its expected demand. A huge sale would flatten the rest, so it leaves the picture."""
    periods = sales.periods
    traces = [_line(sales, {"color": theme.MUTED, "width": 1.5}, "Sold"), _line(expected, theme.item_line(0), label)]
    usual = sales.units[~huge_sales(sales.units, periods.season_length)]
    top = _HEADROOM * np.nanmax([*usual, *expected.units[0]]) or 1.0
    dated = isinstance(periods.first, date)
    across = theme.axis("", type="date") if dated else theme.axis((periods.unit or "period").capitalize())
    up = theme.axis(f"Units sold per {periods.duration(1).removeprefix('1 ')}", range=[0, top])
    return theme.figure(traces, across, up, 280)


def _line(sales: Sales, style: dict[str, Any], name: str) -> dict[str, Any]:
    starts = [start if isinstance(start, int) else str(start) for start in map(sales.periods.start, range(sales.count))]
    return theme.line(starts, sales.units[0], style, name, mode="lines+markers", marker={"size": 4}, hoverinfo="x+y")
