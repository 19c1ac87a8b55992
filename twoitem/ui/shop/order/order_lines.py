"""One supplier's lines. Each opens its picture, its reason, and a box to overrule its quantity."""

from typing import Any

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.numbers import parse_typed
from twoitem.files.table import name_key
from twoitem.shop.order.detail import line_detail
from twoitem.shop.order.result import Order, OrderLine
from twoitem.shop.sales.history import Sales, rough
from twoitem.shop.tables import COLUMNS
from twoitem.shop.views import order_sheet
from twoitem.shop.views.order_figures import chance, line_figure
from twoitem.ui import state
from twoitem.ui.components import charts, controls, show, widgets
from twoitem.ui.shop import upkeep
from twoitem.ui.shop.open_shop import OpenShop

_LINES_A_PAGE = 10
_OPEN_LINE = "shop-line"


def draw(shop: OpenShop, sales: Sales, order: Order, supplier: str) -> None:
    lines = [line for line in order.rows if line.supplier == supplier]
    if len(lines) > _LINES_A_PAGE:
        lines = _one_page(order, lines, supplier)
    with st.container(gap=None, key=f"lines-{order_sheet.suppliers(order).index(supplier)}"):
        for line in lines:
            if opened := _folded(order, line):
                with opened:
                    _detail(shop, sales, order, line)


def _is_overruled(order: Order, line: OrderLine) -> bool:
    return order.decisions[line].cause == "overruled"


def _one_page(order: Order, lines: list[OrderLine], supplier: str) -> list[OrderLine]:
    """The lines with something to order come first."""
    quiet: dict[str, Any] = {"label_visibility": "collapsed", "width": 220}
    with st.container(horizontal=True):
        wanted = name_key(controls.text_box(f"shop-find-{supplier}", "Find a line", placeholder="Find a line", **quiet))
        lines = [line for line in lines if wanted in name_key(line.item)]
        lines.sort(key=lambda line: not (line.packs or _is_overruled(order, line)))
        pages = {
            first: f"Lines {first + 1:,} to {min(first + _LINES_A_PAGE, len(lines)):,} of {len(lines):,}"
            for first in range(0, len(lines), _LINES_A_PAGE)
        }
        first = controls.choice(f"shop-page-{supplier}", "Lines shown", pages or {0: "No line matches"}, **quiet)
    return lines[first : first + _LINES_A_PAGE]


def _name(order: Order, line: OrderLine) -> str:
    return f"{line.item}, for {line.delivery_date:%A}" if order.decisions[line].is_second else line.item


def _label(order: Order, line: OrderLine) -> str:
    item = next(item for item in order.shop.items if item.name == line.item)
    placed = sum(lot.quantity for lot in item.lots if lot.delivery_date == line.delivery_date)
    parts = [f"{order_sheet.in_units(placed)} placed"] if placed else []
    if line.packs:
        units = order_sheet.in_units(line.quantity)
        amount = units if line.pack_size == 1 else f"{text.count(line.packs, 'pack')} ({units})"
        value = order_sheet.money(order_sheet.line_value(line), order.shop.currency)
        parts += [f"{amount} more" if placed else amount, value]
    else:
        parts.append("no more" if placed else "none")
    parts += ["your choice"] if _is_overruled(order, line) else []
    risk = f"{chance(line.chance_of_running_out)} chance of running out"
    label = f"**{show.plain(_name(order, line))}**: {show.plain(', '.join(parts))}"
    # With nothing known of its stock, an item only seems to run out.
    decision, is_known = order.decisions[line], item.on_hand is not None or item.lots
    if is_known and not decision.is_second and decision.chance_of_running_out_earlier > 0.5:
        return f"{label} :orange[· stock will probably not last until this delivery] :gray[· then {risk}]"
    return f"{label} :gray[· {risk} before the delivery after this one]"


def _folded(order: Order, line: OrderLine) -> st.delta_generator.DeltaGenerator | None:
    """Draw a line, and return its container if it is the one that is open."""

    def write(is_open: bool) -> None:
        if is_open or state.get(_OPEN_LINE) == name:
            state.put(_OPEN_LINE, name if is_open else None)

    name, label = _name(order, line), _label(order, line)
    widget = widgets.bind(f"{_OPEN_LINE}-{name}", state.get(_OPEN_LINE) == name, write, options=label)
    container = st.expander(label, expanded=widget.initial, key=widget.key, on_change="rerun")
    return container if widget.shown else None


def _detail(shop: OpenShop, sales: Sales, order: Order, line: OrderLine) -> None:
    detail = state.remember("line", (order, line), lambda: line_detail(sales, order, line))
    st.markdown(show.plain(detail.reason))
    picture, choice = st.columns([3, 2], gap="medium")
    with picture:
        charts.chart(line_figure(detail), "line", "Recent sales, the forecast and the stock ahead", subject=line.item)
    with choice:
        _ask_for_packs(shop, line, _is_overruled(order, line), order.decisions[line].is_second)
        coming = f"{order_sheet.units(line.on_order)} more" if line.on_order else "nothing"
        show.note(
            f"This is for the days up to {text.day(line.covers_until)}, with about {line.expected_waste:,.1f} units of "
            f"waste. It counts on {rough(line.on_hand)} in stock this morning and {coming} on order."
        )


def _ask_for_packs(shop: OpenShop, line: OrderLine, is_overruled: bool, is_second: bool) -> None:
    # Text that is no number of packs is kept here, to be shown again with its message.
    name = f"shop-packs-{line.delivery_date}-{line.item}"
    most = int(COLUMNS["overruled"]["quantity"].largest / line.pack_size)

    def packs_in(typed: str) -> float | None:
        packs = parse_typed(typed) if typed.strip() else None
        if packs is not None and not (0 <= packs <= most and packs == int(packs)):
            raise TwoItemError(f"{typed.strip()} cannot be ordered. Use a whole number from 0 to {most:,}.")
        return packs

    def write(typed: str) -> None:
        try:
            packs = packs_in(typed)
        except TwoItemError:
            return state.put(name, typed)
        state.put(name, None)
        upkeep.overrule(shop.tables, line, packs and packs * line.pack_size, is_second)

    shown = state.get(name) or (str(line.packs) if is_overruled else "")
    widget = widgets.bind(name, shown, write, options=(id(shop), line.pack_size))
    unit = "units" if line.pack_size == 1 else f"number of packs of {order_sheet.units(line.pack_size)}"
    help = "The sheet follows what you type. Empty the box to go back to the suggestion."
    st.text_input(f"Your own quantity ({unit})", widget.initial, key=widget.key, help=help, placeholder="As suggested")
    try:
        packs_in(shown)
    except TwoItemError as error:
        st.error(show.plain(str(error)))
