"""Forecast many items at once: screen the sales, estimate hidden demand, learn the patterns, and smooth the level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, Indices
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
_PAST_REACH = 7
# Of daily sales, the level and the weekly pattern are learnt from about so many days. Older ones would hardly count.
_DAYS_SMOOTHED = 371


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The forecasts of some items, and what was left out of them, with the latest finding first.

    ``earlier[:, k]`` is the forecast that was made on the k-th of the past mornings, from the rows before it.
    """

    ahead: Sales  # the mean demand in the periods after the sales
    earlier: Floats  # (item, past morning, up to 7 periods ahead); NaN where there was too little history
    demand: Floats  # (item, period): what was learnt from, with hidden demand estimated; NaN where nothing was
    findings: tuple[OddSales, ...]


def forecast_all(
    sales: Sales,
    count: int,
    marks: Marks | None = None,
    items: Sequence[str] | None = None,
    past_mornings: int = 0,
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
    left_out: list[LeftOut] = []
    size, mornings = max(_BATCH // sales.count, 1), min(past_mornings, sales.count)

    def fill_batch(start: int) -> list[LeftOut]:
        batch = slice(start, start + size)
        own_marks = marks.part(rows[batch])
        screened = screen(history[rows[batch]], sales.periods.season_length, own_marks, closures)
        found = _forecast_batch(screened, own_marks, sales.periods, count, mornings)
        units[batch], earlier[batch, past_mornings - mornings :], demand[batch] = found
        return [each._replace(item=start + each.item) for each in screened.left_out]

    for done, more in enumerate(two_at_a_time(fill_batch, range(0, len(rows), size)), start=1):
        left_out += more
        if progress:
            progress(min(done * size, len(rows)), len(rows))
    findings = in_words(left_out, names, sales.periods, only_item=len(sales.names) == 1)
    return Forecasts(Sales(sales.periods.after(sales.count), tuple(names), units), earlier, demand, findings)


def _forecast_batch(
    screened: Screened, marks: Marks, periods: Periods, count: int, past_mornings: int
) -> tuple[Floats, Floats, Floats]:
    """Return the units ahead, and the arrays ``earlier`` and ``demand`` of ``Forecasts``."""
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
    return units.round(9), earlier.round(9), all_demand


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
