"""The changes that keep a shop's tables right from week to week: new sales, added files, and days that pass."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import date
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.table import name_key
from twoitem.shop.order.result import Decision, OrderLine
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import OLDEST
from twoitem.shop.tables import COLUMNS, ShopTables
from twoitem.shop.tables.cells import cell_value
from twoitem.shop.tables.names import Names, some_names
from twoitem.shop.tables.tables import TextRow
from twoitem.shop.views.order_sheet import units

# A delivery that has been out of date for this many days has no more effect on today's stock.
_LONG_EXPIRED = 56


def value(table: str, row: TextRow, key: str) -> Any:
    """Return a cell's value, or None if it is empty or wrong."""
    try:
        return cell_value(table, key, row.get(key, ""))
    except TwoItemError:
        return None


def key_of(row: TextRow, column: str = "item") -> str:
    return name_key(row.get(column, ""))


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
    used = {key_of(row, "supplier"): row.get("supplier", "").strip() for row in reversed(tables.items)}
    used = dict(sorted(used.items(), key=lambda each: (not each[0], each[0])))
    with_terms = {key_of(row, "supplier") for row in tables.suppliers if row.keys() - {"supplier"}}
    rows, listed = [], set()
    for row in tables.suppliers:
        key = key_of(row, "supplier")
        if row.keys() - {"supplier"} or (key in used and key not in with_terms and key not in listed):
            rows.append(row)
            listed.add(key)
    tables.suppliers = rows + [{"supplier": name} if name else {} for key, name in used.items() if key not in listed]


def add(tables: ShopTables, more: ShopTables, today: date) -> list[str]:
    """Add what a file or a paste holds, and return notes. A cell that it leaves empty keeps what was typed."""
    notes = _add_items(tables, more.items, today)
    suppliers = {key_of(row, "supplier"): row for row in tables.suppliers}
    for row in more.suppliers:
        # A second row for one supplier stays apart, so that checking points out where they disagree.
        if (known := suppliers.pop(key_of(row, "supplier"), None)) is not None:
            known.update(row)
        else:
            tables.suppliers.append(dict(row))
    for table in ("stock", "placed", "overruled"):
        _replace_rows(tables, table, deepcopy(more.rows(table)))
    events = {frozenset(row.items()): dict(row) for row in (*tables.events, *more.events) if row}
    tables.events[:] = events.values()
    tables.reading, tables.currency = more.reading or tables.reading, more.currency or tables.currency
    return [*more.notes, *notes]


def _add_items(tables: ShopTables, rows: Sequence[TextRow], today: date) -> list[str]:
    known = {row.get("item", ""): row for row in tables.items}
    names, seen, repeated = Names(known), dict[str, TextRow](), []
    for row in map(dict, rows):
        if not (typed := row.pop("item", "")):
            continue
        name = names.find(typed) or typed
        if seen.setdefault(name, dict(row)) != row:
            repeated.append(name)
        if name not in known:
            known[name] = {"item": name}
            tables.items.append(known[name])
        if "on_hand" in row:
            row.setdefault("counted", str(today))
        counts = [value("items", each, "counted") for each in (row, known[name])]
        if all(counts) and counts[0] < counts[1]:
            row = {key: cell for key, cell in row.items() if key not in ("on_hand", "counted")}
        known[name].update(row)
    notes = [f"{some_names(repeated)}: named more than once, so the last values were taken."] if repeated else []
    if nameless := sum("item" not in row for row in rows if row):
        notes.append(f"Left out: {text.count(nameless, 'row')} without an item's name.")
    return notes


def _delivery(row: TextRow) -> tuple[str, Any]:
    return key_of(row), value("placed", row, "delivery_date") or row.get("delivery_date")


def _replace_rows(tables: ShopTables, table: str, rows: list[TextRow]) -> None:
    """Add rows in place of those that are about the same deliveries."""
    replaced = {_delivery(row) for row in rows}
    tables.rows(table)[:] = [row for row in tables.rows(table) if row and _delivery(row) not in replaced] + rows


def date_lots(tables: ShopTables, day: date) -> ShopTables:
    """Return tables that say the same on any later day. Without a date, a lot would be counted anew every morning."""
    stock = [row if not row or row.get("counted") else row | {"counted": str(day)} for row in tables.stock]
    return replace(tables, stock=stock)


def drop_old_rows(tables: ShopTables, today: date, closed: frozenset[int] = frozenset()) -> None:
    """Drop the lots, orders placed and overruled quantities that can no longer change an order."""
    items = {key_of(row): row for row in tables.items}
    stops = [row for row in tables.events if value("events", row, "event") in ("closed", "no delivery")]
    holidays = [
        (first, value("events", row, "until") or first) for row in stops if (first := value("events", row, "date"))
    ]

    def may_be_late(row: TextRow) -> bool:
        due = value("placed", row, "delivery_date") or date.min
        ruled_out = due.weekday() in closed or any(first <= due <= last for first, last in holidays)
        return ruled_out and (today - due).days <= OLDEST

    def matters(row: TextRow, known_from: date | None) -> bool:
        if not (arrival := value("placed", row, "delivery_date")):
            return bool(row)
        if may_be_late(row):
            return True
        item, since = items.get(key_of(row), {}), max(arrival, known_from or arrival)
        life, counted = value("items", item, "shelf_life"), item.get("on_hand") and value("items", item, "counted")
        # A count replaces earlier deliveries. Those that expire still tell its age, and whether they went unsold.
        if counted and not life and since < min(counted, today):
            return False
        return (today - since).days <= (life + _LONG_EXPIRED if life else OLDEST)

    tables.stock[:] = [row for row in tables.stock if matters(row, value("stock", row, "counted") or today)]
    tables.placed[:] = [row for row in tables.placed if matters(row, None)]
    tables.overruled[:] = [
        row
        for row in tables.overruled
        if (value("overruled", row, "delivery_date") or date.min) >= today or may_be_late(row)
    ]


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
    coming = [row for row in tables.stock if _delivery(row) in ordered]
    tables.stock[:] = [row for row in tables.stock if row not in coming]
    _replace_rows(tables, "placed", [{key: row[key] for key in COLUMNS["placed"] if key in row} for row in coming])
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
        row for row in tables.placed if (*_delivery(row), value("placed", row, "order_number")) not in undone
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
