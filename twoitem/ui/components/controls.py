"""Streamlit's input widgets, each bound to a setting or to an input of the form (see ``state.get``).

Settings can come from a link, which anyone can write, so a control uses its default if a value does not fit.
``where`` tells apart two controls for one setting. Further keyword arguments go to Streamlit's widget.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from twoitem.errors import TwoItemError
from twoitem.model.fields import ANY_NUMBER, Field
from twoitem.model.scenario import Scenario
from twoitem.ui import settings, state
from twoitem.ui.components import show, widgets
from twoitem.ui.components.widgets import Widget
from twoitem.ui.form import Rounded
from twoitem.ui.settings import Setting

Option = TypeVar("Option")
_MOST_UNDERSTOOD = 8


def _bound(name: Setting | str, value: Any, **more: Any) -> Widget:
    return widgets.bind(str(name), value, partial(state.put, name), **more)


def _of_type(name: Setting | str, default: Any) -> Any:
    value = state.get(name)
    return value if type(value) is type(default) or isinstance(value, Rounded) else default


def text_box(
    name: Setting | str, label: str, default: str = "", *, lines: bool = False, where: str = "", **more: Any
) -> str:
    widget = widgets.bind(f"{where}{name}", _of_type(name, default), partial(state.put, name))
    (st.text_area if lines else st.text_input)(label, widget.initial, key=widget.key, **more)
    return widget.shown


def show_understood(values: Iterable[tuple[str, Field]], item: int = 0, whose: str = "") -> None:
    """Say what each text that is more than a plain number was taken to mean."""
    lines = [line for typed, field in values if (line := state.workspace().form.understood(typed, field, item))]
    if lines:
        more = f"; and {len(lines) - _MOST_UNDERSTOOD} more" if len(lines) > _MOST_UNDERSTOOD else ""
        st.caption(show.plain(whose + "; ".join(lines[:_MOST_UNDERSTOOD]) + more))


def number_box(name: Setting | str, label: str, field: Field = ANY_NUMBER, item: int = 0, **more: Any) -> float | None:
    """A typed value in the scenario's units, or None if it is empty or, with a message, unreadable."""
    with st.container():
        typed = text_box(name, show.plain(label), **more)
        show_understood([(typed, field)], item)
        try:
            return state.workspace().form.value(typed, field, item) if typed.strip() else None
        except TwoItemError as error:
            st.error(show.plain(str(error)))
            return None


def whole_number(
    name: Setting | str, label: str, default: int, ends: tuple[int, int], *, slider: bool = False, **more: Any
) -> int:
    low, high = ends
    widget = _bound(name, min(max(_of_type(name, default), low), high), options=ends)
    draw: Any = st.slider if slider else st.number_input
    draw(label, min_value=low, max_value=high, value=widget.initial, key=widget.key, **more)
    return widget.shown


def toggle(name: Setting | str, label: str, **more: Any) -> bool:
    widget = _bound(name, _of_type(name, False))
    st.toggle(label, widget.initial, key=widget.key, **more)
    return widget.shown


def _labelled(options: Mapping[Option, str] | Sequence[Option]) -> dict[Option, str]:
    return dict(options) if isinstance(options, Mapping) else {option: str(option) for option in options}


def choice(
    name: Setting | str,
    label: str,
    options: Mapping[Option, str] | Sequence[Option],
    default: Any = None,
    *,
    buttons: bool = False,
    where: str = "",
    **more: Any,
) -> Option:
    """One of the options, which may map to their labels: by default ``default``, or else the first."""
    labels = _labelled(options)
    values = list(labels)
    wanted = next((each for each in (state.get(name, default), default) if each in values), values[0])
    # The widget holds an index into the list, because two values or labels can look the same to it.
    widget = widgets.bind(
        f"{where}{name}", values.index(wanted), lambda place: state.put(name, values[place or 0]), options=labels
    )
    draw: Any = (
        partial(st.segmented_control, default=widget.initial, required=True)
        if buttons
        else partial(st.selectbox, index=widget.initial)
    )
    draw(label, range(len(values)), format_func=lambda place: labels[values[place]], key=widget.key, **more)
    return values[widget.shown]


