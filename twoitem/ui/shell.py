"""The *shell* is what every page shares: the navigation, the link, the inputs and the solved scenario.

A *cold link* opens a page as a new server's first visit. Streamlit then runs that page without ``app.py``.
"""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from copy import copy
from functools import cache
from typing import Any, NoReturn

import streamlit as st

from twoitem.errors import Problem, TwoItemError
from twoitem.model.fields import FIELDS
from twoitem.model.presets import LOSS_LEADER
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui import projector, sharing, sidebar, sliders, state
from twoitem.ui.components import charts, downloads, dragging, jobs, show, widgets

# Each page's file stem is also its address, which a cold link relies on.
# Those under "" are links in plain sight, and the others are in a menu.
PAGES = {
    "": ["policy", "tour", "method", "surface", "sensitivity", "prices", "theory", "exercises"],
    "Your shop": ["order", "fit", "plan", "batch"],
}
# These pages bring scenarios of their own.
_WITHOUT_INPUTS = ("Tour", "Exercises", "Order", "Fit")
# Where the sidebar is out of sight, these pages show one slider along the bottom.
_WITH_BAR = ("Policy", "Method", "Surface", "Prices")
_running = ContextVar("running", default=False)
_busy = threading.Lock()
# A full collection stalls every user for tenths of a second, and by default a class causes one every few seconds.
gc.set_threshold(*gc.get_threshold()[:2], 100)


@cache
def _pages() -> dict[str, list[Any]]:
    """Made once, because Streamlit looks for each page's file on the disk."""
    # Pages have no icons, because Streamlit would fetch one from the internet for the browser's tab.
    groups = {
        group: [st.Page(f"pages/{stem}.py", title=stem.capitalize()) for stem in stems]
        for group, stems in PAGES.items()
    }
    # Streamlit gives the home page no address but "/", so a hidden copy of it answers at "/policy".
    groups[""][0] = st.Page("pages/policy.py", title="Policy", url_path="home", default=True)
    groups[""].append(st.Page("pages/policy.py", title="Policy", visibility="hidden"))
    return groups


def run() -> None:
    # Streamlit marks the page that it picks, so each run needs copies of its own.
    page = st.navigation({group: list(map(copy, pages)) for group, pages in _pages().items()}, position="top")
    st.set_page_config(page_title=f"{page.title} · twoitem", layout="wide", initial_sidebar_state=390)
    st.html(charts.STATIC / "style.css")
    first_run = sharing.open_link()
    if st.session_state.get("page") == page.title:
        jobs.keep_all_alive()
    st.session_state["page"] = page.title
    st.session_state.pop("to prepare", None)
    with _one_at_a_time() if page.title == "Policy" else nullcontext():
        _refresh(page.title)
        # Styles take no place on the page, so this moves no other element.
        if projector.is_on():
            st.html(charts.STATIC / "projector.css")
        # Policy is quick, so its answer can go out ahead of the inputs.
        answer_first = page.title == "Policy" and state.workspace().optimum is not None
        banner = st.container(key="banner")
        if not answer_first:
            _draw_inputs(page.title)
        if page.title in _WITH_BAR and (projector.is_on() or charts.is_narrow()):
            with banner:
                _draw_bar(page.title)
        _guarded(page.run)
        if answer_first:
            _draw_inputs(page.title)
        if page.title in ("Policy", "Surface", "Prices"):
            dragging.draw()
    # After a restart, the edit that started this run can be read only now that its widget is known.
    if first_run and widgets.collect():
        st.rerun()
    with banner:
        _guarded(downloads.prepare)


def _refresh(page: str) -> None:
    """Take in the user's changes. Picking the preset that is about prices also opens their page."""
    work = state.workspace()
    form = work.form
    state.refresh()
    if work.form is not form and work.loaded is LOSS_LEADER and page != "Prices":
        st.switch_page("pages/prices.py")


def _draw_bar(page: str) -> None:
    if page == "Prices" and state.get("bar-slider") is None:
        state.put("bar-slider", "items.1.attach_rate")
    sliders.bar()


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Let users' quick runs go one at a time, which is faster than sharing the interpreter. The wait is short."""
    taken = _busy.acquire(timeout=0.25)
    try:
        yield
    finally:
        if taken:
            _busy.release()


def _guarded(draw: Callable[[], None]) -> None:
    token = _running.set(True)
    try:
        draw()
    except show.PageEnded:
        pass
    except TwoItemError as error:
        st.error(show.plain(str(error)))
    finally:
        _running.reset(token)


def _draw_inputs(page: str) -> None:
    if page not in _WITHOUT_INPUTS and not projector.is_on():
        with st.sidebar:
            sidebar.draw()
    sharing.update_address(page)


def enter() -> None:
    """Call first on every page. A cold link runs a page without app.py, so the shell starts here and runs it again."""
    if not _running.get():
        run()
        st.stop()


def open_in_dashboard(scenario: Scenario, page: str = "policy", view: dict[str, Any] | None = None) -> None:
    state.load(scenario)
    state.workspace().view |= view or {}
    st.switch_page(f"pages/{page}.py")


def optimum() -> Policy:
    """The current optimum. If the inputs have none, say what to correct and end the page."""
    enter()
    work = state.workspace()
    return work.optimum or _ask_for_corrections()


def scenario() -> Scenario:
    """The current scenario, whether or not its single order has an optimum."""
    enter()
    work = state.workspace()
    return work.scenario if work.readable else _ask_for_corrections()


def _ask_for_corrections() -> NoReturn:
    work = state.workspace()
    with show.title("Check the inputs"):
        if projector.is_on():
            projector.switch()
    st.markdown("Nothing that you typed is lost. The answer comes back as soon as this is put right.")
    for problem in work.problems[:5]:
        st.error(show.plain(placed(problem)))
    if work.readable:
        st.page_link("pages/plan.py", label="A plan of a fixed length may still be possible: open the Plan page")
    show.end_page()


def placed(problem: Problem) -> str:
    """A problem's message, after the name of the input that it is about."""
    keys = problem.path.split(".")
    if len(keys) < 3:
        return f"{FIELDS[keys[-1]].label}: {problem.message}" if keys[-1] in FIELDS else problem.message
    place = int(keys[1])
    name = state.workspace().form.name_of(place)
    what = FIELDS[keys[2]].label.lower() if keys[2] in FIELDS else keys[2].replace("holding", "holding rates")
    return problem.message if problem.message.startswith(name) else f"{name}, {what}: {problem.message}"
