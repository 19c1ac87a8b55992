"""The solver against SciPy: one solve, sweeps, many steps, many items, and how often each method misses."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from benchmarks.baseline import evolution, slsqp
from benchmarks.generated import random_scenario
from benchmarks.measure import Row, duration, in_new_process, in_turns, seconds, speed_row
from twoitem import Scenario, solve, sweep, text
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.exact.strategy import can_list_cells

_TIMES, _SEASON = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2], [1, 1.2, 1.1, 0.9, 0.95, 0.7, 0.6, 0.3]
_DEMANDS: dict[str, list[dict[str, Any]]] = {
    "polynomial": [{"coefficients": [300, -60, 5]}, {"coefficients": [450, 40, -30]}],
    "power": [{"scale": 300, "shape": 0.8}, {"scale": 450, "shape": 1.2}],
    "table": [{"times": _TIMES, "rates": [level * share for share in _SEASON]} for level in (300, 450)],
}


def grid(side: int) -> dict[str, Any]:
    return {"ordering_cost": np.linspace(100, 1000, side), "items.1.attach_rate": np.linspace(0, 1, side)}


def baseline_seconds(scenario: Scenario = EXAMPLE_1) -> float:
    return seconds(partial(slsqp, scenario), 5, 9)


def _timed(method: Callable[[Scenario], float], scenario: Scenario) -> tuple[float, float]:
    start = time.perf_counter()
    return method(scenario), time.perf_counter() - start


def _paper(scenario: Scenario) -> float:
    return solve(scenario, "paper").cost_rate


def _against_baseline(
    name: str, work: Callable[[], object], scenario: Scenario, points: int, target: int | None
) -> Row:
    ours, baseline = in_turns(work, partial(slsqp, scenario), 20 if points == 1 and target else 1)
    return speed_row(name, ours / points, baseline, target)


def _with_demand(kind: str) -> Scenario:
    demands = enumerate(_DEMANDS[kind])
    return EXAMPLE_1.replace({f"items.{item}.demand": {"kind": kind, **fields} for item, fields in demands})


def stock_effect() -> Iterator[Row]:
    """Both items get a stock effect. The lead's is the costly one, because it doubles the attached term."""
    scenarios = {"Example 1": EXAMPLE_1, **{f"{kind} demand": _with_demand(kind) for kind in _DEMANDS}}
    for name, scenario in scenarios.items():
        pair = scenario.replace({"items.0.stock_effect": 0.5, "items.1.stock_effect": 0.3}), scenario
        turns = [[seconds(partial(sweep, each, grid(200)), 1, 1) for each in pair] for _ in range(9)]
        drawing, plain = sorted(turns, key=lambda turn: turn[0] / turn[1])[4]
        measured = f"**{drawing / plain:.2f}×** ({duration(drawing)} against {duration(plain)})"
        work = f"200 × 200 sweep with βˢ > 0 over the same with βˢ = 0, {name}"
        yield Row(work, measured, "at most 3×", drawing <= 3 * plain)


def speed() -> Iterator[Row]:
    yield _against_baseline("One solve of Example 1", partial(solve, EXAMPLE_1), EXAMPLE_1, 1, 5)
    yield _against_baseline("The paper's procedure on it", partial(_paper, EXAMPLE_1), EXAMPLE_1, 1, None)
    yield _against_baseline("Differential evolution on it", partial(evolution, EXAMPLE_1), EXAMPLE_1, 1, None)
    yield _against_baseline("200 × 200 sweep, a point", partial(sweep, EXAMPLE_1, grid(200)), EXAMPLE_1, 200**2, 1000)
    for kind in _DEMANDS:
        scenario = _with_demand(kind)
        yield _against_baseline(
            f"The same with {kind} demand", partial(sweep, scenario, grid(200)), scenario, 200**2, 200
        )
    by_paper = partial(sweep, EXAMPLE_1, grid(100), "paper")
    yield _against_baseline("100 × 100 sweep by the paper's procedure, a point", by_paper, EXAMPLE_1, 100**2, None)
    yield from stock_effect()

    times = "[seconds(lambda: sweep(EXAMPLE_1, grid(side)), repeat=3) / side**2 for side in (200, 1000)]"
    _, peak, printed = in_new_process(f"from benchmarks.solver import *\nsmall, large = {times}\nprint(large / small)")
    ratio = float(printed)
    measured = f"**{ratio:.2f}×** the 200 × 200 sweep's time a point, {peak:.0f} MB"
    yield Row("1,000,000 points", measured, "in proportion, under 1 GB", ratio < 1.5 and peak < 1024)
    steps = random_scenario(0, steps=100, kinds=["exponential"])
    yield speed_row("100 × 100 steps, one solve", seconds(partial(solve, steps), 5), _timed(slsqp, steps)[1], 100)


