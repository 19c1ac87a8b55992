"""Cleaning puts a sales history right: it marks closed days, nets returns, and drops ends that are incomplete."""

import calendar
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.model.numerics import Floats
from twoitem.shop.sales.closed_days import closed_days
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.sales.series import known_mean, ratio

# An end row is short if it is below this share of its lowest neighbour, and far outside how they vary.
_SHORT = 0.7
_NEIGHBOURS = 5
# Chance does not explain a 0 where more units than this should have sold.
_TOO_MANY_TO_MISS = 9


def noted(sales: Sales, note: str) -> Sales:
    return replace(sales, notes=(*sales.notes, note))


def with_closed_days(sales: Sales) -> Sales:
    """Mark the weekdays on which nothing is ever sold as closed, with sales of 0."""
    if sales.periods.season_length != 7 or not (closed := closed_days(sales.units)):
        return sales
    units, periods = sales.units.copy(), replace(sales.periods, closed=closed)
    for day in closed:
        units[:, day::7] = 0
    days = f"{text.count(len(closed), 'day')} of each week"
    if isinstance(sales.periods.first, date):
        weekdays = sorted(sales.periods.start(day).weekday() for day in closed)
        days = text.listed([f"{calendar.day_name[day]}s" for day in weekdays])
    return noted(replace(sales, periods=periods, units=units), f"Nothing is sold on {days}, which count as closed.")


def with_returns_netted(sales: Sales) -> Sales:
    """Where a period has more returns than sales, take the rest off the periods before it, in which it was sold."""
    returned = np.flatnonzero((sales.units < 0).any(axis=1))
    if not len(returned):
        return sales
    units = sales.units.copy()
    for item in returned:
        known = np.isfinite(units[item])
        net = np.maximum(np.minimum.accumulate(units[item, known].cumsum()[::-1])[::-1], 0)
        units[item, known] = np.round(np.diff(net, prepend=0), 9)
    return replace(sales, units=units)


def _is_short(series: Floats, season_length: int) -> bool:
    """Return whether the first value is far below the next ones of its weekday, and not only at a low time of year."""
    stride = 7 if season_length == 7 else 1
    near = series[stride::stride][:_NEIGHBOURS]
    if len(near) < 3 or not np.isfinite(near).all():
        return False
    variation = max(np.abs(np.diff(near)).mean(), np.sqrt(near.min()))
    low_last_year = (
        season_length not in (1, 7) and len(series) > season_length and series[season_length] < _SHORT * near.mean()
    )
    return bool(0 < series[0] < min(_SHORT * near.min(), near[0] - 4 * variation)) and not low_last_year


def _without_sold_out_items(units: Floats) -> Floats:
    """Leave out the items whose 0 in the first row is too low even for the share of it that the others sold."""
    usual = known_mean(np.where(units[:, 1:15] > 0, units[:, 1:15], np.nan))
    sold = units[:, 0] > 0
    share = ratio(units[sold, 0].sum(), usual[sold].sum())
    return units[sold | (share * usual <= _TOO_MANY_TO_MISS)]


def without_short_ends(sales: Sales) -> Sales:
    """Leave out a first or last row that is so low that it must cover only part of its period."""
    # An end row is compared only with its neighbours and with the same time a season away.
    near_the_end = max(7 * _NEIGHBOURS, sales.periods.season_length) + 1
    for end in ("first", "last") if sales.count > 1 else ():
        units = (sales.units if end == "first" else sales.units[:, ::-1])[:, :near_the_end]
        known = _without_sold_out_items(units[np.isfinite(units[:, 0])])
        # One item's launch or end is no sign that the period was cut short.
        steady = (known[:, 0] >= np.nan_to_num(known[:, 1:8]).mean(axis=1)) & (known[:, 0] > 0)
        if _is_short(known.sum(axis=0), sales.periods.season_length) and known[steady, 0].sum() < known[:, 0].sum() / 3:
            name = sales.periods.name(0 if end == "first" else sales.count - 1)
            low = f"The {end} row ({name}) is far below its neighbours."
            sales = sales.between(1, sales.count) if end == "first" else sales.between(0, sales.count - 1)
            sales = noted(sales, f"{low} It seems to cover only part of a period, and was left out.")
    return sales


def summed_by(sales: Sales, unit: str) -> Sales:
    """Add days up into weeks from Monday, or into months. One that the history does not cover whole is left out."""
    periods = sales.periods
    if (periods.unit, periods.length) == (unit, 1):
        return sales
    daily = (periods.unit, periods.length) == ("day", 1)
    if not daily or not isinstance(periods.first, date) or unit not in ("week", "month"):
        raise TwoItemError(
            f"rows of {periods.duration(1)} cannot be added up by {unit}. "
            f"Dated days can be, by week or month; or keep the rows as they are{option('by')}."
        )
    # Closed days just beyond either end are known too.
    closed = periods.closed
    before = next((days for days in range(7) if -(days + 1) % 7 not in closed), 0)
    after = next((days for days in range(7) if (sales.count + days) % 7 not in closed), 0)
    units, first = np.pad(sales.units, ((0, 0), (before, after))), periods.first - timedelta(before)
    days = [first + timedelta(day) for day in range(units.shape[1] + 1)]
    edges = [place for place, day in enumerate(days) if (day.weekday() == 0 if unit == "week" else day.day == 1)]
    if len(edges) < 2:
        raise TwoItemError(f"the sales do not cover one whole {unit}. Add them up by day{option('by')}.")
    totals = np.add.reduceat(units[:, : edges[-1]], edges[:-1], axis=1)
    summed = replace(sales, periods=Periods(unit, days[edges[0]]), units=totals)
    left_out = max(edges[0] - before, 0) + max(before + sales.count - edges[-1], 0)
    note = f"{text.count(left_out, 'day')} at the ends fill only part of a {unit}, and were left out."
    return noted(summed, note) if left_out else summed
