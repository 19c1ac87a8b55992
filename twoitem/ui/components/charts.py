"""Plotly figures and the address bar, through small components of our own.

``st.plotly_chart`` rebuilds a chart whenever it changes, which is slow and resets a 3-D camera, and it reports no
clicks on heatmaps. ``static/chart.js`` updates charts in place.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from twoitem.ui import state
from twoitem.ui.components import widgets
from twoitem.views import theme
from twoitem.views.theme import Figure

STATIC = Path(__file__).parents[1] / "static"


@dataclass(frozen=True)
class Handle:
    """``look`` goes to the browser. ``take`` gets a move: ``to`` a place on the axes, or ``by`` key presses."""

    look: dict[str, Any]
    take: Callable[[dict[str, Any]], None]


@cache
def component(*scripts: str) -> Callable[..., Any]:
    """Made of the scripts, and named after them."""
    code = "\n".join((STATIC / f"{name}.js").read_text(encoding="utf-8") for name in scripts)
    return st.components.v2.component("_".join(["twoitem", *scripts]), js=code, isolate_styles=False)


def _library() -> str:
    """Declaring Plotly's own folder as a component has Streamlit serve its script, so the network is not needed."""
    folder = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{folder.name}/plotly.min.js"


def _draw(scripts: Sequence[str], key: str, content: dict[str, Any], **more: Any) -> Any:
    shared = {"library": state.remember("library", None, _library), "dark": theme.DARK}
    # In a list, Streamlit does not try the text as every kind of table.
    return component("chart", *scripts)(key=key, data=[theme.to_json(content | shared)], **more)


def chart(
    figure: Figure,
    key: str,
    alt: str,
    *,
    clickable: bool = False,
    flat: Figure | None = None,
    handles: Mapping[str, Handle] | None = None,
) -> Any:
    """Returns the ``x``, ``y`` and ``customdata`` of a click just made. ``flat`` stands in where WebGL is missing.

    A chart with ``handles``, even none, can also follow a slider.
    """
    held = handles or {}

    def take_move() -> None:
        widgets.collect()
        move = st.session_state["last move"] = st.session_state[key]["handle"]
        if move["name"] in held:
            held[move["name"]].take(move)

    content = {"figure": figure, "alt": alt, "clickable": clickable, "flat": flat}
    if held:
        content["handles"] = {name: handle.look for name, handle in held.items()}
        content["taken"] = st.session_state.get("last move", {}).get("number")
    return _draw(
        ["drag_handles", "canvas_painter"] if handles is not None else [],
        key,
        content,
        on_click_change=lambda: None,
        on_handle_change=take_move,
    ).click


def is_dragging() -> bool:
    """Whether a handle is still held, so that its chart's axes must not change."""
    return bool(st.session_state.get("last move", {}).get("dragging"))


def player(frames: list[dict[str, Any]], name: str, alt: str, predict: bool) -> None:
    """Steps through ``figures.frames`` in the browser. The setting ``name`` keeps the move."""
    move = state.get(name) if type(state.get(name)) is int else 0
    widget = widgets.bind(name, move, partial(state.put, name), read=lambda held, initial: held.get("move", initial))
    _draw(
        ["method_player"],
        widget.key,
        {"frames": frames, "alt": alt, "predict": predict, "move": widget.initial},
        default={"move": widget.initial},
        on_move_change=lambda: None,
    )


def set_address(parameters: dict[str, str], page: str) -> None:
    """Keep query parameters in the address bar. ``st.query_params`` would add a history entry for each change."""
    component("address_bar")(key="address", data={"parameters": parameters, "page": page})
