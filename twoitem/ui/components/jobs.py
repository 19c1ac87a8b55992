"""The one way to run work that may take a while: with progress, a cancel button, and its result remembered.

A job runs beside the page's script, which only waits for it. An edit elsewhere on the page interrupts the waiting,
not the job. A job that nobody has waited for lately stops, which covers a page switch and a closed tab alike.
"""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.ui.components import show
from twoitem.ui.worker import Stopped, cause_of, in_worker

Result = TypeVar("Result")

# A job stops this long after anyone last waited for it. That lets a page run again as far as its job.
_KEEP_ALIVE_SECONDS = 1.3
_POLL_SECONDS = 0.2


class Job:
    """A call of ``function(*arguments, progress=…)`` that starts at once. A ``heavy`` one gets its own process."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...], heavy: bool) -> None:
        self._arguments, self.finished, self.cancelled = arguments, threading.Event(), False
        self.done, self.total = 0, 1
        self.result: Any = None
        self.error: Exception | None = None
        self.keep_alive()
        threading.Thread(target=self._run, args=(function, heavy), daemon=True).start()

    def keep_alive(self) -> None:
        """Record that someone is waiting for the job, so that it goes on."""
        self._wanted_until = time.monotonic() + _KEEP_ALIVE_SECONDS

    def cancel(self) -> None:
        self.cancelled = self.cancelled or not self.finished.is_set()

    def is_for(self, arguments: tuple[Any, ...]) -> bool:
        """Return whether this is the job for these arguments, and did not stop because nobody waited for it."""
        pairs = zip(self._arguments, arguments, strict=True)
        same = all(old is new or (not hasattr(old, "shape") and old == new) for old, new in pairs)
        return same and (self.cancelled or not isinstance(self.error, Stopped))

    def _wanted(self) -> bool:
        return not self.cancelled and time.monotonic() < self._wanted_until

    def _progress(self, done: int, total: int) -> None:
        if not self._wanted():
            raise Stopped
        self.done, self.total = done, total

    def _run(self, function: Callable[..., Any], heavy: bool) -> None:
        try:
            if heavy:
                self.result = in_worker(function, self._arguments, self._progress, self._wanted)
            else:
                self.result = function(*self._arguments, progress=self._progress)
        except (Stopped, TwoItemError) as error:
            self.error = error
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            self.error = cause_of(error)
        self.finished.set()


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("jobs", {})


def forget(label: str) -> None:
    """Stop a job, and let go of its arguments and its result."""
    if label in _jobs():
        _jobs().pop(label).cancel()


def forget_all() -> None:
    for label in list(_jobs()):
        forget(label)


def keep_all_alive() -> None:
    for each in _jobs().values():
        each.keep_alive()


def started(label: str, function: Callable[..., Any], *arguments: Any, heavy: bool = False) -> Job:
    """Return the job for these arguments, starting it if need be, without waiting for it."""
    jobs = _jobs()
    if label not in jobs or not jobs[label].is_for(arguments):
        forget(label)
        jobs[label] = Job(function, arguments, heavy)
    jobs[label].keep_alive()
    return jobs[label]


def job(label: str, function: Callable[..., Result], *arguments: Any, heavy: bool = False) -> Result:
    """The result of ``function(*arguments, progress=…)``. Each label keeps its last job only.

    Ends the page, with a way to start again, if the user cancels.
    """
    place = st.empty()
    while True:
        current = started(label, function, *arguments, heavy=heavy)
        _wait(label, current, place)
        if current.cancelled:
            with place.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{label} was cancelled.")
                st.button("Start again", on_click=forget, args=(label,))
            show.end_page()
        place.empty()
        if current.error is None:
            return current.result
        if not isinstance(current.error, Stopped):
            raise current.error.with_traceback(None)
        place = st.empty()


def _wait(label: str, current: Job, place: st.delta_generator.DeltaGenerator) -> None:
    bar = None
    while not current.cancelled:
        current.keep_alive()
        if current.finished.wait(_POLL_SECONDS):
            return
        if bar is None:
            with place.container(horizontal=True, wrap=False, vertical_alignment="center"):
                bar = st.container().empty()
                st.button("Cancel", key=f"cancel-{label}-{id(current)}", on_click=current.cancel)
        words = f"{label}…" if current.total else "Waiting for another user's job to finish…"
        # Drawing is also where Streamlit ends this run, if there is a newer one or the tab has closed.
        bar.progress(min(current.done / (current.total or 1), 1.0), words)
