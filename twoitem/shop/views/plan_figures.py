"""An order plan as a picture of the stock and as tables."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from twoitem import text
from twoitem.model.numerics import Floats
from twoitem.shop.plan.forecast_dates import days_after
from twoitem.shop.plan.horizon import date_of
from twoitem.shop.plan.order_plan import Plan
from twoitem.shop.plan.plan_sentences import passed_order_dates
from twoitem.text import Rows
from twoitem.views import theme
from twoitem.views.theme import Figure

MOST_ITEMS_SHOWN = 6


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
