"""Possible futures of demand: today's forecast, plus the errors that the same forecast made from past mornings."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress
from twoitem.shop.forecast.all_items import Forecasts, forecast_all
from twoitem.shop.forecast.events import follow_events, marks_of_shop
from twoitem.shop.forecast.findings import OddSales
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.series import known_mean, ratio, smallest_sale
from twoitem.shop.stock.ledger import OLDEST
from twoitem.shop.tables.shop import Shop, ShopItem

# A year of whole weeks. The forecast goes one week further, and then repeats that week.
_YEAR = 364
# This bounds the memory.
_ITEMS_AT_ONCE = 100
# One future for each of this many past mornings.
FUTURES = 112
# The scale is the forecast to this power. Pure chance gives 0.5, and weather that moves all sales together gives 1.
_POWER = 0.5
# A forecast below this share of the item's average has the scale of that share, so that no error is divided by near 0.
_LEAST_SHARE = 0.25
# With sales on fewer days than this, an item's demand is still uncertain.
FEWEST_SALES = 10
# Until it is measured, the scatter is a guess: a Poisson demand's, and this share of the level. It counts as 4 errors.
_GUESSED_SCATTER, _GUESS_WEIGHT = 0.08, 4
# From this many errors on, the guess is at most 10 times the measured variance. So steady sales get no safety stock.
_ENOUGH_ERRORS, _MOST_GUESS_OVER_MEASURED = 5, 10
# A moving level counts half once it has been measured on this many mornings.
_HALF_TRUSTED = 56
# The most that each of the level error's two variances can be. Items that have sold only once or twice reach it.
_MOST_UNCERTAIN = 0.6
_SHUFFLES = 997
# So many gaps between sales, with a standard deviation below this share of their mean, are seldom chance.
_FEWEST_GAPS, _EVEN_GAPS = 4, 0.2


class ForecastErrors:
    """How wrong each item's forecast may be, judged by the forecasts of past mornings.

    A future has a *daily error* for each day, and one *level error* for all of them: the share by which the whole
    forecast is too high or too low. A daily error is larger on a busy day, so it is divided by the *scale* of its own
    forecast, and multiplied by the scale of the forecast that it is added to.

    Daily errors are shuffled, unless the item is *regular*: its sales come at intervals, as 6 every fourth day do.
    Shuffling would make weeks that never happen, so its errors are its past sales less their mean, in their order.
    """

    def __init__(self, found: Forecasts, days: int) -> None:
        """Each period of the forecasts has so many ``days``."""
        mornings, reach = found.earlier.shape[1], 7 if days == 1 else 2
        demand = found.demand[:, -mornings:]
        mean = known_mean(demand) + 1e-12
        self._least = _LEAST_SHARE * mean / days
        self._regular = _sells_at_intervals(demand) & (days == 1)
        self._in_order = (demand - mean[:, None]) / mean[:, None] ** _POWER
        demand = np.pad(demand, ((0, 0), (mornings - demand.shape[1], reach - 1)), constant_values=np.nan)

        forecasts = found.earlier[..., :reach].copy()
        # Today's forecast for the same weekday stands in where a past one is missing, or rested on very few sales.
        missing = np.isnan(forecasts[..., 0])
        few_sales = (~missing & (demand[:, :mornings] > 0)).sum(axis=1, keepdims=True) < FEWEST_SALES
        weekday = np.arange(-mornings, 0) % (7 // days)
        np.copyto(forecasts[..., 0], found.ahead.units[:, weekday], where=missing | few_sales)
        scale = np.maximum(forecasts, self._least[:, None, None]) ** _POWER
        # These are (item, morning, period ahead), and NaN where either number is unknown or the shop was closed.
        errors = np.where(forecasts > 0, (sliding_window_view(demand, reach, axis=1) - forecasts) / scale, np.nan)
        known = np.isfinite(errors)
        # The forecast has already learnt from the errors' mean. Adding that again would speed up any fall in sales.
        errors = np.where(known, errors - ratio(np.nansum(errors, axis=1), known.sum(axis=1))[:, None], 0)

        count = np.maximum(known[..., 0].sum(axis=1), 1)
        measured = (errors[..., 0] ** 2).sum(axis=1) / count
        guess = (smallest_sale(demand) + _GUESSED_SCATTER**2 * mean) * known[..., 0].any(axis=1)
        variance = _likely_variance(measured, count, guess)
        # A level that moves shows in errors that agree from day to day.
        totals, known_days = errors @ np.ones(reach), known @ np.ones(reach)
        products = (totals**2).sum(axis=1) - (errors**2).sum(axis=(1, 2))
        shared = ratio(products, (known_days * (known_days - 1)).sum(axis=1))
        moving = np.clip(shared, 0, measured) * count / (count + _HALF_TRUSTED)
        # Even a fixed level is only known as a mean of n days, which has 1 / n of a day's variance.
        of_the_mean = np.where(self._regular, 0, variance / (count - 0.5))
        from_estimate, from_drift = (
            np.minimum(each / mean, _MOST_UNCERTAIN)[:, None] for each in (of_the_mean, moving)
        )
        # Drift leaves the mean as it is. An estimate's error raises it, since a few sales can hide a far higher level.
        self._level = np.expm1(np.sqrt(from_estimate + from_drift) * _normal_quantiles() - from_drift / 2)
        self._peak = found.ahead.units[:, :reach].max(axis=1) / days

        # If all items were shuffled alike, the luck of that draw would tilt every item's risk the same way.
        self._shuffle = np.rint(np.nansum(demand * np.arange(demand.shape[1]), axis=1) % _SHUFFLES).astype(int)
        # Each future gets one past error, and normal noise for the variance that the past errors lack.
        ranked = np.nan_to_num(np.sort(np.where(known[..., 0], errors[..., 0], np.nan), axis=1))
        picked = np.take_along_axis(ranked, _evenly(FUTURES, count[:, None]), axis=1)
        noise = np.sqrt(variance - measured)[:, None] * _normal_quantiles()[_shuffled(FUTURES)[self._shuffle - 1]]
        self._daily = np.sort(picked + noise, axis=1) * np.sqrt(1 - ratio(moving, variance))[:, None]

    def added_to(self, forecast: Floats, places: Indices, count: int) -> Floats:
        """Return ``count`` futures as (day, item, future)."""
        some, days = _evenly(count, FUTURES), np.arange(forecast.shape[1])[:, None]
        ranks = _shuffled(count).take(days + self._shuffle[places], axis=0, mode="wrap")
        ranks += count * np.arange(len(places))[:, None]
        # The level error applies up to the usual peak. More than that is what the user expects of a busy day.
        learnt = np.minimum(forecast, self._peak[places, None]).T[..., None]
        level = self._level[places][:, some]
        # A future with a lower level also scatters less. The steps work in place, which is quicker.
        demand = self._daily[places][:, some].take(ranks)
        for row in np.flatnonzero(self._regular[places]):
            errors = self._in_order[places[row]]
            errors = errors[np.isfinite(errors)]
            # No future starts in the last week and a half, so that its first days do not wrap round.
            demand[:, row] = errors.take(days + _evenly(count, max(len(errors) - 10, 1)), mode="wrap")
        demand *= (1 + level) ** _POWER
        demand *= (np.maximum(forecast, self._least[places, None]) ** _POWER).T[..., None]
        demand += forecast.T[..., None]
        demand += learnt * level
        np.maximum(demand, 0, out=demand)
        # Cutting demand off at 0 must not raise its mean.
        mean = forecast.T + learnt[..., 0] * level.mean(axis=1)
        demand *= ratio(mean, demand.mean(axis=2))[..., None]
        return demand


def _likely_variance(measured: Floats, count: Indices, guess: Floats) -> Floats:
    """Return the variance of the scaled errors. A few errors may have been small by luck."""
    guess = np.where(count < _ENOUGH_ERRORS, guess, np.minimum(guess, _MOST_GUESS_OVER_MEASURED * measured))
    # One error is lost to the mean. The second widens the result, as Student's t does for an uncertain variance.
    return np.maximum((count * measured + _GUESS_WEIGHT * guess) / (count + _GUESS_WEIGHT - 2), measured)


def _sells_at_intervals(demand: Floats) -> Mask:
    """Return whether each item's gaps between sales are nearly equal. A weekly pattern is in the forecast already."""
    sold, regular = demand > 0, np.zeros(len(demand), dtype=bool)
    sales, a_week_apart = sold.sum(axis=1), (sold[:, 7:] & sold[:, :-7]).sum(axis=1)
    for item in np.flatnonzero((sales > _FEWEST_GAPS) & (2 * a_week_apart < sales)):
        gaps = np.diff(np.flatnonzero(sold[item]))
        regular[item] = gaps.mean() >= 2 and gaps.std() <= _EVEN_GAPS * gaps.mean()
    return regular


