"""Numbers as people write them: decimal commas, thousands separators, currency and percent signs."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from twoitem.errors import AmbiguousError, TwoItemError, option
from twoitem.files.workbook import Percentage, Uncomputed
from twoitem.model.fields import usual_price_range

# Letters before a sign name a country, as in US$. K€, M€ and T€ are thousands or millions.
CURRENCY = (
    r"(?:(?![KMT]\W)[A-Z]{0,2}[$€£¥₹₩₽₺₪฿₫₴₦₱]|EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TWD"
    r"|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|元|円)"
)
_WRITTEN = re.compile(
    rf"(?P<sign>[-+]?) ?{CURRENCY}? ?(?P<inner>[-+]?)(?P<digits>[0-9.,][0-9.,' ]*?)"
    rf"(?:[eE](?P<exponent>[-+]?[0-9]{{1,3}}))?"
    rf" ?(?:(?P<percent>%)|{CURRENCY})?(?P<trailing>-?)"
)
_GROUPED = r"[1-9][0-9]{{0,2}}(?:(?:[{0}' ][0-9]{{2}})*[{0}' ][0-9]{{3}}|(?:[{0}' ][0-9]{{3}})+)"
_STYLES = {
    mark: re.compile(rf"(?P<whole>[0-9]*|{_GROUPED.format(group)})(?:[{sign}](?P<fraction>[0-9]*))?")
    for mark, sign, group in (("point", ".", ","), ("comma", ",", "."))
}
_SAME = str.maketrans({"−": "-", "–": "-", "’": "'"})
# Needs no thought, and cannot be a number with a thousands point.
_PLAIN = re.compile(r"-?(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,20}(?:\.[0-9]{1,30})?")


@lru_cache(maxsize=4096)
def _cached_readings(written: str) -> dict[str, float]:
    """Return what the text means with a decimal point and with a decimal comma, where it means anything."""
    # NFKC would turn 10² into 102.
    text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in written)
    text = text.translate(_SAME).strip().removeprefix("'")
    text = re.sub(r'^="(.*)"$', r"\1", text)
    bracketed = text.startswith("(") and text.endswith(")")
    match = _WRITTEN.fullmatch(text[1:-1] if bracketed else text)
    if not match or len(signs := match["sign"] + match["inner"] + match["trailing"] + ("-" if bracketed else "")) > 1:
        return {}
    exponent = int(match["exponent"] or 0) - 2 * bool(match["percent"])
    found = {}
    for mark, style in _STYLES.items():
        if (digits := style.fullmatch(match["digits"])) and (digits["whole"] or digits["fraction"]):
            whole = re.sub("[^0-9]", "", digits["whole"])
            # A mantissa has no thousands.
            if not match["exponent"] or whole == digits["whole"]:
                found[mark] = float(f"{signs}0{whole}.{digits['fraction'] or 0}e{exponent}")
    return found


def number_readings(text: str) -> dict[str, float]:
    return _cached_readings(text) if len(text) <= 60 else {}


def is_number(cell: Any) -> bool:
    return bool(number_readings(cell)) if isinstance(cell, str) else type(cell) in (int, float, Percentage)


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """Return the decimal marks, "point" and "comma", that some of these cells can only be read with."""
    marks: set[str] = set()
    for cell in cells:
        if type(cell) is str and not cell.isdigit():
            if _PLAIN.fullmatch(cell):
                marks.add("point" if "." in cell else "")
            elif len(found := number_readings(cell)) == 1:
                marks.update(found)
    return marks - {""}


def table_decimal_mark(marks: set[str], delimiter: str) -> str | None:
    """Return the one mark that a table's numbers show, or None if they do not settle it.

    A comma-separated table that shows none is "plain": ``1.234`` has a decimal point, but ``1,234`` stays ambiguous.
    """
    if len(marks) == 1:
        return min(marks)
    return "plain" if not marks and delimiter == "," else None


def parse_number(cell: Any, decimal: str | None = "plain") -> float:
    """Raises ``TwoItemError`` if the cell is no number, or could be two."""
    if type(cell) is not str:
        if isinstance(cell, Uncomputed):
            raise cell.error()
        if type(cell) in (int, float, Percentage) and abs(cell) < 1e300:
            return float(cell)
        raise TwoItemError(f"{str(cell)[:40]} is not a number. Format the cell as a number and type it again.")
    if _PLAIN.fullmatch(cell):
        return float(cell)
    found = number_readings(cell)
    values = set(found.values())
    if not values or not all(map(math.isfinite, values)):
        raise TwoItemError(f"{cell[:40]!r} is not a number. Write one such as 1250 or 0.4.")
    if len(values) == 1:
        return values.pop()
    if decimal in found:
        return found[decimal]
    if decimal == "plain" and "," not in cell:
        return found["point"]
    small, large = sorted(values, key=abs)
    remedy = "" if decimal == "typed" else f", or choose the decimal mark{option('decimal')}"
    raise AmbiguousError(f"{cell!r} could mean {small:g} or {large:g}. Write {large:g} or {small:.4f}{remedy}.")


def parse_typed(text: str) -> float:
    """Read a number typed into the dashboard, where a point is always a decimal point."""
    text = text.strip()
    if not text:
        raise TwoItemError("This is empty. Type a number.")
    return parse_number(text, "typed" if "," in text else "point")


def split_list(text: str) -> list[str]:
    """Split a typed list, or a row or column pasted from a spreadsheet, whose empty cells are kept."""
    text = text.strip().strip("[]")
    if re.search(r"[\t\n]", text):
        cells = re.split(r"\t|\r?\n", text)
        # In a pasted column a space groups thousands, as in "1 200". But "120 130" is a typed line of two totals.
        if all(is_number(cell.strip()) and not re.search(r"(^| )\d{3} \d", cell) for cell in cells if cell.strip()):
            return cells
    # A comma between digits is a decimal comma, unless there are several and nothing else separates the entries.
    by_commas = text.count(",") > 1 and not re.search(r"[\s;]", text)
    return re.split("," if by_commas else r"[,;]?\s+|;", text.rstrip(",;")) if text else []


def complete_price_range(low: float | None, high: float | None, price: float | None) -> list[float] | None:
    """Return the range of which the ends were typed apart. An end left empty is half, or twice, today's price."""
    if low is None and high is None:
        return None
    if low is not None and high is not None:
        return [low, high]
    missing, default = ("lowest", "half") if low is None else ("highest", "twice")
    if price is None:
        raise TwoItemError(f"The {missing} price is empty. Give it too, or give today's price.")
    ends = [
        usual if given is None else given for given, usual in zip((low, high), usual_price_range(price), strict=True)
    ]
    if ends[0] > ends[1] >= 0:
        upside_down = f"that gives a range from {ends[0]:.15g} down to {ends[1]:.15g}"
        raise TwoItemError(f"An empty {missing} price means {default} today's, and {upside_down}. Give both ends.")
    return ends
