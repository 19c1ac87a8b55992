"""Plotly figures and the address bar, through small components of our own.

``st.plotly_chart`` rebuilds a chart whenever it changes, which is slow and resets a 3-D camera, and it reports no
clicks on heatmaps. ``static/chart.js`` updates charts in place.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unicodedata import normalize

import plotly
import streamlit as st

from twoitem.files.export import file_stem
from twoitem.model.presets import as_exported
from twoitem.ui import internals, projector, state
from twoitem.ui.components import downloads, scripts, widgets
from twoitem.ui.settings import Setting
from twoitem.views import slides, theme
from twoitem.views.theme import Figure, Trace

# Plotly's script comes from the installed package, so charts work offline.
_PLOTLY_FOLDER = Path(plotly.__file__).parent / "package_data"


@dataclass(frozen=True)
class Handle:
    """Something on a chart that the user can move. The browser draws it from its ``appearance``.

    ``on_move`` gets the times that it was moved to: one for a line, and two for a point. A saved chart has no
    handles, and shows the ``mark`` of one that stands for a result.
    """

    appearance: dict[str, Any]
    on_move: Callable[[list[float]], None]
    mark: Trace | None = None


def draw(script: str, key: str, content: dict[str, Any], **more: Any) -> Any:
    shared: dict[str, Any] = {"library": f"{internals.serve(_PLOTLY_FOLDER)}/plotly.min.js", "dark": theme.DARK}
    shared["projected"] = projector.is_on()
    # The text goes in a list, because Streamlit would otherwise spend time checking whether it is a table.
    return scripts.component(script)(key=key, data=[theme.to_json(content | shared)], **more)


def slide(figure: Figure, title: str, subject: str = "") -> dict[str, Any]:
    """What the browser adds to a figure when it saves it, and the file's name. The subject is usually the scenario."""
    scenario, ending = state.workspace().scenario, file_stem(normalize("NFKC", title).replace("π", "pi"))
    name = f"{file_stem(subject)}-{ending}" if subject else downloads.name_for(scenario, ending)
    return slides.changes_for_slide(figure, subject or as_exported(scenario).name, title) | {"name": name}


def chart(
    figure: Figure,
    key: str,
    alt: str,
    *,
    clickable: bool = False,
    handles: Mapping[str, Handle] | None = None,
    subject: str = "",
) -> Any:
    """Draw the figure, and return the ``x``, ``y`` and ``customdata`` of a click that was just made.

    The saved file has the figure's ``slides.slide_text``, or else ``alt`` as its title. A figure that is not of the
    scenario names its ``subject``.
    """

    def take_move() -> None:
        widgets.collect()
        move = st.session_state["last move"] = st.session_state[key]["handle"]
        if handles and move["name"] in handles:
            handles[move["name"]].on_move([float(time) for time in move["to"]])

    saved = slide(figure, slides.slide_text(figure).get("title", alt), subject=subject)
    content = {"figure": figure, "alt": alt, "clickable": clickable, "slide": saved}
    if handles:
        saved["data"] += [handle.mark for handle in handles.values() if handle.mark]
        content["handles"] = {name: handle.appearance for name, handle in handles.items()}
        content["taken"] = st.session_state.get("last move", {}).get("number")
    return draw("chart", key, content, on_click_change=lambda: None, on_handle_change=take_move).click


def player(script: str, setting: Setting, first: int, content: dict[str, Any]) -> None:
    """Show ``content`` one step at a time in the browser, from the step ``first``. The setting keeps the step."""
    write = partial(state.put, setting)
    widget = widgets.bind(setting.name, first, write, read=lambda sent, initial: sent.get("move", initial))
    start = {"move": widget.initial}
    draw(script, widget.key, content | start, default=start, on_move_change=lambda: None)


def is_narrow() -> bool:
    """Whether the screen is too narrow for the sidebar to stand beside the page. The browser reports that."""
    return bool(st.session_state.get("address", {}).get("narrow"))
