"""A job's process: its results, its failures, and that it ends and frees its place when no longer wanted."""

import os
import signal
import time

import psutil
import pytest

from twoitem import TwoItemError, sweep
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui import worker


def run(function, *arguments, progress=lambda *_: None, wanted=lambda: True):
    return worker.in_worker(function, arguments, progress, wanted)


def sleep(progress):
    progress(os.getpid(), -1)
    time.sleep(20)


def fail(error, progress):
    raise error


def die(progress):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture(autouse=True)
def every_place_is_free_afterwards():
    yield
    taken = [worker.FREE_PROCESSES.acquire(blocking=False) for _ in range(2)]
    for _ in filter(None, taken):
        worker.FREE_PROCESSES.release()
    assert taken == [True, True]


def test_results_and_progress():
    calls = []
    frame = run(sweep, EXAMPLE_1, {"ordering_cost": [500]}, progress=lambda *counts: calls.append(counts))
    assert (frame["cost_rate"][0], calls[-1]) == (pytest.approx(1155.1778262), (1, 1))


@pytest.mark.parametrize("how", ["no longer wanted", "progress raises"])
def test_the_process_ends_with_the_job(how):
    children = []

    def progress(number, total):
        if total < 0:
            children.append(psutil.Process(number))
            if how == "progress raises":
                raise worker.Stopped

    killed = []
    with pytest.MonkeyPatch.context() as patch, pytest.raises(worker.Stopped):
        wait = worker.subprocess.Popen.wait
        patch.setattr(worker.subprocess.Popen, "wait", lambda child: killed.append(wait(child)) or killed[-1])
        run(sleep, progress=progress, wanted=lambda: how == "progress raises" or not children)
    assert set(killed) == {-signal.SIGKILL}
    assert not children[0].is_running()


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ((sweep, EXAMPLE_1, {"ordering": [500]}), "Did you mean"),
        ((fail, ZeroDivisionError("by zero")), "ZeroDivisionError: by zero"),
        ((fail, MemoryError()), "ran out of memory"),
        ((die,), "The system killed the job"),
    ],
)
def test_a_failure_names_its_true_cause(job, words):
    with pytest.raises(TwoItemError, match=words):
        run(*job)


def test_writing_to_a_dead_child_as_windows_reports_it(monkeypatch):
    def invalid_argument(_job, pipe):
        pipe.close()
        raise OSError(22, "Invalid argument")

    monkeypatch.setattr(worker.pickle, "dump", invalid_argument)
    with pytest.raises(TwoItemError, match="ended unexpectedly"):
        run(sleep)


def test_the_persistent_worker_stays_and_comes_back_after_a_death():
    persistent = worker.PersistentWorker()

    def ask(function, *arguments):
        return persistent.run(function, *arguments, progress=lambda *_: None)

    first = ask(os.getpid)
    assert first == ask(os.getpid) != os.getpid()
    with pytest.raises(TwoItemError, match="exit status 3"):
        ask(os._exit, 3)
    second = ask(os.getpid)
    assert second != first
    os.kill(second, signal.SIGKILL)
