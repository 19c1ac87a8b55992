"""The server's side of following a slider's drag on the Policy page.

When the user points at a slider, ``static/slider_drag.js`` asks for its frame set: the page at each of the slider's
values. The reply names the set by a hash of all the other inputs, so the browser never shows frames that are out of
date. The browser asks again after the user has touched anything else.
"""

import hashlib
import time
from typing import Any

import streamlit as st

from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import charts, controls, jobs, widgets
from twoitem.ui.worker import PersistentWorker, Stopped
from twoitem.views.policy.slider_frame import SliderFrame, frames_of
from twoitem.views.policy.slider_frames import can_make_frames, frame_set

_KEY = "frame-requests"
_LONGEST_WAIT_SECONDS, _POLL_SECONDS = 3, 0.25
# Frames are computed in another process, so that they do not slow down the server's pages.
_FRAME_WORKER = PersistentWorker()


def slider_key(name: str, path: str) -> str:
    """Return the key for the container of a setting's slider. The browser identifies the slider by that key."""
    key = f"slider-{path.replace('.', '-')}"
    st.session_state.setdefault("sliders", {})[key] = name, path
    return key


def current_frame(optimum: Policy) -> SliderFrame:
    """Take the optimum's frame from the last frame set if it is there, or else compute it."""
    companion = controls.chosen_companion(optimum.scenario)

    def find() -> SliderFrame:
        setting, its_companion, job = st.session_state.get("last frame set", ("", None, None))
        ready = its_companion == companion and job.result and job.result.frame_at(state.get(setting))
        return ready if ready and ready.optimum == optimum else frames_of([optimum], companion)[0]

    return state.remember("slider frame", (optimum.scenario, companion), find)


def _reply(request: dict[str, Any], wait_seconds: float) -> dict[str, Any]:
    """The reply has the frame set's ``name``, unless there will be no set.

    It has the ``frameSet`` itself only if the browser lacks it and it is ready within ``wait_seconds``.
    """
    work, reply = state.workspace(), {"number": request.get("number")}
    setting, path = st.session_state.get("sliders", {}).get(request.get("slider"), ("", ""))
    slider, companion = widgets.on_screen(f"{setting}.slider"), controls.chosen_companion(work.scenario)
    if not slider or not work.optimum or not can_make_frames(work.scenario, companion):
        return reply
    # The slider's own value makes no difference to its frames.
    others = repr([(name, value) for name, value in work.form.settings() if name != setting])
    name = hashlib.sha256(f"{path} {slider.options} {companion} {others}".encode()).hexdigest()
    reply |= {"name": name, "value": slider.shown}
    if not wait_seconds or name in request.get("has", ()):
        return reply
    scenario, values = state.remember("frame set's scenario", name, lambda: work.scenario), controls.values_of(slider)
    job = jobs.started("frame set", _FRAME_WORKER.run, frame_set, scenario, path, values, companion)
    st.session_state["last frame set"] = setting, companion, job
    end = time.monotonic() + wait_seconds
    # Reading the session's state also lets Streamlit end this run, if the slider has been released.
    while time.monotonic() < end and _KEY in st.session_state and not job.finished.wait(_POLL_SECONDS):
        job.keep_alive()
    if job.error and not isinstance(job.error, Stopped):
        return {"number": reply["number"]}
    return reply | {"frameSet": job.result and job.result.for_browser}


@st.fragment
def _answer_the_browser() -> None:
    """A request from the browser runs only this function again, and only such a run computes frames."""
    request, whole_page = st.session_state.get(_KEY, {}).get("ask"), st.session_state.pop("whole page", False)
    # Streamlit sends an edit that was made in the same instant along with the request. That needs a whole run.
    if not whole_page and widgets.collect():
        st.rerun()
    reply = _reply(request, 0 if whole_page else _LONGEST_WAIT_SECONDS) if isinstance(request, dict) else {}
    charts.component("slider_drag")(key=_KEY, data=reply, on_ask_change=lambda: None)


def draw() -> None:
    """Call this after the sliders are drawn."""
    st.session_state["whole page"] = True
    _answer_the_browser()
