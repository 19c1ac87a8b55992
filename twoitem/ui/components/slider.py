"""A slider and its text box, as one component: ``static/slider.js``. Both edit the text of one input of the form."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.model.fields import SMALLEST, Field
from twoitem.model.numerics import round_up
from twoitem.ui import state
from twoitem.ui.components import scripts, widgets


@dataclass(frozen=True)
class Track:
    """The ``stops`` are the values that a slider can take. Its thumb is at the one nearest to ``value``."""

    stops: tuple[float, ...]
    value: float

    @property
    def position(self) -> int:
        return min(range(len(self.stops)), key=lambda place: abs(self.stops[place] - self.value))


def _stops(field: Field, value: float, top_at_zero: float, least_top: float) -> tuple[float, ...]:
    top = max(float(min(round_up(max(2 * abs(value) or top_at_zero, SMALLEST)), field.largest)), least_top)
    increment = float(f"{top / 100:.3g}")
    bottom = {"positive": min(increment, value), "non-negative": 0.0, "any": -top}[field.sign]
    return tuple(float(f"{bottom + n * increment:.10g}") for n in range(int((top - bottom) / increment + 1e-6) + 1))


@lru_cache(maxsize=256)
def _as_typed(stops: tuple[float, ...]) -> list[str]:
    return [text.exact(stop) for stop in stops]


def _track(key: str, field: Field, value: float, top_at_zero: float, slid: bool) -> Track:
    """A track ends at about twice the value, or at ``top_at_zero`` for 0. Sliding along it does not change it."""
    tracks: dict[str, Track] = state.remember("tracks", None, dict)
    last = tracks.get(key)
    if not field.accepts(value):
        value = last.value if last else max(field.smallest, 0.0)
    least_top = state.workspace().page.least_top_of_r if field.symbol == "r" else 0.0
    if last and (slid or value == last.value) and last.stops[-1] >= least_top:
        tracks[key] = Track(last.stops, value)
    else:
        tracks[key] = Track(_stops(field, value, top_at_zero, least_top), value)
    return tracks[key]


def _edit(sent: dict[str, Any]) -> dict[str, Any]:
    """The browser's last edit: the box's ``text``, and whether the user ``slid`` to it."""
    return sent.get("edit") or {}


def draw(
    key: str,
    typed: str,
    write: Callable[[str], None],
    field: Field,
    value: float,
    top_at_zero: float,
    words: dict[str, str],
) -> Track:
    """Draw an input whose ``typed`` text means ``value``, or NaN if it is unreadable. Edits go to ``write``.

    The ``words`` are plain text: the ``label``, the ``unit``, and for a line under the box, what was ``understood``.
    """
    box = widgets.bind(key, typed, write, read=lambda sent, initial: str(_edit(sent).get("text", initial)))
    track = _track(key, field, value, top_at_zero, bool(_edit(st.session_state.get(box.key, {})).get("slid")))
    content = {"name": key, "text": box.shown, "stops": _as_typed(track.stops), "position": track.position}
    data = [json.dumps(content | words | {"help": field.help})]
    scripts.component("slider")(key=box.key, data=data, on_edit_change=lambda: None)
    return track
