"""The changes that keep a shop's tables right from week to week: new sales, orders placed, and days that pass."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from twoitem.files.table import name_key
from twoitem.shop.order.result import Decision, OrderLine
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import OLDEST
from twoitem.shop.tables import COLUMNS, ShopTables, checked_shop
from twoitem.shop.tables.cells import value
from twoitem.shop.tables.names import Names, supplier_of
from twoitem.shop.tables.tables import TextRow
from twoitem.shop.views.order_sheet import units

# A delivery that has been out of date for this many days has no more effect on today's stock.
_LONG_EXPIRED = 56


def key_of(row: TextRow) -> str:
    return name_key(row.get("item", ""))


def price_text(price: float) -> str:
    return f"{price:.2f}" if price >= 0.1 else f"{price:.4f}"


def follow_sales(tables: ShopTables, sales: Sales) -> None:
    """Give each item of the sales a row, best sellers first.

    The row of an item that is gone stays at the end, unless it holds only what a sales file put there.
    """
    names, found, others = Names(sales.names), dict[str, TextRow](), []
    for row in tables.items:
        if (name := names.find(row.get("item", ""))) and name not in found:
            found[name] = row
        else:
            others.append(row)
    rows = [found.get(name, {"item": name}) for name in sales.best_sellers()]
    for name, row in zip(sales.best_sellers(), rows, strict=True):
        row["item"] = name
        if not row.get("price") and name in sales.prices:
            row["price"] = price_text(sales.prices[name])
    tables.items = rows + [row for row in others if row.keys() - {"item", "price"}]


def list_suppliers(tables: ShopTables) -> None:
    """Give each supplier of an item one row, and drop the empty rows of others."""
    used = {supplier_of(row): row.get("supplier", "").strip() for row in reversed(tables.items)}
    listed = {supplier_of(row) for row in tables.suppliers if row.keys() - {"supplier"}}
    # Rows keep their places, so that none moves while it is typed in.
    unlisted = {key: used[key] for key in sorted(used.keys() - listed, key=lambda key: (not key, key))}
    rows = [
        row for row in tables.suppliers if row.keys() - {"supplier"} or unlisted.pop(supplier_of(row), None) is not None
    ]
    tables.suppliers = rows + [{"supplier": name} if name else {} for name in unlisted.values()]


def delivery_of(row: TextRow) -> tuple[str, Any]:
    return key_of(row), value("placed", row, "delivery_date") or row.get("delivery_date")


def date_lots(tables: ShopTables, day: date) -> ShopTables:
    """Return tables that say the same on any later day. Without a date, a lot would be counted anew every morning."""
    stock = [row if not row or row.get("counted") else row | {"counted": str(day)} for row in tables.stock]
    return replace(tables, stock=stock)


def drop_old_rows(tables: ShopTables, today: date, closed: frozenset[int] = frozenset()) -> None:
    """Drop the lots, orders placed and overruled quantities that can no longer change an order."""
    items = {key_of(row): row for row in tables.items}
    shop, problems = checked_shop(tables, tables.item_names, today, closed)
    if any(problem.table in ("events", "suppliers") and not problem.warning for problem in problems):
        return  # It is not known which deliveries are late.
    lots = ((item.name, lot) for item in shop.with_lots for lot in (*item.lots, *item.overruled))
    late = {(name_key(name), lot.due) for name, lot in lots if lot.moved_from and (today - lot.due).days <= OLDEST}

    def matters(row: TextRow, known_from: date | None) -> bool:
        if not (arrival := value("placed", row, "delivery_date")) or delivery_of(row) in late:
            return bool(row)
        item, since = items.get(key_of(row), {}), max(arrival, known_from or arrival)
        life, counted = value("items", item, "shelf_life"), item.get("on_hand") and value("items", item, "counted")
        # A count replaces earlier deliveries. Those that expire still tell its age, and whether they went unsold.
        if counted and not life and since < min(counted, today):
            return False
        return (today - since).days <= (life + _LONG_EXPIRED if life else OLDEST)

    tables.stock[:] = [row for row in tables.stock if matters(row, value("stock", row, "counted") or today)]
    tables.placed[:] = [row for row in tables.placed if matters(row, None)]
    past = [row for row in tables.overruled if (value("overruled", row, "delivery_date") or date.min) < today]
    tables.overruled[:] = [row for row in tables.overruled if row not in past or delivery_of(row) in late]


def delivery_row(item: str, quantity: float, day: date) -> TextRow:
    return {"item": item, "quantity": units(quantity, grouped=False), "delivery_date": str(day)}


def overrule(tables: ShopTables, line: OrderLine, quantity: float | None, is_second: bool = False) -> None:
    """Set the user's own quantity for a line, or with None leave it to the rule."""
    tables.overruled[:] = [row for row in tables.overruled if not _is_for(row, line, is_second)]
    if quantity is not None:
        tables.overruled.append(delivery_row(line.item, quantity, line.delivery_date))


def _is_for(row: TextRow, line: OrderLine, is_second: bool) -> bool:
    """An own quantity may have been typed before a holiday moved its delivery, so its date can be earlier."""
    day = value("overruled", row, "delivery_date") or date.max
    return key_of(row) == name_key(line.item) and (line.delivery_date if is_second else day) <= day <= line.covers_until


def place(tables: ShopTables, lines: Mapping[OrderLine, Decision]) -> None:
    """Record lines as ordered. Those with the user's own quantity become "no more"."""
    # A row of the stock table would hide an order placed for the same delivery, so it becomes an order placed too.
    ordered = {(name_key(line.item), line.delivery_date) for line in lines}
    coming = [row for row in tables.stock if delivery_of(row) in ordered]
    tables.stock[:] = [row for row in tables.stock if row not in coming]
    replaced = set(map(delivery_of, coming))
    tables.placed[:] = [row for row in tables.placed if row and delivery_of(row) not in replaced]
    tables.placed += [{key: row[key] for key in COLUMNS["placed"] if key in row} for row in coming]
    number = max((value("placed", row, "order_number") or 0 for row in tables.placed), default=0) + 1
    for line, decision in lines.items():
        as_placed = {"order_number": number, "pack_size": line.pack_size, "unit_cost": line.unit_cost}
        row = delivery_row(line.item, line.quantity, line.delivery_date) | {"order_date": str(line.order_date)}
        tables.placed.append(row | {key: f"{amount:.15g}" for key, amount in as_placed.items()})
        overrule(tables, line, 0 if decision.cause == "overruled" else None, decision.is_second)


def undo_placing(tables: ShopTables, lines: Sequence[OrderLine], number: float | None) -> None:
    """Take back the lines of the order with this number. Other orders for the same delivery stay."""
    undone = {(name_key(line.item), line.delivery_date, number) for line in lines}
    tables.placed[:] = [
        row for row in tables.placed if (*delivery_of(row), value("placed", row, "order_number")) not in undone
    ]
    for line in lines:
        if any(_is_for(row, line, True) for row in tables.overruled):
            overrule(tables, line, line.quantity, True)


def rename(tables: ShopTables, old: str, new: str | None) -> None:
    """Move all that was typed for an item to another, or with None remove it."""
    target = next((row for row in tables.items if row.get("item") == new), None)
    for table in [table for table, columns in COLUMNS.items() if "item" in columns]:
        rows = tables.rows(table)
        own = [row for row in rows if row.get("item", "") == old and row is not target and (old or table == "items")]
        for row in own:
            if new and table != "items":
                row["item"] = new
                continue
            rows.remove(row)
            if target:
                target.update({key: cell for key, cell in row.items() if key != "item"})
