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
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui import projector, sharing, sidebar, sliders, state
from twoitem.ui.components import charts, downloads, dragging, jobs, scripts, show, widgets
from twoitem.ui.navigation import HOME, PAGES, Page
from twoitem.ui.settings import Setting

_running = ContextVar("running", default=False)
_busy = threading.Lock()
# A full collection stalls every user for tenths of a second, and by default a class causes one every few seconds.
gc.set_threshold(*gc.get_threshold()[:2], 100)


@cache
def _menus() -> dict[str, list[Any]]:
    """Made once, because Streamlit looks for each page's file on the disk."""
    # Streamlit gives the home page no address but "/", so a hidden copy of it answers at "/policy".
    menus = {"": [st.Page(HOME.file, title=HOME.title, url_path="home", default=True)]}
    for page in PAGES:
        visibility: Any = "visible" if page.listed and page is not HOME else "hidden"
        # Pages have no icons, because Streamlit would fetch one from the internet for the browser's tab.
        menus.setdefault(page.menu, []).append(st.Page(page.file, title=page.title, visibility=visibility))
    return menus


def run() -> None:
    # Streamlit marks the page that it picks, so each run needs copies of its own.
    script = st.navigation({menu: list(map(copy, pages)) for menu, pages in _menus().items()}, position="top")
    page = next(page for page in PAGES if page.title == script.title)
    st.set_page_config(page_title=f"{page.title} · twoitem", layout="wide", initial_sidebar_state=390)
    st.html(scripts.STATIC / "style.css")
    first_run = sharing.open_link()
    work = state.workspace()
    if work.page is page:
        jobs.keep_all_alive()
    work.page = page
    st.session_state.pop("to prepare", None)
    with _one_at_a_time() if page is HOME else nullcontext():
        _refresh()
        # Styles take no place on the page, so this moves no other element.
        if projector.is_on():
            st.html(scripts.STATIC / "projector.css")
        # The home page is quick, so its answer can go out ahead of the inputs.
        answer_first = page is HOME and work.optimum is not None
        banner = st.container(key="banner")
        if not answer_first:
            _draw_inputs(page)
        if projector.is_on():
            with banner:
                scripts.component("projector_keys")(key="projector-keys")
        if page.bar_slider and (projector.is_on() or charts.is_narrow()):
            with banner:
                sliders.bar()
        _guarded(script.run)
        if answer_first:
            _draw_inputs(page)
        if page.follows_drags:
            dragging.draw()
    # After a restart, the edit that started this run can be read only now that its widget is known.
    if first_run and widgets.collect():
        st.rerun()
    with banner:
        _guarded(downloads.prepare)


def _refresh() -> None:
    """Take in the user's changes. Picking a preset that has a page of its own also opens that page."""
    work = state.workspace()
    form = work.form
    state.refresh()
    for page in PAGES:
        if work.form is not form and work.scenario == page.preset and work.page is not page:
            st.switch_page(page.file)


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


def _draw_inputs(page: Page) -> None:
    if page.has_inputs and not projector.is_on():
        with st.sidebar:
            sidebar.draw()
    sharing.update_address(page.menu or page.title)


def enter() -> None:
    """Call first on every page. A cold link runs a page without app.py, so the shell starts here and runs it again."""
    if not _running.get():
        run()
        st.stop()


def open_in_dashboard(scenario: Scenario, page: str = "policy", view: dict[Setting, Any] | None = None) -> None:
    state.load(scenario)
    for setting, value in (view or {}).items():
        state.put(setting, value)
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
    return problem.message if problem.names_item else f"{name}, {what}: {problem.message}"
