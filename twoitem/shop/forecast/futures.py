"""Possible futures of demand: today's forecast, plus the errors that the same forecast made from past mornings."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress
from twoitem.shop.forecast import Forecasts, OddSales, forecast_all
from twoitem.shop.forecast.events import follow_events, marks_from_events
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.series import known_mean
from twoitem.shop.tables.shop import Shop, ShopItem

# Past this many days, the forecast's last week is repeated.
_LONGEST_FORECAST = 371
# This bounds the memory.
_ITEMS_AT_ONCE = 100
# One future for each of this many past mornings.
FUTURES = 112
# The scale is the forecast to this power. Pure chance gives 0.5, and weather that moves all sales together gives 1.
_POWER = 0.5
# A forecast below this share of the item's average has the scale of that share, so that no error is divided by near 0.
_LEAST_SHARE = 0.25
# With errors from fewer mornings than this, how much an item's sales vary is a guess.
FEWEST_ERRORS = 10


class ForecastErrors:
    """The errors of each past morning's forecast, day by day. ``counts`` says how many mornings each item has.

    An error is larger on a busy day, so it is divided by the *scale* of its own forecast, and multiplied by the scale
    of the forecast that it is added to.
    """

    def __init__(self, found: Forecasts, by_week: bool) -> None:
        self._earlier, self._by_week = found.earlier, by_week
        mornings, days = found.earlier.shape[1:]
        demand = found.demand[:, -mornings:]
        self._demand = np.pad(demand, ((0, 0), (mornings - demand.shape[1], days)), constant_values=np.nan)
        self._least = _LEAST_SHARE * known_mean(demand) / (7 if by_week else 1) + 1e-12

        forecasts = found.earlier[..., 0].copy()
        # A new item has few past forecasts, so its first days are compared with today's forecast for those weekdays.
        is_new = np.isfinite(forecasts).sum(axis=1, keepdims=True) < FEWEST_ERRORS
        weekday = np.arange(-mornings, 0) % (1 if by_week else 7)
        np.copyto(forecasts, found.ahead.units[:, weekday], where=is_new & np.isnan(forecasts))
        first_day = self._scaled(self._demand[:, :mornings], forecasts, self._least[:, None])
        self.counts = np.isfinite(first_day).sum(axis=1)
        # For each item, the mornings that have an error come first.
        self._mornings = np.argsort(np.isnan(first_day), axis=1, kind="stable")
        self._first_day = np.nan_to_num(np.take_along_axis(first_day, self._mornings, axis=1))

    @staticmethod
    def _scaled(demand: Floats, forecast: Floats, least: Floats) -> Floats:
        """Return the errors over their scale, or NaN where either number is unknown or the shop was closed."""
        return np.where(forecast > 0, (demand - forecast) / np.maximum(forecast, least) ** _POWER, np.nan)

    def added_to(self, forecast: Floats, places: Indices, gap: int, count: int) -> Floats:
        """Return ``count`` futures as (day, item, future). The forecast starts ``gap`` days after the sales end."""
        days, least = forecast.shape[1], self._least[places, None]
        item, known = places[:, None], np.maximum(self.counts[places, None], 1)
        rank = np.arange(count) * known // count
        errors = np.full((len(places), count, days), np.nan)
        if not self._by_week:
            recorded, morning = self._earlier.shape[2], self._mornings[item, rank]
            # The gap is shortened if the errors do not reach that far.
            first = min(gap, max(recorded - days, 0))
            ahead = item, morning, slice(first, first + days)
            demand = sliding_window_view(self._demand, recorded, axis=1)[ahead]
            errors[..., : demand.shape[2]] = self._scaled(demand, self._earlier[ahead], least[..., None])
        # Where a morning's sequence has no error for a day, another morning's error for its first day is used.
        row, future, day = np.nonzero(np.isnan(errors))
        errors[row, future, day] = self._first_day[places[row], (rank[row, future] + day) % known[row, 0]]
        errors = np.ascontiguousarray(errors.transpose(2, 0, 1))
        # The forecast has already learnt from the errors' mean. Adding that again would speed up any fall in sales.
        errors -= errors.mean(axis=2, keepdims=True)
        scale = (forecast > 0) * np.maximum(forecast, least) ** _POWER
        return np.maximum(forecast.T[..., None] + errors * scale.T[..., None], 0)


@dataclass(frozen=True, eq=False)
class Futures:
    """Each array has a row for each of the shop's ``items``.

    ``past`` has each day's sales up to ``sales_end``, NaN where unknown. ``since_then`` has the
    forecast from there until today, and ``forecast`` has it from today on. Both follow the shop's events.
    ``usual_day`` is the average demand without them. ``findings`` says what the forecast left out. There
    are ``count`` futures.
    """

    items: Sequence[ShopItem]
    sales_end: date
    past: Floats
    since_then: Floats
    forecast: Floats
    usual_day: Floats
    errors: ForecastErrors
    findings: tuple[OddSales, ...]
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


def in_batches(places: Indices) -> list[Indices]:
    return [places[first : first + _ITEMS_AT_ONCE] for first in range(0, len(places), _ITEMS_AT_ONCE)]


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
    if days_per_period(sales) > (today - sales.periods.start(0)).days:
        found = f"The sales start on {sales.periods.name(0)}, and today is {text.day(today, year=True)}."
        raise TwoItemError(f"{found} Give earlier sales, or a later date{option('today')}.")
    return sales.until(today)


def futures_of(sales: Sales, shop: Shop, today: date, days: int, progress: Progress | None = None) -> Futures:
    """Forecast so many ``days`` from today. The sales must end before today."""
    length, sales_end = days_per_period(sales), sales.periods.start(sales.count)
    # Whole years of a very long gap are skipped, which keeps the weekday and the time of year.
    gap = (today - sales_end).days % 364

    sales = _with_rows_for(sales, shop.items)
    row_of = {name: row for row, name in enumerate(sales.names)}
    rows = np.array([row_of[item.name] for item in shop.items])
    count = -(-min(gap + days + 7, _LONGEST_FORECAST) // length)
    names = [item.name for item in shop.items]
    marks = marks_from_events(sales, shop)
    found = forecast_all(sales, count, marks=marks, past_mornings=FUTURES, items=names, progress=progress)

    daily = np.repeat(found.ahead.units / length, length, axis=1)
    daily = np.hstack([daily, np.tile(daily[:, -7:], max(gap + days - daily.shape[1], 0) // 7 + 2)])
    usual_day = daily[:, gap : gap + 7].mean(axis=1)
    follow_events(daily, shop, today - timedelta(gap))
    return Futures(
        items=shop.items,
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
