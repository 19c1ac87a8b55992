"""NumPy and Arrow let go of the interpreter while they work, so two batches can be done at once."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Batch = TypeVar("Batch")
Result = TypeVar("Result")


def two_at_a_time(work: Callable[[Batch], Result], batches: Sequence[Batch]) -> Iterator[Result]:
    """Yield the results in order. If the caller stops early, the batches that have not started are dropped."""
    if len(batches) < 2:
        yield from map(work, batches)
        return
    with ThreadPoolExecutor(2) as threads:
        yield from threads.map(work, batches)