def choices(
    name: Setting | str,
    label: str,
    options: Mapping[Option, str] | Sequence[Option],
    default: Sequence[Option] = (),
    *,
    buttons: bool = False,
    **more: Any,
) -> list[Option]:
    labels = _labelled(options)
    values = list(labels)
    wanted = [values[values.index(each)] for each in _of_type(name, list(default)) if each in values]
    widget = _bound(name, list(dict.fromkeys(wanted))[: more.get("max_selections")], options=labels)
    draw: Any = partial(st.pills, selection_mode="multi", wrap=True) if buttons else st.multiselect
    draw(label, values, default=widget.initial, format_func=labels.__getitem__, key=widget.key, **more)
    return widget.shown


def _by_label(name: Setting, labels: dict[str, str], default: str | None) -> tuple[Widget, str | None]:
    """Bind a widget that holds a label to a setting that holds that label's option. Return it and the option."""
    options = {label: option for option, label in labels.items()}
    label = labels.get(state.get(name), default)
    widget = widgets.bind(str(name), label, lambda label: state.put(name, options.get(label)), options=list(options))
    return widget, options.get(widget.shown)


def tabs(name: Setting, labels: dict[str, str]) -> tuple[str, DeltaGenerator]:
    """The open tab's option and container, so that only what is visible is computed."""
    widget, option = _by_label(name, labels, next(iter(labels.values())))
    containers = st.tabs(widget.options, default=widget.initial, key=widget.key, on_change="rerun")
    return str(option), containers[widget.options.index(widget.shown)]


def optional_choice(name: Setting, label: str, labels: dict[str, str]) -> str | None:
    """A row of buttons, of which at most one is pressed. None is at first."""
    widget, option = _by_label(name, labels, None)
    st.pills(label, widget.options, default=widget.initial, key=widget.key, label_visibility="collapsed", wrap=True)
    return option


def section(name: Setting | str, label: str, is_open: bool = False, summary: str = "") -> DeltaGenerator | None:
    """An expander's container while it is open, so that what is closed costs nothing.

    While it is closed, a ``summary`` of its contents follows its label.
    """
    is_open = _of_type(name, is_open)
    label += f" ({summary})" if summary and not is_open else ""
    widget = _bound(name, is_open, options=label)
    container = st.expander(label, expanded=widget.initial, key=widget.key, on_change="rerun")
    return container if widget.shown else None


def chosen_companion(scenario: Scenario) -> int:
    """Return the companion that pictures show with the lead."""
    chosen = state.get(settings.COMPANION, 1)
    return chosen if 1 <= chosen < len(scenario.items) else 1


def companion(scenario: Scenario) -> int:
    """Return ``chosen_companion``, and draw a control for it if there are several companions."""
    if len(scenario.items) > 2:
        names = {item: f"{item + 1}. {name}" for item, name in enumerate(scenario.item_names) if item}
        help = "The pictures show the first item and this one."
        choice(settings.COMPANION, "Second item shown", names, width=200, label_visibility="collapsed", help=help)
    return chosen_companion(scenario)


_COLUMNS = pd.Index(["first", "second"], dtype=object)


def _edited(edits: dict[str, Any], initial: list[list[str]]) -> list[list[str]]:
    """Return the rows after the edits, which a table editor reports relative to its initial rows."""
    rows = [dict(zip(_COLUMNS, row, strict=True)) for row in initial]
    for place, cells in edits["edited_rows"].items():
        rows[int(place)].update(cells)
    rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]] + edits["added_rows"]
    return [[row.get(column) or "" for column in _COLUMNS] for row in rows]


def table(name: str, label: str, headings: tuple[str, str], helps: tuple[str, str], width: int = 120) -> None:
    """An editor of two columns. They are text, because a number column drops a decimal comma silently."""
    widget = _bound(name, state.get(name), options=headings, read=_edited)
    columns = {
        column: st.column_config.TextColumn(heading, help=words, width=width)
        for column, heading, words in zip(_COLUMNS, headings, helps, strict=True)
    }
    rows = state.remember(name, widget.initial, lambda: pd.DataFrame(widget.initial, columns=_COLUMNS, dtype="string"))
    st.data_editor(
        rows, key=widget.key, column_config=columns, num_rows="dynamic", hide_index=True, row_height=28,
        placeholder="", alt=label,
    )  # fmt: skip


def upload(name: str, label: str, take: Callable[[tuple[str, bytes]], None], **more: Any) -> None:
    """An empty box for a file, whose name and bytes go to ``take``."""
    widget = widgets.bind(name, None, take, read=lambda file, _: file and (file.name, file.getvalue()))
    st.file_uploader(label, key=widget.key, **more)
