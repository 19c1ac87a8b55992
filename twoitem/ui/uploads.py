"""Taking in a table: the upload, which outlives a page switch, and the choices that settle an ambiguous file."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from twoitem.files.table import ReadOptions
from twoitem.ui import show

_DECIMALS: dict[str, Any] = {"Work it out": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}
_ORDERS = {"Work it out": None, "Day first: 31/12/2026": True, "Month first: 12/31/2026": False}
_ENCODINGS = {
    "Work it out": None,
    "Western (cp1252)": "cp1252",
    "Central European (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Greek (cp1253)": "cp1253",
    "Turkish (cp1254)": "cp1254",
    "Baltic (cp1257)": "cp1257",
    "Japanese (cp932)": "cp932",
    "Simplified Chinese (gbk)": "gbk",
    "Traditional Chinese (cp950)": "cp950",
    "Korean (cp949)": "cp949",
    "Mac Roman": "mac_roman",
}


def table_upload(page: str, label: str, help: str, sample: tuple[str, Callable[[], bytes]]) -> tuple[str, bytes] | None:
    """The name and bytes of the table in use. The user may try the ``sample`` instead of their own."""
    kept, turn = f"{page}-file", f"{page}-turn"
    key = f"{page}-upload-{st.session_state.setdefault(turn, 0)}"

    def keep(file: tuple[str, bytes] | None) -> None:
        st.session_state[kept] = file
        st.session_state[turn] += 1

    if upload := st.session_state.get(key):
        keep((upload.name, upload.getvalue()))
    if file := st.session_state.get(kept):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: {show.plain(file[0])}")
            st.button("Use another file", on_click=keep, args=(None,), type="tertiary", icon=":material/close:")
        return file
    st.file_uploader(label, key=key, help=help)
    st.button("Try the sample", on_click=lambda: keep((sample[0], sample[1]())))
    return None


def read_options(page: str, *, dates: bool = False) -> ReadOptions:
    def choice(label: str, options: dict[str, Any], help: str) -> Any:
        return options[st.selectbox(label, list(options), key=f"{page}-{label}", help=help, persist_state="session")]

    with (
        st.expander(
            "Reading options: decimal mark, dates and encoding"
            if dates
            else "Reading options: decimal mark and encoding"
        ),
        st.container(horizontal=True),
    ):
        decimal = choice("Decimal mark", _DECIMALS, "Settles numbers such as 1,234.")
        day_first = choice("Order of day and month", _ORDERS, "Settles dates such as 03/04/2026.") if dates else None
        encoding = choice("Encoding", _ENCODINGS, "Choose one if accents or other scripts in names look wrong.")
    return ReadOptions(encoding, decimal, day_first)
