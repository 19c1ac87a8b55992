"""Refuses a file that has some of a table's columns, but is another kind of file, such as a till's export."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.dates import day_readings
from twoitem.files.numbers import is_number
from twoitem.files.table import Row, plain_name

_ROWS_LOOKED_AT = 2_000
_OF_A_TILL = re.compile(r"receipt|transaction|ticket|cashier|customer|buyer|payment|^(time|sales|.*sold)$")
_OF_A_LIST = re.compile(r"stock|inventor|onhand|shelflife|packsize")
# Beside a bare "date", more rows of one item than this are taken for days of sales.
_MOST_LOTS_AN_ITEM = 3


def refuse_other_kinds(
    table: str, header: Sequence[str], rows: Sequence[Row], places: dict[str, int], source: str
) -> None:
    """``places`` has the place in the ``header`` of each column of ``table`` that was found."""
    names = [plain_name(name) for name in header]
    columns = [[cells[place] for _, cells in rows[:_ROWS_LOOKED_AT]] for place in range(len(header))]
    remedy = "Check that it is the right file."
    if {"scenario", "demand"} <= set(names):
        kind = "a batch table of scenarios"
    elif table != "events" and {"date", "event"} <= set(names):
        kind = "a table of events"
    elif _is_sales(table, names, columns, places):
        kind, remedy = "sales", "Give it as the sales file."
        if "delivery_date" in places and names[places["delivery_date"]] == "date":
            remedy += " If it is stock, name its dates delivery_date."
    else:
        return
    raise TwoItemError(f"{source}: this looks like {kind}, not a table of {table}. {remedy}")


def _is_sales(table: str, names: list[str], columns: list[list[Any]], places: dict[str, int]) -> bool:
    if "item" not in places or "event" in places or not (items := Counter(filter(None, columns[places["item"]]))):
        return False
    if _holds_dates(columns[places["item"]]):
        return True
    is_of_a_till, most_rows = any(map(_OF_A_TILL.search, names)), max(items.values())
    if "delivery_date" in places:
        if names[places["delivery_date"]] == "date":
            return is_of_a_till or most_rows > _MOST_LOTS_AN_ITEM
        return is_of_a_till and most_rows > _MOST_LOTS_AN_ITEM
    # A list of items can have dates too. It names most items once, unless it has the stock of each size.
    if any(map(_OF_A_LIST.search, names)):
        return False
    is_dated = any(_holds_dates(cells) for place, cells in enumerate(columns) if place not in places.values())
    return is_dated and (items.total() >= 2 * len(items) or (is_of_a_till and most_rows > 1))


def _holds_dates(cells: list[Any]) -> bool:
    """A code or an amount could pass for a spreadsheet's number of a day, so numbers do not count."""
    filled = [cell for cell in cells[:20] if cell != ""]
    return 2 * sum(not is_number(cell) and bool(day_readings(cell)) for cell in filled) > len(filled)
