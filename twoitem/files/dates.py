"""Dates, weeks, months and quarters in any of the usual spellings. One spelling may have several readings."""

import calendar
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from twoitem.errors import TwoItemError
from twoitem.model.scenario import WEEKDAYS

# In English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or more counts.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_DAYS = (
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday weds mittwoch mercredi miercoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
)
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "er", "fy", "cy", "wc", "年", "月", "日"}
_WEEK_WORDS, _QUARTER_WORDS = {"w", "wk", "week", "kw", "cw", "semaine", "semana"}, {"q", "qtr", "quarter"}
_NUMBERED = {"day": "day", "d": "day", "month": "month", "m": "month", "period": None, "p": None, "t": None}
CLOCK = re.compile(
    r"(?:(?<=\d)T|[ ,]+(?:at )?|^)(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d)?(?:[.,]\d+)?"
    r"(?:\s?(?P<half>[AaPp])\.?[Mm]\.?)?(?P<rest>.*)"
)
_UTC = re.compile(r"\s*(Z|UTC?|GMT|(UTC|GMT)? ?[-+]00?(:?00)?)( UTC)?(\s+\d{4}|\s*\(.*\))?\s*")
# What follows the time of day in "Tue Dec 1 09:00:00 2026" and in "09:00 01/12/2026".
_DATE_AFTER_CLOCK = re.compile(r"\s(\d{4}|\d{1,4}[-./ ]\w{1,9}[-./ ]\d{2,4})$")
_EXCEL_EPOCH = date(1899, 12, 30)


class Moment(NamedTuple):
    """A period of some ``grain``: "day", "week", "month", "quarter", "year", or None if that is unknown.

    With the calendar known, ``value`` is its first day's ordinal. Otherwise it is its number: 3 for "March".
    An ``extra`` week is a week 53 that ISO's year lacks, so its ``value`` is that of the next week 1.
    """

    grain: str | None
    value: int
    dated: bool = True
    extra: bool = False


class Timestamp(NamedTuple):
    """A cell's ``day`` as it is written, its ``minute`` of that day if it has one, and whether it says UTC."""

    day: str
    minute: int | None = None
    utc: bool = False


def split_timestamp(written: str) -> Timestamp:
    if not (clock := CLOCK.search(written)):
        return Timestamp(written)
    hour, minute, half, rest = clock.groups()
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    later = _DATE_AFTER_CLOCK.search(rest)
    day = written[: clock.start()] + (later[0] if later else "")
    return Timestamp(day.strip(), 60 * hours + int(minute), bool(_UTC.fullmatch(rest)))


def is_timestamp(written: str) -> bool:
    """Return whether a cell is a day with a time of day. "Yoga 18:00" is not."""
    readings = time_readings(written) if CLOCK.search(written) else {}
    return any(each.grain == "day" and way not in ("weekday", "numbered") for way, each in readings.items())


@lru_cache(maxsize=1024)
def _number_of_name(word: str, names: tuple[str, ...], shortest: int) -> int | None:
    found = [n for n, each in enumerate(names, start=1) if any(name.startswith(word) for name in each.split())]
    return found[0] if len(found) == 1 and len(word) >= shortest else None


def full_year(digits: str) -> int:
    """Read a year of two or four digits. Two mean the latest such year that is at most ten years ahead."""
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    year = int(digits) + (2000 if len(digits) == 2 else 0)
    year -= 100 if len(digits) == 2 and year > date.today().year + 10 else 0
    if not 1700 <= year <= 2200:
        raise ValueError(digits)
    return year


def moment_in(year: int, grain: str, number: int) -> Moment:
    """Return a year's n-th week (as ISO counts them), month or quarter. Raises ``ValueError`` if it has none."""
    if grain == "week":
        if not 0 <= number <= 53:
            raise ValueError(number)
        monday = date.fromisocalendar(year, 1, 1) + timedelta(weeks=number - 1)
        return Moment(grain, monday.toordinal(), extra=number == 53 and monday.isocalendar().week == 1)
    return Moment(grain, date(year, 3 * number - 2 if grain == "quarter" else number, 1).toordinal())


def time_readings(cell: Any) -> dict[str, Moment]:
    """Return every way to read a cell as a time, by the name of the way. A weekday's name rules out other days."""
    if isinstance(cell, date):
        return {"ymd": Moment("day", cell.toordinal())}
    written = split_timestamp(str(cell)[:80].removesuffix(".0").strip("'")).day
    if re.fullmatch(r"(19|20)\d\d-\d\d-\d\d", written):  # The usual spelling, which needs none of the work below.
        with suppress(ValueError):
            return {"ymd": Moment("day", date.fromisoformat(written).toordinal())}
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+?0*[0-4]", written):  # A spreadsheet's scientific format.
        written = f"{float(written.replace(',', '.')):g}"
    plain = "".join(c for c in unicodedata.normalize("NFKD", written) if not unicodedata.combining(c)).casefold()
    tokens = [token for token in re.findall(r"[0-9]+|[^\W\d_]+", plain) if token not in _FILLERS]
    # "Mar" alone is March, not mardi.
    weekdays = [
        token for token in tokens if _number_of_name(token, _DAYS, 2) and not _number_of_name(token, _MONTHS, 3)
    ]
    weekday = _number_of_name(weekdays[0], _DAYS, 2) if weekdays else None
    if weekday and len(tokens) == 1:
        return {"weekday": Moment("day", weekday, dated=False)}
    found = {}
    for way, make in _ways([token for token in tokens if token not in weekdays[:1]], plain):
        with suppress(ValueError, OverflowError):
            moment = make()
            if not (weekday and moment.dated and date.fromordinal(moment.value).isoweekday() != weekday):
                found[way] = moment
    return found


