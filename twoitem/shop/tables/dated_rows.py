"""The rows that have a date: lots of stock, orders placed, overruled quantities, and events."""

from dataclasses import replace
from datetime import date
from typing import Any

from twoitem.errors import suggestion
from twoitem.files.table import NO_VALUE, says_total
from twoitem.shop.sales.reading.items import spelling_key
from twoitem.shop.tables.cells import Cells
from twoitem.shop.tables.columns import COLUMNS
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.names import Names
from twoitem.shop.tables.shop import Event, Lot, Supplier

_EVERY = NO_VALUE | {"all", "*", "all items", "every item", "everything", "all suppliers", "every supplier"}
WHO_IS_CLOSED = (
    "Who is closed, the supplier or your shop? If the supplier, change the event to 'no delivery'. If your shop, "
    "remove the supplier's name."
)


class DatedRows:
    """Checks the rows that refer to items. ``faulty`` maps an item to a table in which its row has a problem.

    An event with a problem could change the order of whatever it is about. ``unclear`` has the keys of such events'
    suppliers, with None for the whole shop.
    """

    def __init__(self, cells: Cells, items: Names, suppliers: dict[str, Supplier]) -> None:
        self._cells, self._items, self._suppliers = cells, items, suppliers
        self.faulty: dict[str, str] = {}
        self.unclear: set[str | None] = set()
        self._stock, self._placed, self._overruled = map(self._lots, ("stock", "placed", "overruled"))

    def lots_of(self, name: str, supplier: Supplier, calendar: Calendar, today: date) -> dict[str, Any]:
        """Return an item's rows of each table, each on the day when it can arrive.

        An order that is both placed and in the stock table is one delivery.
        """

        def moved(lot: Lot) -> Lot:
            arrival = calendar.arrival(supplier, name, lot.due)
            return lot if arrival == lot.due else replace(lot, delivery_date=arrival, moved_from=lot.due)

        rows = self._stock.get(name, ())
        on_shelf = {lot.due for lot in rows if lot.due <= (lot.counted or today)}
        stock = tuple(lot if lot.due <= (lot.counted or today) else moved(lot) for lot in rows)
        in_stock, placed = {lot.due for lot in stock}, map(moved, self._placed.get(name, ()))
        return {
            "stock": stock,
            "placed": tuple(lot for lot in placed if lot.due not in in_stock and lot.delivery_date not in on_shelf),
            "overruled": tuple(map(moved, self._overruled.get(name, ()))),
        }

    def _lots(self, table: str) -> dict[str, list[Lot]]:
        """Return each item's rows of "stock", "placed" or "overruled"."""
        found: dict[str, list[Lot]] = {}
        for row in range(len(self._cells.tables.rows(table))):
            values = self._cells.values(table, row)
            typed = values.get("item", "")
            name = self._items.find(typed)
            # An order sheet's zeros say nothing, but an overruled 0 does.
            nothing = values.keys() <= {"item"} or (values.get("quantity") == 0 and table != "overruled")
            if (nothing and not self._cells.faulty(table, row)) or (name is None and says_total(typed)):
                continue
            self._require(table, row, values)
            if name is None:
                # The page's own records outlive an item that was removed.
                if typed and table == "stock":
                    self._unknown_item(table, row, typed)
                continue
            day = values.get("delivery_date")
            if table == "overruled" and any(lot.delivery_date == day for lot in found.get(name, ())):
                self._cells.refuse(table, row, "item", f"{typed!r} has two quantities for {day}. Keep one.")
            if self._cells.faulty(table, row):
                self.faulty[name] = table
            else:
                found.setdefault(name, []).append(Lot(**{key: values[key] for key in values.keys() - {"item"}}))
        return found

    def events(self) -> dict[int, Event]:
        """Return the valid events, by their row."""
        found = {}
        for row in range(len(self._cells.tables.events)):
            if not (values := self._cells.values("events", row)):
                continue
            self._require("events", row, values)
            self._check_event(row, values)
            supplier, typed = self._supplier(row, values.get("supplier", "")), values.get("item", "")
            item = self._items.find(typed)
            if typed and item is None and supplier is None and spelling_key(typed) in self._suppliers:
                # The supplier's name was typed one column too early.
                supplier, typed = self._supplier(row, typed), ""
            if supplier and values.get("event") == "closed":
                self._cells.refuse("events", row, "event", WHO_IS_CLOSED)
            if item is None and typed.casefold() not in _EVERY:
                self._unknown_item("events", row, typed)
            elif not self._cells.faulty("events", row):
                amounts = (values.get("units"), values.get("factor")) if values["event"] == "expect" else (None, None)
                first = values["date"]
                found[row] = Event(values["event"], first, values.get("until", first), item, supplier, *amounts)
            elif item:
                self.faulty[item] = "events"
            elif self._cells.typed("events", row, "event") and self._cells.typed("events", row, "date"):
                self.unclear.add(supplier and spelling_key(supplier))
        return found

    def _check_event(self, row: int, values: dict[str, Any]) -> None:
        cells = self._cells
        if "date" in values and values.get("until", values["date"]) < values["date"]:
            dates = f"It ends on {values['until']}, before it starts on {values['date']}."
            cells.refuse("events", row, "until", f"{dates} Give its last day, or leave this empty for one day.")
        amounts = [key for key in ("units", "factor") if key in values or key in cells.faulty("events", row)]
        if values.get("event") == "expect" and not amounts:
            cells.refuse("events", row, "units", "'expect' does not say how much. Give the units a day, or a factor.")
        elif values.get("event") == "expect" and len(amounts) == 2:
            units, factor = (cells.typed("events", row, key) for key in amounts)
            cells.refuse("events", row, "factor", f"There are both {units} units and a factor of {factor}. Keep one.")
        elif values.get("event", "expect") != "expect" and amounts:
            ignored = f"The {amounts[0]} beside {values['event']!r} had no effect."
            cells.warn("events", row, amounts[0], f"{ignored} Only 'expect' takes units or a factor.")

    def _supplier(self, row: int, typed: str) -> str | None:
        if typed and (known := self._suppliers.get(spelling_key(typed))):
            return known.name
        if typed.casefold() not in _EVERY:
            names = [supplier.name for supplier in self._suppliers.values() if supplier.name][:200]
            remedy = suggestion(typed, names) or "Name one, or leave it empty for all."
            self._cells.refuse("events", row, "supplier", f"No item has the supplier {typed!r}. {remedy}")
        return None

    def _require(self, table: str, row: int, values: dict[str, Any]) -> None:
        for key, column in COLUMNS[table].items():
            if column.required and key not in values:
                remedy = f"Give the {column.label.lower()}, or remove the row."
                self._cells.refuse(table, row, key, f"This is empty. {remedy}")

    def _unknown_item(self, table: str, row: int, typed: str) -> None:
        unknown = f"{typed!r} is neither among the items nor in the sales"
        if meant := self._items.nearest(typed):
            self._cells.refuse(table, row, "item", f"{unknown}. Did you mean {meant!r}?")
            self.faulty[meant] = table
        else:
            self._cells.warn(table, row, "item", f"{unknown}, so its row of {table} was left out. Check the name.")
