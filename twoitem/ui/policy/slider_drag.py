"""Following a drag on the Policy page. ``static/slider_drag.js`` asks for the film of the slider in hand, and plays it.

The browser asks when it takes hold of a slider after touching anything else. Every reply names the film for the
inputs as they are then, so an old film is never played.
"""

import hashlib
import time
from typing import Any

import streamlit as st

from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import charts, controls, jobs, widgets
from twoitem.ui.worker import Resident, Stopped
from twoitem.views.policy.slider_frame import Still, stills
from twoitem.views.policy.slider_frames import can_film, film

_KEY = "follow"
_PATIENCE_SECONDS, _TICK_SECONDS = 3, 0.25
# Films are made in another process, so that they do not hold the server's interpreter.
_STUDIO = Resident()


def slider_key(name: str, path: str) -> str:
    """For the container of the setting's slider. The browser knows the slider by it."""
    key = f"slider-{path.replace('.', '-')}"
    st.session_state.setdefault("sliders", {})[key] = name, path
    return key


def still(optimum: Policy) -> Still:
    """From the last film, if the inputs are at one of its stops, or else worked out now."""
    companion = controls.chosen_companion(optimum.scenario)

    def find() -> Still:
        setting, filmed_companion, job = st.session_state.get("filming", ("", None, None))
        ready = filmed_companion == companion and job.result and job.result.still_at(state.get(setting))
        return ready if ready and ready.optimum == optimum else stills([optimum], companion)[0]

    return state.remember("still", (optimum.scenario, companion), find)


def _reply(ask: dict[str, Any], patience: float) -> dict[str, Any]:
    """``film`` is sent once, when it is ready and the browser lacks it. No ``name`` means that there will be none."""
    work, reply = state.workspace(), {"number": ask.get("number")}
    setting, path = st.session_state.get("sliders", {}).get(ask.get("slider"), ("", ""))
    slider, companion = widgets.on_screen(f"{setting}.slider"), controls.chosen_companion(work.scenario)
    if not slider or not work.optimum or not can_film(work.scenario, companion):
        return reply
    # The slider's own value makes no difference to its film.
    others = repr([(name, value) for name, value in work.form.settings() if name != setting])
    name = hashlib.sha256(f"{path} {slider.options} {companion} {others}".encode()).hexdigest()
    reply |= {"name": name, "value": slider.shown}
    if not patience or name in ask.get("has", ()):
        return reply
    scenario = state.remember("filmed", name, lambda: work.scenario)
    job = jobs.started("film", _STUDIO.run, film, scenario, path, controls.slider_stops(slider), companion)
    st.session_state["filming"] = setting, companion, job
    end = time.monotonic() + patience
    # Reading the session's state is also where Streamlit ends this run, if the slider has been let go.
    while time.monotonic() < end and _KEY in st.session_state and not job.finished.wait(_TICK_SECONDS):
        job.hold()
    if job.error and not isinstance(job.error, Stopped):
        return {"number": reply["number"]}
    return reply | {"film": job.result and job.result.frames}


@st.fragment
def _listen() -> None:
    """A question from the browser runs only this again. Only such a run makes a film."""
    ask, whole_page = st.session_state.get(_KEY, {}).get("ask"), st.session_state.pop("whole page", False)
    # Streamlit sends an edit made in the same instant along with the question, and would then run only this.
    if not whole_page and widgets.collect():
        st.rerun()
    reply = _reply(ask, 0 if whole_page else _PATIENCE_SECONDS) if isinstance(ask, dict) else {}
    charts.component("slider_drag")(key=_KEY, data=reply, on_ask_change=lambda: None)


def draw() -> None:
    """Call after the sliders are drawn."""
    st.session_state["whole page"] = True
    _listen()
