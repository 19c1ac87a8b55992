"""The changes that keep a shop's tables right from week to week: new sales, added files, and days that pass."""

from collections.abc import Sequence
from copy import deepcopy
from datetime import date
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.planning.ordering.result import OrderLine
from twoitem.planning.ordering.stock.this_morning import OLDEST
from twoitem.planning.shop_tables import COLUMNS, ShopTables, name_key
from twoitem.planning.shop_tables.cells import cell_value
from twoitem.planning.shop_tables.names import Names, some_names
from twoitem.planning.shop_tables.tables import TextRow
from twoitem.sales.history import Sales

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


def follow_sales(tables: ShopTables, sales: Sales) -> tuple[list[str], list[str]]:
    """Give each item of the sales a row, best sellers first. Return the names that are new, and those that are gone.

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
    return [row["item"] for row in rows if row["item"] not in found], [row.get("item", "") for row in others]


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
        replaced = {_delivery(table, row) for row in more.rows(table)}
        kept = [row for row in tables.rows(table) if row and _delivery(table, row) not in replaced]
        tables.rows(table)[:] = kept + deepcopy(more.rows(table))
    events = {frozenset(row.items()): dict(row) for row in (*tables.events, *more.events) if row}
    tables.events[:] = events.values()
    tables.reading, tables.currency = more.reading or tables.reading, more.currency or tables.currency
    return [*more.notes, *notes]


def _add_items(tables: ShopTables, rows: Sequence[TextRow], today: date) -> list[str]:
    known = {row.get("item", ""): row for row in tables.items}
    names, seen, repeated = Names(known), set(), []
    for row in map(dict, rows):
        if not (typed := row.pop("item", "")):
            continue
        name = names.find(typed) or typed
        if name in seen:
            repeated.append(name)
        seen.add(name)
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


def _delivery(table: str, row: TextRow) -> tuple[str, Any]:
    return key_of(row), value(table, row, "delivery_date") or row.get("delivery_date")


def with_lots_counted(tables: ShopTables, day: date) -> ShopTables:
    """Return tables that say the same on any later day. A lot in the stock table is true only on the ``day`` itself.

    So an item's lots become its count on that morning, and deliveries that give the count its age.
    """
    if not any(tables.stock):
        return tables
    tables = deepcopy(tables)
    items, lots, unreadable = {key_of(row): row for row in tables.items}, dict[str, list[tuple[date, float]]](), []
    for row in filter(None, tables.stock):
        arrival, quantity = value("stock", row, "delivery_date"), value("stock", row, "quantity")
        if arrival and quantity is not None and key_of(row) in items:
            lots.setdefault(key_of(row), []).append((arrival, quantity))
        else:
            unreadable.append(row)
    # A lot takes the place of the same delivery, and lots on the shelf take the place of all earlier ones.
    dates = {key: {arrival for arrival, _ in own} for key, own in lots.items()}

    def is_replaced(row: TextRow) -> bool:
        arrival, own = value("placed", row, "delivery_date"), dates.get(key_of(row))
        return bool(arrival and own and (arrival in own or (arrival < day and min(own) < day)))

    tables.stock, tables.placed = unreadable, [row for row in tables.placed if not is_replaced(row)]
    for key, own in lots.items():
        item = items[key]
        if earlier := [lot for lot in own if lot[0] < day]:
            if value("items", item, "counted") == day and (fresh := value("items", item, "on_hand")):
                own.append((day, fresh))
            life = value("items", item, "shelf_life")
            good = sum(quantity for arrival, quantity in earlier if not life or (day - arrival).days < life)
            item |= {"on_hand": _quantity_text(good), "counted": str(day)}
        tables.placed += [delivery_row(item["item"], quantity, arrival) for arrival, quantity in own]
    return tables


def drop_old_rows(tables: ShopTables, today: date) -> None:
    """Drop the orders placed and the overruled quantities that can no longer change an order."""
    items = {key_of(row): row for row in tables.items}

    def matters(row: TextRow) -> bool:
        if not (arrival := value("placed", row, "delivery_date")):
            return bool(row)
        item, age = items.get(key_of(row), {}), (today - arrival).days
        life, counted = value("items", item, "shelf_life"), item.get("on_hand") and value("items", item, "counted")
        # A delivery before the count only tells how old the counted stock is.
        if counted and (counted - arrival).days >= (life or 1) and age > 0:
            return False
        return age <= (life + _LONG_EXPIRED if life else OLDEST)

    tables.placed[:] = filter(matters, tables.placed)
    tables.overruled[:] = [
        row for row in tables.overruled if (value("overruled", row, "delivery_date") or date.min) >= today
    ]


def _quantity_text(quantity: float) -> str:
    return f"{quantity:.6f}".rstrip("0").rstrip(".")


def delivery_row(item: str, quantity: float, day: date) -> TextRow:
    return {"item": item, "quantity": _quantity_text(quantity), "delivery_date": str(day)}


def overruled_row(tables: ShopTables, line: OrderLine) -> TextRow | None:
    wanted = name_key(line.item), line.delivery_date
    return next((row for row in tables.overruled if _delivery("overruled", row) == wanted), None)


def overrule(tables: ShopTables, line: OrderLine, quantity: float | None) -> None:
    """Set the user's own quantity for a line, or with None leave it to the rule."""
    if old := overruled_row(tables, line):
        tables.overruled.remove(old)
    if quantity is not None:
        tables.overruled.append(delivery_row(line.item, quantity, line.delivery_date))


def place(tables: ShopTables, lines: Sequence[OrderLine]) -> None:
    """Record lines as ordered. An overruled line becomes "no more", or else the same would be ordered again."""
    for line in lines:
        tables.placed.append(delivery_row(line.item, line.quantity, line.delivery_date))
        if overruled_row(tables, line):
            overrule(tables, line, 0)


def undo_placing(tables: ShopTables, lines: Sequence[OrderLine]) -> None:
    undone = {(name_key(line.item), line.delivery_date) for line in lines}
    tables.placed[:] = [row for row in tables.placed if _delivery("placed", row) not in undone]
    for line in lines:
        if overruled_row(tables, line):
            overrule(tables, line, line.quantity)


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
