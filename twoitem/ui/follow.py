"""Following a drag on the Policy page. ``static/follow.js`` asks for the film of the slider in hand, and plays it.

The browser asks anew each time that it takes hold of a slider. The reply names the film for the inputs as they are
then, so an old film is never played.
"""

import hashlib
from typing import Any

import streamlit as st

from twoitem.figures.film import can_film, film
from twoitem.ui import charts, controls, jobs, state, widgets
from twoitem.ui.worker import Resident

_KEY = "follow"
# Films are made in another process, so that they do not slow anyone's page.
_STUDIO = Resident()


def slider_key(name: str, path: str) -> str:
    """For the container of the setting's slider. The browser knows the slider by it."""
    key = f"slider-{path.replace('.', '-')}"
    st.session_state.setdefault("sliders", {})[key] = name, path
    return key


def _reply(ask: dict[str, Any]) -> dict[str, Any]:
    """``film`` is sent once, when it is ready and the browser lacks it. No ``name`` means that there will be none."""
    work, reply = state.workspace(), {"number": ask.get("number")}
    setting, path = st.session_state.get("sliders", {}).get(ask.get("slider"), ("", ""))
    slider, companion = widgets.on_screen(f"{setting}.slider"), controls.chosen_companion(work.scenario)
    if not slider or not work.optimum or not can_film(work.scenario, companion):
        return reply
    stops = controls.slider_stops(slider)
    # The slider's own value makes no difference to its film.
    others = repr([(name, value) for name, value in work.form.settings() if name != setting])
    name = hashlib.sha256(f"{path} {stops} {companion} {others}".encode()).hexdigest()
    reply |= {"name": name, "value": slider.shown}
    if name in ask.get("has", ()) or st.session_state.get("answered") == ask:
        return reply
    scenario = state.remember("filmed", name, lambda: work.scenario)
    job = jobs.started("film", _STUDIO.run, film, scenario, path, stops, companion)
    if job.finished.is_set():
        st.session_state["answered"] = ask
        reply |= {"film": job.result or "null"}
    return reply


@st.fragment
def draw() -> None:
    """Call after the sliders are drawn. A question from the browser runs only this again."""
    ask = st.session_state.get(_KEY, {}).get("ask")
    reply = _reply(ask) if isinstance(ask, dict) else {}
    charts.mount(["follow"], _KEY, reply, on_ask_change=lambda: None)
