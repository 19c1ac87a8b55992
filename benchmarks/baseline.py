"""What a capable user would write: a closed-form scalar cost, and SciPy's optimisers on it."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import LinearConstraint, differential_evolution, minimize

from twoitem.model.limits import item_limits, limits_without_bound
from twoitem.model.scenario import Scenario
from twoitem.solvers.prices.response import allowed_prices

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


def _sales(demand: Any) -> Callable[[float], float]:
    """∫₀ᵀ f(t) dt as a function of T."""
    if demand.kind == "exponential":
        return lambda t: -demand.initial * math.expm1(-demand.decay * t) / demand.decay
    if demand.kind == "power":
        return lambda t: demand.scale * t**demand.shape / demand.shape
    if demand.kind == "polynomial":
        return lambda t: sum(value * t ** (k + 1) / (k + 1) for k, value in enumerate(demand.coefficients))
    times, rates = demand.times, demand.rates
    before = cumulative_trapezoid(rates, times, initial=0).tolist()

    def table(t: float) -> float:
        k = min(max(bisect_left(times, t) - 1, 0), len(times) - 2)
        slope = (rates[k + 1] - rates[k]) / (times[k + 1] - times[k])
        return before[k] + (t - times[k]) * (rates[k] + slope * (t - times[k]) / 2)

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


def evolution_of_prices(scenario: Scenario, **settings: Any) -> float:
    """The highest profit rate that differential evolution finds. Retroactive costs only, and no stock effect."""
    lead = scenario.items[0].demand
    parts = [
        (item, _sales(item.demand), _stock_time(item.demand, item.deterioration), _stock_time(lead, item.deterioration))
        for item in scenario.items
    ]

    def loss_rate(values: Any) -> float:
        period, *prices = values.tolist()
        profit, lead_share, lead_sold = -scenario.ordering_cost, 0.0, 0.0
        for (item, sales, own, attached), price in zip(parts, prices, strict=True):
            ratio, r = price / item.price, item.attach_rate
            linear = item.price_response == "linear"
            share = max(1 - item.elasticity * (ratio - 1), 0) if linear else ratio**-item.elasticity
            sold = share * (sales(period) + r * lead_sold)
            stock_time = share * (own(period) + (r and r * lead_share * attached(period)))
            rate = item.holding.rates[bisect_left(item.holding.breaks, period)] + item.unit_cost * item.deterioration
            profit += (price - item.unit_cost) * sold - rate * stock_time
            if item is scenario.items[0]:
                lead_share, lead_sold = share, sold
        return -profit / period

    bounds = [(1e-6, min(*limits_without_bound(scenario), HORIZON)), *map(allowed_prices, scenario.items)]
    return float(-differential_evolution(loss_rate, bounds, seed=0, **settings).fun)
