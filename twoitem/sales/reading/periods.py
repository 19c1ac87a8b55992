"""From the times of a file's rows to a run of equal periods."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from twoitem import text
from twoitem.model.numerics import Indices
from twoitem.sales.history import Periods, in_days, in_months
from twoitem.sales.reading.time_columns import Times

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Grid:
    """A run of equal periods. ``period`` has each line's, or −1 if the line is left out.

    If there are ``lengths``, one for each different date, a line's units are spread over that many days.
    """

    periods: Periods
    period: Indices
    note: str = ""
    lengths: Indices | None = None


def distinct(values: Indices) -> Indices:
    """Return the different values in order. Repeats in a run are dropped first, which is quick for a log."""
    return np.unique(values[np.append(True, values[1:] != values[:-1])])


def grid_of(times: Times, is_log: bool, marks_end: bool) -> Grid:
    """Find the periods. A log's dates are days of sale; others start a period or, with ``marks_end``, end one."""
    values = times.values
    seen = distinct(values)
    if not times.dated:
        length = int(np.gcd.reduce(seen - seen[0])) if len(seen) > 2 and times.grain == "day" else 1
        return Grid(Periods(times.grain, int(seen[0]), length), (values - seen[0]) // length)
    days, next_days = ((seen - _EPOCH + later).astype("datetime64[D]") for later in (0, 1))
    day_of_month, last_of_month = days - days.astype("datetime64[M]"), next_days.astype("datetime64[M]") == next_days
    gaps = np.diff(seen)
    monthly = len(seen) > 1 + is_log and ((day_of_month == day_of_month[0]).all() or last_of_month.all())
    if times.grain in _MONTHS or (monthly and times.grain == "day" and not times.timed and (gaps % 28).any()):
        return _by_months(times, ends=bool(last_of_month.all()))
    if times.grain == "week" or times.timed or len(seen) < 2 + is_log:
        return _by_days(values, 7 if times.grain == "week" else 1)
    usual = int(np.median(gaps))
    if not (gaps % 7).any():
        return _by_days(values, int(np.gcd.reduce(gaps)) if len(gaps) > 2 or not is_log else 7, marks_end)
    if len(gaps) > 3 and usual > 1 and not (gaps[1:-1] % usual).any() and max(gaps[[0, -1]]) <= usual:
        return _without_part_periods(values, seen, usual, marks_end)
    if is_log or usual <= 2 or (gaps == 1).mean() > 0.3:
        return _by_days(values, 1)
    if not (gaps % usual).any():
        return _by_days(values, usual, marks_end)
    which = "since the one before" if marks_end else "until the next"
    note = f"The dates are unevenly spaced, so each row's units were spread over the days {which}."
    starts = np.append(seen[0] - usual, seen[:-1]) + 1 if marks_end else seen
    lengths = np.diff(starts, append=seen[-1] + (1 if marks_end else usual))
    return Grid(
        Periods("day", date.fromordinal(starts[0])), starts[np.searchsorted(seen, values)] - starts[0], note, lengths
    )


def _by_days(values: Indices, length: int, marks_end: bool = False) -> Grid:
    first = int(values.min())
    return Grid(in_days(date.fromordinal(first - (length - 1 if marks_end else 0)), length), (values - first) // length)


def _by_months(times: Times, ends: bool) -> Grid:
    months = (times.values - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(int)
    months -= months.min()
    length = _MONTHS.get(times.grain or "") or int(np.gcd.reduce(np.unique(months)))
    first = date.fromordinal(times.values.min())
    if ends:
        # The last day of a quarter is in its third month.
        first = Periods("month", first.replace(day=1)).start(1 - length)
    return Grid(in_months(first if first.day <= 28 else first.replace(day=1), length), months // length)


def _without_part_periods(values: Indices, seen: Indices, length: int, marks_end: bool) -> Grid:
    """Leave out a first or last period that is shorter than the others."""
    gaps, left_out = np.diff(seen), []
    if gaps[0] < length:
        left_out += seen[: 2 if marks_end else 1].tolist()
    if gaps[-1] < length:
        left_out += seen[-1 if marks_end else -2 :].tolist()
    whole = ~np.isin(values, left_out)
    grid, period = _by_days(values[whole], length, marks_end), np.full(len(values), -1)
    period[whole] = grid.period
    days = text.listed([str(date.fromordinal(day)) for day in left_out])
    note = f"Rows of only part of a period, or out of step, were left out: {days}." if left_out else ""
    return Grid(grid.periods, period, note)
