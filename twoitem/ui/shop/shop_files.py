"""The ways in and out for a shop's tables: a paste, an upload, the workbook, and forgetting them."""

from copy import deepcopy

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.shop.tables import COLUMNS, read_upload, shop_workbook
from twoitem.ui import state
from twoitem.ui.components import controls, downloads, show, widgets
from twoitem.ui.shop import open_shop, upkeep
from twoitem.ui.shop.open_shop import OpenShop

_NOUNS = {
    "items": ("item", ""),
    "suppliers": ("supplier", ""),
    "stock": ("lot of stock", "lots of stock"),
    "events": ("event", ""),
    "placed": ("line of an order placed", "lines of orders placed"),
}
_PASTED = "shop-pasted"


def _add(where: str, name: str, data: bytes, pasted: bool = False) -> bool:
    """Add tables to the open shop, and keep what to say of it for the menu called ``where``."""
    try:
        more = read_upload(data, name, pasted, known_items=st.session_state["shop in use"].tables.items)
    except TwoItemError as error:
        st.session_state["added"] = where, False, str(error).splitlines()[:5]
        return False
    counts = [text.count(size, *nouns) for table, nouns in _NOUNS.items() if (size := sum(map(bool, more.rows(table))))]
    notes = st.session_state["shop in use"].add(more)
    st.session_state["added"] = where, bool(counts), [f"Read {text.listed(counts) or 'no rows'}.", *notes]
    return True


def _upload(where: str, label: str, help: str) -> None:
    def take(file: tuple[str, bytes] | None) -> None:
        if file:
            _add(where, *file)

    controls.upload(f"shop-upload-{where}", label, take, help=help)


def _say_what_was_added(where: str, is_open: bool | None) -> None:
    place, worked, lines = st.session_state.get("added", ("", False, []))
    if place == where and is_open:
        (st.success if worked else st.error)(show.plain(" ".join(lines)))
    elif place == where:
        del st.session_state["added"]


def paste_or_upload() -> None:
    def add_pasted() -> None:
        widgets.collect()
        if _add("items", "The pasted text", (state.get(_PASTED) or "").encode(errors="replace"), pasted=True):
            state.put(_PASTED, "")

    menu = st.popover("Paste or upload", icon=":material/content_paste:", key="menu-Paste", on_change="rerun")
    with menu, st.container(width=420):
        _say_what_was_added("items", menu.open)
        if not menu.open:
            return
        help = "Rows are matched to your items by name, in any order. An empty cell keeps what you typed."
        example = "Item, Cost, Price, Shelf life\nMilk, 0.80, 1.30, 7"
        controls.text_box(
            _PASTED, "Cells from a spreadsheet, with their headers", lines=True, help=help, placeholder=example
        )
        st.button("Add these rows", on_click=add_pasted)
        _upload("items", "Or a file of items, suppliers, stock or events (CSV or XLSX)", help)


def menu(shop: OpenShop) -> None:
    """Draw the menu that saves, opens and forgets the shop. It is filled only when open, like every download."""
    popover = st.popover("My shop", icon=":material/storefront:", key="menu-Shop", on_change="rerun")
    with popover, st.container(width=380):
        _say_what_was_added("workbook", popover.open)
        if not popover.open:
            state.put("shop-forgetting", False)
            return
        if any(shop.tables.items):
            saved = upkeep.date_lots(deepcopy(shop.tables), shop.today)
            name = "generated-sample-shop.xlsx" if shop.is_sample else f"shop-{shop.today}.xlsx"
            downloads.button("Save as a workbook (XLSX)", downloads.File(name, shop_workbook, (saved,)))
        if shop.is_sample:
            show.note("This is the sample's shop. To get back to your own, choose Use another file.")
            return
        show.note("Your shop is remembered only in this browser. A workbook is a backup, and takes it to another.")
        _upload("workbook", "Open a saved workbook", "It is added to what is here.")
        if any(any(shop.tables.rows(table)) for table in COLUMNS) or open_shop.browser().unreadable:
            _offer_to_forget()


def _offer_to_forget() -> None:
    def forget() -> None:
        open_shop.forget()
        st.session_state["menu-Shop"] = False

    if not state.get("shop-forgetting"):
        st.button("Forget my shop", icon=":material/delete:", on_click=state.put, args=("shop-forgetting", True))
        return
    st.warning("This erases your items, suppliers, events and orders from this browser. It cannot be undone.")
    with st.container(horizontal=True):
        st.button("Yes, forget it", type="primary", on_click=forget)
        st.button("Keep it", on_click=state.put, args=("shop-forgetting", False))
