"""These views show sales with their forecast or their fitted shapes."""

import math
from datetime import date
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.inputs import unit_template
from twoitem.model.fields import field_at
from twoitem.shop.plan.expected_demand import PastSeason, SalesForecast
from twoitem.shop.plan.fitting import Fit, ItemFits
from twoitem.shop.sales.history import Periods, launch_of, rough
from twoitem.text import Rows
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
    # A row that would flatten the other sales is an arrowhead at the top.
    top, left_out = 1.15 * np.nanmax([*history["y"], *units]), first + np.flatnonzero(odd[first:])
    above = sold[left_out] > top
    for rows, symbol, name in (left_out[~above], "x", "Left out"), (left_out[above], "triangle-up", "Left out, higher"):
        if len(rows):
            times = [_starts(sales.periods, row, row + 1)[0] for row in rows.tolist()]
            style = {"size": 8, "color": theme.INK, "symbol": symbol}
            words = [f"{rough(amount)} sold, left out" for amount in sold[rows]]
            traces.append(
                theme.dots(times, np.minimum(sold[rows], top), style, name, hovertext=words, hoverinfo="x+text")
            )
    return theme.figure(traces, *_axes(sales.periods), 270)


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


def estimate_rows(time_unit: str, fit: Fit) -> Rows:
    rows = [["", "Estimate", "95% interval"]]
    for estimate in (*fit.estimates, *filter(None, [fit.attach_rate])):
        path = "items.1.attach_rate" if estimate is fit.attach_rate else f"items.1.demand.{estimate.key}"
        field, index = field_at(path), estimate.key.partition(".")[2]
        name = f"{field.label} {text.subscript('a', int(index)) if index else field.symbol}"
        if estimate is fit.attach_rate:
            name = "Extra sold with each main item"
        if index and "times" in fit.demand:
            name = f"Demand at {text.period(fit.demand['times'][int(index)])}"
        half_width = f"± {text.period(estimate.half_width)}" if estimate.half_width < math.inf else "unknown"
        rows.append([f"{name} ({text.unit(unit_template(path), time_unit)})", text.number(estimate.value), half_width])
    return rows


def score_rows(fits: ItemFits) -> Rows:
    rows = [[fit.shape.capitalize(), f"{fit.score:,.1f}", text.quantity(fit.typical_error)] for fit in fits.fits]
    return [["Shape", "Score (0 is best)", "Typical error (units per row)"], *rows]
