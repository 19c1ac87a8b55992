"""Seeded, generated scenarios of every kind, for tests and benchmarks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem.model.scenario import Scenario

CURVES = ("exponential", "polynomial", "power", "table")


def _demand(rng: np.random.Generator, kind: str, wild: bool) -> dict[str, Any]:
    level = rng.uniform(50, 900)
    if kind == "exponential":
        return {"kind": kind, "initial": level, "decay": rng.uniform(-1, 6) if wild else rng.uniform(0, 0.1)}
    if kind == "power":
        return {"kind": kind, "scale": level, "shape": rng.uniform(0.2, 2.5)}
    if kind == "polynomial":
        shape = rng.normal(0, 2, rng.integers(0, 7)) if wild else rng.uniform(-0.2, 0.5, rng.integers(0, 3))
        return {"kind": kind, "coefficients": [level, *(level * shape).tolist()]}
    if kind == "totals":
        interval, count = rng.choice([0.05, 0.1, 0.125, 1 / 3]), rng.integers(2, 20)
        units = level * interval * rng.uniform(0.1 if wild else 0.7, 2, count) * (rng.random(count) > 0.2 * wild)
        return {"kind": kind, "interval": interval, "units": [*units.tolist(), level * interval]}
    times = np.cumsum(rng.uniform(0.01, 0.35, rng.integers(1, 13)))
    rates = level * rng.uniform(0.05 if wild else 0.7, 2, len(times)) * (rng.random(len(times)) > 0.1 * wild)
    return {"kind": kind, "times": [0.0, *times.tolist()], "rates": [level, *rates.tolist()]}


def _holding(rng: np.random.Generator, steps: int, mode: str) -> dict[str, Any]:
    grid = max(20, 2 * steps)
    breaks = np.sort(rng.choice(np.arange(1, grid + 1), steps - 1, replace=False)) / grid
    rates = rng.uniform(2, 10) * rng.uniform(0.5, 2, steps)
    trend = rng.choice([1, -1, 0])
    return {"mode": mode, "breaks": breaks.tolist(), "rates": (np.sort(rates)[::trend] if trend else rates).tolist()}


def random_scenario(
    seed: int,
    *,
    items: int = 2,
    steps: int | None = None,
    kinds: Sequence[str] = CURVES,
    modes: Sequence[str] = ("retroactive",),
    wild: bool = False,
) -> Scenario:
    """Rates rise, fall or do both. ``wild`` adds steep demand, fast spoilage and seasons past Theorem 1's bound."""
    rng = np.random.default_rng(seed)
    return Scenario.from_dict(
        {
            "name": f"Generated {seed}",
            "ordering_cost": rng.uniform(50, 450) * items,
            "items": [
                {
                    "unit_cost": rng.uniform(1, 30),
                    "deterioration": rng.choice([0, rng.uniform(0, 0.1), rng.uniform(0, 4 if wild else 0.5)]),
                    "attach_rate": rng.uniform(0, 2) if item else 0,
                    "max_period": rng.uniform(0.3, 2.5) if rng.random() < (0.7 if wild else 0.1) else None,
                    "demand": _demand(rng, str(rng.choice(kinds)), wild),
                    "holding": _holding(rng, steps or int(rng.integers(1, 6)), str(rng.choice(modes))),
                }
                for item in range(items)
            ],
        }
    )


def with_stock_effects(scenario: Scenario, seed: int) -> Scenario:
    """Most items get one. Some then shrink exactly as fast as the lead does, which is the hardest case to compute."""
    rng, lead = np.random.default_rng([seed, 1]), {"stock_effect": 0.0, "deterioration": 0.0}
    changes: dict[str, float] = {}
    for place, item in enumerate(scenario.items):
        own = {"stock_effect": rng.choice([0, 0.3, 2, 5]) * rng.random(), "deterioration": item.deterioration}
        lead = lead if place else own
        changes |= {f"items.{place}.{key}": value for key, value in (lead if rng.random() < 0.25 else own).items()}
    return scenario.replace(changes)


def with_prices(scenario: Scenario, seed: int) -> Scenario:
    """Prices of 1.1 to 4 times the cost, with both responses. Some are fixed, and some have a range of their own."""
    rng = np.random.default_rng([seed, 2])
    changes: dict[str, Any] = {}
    for place, item in enumerate(scenario.items):
        price = item.unit_cost * rng.uniform(1.1, 4) or 1.0
        own = {
            "price": price,
            "elasticity": rng.uniform(0.3, 4) * (rng.random() > 0.15),
            "price_response": str(rng.choice(["linear", "constant"])),
            "price_range": [price * rng.uniform(0.1, 1), price * rng.uniform(1, 3)] if rng.random() < 0.4 else None,
        }
        changes |= {f"items.{place}.{key}": value for key, value in own.items()}
    return scenario.replace(changes)


def extreme_scenario(seed: int, *, items: int = 2, steps: int = 3) -> Scenario:
    """Every value is drawn on its own from 1e-9 to 1e9, and some are 0."""
    rng = np.random.default_rng(seed)

    def size(count: int | None = None, zeros: float = 0) -> Any:
        return (10 ** rng.uniform(-9, 9, count) * (rng.random(count) >= zeros) * np.float64(1)).tolist()

    def demand() -> dict[str, Any]:
        count = int(rng.integers(1, 7))
        signs = rng.choice([1, -1], count)
        kinds: list[dict[str, Any]] = [
            {"kind": "exponential", "initial": size(), "decay": size(zeros=0.2) * int(signs[0])},
            {"kind": "polynomial", "coefficients": [size(), *(signs * size(count, 0.3)).tolist()[1:]]},
            {"kind": "power", "scale": size(), "shape": 10 ** rng.uniform(-3, 2)},
            {"kind": "table", "times": [0.0, *sorted(size(count))], "rates": [size(), *size(count, 0.2)]},
        ]
        return kinds[rng.integers(4)]

    modes = ["retroactive", "incremental"][: rng.integers(1, 3)]
    return Scenario.from_dict(
        {
            "name": f"Generated extreme {seed}",
            "ordering_cost": size(),
            "period_step": size() if rng.random() < 0.15 else None,
            "common_period": bool(rng.random() < 0.1),
            "items": [
                {
                    "unit_cost": size(zeros=0.2),
                    "deterioration": size(zeros=0.3),
                    "attach_rate": size(zeros=0.2) if item else 0,
                    "max_period": size() if rng.random() < 0.4 else None,
                    "demand": demand(),
                    "holding": {
                        "mode": str(rng.choice(modes)),
                        "breaks": sorted(size(steps - 1)),
                        "rates": size(steps, 0.15),
                    },
                }
                for item in range(items)
            ],
        }
    )
