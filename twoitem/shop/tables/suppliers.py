"""Suppliers' terms, gathered from the suppliers table and the items table, and checked against the calendar."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice, pairwise
from typing import Any, NamedTuple

from twoitem.errors import TwoItemError, suggestion
from twoitem.files.table import name_key
from twoitem.shop.tables.cells import Cells, cell_value
from twoitem.shop.tables.columns import COLUMNS, TERMS
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.names import Names
from twoitem.shop.tables.shop import Event, Supplier
from twoitem.shop.tables.tables import ShopTables, TextRow

_YEAR = 366


class Gap(NamedTuple):
    """Two deliveries in a row, and the shelf life that the first needs to last for every open day until the second."""

    shelf_life: int
    delivery: date
    following: date


class Suppliers:
    """Every supplier that the tables name, under the ``name_key`` of its name. ``faulty`` ones cannot be used."""

    def __init__(self, cells: Cells, item_values: dict[int, dict[str, Any]]) -> None:
        self._cells = cells
        self.faulty: set[str] = set()
        names: dict[str, str] = {}
        terms: dict[str, dict[str, Any]] = {}
        places: dict[tuple[str, str], tuple[str, int]] = {}
        own_rows = {row: cells.values("suppliers", row) for row in range(len(cells.tables.suppliers))}
        for table, rows in (("suppliers", own_rows), ("items", item_values)):
            for row, values in rows.items():
                key = name_key(name := values.get("supplier", ""))
                names.setdefault(key, name)
                agreed = terms.setdefault(key, {})
                for term in values.keys() & TERMS:
                    first = places.setdefault((key, term), (table, row))
                    if agreed.setdefault(term, values[term]) != values[term]:
                        cells.refuse(table, row, term, self._disagreement(names[key], term, (table, row), first))
                if not cells.faulty(table, row).isdisjoint(TERMS):
                    self.faulty.add(key)
        self.by_key = {key: Supplier(name, **terms[key]) for key, name in names.items()}
        self._warn_of_slips(item_values, Names(names[key] for key in names if terms[key]))
        self._warn_of_unused(own_rows, {name_key(values.get("supplier", "")) for values in item_values.values()})

    def _disagreement(self, name: str, term: str, here: tuple[str, int], first: tuple[str, int]) -> str:
        typed, earlier = self._cells.typed(*here, term), self._cells.typed(*first, term)
        label = COLUMNS["suppliers"][term].label.lower()
        whose = f"the {label} of {name}" if name else f"the {label} of items with no supplier"
        return f"{typed!r} differs from {earlier!r}, given elsewhere as {whose}. Keep one, or name another supplier."

    def _warn_of_slips(self, item_values: dict[int, dict[str, Any]], with_terms: Names) -> None:
        """A misspelt supplier would pass for another one, with the default terms."""
        for row, values in item_values.items():
            name = values.get("supplier")
            if name and not with_terms.find(name) and (meant := with_terms.nearest(name)):
                usual = f"The supplier {name!r} has no terms, so it is taken to deliver on any next day."
                self._cells.warn("items", row, "supplier", f"{usual} Did you mean {meant!r}?")

    def _warn_of_unused(self, own_rows: dict[int, dict[str, Any]], used: set[str]) -> None:
        names = [self.by_key[key].name for key in sorted(used)][:200]
        for row, values in own_rows.items():
            name = values.get("supplier", "")
            if name and len(values) > 1 and name_key(name) not in used:
                remedy = (row < 200 and suggestion(name, names)) or "Name it beside its items."
                unused = f"No item has the supplier {name!r}, so its terms are unused."
                self._cells.warn("suppliers", row, "supplier", f"{unused} {remedy}")

    def check_calendar(self, key: str, calendar: Calendar, events: dict[int, Event], today: date) -> Gap | None:
        """Refuse the events that leave a supplier no delivery. Return the longest gap in its first week, if any."""
        supplier = self.by_key[key]
        dates = list(islice(calendar.deliveries(supplier, today, early=True), 8))
        # An order must last until the delivery after it, so one delivery alone is not enough.
        if len(dates) > 1 and (dates[0] - today).days <= supplier.lead_time + _YEAR:
            soon = [pair for pair in pairwise(dates) if (pair[0] - dates[0]).days < 7]
            return max((_gap(*pair, calendar) for pair in soon), key=lambda gap: gap.shelf_life, default=None)
        self.faulty.add(key)
        stops = {row: event for row, event in events.items() if event in calendar.stops_of(supplier)}
        row = max(stops, key=lambda row: stops[row].last - max(stops[row].first, today))
        event, whom = stops[row], f" from {supplier.name}" if supplier.name else ""
        self._cells.refuse(
            "events", row, "until" if event.last > event.first else "date",
            f"With {event.kind!r} until {event.last}, no delivery{whom} is possible for a year. End it sooner.",
        )  # fmt: skip
        return None


def _gap(delivery: date, following: date, calendar: Calendar) -> Gap:
    last = following - timedelta(1)
    while last > delivery and not calendar.is_open(last):
        last -= timedelta(1)
    return Gap((last - delivery).days + 1, delivery, following)


def with_terms_moved(tables: ShopTables, known_items: Sequence[TextRow] = ()) -> ShopTables:
    """Move suppliers' terms from the items table to the suppliers table.

    An item that names no supplier has the one of its row among the ``known_items``. A term that disagrees with an
    earlier one gets a second row for its supplier, where checking points it out.
    """
    known = {row.get("item", ""): row.get("supplier", "") for row in known_items}
    names = Names(known)
    suppliers = [dict(row) for row in tables.suppliers]
    rows_of: dict[str, list[dict[str, str]]] = {}
    for row in suppliers:
        rows_of.setdefault(name_key(row.get("supplier", "")), []).append(row)
    for item in tables.items:
        name = item.get("supplier") or known.get(names.find(item.get("item", "")) or "", "")
        for term in (term for term in TERMS if _meaning(term, item.get(term, "")) is not None):
            own = rows_of.setdefault(name_key(name), [])
            if any(_meaning(term, row.get(term, "")) == _meaning(term, item[term]) for row in own):
                continue
            if all(row.get(term) for row in own):
                own.append({"supplier": name} if name else {})
                suppliers.append(own[-1])
            next(row for row in own if not row.get(term))[term] = item[term]
    items = [{key: cell for key, cell in item.items() if key not in TERMS} for item in tables.items]
    return replace(tables, items=items, suppliers=suppliers)


def _meaning(term: str, typed: str) -> Any:
    try:
        return cell_value("suppliers", term, typed)
    except TwoItemError:
        return typed
