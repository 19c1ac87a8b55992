"""The server's side of following a drag: of a slider, a break or the user's own point.

A page *offers* each thing that can be dragged. When the user points at one, ``static/dragging.js`` asks for its frame
set: the page at each of its positions. The reply names the set by a hash of all else that the page depends on, so the
browser never shows frames that are out of date. It asks again after the user has touched anything else.
"""

import hashlib
import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st

from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui import internals, state
from twoitem.ui.components import controls, jobs, scripts, widgets
from twoitem.ui.worker import PersistentWorker, Stopped
from twoitem.views.policy.slider_frames import FrameSet, can_make_frames, point_frames
from twoitem.views.policy.stock import StockAxes

_KEY = "frame-requests"
_LONGEST_WAIT_SECONDS, _POLL_SECONDS = 3, 0.25
# Frames are computed in another process, so that they do not slow down the server's pages.
_FRAME_WORKER = PersistentWorker()
Axes = TypeVar("Axes")


@dataclass(frozen=True)
class Pictures(Generic[Axes]):
    """What a page hands over so that it can follow the drag of an input: the scenario that it drew, on which axes.

    ``make_frames`` takes a scenario, the input's path, its values, the axes, and whether the axes may widen.
    ``also`` is whatever else is drawn at every position, such as a pinned policy.
    """

    scenario: Scenario
    axes: Axes
    make_frames: Callable[[Scenario, str, tuple[float, ...], Axes, bool], FrameSet]
    also: object = None


@dataclass(frozen=True)
class _Offer:
    """``depends_on`` gives all that the frames depend on, and ``work`` the function and arguments that make them.

    There will be no frames if ``depends_on`` gives None.
    """

    position: str
    depends_on: Callable[[], object]
    work: Callable[[], tuple[Any, ...]]


@dataclass
class _Drags:
    """What is kept between a user's runs. ``last`` is what was last dragged, its frame set's name, and its job."""

    pictures: dict[str, Pictures[Any]] = field(default_factory=dict)
    offers: dict[str, _Offer] = field(default_factory=dict)
    last: tuple[object, str | None, jobs.Job | None] = (None, None, None)
    is_whole_page: bool = False
    settings_on_show: str = ""


def _drags() -> _Drags:
    return state.remember("drags", None, _Drags)


def follow(pictures: Pictures[Any]) -> None:
    _drags().pictures[state.workspace().page.route] = pictures


def last_pictures() -> Pictures[Any] | None:
    """Return what the open page last handed to ``follow``."""
    return _drags().pictures.get(state.workspace().page.route)


