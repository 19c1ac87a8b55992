"""From a shop's tables as typed to a ``Shop``, with a message for each cell that is wrong."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.table import name_key, says_total
from twoitem.model.scenario import Holding
from twoitem.shop.tables.cells import Cells, value
from twoitem.shop.tables.columns import COLUMNS, MAX_SHOP_ITEMS, TERMS, YEARLY_HOLDING_SHARE, column_of
from twoitem.shop.tables.dated_rows import DatedRows
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.item_lists import named_as_sold
from twoitem.shop.tables.names import Names, some_names, supplier_of
from twoitem.shop.tables.shop import Event, NotOrdered, Shop, ShopItem
from twoitem.shop.tables.suppliers import Gap, Suppliers
from twoitem.shop.tables.tables import CellProblem, ShopTables

_MOST_SHOWN = 20
# The columns that are a ShopItem's fields as they stand.
_PLAIN_FIELDS = ({field.name for field in fields(ShopItem)} & COLUMNS["items"].keys()) - {"supplier"}

# The values of each row of the items table, by its place in that table.
ItemValues = dict[int, dict[str, Any]]


def checked_shop(
    tables: ShopTables, item_names: Sequence[str], today: date, closed: frozenset[int] = frozenset()
) -> tuple[Shop, list[CellProblem]]:
    """Check the tables against the names in the sales, and the weekdays on which the shop is ``closed``.

    An item with a problem, or without a cost or a price, is in ``Shop.not_ordered``. All others can be ordered.
    """
    cells, in_sales = Cells(tables), Names(item_names)
    rows, notes = _item_rows(cells, in_sales)
    names = _item_names(cells, rows, in_sales, item_names)
    suppliers = Suppliers(cells, rows)
    dated = DatedRows(cells, Names([*item_names, *names.values()]), suppliers.by_key)
    events = dated.events()
    calendar = Calendar(closed, events.values())
    used = dict.fromkeys(map(supplier_of, rows.values()))
    gaps = {key: suppliers.check_calendar(key, calendar, events, today) for key in used if key not in suppliers.faulty}

    items, reasons = {}, {}
    for row, name in names.items():
        values, supplier = rows[row], supplier_of(rows[row])
        _check_item(cells, row, name, values, today)
        given: dict[str, Any] = {"unit_cost": 0, "price": 0} | {key: values[key] for key in _PLAIN_FIELDS & {*values}}
        given |= dated.lots_of(name, suppliers.by_key[supplier], calendar, today)
        items[name] = ShopItem(name, holding=_holding(cells, row, values), supplier=suppliers.by_key[supplier], **given)
        if cells.faulty("items", row) - {*TERMS}:
            reasons[name] = NotOrdered("problem", "items")
        elif missing := [word for key, word in (("unit_cost", "cost"), ("price", "price")) if key not in values]:
            reasons[name] = NotOrdered("lacks", " or ".join(missing))
        elif supplier in suppliers.faulty:
            reasons[name] = NotOrdered("problem", "suppliers")
        elif name in dated.faulty or dated.unclear & {supplier, None}:
            reasons[name] = NotOrdered("problem", dated.faulty.get(name, "events"))
        else:
            _warn_of_short_life(cells, row, items[name], gaps[supplier])
    reasons |= {name: NotOrdered("unlisted") for name in item_names if name not in items}
    ordered = {name: item for name, item in items.items() if name not in reasons}
    # An event typed twice must not count twice.
    kept = tuple(dict.fromkeys(event for event in events.values() if event.item is None or event.item in ordered))

    problems = _with_unsold_rows_as_warnings(cells, in_sales)
    problems.sort(key=lambda problem: ([*COLUMNS].index(problem.table), problem.row))
    # A row with no sales that is left out has a warning of its own.
    to_note = {name: why for name, why in reasons.items() if why != ("problem", "items") or in_sales.find(name)}
    notes += [*_not_ordered_notes(to_note), *_unsold_notes(ordered, item_names, kept)]
    notes += _first_few(list(dict.fromkeys(problem.message for problem in problems if problem.warning)), "warnings")
    with_lots = tuple(item for item in items.values() if item.lots or item.overruled)
    all_notes = (*tables.notes, *notes)
    return Shop(tuple(ordered.values()), kept, tuple(reasons.items()), all_notes, tables.currency, with_lots), problems


def shop_or_error(
    tables: ShopTables, item_names: Sequence[str], today: date, closed: frozenset[int] = frozenset()
) -> Shop:
    """Return the shop, or raise ``TwoItemError`` with a line for each problem: its file, row, column and remedy."""
    shop, problems = checked_shop(named_as_sold(tables, item_names), item_names, today, closed)
    if lines := [f"{tables.place_of(problem)}: {problem.message}" for problem in problems if not problem.warning]:
        raise TwoItemError("\n".join(_first_few(lines, "problems")))
    return shop


def _with_unsold_rows_as_warnings(cells: Cells, in_sales: Names) -> list[CellProblem]:
    """Return the problems. Those of a row with no sales, such as a gift card's, only leave it out."""
    new, found = _announced(cells.tables), []
    for problem in cells.problems:
        of_an_item = problem.table == "items" and problem.column not in TERMS and problem.row not in cells.suspect_rows
        name = cells.typed(problem.table, problem.row, "item")
        if not of_an_item or in_sales.find(name) or name_key(name) in new or not cells.faulty("items", problem.row):
            found.append(problem)
        elif not problem.warning:
            cause = f"{column_of('items', problem.column).label}: {problem.message}"
            left_out = f"{name or 'A row with no name'} has no sales, and is left out. {cause}"
            found.append(problem._replace(message=left_out, warning=True))
    return found


