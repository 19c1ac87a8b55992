"""Older links to ``/fit`` hold costs under names such as "cost-max_period-Bread-week". This moves them to the shop."""

import re
from contextlib import suppress
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.numbers import parse_typed
from twoitem.model.dates import days_in
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.shop.tables import ShopTables

# Each old name's column, and the power of the days in its time unit that converts it to days.
_COLUMNS = {
    "unit_cost": ("unit_cost", 0),
    "pack_size": ("pack_size", 0),
    "max_period": ("shelf_life", 1),
    "holding_rates": ("rate_1", -1),
    "deterioration": ("deterioration", -1),
}
_OLD_NAME = re.compile(rf"cost-({'|'.join(_COLUMNS)})-(.+)-(\w*)")


def move_costs(settings: dict[str, Any], tables: ShopTables, overwrite: bool) -> int:
    """Move the costs of the tables' items out of a link's settings. Return how many lost to a cell that was filled."""
    rows, lost = {row.get("item"): row for row in tables.items}, 0
    for old in map(_OLD_NAME.fullmatch, list(settings)):
        if not (old and old[2] in rows and isinstance(typed := settings.pop(old[0]), str) and typed.strip()):
            continue
        row, (column, power), days = rows[old[2]], _COLUMNS[old[1]], days_in(old[3]) or 1
        with suppress(TwoItemError):
            value = parse_typed(typed) * days**power
            typed = f"{round(value, 0) if column == 'shelf_life' and days > 1 else value:.12g}"
        if overwrite or not row.get(column):
            row[column] = typed
        lost += row[column] != typed
    if isinstance(currency := settings.pop("cost-currency", None), str) and (overwrite or not tables.currency):
        tables.currency = currency[:MAX_LABEL_LENGTH]
    return lost
