"""The order itself: each supplier's headline, lines and sheet, and the orders that were placed."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import streamlit as st

from twoitem import text
from twoitem.shop.order.result import Order, OrderLine
from twoitem.shop.sales.history import Sales
from twoitem.shop.stock.ledger import last_count
from twoitem.shop.tables import CellProblem
from twoitem.shop.tables.dated_rows import WHO_IS_CLOSED
from twoitem.shop.tables.deliveries import Calendar
from twoitem.shop.tables.names import some_names
from twoitem.shop.views import order_sheet
from twoitem.ui.components import controls, downloads, show, widgets
from twoitem.ui.shop import item_table, odd_sales, upkeep
from twoitem.ui.shop.open_shop import OpenShop
from twoitem.ui.shop.order import order_lines

# With more suppliers than this, one is shown at a time.
_FEW_SUPPLIERS = 4
_SHEETS = {
    "To print (HTML)": ("html", order_sheet.sheet_html),
    "Spreadsheet (XLSX)": ("xlsx", order_sheet.sheet_xlsx),
    "Spreadsheet (CSV)": ("csv", order_sheet.sheet_csv),
}
# The lines of one supplier's orders, by their delivery date and their number.
PlacedOrders = dict[tuple[date, float | None], list[OrderLine]]


def draw(shop: OpenShop, sales: Sales, order: Order, problems: Sequence[CellProblem]) -> None:
    with st.container():
        _warn(order)
        if faults := sum(not problem.warning and problem.message != WHO_IS_CLOSED for problem in problems):
            words = f"{text.count(faults, 'cell')} of your tables cannot be used, so this order may be incomplete."
            st.warning(f"{words} Look for ⚠ below.", icon=":material/warning:")
        if missing := _what_is_missing(order, set(sales.names)):
            st.info(show.plain(missing))
    placed = _placed_orders(order, Calendar(sales.closed_weekdays, order.shop.events))
    names = order_sheet.suppliers(order)
    if len(names) > _FEW_SUPPLIERS:
        names = [_pick_supplier(order, placed, names)]
    for name in names:
        with st.container(border=True):
            _supplier(shop, sales, order, placed.get(name, {}), name)
    faulty_events = any(problem.table == "events" for problem in problems)
    if not (faulty_events or any(event.last >= order.today for event in order.shop.events)):
        days = text.listed([text.day(day) for day in sorted({line.delivery_date for line in order.rows})])
        show.note(
            f"No holidays are entered. Check that you and your suppliers are open on {days}. "
            "Add closed or busy days under Your calendar and deliveries, below."
        )
    place = st.container()
    said = {*order.warnings, *odd_sales.draw(shop, sales, order.shop)}
    if notes := [note for note in dict.fromkeys(order.notes) if note not in said]:
        with place.expander(f"{text.count(len(notes), 'note')} on this order"):
            st.markdown("\n".join(f"- {show.plain(note)}" for note in notes))


def _warn(order: Order) -> None:
    for warning in order.warnings:
        st.error(show.plain(warning), icon=":material/warning:")


def _what_is_missing(order: Order, sold: set[str]) -> str:
    items, sentences = order.shop.items, []
    by_reason: dict[str, list[str]] = {}
    for name, reason in order.shop.not_ordered:
        by_reason.setdefault(item_table.short_reason(reason), []).append(name)
    if groups := [f"{some_names(names)} ({reason})" for reason, names in by_reason.items()]:
        sentences.append(f"Not ordered: {'; '.join(groups)}.")
    if unsold := [line.item for line in order.rows if line.item not in sold and not line.packs]:
        sentences.append(f"Not in this sales file, so not ordered: {some_names(unsold)}.")
    uncounted = [item for item in items if last_count(item, order.today)[1] != order.today]
    if unknown := sum(item.on_hand is None and not item.lots for item in uncounted):
        sentences.append(f"No stock is typed for {text.count(unknown, 'item')}, so the order takes it to be 0.")
    if estimated := len(uncounted) - unknown:
        sentences.append(
            f"The stock of {text.count(estimated, 'item')} is an estimate. Type today's count to correct it."
        )
    return " ".join(sentences)


def _pick_supplier(order: Order, placed: dict[str, PlacedOrders], names: list[str]) -> str:
    rows, labels = [["Supplier", "Next order", "Lines", "Value"]], {}
    for name in names:
        due, labels[name] = order_sheet.deliveries(order, name), name or "Items with no supplier"
        state = "Placed" if name in placed else "Nothing to order"
        value = order_sheet.money(sum((each.value for each in due), Decimal()), order.shop.currency) if due else ""
        when = order_sheet.when(due[0], order.today) if due else state
        rows.append([labels[name], when, f"{sum(len(each.lines) for each in due):,}" if due else "", value])
    show.table(rows, "The order from each supplier", words=2)
    return controls.choice("shop-supplier", "Supplier shown", labels, width=300, help="Whose lines and sheet to show.")


def _supplier(shop: OpenShop, sales: Sales, order: Order, done: PlacedOrders, name: str) -> None:
    place = order_sheet.suppliers(order).index(name)
    due = order_sheet.deliveries(order, name)
    title = f"{name}: " if name else ""
    expected = {key: {line.covers_until for line in lines} for key, lines in done.items()}
    for (day, number), lines in sorted(done.items(), key=lambda each: (each[0][0], each[0][1] or 0)):
        value = order_sheet.money(sum(map(order_sheet.line_value, lines), Decimal()), order.shop.currency)
        with st.container(horizontal=True, vertical_alignment="center"):
            late = f", now expected on {text.day(arrival)}" if (arrival := min(expected[day, number])) != day else ""
            words = f"{title}Placed, for {text.day(day)}{late}: {text.count(len(lines), 'item')}. Value: {value}."
            st.markdown(f":green[:material/check_circle:] {show.plain(words)}", width="stretch")
            key = f"{place}-{day}-{number or 0:.17g}"
            _sheet_menu(replace(order, rows=tuple(lines), warnings=()), name, "Sheet as placed", key)
            if st.button("Undo", key=f"undo-{key}", help="Use this if the order was not sent after all."):
                upkeep.undo_placing(shop.tables, lines, number)
                st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", key=f"headline-{place}"):
        tops_up = any(
            line.delivery_date in days for line in order.rows if line.supplier == name for days in expected.values()
        )
        headline = order_sheet.headline(order, name, after_placing=tops_up)
        st.markdown(show.plain(headline if tops_up else title + headline), width="stretch")
        if due:
            _sheet_menu(order, name, "Order sheet", str(place))
            help = "Press this once you have sent the order, so that it counts as on its way. It saves your workbook."
            if st.button("Mark as placed", key=f"place-{place}-{name}", icon=":material/check:", help=help):
                upkeep.place(shop.tables, {line: order.decisions[line] for each in due for line in each.lines})
                shop.save_workbook()
                st.rerun()
    order_lines.draw(shop, sales, order, name)


def _sheet_menu(order: Order, supplier: str, label: str, key: str) -> None:
    menu = widgets.menu(label, "download", f"menu-Sheet-{key}", type="primary")
    if not menu.open:
        return
    with menu, st.container(width=420):
        _warn(order)
        for words, (ending, make) in _SHEETS.items():
            file = downloads.File(order_sheet.file_name(order, supplier, ending), make, (order, supplier))
            downloads.button(words, file, key=f"sheet-{key}-{ending}")
        downloads.copy_box("text", order_sheet.sheet_text(order, supplier), key=f"sheet-text-{key}")


def _placed_orders(order: Order, calendar: Calendar) -> dict[str, PlacedOrders]:
    """Each supplier's orders still to come, as they were placed.

    A sheet shows no forecast, so those fields are 0, and ``covers_until`` is the day when a line is now expected.
    """
    found: dict[str, PlacedOrders] = {}
    for item in order.shop.with_lots:
        # With no lead time, what was ordered this morning arrives this morning.
        first = order.today + timedelta(min(item.supplier.lead_time, 1))
        for lot in (lot for lot in item.placed if lot.delivery_date >= first):
            size, cost = lot.pack_size or item.pack_size, item.unit_cost if lot.unit_cost is None else lot.unit_cost
            order_date = lot.order_date or calendar.last_order_day(item.supplier, lot.due)
            found.setdefault(item.supplier.name, {}).setdefault((lot.due, lot.order_number), []).append(
                OrderLine(
                    item.supplier.name, item.name, order_date, lot.due, round(lot.quantity / size), lot.quantity,
                    lot.quantity * cost, 0, 0, lot.delivery_date, 0, 0, 0, size, cost,
                )
            )  # fmt: skip
    return found
