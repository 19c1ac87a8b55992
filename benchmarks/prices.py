"""The most profitable prices, beside SciPy's differential evolution on the same scenarios."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from benchmarks.baseline import evolution_of_prices
from benchmarks.generated import random_scenario, with_prices
from benchmarks.measure import Row, duration, seconds
from twoitem import Scenario, price

_SCENARIOS = 60
# The first are those of ``baseline.evolution``, and reach about the precision that ours is tested to.
_SETTINGS = {"run to a tolerance of 1e-6": {"tol": 1e-6, "polish": False}, "with SciPy's defaults": {}}


def _priced(seed: int, items: int = 2, steps: int | None = None) -> Scenario:
    scenario = with_prices(random_scenario(seed, items=items, steps=steps, wild=items == 2 and seed % 2 == 0), seed)
    return scenario.replace({"items.0.max_period": scenario.items[0].max_period or 4})


def prices() -> Iterator[Row]:
    scenarios = [_priced(seed) for seed in range(_SCENARIOS)]
    for (name, settings), target in zip(_SETTINGS.items(), (10, None), strict=True):
        speeds, times, gains = [], [], []
        for scenario in scenarios:
            theirs, best = partial(evolution_of_prices, scenario, **settings), price(scenario).profit_rate
            gains.append((best - theirs()) / abs(best))
            times.append(seconds(partial(price, scenario), 1, 3))
            speeds.append(seconds(theirs, 1, 1) / times[-1])
        measured = f"**{median(speeds):.1f}×** its speed, from {min(speeds):.1f}× ({duration(median(times))})"
        work = f"{_SCENARIOS} scenarios of two items, against evolution {name}"
        yield Row(work, measured, f"{target}×", median(speeds) >= target) if target else Row(work, measured)
        beaten, missed = sum(gain < -1e-7 for gain in gains), sum(gain > 1e-4 for gain in gains)
        measured = f"**{beaten}** higher than ours; {missed} more than 0.01% lower, by up to {max(gains):.1%}"
        yield Row("Its profits", measured, "none higher", not beaten)

    time_for = {
        items: median(seconds(partial(price, _priced(seed, items, 5)), 1, 3) for seed in range(9))
        for items in (2, 5, 10, 20, 50)
    }
    for items in [*time_for][1:]:
        ratio = time_for[items] / time_for[2]
        measured = f"**{ratio:.1f}×** the time of 2 ({duration(time_for[items])})"
        yield Row(f"{items} items", measured, f"at most {items / 2:g}×", ratio <= items / 2)
