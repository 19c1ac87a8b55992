"""The periods of a sales file: days, weeks, months, quarters and years. One spelling may have several readings."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from twoitem.files.dates import DateParts, date_parts, day_readings, full_year

_WEEK_WORDS, _QUARTER_WORDS = {"w", "wk", "week", "kw", "cw", "semaine", "semana"}, {"q", "qtr", "quarter"}
_NUMBERED = {"day": "day", "d": "day", "month": "month", "m": "month", "period": None, "p": None, "t": None}


class Moment(NamedTuple):
    """A period of some ``grain``: "day", "week", "month", "quarter", "year", or None if that is unknown.

    With the calendar known, ``value`` is its first day's ordinal. Otherwise it is its number: 3 for "March".
    An ``extra`` week is a week 53 that ISO's year lacks, so its ``value`` is that of the next week 1.
    """

    grain: str | None
    value: int
    dated: bool = True
    extra: bool = False


def _moment_in(year: int, grain: str, number: int) -> Moment:
    """Return a year's n-th week (as ISO counts them), month or quarter. Raises ``ValueError`` if it has none."""
    if grain == "week":
        if not 0 <= number <= 53:
            raise ValueError(number)
        monday = date.fromisocalendar(year, 1, 1) + timedelta(weeks=number - 1)
        return Moment(grain, monday.toordinal(), extra=number == 53 and monday.isocalendar().week == 1)
    return Moment(grain, date(year, 3 * number - 2 if grain == "quarter" else number, 1).toordinal())


@lru_cache(maxsize=4096, typed=True)
def time_readings(cell: Any) -> Mapping[str, Moment]:
    """Return every way to read a cell as a time, by the name of the way."""
    parts = date_parts(str(cell))
    if parts.weekday and not (parts.numbers or parts.words):
        return {"weekday": Moment("day", parts.weekday, dated=False)}
    found = {way: Moment("day", day.toordinal()) for way, day in day_readings(cell).items()}
    for way, make in _ways(parts):
        with suppress(ValueError, OverflowError):
            moment = make()
            if not moment.dated or parts.weekday in (None, date.fromordinal(moment.value).isoweekday()):
                found[way] = moment
    return found


def _ways(parts: DateParts) -> Iterator[tuple[str, Callable[[], Moment]]]:
    """Yield each way but a date's that might fit, with a function that reads it so or raises ``ValueError``."""
    written, numbers, words, month, _, number_first = parts
    grain = "week" if {*words} & _WEEK_WORDS else "quarter" if {*words} & _QUARTER_WORDS else None
    if not words and len(numbers) == 1 and written.lstrip("-") == numbers[0]:
        yield "number", lambda: Moment(None, int(written[:10]), dated=False)
        if len(numbers[0]) == 4:
            yield "year", lambda: Moment("year", date(full_year(numbers[0]), 1, 1).toordinal())
        elif len(numbers[0]) == 6:
            numbers = [numbers[0][:4], numbers[0][4:]]
    match numbers:
        case [] if month:
            yield "month name", lambda: Moment("month", month, dated=False)
        case [number] if month:
            yield "ym", lambda: _moment_in(full_year(number), "month", month)
            yield "day of no year", lambda: Moment("day", date(2001, month, int(number)).timetuple().tm_yday, False)
        case [number] if len(words) == 1 and (grain or words[0] in _NUMBERED):
            yield "numbered", lambda: Moment(grain or _NUMBERED[words[0]], int(number[:9]), dated=False)
        case [year, number] if words == ["m"] and len(year) == 4:
            yield "ym", lambda: _moment_in(full_year(year), "month", int(number))
        case [first, second] if grain and len(words) == 1:
            year_first = len(first) == 4 or (len(second) == 1 and number_first)
            year, number = (first, second) if year_first else (second, first)
            yield f"y{grain[0]}", lambda: _moment_in(full_year(year), grain, int(number))
        case [first, second] if not words and 4 in (len(first), len(second)) and min(len(first), len(second)) <= 2:
            year, number = (first, second) if len(first) == 4 else (second, first)
            yield "ym", lambda: _moment_in(full_year(year), "month", int(number))
            yield "yw", lambda: _moment_in(full_year(year), "week", int(number))
