"""The order plan: against the SLSQP baseline, against stockpyl's Wagner–Whitin, and at the size limits."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.baseline import slsqp
from benchmarks.generated import CURVES, random_scenario
from benchmarks.measure import Row, duration, in_new_process, in_turns, seconds, speed_row
from twoitem import Scenario, plan
from twoitem.model.presets import EXAMPLE_1, PRESETS

_DAILY = np.random.default_rng(0).integers(20, 200, 365).tolist()


def largest(steps: int) -> Scenario:
    """Fifty generated items of every kind and both modes."""
    scenario = random_scenario(0, items=50, steps=5, kinds=(*CURVES, "totals"), modes=["retroactive", "incremental"])
    return scenario.replace({"plan": {"horizon": 4, "step": 4 / steps}})


def _beside_stockpyl() -> Row:
    from stockpyl.wagner_whitin import wagner_whitin  # Only ``make bench`` installs it.

    demand = {"kind": "totals", "interval": 1, "units": _DAILY}
    item = {"unit_cost": 0, "deterioration": 0, "demand": demand, "holding": {"rates": [0.5]}}
    scenario = Scenario.from_dict({"ordering_cost": 500, "plan": {"horizon": 365, "step": 1}, "items": [item]})
    start = time.perf_counter()
    theirs = wagner_whitin(365, 0.5, 500, _DAILY)[1]
    row = speed_row("One item, against stockpyl", seconds(partial(plan, scenario)), time.perf_counter() - start, 100)
    # Wagner and Whitin charge nothing for the time within each period.
    same = bool(np.isclose(plan(scenario).total_cost, theirs + 0.5 * sum(_DAILY) / 2, rtol=1e-9))
    return Row(row.work, f"{row.measured}, {'the same' if same else 'ANOTHER'} cost", row.target, same and row.met)


def planning() -> Iterator[Row]:
    grocer = PRESETS["Strawberries and cream"].scenario
    years = {
        "Example 1": EXAMPLE_1.replace({"plan": {"horizon": 1, "step": 1 / 365}}),
        "the grocer": grocer.replace({"plan.horizon": 365, **{f"items.{i}.demand.units": _DAILY for i in (0, 1)}}),
    }
    for name, scenario in years.items():
        ours, baseline = in_turns(lambda: plan(scenario).deliveries, partial(slsqp, EXAMPLE_1), 3)  # noqa: B023
        measured = f"**{ours / baseline:.1f}×** the baseline's time ({duration(ours)} against {duration(baseline)})"
        yield Row(f"A year of days for {name}", measured, "at most 5×", ours <= 5 * baseline)
    yield _beside_stockpyl()
    times = "[seconds(partial(plan, largest(steps)), repeat=1) for steps in (1000, 2000)]"
    _, peak, printed = in_new_process(f"from benchmarks.planning import *\nprint(*{times})")
    half, whole = map(float, printed.split())
    measured = f"**{whole / half:.1f}×** the time of 1,000 steps ({duration(whole)}), {peak:.0f} MB"
    yield Row("2,000 steps of 50 items", measured, "at most 4×, under 1 GB", whole <= 4 * half and peak < 1024)
