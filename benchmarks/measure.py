"""Timing, peak memory and the report's rows."""

import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from benchmarks.dashboard import ROOT

_PEAK = "import atexit, sys; atexit.register(lambda: print(open('/proc/self/status').read(), file=sys.stderr))"


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return f"| {self.work} | {self.measured} | {self.target} | {verdict} |"


def seconds(work: Callable[[], object], number: int = 1, repeat: int = 5) -> float:
    """The median time of one call."""
    return median(timeit.repeat(work, number=number, repeat=repeat)) / number


def in_turns(ours: Callable[[], object], baseline: Callable[[], object], number: int = 1) -> tuple[float, float]:
    """Both times from the median of nine turns, so that a machine whose speed drifts cannot tilt the ratio."""
    turns = [(seconds(ours, number, 1), seconds(baseline, 10, 1)) for _ in range(9)]
    return sorted(turns, key=lambda turn: turn[1] / turn[0])[4]


def duration(value: float) -> str:
    scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-4 else (1e6, "µs")
    return f"{value * scale:.3g} {unit}"


def speed_row(work: str, ours: float, baseline: float, target: int | None = None) -> Row:
    ratio = baseline / ours
    measured = f"**{ratio:,.{int(ratio < 100)}f}×** ({duration(ours)} against {duration(baseline)})"
    return Row(work, measured, f"{target:,}×", ratio >= target) if target else Row(work, measured)


def in_new_process(code: str) -> tuple[float, float, str]:
    """Wall time, peak memory in MB and standard output of some Python. Linux only."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", f"{_PEAK}\n{code}"], cwd=ROOT, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, int(done.stderr.split("VmHWM:")[1].split()[0]) / 1024, done.stdout
