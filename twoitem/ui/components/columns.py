"""The choice of which header of an uploaded table is which column, and in what unit."""

from collections.abc import Mapping

import streamlit as st

from twoitem.files.columns import Matching
from twoitem.files.headers import split_header
from twoitem.ui import state
from twoitem.ui.components import controls

_WIDTH = 164
_UNIT_HELP = (
    "What the column's numbers are in, such as per week, thousands per year, days, or % of cost per year. "
    "Write units to take them as they stand. Empty means what the header says."
)


def chosen(page: str) -> tuple[tuple[str, str], ...]:
    """Return what the user has chosen for the page's file, as ``ReadOptions.columns``."""
    start = f"{page}-file-column-"
    texts = {name: value for name, value in state.workspace().view.items() if type(value) is str}
    headers = {name.removeprefix(start): header for name, header in texts.items() if name.startswith(start)}
    units = {column: texts.get(f"{page}-file-unit-{column}", "").strip() for column in headers}
    return tuple(
        (f"{column} ({units[column]})" if units[column] else column, header) for column, header in headers.items()
    )


def choose(
    page: str,
    found: Matching,
    labels: Mapping[str, str],
    numeric: set[str],
    expanded: bool,
    unit_help: str = _UNIT_HELP,
) -> None:
    """Offer the file's headers for each column in ``labels``. A ``numeric`` one can be given a unit too."""
    headers = {"": "None"} | {name: name for name in found.header if name}
    before = chosen(page)
    with st.expander("Which column is which", expanded or bool(before)), st.container(horizontal=True):
        for column, label in labels.items():
            name, header = f"{page}-file-column-{column}", found.header_of(column)
            # While two headers fit, neither is shown, so that picking either one counts as an answer.
            default = "" if column in found.tied else header
            with st.container(width=_WIDTH):
                controls.choice(name, label, headers, default, help=f"The file's column for {column}.")
                if header and column in numeric:
                    said = split_header(header)[1] or "as it stands"
                    unit = f"{page}-file-unit-{column}"
                    if controls.text_box(unit, f"Unit of {label.lower()}", placeholder=said, help=unit_help).strip():
                        state.put(name, header)
    if chosen(page) != before:
        st.rerun()
