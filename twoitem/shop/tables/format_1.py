"""Format 1 had no date of counting in its stock table, so it saved an item's lots as a count and as orders placed."""

import math
from contextlib import suppress

from twoitem.errors import TwoItemError
from twoitem.files.table import name_key
from twoitem.shop.tables.cells import cell_value
from twoitem.shop.tables.tables import ShopTables, TextRow


def keep_reading(tables: ShopTables) -> None:
    """The shop's rows are for sales whose variants and branches were added up, so the reader must go on doing that."""
    tables.reading["format"] = 1


def restore_lots(tables: ShopTables) -> None:
    """Where a count is exactly the earlier deliveries that are still good, move those back to the stock table."""
    placed: dict[str, list[TextRow]] = {}
    for row in tables.placed:
        placed.setdefault(name_key(row.get("item", "")), []).append(row)
    with_lots = {name_key(row.get("item", "")) for row in tables.stock}
    for item in tables.items:
        key = name_key(item.get("item", ""))
        # An item with a missing or wrong cell stays as it is.
        with suppress(TwoItemError, TypeError, KeyError):
            count, day, life = (cell_value("items", each, item[each]) for each in ("on_hand", "counted", "shelf_life"))
            ages = [(day - cell_value("placed", "delivery_date", row["delivery_date"])).days for row in placed[key]]
            lots = [row for row, age in zip(placed[key], ages, strict=True) if 0 < age < life]
            total = sum(cell_value("placed", "quantity", row["quantity"]) for row in lots)
            if lots and key not in with_lots and math.isclose(count, total):
                tables.stock += [row | {"counted": str(day)} for row in lots]
                tables.placed = [row for row in tables.placed if row not in lots]
                del item["on_hand"], item["counted"]
