"""A value with its unit, such as "120 a week", "14 days" or "22% a year", as a number in the scenario's units.

Every box, cell and header is read by ``read_value``. A field's unit in ``model/fields.py`` says what fits it.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.numbers import CURRENCY, is_number, parse_number, parse_typed
from twoitem.files.workbook import Percentage
from twoitem.model.dates import DAYS_IN, time_factor, unit_name
from twoitem.model.fields import FIELDS, SMALLEST, Field
from twoitem.model.numerics import without_rounding_error

_LONGEST = 100
_SHORT_NAMES = {
    "h": "hour", "hr": "hour", "d": "day", "w": "week", "wk": "week", "mo": "month", "mth": "month",
    "qtr": "quarter", "y": "year", "yr": "year", "annum": "year",
}  # fmt: skip
_ADVERBS = {"daily": "day", "annual": "year", "annually": "year", "p.a": "year", "pa": "year"}
_ADVERBS |= {f"{name}ly": name for name in DAYS_IN if name != "day"}
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "000": 1e3, "million": 1e6}
_OF_COST = re.compile(r"\bof (?:the |its )?(?:unit |item |stock |purchase )?(?:cost|value)\b")
_HALF_LIFE = re.compile(r"\bhalf[- ]?life\b(?: of\b|:)?", re.IGNORECASE)
# Words that say what is counted, and change no number.
_COUNTED = re.compile(
    r"(?:\bper |/ ?)?\b(?:unit|item|piece|pc|order)s?\b|\b(?:of (?:the )?(?:stock|sales)|sold|spoilage|spoils?|in)\b"
)
_TIME = re.compile(r"(?P<per>(?:per|an?|each|every) |/ ?)?(?:(?P<count>[1-9][0-9]{0,3}) )?(?P<name>[^0-9]+?)\.?")
_NUMBER_FIRST = re.compile(
    rf"(?P<number>[-+−–]? ?{CURRENCY}? ?[-+−–]?[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?(?:[eE][-+]?[0-9]+)?)"
    r"(?: ?/ ?(?P<divisor>[0-9][0-9.,]*))?(?P<words>.*)"
)


@dataclass(frozen=True)
class Unit:
    """What the words after a number, or in a header, say. "% per 2 weeks" is a percentage per ``count`` of ``time``."""

    percent: bool = False
    of_cost: bool = False
    half_life: bool = False
    multiple: float = 1.0
    time: str = ""
    count: int = 1
    per: bool = False


NO_UNIT = Unit()


@lru_cache(maxsize=1024)
def read_unit(words: str, time_unit: str = "") -> Unit:
    """Read words such as "units/week", "% of unit cost", "annual" or "thousands". Refuses any that it does not know.

    The scenario's ``time_unit`` is known too, whatever it is called. A currency changes nothing.
    """
    rest = re.sub(rf"(?<![^\W\d]){CURRENCY}(?![^\W\d])", " ", _plain(words)).casefold()
    rest, percent = re.subn(r"%|\bper ?cent(?:age)?\b", " ", rest)
    rest, of_cost = _OF_COST.subn(" ", rest)
    rest, half_life = _HALF_LIFE.subn(" ", rest)
    kept, multiple = [], 1.0
    for word in _COUNTED.sub(" ", rest).replace(",", " ").replace("/", " / ").split():
        if (name := word.strip("'’").removesuffix("s")) in _MULTIPLES:
            multiple *= _MULTIPLES[name]
        else:
            kept.append(word)
    said = bool(percent), bool(of_cost), bool(half_life), multiple
    if not kept:
        return Unit(*said)
    if match := _TIME.fullmatch(" ".join(kept)):
        name = unit_name(match["name"])
        time = _ADVERBS.get(name) or _SHORT_NAMES.get(name, name)
        if name == unit_name(time_unit) or time in DAYS_IN:
            time = name if name == unit_name(time_unit) else time
            return Unit(*said, time, int(match["count"] or 1), bool(match["per"]) or name in _ADVERBS)
    raise TwoItemError(f"{words.strip()[:40]!r} is not a known unit. The known times are {text.listed(list(DAYS_IN))}.")


def read_value(
    cell: Any,
    field: Field,
    time_unit: str,
    unit_cost: float | None = None,
    *,
    header: Unit = NO_UNIT,
    decimal: str | None = "typed",
) -> float:
    """Return a box's or a cell's value for ``field``, in ``time_unit``. Raises ``TwoItemError`` with the remedy.

    ``unit_cost`` is needed for a holding rate given as a percentage. The unit of the cell's ``header`` applies where
    the cell has none of its own. ``decimal`` is a table's decimal mark, as for ``parse_number``.
    """
    number, own = number_and_unit(cell, field, time_unit, decimal)
    if own is NO_UNIT and header is NO_UNIT:
        return number
    shown = repr(str(cell).strip()[:40])
    timed = own if own.time else header
    number *= header.multiple if own.multiple == 1 else own.multiple
    if own.percent or header.percent:
        if not field.percent:
            raise TwoItemError(f"{field.label} cannot be a percentage. {_advice(field)}")
        number /= 1 if field.percent == "percentage" else 100
    if own.of_cost or header.of_cost or (field.percent == "of cost" and (own.percent or header.percent)):
        if field.percent != "of cost":
            raise TwoItemError(f"{field.label} cannot be a share of the unit cost. {_advice(field)}")
        if not unit_cost:
            raise TwoItemError(f"{shown} is a share of the unit cost. Give a unit cost above 0, or the rate in money.")
        number *= unit_cost
    half_life = own.half_life or (header.half_life and not own.per)
    if half_life and (field not in (FIELDS["deterioration"], FIELDS["decay"]) or number < SMALLEST or own.percent):
        raise TwoItemError(f"{shown} cannot be a half-life here. {_advice(field)}")
    if timed.time:
        power = 1 if half_life else field.time_power
        # A header such as "Demand (week)" can only mean per week.
        if not power or (timed.per != (power < 0) and (timed is own or timed.per)):
            given = f"a rate per {timed.time}" if timed.per else "a length of time"
            raise TwoItemError(f"{field.label} cannot be {given}. {_advice(field)}")
        length = timed.count * time_factor(timed.time, time_unit)
        if field is FIELDS["coefficients"] and length != 1:
            raise TwoItemError(f"{shown} cannot be converted, as it multiplies a power of time. {_advice(field)}")
        number *= length**power
    return without_rounding_error(math.log(2) / number if half_life else number)


def _plain(written: str) -> str:
    """Without wide characters and repeated spaces. NFKC alone would turn 10² into 102."""
    normal = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in written)
    return " ".join("".join(normal).split())


def number_and_unit(cell: Any, field: Field, time_unit: str, decimal: str | None) -> tuple[float, Unit]:
    def number(written: Any) -> float:
        return parse_typed(written) if decimal == "typed" and type(written) is str else parse_number(written, decimal)

    if type(cell) is Percentage:
        return without_rounding_error(100 * number(cell)), Unit(percent=True)
    if type(cell) is not str or len(cell) > _LONGEST or cell.replace(".", "").isdigit():
        return number(cell), NO_UNIT
    written = _plain(cell)
    if is_number(written):
        return (number(written.replace("%", "")), Unit(percent=True)) if "%" in written else (number(cell), NO_UNIT)
    written, half_life = _HALF_LIFE.subn("", written)
    match = _NUMBER_FIRST.fullmatch(written.strip())
    if not match or not is_number(match["number"]):
        return number(cell), NO_UNIT
    try:
        unit = read_unit("half-life " * half_life + match["words"], time_unit)
    except TwoItemError:
        raise TwoItemError(f"{cell.strip()[:40]!r} is not a number with a known unit. {_advice(field)}") from None
    if re.search(r"(per |/ ?)order", match["words"].casefold()) and not field.unit.endswith("per order"):
        raise TwoItemError(f"{field.label} cannot be an amount per order. {_advice(field)}")
    if not (divisor := number(match["divisor"]) if match["divisor"] else 1):
        raise TwoItemError(f"{cell.strip()[:40]!r} divides by 0. {_advice(field)}")
    return number(match["number"]) / divisor, unit


def _advice(field: Field) -> str:
    return f"Write a number such as 1250 or 0.4{f', or {field.example}' if field.example else ''}."
