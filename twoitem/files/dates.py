"""Dates and weekdays in any of the usual spellings. One spelling may have several readings."""

import calendar
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from twoitem import text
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
CLOCK = re.compile(
    r"(?:(?<=\d)T|[ ,]+(?:at )?|^)(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d)?(?:[.,]\d+)?"
    r"(?:\s?(?P<half>[AaPp])\.?[Mm]\.?)?(?P<rest>.*)"
)
_UTC = re.compile(r"\s*(Z|UTC?|GMT|(UTC|GMT)? ?[-+]00?(:?00)?)( UTC)?(\s+\d{4}|\s*\(.*\))?\s*")
# What follows the time of day in "Tue Dec 1 09:00:00 2026" and in "09:00 01/12/2026".
_DATE_AFTER_CLOCK = re.compile(r"\s(\d{4}|\d{1,4}[-./ ]\w{1,9}[-./ ]\d{2,4})$")
_EXCEL_EPOCH = date(1899, 12, 30)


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


class DateParts(NamedTuple):
    """A cell without its time of day, accents and capitals, and what it holds. ``words`` leave out the weekday."""

    written: str
    numbers: list[str]
    words: list[str]
    month: int | None
    weekday: int | None
    number_first: bool


def without_accents(words: str) -> str:
    if words.isascii():
        return words
    return "".join(c for c in unicodedata.normalize("NFKD", words) if not unicodedata.combining(c))


@lru_cache(maxsize=1024)
def date_parts(cell: str) -> DateParts:
    written = split_timestamp(cell[:80].removesuffix(".0").strip("'")).day
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+?0*[0-4]", written):  # A spreadsheet's scientific format.
        written = f"{float(written.replace(',', '.')):g}"
    written = without_accents(written).casefold()
    tokens = [token for token in re.findall(r"[0-9]+|[^\W\d_]+", written) if token not in _FILLERS]
    # "Mar" alone is March, not mardi.
    weekdays = [each for each in tokens if _number_of_name(each, _DAYS, 2) and not _number_of_name(each, _MONTHS, 3)]
    tokens = [token for token in tokens if token not in weekdays[:1]]
    numbers, words = [each for each in tokens if each.isdigit()], [each for each in tokens if not each.isdigit()]
    month = _number_of_name(words[0], _MONTHS, 3) if len(words) == 1 else None
    weekday = _number_of_name(weekdays[0], _DAYS, 2) if weekdays else None
    return DateParts(written, numbers, words, month, weekday, tokens[:1] == numbers[:1])


def day_readings(cell: Any) -> dict[str, date]:
    """Return each day that a cell could mean, by the way to read it, such as "dmy". A weekday's name rules some out."""
    if isinstance(cell, date):
        return {"ymd": date(cell.year, cell.month, cell.day)}
    parts, found = date_parts(str(cell)), {}
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", parts.written):
        found["serial"] = _EXCEL_EPOCH + timedelta(int(parts.written[:5]))
    elif re.fullmatch(r"1\d{9}(\d{3})?", parts.written):
        found["unix"] = date(1970, 1, 1) + timedelta(seconds=int(parts.written[:10]))
    for way, (year, month, day) in _orders(parts).items():
        with suppress(ValueError, OverflowError):
            found[way] = date(full_year(year), int(month), int(day))
    return {way: day for way, day in found.items() if parts.weekday in (None, day.isoweekday())}


def _orders(parts: DateParts) -> dict[str, tuple[str, int | str, str]]:
    """Return the year, month and day in each order that might fit."""
    match parts.numbers:
        case [first, second] if month := parts.month:
            # A month's name reads the same in both orders, so it says nothing of how the other dates are written.
            year_first = {"ymd": (first, month, second)} if parts.number_first else {}
            return {"dmy": (second, month, first), "mdy": (second, month, first), **year_first}
        case [first, second, third] if not parts.words:
            # Dates with points are written day first everywhere.
            month_first = {} if "." in parts.written else {"mdy": (third, first, second)}
            return {"ymd": (first, second, third), "dmy": (third, second, first), **month_first}
        case [digits] if len(digits) == 8 and digits == parts.written:
            return {"ymd": (digits[:4], digits[4:6], digits[6:])}
    return {}


def orders_ruled_out(readings: Iterable[Collection[str]], day_first: bool | None) -> set[str]:
    """Tell day from month. Return which of "dmy" and "mdy" the user's choice, or else a table's own dates, rule out."""
    possible = [fitting for ways in readings if (fitting := {"dmy", "mdy"}.intersection(ways))]
    if day_first is None:
        in_all = {"dmy", "mdy"}.intersection(*possible)
        return {"dmy", "mdy"} - in_all if in_all else set()
    # Dates with points cannot be month first, whatever the choice.
    return {"mdy"} if day_first else {"dmy"} if any("mdy" in each for each in possible) else set()


def parse_date(cell: Any, ruled_out: Collection[str] = ()) -> date:
    """Raises ``TwoItemError`` if the cell is no date, or could be two."""
    found = day_readings(cell)
    # Nobody means the year 2030 by 30/12/26.
    if any(abs(found[way].year - date.today().year) <= 3 for way in found.keys() & {"dmy", "mdy"}):
        found.pop("ymd", None)
    days = sorted({day for way, day in found.items() if way not in ruled_out})
    if not days:
        raise TwoItemError(f"{str(cell)[:40]!r} is not a date. Write one such as 2027-01-04.")
    if len(days) > 1:
        either = " or ".join(text.day(day, year=True) for day in days)
        raise TwoItemError(f"{str(cell)[:40]!r} could be {either}. Write {' or '.join(map(str, days))}.")
    return days[0]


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
