"""A column of times, or a year and a week side by side, is read as one time for each row.

A *way* is one way to read a cell, such as "dmy" for day, month and year. One way must fit the whole column.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from twoitem.errors import AmbiguousError, TwoItemError, option, suggestion
from twoitem.files.dates import full_year, orders_ruled_out
from twoitem.model.dates import DAYS_IN
from twoitem.model.numerics import Indices, Mask
from twoitem.shop.sales.reading.columns import SalesColumn, combined_codes, distinct, side_by_side
from twoitem.shop.sales.reading.evidence import grain_named, holds_clocks
from twoitem.shop.sales.reading.periods import Moment, time_readings
from twoitem.shop.sales.reading.sales_table import SalesTable

# Where several ways fit, the likeliest first. A bare number is anything else before it is only a number.
_WAYS = (
    *("ymd", "dmy", "mdy", "ym", "yw", "yq", "serial", "unix", "year"),
    *("day of no year", "month name", "weekday", "numbered", "number"),
)
# Labels without a year come round again after this many.
_CYCLES = {"day of no year": 365, "month name": 12, "weekday": 7, "week": 52, "month": 12, "quarter": 4}
_SPELLINGS = {("month", "day"): "{}-{}-{}", ("month",): "{} M{}", ("week",): "{} W{}", ("quarter",): "{} Q{}"}
_DAYS_FROM_1900_TO_1904 = 1462
_MINUTES_A_DAY = 24 * 60
_YEAR = DAYS_IN["year"]
# Dates in the wrong year are rare: one row, or this share of them at most.
_RARE = 0.05


@dataclass(frozen=True)
class Times:
    """``values``, ``grain`` and ``dated`` are as in ``Moment``. ``timed`` says that the rows have a time of day.

    Labels without a year, such as month names, repeat after ``cycle`` of them. Timestamps in UTC have their
    ``utc_minutes``, as in ``SalesColumn``. ``note`` tells the user of a repair.
    """

    values: Indices
    grain: str | None
    dated: bool
    timed: bool = False
    cycle: int = 0
    utc_minutes: Indices | None = None
    note: str = ""


def read_times(columns: Sequence[SalesColumn], rows: Indices, table: SalesTable, day_first: bool | None) -> Times:
    """Read each row's time. ``rows`` are the rows' numbers in the file, for messages."""
    columns = [each for each in columns if not holds_clocks(each)] or columns
    column = columns[0] if len(columns) == 1 else _in_one_column(columns, rows)
    found = [dict(time_readings(value)) for value in column.values]
    counts = {way: sum(way in each for each in found) for way in _WAYS}
    ruled_out = orders_ruled_out(found, day_first)
    ways = [way for way in _WAYS if way not in ruled_out and counts[way] == len(found)]
    # Beside 2027-02-21, 22/02/27 is the next day, though it can be read year first too, as 27 February 2022.
    if not ways or (ways == ["ymd"] and counts["dmy"] + counts["mdy"]):
        ways += _mixed(found, ruled_out)
    if not any(found) and len(found) > 1 and len(columns) == 1:
        # The column holds something else, which is not quoted since it may be personal.
        raise TwoItemError(f"{column.name!r} holds no dates or periods. Choose another column{option('time')}.")
    if not ways:
        likeliest = max((way for way in _WAYS if way not in ruled_out), key=counts.__getitem__)
        code = next(code for code, each in enumerate(found) if likeliest not in each)
        raise _unreadable(column, code, rows)
    readings = {way: np.array([each[way].value for each in found]) for way in ways}
    way = _settle(column, rows, readings, found[0], table.export.day_first if table.export else None)
    first, minutes = found[0][way], column.utc_minutes
    grain = first.grain or grain_named(column.name)
    values, note = _with_extra_weeks(readings[way], np.array([each[way].extra for each in found]))
    if table.counts_from_1904:
        values = values + _DAYS_FROM_1900_TO_1904 * np.array([each.get("serial") == each[way] for each in found])
    if way == "unix":
        minutes = np.array([int(str(each)[:10]) // 60 % _MINUTES_A_DAY for each in column.values])[column.codes]
    cycle = _CYCLES.get(way) or _CYCLES.get(grain or "", 0)
    return Times(values[column.codes], grain, first.dated, len(column.clocks) > 1, cycle, minutes, note)


def _with_extra_weeks(mondays: Indices, extra: Mask) -> tuple[Indices, str]:
    """Make room for each week 53 that ISO lacks, by moving it and the weeks before it back."""
    moved, note = mondays.copy(), ""
    for monday in np.unique(mondays[extra]).tolist():
        if ((mondays >= monday) & ~extra).any():
            moved[(mondays < monday) | (extra & (mondays == monday))] -= 7
            year = date.fromordinal(monday - 7).year
            note = f"Week 53 of {year} was kept as a week of its own, so earlier weeks start 7 days before ISO's."
    return moved, note


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def time_zone_named(name: str) -> ZoneInfo:
    known = {each.casefold(): each for each in time_zones()}
    if str(name).casefold() not in known:
        remedy = suggestion(str(name), time_zones()) or "Use a name such as Europe/Paris or America/New_York."
        raise TwoItemError(f"There is no time zone {name!r}{option('time_zone')}. {remedy}")
    return ZoneInfo(known[name.casefold()])


def local_days(days: Indices, utc_minutes: Indices, shop: ZoneInfo) -> Indices:
    """Move timestamps in UTC to the shop's own days. Any others are the shop's own already."""
    # Every time zone differs from UTC by whole quarters of an hour.
    quarters, places = np.unique((days * _MINUTES_A_DAY + utc_minutes) // 15, return_inverse=True)
    moments = (datetime(1, 1, 1, tzinfo=UTC) + timedelta(-1, minutes=15 * each) for each in quarters.tolist())
    local = np.array([moment.astimezone(shop).toordinal() for moment in moments])[places]
    return np.where(utc_minutes < 0, days, local)


def _mixed(found: list[dict[str, Moment]], ruled_out: set[str]) -> list[str]:
    """Some dates may be spelt year first among others that are not, as after editing in a spreadsheet."""
    for each in found:
        if (sure := each.get("serial") or each.get("ymd")) and not {"dmy", "mdy"} & each.keys():
            each.update(dmy=sure, mdy=sure)
    return [way for way in ("dmy", "mdy") if way not in ruled_out and all(way in each for each in found)]


def _unreadable(column: SalesColumn, code: int, rows: Indices) -> TwoItemError:
    row, cell = rows[(column.codes == code).argmax()], str(column.values[code])[:40]
    return TwoItemError(
        f"row {row}: {cell!r} is not a date or period like the others in {column.name!r}. "
        f"Write it as they are, or choose another column for the time{option('time')}."
    )


def _settle(
    column: SalesColumn, rows: Indices, ways: dict[str, Indices], first: dict[str, Moment], day_first: bool | None
) -> str:
    """Choose the way that suits the whole column. Raises ``TwoItemError`` if day and month could be swapped.

    ``day_first`` is the order of a known export, for dates that do not tell.
    """
    if "yw" in ways and grain_named(column.name) == "week":
        return "yw"

    def extent(way: str) -> float:
        return float(np.ptp(ways[way])) / (DAYS_IN[first[way].grain or "day"] if first[way].dated else 1)

    # Read wrongly, "26-01-05" and "Mar-10" lie years apart.
    best = next(iter(ways))
    for rival in [way for way in ("dmy", "mdy") if best == "ymd"] + (["day of no year"] if best == "ym" else []):
        if rival in ways and extent(rival) <= extent(best) - (rival == "day of no year"):
            best = rival
    if best not in ("dmy", "mdy") or not {"dmy", "mdy"} <= ways.keys() or (ways["dmy"] == ways["mdy"]).all():
        return best
    if day_first is not None:
        return "dmy" if day_first else "mdy"
    for sign in (_evenly_spaced, lambda days: _in_order(days[column.codes])):
        if len(column.values) > 3 and sign(ways["dmy"]) != sign(ways["mdy"]):
            return "dmy" if sign(ways["dmy"]) else "mdy"
    code = int((ways["dmy"] != ways["mdy"]).argmax())
    one, other = (date.fromordinal(ways[way][code]) for way in ("dmy", "mdy"))
    raise AmbiguousError(
        f"row {rows[(column.codes == code).argmax()]}: {column.values[code]!r} could be {one.day} {one:%B} or "
        f"{other.day} {other:%B}. Choose the order of day and month{option('day_first')}."
    )


def _evenly_spaced(days: Indices) -> bool:
    gaps = np.diff(np.unique(days))
    return bool(gaps.max() <= (31 if gaps.min() >= 28 else gaps.min() + 3))


def _in_order(values: Indices) -> bool:
    changes = np.diff(values)
    return bool((changes >= 0).all() or (changes <= 0).all())


def _in_one_column(columns: Sequence[SalesColumn], rows: Indices) -> SalesColumn:
    """Write a year together with a week, a quarter, a month, or a month and a day, as in "2026 W5"."""
    year = next((each for each in columns if grain_named(each.name) == "year"), columns[0])
    others = {grain_named(each.name): each for each in columns if each is not year}
    for grains, spelling in _SPELLINGS.items():
        if others.keys() >= {*grains}:
            parts = [year, *(others[grain] for grain in grains)]
            joined = side_by_side([_whole_numbers(each, rows, is_year=each is year) for each in parts])
            return joined.changed([spelling.format(*numbers) for numbers in joined.values])
    remedy = f"Choose one column, or a year with a week or month{option('time')}."
    raise TwoItemError(f"{' and '.join(repr(each.name) for each in columns)} do not make a time. {remedy}")


def _whole_numbers(column: SalesColumn, rows: Indices, is_year: bool) -> SalesColumn:
    numbers = []
    for code, value in enumerate(column.values):
        try:
            plain = [each.value for each in time_readings(value).values() if not each.dated][-1]
            numbers.append(full_year(f"{plain:02}") if is_year else plain)
        except (IndexError, ValueError):
            raise _unreadable(column, code, rows) from None
    return column.changed(numbers)


def with_years_counted(times: Times, item: Indices, branch: Indices) -> Indices:
    """Add a year to labels that have none, wherever an item's rows in a branch run on from December to January."""
    values, cycle = times.values, times.cycle
    if times.dated or not cycle or values.max() > cycle + 1:
        return values
    cycle, series = max(cycle, int(values.max())), combined_codes(item, branch)
    order = np.argsort(series, kind="stable")
    changes, same = np.diff(values[order]), np.diff(series[order]) == 0
    if not ((changes[same] % cycle) <= cycle // 3).all():
        return values
    turns = np.append(0, same & (changes < 0)).cumsum()
    turns -= np.maximum.accumulate(np.where(np.append(True, ~same), turns, 0))
    result = np.empty_like(values)
    result[order] = values[order] + cycle * turns
    # A series that begins after the turn of the year belongs to the later year, if that is nearer to the others.
    first = int(values[0])
    late = np.append(True, ~same) & (values[order] < first) & (values[order] + cycle <= result.max())
    return result + cycle * np.isin(series, series[order][late])


def years_off(days: Indices, item: Indices) -> Indices:
    """Return for each row how many years too late its date seems to be: 0 for most, and negative if too early."""
    if not (off := _out_of_order(days, item)).any():
        return _far_from_the_rest(days)
    off[off == 0] = _far_from_the_rest(days[off == 0])
    return off


def _out_of_order(days: Indices, item: Indices) -> Indices:
    """In a file that runs in order of time, find the rows that would fit their place in another year."""
    starts = np.flatnonzero(np.append(True, days[1:] != days[:-1]))
    runs, none = days[starts], np.zeros(len(days), dtype=np.intp)
    if len(runs) < 6 or (usual := np.median(np.abs(np.diff(runs)))) > 31:
        return none
    before, after = np.append(runs[1], runs[:-1]), np.append(runs[1:], runs[-2])
    years, slack = np.round((runs - before) / _YEAR), max(7, 2 * usual)
    moved = runs - years * _YEAR
    odd = (years != 0) & (np.abs(moved - before) <= slack) & (np.abs(moved - after) <= slack)
    # The first or last row has one neighbour, which may be the odd one.
    odd[[0, -1]] &= ~odd[[1, -2]]
    lengths = np.diff(starts, append=len(days))
    if not odd.any() or lengths[odd].sum() > max(1, _RARE * len(days)):
        return none
    steps = np.diff(runs[~odd])
    if turns := min((steps < 0).mean(), (steps > 0).mean()):
        # The file as a whole is not in order, but each item's rows may be.
        ends = np.minimum(starts + lengths, len(days) - 1)
        inside = (item[np.maximum(starts - 1, 0)] == item[starts]) & (item[ends] == item[starts])
        inside[[0, -1]] = False
        odd &= (inside & (turns < 0.2)) | (np.abs(steps).max() <= slack)
    return np.repeat(np.where(odd, years, 0).astype(np.intp), lengths)


def _far_from_the_rest(days: Indices) -> Indices:
    """Find a few rows that a long gap parts from all others, and that lie a year or more from where they would fit."""
    off, seen = np.zeros(len(days), dtype=np.intp), distinct(days)
    gaps = np.diff(seen)
    if len(seen) < 6 or gaps.max() <= 60:
        return off
    few = max(1, int(_RARE * len(days)))
    low, high = np.searchsorted(seen, np.partition(days, [few, -few - 1])[[few, -few - 1]])
    breaks = np.flatnonzero(gaps > max(60, 3 * gaps[low:high].max(initial=0)))
    first, last = breaks[breaks < low].max(initial=-1) + 1, breaks[breaks >= high].min(initial=len(seen) - 1)
    for side, edge in ((seen[:first], seen[first]), (seen[last + 1 :], seen[last])):
        for day in side.tolist():
            years = int(np.sign(day - edge)) * max(1, int(np.ceil((abs(day - edge) - 31) / _YEAR)))
            fits = seen[first] - 31 <= day - years * _YEAR <= seen[last] + 31
            # Several days in a row are more likely the end or the start of another season.
            if (fits and len(side) <= 3) or abs(day - edge) > max(366, 2 * len(seen)):
                off[days == day] = years
    return off