def _evenly(count: int, among: Indices | int) -> Indices:
    """Return ``count`` evenly spaced ranks among so many values."""
    return (2 * np.arange(count) + 1) * among // (2 * count)


@cache
def _normal_quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf((rank + 0.5) / FUTURES) for rank in range(FUTURES)])


@cache
def _shuffled(count: int) -> Indices:
    """Return rows of the numbers below ``count``, each in another order. They are the same every time."""
    return np.random.default_rng(0).permuted(np.tile(np.arange(count), (_SHUFFLES, 1)), axis=1)


@dataclass(frozen=True, eq=False)
class Futures:
    """Each array has a row for each of the shop's ``items``.

    ``past`` has each day's sales up to ``sales_end``, NaN where unknown. ``since_then`` has the forecast for the
    days from there until today, or for the last year of them, and ``forecast`` has it from today on. Both follow the
    shop's events. ``usual_day`` is the average demand without them. ``findings`` says what the forecast left out.
    """

    items: Sequence[ShopItem]
    sales_end: date
    past: Floats
    since_then: Floats
    forecast: Floats
    usual_day: Floats
    errors: ForecastErrors
    findings: tuple[OddSales, ...]
    count: int = FUTURES  # how many futures there are

    @cached_property
    def whole_units(self) -> Mask:
        """Whether each item is sold in whole units."""
        return np.nansum(self.past[:, -28:] % 1, axis=1) == 0

    def demand(self, places: Indices, days: int) -> Floats:
        """Return the demand for some items on the next days, as (day, item, future)."""
        return self.errors.added_to(self.forecast[places, :days], places, self.count)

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
    # Day 0 is the day after the sales. Whole years of a very long gap are skipped, which keeps the weekday and the
    # time of year.
    gap = (today - sales_end).days
    now, days_since = gap % _YEAR, min(gap, OLDEST)

    # An item that is not in the sales gets a row of zeros.
    names = [item.name for item in shop.items]
    row_of = {name: row for row, name in enumerate(dict.fromkeys([*sales.names, *names]))}
    sales = Sales(sales.periods, tuple(row_of), np.pad(sales.units, ((0, len(row_of) - len(sales.names)), (0, 0))))
    count = -(-min(gap + days + 7, _YEAR + 7) // length)
    marks = marks_of_shop(sales, shop, today)
    found = forecast_all(sales, count, marks=marks, past_mornings=FUTURES, items=names, progress=progress)

    daily = np.repeat(found.ahead.units / length, length, axis=1)
    daily = np.hstack([daily, np.tile(daily[:, -7:], max(now + days - daily.shape[1], 0) // 7 + 2)])
    since_then, forecast = daily[:, np.arange(now - days_since, now) % _YEAR], daily[:, now : now + days].copy()
    follow_events(since_then, shop, today - timedelta(days_since), sales.closed_weekdays)
    follow_events(forecast, shop, today, sales.closed_weekdays)
    return Futures(
        items=shop.items,
        sales_end=sales_end,
        past=np.repeat(sales.units[[row_of[name] for name in names]] / length, length, axis=1),
        since_then=since_then,
        forecast=forecast,
        usual_day=daily[:, now : now + 7].mean(axis=1),
        errors=ForecastErrors(found, length),
        findings=found.findings,
    )
