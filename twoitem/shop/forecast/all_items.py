"""Forecast many items at once: screen the sales, estimate hidden demand, learn the patterns, and smooth the level."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from twoitem import text
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress
from twoitem.shop.forecast import smoothing
from twoitem.shop.forecast.findings import LeftOut, OddSales, in_words
from twoitem.shop.forecast.hidden_demand import with_hidden_demand
from twoitem.shop.forecast.pattern import Pattern, learn_pattern, no_pattern
from twoitem.shop.forecast.screening import Marks, Screened, screen, shop_closures
from twoitem.shop.forecast.yearly import yearly_factors
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.sales.threads import two_at_a_time

# Items are taken in batches of about this many values, which keeps the arrays small and quick.
_BATCH = 60_000
# A past morning has a forecast once this many periods before it are known.
_FEWEST_SEEN = 3
# A forecast from a past morning reaches at most this many periods ahead, which bounds the memory.
_PAST_REACH = 28
# Of daily sales, the level and the weekly pattern are learnt from about so many days. Older ones would hardly count.
_DAYS_SMOOTHED = 371
# A method names a pattern or a trend that moves the forecast by more than this share.
_NOTICEABLE = 0.05


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The forecasts of some items, how each was made, and what was left out of them, with the latest finding first.

    ``earlier[:, k]`` is the forecast that was made on the k-th of the past mornings, from the rows before it.
    """

    units: Floats  # (item, period ahead): the mean demand
    earlier: Floats  # (item, past morning, up to 28 periods ahead); NaN where there was too little history
    demand: Floats  # (item, period): what was learnt from, with hidden demand estimated; NaN where nothing was
    methods: list[str]
    findings: tuple[OddSales, ...] = ()


