"""The server's side of following a drag: of a slider, a break or the user's own point.

A page *offers* each thing that can be dragged. When the user points at one, ``static/dragging.js`` asks for its frame
set: the page at each of its positions. The reply names the set by a hash of all else that the page depends on, so the
browser never shows frames that are out of date. It asks again after the user has touched anything else.
"""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from twoitem.errors import ScenarioError
from twoitem.solvers.policy import Policy
from twoitem.ui import state
from twoitem.ui.components import charts, controls, jobs, widgets
from twoitem.ui.worker import PersistentWorker, Stopped
from twoitem.views.policy.slider_frames import can_make_frames, input_frames, point_frames
from twoitem.views.policy.stock import StockAxes
from twoitem.views.prices.price_frames import price_frames

_KEY = "frame-requests"
_LONGEST_WAIT_SECONDS, _POLL_SECONDS = 3, 0.25
# Frames are computed in another process, so that they do not slow down the server's pages.
_FRAME_WORKER = PersistentWorker()


@dataclass(frozen=True)
class _Offer:
    """``depends_on`` gives all that the frames depend on, and ``work`` the function and arguments that make them."""

    position: str
    depends_on: Callable[[], object]
    work: Callable[[], tuple[Any, ...]]


def _offers() -> dict[str, _Offer]:
    return st.session_state.setdefault("draggable", {})


def _on_prices() -> bool:
    return st.session_state.get("page") == "Prices"


def offer_input(
    name: str, path: str, values: Callable[[], tuple[float, ...]], position: int, may_widen: bool = True
) -> None:
    """Offer the input at ``path`` of the scenario. If ``may_widen``, the axes grow to show the optimum at any value."""

    def depends_on() -> tuple[Any, ...]:
        scenario, every_value = state.workspace().scenario, values()
        # The input's own value makes no difference to its frames.
        scenario = scenario.replace({path: every_value[len(every_value) // 2]})
        if _on_prices():
            return scenario, path, every_value
        return scenario, path, every_value, st.session_state.get("with details", False), may_widen

    def work() -> tuple[Any, ...]:
        make, axes = (price_frames, "price axes") if _on_prices() else (input_frames, "axes")
        return make, *depends_on(), st.session_state[axes]

    _offers()[name] = _Offer(str(position), depends_on, work)


def offer_point(
    optimum: Policy,
    items: Sequence[int],
    points: Callable[[], dict[str, tuple[float, float]]],
    position: str,
    stock: StockAxes | None,
    times: object,
) -> None:
    """Offer the user's own point. Its ``points`` are made from the ``times`` along both axes."""
    _offers()["point"] = _Offer(
        position, lambda: (optimum.scenario, times, stock), lambda: (point_frames, optimum, items, points(), stock)
    )


def _name_of_frames(draggable: object) -> str | None:
    """The hash that names a frame set, or None if there will be none."""
    work, offer = state.workspace(), _offers().get(str(draggable))
    companion = controls.chosen_companion(work.scenario)
    has_answer = work.readable and "price axes" in st.session_state if _on_prices() else work.optimum
    if not offer or not has_answer or not can_make_frames(work.scenario, companion):
        return None
    try:
        return hashlib.sha256(repr((offer.depends_on(), companion)).encode()).hexdigest()
    except ScenarioError:  # The offer is left over from other inputs.
        return None


def axes_of_last_drag() -> Any:
    """The axes on which the browser last followed a drag, if nothing but the dragged input has changed since."""
    draggable, name, job = st.session_state.get("last frame set", (None, None, None))
    return job.result.axes if job and job.result and _name_of_frames(draggable) == name else None


def _reply(request: dict[str, Any], wait_seconds: float) -> dict[str, Any]:
    """The reply has the frame set's ``name``, unless there will be no set.

    It has the ``frameSet`` itself only if the browser lacks it and it is ready within ``wait_seconds``. ``trail`` names
    the frames of whatever left the trail that is on show, so that the browser can tell when to clear it.
    """
    draggable, trail = request.get("draggable"), request.get("trail")
    name = _name_of_frames(draggable)
    reply = {"number": request.get("number"), "trail": name if trail == draggable else _name_of_frames(trail)}
    if not name:
        return reply
    reply |= {"name": name, "position": _offers()[str(draggable)].position}
    # The sidebar's slider and the bar's can share a frame set, but only the one that is dragged keeps its range.
    _, last_name, last_job = st.session_state.get("last frame set", (None, None, None))
    if name == last_name:
        st.session_state["last frame set"] = draggable, name, last_job
    if not wait_seconds or name == request.get("has"):
        return reply
    work = state.remember("work of the frame set", name, _offers()[str(draggable)].work)
    job = jobs.started("frame set", _FRAME_WORKER.run, *work)
    st.session_state["last frame set"] = draggable, name, job
    end = time.monotonic() + wait_seconds
    # Reading the session's state also lets Streamlit end this run, if the drag is over.
    while time.monotonic() < end and _KEY in st.session_state and not job.finished.wait(_POLL_SECONDS):
        job.keep_alive()
    if job.error and not isinstance(job.error, Stopped):
        return {"number": reply["number"]}
    return reply | {"frameSet": job.result and job.result.for_browser}


def _all_settings() -> str:
    menus = [st.session_state[key] for key in st.session_state if str(key).startswith("menu-")]
    return repr((state.workspace().form.settings(), state.workspace().view, menus))


@st.fragment
def _answer_the_browser() -> None:
    """A request from the browser runs only this function again, and only such a run computes frames."""
    request, whole_page = st.session_state.get(_KEY, {}).get("ask"), st.session_state.pop("whole page", False)
    if whole_page:
        st.session_state["settings on show"] = _all_settings()
    # Streamlit sends an edit or a click that was made in the same instant along with the request, and would run only
    # this function for it.
    elif widgets.collect() or _all_settings() != st.session_state.get("settings on show"):
        st.rerun()
    reply = _reply(request, 0 if whole_page else _LONGEST_WAIT_SECONDS) if isinstance(request, dict) else {}
    charts.component("unpack", "dragging")(key=_KEY, data=reply, on_ask_change=lambda: None)


def draw() -> None:
    """Call this after everything that can be dragged has been offered."""
    st.session_state["whole page"] = True
    _answer_the_browser()
