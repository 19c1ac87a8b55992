"""Changing many cells of a shop's tables at once: where a file conflicts with them, and how to undo a change."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from twoitem import text
from twoitem.shop.tables import COLUMNS, ShopTables, column_of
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


def _meaning(table: str, row: TextRow, key: str) -> Any:
    """So that 0,50 and 0.5 are the same. A wrong cell means its text."""
    return row.get(key) if (value := upkeep.value(table, row, key)) is None else value


def without_conflicts(
    mine: ShopTables, file: ShopTables, today: date, sales_prices: dict[str, float]
) -> tuple[ShopTables, list[str]]:
    """Return the part of a file that only adds to the shop, and a sentence for each conflict in the rest."""
    agreed, conflicts = replace(file), list[str]()
    for table, name in _NAMED_BY.items():
        known = {row.get(name, ""): row for row in mine.rows(table)}
        names, rows = Names(known), [dict(row) for row in file.rows(table)]
        for row in rows:
            if (own := known.get(names.find(row.get(name, "")) or row.get(name, ""))) is None:
                continue
            for key in _conflicting_cells(table, own, row, today, sales_prices):
                cell = f"{own.get(name, 'Your supplier')}, {column_of(table, key).label.lower()}"
                conflicts.append(f"{cell}: {own[key]} here, {row.pop(key)} in the file")
        setattr(agreed, table, rows)
    # What a saved workbook has and the shop lacks may since have been undone or removed.
    has_costs = any(row.get("unit_cost") for row in mine.items)
    is_backup = "placed" in file.origins and has_costs
    for table in (each for each in COLUMNS if each not in _NAMED_BY):
        here, there = _by_subject(table, mine.rows(table)), _by_subject(table, file.rows(table))
        new = [row for subject, rows in there.items() if subject not in here for row in rows]
        setattr(agreed, table, [] if is_backup else new)
        if is_backup and new:
            conflicts.append(f"The file has {text.count(len(new), *NOUNS[table])} that your shop does not have")
        for subject in (each for each in there if each in here):
            if (own_units := _quantities(table, here[subject])) != (units := _quantities(table, there[subject])):
                what = f"{here[subject][0].get('item', '')}, {NOUNS[table][0]} for {subject[1]}"
                conflicts.append(f"{what}: {own_units} here, {units} in the file")
    for part, words in (("reading", "way of reading the sales"), ("currency", "currency")):
        if has_costs and getattr(mine, part) and getattr(file, part) and getattr(mine, part) != getattr(file, part):
            setattr(agreed, part, getattr(mine, part))
            conflicts.append(f"The file has another {words}")
    return agreed, conflicts


def repeated_with_differences(file: ShopTables, known: Iterable[str]) -> list[str]:
    """Return the ``known`` items that have several rows in a file, unless those say the same."""
    names, said = Names(known), dict[str, set[frozenset[tuple[str, Any]]]]()
    for row in file.items:
        if name := names.find(row.get("item", "")):
            cells = frozenset((key, _meaning("items", row, key)) for key in row if key != "item" and row[key])
            said.setdefault(name, set()).add(cells)
    return [name for name, rows in said.items() if len(rows) > 1]


def _conflicting_cells(table: str, own: TextRow, row: TextRow, today: date, prices: dict[str, float]) -> list[str]:
    settled = {_NAMED_BY[table], "counted"}
    if table == "items":
        # The later count wins anyway, and a price from the sales file was not typed.
        if len({upkeep.value(table, each, "counted") or today for each in (own, row)}) > 1:
            settled.add("on_hand")
        if own.get("item") in prices and own.get("price") == upkeep.price_text(prices[own["item"]]):
            settled.add("price")
    both = [key for key in row if key not in settled and row[key] and own.get(key)]
    return [key for key in both if _meaning(table, own, key) != _meaning(table, row, key)]


def _quantities(table: str, rows: Sequence[TextRow]) -> str:
    found = (_meaning(table, row, "quantity") for row in rows if "quantity" in row)
    return " and ".join(sorted(each if isinstance(each, str) else text.exact(each) for each in found))


def _by_subject(table: str, rows: Sequence[TextRow]) -> dict[tuple[Any, ...], list[TextRow]]:
    """Group rows by their item and date, or events by all that they say."""
    found: dict[tuple[Any, ...], list[TextRow]] = {}
    keys = COLUMNS[table] if table == "events" else ["delivery_date"]
    for row in filter(None, rows):
        found.setdefault((upkeep.key_of(row), *(_meaning(table, row, key) for key in keys)), []).append(row)
    return found


def _lacking(rows: Sequence[TextRow], others: Sequence[TextRow]) -> list[TextRow]:
    """Return the rows that the others lack. A row that stands twice counts twice."""
    spare, found = Counter(frozenset(row.items()) for row in others), []
    for row in rows:
        spare[cells := frozenset(row.items())] -= 1
        if spare[cells] < 0:
            found.append(row)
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
            before, after, now = (each.rows(table) for each in (self.before, self.after, tables))
            gone, new = _lacking(before, after), _lacking(after, before)
            if name := _NAMED_BY.get(table):
                _undo_cells(now, _by_name(gone, name), _by_name(new, name), name)
            else:
                # A lot gets its date of counting overnight, and is still the same lot.
                days = {row["counted"] for row in now if "counted" in row}
                dated = [row | {"counted": day} for day in days for row in new if "counted" not in row]
                now[:] = _lacking(now, new + dated) + gone
        for part in ("reading", "currency"):
            if getattr(tables, part) == getattr(self.after, part):
                setattr(tables, part, getattr(self.before, part))


def _by_name(rows: list[TextRow], name: str) -> dict[str, TextRow]:
    return {upkeep.key_of(row, name): row for row in rows}


def _undo_cells(rows: list[TextRow], gone: dict[str, TextRow], new: dict[str, TextRow], name: str) -> None:
    now = _by_name(rows, name)
    for subject in now.keys() & new.keys():
        row, old = now[subject], gone.get(subject, {})
        edited = {key for key in {*row, *new[subject]} if row.get(key) != new[subject].get(key)}
        keys = {*old, *new[subject]} - {name} - edited - (_COUNT if edited & _COUNT else set())
        for key in keys:
            row.pop(key, None)
        row |= {key: cell for key, cell in old.items() if key in keys}
    added = new.keys() - gone.keys()
    rows[:] = [row for row in rows if row.keys() - {name} or upkeep.key_of(row, name) not in added]
    rows += [row for subject, row in gone.items() if subject not in now]
