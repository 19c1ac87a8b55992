"""The calendar behind a scenario's time: how long a time unit is, and the date of a time."""

import math
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from twoitem import text
from twoitem.errors import TwoItemError

DAYS_IN = {"week": 7.0, "day": 1.0, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25, "hour": 1 / 24}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
# A time this many days short of midnight, as seven times 0.142857 weeks is, counts as the next day.
_ALMOST_MIDNIGHT = 0.01


def unit_name(time_unit: str | None) -> str:
    """The label as a key of ``DAYS_IN``, if it is one: "Days" is "day"."""
    return (time_unit or "").strip().casefold().removesuffix("s")


def days_in(time_unit: str | None) -> float | None:
    """The length of a named time unit, if it is a known one."""
    return DAYS_IN.get(unit_name(time_unit))


def time_factor(old: str, new: str) -> float:
    """How many of the ``new`` time unit make one of the ``old``. Raises ``TwoItemError`` if that is not known."""
    if unit_name(old) == unit_name(new):
        return 1.0
    old_days, new_days = days_in(old), days_in(new)
    if old_days and new_days:
        return old_days / new_days
    unknown = (new if old_days else old).strip()
    cause = f"the length of the time unit {unknown[:40]!r} is not known" if unknown else "no time unit is named"
    known = text.listed(sorted(DAYS_IN, key=DAYS_IN.__getitem__))
    raise TwoItemError(f"This cannot be converted, because {cause}. The known time units are {known}.")


def date_at(start: date, time_unit: str, time: float) -> date:
    """The day on which a time falls. Months, quarters and years follow the calendar."""
    unit = unit_name(time_unit)
    if unit not in _MONTHS_IN:
        return start + timedelta(math.floor(time * DAYS_IN[unit] + _ALMOST_MIDNIGHT))
    whole = math.floor(time)
    first, following = (start + relativedelta(months=count * _MONTHS_IN[unit]) for count in (whole, whole + 1))
    return first + timedelta(math.floor((time - whole) * (following - first).days + _ALMOST_MIDNIGHT))
