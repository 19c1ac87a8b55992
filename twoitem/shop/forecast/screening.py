"""Decide which periods the forecast learns from, and record each thing that it leaves out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.forecast.findings import Kind, LeftOut
from twoitem.shop.forecast.pattern import fewest_periods
from twoitem.shop.forecast.yearly import FEWEST_DAYS, YEAR
from twoitem.shop.forecast.zero_runs import Run, is_off_season, surprising_runs
from twoitem.shop.sales.closed_days import closed_phases, in_a_cycle_without_sales
from twoitem.shop.sales.history import Periods, Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales
from twoitem.shop.sales.series import by_phase, known_mean, or_zero

# A stop in sales is taken to be lasting once it is longer than this many days, or this many longer periods.
_LONG_STOP_DAYS, _LONG_STOP = 14, 3
# Zeros up to the last row mean that an item has ended once they fill so many open periods, by the season's length.
# A shorter stop may be a wait for the supplier. If the user says that it sold out, the wait may be much longer.
_ENDED_AFTER, _LONGEST_WAIT = {7: 14, 52: 2}, {7: 28, 52: 4}
# An item that has sold this many units a period since its first sale is new, unless it has had more zeros than this.
_BRISK, _FEW_ZEROS = 4, 2
# A first sale that comes this many long stops before the next may have the wrong date.
_FAR = 4
# Blank cells end an item if it should have sold more than this many units in them.
_TOO_MANY_TO_MISS = 12


@dataclass(frozen=True, eq=False)
class Marks:
    """What the user has said about each (item, period)."""

    sold_out: Mask  # Demand was at least the sales.
    ignored: Mask  # Nothing is to be learnt.
    kept: Mask  # It is to be learnt from, though it looks odd.
    in_stock: Mask  # It was on the shelf, so no sale means no demand.

    @classmethod
    def none(cls, sales: Sales) -> "Marks":
        return cls(*np.zeros((4, *sales.units.shape), dtype=bool))

    def part(self, index: Any) -> "Marks":
        return Marks(self.sold_out[index], self.ignored[index], self.kept[index], self.in_stock[index])

    def evidence(self, units: Floats) -> Floats:
        """Leave out what says nothing about demand: ignored periods, and those with nothing on the shelf."""
        return np.where(self.ignored | (self.sold_out & (units == 0)), np.nan, units)


@dataclass(frozen=True, eq=False)
class Closures:
    """When the whole shop was shut: on some weekdays or months (``phases``), and in some ``runs`` of periods."""

    phases: Mask
    runs: list[Run]
    is_open: Mask  # (period,)


@dataclass(frozen=True, eq=False)
class Screened:
    units: Floats  # (item, period), NaN where nothing is to be learnt
    closed: Mask  # (item, phase)
    ended: Mask  # (item,)
    left_out: list[LeftOut]


def shop_closures(units: Floats, periods: Periods, marks: Marks) -> Closures:
    """Find the closures in the total of all items, which shows them even where a slow item's own zeros would not."""
    season, evidence = periods.season_length, marks.evidence(units)
    phase = np.arange(units.shape[1]) % season
    listed = np.isin(np.arange(season), periods.closed)
    known = np.isfinite(evidence).any(axis=0) | (listed[phase] & ~(marks.ignored | marks.sold_out).any(axis=0))
    total = np.where(known, or_zero(evidence).sum(axis=0), np.nan)[None]
    total[huge_sales(total, season)] = np.nan
    closed = listed & (by_phase(total, season)[0] == 0).any(axis=1)
    if season > 1:
        closed |= closed_phases(total, season)[0]
    total[:, closed[phase]] = np.nan
    runs = surprising_runs(total, season)
    if season == 7:
        # A weekday that used to be closed is a run of zeros in that weekday's sales. Reversed, it follows a sale.
        weekdays = by_phase(np.where(in_a_cycle_without_sales(total, 7), np.nan, total), 7)[0, :, ::-1]
        for day, latest, earliest, usual in surprising_runs(weekdays, 1):
            if earliest - latest >= 3 and (weekdays[day, :latest] > 0).sum() >= 2:
                days = day + 7 * (weekdays.shape[1] - 1 - np.arange(latest, earliest + 1))
                days = days[weekdays[day, latest : earliest + 1] == 0]
                new = [each for each in days.tolist() if not any(run.first <= each <= run.last for run in runs)]
                runs += [Run(0, each, each, usual) for each in new]
    is_open = known & ~closed[phase]
    # Where there is only one item, or nothing sells for very long, the items may have ended.
    for _, first, last, _ in runs:
        is_open[first : last + 1] &= len(units) == 1 or last - first >= _LONGEST_WAIT.get(season, 0)
    return Closures(closed, runs, is_open)


