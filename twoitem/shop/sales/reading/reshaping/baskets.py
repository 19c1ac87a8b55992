"""Orders that list their items in one cell are given a row for each item."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.columns import SalesColumn
from twoitem.shop.sales.reading.evidence import words

# The columns that ``unpacked`` makes.
LINE = ("Line item", "Line quantity", "Line total", "Line refunded quantity")
_COUNTED = r"(-?[\d.]+)(?: ?× ?| ?x )"
_BETWEEN = r"(?:[,;]| [+|]) "
# "Eggs x 6" alone may be one item's name, so only a list of such lines shows that the counts come last.
_COUNTED_LAST = rf"(.{{0,200}}?\D) [x×] ?(\d+)(?:{_BETWEEN}|$)"


def lists_items(column: SalesColumn) -> bool:
    """Return whether the cells list items. "4 x AA battery" is one item's name, if it never has another count."""
    listing = rf"(?s)'?{_COUNTED}|(.*\|)?name:.*\|quantity:|.*\D [x×] ?\d+$"
    if not evidence.mostly(column, lambda value: re.match(listing, str(value)), 0.3):
        return False
    lines = [list(_lines_in(str(value))) for value in column.values[:200]]
    if any(len(each) > 1 for each in lines):
        return True
    counted = {line[:2] for each in lines for line in each}
    one_line = r"^'?-?\d+× |\|quantity:" + (f"|^'?{_COUNTED}" if len(counted) > len(dict(counted)) else "")
    return evidence.mostly(column, lambda value: re.search(one_line, str(value)), 0.9)


def unpacked(
    packed: Sequence[SalesColumn], columns: list[SalesColumn], numbers: Indices, source: str
) -> tuple[list[SalesColumn], Indices]:
    """Give each line that an order's cells list a row of its own. Those cells go, since they can hold messages."""
    found = []
    for column in packed:
        listed = [list(_lines_in(str(value))) for value in column.values]
        if (unread := np.array([not each for each in listed])[column.codes] & ~column.empty).any():
            cell = f"{source}: row {numbers[unread.argmax()]}, column {column.name}"
            raise TwoItemError(f"{cell}: no items were found. Export the orders with one row for each item.")
        found += [(row, line) for row, code in enumerate(column.codes.tolist()) for line in listed[code]]
    if not found:
        raise TwoItemError(f"{source}: no order lists any item. Export the orders with their items.")
    found.sort(key=lambda each: each[0])
    rows = np.array([row for row, _ in found])
    cells = [[line[place] for _, line in found] for place in range(len(LINE))]
    added = [SalesColumn(name, [], np.arange(len(rows))).changed(each) for name, each in zip(LINE, cells, strict=True)]
    others = [each for each in columns if each not in packed]
    units = evidence.rough_numbers(added[1], len(rows))
    signs = _signs(others, np.bincount(rows, units, len(numbers)).astype(float))[rows]
    if (signs < 1).any():
        added[1] = SalesColumn(LINE[1], [], np.arange(len(rows))).changed((units * signs).tolist())
    return [*(each.take(rows) for each in others), *added], numbers[rows]


def _signs(columns: Sequence[SalesColumn], listed: Floats) -> Floats:
    """A refund may list its order's items again. Return 1 for a sale, −1 if they came back, and 0 if only money did."""
    numeric = [each for each in columns if words(each.name) & (evidence.QUANTITY | evidence.SALES | {"revenue"})]
    told = [evidence.rough_numbers(each, len(listed)) for each in numeric if evidence.holds_numbers(each)]
    counts = [each for each in told if (each == listed).mean() > 0.5]
    # Without the order's own count of items, its money shows the refund.
    is_refund = (listed > 0) & np.any([counts[0] <= 0] if counts else [each < 0 for each in told], axis=0)
    return np.where(is_refund, -1.0 * (counts[0] == -listed) if counts else 0.0, 1.0)


def _lines_in(cell: str) -> Iterator[tuple[str, str, str, str]]:
    """Yield the cells of ``LINE`` for each line: of "2× Fern, 1× Pot", "name:Fern|quantity:2;name:…" or JSON."""
    cell = " ".join(re.sub(rf"[,;]? ?\r?\n(?={_COUNTED})|(?<=[x×] \d)\r?\n", ", ", cell).split())
    if re.match(f"'?{_COUNTED}", cell):
        for units, item, _ in re.findall(rf"{_COUNTED}(.+?)(?={_BETWEEN}{_COUNTED}|$)", cell):
            yield item, units, "", ""
        return
    if re.search(r"\D [x×] ?\d+$", cell) and "quantity" not in cell:
        yield from ((item, units, "", "") for item, units in re.findall(_COUNTED_LAST, cell))
    # A separator may be part of a name, with or without a backslash before it.
    field = r"(?:^|\|)(\w+):((?:\\.|(?!\|\w+:|\|$).)*)"
    fields = [re.findall(field, each) for each in re.split(r";(?=(?:id|name):)", cell)]
    lines = [{key: re.sub(r"\\([|;:,=])", r"\1", value) for key, value in each} for each in fields]
    if cell.startswith("[{"):
        with suppress(ValueError, RecursionError):
            lines = [each for each in json.loads(cell) if isinstance(each, dict)]
    for line in lines:
        if "name" in line and "quantity" in line:
            total = line.get("sub_total") or line.get("subtotal") or line.get("total") or ""
            yield str(line["name"]).strip(), str(line["quantity"]), str(total), str(line.get("refunded_qty") or "")
