"""The ways in and out for a shop's tables: a paste, an upload, the workbook, and forgetting them."""

from dataclasses import dataclass

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.columns import ColumnsError
from twoitem.shop.sales.reading.choices import header_key
from twoitem.shop.tables import ShopTables, column_of, read_upload
from twoitem.shop.tables.amount_headers import AMOUNTS
from twoitem.shop.tables.item_lists import named_as_sold
from twoitem.shop.tables.names import Names, some_names
from twoitem.shop.tables.tables import json_object
from twoitem.ui import state
from twoitem.ui.components import columns, controls, downloads, show, widgets
from twoitem.ui.shop import changes, editors, open_shop
from twoitem.ui.shop.open_shop import OpenShop

_PASTE_MENU, _SHOP_MENU = "menu-Paste", "menu-Shop"
_PASTED, _CHOICES = "shop-pasted", "shop-items"
_MOST_CONFLICTS_SHOWN = 6
_NO_WORKBOOK = "is no saved workbook. Sales go under Your sales, and other tables under Paste or upload."
_UNIT_HELP = "What one number is for, such as case of 6 or dozen. Write units to take the numbers as they stand."


@dataclass
class _Given:
    """A file or a paste, and what has become of it. It is kept while its ``menu`` is open.

    The shop remembers the answer to a ``question`` about columns under the file's ``header``.
    """

    menu: str
    name: str
    data: bytes
    pasted: bool = False
    added: str = ""
    error: str = ""
    header: str = ""
    question: ColumnsError | None = None
    in_conflict: ShopTables | None = None


def _shop() -> OpenShop:
    return st.session_state["shop in use"]


def _take(menu: str, name: str, data: bytes, pasted: bool = False) -> None:
    given = st.session_state["shop file"] = _Given(menu, name, data, pasted)
    view = state.workspace().view
    for choice in [choice for choice in view if choice.startswith(f"{_CHOICES}-file-")]:
        del view[choice]
    try:
        file = _without_repeats(given, _read(given))
    except TwoItemError as error:
        given.error = " ".join(str(error).splitlines()[:5])
        if menu == _PASTE_MENU:  # That menu may be scrolled down to its upload box.
            st.toast("Nothing was added. The top of the menu says why.", icon=":material/warning:")
        return
    if pasted or not _shop().conflicts_with(file):
        _add(given, file)
    else:
        given.in_conflict = file


def _read(given: _Given) -> ShopTables:
    """Read a file, with the answers that the shop remembers if it has a question."""
    arguments, items = (given.data, given.name, given.pasted), _shop().tables.items
    try:
        file = read_upload(*arguments, known_items=items)
    except ColumnsError as question:
        if not question.matching.argument:
            raise
        if given.menu == _SHOP_MENU:
            raise TwoItemError(f"{given.name} {_NO_WORKBOOK}") from None
        given.header = header_key(question.matching.header)
        try:
            file = read_upload(*arguments, [*_answers(given).items()], known_items=items)
        except ColumnsError as still:
            given.question = still
            raise
    if given.menu == _SHOP_MENU and "items" not in file.origins:
        raise TwoItemError(f"{given.name} {_NO_WORKBOOK}")
    return named_as_sold(file, sales.names) if (sales := _shop().sales) else file


def _without_repeats(given: _Given, file: ShopTables) -> ShopTables:
    """As on the command line, a row with no sales stops nothing. A saved workbook always opens."""
    repeated = changes.repeated_with_differences(file)
    sold = list(filter(Names(sales.names).find, repeated)) if (sales := _shop().sales) else repeated
    if sold and "placed" not in file.origins:
        remedy = "Keep one row for each item, and add it again."
        raise TwoItemError(f"{given.name} has rows that differ for {some_names(sold)}. {remedy}")
    if repeated:
        file.notes.append(f"{some_names(repeated)}: named more than once, so the last values were taken.")
    if nameless := sum("item" not in row for row in file.items if row):
        file.notes.append(f"Left out: {text.count(nameless, 'row')} without an item's name.")
    return file


def _answers(given: _Given) -> dict[str, str]:
    return {column: str(name) for column, name in json_object(_shop().tables.item_columns.get(given.header)).items()}


def _add(given: _Given, file: ShopTables, keep_mine: bool = False) -> None:
    with _shop().changing("the paste" if given.pasted else f"opening {given.name}"):
        _shop().add(file, keep_mine)
    sizes = {table: sum(map(bool, file.rows(table))) for table in changes.NOUNS}
    counts = [text.count(size, *changes.NOUNS[table]) for table, size in sizes.items() if size]
    message = " ".join(
        [
            "Kept yours where the file differs." if keep_mine else f"Read {text.listed(counts) or 'no rows'}.",
            *file.notes,
        ]
    )
    given.added, given.error = (message, "") if counts else ("", message)
    if given.pasted:
        state.put(_PASTED, "")


