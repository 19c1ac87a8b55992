"""``twoitem solve`` from file to file, start-up included."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import random_scenario
from benchmarks.measure import Row, duration, in_new_process, speed_row
from benchmarks.solver import baseline_seconds
from twoitem.files.batch.columns import batch_rows
from twoitem.files.export import csv_bytes, xlsx_bytes


def catalogue(count: int) -> list[list[object]]:
    """Generated two-item scenarios of three steps, every number different and at full precision."""
    return batch_rows(random_scenario(seed, steps=3, kinds=["exponential"]) for seed in range(count))


def crowded(scenarios: int, items: int) -> bytes:
    """As many items as a few bytes each can make."""
    header = "scenario,ordering_cost,unit_cost,deterioration,demand,initial,decay,rate_1\n"
    companions = "".join(f",,1,0,exponential,{item},0,2\n" for item in range(1, items))
    return (
        header + "".join(f"{name},{name + 50},1,0,exponential,9,0,3\n{companions}" for name in range(scenarios))
    ).encode()


def batch() -> Iterator[Row]:
    rows = catalogue(100_000)
    with tempfile.TemporaryDirectory() as folder:

        def run(data: bytes, ending: str) -> tuple[float, float]:
            source = Path(folder, f"in.{ending}")
            source.write_bytes(data)
            arguments = ["solve", str(source), "--output", str(Path(folder, f"out.{ending}"))]
            return in_new_process(f"from twoitem.cli import main\nmain({arguments!r})")[:2]

        tenth, _ = run(csv_bytes(rows[:20_001]), "csv")
        taken, peak = run(csv_bytes(rows), "csv")
        yield speed_row("100,000 scenarios, CSV to CSV, a scenario", taken / 1e5, baseline_seconds(), 20)
        yield Row("Its peak memory", f"**{peak:.0f} MB**", "under 1 GB", peak < 1024)
        yield Row("Its time over that of 10,000", f"**{taken / tenth:.1f}×**", "about 10×", taken / tenth < 13)
        taken, peak = run(xlsx_bytes(rows), "xlsx")
        row = speed_row("The same, XLSX to XLSX", taken / 1e5, baseline_seconds())
        yield Row(row.work, f"{row.measured}, {peak:.0f} MB")
        largest = crowded(100_000, 20)
        taken, peak = run(largest, "csv")
        work = f"100,000 scenarios of 20 items, {len(largest) / 2**20:.1f} MB"
        yield Row(work, f"**{peak:.0f} MB** ({duration(taken)})", "under 1 GB", peak < 1024)
