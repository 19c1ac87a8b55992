"""Forecast many items at once: screen the sales, estimate hidden demand, learn the patterns, and smooth the level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress
from twoitem.sales.forecasting import sentences, smoothing
from twoitem.sales.forecasting.hidden_demand import with_hidden_demand
from twoitem.sales.forecasting.pattern import Pattern, learn_pattern, no_pattern
from twoitem.sales.forecasting.result import Forecasts, LeftOut
from twoitem.sales.forecasting.screening import Marks, Screened, screen, shop_closures
from twoitem.sales.forecasting.yearly import yearly_factors
from twoitem.sales.history import Periods, Sales
from twoitem.sales.series import known_mean
from twoitem.threads import two_at_a_time

# Items are taken in batches of about this many values, which keeps the arrays small and quick.
_BATCH = 60_000
# A past morning has a forecast once this many periods before it are known.
_FEWEST_SEEN = 3
# A forecast from a past morning reaches at most this many periods ahead, which bounds the memory.
_PAST_REACH = 28
# Of daily sales, the level and the weekly pattern are learnt from about so many days. Older ones would hardly count.
_DAYS_SMOOTHED = 371
# The scatter is measured on this many of the last periods.
_SCATTER_PERIODS = 91
# A method names a pattern or a trend that moves the forecast by more than this share.
_NOTICEABLE = 0.05


def forecast_all(
    sales: Sales,
    count: int,
    *,
    sold_out: Mask | None = None,
    ignored: Mask | None = None,
    kept: Mask | None = None,
    past_mornings: int = 0,
    items: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Forecasts:
    """Forecast the mean demand in ``count`` periods after the sales, and from each of some past mornings.

    The masks are (item, period), for all the items of the sales. Where ``sold_out``, demand was at least the sales.
    Nothing is learnt where ``ignored``. What is ``kept`` is learnt from though it looks odd. ``items`` names the only
    items to forecast; the others still show when the shop was closed.
    """
    nowhere = np.zeros(sales.units.shape, dtype=bool)
    masks = [nowhere if mask is None else mask for mask in (sold_out, ignored, kept)]
    history = np.where(np.isinf(sales.units), np.nan, np.maximum(sales.units, 0.0))
    closures = shop_closures(history, sales.periods, Marks(*masks))
    names = sales.names if items is None else items
    row_of = {name: row for row, name in enumerate(sales.names)}
    rows = np.array([row_of[name] if name in row_of else sales.place(name) for name in names], dtype=int)

    units, earlier = np.empty((len(rows), count)), np.full((len(rows), past_mornings, min(count, _PAST_REACH)), np.nan)
    demand, scatter = np.empty((len(rows), sales.count)), np.empty(len(rows))
    methods: list[str] = []
    left_out: list[LeftOut] = []
    size, mornings = max(_BATCH // sales.count, 1), min(past_mornings, sales.count)

    def fill_batch(start: int) -> tuple[list[str], list[LeftOut]]:
        batch = slice(start, start + size)
        marks = Marks(*(mask[rows[batch]] for mask in masks))
        screened = screen(history[rows[batch]], sales.periods.season_length, marks, closures)
        found = _forecast_batch(screened, marks, sales.periods, count, mornings)
        units[batch], earlier[batch, past_mornings - mornings :] = found.units, found.earlier
        demand[batch], scatter[batch] = found.demand, found.scatter
        return found.methods, [LeftOut(start + each.item, *each[1:]) for each in screened.left_out]

    for more_methods, more_left_out in two_at_a_time(fill_batch, range(0, len(rows), size)):
        methods += more_methods
        left_out += more_left_out
        if progress:
            progress(len(methods), len(rows))
    findings = sentences.findings(left_out, names, sales.periods, only_item=len(sales.names) == 1)
    return Forecasts(units, demand, earlier, scatter, tuple(methods), findings)


@dataclass(frozen=True, eq=False)
class _Batch:
    units: Floats
    earlier: Floats
    demand: Floats
    scatter: Floats
    methods: list[str]


def _forecast_batch(screened: Screened, marks: Marks, periods: Periods, count: int, past_mornings: int) -> _Batch:
    season, (items, length) = periods.season_length, screened.units.shape
    demand, variance = with_hidden_demand(screened.units, marks.sold_out, season)
    yearly = yearly_factors(demand, periods.first, count) if season == 7 else np.ones((items, length + count))
    # Whole weeks are dropped, so that each day keeps its phase.
    old = max(length - max(_DAYS_SMOOTHED, past_mornings), 0) // 7 * 7 if season == 7 else 0
    all_demand, demand, yearly, length = demand, demand[:, old:], yearly[:, old:], length - old
    # A yearly peak or an off season says nothing about its weekday.
    ordinary = (yearly[:, :length] <= 3) & (yearly[:, :length] >= 0.1)
    pattern = learn_pattern(np.where(ordinary, demand, np.nan), season)
    mornings = np.arange(max(length - max(past_mornings, _SCATTER_PERIODS), 0), length + 1)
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

    recent = slice(int(mornings[0]), length)
    squares = (demand[:, recent] - earlier[..., 0]) ** 2 + variance[:, old:][:, recent]
    scatter = np.sqrt(known_mean(squares[:, -_SCATTER_PERIODS:], otherwise=np.nan))
    methods = _methods(screened, periods, smoothed, pattern, yearly)
    return _Batch(
        units.round(9), earlier[:, len(past) - past_mornings :].round(9), all_demand, scatter.round(9), methods
    )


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
    sold = (screened.units > 0).sum(axis=1)
    return [
        sentences.method(periods, trending[item], patterned[item], by_year[item], screened.closed[item])
        if sold[item] and not ended
        else (sentences.ENDED if ended else sentences.NEVER_SOLD)
        for item, ended in enumerate(screened.ended)
    ]