def screen(units: Floats, season: int, marks: Marks, closures: Closures) -> Screened:
    """Leave out huge sales, closed days, the time before a launch, and runs of zeros that chance does not explain."""
    learnt, left_out = marks.evidence(units), []
    huge = huge_sales(learnt, season)
    for item, period in np.argwhere(huge & ~marks.kept & ~marks.sold_out).tolist():
        left_out.append(LeftOut(item, "huge sale", period, period, units[item, period]))
    learnt[huge] = np.nan

    closed = np.tile(closures.phases, (len(units), 1))
    if season > 1:
        closed |= closed_phases(learnt, season)
        closed &= ~(by_phase(np.where(marks.kept, units, 0), season) > 0).any(axis=2)
        left_out += _sales_on_closed_days(np.where(marks.sold_out, np.nan, learnt), closed)
    shut = closed[:, np.arange(units.shape[1]) % season]
    stops = _Stops(learnt, season)
    learnt[shut] = np.nan
    stops.leave_out_time_before_launch()
    stops.leave_out_runs(closures, marks)
    stops.end_items_left_blank(np.isnan(units) & ~(marks.ignored | marks.sold_out | marks.kept))

    restored = ((marks.kept & ~shut) | (huge & marks.sold_out)) & ~marks.ignored
    return Screened(np.where(restored, units, learnt), closed, stops.ended, left_out + stops.left_out)


