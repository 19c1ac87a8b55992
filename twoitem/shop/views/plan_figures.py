"""The Plan page's pictures and tables: the plan's stock and deliveries, and the sales that it rests on."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from twoitem import text
from twoitem.model.numerics import Floats
from twoitem.shop.plan.forecast_dates import days_after
from twoitem.shop.plan.horizon import date_of
from twoitem.shop.plan.order_plan import Plan
from twoitem.shop.plan.past_season import PastSeason
from twoitem.shop.plan.plan_sentences import passed_order_dates
from twoitem.shop.sales.history import Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales
from twoitem.text import Rows
from twoitem.views import theme
from twoitem.views.theme import Figure

MOST_ITEMS_SHOWN = 6
# The axis of sales is this much higher than the lines.
_HEADROOM = 1.15


def _on_calendar(plan: Plan, times: Floats) -> Any:
    """Return times as timestamps, if the plan has dates."""
    start = plan.scenario.plan.start
    if start is None:
        return times
    days = days_after(start, plan.scenario.time_unit, times)
    return [(datetime(*start.timetuple()[:3]) + timedelta(day)).isoformat(" ", "minutes") for day in days.tolist()]


def plan_stock_figure(plan: Plan, items: Sequence[int], height: int = 300) -> Figure:
    """Plot each item's stock, with a mark on each delivery."""
    scenario, traces = plan.scenario, []
    for place in items:
        stock, brought = plan.orders.stocks[place], plan.orders.stocks[place].delivered.quantity > 0
        times, arrivals = np.append(0, stock.times), plan.orders.arrivals[brought]
        levels = np.append(stock.on_hand.quantity, stock.levels)
        hover = "%{y:.4~g} units in stock<extra></extra>"
        traces.append(theme.item_curve(scenario, place, _on_calendar(plan, times), levels, hovertemplate=hover))
        peaks = stock.levels[::2][np.searchsorted(stock.times[::2], arrivals)]
        marker = {"symbol": "triangle-down", "size": 9 if len(arrivals) < 60 else 5, "color": theme.INK}
        brings = [f"{text.number(units)} units" for units in stock.delivered.quantity[brought].tolist()]
        name = "Delivery" if place == items[-1] else ""
        traces.append(theme.dots(_on_calendar(plan, arrivals), peaks, marker, name, hovertext=brings))
    across = theme.axis(theme.axis_title("Time", "{times}", scenario))
    if scenario.plan.start:
        days = ((date_of(scenario, plan.horizon) or scenario.plan.start) - scenario.plan.start).days
        weekly = {"tick0": str(scenario.plan.start), "dtick": 7 * 86_400_000} if 14 <= days <= 35 else {}
        across = theme.axis("", type="date", tickformat="%a %-d %b" if days <= 35 else "%-d %b<br>%Y", **weekly)
    return theme.figure(traces, across, theme.axis("Stock (units)", rangemode="tozero"), height, showlegend=True)


def delivery_rows(plan: Plan, items: Sequence[int]) -> Rows:
    """Return a table with a row for each delivery and a column for each item."""
    scenario, lead_time = plan.scenario, plan.scenario.plan.lead_time or 0
    unit = "" if scenario.plan.start else f" ({text.unit('{times}', scenario.time_unit)})"

    years = {day.year for time in (-lead_time, plan.horizon) if (day := date_of(scenario, time))}

    def when(day: date | None, time: float) -> str:
        if day:
            return f"{day:%a} {day.day} {day:%b}" + (f" {day.year}" if len(years) > 1 else "")
        return text.period(time).replace("-", "−")

    def heading(place: int) -> str:
        pack = scenario.items[place].pack_size or 1
        return f"{scenario.item_names[place]} ({'units' if pack == 1 else f'packs of {text.number(pack)}'})"

    def brings(place: int, delivery: int) -> str:
        quantity, pack = float(plan.orders.stocks[place].delivered.quantity[delivery]), scenario.items[place].pack_size
        return f"{quantity / pack:,.0f}" if pack else text.quantity(quantity)

    ordered_earlier = lead_time or scenario.plan.order_weekdays or scenario.plan.no_order_dates
    rows = [["", *([f"Order by{unit}"] if ordered_earlier else []), f"Arrives{unit}", *map(heading, items)]]
    passed = len(passed_order_dates(plan))
    for number, delivery in enumerate(plan.orders.made.nonzero()[0].tolist(), start=1):
        time = float(plan.orders.arrivals[delivery])
        times = [when(plan.order_date(time), time - lead_time)] if ordered_earlier else []
        times.append(when(date_of(scenario, time), time))
        times[0] += " (passed)" if number <= passed else ""
        rows.append([str(number), *times, *(brings(place, delivery) for place in items)])
    return rows


def waste_rows(plan: Plan) -> Rows:
    """Return a table of what becomes of all that is bought of each item."""
    money = text.unit("{money}", plan.scenario.time_unit, plan.scenario.currency)
    units = ["Bought", "Sold", "Left at the end", "Wasted"]
    rows = [["Item", *(f"{name} (units)" for name in units), "Share wasted", f"Waste ({money})", f"Holding ({money})"]]
    for name, stock in zip(plan.scenario.item_names, plan.orders.stocks, strict=True):
        lots = stock.delivered
        bought, *_, wasted = amounts = [
            float(each.sum()) for each in (lots.quantity, lots.sold, lots.left, lots.wasted)
        ]
        costs = (text.cost(float(each.sum())) for each in (lots.waste_cost, lots.holding_cost))
        rows.append([name, *map(text.quantity, amounts), text.percent(wasted / bought) if bought else "–", *costs])
    return rows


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
