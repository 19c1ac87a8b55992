"""The pieces that every page is laid out with."""

import re
from collections.abc import Sequence
from typing import NoReturn

import streamlit as st

from twoitem.errors import reword_options
from twoitem.text import Rows
from twoitem.views.documents import table_html

# A screen reader speaks a label's escapes, so punctuation that Markdown takes as it stands gets none.
_MARKUP = r"(?P<start>^\d+(?=[.)])|^(?=[-+])|(?=[!#$&*<>@\[-`{-~]|:\S))(?P<mark>.)"


def plain(words: str) -> str:
    """Markdown that shows exactly these words."""
    # Links, emoji and icons are found after escapes are undone, so an invisible joiner breaks them up.
    joined = re.sub(
        r"(:(?=\S)|@|(?i:www)(?=\.)|[-<>](?=[-<>=]))",
        "\\1\u2060",
        " ".join(reword_options(words, as_flags=False).split()),
    )
    return re.sub(_MARKUP, r"\g<start>\\\g<mark>", joined)


def table(rows: Rows, name: str, marked: Sequence[int] = (), words: int = 1) -> None:
    st.html(table_html(rows, name, marked, words))


def note(words: str) -> None:
    if words:
        st.caption(plain(words))


def title(words: str) -> st.delta_generator.DeltaGenerator:
    """The page's heading. Returns the row, for its buttons."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.title(words, anchor=False, width="stretch")
    return row


class PageEnded(Exception):
    """The page has no more to show."""


def end_page() -> NoReturn:
    """End the page early. After ``st.stop``, the server would keep the state of widgets that the browser dropped."""
    raise PageEnded


def numbered(sentences: Sequence[str]) -> None:
    st.markdown("\n".join(f"1. {plain(sentence)}" for sentence in sentences))


def lines(working: Sequence[str]) -> None:
    """Draw the lines of a calculation as a block quote."""
    st.markdown("> " + "  \n> ".join(map(plain, working)))


def verdict(right: bool, words: str) -> None:
    say, icon = (st.success, ":material/check_circle:") if right else (st.warning, ":material/warning:")
    say(plain(words), icon=icon)