def _sales_on_closed_days(units: Floats, closed: Mask) -> list[LeftOut]:
    """Name each sale in a closed phase that comes between two cycles without one."""
    season, found = closed.shape[1], []
    sold = (units > 0) & closed[:, np.arange(units.shape[1]) % season]
    for item, period in np.argwhere(sold).tolist():
        if sold[item, period % season :: season][max(period // season - 1, 0) : period // season + 2].sum() == 1:
            found.append(LeftOut(item, "usually closed", period, period, units[item, period]))
    return found


class _Stops:
    """Makes the periods in which items were not on sale unknown in ``units``, unless they are an off season."""

    def __init__(self, units: Floats, season: int) -> None:
        self._units, self._with_zeros, self._season = units, units.copy(), season
        self._long = _LONG_STOP_DAYS if season == 7 else _LONG_STOP
        self.ended = np.zeros(len(units), dtype=bool)
        self.left_out: list[LeftOut] = []

    def leave_out_time_before_launch(self) -> None:
        for item in np.flatnonzero(~(self._units[:, 0] > 0)).tolist():
            launch, first = launch_of(self._units[item]), int((self._units[item] > 0).argmax())
            since = self._units[item, first:]
            if launch < first and known_mean(since) >= _BRISK and (since == 0).sum() <= _FEW_ZEROS:
                launch = first
            if not self._off_season(item, 0, launch):
                self._units[item, :launch] = np.nan

    def leave_out_runs(self, closures: Closures, marks: Marks) -> None:
        """Leave out each item's own runs, and then what remains of the shop's closures."""
        kept, shop_shut = marks.kept, np.zeros(self._units.shape[1], dtype=bool)
        for run in closures.runs:
            shop_shut[run.first : run.last + 1] = True
        for item, first, last, usual in surprising_runs(self._units, self._season):
            zeros = first + np.flatnonzero(self._units[item, first : last + 1] == 0)
            if kept[item, zeros].all() or self._off_season(item, first, last + 1):
                continue
            if not (self._units[item, last:] > 0).any() and (kind := self._ending(item, closures, marks)):
                self.ended[item] = True
                self._leave_out(item, kind, first, last, usual)
            elif last - first >= _FAR * self._long and self._leave_out_lone_sale(item, first, kept):
                self._units[item, : last + 1] = np.nan
            elif len(unexplained := zeros[~shop_shut[zeros] & ~marks.in_stock[item, zeros]]):
                first, last = unexplained[[0, -1]].tolist() if marks.in_stock[item, zeros].any() else (first, last)
                self._leave_out(item, "sold out", first, last, usual)
        for _, first, last, _ in closures.runs:
            zeros = (self._units[:, first : last + 1] == 0) & ~kept[:, first : last + 1]
            for item in np.flatnonzero(zeros.any(axis=1)).tolist():
                if not self._off_season(item, first, last + 1):
                    self._leave_out(item, "closed", first, last, 0.0)

    def _ending(self, item: int, closures: Closures, marks: Marks) -> Kind | None:
        """Say why an item has ended, if the open periods since it last sold, or last sold out, are enough."""
        last_sale = np.flatnonzero(self._units[item] > 0)[-1]
        since = np.flatnonzero((self._units[item] > 0) | marks.sold_out[item])[-1]
        silent = (closures.is_open & (self._with_zeros[item] == 0))[since:]
        in_stock = (marks.in_stock[item] & (self._units[item] == 0))[since:]
        if (silent & in_stock).sum() >= ((~closures.phases).sum() if self._season == 7 else 1):
            return "unsold"
        if marks.sold_out[item, last_sale:].any() or self._season not in _ENDED_AFTER:
            return "ended" if silent.sum() > _LONGEST_WAIT.get(self._season, _LONG_STOP) else None
        return "ended" if silent.sum() >= _ENDED_AFTER[self._season] else None

    def end_items_left_blank(self, blank: Mask) -> None:
        """End the items whose cells have long been empty, as in a table where a product was dropped."""
        count = self._units.shape[1]
        for item in np.flatnonzero(blank[:, -1] & ~self.ended & (self._units > 0).any(axis=1)).tolist():
            first = int(np.flatnonzero(self._units[item] > 0)[-1]) + 1
            usual, silent = float(known_mean(self._units[item, max(first - 30, 0) : first])), blank[item, first:].sum()
            year = YEAR if self._season == 7 else self._season
            blank_last_year = silent < year < first and blank[item, first - year : count - year].all()
            if silent > self._long and silent * usual > _TOO_MANY_TO_MISS and not blank_last_year:
                self.ended[item] = True
                self._leave_out(item, "ended", first, count - 1, usual)

    def _leave_out_lone_sale(self, item: int, end: int, kept: Mask) -> bool:
        """Name the item's sale before ``end`` if there is only one, and say whether there was."""
        sold = np.flatnonzero(self._units[item, :end] > 0).tolist()
        if len(sold) == 1 and not kept[item, sold[0]]:
            self._leave_out(item, "stray date", sold[0], sold[0], self._units[item, sold[0]])
        return len(sold) == 1

    def _leave_out(self, item: int, kind: Kind, first: int, last: int, usual: float) -> None:
        self._units[item, first : last + 1] = np.nan
        self.left_out.append(LeftOut(item, kind, first, last, usual))

    def _off_season(self, item: int, first: int, end: int) -> bool:
        """Zeros count as an off season only if the history is long enough for a yearly pattern to account for them."""
        units = self._with_zeros[item]
        if self._season == 7:
            return len(units) >= FEWEST_DAYS and end - first > self._long and is_off_season(units, first, end, YEAR)
        long_enough = self._season > 1 and len(units) >= fewest_periods(self._season)
        return long_enough and end > first and is_off_season(units, first, end, self._season)
