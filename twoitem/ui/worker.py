"""Runs jobs in a process of their own, so that they cannot hold up other users' pages.

``multiprocessing`` would run the dashboard's script again in the child, because Streamlit makes it ``__main__``.
The pickles pass only between the server and its own child.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.progress import Progress

# Only two jobs run at once, which bounds the memory that a class can take.
FREE_PROCESSES = threading.BoundedSemaphore(2)
_POLL_SECONDS = 0.1
# Writing to a dead child raises BrokenPipeError, but on Windows a plain OSError.
_BROKEN = (EOFError, OSError, pickle.UnpicklingError)


class Stopped(Exception):
    """The job is no longer wanted."""


def cause_of(error: Exception) -> TwoItemError:
    """Turn any failure into an error whose message names its cause."""
    if isinstance(error, TwoItemError):
        return error
    if isinstance(error, MemoryError):
        return TwoItemError("The job ran out of memory. Try a smaller one.")
    return TwoItemError(f"The job failed, through no fault of your input: {type(error).__name__}: {error}")


def in_worker(
    function: Callable[..., Any], arguments: Sequence[Any], progress: Progress, wanted: Callable[[], bool]
) -> Any:
    """``function(*arguments, progress=…)``. Raises ``Stopped``, and ends the process, once it is not ``wanted``."""
    while not FREE_PROCESSES.acquire(timeout=_POLL_SECONDS):
        progress(0, 0)
        if not wanted():
            raise Stopped
    try:
        progress(0, 1)
        return _run_child(function, arguments, progress, wanted)
    finally:
        FREE_PROCESSES.release()


def _run_child(
    function: Callable[..., Any], arguments: Sequence[Any], progress: Progress, wanted: Callable[[], bool]
) -> Any:
    child = _start_child()
    stopped = threading.Event()

    def watch() -> None:
        while child.poll() is None and wanted():
            time.sleep(_POLL_SECONDS)
        if child.poll() is None:
            stopped.set()
            child.kill()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return _ask(child, function, arguments, progress)
    except _BROKEN:
        status = child.wait()
        raise Stopped if stopped.is_set() else _exit_error(status) from None
    finally:
        _end(child)


class PersistentWorker:
    """One process for many jobs that are too short to be worth their own. They take turns, and none is interrupted."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None

    def run(self, function: Callable[..., Any], *arguments: Any, progress: Progress) -> Any:
        with self._turn:
            # This raises Stopped if the job was given up while it waited.
            progress(0, 1)
            child = self._child = self._child or _start_child("persistent")
            try:
                return _ask(child, _without_progress, (function, arguments), progress)
            except _BROKEN:
                _end(child)
                self._child = None
                raise _exit_error(child.returncode) from None


def _without_progress(function: Callable[..., Any], arguments: Sequence[Any], progress: Progress) -> Any:
    return function(*arguments)


def _start_child(*label: str) -> "subprocess.Popen[bytes]":
    """The ``label`` serves only to tell the child apart in a list of processes."""
    return subprocess.Popen(
        [sys.executable, "-m", __name__, *label],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


def _ask(
    child: "subprocess.Popen[bytes]", function: Callable[..., Any], arguments: Sequence[Any], progress: Progress
) -> Any:
    assert child.stdin and child.stdout
    pickle.dump((function, arguments), child.stdin)
    child.stdin.flush()
    while (message := pickle.load(child.stdout))[0] == "progress":
        progress(*message[1])
    kind, content = message
    if kind == "error":
        raise content
    return content


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):
            pipe.close()


def _exit_error(status: int) -> TwoItemError:
    if status == -9:
        return TwoItemError("The system killed the job, as it does when memory runs out. Try a smaller one.")
    how = f"signal {-status}" if status < 0 else f"exit status {status}"
    return TwoItemError(f"The job's process ended unexpectedly, with {how}. The server's log may say why.")


def _serve() -> None:
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), pipe)
        pipe.flush()

    if hasattr(os, "nice"):
        os.nice(10)
    # The pipe closes when the server ends.
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            result = function(*arguments, progress=lambda *counts: send("progress", counts))
        except Exception as error:
            send("error", cause_of(error))
        else:
            send("result", result)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        _serve()