def misses() -> Iterator[Row]:
    count = 100
    methods = {"SLSQP on each cell": slsqp, "Differential evolution": evolution, "The paper's procedure": _paper}
    for family, wild in (("mild", False), ("non-convex", True)):
        scenarios = [random_scenario(seed, wild=wild) for seed in range(count)]
        exact = np.array([solve(scenario).cost_rate for scenario in scenarios])
        for name, method in methods.items():
            excess = np.array([method(scenario) for scenario in scenarios]) / exact - 1
            missed = excess[excess > 1e-4]
            size = (
                f", by a median {text.percent(np.median(missed))} and at most {text.percent(missed.max())}"
                if len(missed)
                else ""
            )
            beaten = int((excess < -1e-6).sum())
            yield Row(
                f"{name}, {family}", f"misses **{len(missed)} of {count}**{size}", "never beats exact", not beaten
            )


def _small_and_not_convex() -> Row:
    """Scenarios that need branch and bound, where the fixed cost of its rounds weighs most."""
    generated = (random_scenario(seed, steps=5, wild=seed % 2 == 1) for seed in range(1000))
    scenarios = islice((each for each in generated if not can_list_cells(ScenarioArrays.stack([each]))), 40)
    with np.errstate(all="ignore"):
        ratios = [seconds(partial(slsqp, each), 1, 3) / seconds(partial(solve, each), 1, 3) for each in scenarios]
    middle = float(np.median(ratios))
    measured = f"median **{middle:.1f}×**, least {min(ratios):.1f}×, slower in {sum(ratio < 1 for ratio in ratios)}"
    return Row("40 non-convex two-item scenarios against SLSQP on each cell", measured, "median 1×", middle >= 1)


def long_tables(points: int, period_step: float | None) -> Scenario:
    """50 items with 100 steps each, and generated daily demand that wanders over two years."""
    rng, changes = np.random.default_rng(0), dict[str, Any](period_step=period_step)
    for item in range(50):
        rates = rng.uniform(50, 900) * rng.uniform(0.7, 1.3, points)
        table = {"kind": "table", "times": np.linspace(0, 2, points).tolist(), "rates": rates.tolist()}
        changes |= {f"items.{item}.demand": table, f"items.{item}.max_period": None}
    return random_scenario(0, items=50, steps=100).replace(changes)


def _memory_with_whole_periods(points: int) -> Row:
    (_, free, _), (_, whole, _) = (
        in_new_process(f"from benchmarks.solver import *\nsolve(long_tables({points}, {period_step}))")
        for period_step in (None, 1 / 365)
    )
    work = f"Memory with whole days over that without: 50 items, 100 steps, tables of {points:,} points"
    return Row(work, f"**{whole / free:.1f}×** ({whole:.0f} MB against {free:.0f} MB)", "at most 2×", whole <= 2 * free)


def items() -> Iterator[Row]:
    yield _small_and_not_convex()
    yield from map(_memory_with_whole_periods, (730, 2000))
    for count in (2, 5, 10, 50):
        scenario = random_scenario(0, items=count, steps=5)
        best, ours = solve(scenario).cost_rate, seconds(partial(solve, scenario))
        # SLSQP would need 5¹⁰ runs for ten items, and evolution is stopped after about a minute.
        rivals: dict[str, Callable[[Scenario], float]] = {"SLSQP on each cell": slsqp} if count <= 5 else {}
        rivals["differential evolution"] = partial(evolution, generations=min(15_000 // count, 1000))
        for name, method in rivals.items():
            found, taken = _timed(method, scenario)
            row = speed_row(f"{count} items against {name}", ours, taken)
            yield Row(row.work, f"{row.measured}; its π is {text.percent(found / best - 1)} above ours")
    mixed = [random_scenario(seed, items=50, steps=5, modes=["retroactive", "incremental"]) for seed in range(10)]
    slowest = max(seconds(partial(solve, scenario), repeat=3) for scenario in mixed)
    ratio = slowest / baseline_seconds()
    yield Row(
        "50 items, mixed modes, slowest of 10",
        f"**{ratio:.0f}×** the two-item baseline's time ({duration(slowest)})",
        "at most 100×",
        ratio <= 100,
    )
