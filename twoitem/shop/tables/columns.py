"""The one place for each column of a shop's tables: its label, unit, default, help and bounds."""

import re
from dataclasses import dataclass, replace
from typing import Literal, get_args

from twoitem.model.fields import MAX_STEPS
from twoitem.shop.tables.shop import EventKind

MAX_SHOP_ITEMS = 5_000
MAX_ROWS = 200_000
YEARLY_HOLDING_SHARE = 0.25

Kind = Literal["name", "number", "share", "days", "date", "weekdays", "choice"]
NUMERIC: tuple[Kind, ...] = ("number", "share", "days")


@dataclass(frozen=True)
class ShopColumn:
    """One column. ``default`` says in words what an empty cell means. In ``unit``, {money} stands for the currency.

    A "share" may be typed as a percentage, and "days" are whole. ``also`` has other headers that mean this column.
    """

    key: str
    label: str
    kind: Kind
    help: str
    unit: str = ""
    default: str = ""
    required: bool = False
    smallest: float = 0.0
    largest: float = 1e9
    choices: tuple[str, ...] = ()
    also: tuple[str, ...] = ()

    @property
    def full_help(self) -> str:
        return f"{self.help} Empty: {self.default}." if self.default else self.help


def _by_key(*columns: ShopColumn) -> dict[str, ShopColumn]:
    return {column.key: column for column in columns}


_ITEM = ShopColumn(
    "item", "Item", "name", "Its name in the sales file, in any letter case.", required=True,
    also=("item name", "product", "product name", "article", "name"),
)  # fmt: skip
_SUPPLIER = ShopColumn(
    "supplier", "Supplier", "name", "Items of one supplier are ordered together.", default="one supplier",
    also=("supplier name", "vendor"),
)  # fmt: skip
_QUANTITY = ShopColumn(
    "quantity", "Quantity", "number", "The size of the order.", "units", required=True, also=("units", "qty")
)
_DELIVERY_DATE = ShopColumn(
    "delivery_date", "Delivery date", "date", "The morning when it arrived, or will arrive.", required=True,
    also=("delivery", "delivered", "arrival", "date"),
)  # fmt: skip
_COUNTED = ShopColumn(
    "counted", "Counted on", "date", "The morning of the count. Sales since then are taken off.", default="today"
)
_RATE = ShopColumn(
    "rate_1", "Holding cost 1", "number", "What it costs to keep one unit for one day.", "{money} per unit per day",
    f"{YEARLY_HOLDING_SHARE:.0%} of the cost a year", also=("holding cost", "holding rate"),
)  # fmt: skip


def _break(number: int) -> ShopColumn:
    meaning = f"The time in stock after which holding cost {number + 1} applies."
    return ShopColumn(f"break_{number}", f"Holding break {number}", "number", meaning, "days", smallest=0.001)


def _later_rate(number: int) -> ShopColumn:
    meaning = f"What it costs to keep one unit for one day, after holding break {number - 1}."
    return replace(_RATE, key=f"rate_{number}", label=f"Holding cost {number}", help=meaning, default="", also=())


