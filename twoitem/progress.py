"""How long work reports its progress."""

from collections.abc import Callable

# Called with the work done and the work in all.
Progress = Callable[[int, int], None]


def progress_within(progress: Progress | None, number: int, stages: int) -> Progress | None:
    """Progress within one of several equal stages of a job, reported as progress of the whole."""
    return (lambda done, total: progress(number * total + done, stages * total)) if progress else None