def forecast_all(
    sales: Sales,
    count: int,
    *,
    marks: Marks | None = None,
    past_mornings: int = 0,
    items: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Forecasts:
    """Forecast the mean demand in ``count`` periods after the sales, and from each of some past mornings.

    ``items`` names the only items to forecast. The others still show when the shop was closed.
    """
    marks, names = marks or Marks.none(sales), sales.names if items is None else items
    history = np.where(np.isinf(sales.units), np.nan, np.maximum(sales.units, 0.0))
    closures = shop_closures(history, sales.periods, marks)
    row_of = {name: row for row, name in enumerate(sales.names)}
    rows = np.array([row_of[name] if name in row_of else sales.place(name) for name in names], dtype=int)

    units, earlier = np.empty((len(rows), count)), np.full((len(rows), past_mornings, min(count, _PAST_REACH)), np.nan)
    demand = np.empty((len(rows), sales.count))
    methods: list[str] = []
    left_out: list[LeftOut] = []
    size, mornings = max(_BATCH // sales.count, 1), min(past_mornings, sales.count)

    def fill_batch(start: int) -> tuple[list[str], list[LeftOut]]:
        batch = slice(start, start + size)
        own_marks = marks.part(rows[batch])
        screened = screen(history[rows[batch]], sales.periods.season_length, own_marks, closures)
        found = _forecast_batch(screened, own_marks, sales.periods, count, mornings)
        units[batch], demand[batch] = found.units, found.demand
        earlier[batch, past_mornings - mornings :] = found.earlier
        return found.methods, [each._replace(item=start + each.item) for each in screened.left_out]

    for more_methods, more_left_out in two_at_a_time(fill_batch, range(0, len(rows), size)):
        methods += more_methods
        left_out += more_left_out
        if progress:
            progress(len(methods), len(rows))
    findings = in_words(left_out, names, sales.periods, only_item=len(sales.names) == 1)
    return Forecasts(units, earlier, demand, methods, findings)


def _forecast_batch(screened: Screened, marks: Marks, periods: Periods, count: int, past_mornings: int) -> Forecasts:
    season, (items, length) = periods.season_length, screened.units.shape
    demand = with_hidden_demand(screened.units, marks.sold_out, season)
    yearly = yearly_factors(demand, periods.first, count) if season == 7 else np.ones((items, length + count))
    # Whole weeks are dropped, so that each day keeps its phase.
    old = max(length - max(_DAYS_SMOOTHED, past_mornings), 0) // 7 * 7 if season == 7 else 0
    all_demand, demand, yearly, length = demand, demand[:, old:], yearly[:, old:], length - old
    # A yearly peak or an off season says nothing about its weekday.
    ordinary = (yearly[:, :length] <= 3) & (yearly[:, :length] >= 0.1)
    pattern = learn_pattern(np.where(ordinary, demand, np.nan), season)
    mornings = np.arange(length - past_mornings, length + 1)
    past, reach = mornings[:-1], min(count, _PAST_REACH)

    units, earlier, smoothed = _paths(demand, pattern, yearly, season, mornings, count)
    too_early = past < pattern.first_morning[:, None]
    if season == 7:
        earlier[too_early] = np.nan
    elif pattern.season > 1 and too_early.any():
        # A year is too long to go without forecasts, so those mornings get one with no pattern.
        plain = _paths(demand, no_pattern(items, length), yearly, season, mornings, count)[1]
        earlier[too_early] = plain[too_early]
    units *= ~screened.closed[:, (length + np.arange(count)) % season]
    earlier *= ~screened.closed[:, (past[:, None] + np.arange(reach)) % season]
    earlier[smoothed.seen[:, :-1] < _FEWEST_SEEN] = np.nan
    units[screened.ended] = 0
    methods = _methods(screened, periods, smoothed, pattern, yearly)
    return Forecasts(units.round(9), earlier.round(9), all_demand, methods)


def _paths(
    demand: Floats, pattern: Pattern, yearly: Floats, season: int, mornings: Indices, count: int
) -> tuple[Floats, Floats, smoothing.Smoothed]:
    """Return the forecasts from the last morning and from the others: the level and its trend, times the patterns."""
    settings, length = smoothing.DAYS if season == 7 else smoothing.LONGER_PERIODS, demand.shape[1]
    factors = pattern.ahead(np.arange(length), 1)[..., 0] * yearly[:, :length]
    smoothed = smoothing.smooth(demand, factors, settings, mornings)

    def from_mornings(some: slice, ahead: int) -> Floats:
        paths = smoothing.projected(smoothed.level[:, some], smoothed.trend[:, some], settings.damping, ahead)
        paths *= pattern.ahead(mornings[some], ahead)
        paths *= yearly[:, mornings[some, None] + np.arange(ahead)]
        return paths

    return from_mornings(np.s_[-1:], count)[:, 0], from_mornings(np.s_[:-1], min(count, _PAST_REACH)), smoothed


def _methods(
    screened: Screened, periods: Periods, smoothed: smoothing.Smoothed, pattern: Pattern, yearly: Floats
) -> list[str]:
    # A trend is judged by what it adds in ten periods.
    trending = 10 * np.abs(smoothed.trend[:, -1]) > _NOTICEABLE * smoothed.level[:, -1]
    last_cycle = pattern.ahead(np.array([pattern.strength.shape[1] - 1]), pattern.season)[:, 0]
    patterned, by_year = (np.ptp(each, axis=1) > 2 * _NOTICEABLE for each in (last_cycle, yearly))
    methods = [_method(periods, *each) for each in zip(trending, patterned, by_year, screened.closed, strict=True)]
    for item in np.flatnonzero(~(screened.units > 0).any(axis=1)):
        methods[item] = "it never sold, so nothing is forecast"
    for item in np.flatnonzero(screened.ended):
        methods[item] = "its sales have stopped, so none are forecast"
    return methods


def _method(periods: Periods, trend: bool, pattern: bool, yearly: bool, closed: Mask) -> str:
    daily = periods.season_length == 7
    features = {"a fading trend": trend, "a weekly pattern": pattern and daily}
    features["a yearly pattern"] = yearly or (pattern and not daily)
    used = text.listed([name for name, is_used in features.items() if is_used])
    words = f"exponential smoothing {f'with {used}' if used else 'of its level'}"
    if not closed.any():
        return words
    if daily and isinstance(periods.first, date):
        weekdays = sorted(periods.start(day).weekday() for day in np.flatnonzero(closed).tolist())
        return f"{words}, and nothing on {text.listed([f'{calendar.day_name[day]}s' for day in weekdays])}"
    return f"{words}, and nothing {'on closed days' if daily else 'in its off season'}"
