"""Possible futures of demand: today's forecast, plus the errors that the same forecast made from past mornings."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.planning.ordering.forecast_errors import FUTURES, ForecastErrors
from twoitem.planning.ordering.shop import Shop, ShopItem
from twoitem.progress import Progress
from twoitem.sales.forecasting import Finding, forecast_all
from twoitem.sales.forecasting.events import follow_events, marks_from_events
from twoitem.sales.history import Sales

# Past this many days, the forecast's last week is repeated.
_LONGEST_FORECAST = 371


@dataclass(frozen=True, eq=False)
class Futures:
    """Each array has a row for each of the shop's ``items``.

    ``past`` has each day's sales from ``first_day`` to ``sales_end``, NaN where unknown. ``since_then`` has the
    forecast from there until today, and ``forecast`` has it from today on. Both follow the shop's events.
    ``usual_day`` is the average demand without them. ``findings`` says what the forecast left out. There
    are ``count`` futures.
    """

    items: Sequence[ShopItem]
    first_day: date
    sales_end: date
    past: Floats
    since_then: Floats
    forecast: Floats
    usual_day: Floats
    errors: ForecastErrors
    findings: tuple[Finding, ...]
    count: int = FUTURES

    @cached_property
    def whole_units(self) -> Mask:
        """Whether each item is sold in whole units."""
        return np.nansum(self.past[:, -28:] % 1, axis=1) == 0

    def demand(self, places: Indices, days: int) -> Floats:
        """Return the demand for some items on the next days, as (day, item, future)."""
        return self.errors.added_to(self.forecast[places, :days], places, self.since_then.shape[1], self.count)

    def recent_sales(self, days: int) -> Floats:
        """Return the sales on the days before today, with an estimate where they are unknown."""
        past = self.past[:, max(self.past.shape[1] - days, 0) :]
        known = np.hstack([np.full((len(past), days), np.nan), past, self.since_then])
        known = known[:, known.shape[1] - days :]
        return np.where(np.isnan(known), self.usual_day[:, None], known)


def days_per_period(sales: Sales) -> int:
    """Return 1 for daily sales and 7 for weekly ones. Raises ``TwoItemError`` for any others."""
    periods = sales.periods
    if not isinstance(periods.first, date):
        raise TwoItemError(f"The sales have no dates, and an order needs them. Add a column of dates{option('time')}.")
    if periods.unit not in ("day", "week") or periods.length != 1:
        found = f"Each row of the sales covers {periods.duration(1)}"
        raise TwoItemError(f"{found}, which is too long to order on. Give sales by day or by week.")
    return 7 if periods.unit == "week" else 1


def sales_before(sales: Sales, today: date) -> Sales:
    """Leave out the rows that are not over by this morning."""
    rows = min((today - sales.periods.start(0)).days // days_per_period(sales), sales.count)
    if rows < 1:
        found = f"The sales start on {sales.periods.name(0)}, and today is {text.day(today, year=True)}."
        raise TwoItemError(f"{found} Give earlier sales, or a later date{option('today')}.")
    return sales.between(0, rows)


def futures_of(sales: Sales, shop: Shop, today: date, days: int, progress: Progress | None = None) -> Futures:
    """Forecast so many ``days`` from today. The sales must end before today."""
    length, first_day, sales_end = days_per_period(sales), sales.periods.start(0), sales.periods.start(sales.count)
    # Whole years of a very long gap are skipped, which keeps the weekday and the time of year.
    gap = (today - sales_end).days % 364

    sales = _with_rows_for(sales, shop.items)
    row_of = {name: row for row, name in enumerate(sales.names)}
    rows = np.array([row_of[item.name] for item in shop.items])
    count = -(-min(gap + days + 7, _LONGEST_FORECAST) // length)
    names = [item.name for item in shop.items]
    marks = marks_from_events(sales, shop)
    found = forecast_all(sales, count, marks=marks, past_mornings=FUTURES, items=names, progress=progress)

    daily = np.repeat(found.units / length, length, axis=1)
    daily = np.hstack([daily, np.tile(daily[:, -7:], max(gap + days - daily.shape[1], 0) // 7 + 2)])
    usual_day = daily[:, gap : gap + 7].mean(axis=1)
    follow_events(daily, shop, today - timedelta(gap))
    return Futures(
        items=shop.items,
        first_day=first_day,
        sales_end=sales_end,
        past=np.repeat(sales.units[rows] / length, length, axis=1),
        since_then=daily[:, :gap],
        forecast=daily[:, gap : gap + days],
        usual_day=usual_day,
        errors=ForecastErrors(found, by_week=length > 1),
        findings=found.findings,
    )


def _with_rows_for(sales: Sales, items: Sequence[ShopItem]) -> Sales:
    """Add a row of zeros for each item that is not in the sales."""
    known = set(sales.names)
    new = tuple(item.name for item in items if item.name not in known)
    return Sales(sales.periods, sales.names + new, np.pad(sales.units, ((0, len(new)), (0, 0))))
