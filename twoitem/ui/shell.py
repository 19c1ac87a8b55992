"""What every page shares: the navigation, the link, the inputs and the solved scenario."""

from contextvars import ContextVar

import streamlit as st

from twoitem.errors import Problem, TwoItemError
from twoitem.solvers.policy import Policy
from twoitem.ui import charts, sharing, show, sidebar, state

# Each page's file stem is also its address, which a cold link relies on.
PAGES = {
    "Solve": ["policy", "sensitivity"],
    "Teach": ["method", "surface", "theory", "exercises"],
    "Your data": ["batch", "fit"],
}
_running = ContextVar("running", default=False)


def run() -> None:
    st.set_page_config(layout="wide", initial_sidebar_state=370)
    # Pages have no icons, because Streamlit would fetch one from the internet for the browser's tab.
    groups = {
        group: [st.Page(f"pages/{stem}.py", title=stem.capitalize(), default=stem == "policy") for stem in stems]
        for group, stems in PAGES.items()
    }
    page = st.navigation(groups, position="top")
    st.set_page_config(page_title=f"{page.title} · twoitem")
    st.html(f"<style>{charts.static('style.css')}</style>")
    sharing.open_link()
    state.refresh()
    with st.sidebar:
        sidebar.draw()
    sharing.update_address(page.title)
    token = _running.set(True)
    try:
        page.run()
    except TwoItemError as error:
        st.error(show.plain(str(error)))
    finally:
        _running.reset(token)


def enter() -> None:
    """Call first on every page. A cold link runs a page without app.py, so the shell starts here and runs it again."""
    if not _running.get():
        run()
        st.stop()


def optimum() -> Policy:
    """The current optimum. If the inputs have none, say what to correct and end the page."""
    enter()
    work = state.workspace()
    if work.optimum:
        return work.optimum
    st.title("Check the inputs", anchor=False)
    st.markdown("Nothing that you typed is lost. The answer comes back as soon as this is put right.")
    for problem in work.problems[:5]:
        st.error(show.plain(f"{_place(problem)}{problem.message}"))
    st.stop()


def _place(problem: Problem) -> str:
    parts = problem.path.split(".")
    if len(parts) < 3:
        return f"{parts[0].replace('_', ' ').capitalize()}. " if problem.path else ""
    name = state.workspace().form.items[int(parts[1])]["name"] or f"Item {int(parts[1]) + 1}"
    return f"{name}, { {'holding': 'holding rates', 'max_period': 'longest period'}.get(parts[2], parts[2].replace('_', ' ')) }. "
