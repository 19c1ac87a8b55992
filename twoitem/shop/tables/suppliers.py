"""Suppliers' terms, gathered from the suppliers table and the items table, and checked against the calendar."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice, pairwise
from typing import Any, NamedTuple

from twoitem.errors import suggestion
from twoitem.shop.sales.reading.items import spelling_key
from twoitem.shop.tables.cells import Cells, meaning
from twoitem.shop.tables.columns import COLUMNS, TERMS
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.names import Names, supplier_of
from twoitem.shop.tables.shop import Event, Supplier
from twoitem.shop.tables.tables import ShopTables, TextRow

_YEAR = 366


class Gap(NamedTuple):
    """Two deliveries in a row, and the shelf life that the first needs to last for every open day until the second."""

    shelf_life: int
    delivery: date
    following: date


class Suppliers:
    """Every supplier that the tables name, under its ``spelling_key``. ``faulty`` ones cannot be used."""

    def __init__(self, cells: Cells, item_values: dict[int, dict[str, Any]]) -> None:
        self._cells = cells
        self.faulty: set[str] = set()
        names: dict[str, str] = {}
        terms: dict[str, dict[str, Any]] = {}
        first_typed: dict[tuple[str, str], str] = {}
        own_rows = {row: cells.values("suppliers", row) for row in range(len(cells.tables.suppliers))}
        for table, rows in (("suppliers", own_rows), ("items", item_values)):
            for row, values in rows.items():
                name = names.setdefault(key := supplier_of(values), values.get("supplier", ""))
                agreed = terms.setdefault(key, {})
                for term in values.keys() & TERMS:
                    earlier = first_typed.setdefault((key, term), typed := cells.typed(table, row, term))
                    if agreed.setdefault(term, values[term]) != values[term]:
                        whose = f"the {COLUMNS['suppliers'][term].label.lower()} of {name or 'items with no supplier'}"
                        differs = f"{typed!r} differs from {earlier!r}, given elsewhere as {whose}."
                        cells.refuse(table, row, term, f"{differs} Keep one, or name another supplier.")
                if not cells.faulty(table, row).isdisjoint(TERMS):
                    self.faulty.add(key)
        self.by_key = {key: Supplier(name, **terms[key]) for key, name in names.items()}
        self._warn_of_slips(item_values, Names(names[key] for key in names if terms[key]))
        self._warn_of_unused(own_rows, item_values.values())

    def _warn_of_slips(self, item_values: dict[int, dict[str, Any]], with_terms: Names) -> None:
        """A misspelt supplier would pass for another one, with the default terms."""
        for row, values in item_values.items():
            name = self.by_key[supplier_of(values)].name
            if name and not with_terms.find(name) and (meant := with_terms.nearest(name)):
                usual = f"The supplier {name!r} has no terms, so it is taken to deliver on any next day."
                self._cells.warn("items", row, "supplier", f"{usual} Did you mean {meant!r}?")

    def _warn_of_unused(self, own_rows: dict[int, dict[str, Any]], items: Collection[dict[str, Any]]) -> None:
        # Once each item with a cost names its supplier, the terms that were typed before that apply to no order.
        costed = [values for values in items if "unit_cost" in values] or items
        used = {*map(supplier_of, costed), *filter(None, map(supplier_of, items))}
        names = [self.by_key[key].name for key in sorted(used)][:200]
        for row, values in own_rows.items():
            if values.keys() - {"supplier"} and supplier_of(values) not in used:
                name = values.get("supplier", "")
                remedy = (row < 200 and suggestion(name, names)) or "Name it beside its items."
                unused = f"No item has the supplier {name!r}, so its terms are unused. {remedy}"
                unnamed = "Each item with a cost names a supplier, so these terms are unused. Move them to its row."
                self._cells.warn("suppliers", row, "supplier", unused if name else unnamed)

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

    An item that names no supplier has the one of its row among the ``known_items``. Any other name that has only
    terms beside it is a supplier's. A term that disagrees with an earlier one gets a second row for its supplier,
    where checking points it out.
    """
    known = {row.get("item", ""): row.get("supplier", "") for row in known_items}
    names, suppliers = Names(known), [dict(row) for row in tables.suppliers]
    rows_of: dict[str, list[TextRow]] = {}
    for row in suppliers:
        rows_of.setdefault(supplier_of(row), []).append(row)
    for item in tables.items:
        otherwise = item.get("item", "") if known and item.keys() <= {"item", *TERMS} else ""
        name = item.get("supplier") or known.get(names.find(item.get("item", "")) or "", otherwise)
        named = {"supplier": name} if name else {}
        for term in (term for term in TERMS if meaning("suppliers", item, term) is not None):
            own = rows_of.setdefault(spelling_key(name), [])
            if not any(meaning("suppliers", row, term) == meaning("suppliers", item, term) for row in own):
                if all(row.get(term) for row in own):
                    own.append(dict(named))
                    suppliers.append(own[-1])
                next(row for row in own if not row.get(term))[term] = item[term]
    items = [{key: cell for key, cell in item.items() if key not in TERMS} for item in tables.items]
    return replace(tables, items=items, suppliers=suppliers)