COLUMNS: dict[str, dict[str, ShopColumn]] = {
    "items": _by_key(
        _ITEM,
        ShopColumn("unit_cost", "Cost", "number", "What you pay for one unit, not for a pack.", "{money} per unit",
            required=True, also=("cost per unit", "cost price", "purchase price")),
        ShopColumn("price", "Price", "number", "What one unit sells for.", "{money} per unit",
            required=True,
            also=("selling price", "regular price", "sale price", "sales price", "retail price", "unit price")),
        ShopColumn("shelf_life", "Shelf life", "days", "The days on which it can be sold, counting the day it arrives.",
            "days", "it keeps", smallest=1, largest=36_500),
        ShopColumn("pack_size", "Pack size", "number", "An order is a whole number of packs of this size.", "units",
            "1", smallest=0.001, also=("units per pack", "case size")),
        ShopColumn("minimum_quantity", "Minimum quantity", "number", "An order of this item is 0, or at least this.",
            "units", "0", also=("min quantity", "min qty", "minimum order quantity", "moq")),
        ShopColumn("on_hand", "In stock", "number", "What was on the shelf when you counted, before opening.", "units",
            "0", also=("stock on hand", "stock")),
        _COUNTED,
        _SUPPLIER,
        ShopColumn("deterioration", "Spoilage", "share", "The share of the stock that spoils each day, such as 2%.",
            "per day", "none", largest=1),
        _RATE,
        _break(1),
        _later_rate(2),
        ShopColumn("holding_mode", "Holding mode", "choice",
            "Retroactive: the last holding cost reached applies to all the days. Incremental: each to its own days.",
            default="retroactive", choices=("retroactive", "incremental")),
    ),
    "suppliers": _by_key(
        replace(_SUPPLIER, help="Its name in the table of items.", also=(*_SUPPLIER.also, "name")),
        ShopColumn("lead_time", "Lead time", "days", "The days from an order to its delivery: 1 is the next morning.",
            "days", "1", largest=365),
        ShopColumn("order_days", "Order days", "weekdays",
            "The weekdays when you can order, such as Mon, Thu or mon-fri.",
            default="every day", also=("ordering days", "order day")),
        ShopColumn("delivery_days", "Delivery days", "weekdays", "The weekdays when it delivers, such as Tue, Fri.",
            default="every day", also=("delivery day",)),
        ShopColumn("ordering_cost", "Cost of a delivery", "number", "What each delivery costs, whatever its size.",
            "{money}", "0", also=("order cost", "delivery cost", "delivery charge", "delivery fee")),
        ShopColumn("minimum_order_value", "Minimum order value", "number", "The supplier takes no smaller order.",
            "{money}", "0", also=("min order value",)),
    ),
    "stock": _by_key(
        _ITEM,
        replace(_QUANTITY, help="What is left of this delivery, or the size of an order on its way."),
        _DELIVERY_DATE,
        _COUNTED,
    ),
    "events": _by_key(
        ShopColumn("date", "Date", "date", "The day, or the first of several.", required=True,
            also=("from", "start", "start date", "day")),
        ShopColumn("event", "Event", "choice",
            "Sold out: more could have been sold. Unusual: the forecast ignores the day. Normal: it learns from the "
            "day, though it looks odd. Closed: your shop is closed. No delivery: the supplier does not "
            "come. Expect: give the units, or a factor.", required=True, choices=get_args(EventKind)),
        ShopColumn("until", "Until", "date", "The last day, if it lasts for several.", default="one day",
            also=("to", "end", "end date")),
        replace(_ITEM, help="The one item that it is about.", required=False, default="every item",
                also=_ITEM.also[:-1]),
        replace(_SUPPLIER, help="The one supplier that it is about.", default="every supplier"),
        ShopColumn("units", "Units", "number", "For “expect”: about how many will be wanted each day.",
            "units per day"),
        ShopColumn("factor", "Factor", "share", "For “expect”: 2 is twice the forecast, and 0.5 is half.",
            "times the forecast", largest=1000),
    ),
    "placed": _by_key(
        _ITEM,
        _QUANTITY,
        _DELIVERY_DATE,
        ShopColumn("order_number", "Order number", "number", "Rows with the same number were placed together.",
            smallest=1),
        ShopColumn("order_date", "Order date", "date", "As on the sheet.", default="the last possible day"),
        ShopColumn("pack_size", "Pack size", "number", "As on the sheet.", "units", "the item's", smallest=1e-6),
        ShopColumn("unit_cost", "Cost", "number", "As on the sheet.", "{money} per unit", "the item's"),
    ),
    "overruled": _by_key(_ITEM, _DELIVERY_DATE, replace(_QUANTITY, help="Your own quantity for this delivery.")),
}  # fmt: skip

# A supplier's terms. They may also stand in the items table.
TERMS = tuple(key for key in COLUMNS["suppliers"] if key != "supplier")


def has_column(table: str, key: str) -> bool:
    """Items can also have a supplier's terms, and more holding steps."""
    step = re.fullmatch(r"(?:break|rate)_([1-9][0-9]{0,2})", key)
    return key in COLUMNS[table] or (table == "items" and (int(step[1]) <= MAX_STEPS if step else key in TERMS))


def column_of(table: str, key: str) -> ShopColumn:
    if column := COLUMNS[table].get(key) or COLUMNS["suppliers"].get(key):
        return column
    stem, number = key.split("_")
    return (_break if stem == "break" else _later_rate)(int(number))
