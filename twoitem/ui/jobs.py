"""Work that may take a while: remembered, with a progress bar, and out of other users' way when it is heavy."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from twoitem.ui import state
from twoitem.ui.worker import in_worker

Result = TypeVar("Result")


def job(label: str, function: Callable[..., Result], *arguments: Any, heavy: bool = False) -> Result:
    """``function(*arguments, progress=…)``, unless the last job with this label had the same arguments."""
    bar, shown = st.empty(), time.monotonic()

    def progress(done: int, total: int) -> None:
        nonlocal shown
        if time.monotonic() - shown > 0.2:
            shown = time.monotonic()
            bar.progress(done / (total or 1), f"{label}…" if total else "Waiting for another user's job to finish…")

    def compute() -> Result:
        try:
            if heavy:
                bar.progress(0, f"{label}…")
                return in_worker(function, *arguments, progress=progress)
            return function(*arguments, progress=progress)
        finally:
            bar.empty()

    return state.remember(label, arguments, compute)
