"""The pieces that every page is laid out with."""

import re
from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.figures.documents import table_html
from twoitem.figures.tables import Rows
from twoitem.files.export import file_stem
from twoitem.files.numbers import parse_typed
from twoitem.model.scenario import Scenario
from twoitem.ui import state

_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "html": "text/html",
    "tex": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# For each button's label: the file's name, and a function that makes its contents.
Files = Mapping[str, tuple[str, Callable[[], bytes]]]


def plain(words: str) -> str:
    """Markdown that shows exactly these words."""
    # Links, emoji and icons are found after escapes are undone, so an invisible joiner breaks them up.
    joined = re.sub(r"(:(?=\S)|@|(?i:www)(?=\.)|[-<>](?=[-<>=]))", "\\1\u2060", " ".join(words.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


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


def file_name(scenario: Scenario, ending: str) -> str:
    return f"{file_stem(scenario.name)}-{ending}"


def download_buttons(files: Files) -> None:
    for label, (name, make) in files.items():
        st.download_button(
            label, make, name, _TYPES[name.rpartition(".")[2]], on_click="ignore", icon=":material/download:"
        )


def downloads(files: Files, key: str, about: str = "", label: str = "Download") -> None:
    """A menu of files. It is filled only once open, by when any value just typed has arrived."""
    menu = st.popover(label, icon=":material/download:", key=f"download-{key}", on_change="rerun")
    if menu.open:
        with menu:
            note(about)
            download_buttons(files)


def tabs(names: Sequence[str], key: str) -> tuple[str, st.delta_generator.DeltaGenerator]:
    """The open tab's name and container, so that only what is visible is computed."""
    # Streamlit forgets a widget that one run leaves out, as happens while an input is invalid.
    last = st.session_state.get(f"last-{key}")
    default = last if last in names and key not in st.session_state else st.session_state.get(f"default-{key}")
    st.session_state[f"default-{key}"] = default = default if default in names else None
    containers = st.tabs(names, key=key, on_change="rerun", default=default)
    name, container = next(
        (pair for pair in zip(names, containers, strict=True) if pair[1].open), (names[0], containers[0])
    )
    st.session_state[f"last-{key}"] = name
    return name, container


def number_box(
    label: str, key: str, default: str = "", help: str | None = None, placeholder: str | None = None
) -> float | None:
    """A typed number, or None if it is empty or, with a message, unreadable."""
    with st.container():
        typed = st.text_input(
            plain(label), default, key=key, help=help, placeholder=placeholder, persist_state="session"
        )
        try:
            return parse_typed(typed) if typed.strip() else None
        except TwoItemError as error:
            st.error(plain(str(error)))
            return None


def pick_companion(scenario: Scenario) -> int:
    """The companion to set against the lead. There is a choice only with three items or more."""
    if len(scenario.items) <= 2:
        return 1
    names = scenario.item_names
    chosen = st.selectbox(
        "Companion shown", range(1, len(names)), format_func=lambda item: f"{item + 1}. {names[item]}",
        key="companion", persist_state="session", width=240, help="Pictures show the lead against one companion.",
    )  # fmt: skip
    return chosen or 1


def open_in_dashboard(scenario: Scenario, page: str = "policy") -> None:
    state.load(scenario)
    st.switch_page(f"pages/{page}.py")
