"""One format for each kind of number, and one way to write units and symbols, for every view."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from string import ascii_lowercase

# A table as text, header first.
Rows = list[list[str]]

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _fixed(value: float, decimals: int, digits: int) -> str:
    """At least ``decimals`` decimals and ``digits`` significant digits; powers of ten at the extremes."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    needed = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return format(value, f"{',' if abs(value) >= 1e4 else ''}.{max(decimals, needed)}f")


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def cost(value: float) -> str:
    """Money: 1155.18, 2.555, 12,500.00."""
    return _fixed(value, 2, 4)


def cost_difference(value: float) -> str:
    """A gap between two costs: 21.64, 0.047."""
    return _fixed(value, 2, 2)


def quantity(value: float) -> str:
    """Units of stock: 114.33."""
    return _fixed(value, 2, 3)


def period(value: float) -> str:
    """A time, to four significant digits: 0.3806, 12. A selling period needs ``PeriodText``, which knows the breaks."""
    return _trimmed(_fixed(value, 0, 4))


def number(value: float) -> str:
    """Any other figure, to five significant digits."""
    return _trimmed(_fixed(value, 0, 5))


def exact(value: float) -> str:
    """An input as it would be typed, with no digit lost."""
    return repr(float(value)).removesuffix(".0")


def is_computed(value: float) -> bool:
    """Whether a number has more digits than anyone types, as one has after a change of unit."""
    return value != float(f"{value:.10g}")


def readable(value: float, digits: int = 6) -> str:
    """An input as it would be typed. One that was computed is rounded, though never within its whole part."""
    if not is_computed(value):
        return exact(value)
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else exact(float(f"{value:.{digits}g}"))


def percent(share: float, signed: bool = False) -> str:
    """A share as a percentage: 1.9%, 0.0045%."""
    share = share if abs(share) > 1e-9 else 0.0
    if 0 < abs(share) < 1e-5:
        return "under 0.001%"
    return ("+" if signed and share > 0 else "") + _trimmed(_fixed(100 * share, 1, 2)).replace("-", "−") + "%"


def subscript(symbol: str, index: int) -> str:
    return symbol + str(index).translate(_SUBSCRIPTS)


def superscript(power: int) -> str:
    return "" if power == 1 else "⁰¹²³⁴⁵⁶⁷⁸⁹"[power]


@lru_cache(maxsize=256)
def short_rates(rates: tuple[float, ...]) -> tuple[str, ...]:
    """An item's holding rates, for labels. Computed ones have three digits, if that tells them apart."""
    short = tuple(number(float(readable(rate, 3))) for rate in rates)
    return short if len(set(short)) == len(set(rates)) else tuple(map(number, rates))


@lru_cache(maxsize=256)
def rate_names(rates: tuple[float, ...]) -> tuple[str, ...]:
    """A name for each step of an item: its holding rate, with a letter if that repeats, as in 8a, 9, 8b."""
    printed, names = short_rates(rates), []
    for step, rate in enumerate(printed):
        alphabets, letter = divmod(printed[:step].count(rate), 26)
        names.append(rate + ascii_lowercase[letter] * (alphabets + 1) if printed.count(rate) > 1 else rate)
    return tuple(names)


def unit(template: str, time_unit: str, currency: str = "") -> str:
    """Fill a unit such as ``{money} per {time}`` with a scenario's labels. ``{times}`` is the plural."""
    if not currency:
        template = template.removeprefix("{money} ")
    return template.format(money=currency or "money", time=time_unit or "time unit", times=_plural(time_unit))


def _plural(time_unit: str) -> str:
    word = time_unit or "time unit"
    countable = word in {"time unit", "second", "minute", "hour", "day", "week", "month", "quarter", "year", "period"}
    return f"{word}s" if countable else word


def with_time_unit(written: str, time_unit: str) -> str:
    return f"{written} {(time_unit or 'time unit') if written.split()[-1] == '1' else _plural(time_unit)}"


def duration(value: float, time_unit: str) -> str:
    """A time with its unit: 3 days, 1 week."""
    return with_time_unit(period(value), time_unit)


def day(value: date, year: bool = False) -> str:
    """A date: Monday 4 January, or Monday 4 January 2027."""
    return f"{value:%A} {value.day} {value:%B}" + (f" {value.year}" if year else "")


def count(number: float, noun: str, plural: str = "") -> str:
    """A number of things: 1 pack, 6 packs."""
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Sequence[str]) -> str:
    """As in a sentence: a, b and c."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def listed_up_to(most: int, words: Sequence[str]) -> str:
    """As ``listed``, but words past the ``most`` are only counted: a, b and 3 more."""
    return listed([*words[:most], f"{len(words) - most:,} more"] if len(words) > most else words)


def money(value: float, currency: str) -> str:
    return f"{cost(value)} {currency}".strip()


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A table as indented lines of plain text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