def _first_few(lines: list[str], noun: str) -> list[str]:
    more = len(lines) - _MOST_SHOWN
    return [*lines[:_MOST_SHOWN], f"There are {more:,} more {noun}."] if more > 1 else lines


def _item_rows(cells: Cells, in_sales: Names) -> tuple[ItemValues, list[str]]:
    """Return the rows that are neither empty nor a total, and a note for each total."""
    rows, notes, new = {}, [], _announced(cells.tables)
    for row in range(len(cells.tables.items)):
        typed = cells.typed("items", row, "item")
        if in_sales.find(typed) is None and says_total(typed) and name_key(typed) not in new:
            notes.append(f"The row {typed!r} of the items was taken for a total, and left out.")
        elif values := cells.values("items", row):
            rows[row] = values
    # The page lists every item of the sales, so only those with a cost count against the limit.
    costed = [row for row, values in rows.items() if "unit_cost" in values]
    if len(costed) > MAX_SHOP_ITEMS:
        limit = f"There are {len(costed):,} items, past the limit of {MAX_SHOP_ITEMS:,}."
        for row in costed[MAX_SHOP_ITEMS:]:
            cells.refuse("items", row, "item", f"{limit} Split the table, for example by supplier.")
            cells.suspect_rows.add(row)
    return rows, notes


def _item_names(cells: Cells, rows: ItemValues, in_sales: Names, item_names: Sequence[str]) -> dict[int, str]:
    """Return each row's name in the sales, or else its own. Refuse names that are missing, repeated or misspelt."""
    names: dict[int, str] = {}
    unsold: dict[str, str] = {}
    seen: set[str] = set()
    for row, values in rows.items():
        if not (typed := values.get("item")):
            # A row with only a supplier and its terms is no item.
            if values.keys() - {"supplier", *TERMS}:
                cells.refuse("items", row, "item", "This is empty. Name the item, or remove the row.")
            continue
        names[row] = in_sales.find(typed) or unsold.setdefault(name_key(typed), typed)
        if names[row] in seen:
            cells.refuse("items", row, "item", f"{typed!r} appears twice. Keep one row for it.")
        seen.add(names[row])
    if unsold:
        # A name is a slip only for an item of the sales that no other row is about.
        costed = {name for row, name in names.items() if "unit_cost" in rows[row]}
        free = Names(name for name in item_names if name not in costed)
        suspects = {unsold[key] for key in unsold.keys() - _announced(cells.tables)}
        for row, name in names.items():
            if name in suspects and (meant := free.nearest(name)):
                otherwise = "If it is another item, give both a cost, or remove this row."
                cells.refuse("items", row, "item", f"{name!r} is not in the sales. Did you mean {meant!r}? {otherwise}")
                cells.suspect_rows.add(row)
    return names


