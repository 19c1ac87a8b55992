"""The forecast's error against repeating the last season, and its speed against reading the same sales.

``PUBLIC_SALES`` names a folder of real sales files. Without it, only generated series are used.
"""

import os
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

import twoitem
from benchmarks.measure import Row, duration, seconds
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.sales.series import by_period, by_phase, filled, known_mean

# The periods in each hidden stretch, by the length of the season.
_HIDDEN = {7: 14, 52: 13, 12: 12, 4: 4}
_STRETCHES, _MAIN_ITEMS, _TARGET = 6, 5, 0.9


def generated(unit: str, items: int, count: int, seed: int = 0) -> Sales:
    """Poisson sales about a level that drifts and grows, with a pattern and noise of each item's own size."""
    rng, periods = np.random.default_rng(seed), Periods(unit, date(2020, 1, 1))
    season, days = periods.season_length, {"day": 1, "week": 7, "month": 30, "quarter": 91}[unit]
    years = np.arange(count) * days / 365

    def sizes(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, (items, 1))

    drift = sizes(0, 0.25) * rng.normal(0, (days / 365) ** 0.5, (items, count)).cumsum(axis=1)
    pattern = (sizes(0, 0.3) * rng.normal(size=(items, season)))[:, np.arange(count) % season]
    wave = sizes(0, 0.4) * np.sin(2 * np.pi * (years + sizes(0, 1)))
    noise = sizes(0.03, 0.25) * rng.normal(size=(items, count))
    means = days * np.exp(sizes(0, 4) + sizes(-0.1, 0.2) * years + drift + pattern + wave + noise)
    return Sales(periods, tuple(f"Item {item}" for item in range(items)), rng.poisson(means).astype(float))


def repeated(past: np.ndarray, length: int, count: int) -> np.ndarray:
    """Repeat one item's last ``length`` periods. An unknown one is taken from the cycle before, or else is the mean."""
    again = by_period(filled(by_phase(past[None], length)), len(past))[0, -length:]
    return np.resize(np.where(np.isnan(again), known_mean(past), again), count)


def error_ratio(sales: Sales, names: list[str]) -> float | None:
    """The mean over items of the forecast's absolute error over the baseline's, in the last hidden stretches.

    Each stretch needs two seasons before it. Every known period in it counts, holidays and huge sales too.
    """
    season, rows = sales.periods.season_length, [sales.place(name) for name in names]
    hidden, errors = _HIDDEN.get(season, sales.count), np.zeros((2, len(names)))
    for start in range(sales.count - hidden, 2 * season - 1, -hidden)[:_STRETCHES]:
        ours = forecast_all(sales.between(0, start), hidden, items=names).ahead.units
        again = np.array([repeated(past, season, hidden) for past in sales.units[rows, :start]])
        errors += np.nansum(np.abs([ours, again] - sales.units[rows, start : start + hidden]), axis=2)
    tested = errors[1] > 0
    return float((errors[0, tested] / errors[1, tested]).mean()) if tested.any() else None


def _accuracy(source: str, cases: dict[str, tuple[Sales, list[str]]]) -> Iterator[Row]:
    ratios = {name: ratio for name, case in cases.items() if (ratio := error_ratio(*case)) is not None}
    yield from (Row(name, f"{ratio:.2f}") for name, ratio in ratios.items())
    mean = float(np.mean(list(ratios.values())))
    yield Row(f"mean error ratio, {source}", f"**{mean:.2f}**", f"at most {_TARGET}", mean <= _TARGET)


def _speed() -> Row:
    sales = generated("day", 500, 730)
    with tempfile.TemporaryDirectory() as folder:
        sales.frame()[["start", "item", "units"]].to_csv(path := Path(folder, "sales.csv"), index=False)
        reading = seconds(lambda: pd.read_csv(path), repeat=3)
    ours = seconds(lambda: forecast_all(sales, 14, past_mornings=100), repeat=3)
    measured = f"**{ours / reading:.1f}×** the time of pandas.read_csv ({duration(ours)} against {duration(reading)})"
    return Row("500 items of 730 days, from 100 past mornings", measured, "at most 10×", ours <= 10 * reading)


def forecast() -> Iterator[Row]:
    if folder := os.environ.get("PUBLIC_SALES"):
        files = {path.name: Sales.from_frame(twoitem.read_sales(path)) for path in sorted(Path(folder).glob("*.csv"))}
        cases = {name: (sales, sales.best_sellers()[:_MAIN_ITEMS]) for name, sales in files.items()}
        yield from _accuracy("real files", cases)
    shapes = ("day", 120), ("day", 900), ("week", 190), ("month", 84), ("quarter", 28)
    series = {f"generated, {count} {unit}s": generated(unit, 100, count) for unit, count in shapes}
    yield from _accuracy("generated", {name: (sales, list(sales.names)) for name, sales in series.items()})
    yield _speed()
