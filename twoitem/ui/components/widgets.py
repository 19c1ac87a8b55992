"""The one way in which a widget and the value that it shows are kept equal.

The value lives in the workspace, never in the widget, which Streamlit forgets as soon as one run leaves it out.
``collect`` takes in what the user changed at the start of each run. ``bind`` gives the widget a new key whenever the
value was changed by anything else: writing to its state would race with what the user does next.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


def _as_it_is(state: Any, _initial: Any) -> Any:
    return state


@dataclass
class Widget:
    """Draw it with ``key``, and with ``initial`` as its default. ``shown`` is what it holds now."""

    name: str
    version: int
    initial: Any
    shown: Any
    options: Any
    write: Callable[[Any], None]
    read: Callable[[Any, Any], Any]

    @property
    def key(self) -> str:
        return f"{self.name}~{self.version}"


def _widgets() -> dict[str, Widget]:
    return st.session_state.setdefault("widgets", {})


def on_screen(name: str) -> Widget | None:
    widget = _widgets().get(name)
    return widget if widget and widget.key in st.session_state else None


def bind(
    name: str,
    value: Any,
    write: Callable[[Any], None],
    options: Any = None,
    read: Callable[[Any, Any], Any] = _as_it_is,
) -> Widget:
    """A widget that shows ``value``, and whose edits go to ``write``.

    It also starts anew when its ``options`` change. ``read`` makes a value of its state and its initial value.
    """
    widget = on_screen(name)
    if widget is None or widget.shown != value or widget.options != options:
        version = _widgets()[name].version + 1 if name in _widgets() else st.session_state.get("first version", 0)
        widget = _widgets()[name] = Widget(name, version, value, value, options, write, read)
    return widget


def discard(name: str) -> None:
    """Ignore whatever the widget on screen still reports. The next ``bind`` makes a new one."""
    _widgets()[name].version += 1


def discard_all() -> None:
    """Also let go of all that the widgets held. Later ones get keys that none of these had."""
    versions = [st.session_state.get("first version", 0), *(widget.version for widget in _widgets().values())]
    st.session_state.update({"first version": max(versions) + 1, "widgets": {}})


def collect() -> bool:
    """Pass on every edit since the last call. Returns whether there was one."""
    edited = False
    for widget in list(_widgets().values()):
        if widget.key in st.session_state:
            value = widget.read(st.session_state[widget.key], widget.initial)
            if value != widget.shown:
                widget.shown, edited = value, True
                widget.write(value)
    return edited


def menu(label: str, icon: str, key: str, **options: Any) -> Any:
    """Draw a button that opens a menu. The page runs again when it opens, so it need be filled only then."""
    st.session_state.setdefault("menus", set()).add(key)
    return st.popover(label, icon=f":material/{icon}:", key=key, on_change="rerun", **options)


def open_menus() -> list[str]:
    return [key for key in sorted(st.session_state.get("menus", ())) if st.session_state.get(key)]
