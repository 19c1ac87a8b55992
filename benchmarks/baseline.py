"""What a capable user would write: a closed-form scalar cost, and SciPy's optimisers on it."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, differential_evolution, minimize

from twoitem.model.limits import item_limits
from twoitem.model.scenario import Scenario

# The optimisers need finite bounds. No benchmark scenario has its optimum beyond this.
HORIZON = 10.0
_EDGE = 1e-9


def _series(theta: float, t: float, power: float) -> float:
    """∫₀ᵗ u^(power − 1) (e^(θu) − 1) / θ du."""
    total, term, n = 0.0, t ** (power + 1), 1
    while term > 1e-15 * total:
        total += term / (power + n)
        n += 1
        term *= theta * t / n
    return total


def _stock_time(demand: Any, theta: float) -> Callable[[float], float]:
    """∫₀ᵀ I(t) dt as a function of T."""
    if demand.kind == "exponential":
        level, decay, theta = demand.initial, demand.decay, max(theta, 1e-7)

        def grown(rate: float, t: float) -> float:
            return math.expm1(rate * t) / rate if rate else t

        return lambda t: level * (grown(theta - decay, t) - grown(-decay, t)) / theta
    if demand.kind == "power":
        return lambda t: demand.scale * _series(theta, t, demand.shape)
    if demand.kind == "polynomial":
        return lambda t: sum(value * _series(theta, t, k + 1) for k, value in enumerate(demand.coefficients))

    def line(k: int, t: float) -> float:
        slope = (demand.rates[k + 1] - demand.rates[k]) / (demand.times[k + 1] - demand.times[k])
        return (demand.rates[k] - slope * demand.times[k]) * _series(theta, t, 1) + slope * _series(theta, t, 2)

    offsets = [0.0]
    for k, time in enumerate(demand.times[1:-1]):
        offsets.append(offsets[-1] + line(k, time) - line(k + 1, time))

    def table(t: float) -> float:
        k = min(max(bisect_left(demand.times, t) - 1, 0), len(offsets) - 1)
        return offsets[k] + line(k, t)

    return table


def _cost_rate(scenario: Scenario) -> Callable[[Any, Sequence[int]], float]:
    lead = scenario.items[0].demand
    parts = [
        (
            [rate + item.unit_cost * item.deterioration for rate in item.holding.rates],
            _stock_time(item.demand, item.deterioration),
            item.attach_rate,
            _stock_time(lead, item.deterioration),
        )
        for item in scenario.items
    ]

    def cost_rate(periods: Any, steps: Sequence[int]) -> float:
        periods = periods.tolist()
        total = scenario.ordering_cost
        for (rates, own, share, attached), period, step in zip(parts, periods, steps, strict=True):
            total += rates[step] * (own(period) + (share and share * attached(periods[0])))
        return total / sum(periods)

    return cost_rate


def slsqp(scenario: Scenario) -> float:
    """The least π that SLSQP finds, run once on each non-empty cell. Retroactive costs only."""
    cost_rate, best = _cost_rate(scenario), math.inf
    limits = [min(limit, HORIZON) for limit in item_limits(scenario)]
    order = {"type": "ineq", "fun": lambda periods: periods[1:] - periods[0]}

    def scaled(periods: Any, steps: Sequence[int], size: float) -> float:
        return cost_rate(periods, steps) / size

    for steps in itertools.product(*(range(len(item.holding.rates)) for item in scenario.items)):
        ends = [item.holding.step_ends(step) for item, step in zip(scenario.items, steps, strict=True)]
        bounds = [(low + _EDGE, min(high, limit)) for (low, high), limit in zip(ends, limits, strict=True)]
        if any(max(low, bounds[0][0]) > high for low, high in bounds):
            continue
        first = (bounds[0][0] + min(bounds[0][0] + 0.2, *(high for _, high in bounds))) / 2
        start = [first, *(max(first, (low + min(high, low + 0.2)) / 2) for low, high in bounds[1:])]
        # SLSQP loses its way on an objective in the thousands, so it is scaled to about 1.
        size = cost_rate(np.array(start), steps)
        found = minimize(
            scaled, start, (steps, size), "SLSQP", bounds=bounds, constraints=order, options={"ftol": 1e-9}
        )
        if found.x.min() >= found.x[0] - 1e-7:
            best = min(best, found.fun * size)
    return best


def evolution(scenario: Scenario, generations: int = 1000) -> float:
    """The least π that differential evolution finds over the whole stepped surface."""
    cost_rate, count = _cost_rate(scenario), len(scenario.items)
    breaks = [item.holding.breaks for item in scenario.items]
    order = LinearConstraint([[-1, *(column == row for column in range(1, count))] for row in range(1, count)], 0)
    limits = [min(limit, HORIZON) for limit in item_limits(scenario)]
    # One feasible member, since hardly any random point has the lead first among many items.
    start = [min(limits) / 100] * count
    found = differential_evolution(
        lambda periods: cost_rate(periods, list(map(bisect_left, breaks, periods))),
        [(1e-6, limit) for limit in limits],
        constraints=order, x0=start, maxiter=generations, tol=1e-6, seed=0, polish=False,
    )  # fmt: skip
    return found.fun
