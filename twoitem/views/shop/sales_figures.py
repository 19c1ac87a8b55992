"""These views show sales with their forecast or their fitted shapes."""

from datetime import date
from typing import Any

import numpy as np

from twoitem import text
from twoitem.model.numerics import Floats, Indices
from twoitem.sales.expected_demand import PastSeason, SalesForecast
from twoitem.sales.history import Periods, launch_of
from twoitem.views import theme
from twoitem.views.theme import Figure


def _starts(periods: Periods, first: int, end: int) -> list[Any]:
    return [start if isinstance(start := periods.start(period), int) else str(start) for period in range(first, end)]


def _axes(periods: Periods) -> tuple[dict[str, Any], dict[str, Any]]:
    across = (
        theme.axis("", type="date")
        if isinstance(periods.first, date)
        else theme.axis((periods.unit or "period").capitalize())
    )
    return across, theme.axis(f"Units sold per {periods.duration(1).removeprefix('1 ')}", rangemode="tozero")


def forecast_figure(forecast: SalesForecast, place: int) -> Figure:
    """Plot enough of the latest history to show its pattern, what was left out of it, and the forecast after it."""
    sales, units = forecast.sales, forecast.units[place]
    sold, odd = sales.units[place], np.zeros(sales.count, dtype=bool)
    for finding in forecast.found.findings:
        odd[finding.first : finding.last + 1] |= finding.item == sales.names[place]
    odd &= np.isfinite(sold)
    shown = max(4 * len(units), 3 * sales.periods.season_length, 24)
    first = max(sales.count - shown, min(launch_of(sales.units[place]), sales.count - 1))
    marks = {"mode": "lines+markers", "marker": {"size": 4}, "hoverinfo": "x+y"}
    history = theme.line(
        _starts(sales.periods, first, sales.count),
        np.where(odd, np.nan, sold)[first:],
        {"color": theme.MUTED, "width": 1.5},
        "Sold",
        **marks,
    )
    coming = theme.line(_starts(forecast.periods, 0, len(units)), units, theme.item_line(0), "Forecast", **marks)
    traces = [history, coming]
    if len(left_out := first + np.flatnonzero(odd[first:])):
        top = 1.15 * np.nanmax([*history["y"], *units])
        traces.append(_left_out_marks(sales.periods, left_out, sold[left_out], top))
    return theme.figure(traces, *_axes(sales.periods), 270)


def _left_out_marks(periods: Periods, rows: Indices, sold: Floats, top: float) -> dict[str, Any]:
    """Mark rows with crosses. One that would flatten the other sales is an arrowhead at the top."""
    above = sold > top
    return theme.dots(
        [_starts(periods, row, row + 1)[0] for row in rows.tolist()],
        np.minimum(sold, top),
        {"size": 9, "color": theme.INK, "symbol": ["triangle-up" if each else "x" for each in above]},
        "Left out",
        hovertext=[f"{text.rough(amount)} sold, left out" for amount in sold],
        hoverinfo="x+text",
    )


def season_figure(past: PastSeason, name: str) -> Figure:
    """Plot the sales in each row and every fitted shape, with the chosen one thickest."""
    fits, chosen = past.fits[name], past.chosen[name]
    starts = [start for start, used in zip(_starts(past.periods, 0, len(fits.used)), fits.used, strict=True) if used]
    traces = [
        theme.dots(starts, past.season.units[name][fits.used], {"size": 6, "color": theme.INK}, "Sold", hoverinfo="x+y")
    ]
    for rank, fit in enumerate([chosen, *(other for other in fits.fits if other is not chosen)]):
        style = theme.item_line(rank) | ({"width": 1.2} if rank else {"width": 3.5})
        traces.append(theme.line(starts, fit.totals[fits.used], style, fit.shape.capitalize(), hoverinfo="name+y"))
    return theme.figure(traces, *_axes(past.periods), 320)
