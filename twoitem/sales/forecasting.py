"""What an item will sell after the last row, with the weekly or yearly pattern that its history supports.

Exponential smoothing (statsmodels) is tried with and without a damped trend and a pattern, and the corrected Akaike
criterion picks one. A history too short or too sparse for that gets its recent average.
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
# With more zeros than this, smoothing chases single sales.
_MOST_ZEROS = 0.3
# Older rows no longer change the forecast, and only slow it.
_LONGEST_HISTORY = 260
# A run of zeros in which this many units should have sold is no chance.
_TOO_MANY_TO_MISS = 12


@dataclass(frozen=True)
class Forecast:
    """``method`` says in words how the units were found."""

    units: Floats
    method: str


@dataclass(frozen=True)
class Trial:
    """Mean absolute error over mean sales on the last ``rows``, hidden from both: ours, and repeating the past."""

    rows: int
    error: float
    baseline: float


def forecast(
    sales: "pd.DataFrame", periods: int, *, items: Sequence[str] | None = None, progress: Progress | None = None
) -> "pd.DataFrame":
    """So many periods after ``read_sales``'s last, in the same columns, for all items or the named ones."""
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


def forecasts(sales: Sales, count: int, progress: Progress | None = None) -> list[Forecast]:
    found = []
    for units in sales.units:
        found.append(forecast_item(units, sales.periods, count))
        if progress:
            progress(len(found), len(sales.names))
    return found


def trial(units: Floats, periods: Periods, count: int) -> Trial | None:
    """Forecast the last rows from those before them. None if there are too few."""
    history = units[launch_of(units) :]
    rows = min(count, len(history) // 4)
    if rows < 2 or not np.nansum(hidden := history[-rows:]) > 0:
        return None
    past, season = history[:-rows], periods.season
    # Without a whole season to repeat, the last stretch of the same length stands in.
    again = np.resize(_filled(past, season)[-(season if 1 < season <= len(past) else rows) :], rows)
    guesses = forecast_item(past, periods, rows).units, again
    return Trial(rows, *(float(np.nanmean(np.abs(guess - hidden)) / np.nanmean(hidden)) for guess in guesses))


def forecast_item(units: Floats, periods: Periods, count: int) -> Forecast:
    history, season = units[launch_of(units) :], periods.season
    if not len(history):
        return Forecast(np.zeros(count), "it never sold, so nothing is forecast")
    open_days = np.ones(len(history) + count, dtype=bool)
    # The shop's closed days, and any on which only this item never sells.
    for day in {*periods.after(launch_of(units)).closed, *(closed_days(history > 0) if season == 7 else ())}:
        open_days[day::7], season = False, season - 1
    past, ahead = history[open_days[: len(history)]], open_days[len(history) :]
    if since := _stopped_since(past, season):
        return Forecast(
            np.zeros(count), f"it has no sales in the last {text.count(since, 'row')}, so none are forecast"
        )
    past = _filled(_without_closures(past, season), season)[-_LONGEST_HISTORY:]
    pattern = "weekly" if periods.unit == "day" else "yearly"
    plain = len(past) < _FEWEST_TO_SMOOTH or (past[-60:] == 0).mean() > _MOST_ZEROS or not np.ptp(past)
    found = (None if plain else _smoothed(past, season, max(int(ahead.sum()), 1), pattern)) or _averaged(
        past, season, count, pattern
    )
    result = np.zeros(count)
    result[ahead] = np.maximum(found.units[: ahead.sum()], 0)
    return Forecast(
        np.array([float(f"{value:.5g}") for value in result]),
        found.method + ("" if open_days.all() else ", with nothing on closed days"),
    )


def _stopped_since(past: Floats, season: int) -> int:
    """How many last rows have no sales, if they are too many for chance, a holiday or an off season."""
    last = int(np.flatnonzero(past > 0)[-1]) + 1
    silent = len(past) - last
    usual = np.nanmean(past[max(last - 30, 0) : last])
    sold_then = (
        season > 7 and last > season and silent < season and np.nansum(past[last - season : len(past) - season]) == 0
    )
    long_enough = silent > max(2 * season if season <= 7 else 0, 3)
    return silent if long_enough and silent * usual > _TOO_MANY_TO_MISS and not sold_then else 0


def _without_closures(past: Floats, season: int) -> Floats:
    """Zeros amid brisk sales are holidays or empty shelves, not demand, unless they come round with the season."""
    usual, zeros = np.nanmedian(past), past == 0
    recurring = np.zeros(len(past), dtype=bool)
    if 7 < season < len(past) or season == 4 < len(past):
        recurring[season:] |= zeros[:-season]
        recurring[:-season] |= zeros[season:]
    return np.where(zeros & ~recurring, np.nan, past) if usual > _TOO_MANY_TO_MISS and zeros.mean() < 0.15 else past


def _filled(past: Floats, season: int) -> Floats:
    """Each unknown value lies between the known ones of its time of week or year, or else between its neighbours."""
    filled = past.copy()
    for stride in (season, 1) if len(past) >= 2 * season else (1,):
        for phase in range(stride):
            values = filled[phase::stride]
            if (known := np.isfinite(values)).any():
                values[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), values[known])
    return filled


def _averaged(past: Floats, season: int, count: int, pattern: str) -> Forecast:
    sparse = (past == 0).mean() > _MOST_ZEROS
    rounds = min(len(past) // season, 8 if season <= 7 else 3)
    if season > 1 and rounds >= 2:
        table = past[-rounds * season :].reshape(rounds, season)
        # The pattern must stand well clear of how the same day or month varies: an F test.
        if (
            rounds * table.mean(axis=0).var(ddof=1) > 4 * table.var(axis=0, ddof=1).mean()
            and table.sum() > 2 * table.size
        ):
            method = f"the average of its last {table.size} rows, with their {pattern} pattern"
            return Forecast(np.resize(table.mean(axis=0), count), method)
    recent = past[-(8 * max(season, 7) if sparse else season if 4 < season <= 7 else 4) :]
    return Forecast(np.full(count, recent.mean()), f"the average of its last {text.count(len(recent), 'row')}")


def _smoothed(past: Floats, season: int, count: int, pattern: str) -> Forecast | None:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing  # Slow to import.

    patterns: list[str | None] = [None]
    if 1 < season <= len(past) // 2:
        patterns += ["add", "mul"] if past.min() > 0 else ["add"]
    scale, fits = past.mean(), []
    # A model that does not converge only scores badly.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for trend, seasonal in product([None, "add"], patterns):
            model = ExponentialSmoothing(
                past / scale, trend=trend, damped_trend=bool(trend), seasonal=seasonal,
                seasonal_periods=season if seasonal else None,
                initialization_method="estimated" if season <= 12 else "heuristic",
                bounds={"damping_trend": _DAMPING} if trend else None,
            )  # fmt: skip
            fit = model.fit(use_brute=False)
            if np.isfinite(units := fit.forecast(count) * scale).all() and not np.isnan(fit.aicc):
                fits.append((fit.aicc, trend, seasonal, units))
    if not fits:
        return None
    _, trend, seasonal, units = min(fits, key=lambda fit: fit[0])
    if seasonal:
        units = (1 - _LAST_SEASON) * units + _LAST_SEASON * np.resize(past[-season:], count)
    features = [name for name, used in (("a fading trend", trend), (f"a {pattern} pattern", seasonal)) if used]
    return Forecast(
        units, "exponential smoothing" + (f" with {text.listed(features)}" if features else " of its level")
    )
