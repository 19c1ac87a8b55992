"""Reading a large till log, against ``pandas.read_csv``."""

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, duration, in_new_process

_COMPARE = """
import pandas, twoitem
from benchmarks.measure import seconds
readers = lambda: twoitem.read_sales({0!r}), lambda: pandas.read_csv({0!r})
turns = [[seconds(reader, 1, 1) for reader in readers] for _ in range(5)]
print(*sorted(turns, key=lambda turn: turn[0] / turn[1])[2])
"""
_WRITTEN: dict[str, dict[str, Any]] = {
    "timestamps": {},
    "timestamps in UTC": {"date_format": "%Y-%m-%dT%H:%M:%SZ"},
    "dates": {},
    "quotation marks": {"quoting": csv.QUOTE_NONNUMERIC},
}


def long_log(timed: bool) -> pd.DataFrame:
    """A generated year of 1,000,000 lines and 5,000 items: with times to the second, or with dates alone."""
    rng, lines = np.random.default_rng(0), 1_000_000
    receipt = np.sort(rng.integers(0, 400_000, lines))
    moments = np.datetime64("2026-01-01T00:00:00") + np.sort(rng.integers(0, 365 * 86_400, 400_000))[receipt]
    item = np.char.add("Item ", (5000 * rng.random(lines) ** 2).astype(int).astype(str))
    when = moments if timed else moments.astype("datetime64[D]")
    return pd.DataFrame({"date": when, "receipt": receipt, "item": item, "quantity": rng.integers(1, 5, lines)})


def sales() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, written in _WRITTEN.items():
            long_log(name != "dates").to_csv(path := Path(folder, "log.csv"), index=False, **written)
            printed = in_new_process(_COMPARE.format(str(path)))[2]
            peak = in_new_process(f"import twoitem; twoitem.read_sales({str(path)!r})")[1]
            ours, plain = map(float, printed.split())
            measured = f"**{ours / plain:.1f}×** its time ({duration(ours)} against {duration(plain)}), {peak:.0f} MB"
            yield Row(
                f"1,000,000 lines with {name}", measured, "at most 10×, under 1 GB", ours <= 10 * plain and peak < 1024
            )
