"""Changing many cells of a shop's tables at once: adding a file that may conflict with them, and undoing a change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest
from typing import Any

from twoitem import text
from twoitem.files.table import name_key
from twoitem.shop.tables import COLUMNS, ShopTables, column_of
from twoitem.shop.tables.cells import meaning, value
from twoitem.shop.tables.names import Names
from twoitem.shop.tables.tables import TextRow
from twoitem.ui.shop import upkeep

# These tables have one row for each name. The others have dated rows.
_NAMED_BY = {"items": "item", "suppliers": "supplier"}
# A count and its date change together.
_COUNT = {"on_hand", "counted"}
NOUNS = {
    "items": ("item", ""),
    "suppliers": ("supplier", ""),
    "stock": ("lot of stock", "lots of stock"),
    "events": ("event", ""),
    "placed": ("line of an order placed", "lines of orders placed"),
    "overruled": ("quantity of your own", "quantities of your own"),
}


def add(
    mine: ShopTables, file: ShopTables, today: date, sales_prices: dict[str, float], keep_mine: bool = False
) -> list[str]:
    """Add what a file or a paste holds, and return a sentence for each conflict. Its empty cells change nothing."""
    has_costs, conflicts = any(row.get("unit_cost") for row in mine.items), list[str]()
    # What a saved workbook has and the shop lacks may since have been emptied, undone or removed.
    is_backup = "placed" in file.origins and has_costs
    for table, name in _NAMED_BY.items():
        for own, before, row in _paired(mine.rows(table), file.rows(table), name):
            _date_or_drop_count(before, row, today)
            settled = _settled_cells(before, row, today, sales_prices)
            may_be_emptied = is_backup and bool(before) and (table == "suppliers" or "unit_cost" in before)
            for key in [key for key in row if key not in settled and (before.get(key) or may_be_emptied)]:
                if meaning(table, before, key) != meaning(table, row, key):
                    cell = f"{own.get(name, 'Your supplier')}, {column_of(table, key).label.lower()}"
                    conflicts.append(f"{cell}: {before.get(key) or 'empty'} here, {row[key]} in the file")
                    if keep_mine:
                        del row[key]
            own |= row
    for table in (each for each in COLUMNS if each not in _NAMED_BY):
        rows = _without_placed(file.stock, mine, today) if table == "stock" and not is_backup else file.rows(table)
        here, there = _by_subject(table, mine.rows(table)), _by_subject(table, rows)
        new = {subject: rows for subject, rows in there.items() if subject not in here}
        if is_backup and (count := sum(map(len, new.values()))):
            conflicts.append(f"The file has {text.count(count, *NOUNS[table])} that your shop does not have")
        for subject in (each for each in there if each in here):
            if (own_units := _quantities(table, here[subject])) != (units := _quantities(table, there[subject])):
                what = f"{here[subject][0].get('item', '')}, {NOUNS[table][0]} for {subject[1]}"
                conflicts.append(f"{what}: {own_units} here, {units} in the file")
        taken = there if not keep_mine else {} if is_backup else new
        mine.rows(table)[:] = [dict(row) for rows in (here | taken).values() for row in rows]
    for part, words in (("reading", "way of reading the sales"), ("currency", "currency")):
        own_part, other = getattr(mine, part), getattr(file, part)
        if differs := has_costs and own_part and other and own_part != other:
            conflicts.append(f"The file has another {words}")
        if other and not (differs and keep_mine):
            setattr(mine, part, other)
    return conflicts


def _paired(mine: list[TextRow], rows: Sequence[TextRow], name: str) -> Iterator[tuple[TextRow, TextRow, TextRow]]:
    """For each of a file's rows, yield the shop's row of that name, what that held before, and the file's cells."""
    known = {row.get(name, ""): (row, dict(row)) for row in mine}
    names = Names(known)
    for row in (row for row in rows if name == "supplier" or row.get(name)):
        subject = names.find(row.get(name, "")) or row.get(name, "")
        if subject not in known:
            mine.append({name: subject} if subject else {})
            known[subject] = mine[-1], {}
        # A second row for one supplier stays apart, so that checking points out where they disagree.
        own, before = known.pop(subject) if name == "supplier" else known[subject]
        yield own, before, {key: cell for key, cell in row.items() if key != name and cell}


