"""The question of which column of a list of items is which. The shop remembers the answer for that header."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from twoitem.files.columns import ColumnsError, Matching
from twoitem.shop.sales.reading.choices import header_key
from twoitem.shop.tables import ShopTables, column_of, read_upload
from twoitem.shop.tables.item_lists.amount_headers import AMOUNTS
from twoitem.shop.tables.item_lists.list_rows import named_as_sold
from twoitem.shop.tables.tables import json_object
from twoitem.ui import state
from twoitem.ui.components import columns, widgets

_PAGE = "shop-items"
_UNIT_HELP = "What one number is for, such as case of 6 or dozen. Write units to take the numbers as they stand."


class _Question(NamedTuple):
    """About one ``file``: its name, its bytes and whether it was pasted."""

    file: tuple[str, bytes, bool]
    matching: Matching
    columns: list[str]
    is_open: bool = True


def read(where: str, name: str, data: bytes, pasted: bool) -> ShopTables:
    """Read a file with the answers that the shop remembers. If they do not settle it, ``ask`` has a question."""
    shop, memory = st.session_state["shop in use"], state.workspace().memory
    _drop_question()
    try:
        more = read_upload(data, name, pasted, known_items=shop.tables.items)
    except ColumnsError as error:
        if not error.matching.argument:
            raise
        question = _Question((name, data, pasted), error.matching, error.columns)
        try:
            more = read_upload(data, name, pasted, [*_answers(error.matching).items()], known_items=shop.tables.items)
        except ColumnsError as still:
            memory[_PAGE] = where, question._replace(matching=still.matching, columns=still.columns)
            raise
        memory[_PAGE] = where, question._replace(is_open=False)
    return named_as_sold(more, shop.sales.names) if shop.sales else more


def _answers(found: Matching) -> dict[str, str]:
    saved = st.session_state["shop in use"].tables.item_columns.get(header_key(found.header))
    return {column: str(header) for column, header in json_object(saved).items()}


def _drop_question() -> None:
    work = state.workspace()
    work.memory.pop(_PAGE, None)
    for name in [name for name in work.view if name.startswith(f"{_PAGE}-file-")]:
        del work.view[name]


def ask(where: str, menu_is_open: bool | None, add: Callable[[str, str, bytes, bool], None]) -> bool:
    """Return whether the menu has the question in it. Closing the menu drops the file."""
    work, remembered = state.workspace(), st.session_state["shop in use"].tables.item_columns
    question: Any
    place, question = work.memory.get(_PAGE) or ("", None)
    if place != where:
        return False
    if not menu_is_open:
        _drop_question()
        return False
    found, key = question.matching, header_key(question.matching.header)

    def answer() -> None:
        widgets.collect()
        # With nothing chosen, the answer is the "None" on show. One choice may settle the others, as a branch does.
        none = {column: "" for column in found.questions if column in found.tied or column not in found.places}
        chosen = dict(columns.chosen(_PAGE)) or none
        named = {column.partition(" ")[0] for column in chosen}
        earlier = {column: name for column, name in _answers(found).items() if column.partition(" ")[0] not in named}
        remembered[key] = earlier | chosen
        add(where, *question.file)

    def choose_again() -> None:
        remembered.pop(key, None)
        add(where, *question.file)

    if not question.is_open:
        st.button("Choose the columns again", on_click=choose_again, help="Your choice is kept for lists like this.")
        return False
    shown = [*question.columns, *sorted(found.tied)]
    labels = {column: column_of("items", column).label for column in shown}
    columns.choose(
        _PAGE, found, labels, {*AMOUNTS} & found.questions.keys() - found.tied, expanded=True, unit_help=_UNIT_HELP
    )
    st.button("Add these items", type="primary", on_click=answer)
    return True