def _has_question(menu: str, is_open: bool | None) -> bool:
    """Say what became of the file given in a menu, and ask what is open. Closing the menu drops the file."""
    given: _Given | None = st.session_state.get("shop file")
    if not given or given.menu != menu:
        return False
    if not is_open:
        del st.session_state["shop file"]
    elif given.in_conflict:
        _ask_about_conflicts(given, given.in_conflict)
    else:
        (st.success if given.added else st.error)(show.plain(given.added or given.error))
        if given.header:
            _ask_about_columns(given)
    return bool(given.in_conflict or given.question)


def _ask_about_conflicts(given: _Given, file: ShopTables) -> None:
    def answer(keep_mine: bool) -> None:
        # A second click can arrive before the buttons are gone.
        if given.in_conflict:
            given.in_conflict = None
            _add(given, file, keep_mine)

    conflicts = _shop().conflicts_with(file)
    shown, rest = conflicts[:_MOST_CONFLICTS_SHOWN], conflicts[_MOST_CONFLICTS_SHOWN:]
    lines = [f"- {show.plain(line)}" for line in (*shown, *([f"And {len(rest):,} more"] if rest else []))]
    heading = show.plain(f"{given.name} differs from your shop, and may be older. Nothing has changed yet.")
    st.warning("\n".join([heading, *lines]))
    with st.container(horizontal=True):
        st.button("Keep mine", type="primary", on_click=answer, args=(True,), help="Adds only what is not listed.")
        st.button("Use the file", on_click=answer, args=(False,))
        st.button("Cancel", on_click=st.session_state.pop, args=("shop file", None))


def _ask_about_columns(given: _Given) -> None:
    def read_with(answers: dict[str, str]) -> None:
        _shop().tables.item_columns[given.header] = answers
        _take(given.menu, given.name, given.data, given.pasted)

    def answer() -> None:
        widgets.collect()
        # With nothing chosen, the answer is the "None" on show. One choice may settle the others, as a branch does.
        none = {column: "" for column in found.questions if column in found.tied or column not in found.places}
        chosen = dict(columns.chosen(_CHOICES)) or none
        named = {column.partition(" ")[0] for column in chosen}
        earlier = {column: name for column, name in _answers(given).items() if column.partition(" ")[0] not in named}
        read_with(earlier | chosen)

    if not given.question:
        help = "Your choice is kept for lists like this."
        st.button("Choose the columns again", on_click=read_with, args=({},), help=help)
        return
    found = given.question.matching
    labels = {column: column_of("items", column).label for column in (*given.question.columns, *sorted(found.tied))}
    with_units = {*AMOUNTS} & found.questions.keys() - found.tied
    columns.choose(_CHOICES, found, labels, with_units, expanded=True, unit_help=_UNIT_HELP)
    st.button("Add these items", type="primary", on_click=answer)


def _upload(menu: str, label: str, help: str) -> None:
    controls.upload(f"shop-upload-{menu}", label, lambda file: _take(menu, *file) if file else None, help=help)


def paste_or_upload() -> None:
    def add_pasted() -> None:
        widgets.collect()
        _take(_PASTE_MENU, "The pasted text", (state.get(_PASTED) or "").encode(errors="replace"), pasted=True)

    menu = widgets.menu("Paste or upload", "content_paste", _PASTE_MENU)
    with menu, st.container(width=420):
        if _has_question(_PASTE_MENU, menu.open) or not menu.open:
            return
        help = "Rows are matched to your items by name, in any order. An empty cell keeps what you typed."
        example = "Item, Cost, Price, Shelf life\nMilk, 0.80, 1.30, 7"
        controls.text_box(
            _PASTED, "Cells from a spreadsheet, with their headers", lines=True, help=help, placeholder=example
        )
        st.button("Add these rows", on_click=add_pasted)
        _upload(_PASTE_MENU, "Or a file of items, suppliers, stock or events (CSV or XLSX)", help)


def menu(shop: OpenShop) -> None:
    """Draw the menu that saves, opens and forgets the shop. It is filled only when open, like every download."""
    popover = widgets.menu("My shop", "storefront", _SHOP_MENU)
    with popover, st.container(width=380):
        if _has_question(_SHOP_MENU, popover.open) or not popover.open:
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
        _upload(_SHOP_MENU, "Open a saved workbook", "It is added to what is here. Where they differ, you are asked.")
        _offer_to_forget()


def offer_workbook(shop: OpenShop) -> None:
    """A browser can lose the shop, and has none at another address. So an empty shop offers to open a saved one."""
    if not any("unit_cost" in row for row in shop.tables.items):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("Been here before? Look in your Downloads folder: *Mark as placed* saves your shop there.")
            st.button("Open my workbook", on_click=st.session_state.update, args=({_SHOP_MENU: True},))


def _offer_to_forget() -> None:
    def forget() -> None:
        open_shop.forget()
        st.session_state[_SHOP_MENU] = False

    if not state.get("shop-forgetting"):
        st.button("Forget my shop", icon=":material/delete:", on_click=state.put, args=("shop-forgetting", True))
        return
    st.warning("This erases your tables, orders and plans from this browser and all its tabs. It cannot be undone.")
    with st.container(horizontal=True):
        st.button("Yes, forget it", type="primary", on_click=forget)
        st.button("Keep it", on_click=state.put, args=("shop-forgetting", False))
