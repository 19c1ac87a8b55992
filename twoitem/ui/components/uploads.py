"""Taking in a file: the upload, which outlives a page switch, and the choices that settle an ambiguous one."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from twoitem.files.decoding import CODE_PAGES, code_page_samples
from twoitem.ui import state
from twoitem.ui.components import controls, show

DECIMALS: dict[Any, str] = {None: "Work it out", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}


def file_in_use(
    page: str, label: str, help: str, sample: tuple[str, Callable[[], bytes]] | None = None
) -> tuple[str, bytes] | None:
    """The file's name and bytes. The user may try the ``sample`` instead of their own."""
    files = state.workspace().files

    def take(file: tuple[str, bytes]) -> None:
        files[page] = file
        # Choices about the last file say nothing of this one.
        view = state.workspace().view
        for name in [name for name in view if name.startswith(f"{page}-file-")]:
            del view[name]

    def drop() -> None:
        files.pop(page, None)

    if page in files:
        with st.container(horizontal=True, vertical_alignment="center", width="content"):
            st.markdown(f":material/description: {show.plain(files[page][0])}")
            st.button("Use another file", on_click=drop, type="tertiary", icon=":material/close:")
        return files[page]
    controls.upload(f"{page}-upload", label, take, help=help)
    if sample:
        name, make = sample
        st.button("Try the sample", on_click=lambda: take((name, make())))
    return None


def encoding(page: str, data: bytes) -> str | None:
    """For a file that does not name its encoding, the user picks the one in which its own words look right."""
    samples = state.remember(f"{page} code pages", data, lambda: code_page_samples(data))
    if not samples:
        return None
    labels = {name: f"{words} ({CODE_PAGES[name]})" for name, words in samples.items()}
    help = "The file does not say which alphabet it uses. These are words from it, read in each."
    return controls.choice(f"{page}-file-encoding", "Which of these is spelt right?", labels, help=help, width=380)


def decimal_mark(page: str) -> Any:
    return controls.choice(
        f"{page}-file-decimal", "Decimal mark", DECIMALS, help="Settles numbers such as 1,234.", width=170
    )
