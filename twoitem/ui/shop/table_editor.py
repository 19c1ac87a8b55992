"""A table of text to type or paste in, whose read-only columns can change while the user is typing.

Streamlit keeps an editor's edits and focus only while its rows are fixed in number, and applies the edits to the cells
that it began with. So those cells are sent again as they were, and a table that can grow ends in empty rows.
"""

from collections.abc import Callable, Collection, Hashable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from twoitem.ui.components import widgets

_ROW_PIXELS, _HEADING_PIXELS = 30, 37
# Colouring a row takes time for every cell of the table.
_MOST_COLOURED_ROWS = 300
_MARKED = "background-color: rgba(240, 190, 0, 0.35)"


@dataclass(frozen=True)
class Column:
    """Its cells are text, because a number column would drop a decimal comma silently."""

    key: str
    heading: str
    help: str
    cells: Sequence[str]
    width: int | None = None
    editable: bool = True


def _edited(edits: dict[str, Any], initial: dict[str, list[str]]) -> dict[str, list[str]]:
    columns = {key: list(cells) for key, cells in initial.items()}
    for row, cells in edits["edited_rows"].items():
        for key in cells.keys() & columns.keys():
            columns[key][int(row)] = cells[key] or ""
    return columns


def draw(
    name: str,
    label: str,
    columns: Sequence[Column],
    write: Callable[[int, str, str], None],
    *,
    changing: Callable[[str], AbstractContextManager[None]],
    about: Hashable,
    marked: Collection[int] = (),
    rows_in_view: int = 10,
) -> None:
    """Each edit goes to ``write(row, key, text)``. The editor starts anew when what its rows are ``about`` changes.

    Several edits at once, as from a paste, are made inside ``changing``, so that they can be undone.
    The first column must be read-only. It stays in view, and carries the sign of the ``marked`` rows.
    """
    before = {column.key: list(column.cells) for column in columns if column.editable}

    def write_changes(after: dict[str, list[str]]) -> None:
        edits = [(row, key, new) for key in after for row, new in enumerate(after[key]) if new != before[key][row]]
        with changing(f"the change of {len(edits):,} cells") if len(edits) > 1 else nullcontext():
            for edit in edits:
                write(*edit)
        before.update(after)

    widget = widgets.bind(name, dict(before), write_changes, options=about, read=_edited)
    cells = {column.key: widget.initial.get(column.key, column.cells) for column in columns}
    first = columns[0]
    cells[first.key] = [f"⚠ {cell}" if row in marked else cell for row, cell in enumerate(first.cells)]
    frame: Any = pd.DataFrame(cells, dtype="string")
    # The colouring is there even with no row marked, because adding it later would start the editor anew.
    if len(frame) <= _MOST_COLOURED_ROWS:
        frame = frame.style.map(lambda _: _MARKED, subset=(sorted(marked), [first.key]))
    settings = {
        each.key: st.column_config.TextColumn(
            each.heading, help=each.help, width=each.width, disabled=not each.editable, pinned=each is first
        )
        for each in columns
    }
    st.data_editor(
        frame, key=widget.key, column_config=settings, hide_index=True, row_height=_ROW_PIXELS, placeholder="",
        height=_HEADING_PIXELS + _ROW_PIXELS * min(len(first.cells), rows_in_view), alt=label,
    )  # fmt: skip