def _date_or_drop_count(own: TextRow, row: TextRow, today: date) -> None:
    """A file's count is today's unless it says otherwise, and never replaces a later one."""
    if "on_hand" in row:
        row.setdefault("counted", str(today))
    if (value("items", row, "counted") or date.max) < (value("items", own, "counted") or date.min):
        row.pop("on_hand", None)
        del row["counted"]


def _settled_cells(own: TextRow, row: TextRow, today: date, sales_prices: dict[str, float]) -> set[str]:
    """Return the columns that are no conflict: a later count, and a price that came from the sales."""
    settled = {"counted"} if (value("items", own, "counted") or today) == value("items", row, "counted") else _COUNT
    price = sales_prices.get(own.get("item", ""))
    return settled | {"price"} if price is not None and own.get("price") == upkeep.price_text(price) else settled


def _without_placed(stock: Sequence[TextRow], mine: ShopTables, today: date) -> list[TextRow]:
    """The sheet of an order that is marked as placed says nothing new. As stock, it would hide a top-up."""

    def said(row: TextRow) -> tuple[Any, ...]:
        return (*upkeep.delivery_of(row), meaning("stock", row, "quantity"))

    placed = {said(row) for row in mine.placed if (value("placed", row, "delivery_date") or today) > today}
    return [row for row in stock if said(row) not in placed]


def repeated_with_differences(file: ShopTables) -> list[str]:
    """Return the items that have several rows in a file, unless those say the same."""
    first: dict[str, tuple[str, dict[str, Any]]] = {}
    found = []
    for row in (row for row in file.items if row.get("item")):
        cells = {key: meaning("items", row, key) for key in row if key != "item" and row[key]}
        name, earlier = first.setdefault(upkeep.key_of(row), (row["item"], cells))
        found += [name] if cells != earlier else []
    return list(dict.fromkeys(found))


def _quantities(table: str, rows: Sequence[TextRow]) -> str:
    found = (meaning(table, row, "quantity") for row in rows if "quantity" in row)
    return " and ".join(sorted(each if isinstance(each, str) else text.exact(each or 0) for each in found))


def _by_subject(table: str, rows: Sequence[TextRow]) -> dict[tuple[Any, ...], list[TextRow]]:
    """Group rows by their name and any delivery date, or events by all that they say."""
    found: dict[tuple[Any, ...], list[TextRow]] = {}
    keys = [key for key in COLUMNS[table] if table == "events" or key == "delivery_date"]
    for row in filter(None, rows):
        name = name_key(row.get(_NAMED_BY.get(table, "item"), ""))
        found.setdefault((name, *(meaning(table, row, key) for key in keys)), []).append(row)
    return found


def snapshot(tables: ShopTables) -> ShopTables:
    copies: dict[str, Any] = {table: list(map(dict, tables.rows(table))) for table in COLUMNS}
    return replace(tables, **copies)


@dataclass(frozen=True)
class Change:
    """``label`` completes "Undo …"."""

    label: str
    before: ShopTables
    after: ShopTables

    def undo(self, tables: ShopTables) -> None:
        """Take back this change alone. What was typed or placed since then stays."""
        for table in COLUMNS:
            before, after, now = (_by_subject(table, each.rows(table)) for each in (self.before, self.after, tables))
            rows = (
                _undone(table, *versions)
                for subject in now | before
                for versions in zip_longest(*(each.get(subject, ()) for each in (before, after, now)), fillvalue={})
            )
            tables.rows(table)[:] = filter(None, rows)
        for part in ("reading", "currency"):
            if getattr(tables, part) == getattr(self.after, part):
                setattr(tables, part, getattr(self.before, part))


def _undone(table: str, before: TextRow, after: TextRow, now: TextRow) -> TextRow:
    """Return one row without a change. A row that does not exist is empty."""
    edited = {key for key in {*now, *after} if now.get(key) != after.get(key)}
    # A lot gets its date of counting overnight, and is still the same lot.
    if not edited or (table == "stock" and edited == {"counted"} - {*after}):
        return dict(before)
    if table not in _NAMED_BY or not now:
        return now
    edited |= {_NAMED_BY[table], *(_COUNT if edited & _COUNT else ())}
    return {key: cell for key, cell in before.items() if key not in edited} | {key: now[key] for key in edited & {*now}}