def _announced(tables: ShopTables) -> set[str]:
    """Return the items for which an "expect" event gives units. Such an item is new, however like another its name."""
    expected = (row for row in tables.events if row.get("units") and value("events", row, "event") == "expect")
    return {name_key(row.get("item", "")) for row in expected}


def _check_item(cells: Cells, row: int, name: str, values: dict[str, Any], today: date) -> None:
    cost = values.get("unit_cost")
    if cost is not None and values.get("price", cost) < cost:
        below = f"The price of {name}, {text.exact(values['price'])}, is below its cost of {text.exact(cost)}."
        cells.refuse("items", row, "price", f"{below} Give both for one unit, not for a pack.")
    if cost == 0:
        free = f"{name} has a cost of 0, so wasting it seems free and much may be ordered."
        cells.warn("items", row, "unit_cost", f"{free} Give its real cost.")
    if values.get("counted", today) > today:
        future = f"The count on {values['counted']} is after today, {today}."
        cells.refuse("items", row, "counted", f"{future} Give the morning when you counted, or leave it empty.")


def _holding(cells: Cells, row: int, values: dict[str, Any]) -> Holding:
    """Each cell has been checked, so the model need not check the values again."""
    usual = Holding.model_construct(rates=(values.get("unit_cost", 0.0) * YEARLY_HOLDING_SHARE / 365,))
    given = [key.partition("_") for key in values if key.startswith(("rate_", "break_"))]
    if not given:
        return usual
    steps = max(int(number) + (stem == "break") for stem, _, number in given)
    rates, breaks = [f"rate_{n}" for n in range(1, steps + 1)], [f"break_{n}" for n in range(1, steps)]
    if missing := [key for key in (*rates, *breaks) if key not in values]:
        remedy = "Give a holding cost before and after each break, and a break between each two."
        cells.refuse("items", row, missing[0], f"This is empty. {remedy}")
        return usual
    for before, key in pairwise(breaks):
        if values[key] <= values[before]:
            falling = f"{text.exact(values[key])} is not after {text.exact(values[before])}."
            cells.refuse("items", row, key, f"{falling} Give the breaks in rising order.")
    mode, cell = values.get("holding_mode", "retroactive"), values.__getitem__
    return Holding.model_construct(mode=mode, breaks=tuple(map(cell, breaks)), rates=tuple(map(cell, rates)))


def _warn_of_short_life(cells: Cells, row: int, item: ShopItem, gap: Gap | None) -> None:
    if gap and item.shelf_life and item.shelf_life < gap.shelf_life:
        cells.warn(
            "items", row, "shelf_life",
            f"The shelf life of {item.name}, {text.count(item.shelf_life, 'day')}, is too short to last from the "
            f"delivery on {text.day(gap.delivery)} to the next on {text.day(gap.following)}. There will be none to "
            f"sell on {text.day(gap.delivery + timedelta(item.shelf_life))}, unless deliveries come more often.",
        )  # fmt: skip


def _in_words(reason: NotOrdered) -> str:
    match reason:
        case ("unlisted", _):
            return "it is not in the table of items"
        case ("lacks", values):
            return f"it has no {values}"
        case ("problem", "suppliers"):
            return "its supplier's terms or calendar have a problem"
    return f"its row in the {reason.what} table has a problem"


def _not_ordered_notes(reasons: dict[str, NotOrdered]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(_in_words(reason), []).append(name)
    return [
        f"{names[0]} is not ordered: {reason}."
        if len(names) == 1
        else f"{len(names):,} items are not ordered, each because {reason}: {some_names(names)}."
        for reason, names in by_reason.items()
    ]


def _unsold_notes(ordered: Iterable[str], item_names: Sequence[str], events: Sequence[Event]) -> list[str]:
    sold = set(item_names)
    expected = {event.item for event in events if event.units is not None}
    unsold = [name for name in ordered if name not in sold]
    notes = []
    if names := [name for name in unsold if name not in expected]:
        remedy = "For a new item, add an 'expect' event with its units a day."
        notes.append(f"Not in the sales, so no demand is expected: {some_names(names)}. {remedy}")
    if names := [name for name in unsold if name in expected]:
        notes.append(f"Not in the sales, so only the units of 'expect' events count: {some_names(names)}.")
    return notes