def _day(year: str, month: Any, day: str) -> Moment:
    return Moment("day", date(full_year(year), int(month), int(day)).toordinal())


def _ways(tokens: list[str], written: str) -> Iterator[tuple[str, Any]]:
    """Yield each way that might fit, with a function that reads the tokens so or raises ``ValueError``."""
    numbers, words = [each for each in tokens if each.isdigit()], [each for each in tokens if not each.isdigit()]
    month = _number_of_name(words[0], _MONTHS, 3) if len(words) == 1 else None
    grain = "week" if {*words} & _WEEK_WORDS else "quarter" if {*words} & _QUARTER_WORDS else None
    match numbers:
        case [] if month:
            yield "month name", lambda: Moment("month", month, dated=False)
        case [number] if month:
            yield "ym", lambda: moment_in(full_year(number), "month", month)
            yield "day of no year", lambda: Moment("day", date(2001, month, int(number)).timetuple().tm_yday, False)
        case [first, second] if month:
            yield "dmy", lambda: _day(second, month, first)
            if tokens[0] == first:
                yield "ymd", lambda: _day(first, month, second)
        case [first, second] if grain and len(words) == 1:
            year, number = (
                (first, second) if len(first) == 4 or (len(second) == 1 and tokens[0] == first) else (second, first)
            )
            yield f"y{grain[0]}", lambda: moment_in(full_year(year), grain, int(number))
        case [number] if len(words) == 1 and (grain or words[0] in _NUMBERED):
            yield "numbered", lambda: Moment(grain or _NUMBERED[words[0]], int(number[:9]), dated=False)
        case _ if not words:
            yield from _numeric_ways(numbers, written)


def _numeric_ways(numbers: list[str], written: str) -> Iterator[tuple[str, Any]]:
    match numbers:
        case [first, second, third]:
            yield "ymd", lambda: _day(first, second, third)
            yield "dmy", lambda: _day(third, second, first)
            # Dates with points are written day first everywhere.
            if "." not in written:
                yield "mdy", lambda: _day(third, first, second)
        case [first, second] if re.fullmatch(r"[2-7]\d{4}[.,]\d+", written):
            yield from _numeric_ways([first], first)
        case [first, second] if 4 in (len(first), len(second)) and min(len(first), len(second)) <= 2:
            year, number = (first, second) if len(first) == 4 else (second, first)
            yield "ym", lambda: moment_in(full_year(year), "month", int(number))
            yield "yw", lambda: moment_in(full_year(year), "week", int(number))
        case [digits] if written.lstrip("-") == digits:
            yield "number", lambda: Moment(None, int(written[:10]), dated=False)
            if len(digits) == 4:
                yield "year", lambda: Moment("year", date(full_year(digits), 1, 1).toordinal())
            elif len(digits) == 5 and "2" <= digits[0] <= "7":
                yield "serial", lambda: Moment("day", (_EXCEL_EPOCH + timedelta(int(digits))).toordinal())
            elif len(digits) == 6:
                yield from _numeric_ways([digits[:4], digits[4:]], written)
            elif len(digits) == 8:
                yield "ymd", lambda: _day(digits[:4], digits[4:6], digits[6:])
            elif len(digits) in (10, 13) and digits[0] == "1":
                yield "unix", lambda: Moment("day", (datetime(1970, 1, 1) + timedelta(0, int(digits[:10]))).toordinal())


def parse_date(cell: Any) -> date:
    """Read a single date. With no others to settle the order of day and month, an ambiguous one is refused."""
    days = {moment.value for moment in time_readings(cell).values() if moment.grain == "day" and moment.dated}
    if len(days) != 1:
        raise TwoItemError(f"{str(cell)[:40]!r} is not a date, or could be two. Write it as 2027-01-04.")
    return date.fromordinal(days.pop())


def parse_weekdays(written: str) -> list[str]:
    """Read days such as "mon thu", "Monday, Thursday" or "Mon-Fri"."""

    def number(word: str) -> int:
        found = [place for place, name in enumerate(calendar.day_name) if name.lower().startswith(word)]
        if len(found) != 1:
            raise TwoItemError(f"{word[:40]!r} is not a weekday. Write days such as mon thu, or mon-fri.")
        return found[0]

    days: list[str] = []
    for first, last in re.findall(r"(\w+)(?: *(?:[-–]| to ) *(\w+))?", written.casefold().replace(" and ", " ")):
        count = (number(last or first) - number(first)) % 7 + 1
        days += [WEEKDAYS[(number(first) + later) % 7] for later in range(count)]
    return days
