"""The ways in and out for a shop's tables: a paste, an upload, the workbook, and forgetting them."""

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.table import name_key
from twoitem.shop.tables import ShopTables
from twoitem.shop.tables.names import some_names
from twoitem.ui import state
from twoitem.ui.components import controls, downloads, show, widgets
from twoitem.ui.shop import changes, editors, item_columns, open_shop
from twoitem.ui.shop.open_shop import OpenShop

_PASTED = "shop-pasted"
_MOST_CONFLICTS_SHOWN = 6


def _say(where: str, worked: bool, lines: list[str]) -> None:
    """Keep a message for the menu called ``where``."""
    st.session_state["added"] = where, worked, lines


def _read(where: str, name: str, data: bytes, pasted: bool = False) -> ShopTables | None:
    for old in ("added", "in conflict"):
        st.session_state.pop(old, None)
    try:
        more = item_columns.read(where, name, data, pasted)
        if where == "workbook" and "items" not in more.origins:
            raise TwoItemError(f"{name} is no saved workbook: it has no items. Other tables go under Paste or upload.")
        # As on the command line, a row with no sales stops nothing. A saved workbook always opens.
        sales = st.session_state["shop in use"].sales
        known = (
            sales.names if sales else {name_key(each): each for row in more.items if (each := row.get("item"))}.values()
        )
        if "placed" not in more.origins and (twice := changes.repeated_with_differences(more, known)):
            raise TwoItemError(
                f"{name} has rows that differ for {some_names(twice)}. Keep one row for each item, and add it again."
            )
    except TwoItemError as error:
        _say(where, False, str(error).splitlines()[:5])
        if where == "items":  # That menu may be scrolled down to its upload box.
            st.toast("Nothing was added. The top of the menu says why.", icon=":material/warning:")
        return None
    return more


def _add(where: str, label: str, more: ShopTables) -> None:
    shop: OpenShop = st.session_state["shop in use"]
    sizes = {table: sum(map(bool, more.rows(table))) for table in changes.NOUNS}
    counts = [text.count(size, *changes.NOUNS[table]) for table, size in sizes.items() if size]
    with shop.changing(label):
        notes = shop.add(more)
    _say(where, bool(counts), [f"Read {text.listed(counts) or 'no rows'}.", *notes])


def _without_conflicts(more: ShopTables) -> tuple[ShopTables, list[str]]:
    shop: OpenShop = st.session_state["shop in use"]
    return changes.without_conflicts(shop.tables, more, shop.today, shop.sales.prices if shop.sales else {})


def _take(where: str, name: str, data: bytes, pasted: bool = False) -> None:
    if not (more := _read(where, name, data, pasted)):
        return
    if pasted:
        _add(where, "the paste", more)
        state.put(_PASTED, "")
    elif _without_conflicts(more)[1]:
        st.session_state["in conflict"] = where, name, more
    else:
        _add(where, f"opening {name}", more)


def _upload(where: str, label: str, help: str) -> None:
    controls.upload(f"shop-upload-{where}", label, lambda file: _take(where, *file) if file else None, help=help)


def _asks(where: str, is_open: bool | None) -> bool:
    return _ask_about_conflicts(where, is_open) or item_columns.ask(where, is_open, _take)


def _ask_about_conflicts(where: str, is_open: bool | None) -> bool:
    """Return whether the menu has this question in it. Closing the menu leaves the shop as it is."""
    place, name, more = st.session_state.get("in conflict", ("", "", None))
    if place != where:
        return False

    def answer(chosen: ShopTables | None) -> None:
        if st.session_state.pop("in conflict", None) and chosen:
            _add(where, f"opening {name}", chosen)

    if not is_open:
        answer(None)
        return False
    agreed, conflicts = _without_conflicts(more)
    shown, rest = conflicts[:_MOST_CONFLICTS_SHOWN], conflicts[_MOST_CONFLICTS_SHOWN:]
    lines = [f"- {show.plain(line)}" for line in (*shown, *([f"And {len(rest):,} more"] if rest else []))]
    heading = show.plain(f"{name} differs from your shop, and may be older. Nothing has changed yet.")
    st.warning("\n".join([heading, *lines]))
    with st.container(horizontal=True):
        st.button("Keep mine", type="primary", on_click=answer, args=(agreed,), help="Adds only what is not listed.")
        st.button("Use the file", on_click=answer, args=(more,))
        st.button("Cancel", on_click=answer, args=(None,))
    return True


def _say_what_was_added(where: str, is_open: bool | None) -> None:
    place, worked, lines = st.session_state.get("added", ("", False, []))
    if place == where and is_open:
        (st.success if worked else st.error)(show.plain(" ".join(lines)))
    elif place == where:
        del st.session_state["added"]


def paste_or_upload() -> None:
    def add_pasted() -> None:
        widgets.collect()
        _take("items", "The pasted text", (state.get(_PASTED) or "").encode(errors="replace"), pasted=True)

    menu = st.popover("Paste or upload", icon=":material/content_paste:", key="menu-Paste", on_change="rerun")
    with menu, st.container(width=420):
        _say_what_was_added("items", menu.open)
        if _asks("items", menu.open) or not menu.open:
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
        if _asks("workbook", popover.open) or not popover.open:
            state.put("shop-forgetting", False)
            return
        if shop.undoable:
            editors.undo_button(shop, "workbook")
        if any(shop.tables.items):
            downloads.button("Save as a workbook (XLSX)", shop.workbook())
        if shop.is_sample:
            show.note("This is the sample's shop. To get back to your own, choose Use another file.")
            return
        show.note("Your shop is remembered only in this browser. A workbook is a backup, and takes it to another.")
        _upload("workbook", "Open a saved workbook", "It is added to what is here. Where they differ, you are asked.")
        _offer_to_forget()


def offer_workbook(shop: OpenShop) -> None:
    """A browser can lose the shop, and has none at another address. So an empty shop offers to open a saved one."""
    if not any("unit_cost" in row for row in shop.tables.items):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("Been here before? Look in your Downloads folder: *Mark as placed* saves your shop there.")
            st.button("Open my workbook", on_click=st.session_state.update, args=({"menu-Shop": True},))


def _offer_to_forget() -> None:
    def forget() -> None:
        open_shop.forget()
        st.session_state["menu-Shop"] = False

    if not state.get("shop-forgetting"):
        st.button("Forget my shop", icon=":material/delete:", on_click=state.put, args=("shop-forgetting", True))
        return
    st.warning("This erases your tables, orders and plans from this browser and all its tabs. It cannot be undone.")
    with st.container(horizontal=True):
        st.button("Yes, forget it", type="primary", on_click=forget)
        st.button("Keep it", on_click=state.put, args=("shop-forgetting", False))