def offer_input(
    name: str,
    path: str,
    values: Callable[[], tuple[float, ...]],
    position: int,
    may_widen: bool = True,
    start: Callable[[], Scenario] | None = None,
) -> None:
    """Offer the input at ``path`` of the scenario. If ``may_widen``, the axes grow to show the optimum at any value.

    The values of a factor apply to the scenario that ``start`` gives.
    """

    def inputs() -> tuple[Scenario, str, tuple[float, ...]]:
        every_value = values()
        # The input's own value makes no difference to its frames.
        middle = {path: every_value[len(every_value) // 2]}
        return start() if start else state.workspace().scenario.replace(middle), path, every_value

    def depends_on() -> object:
        pictures = last_pictures()
        return pictures and (pictures.make_frames, inputs(), may_widen)

    def work() -> tuple[Any, ...]:
        pictures = _drags().pictures[state.workspace().page.route]
        return pictures.make_frames, *inputs(), pictures.axes, may_widen

    _drags().offers[name] = _Offer(str(position), depends_on, work)


def withdraw(name: str) -> None:
    """Take back an offer that an earlier run made, if there was one."""
    _drags().offers.pop(name, None)


def offer_point(
    optimum: Policy,
    items: Sequence[int],
    points: Callable[[], dict[str, tuple[float, float]]],
    position: str,
    stock: StockAxes | None,
    times: object,
) -> None:
    """Offer the user's own point. Its ``points`` are made from the ``times`` along both axes."""
    _drags().offers["point"] = _Offer(
        position, lambda: (optimum.scenario, times, stock), lambda: (point_frames, optimum, items, points(), stock)
    )


def _in_full(value: object) -> object:
    """All that tells a value from others. The ``repr`` of a scenario or a policy is only a summary."""
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if is_dataclass(value):
        return [getattr(value, each.name) for each in fields(value)]
    return value.model_dump_json() if isinstance(value, Scenario) else repr(value)


def _name_of_frames(draggable: object) -> str | None:
    """The hash that names a frame set, or None if there will be none."""
    work, offer = state.workspace(), _drags().offers.get(str(draggable))
    companion = controls.chosen_companion(work.scenario)
    if not offer or not work.readable or not can_make_frames(work.scenario, companion):
        return None
    try:
        inputs = offer.depends_on()
        return (
            hashlib.sha256(json.dumps((inputs, companion), default=_in_full).encode()).hexdigest() if inputs else None
        )
    except ScenarioError:  # The offer is left over from other inputs.
        return None


def axes_of_last_drag() -> Any:
    """The axes on which the browser last followed a drag, if nothing but the dragged input has changed since."""
    draggable, name, job = _drags().last
    return job.result.axes if job and job.result and _name_of_frames(draggable) == name else None


def _reply(request: dict[str, Any], wait_seconds: float) -> dict[str, Any]:
    """The reply has the frame set's ``name``, unless there will be no set.

    It has the ``frameSet`` itself only if the browser lacks it and it is ready within ``wait_seconds``. ``trail`` names
    the frames of whatever left the trail that is on show, so that the browser can tell when to clear it.
    """
    draggable, trail = request.get("draggable"), request.get("trail")
    name = _name_of_frames(draggable)
    reply = {"number": request.get("number"), "trail": name if trail == draggable else _name_of_frames(trail)}
    # A page that ended early has drawn nothing for these inputs.
    if not name or ((pictures := last_pictures()) and pictures.scenario != state.workspace().scenario):
        return reply
    reply |= {"name": name, "position": _drags().offers[str(draggable)].position}
    # The sidebar's slider and the bar's can share a frame set, but only the one that is dragged keeps its range.
    _, last_name, last_job = _drags().last
    if name == last_name:
        _drags().last = draggable, name, last_job
    if not wait_seconds or name == request.get("has"):
        return reply
    work = state.remember("work of the frame set", name, _drags().offers[str(draggable)].work)
    job = jobs.started("frame set", _FRAME_WORKER.run, *work)
    _drags().last = draggable, name, job
    end = time.monotonic() + wait_seconds
    while time.monotonic() < end and not job.finished.wait(_POLL_SECONDS):
        internals.end_run_if_replaced()
        job.keep_alive()
    if job.error and not isinstance(job.error, Stopped):
        return {"number": reply["number"]}
    return reply | {"frameSet": job.result and job.result.for_browser}


def _all_settings() -> str:
    return repr((state.workspace().form, state.workspace().view, widgets.open_menus()))


@st.fragment
def _answer_the_browser() -> None:
    """A request from the browser runs only this function again, and only such a run computes frames."""
    request, drags = st.session_state.get(_KEY, {}).get("ask"), _drags()
    whole_page, drags.is_whole_page = drags.is_whole_page, False
    if whole_page:
        drags.settings_on_show = _all_settings()
    # Streamlit sends an edit or a click that was made in the same instant along with the request, and would run only
    # this function for it.
    elif widgets.collect() or _all_settings() != drags.settings_on_show:
        st.rerun()
    reply = _reply(request, 0 if whole_page else _LONGEST_WAIT_SECONDS) if isinstance(request, dict) else {}
    scripts.component("dragging")(key=_KEY, data=reply, on_ask_change=lambda: None)


def draw() -> None:
    """Call this after everything that can be dragged has been offered."""
    _drags().is_whole_page = True
    _answer_the_browser()
