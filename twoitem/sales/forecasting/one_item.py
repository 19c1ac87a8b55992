"""What an item will sell after the last row, with the weekly or yearly pattern that its history supports.

Exponential smoothing (statsmodels) is tried with and without a damped trend and a pattern, and the corrected Akaike
criterion picks one. A history too short or too sparse for that gets its recent average.

``season_length`` is the number of rows after which the pattern repeats, such as 7 for days, or 1 if there can be none.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_TABLE_POINTS
from twoitem.model.numerics import Floats
from twoitem.progress import Progress
from twoitem.sales.history import Periods, Sales, closed_days, launch_of

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_TO_SMOOTH = 10
# Each period keeps this share of the last one's trend: the usual limits, so that no trend runs on for ever.
_DAMPING = (0.8, 0.98)
# Smoothing is slow to see a pattern change, so a forecast with a pattern takes this share from the last season.
_LAST_SEASON = 0.25
# With a larger share of zeros than this, single sales would move a smoothed forecast too much.
_MOST_ZEROS = 0.3
# Older rows no longer change the forecast, and only slow it.
_LONGEST_HISTORY = 260
# A run of zeros in which this many units should have sold is not taken to be chance.
_TOO_MANY_TO_MISS = 12


@dataclass(frozen=True)
class ItemForecast:
    """The units forecast for each period. ``method`` says in words how they were found."""

    units: Floats
    method: str


@dataclass(frozen=True)
class Backtest:
    """How well the last ``rows`` of a history are forecast from those before them.

    ``error`` is the forecast's mean absolute error over the mean sales. ``baseline`` is the same for repeating the
    past.
    """

    rows: int
    error: float
    baseline: float


def forecast(
    sales: "pd.DataFrame", periods: int, *, items: Sequence[str] | None = None, progress: Progress | None = None
) -> "pd.DataFrame":
    """Forecast what each item will sell in the periods after a sales history.

    Parameters
    ----------
    sales : DataFrame
        The history, as ``read_sales`` returns it. Periods whose rows have been left out count as unknown.
    periods : int
        How many periods to forecast, from 1 to 2,000. They are as long as those of the history.
    items : sequence of str, optional
        The items to forecast. By default all are.
    progress : callable, optional
        It is called with the number of items done and the number in all.

    Returns
    -------
    DataFrame
        It has the columns ``start``, ``end``, ``item`` and ``units``, with a row for each period and item.
        Its ``attrs["notes"]`` says how each item was forecast.

    Raises
    ------
    TwoItemError
        If an item is not in the sales, or the history or the number of periods cannot be used.

    Examples
    --------
    >>> import twoitem
    >>> sales = twoitem.read_sales("examples/generated-sales.csv")
    >>> ahead = twoitem.forecast(sales, 7, items=["Cream"])
    >>> str(ahead["start"][0].date()), len(ahead)
    ('2027-01-03', 7)
    >>> float(ahead["units"][0])  # The shop is closed on Sundays.
    0.0
    """
    if isinstance(periods, bool) or not isinstance(periods, int | np.integer) or not 1 <= periods <= MAX_TABLE_POINTS:
        raise TwoItemError(f"Cannot forecast {periods!r} periods. Give a whole number from 1 to {MAX_TABLE_POINTS:,}.")
    history = Sales.from_frame(sales)
    names = list(history.names) if items is None else [items] if isinstance(items, str) else list(map(str, items))
    if not names:
        raise TwoItemError("Name at least one item to forecast, or leave out items for all.")
    found = forecasts(history.only(names), int(periods), progress)
    notes = tuple(f"{name}: {each.method}." for name, each in zip(names, found, strict=True))
    ahead = Sales(history.periods.after(history.count), tuple(names), np.array([each.units for each in found]), notes)
    return ahead.frame()


def forecasts(sales: Sales, count: int, progress: Progress | None = None) -> list[ItemForecast]:
    found = []
    for units in sales.units:
        found.append(forecast_item(units, sales.periods, count))
        if progress:
            progress(len(found), len(sales.names))
    return found


def backtest(units: Floats, periods: Periods, count: int) -> Backtest | None:
    """Forecast the last rows from those before them. Return None if there are too few."""
    history = units[launch_of(units) :]
    rows = min(count, len(history) // 4)
    if rows < 2 or not np.nansum(hidden := history[-rows:]) > 0:
        return None
    past, season_length = history[:-rows], periods.season_length
    # Without a whole season to repeat, the last rows of the same number are repeated.
    repeated = season_length if 1 < season_length <= len(past) else rows
    again = np.resize(_with_gaps_filled(past, season_length)[-repeated:], rows)
    guesses = forecast_item(past, periods, rows).units, again
    return Backtest(rows, *(float(np.nanmean(np.abs(guess - hidden)) / np.nanmean(hidden)) for guess in guesses))


def forecast_item(units: Floats, periods: Periods, count: int) -> ItemForecast:
    """Forecast ``count`` periods from one item's history. Closed days are left out of the fit, and forecast as 0."""
    history, season_length = units[launch_of(units) :], periods.season_length
    if not len(history):
        return ItemForecast(np.zeros(count), "it never sold, so nothing is forecast")
    open_days = np.ones(len(history) + count, dtype=bool)
    # The shop's closed days, and any on which only this item never sells.
    for day in {*periods.after(launch_of(units)).closed, *(closed_days(history > 0) if season_length == 7 else ())}:
        open_days[day::7], season_length = False, season_length - 1
    past, ahead = history[open_days[: len(history)]], open_days[len(history) :]
    if since := _rows_since_sales_ended(past, season_length):
        method = f"it has no sales in the last {text.count(since, 'row')}, so none are forecast"
        return ItemForecast(np.zeros(count), method)
    past = _with_gaps_filled(_without_closures(past, season_length), season_length)[-_LONGEST_HISTORY:]
    pattern = "weekly" if periods.unit == "day" else "yearly"
    plain = len(past) < _FEWEST_TO_SMOOTH or (past[-60:] == 0).mean() > _MOST_ZEROS or not np.ptp(past)
    found = None if plain else _smoothed(past, season_length, max(int(ahead.sum()), 1), pattern)
    found = found or _averaged(past, season_length, count, pattern)
    result = np.zeros(count)
    result[ahead] = [float(f"{value:.5g}") for value in np.maximum(found.units[: ahead.sum()], 0)]
    return ItemForecast(result, found.method + ("" if open_days.all() else ", with nothing on closed days"))


