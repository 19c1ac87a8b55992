"""The usual exports of web shops and tills, known by their headers."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.files.columns import Column
from twoitem.model.numerics import Indices


@dataclass(frozen=True)
class Export:
    """Each field names a column, or several that may stand for it, with | between them.

    A file is this export if it has the time, item, units and receipt, and the ``mark``. ``price`` is of one unit and
    ``amount`` of a whole line. ``packed`` is a pattern for the columns that list an order's lines in a cell, by
    their names in lower case without spaces or underscores. ``day_first`` is the export's own order of day and month.
    """

    name: str
    time: str
    item: str
    units: str
    receipt: str
    price: str = ""
    amount: str = ""
    mark: str = ""
    packed: str = ""
    day_first: bool | None = None


# The columns that ``unpacked`` makes.
_LINE = ("Line item", "Line quantity", "Line total")
_WOO, _WOO_ORDER = "WooCommerce orders", "order_id|order_number"
EXPORTS = (
    Export("Shopify orders", "Created at", "Lineitem name", "Lineitem quantity", "Name", price="Lineitem price"),
    Export("Etsy sold items", "Sale Date", "Item Name", "Quantity", "Order ID", price="Price",
           mark="Buyer|Listing ID|Date Paid", day_first=False),
    Export("Square item sales", "Date", "Item", "Qty", "Transaction ID", amount="Gross Sales",
           mark="Price Point Name|Event Type|Modifiers Applied"),
    # Advanced Order Export. Its "Item Cost" is what the customer paid.
    Export(_WOO, "Order Date", "Item Name|Product Name|Name", "Quantity|Quantity (- Refund)", "Order Number|Order ID",
           price="Item Cost", mark="Item Cost|Item #|Quantity (- Refund)|Email (Billing)"),
    # Customer/Order/Coupon Export and Import Export Suite, with a row for each item or for each order.
    Export(_WOO, "order_date|date", "item_name", "item_quantity", _WOO_ORDER, price="item_price",
           amount="item_subtotal|item_total", mark="item_refunded_qty|item_meta|billing_email|billing_first_name"),
    Export(_WOO, "order_date|date", *_LINE[:2], _WOO_ORDER, amount=_LINE[2], packed=r"lineitem\d+|lineitems"),
    # The Orders report of WooCommerce's own Analytics.
    Export(_WOO, "Date", *_LINE[:2], "Order #", packed=r"product\(s\)"),
)  # fmt: skip


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name).casefold())


def _is_packed(export: Export, name: str) -> bool:
    return bool(re.fullmatch(export.packed, _key(name)))


def export_of(header: Sequence[str]) -> Export | None:
    """Return the export that has this header, with each column named as the file names it."""
    spelt = {_key(name): name for name in reversed(header)}

    def found(wanted: str) -> str:
        return next((spelt[key] for key in map(_key, wanted.split("|")) if key and key in spelt), "")

    for export in EXPORTS:
        if export.packed and not any(_is_packed(export, name) for name in header):
            continue
        roles = ("time", "receipt") if export.packed else ("time", "receipt", "item", "units", "price", "amount")
        own = replace(export, **{role: found(getattr(export, role)) for role in roles})  # type: ignore[arg-type]
        if own.time and own.item and own.units and own.receipt and (not export.mark or found(export.mark)):
            return own
    return None


def unpacked(export: Export, columns: list[Column], numbers: Indices) -> tuple[list[Column], Indices]:
    """Give each line that an order's cells list a row of its own. Those cells go, since they can hold messages."""
    packed = [each for each in columns if _is_packed(export, each.name)]
    found = []
    for column in packed:
        listed = [list(_lines_in(" ".join(str(value).split()))) for value in column.values]
        if (unread := np.array([not each for each in listed])[column.codes] & ~column.empty).any():
            remedy = "Export the orders with one row for each item."
            raise TwoItemError(f"row {numbers[unread.argmax()]}, column {column.name}: no items were found. {remedy}")
        found += [(row, line) for row, code in enumerate(column.codes.tolist()) for line in listed[code]]
    if not found:
        raise TwoItemError("no order lists any item. Export the orders with their items.")
    found.sort(key=lambda each: each[0])
    rows = np.array([row for row, _ in found])
    cells = [[line[place] for _, line in found] for place in range(len(_LINE))]
    added = [Column(name, [], np.arange(len(rows))).changed(each) for name, each in zip(_LINE, cells, strict=True)]
    return [*(each.take(rows) for each in columns if each not in packed), *added], numbers[rows]


def _lines_in(cell: str) -> Iterator[tuple[str, str, str]]:
    """Yield the item, quantity and total of each line: of "2× Fern, 1× Pot", "name:Fern|quantity:2;name:…" or JSON."""
    if re.match(r"'?-?[\d.]+ ?×", cell):
        for units, item in re.findall(r"(-?[\d.]+) ?× ?(.+?)(?=, -?[\d.]+ ?× |$)", cell):
            yield item, units, ""
        return
    lines = [dict(re.findall(r"(?:^|\|)(\w+):([^|]*)", each)) for each in re.split(r";(?=(?:id|name):)", cell)]
    if cell.startswith("[{"):
        with suppress(ValueError, RecursionError):
            lines = [each for each in json.loads(cell) if isinstance(each, dict)]
    for line in lines:
        if "name" in line and "quantity" in line:
            total = line.get("sub_total") or line.get("subtotal") or line.get("total") or ""
            yield str(line["name"]).strip(), str(line["quantity"]), str(total)
