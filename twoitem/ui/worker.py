"""Runs one long job in a process of its own, so that it cannot hold up other users' pages.

``multiprocessing`` would run the dashboard's script again in the child, because Streamlit makes it ``__main__``.
The pickles pass only between the server and its own child.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.solvers.api import Progress

# Bounds the memory that a class can take at once.
_SLOTS = threading.BoundedSemaphore(2)


def in_worker(function: Callable[..., Any], *arguments: Any, progress: Progress = lambda done, total: None) -> Any:
    """``function(*arguments, progress=…)``. If ``progress`` raises, as it does when the user moves on, the job ends."""
    while not _SLOTS.acquire(timeout=0.3):
        progress(0, 0)
    try:
        command, folder = [sys.executable, "-m", __name__], Path(__file__).parents[2]
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
            assert child.stdin and child.stdout
            try:
                pickle.dump((function, arguments), child.stdin)
                child.stdin.close()
                while (message := pickle.load(child.stdout))[0] == "progress":
                    progress(*message[1])
            except (EOFError, BrokenPipeError, pickle.UnpicklingError):
                raise TwoItemError("The job stopped, perhaps for lack of memory. Try a smaller one.") from None
            finally:
                child.kill()
    finally:
        _SLOTS.release()
    if message[0] == "error":
        raise message[1]
    return message[1]


def _serve() -> None:
    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), sys.stdout.buffer)
        sys.stdout.flush()

    if hasattr(os, "nice"):
        os.nice(10)
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        send("result", function(*arguments, progress=lambda *counts: send("progress", counts)))
    except TwoItemError as error:
        send("error", error)


if __name__ == "__main__":
    _serve()