def _rows_since_sales_ended(past: Floats, season_length: int) -> int:
    """Count the last rows without sales. Return 0 if chance, a holiday or an off season can explain them."""
    last = int(np.flatnonzero(past > 0)[-1]) + 1
    silent = len(past) - last
    usual = np.nanmean(past[max(last - 30, 0) : last])
    a_year_before = past[last - season_length : len(past) - season_length]
    off_season = season_length > 7 and silent < season_length < last and np.nansum(a_year_before) == 0
    long_enough = silent > max(2 * season_length if season_length <= 7 else 0, 3)
    return silent if long_enough and silent * usual > _TOO_MANY_TO_MISS and not off_season else 0


def _without_closures(past: Floats, season_length: int) -> Floats:
    """Make rare zeros among large sales unknown, as holidays or stockouts, unless they recur each year."""
    usual, zeros = np.nanmedian(past), past == 0
    recurring = np.zeros(len(past), dtype=bool)
    if 7 < season_length < len(past) or season_length == 4 < len(past):
        recurring[season_length:] |= zeros[:-season_length]
        recurring[:-season_length] |= zeros[season_length:]
    return np.where(zeros & ~recurring, np.nan, past) if usual > _TOO_MANY_TO_MISS and zeros.mean() < 0.15 else past


def _with_gaps_filled(past: Floats, season_length: int) -> Floats:
    """Interpolate each unknown value from the same time of other weeks or years, or else from its neighbours."""
    filled = past.copy()
    for stride in (season_length, 1) if len(past) >= 2 * season_length else (1,):
        for phase in range(stride):
            values = filled[phase::stride]
            if (known := np.isfinite(values)).any():
                values[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), values[known])
    return filled


def _averaged(past: Floats, season_length: int, count: int, pattern: str) -> ItemForecast:
    """Forecast the recent average, with a pattern only if that is very clear."""
    sparse = (past == 0).mean() > _MOST_ZEROS
    rounds = min(len(past) // season_length, 8 if season_length <= 7 else 3)
    if season_length > 1 and rounds >= 2:
        table = past[-rounds * season_length :].reshape(rounds, season_length)
        # The days or months must differ from each other far more than each varies. This is an F test.
        clear = rounds * table.mean(axis=0).var(ddof=1) > 4 * table.var(axis=0, ddof=1).mean()
        if clear and table.sum() > 2 * table.size:
            method = f"the average of its last {table.size} rows, with their {pattern} pattern"
            return ItemForecast(np.resize(table.mean(axis=0), count), method)
    recent = past[-(8 * max(season_length, 7) if sparse else season_length if 4 < season_length <= 7 else 4) :]
    return ItemForecast(np.full(count, recent.mean()), f"the average of its last {text.count(len(recent), 'row')}")


def _smoothed(past: Floats, season_length: int, count: int, pattern: str) -> ItemForecast | None:
    """Forecast with the best of several exponential smoothing models. Return None if none can be fitted."""
    from statsmodels.tsa.holtwinters import ExponentialSmoothing  # Slow to import.

    patterns: list[str | None] = [None]
    if 1 < season_length <= len(past) // 2:
        patterns += ["add", "mul"] if past.min() > 0 else ["add"]
    scale, fits = past.mean(), []
    # A model that does not converge only scores badly.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for trend, seasonal in product([None, "add"], patterns):
            model = ExponentialSmoothing(
                past / scale, trend=trend, damped_trend=bool(trend), seasonal=seasonal,
                seasonal_periods=season_length if seasonal else None,
                initialization_method="estimated" if season_length <= 12 else "heuristic",
                bounds={"damping_trend": _DAMPING} if trend else None,
            )  # fmt: skip
            fit = model.fit(use_brute=False)
            if np.isfinite(units := fit.forecast(count) * scale).all() and not np.isnan(fit.aicc):
                fits.append((fit.aicc, trend, seasonal, units))
    if not fits:
        return None
    _, trend, seasonal, units = min(fits, key=lambda fit: fit[0])
    if seasonal:
        units = (1 - _LAST_SEASON) * units + _LAST_SEASON * np.resize(past[-season_length:], count)
    features = [name for name, used in (("a fading trend", trend), (f"a {pattern} pattern", seasonal)) if used]
    method = f"with {text.listed(features)}" if features else "of its level"
    return ItemForecast(units, f"exponential smoothing {method}")
