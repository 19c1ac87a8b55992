"""Settings for every test, and for the processes that the tests start."""

import gc
import os
from datetime import date

import pytest

# The tests run on every core already, so more threads for linear algebra would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """All modules and tests are loaded by now, and the garbage collector need not search them again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def before_the_examples_start(monkeypatch):
    """A plan says when its order dates have passed, and no test may depend on the real date."""
    monkeypatch.setattr("twoitem.shop.plan.plan_sentences.today", lambda: date(2026, 12, 1))
