"""A whole table that is pasted replaces the old one. The editor alone would keep the rows below the pasted ones."""

import re

import streamlit as st

from twoitem.ui import state
from twoitem.ui.components import scripts, widgets

_KEY = "pasted-table"
# Such as "0", "0,00" or "0 days". A step table may also leave its first time empty.
_ZERO = re.compile(r"(0+([.,]0*)?\D*)?")


def whole_table(pasted: str) -> list[list[str]] | None:
    """Return the rows of two columns that start at time 0, without any headings. Other text only edits some cells."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in pasted.splitlines() if line.strip()]
    if rows and rows[0][0][:1].isalpha():
        del rows[0]
    is_whole = len(rows) > 1 and all(len(row) == 2 for row in rows) and _ZERO.fullmatch(rows[0][0])
    return rows if is_whole else None


def _take() -> None:
    paste = st.session_state[_KEY]["paste"]
    name = f"items.{paste['item']}.{paste['table']}"
    if widgets.on_screen(name) and (rows := whole_table(paste["text"])):
        # The editor takes the same paste, and reports it a moment later.
        widgets.discard(name)
        state.keep_for_undo()
        state.put(name, rows)


def listen() -> None:
    """Call once, wherever the items' tables are drawn."""
    scripts.component("pasted_table")(key=_KEY, on_paste_change=_take)
