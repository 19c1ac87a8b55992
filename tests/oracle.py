"""The model again, from its definition and by slow means. It shares no code with the package."""

import itertools
import math

import numpy as np
from scipy.integrate import solve_ivp


def demand(spec, t):
    t = np.asarray(t, dtype=float)
    if spec.kind == "exponential":
        return spec.initial * np.exp(-spec.decay * t)
    if spec.kind == "polynomial":
        return np.polynomial.polynomial.polyval(t, spec.coefficients)
    if spec.kind == "power":
        return spec.scale * t ** (spec.shape - 1)
    return np.interp(t, spec.times, spec.rates)


def _first_root(coefficients):
    roots = np.roots(coefficients[::-1])
    return min((root.real for root in roots if abs(root.imag) < 1e-12 and root.real > 0), default=math.inf)


def limit(item):
    spec, end, bound = item.demand, math.inf, math.inf
    if spec.kind == "table":
        end = spec.times[-1]
    elif spec.kind == "polynomial":
        end = _first_root(spec.coefficients)
        bound = _first_root([(k + 1) * value for k, value in enumerate(spec.coefficients)])
    elif spec.kind == "exponential" and spec.decay > 0:
        bound = 1 / spec.decay
    return min(item.max_period or bound, end)


def _kinks(scenario):
    return [t for item in scenario.items for t in (*item.holding.breaks, *getattr(item.demand, "times", ()))]


def _rate(item, t, side="left"):
    return np.array(item.holding.rates)[np.searchsorted(item.holding.breaks, t, side)]


def _unit_cost(item, u):
    """K(u) for an incremental item; for a retroactive one, K(u) at a carrying rate of 1."""
    theta = item.deterioration

    def grown(x):
        return np.expm1(theta * x) / theta if theta else x

    if item.holding.mode == "retroactive":
        return grown(u)
    edges = itertools.pairwise([0, *item.holding.breaks, math.inf])
    return sum(
        (rate + item.unit_cost * theta) * (grown(np.maximum(u - low, 0)) - grown(np.maximum(u - high, 0)))
        for rate, (low, high) in zip(item.holding.rates, edges, strict=True)
    )


def _tables(scenario, times):
    """For each item at each time: its retroactive weight, and the integrals of f·K for its own and the lead's f."""
    cuts = np.unique([*times, *_kinks(scenario), *np.geomspace(times.max() * 1e-14, times.max(), 400), 0])
    cuts = cuts[cuts <= times.max()]
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(cuts)[:, None] / 2
    u = cuts[:-1, None] + half * (nodes + 1)
    place = np.searchsorted(cuts, times) - 1
    for item in scenario.items:
        retroactive = item.holding.mode == "retroactive"
        weight = _rate(item, times) + item.unit_cost * item.deterioration if retroactive else np.ones(len(times))
        unit_cost = _unit_cost(item, u) * half
        own, attached = (
            np.cumsum(demand(of.demand, u) * unit_cost @ weights)[place] for of in (item, scenario.items[0])
        )
        yield weight, own, item.attach_rate * attached


def cost_rate(scenario, periods, just_over=None):
    times = np.where(just_over or False, np.nextafter(periods, np.inf), periods)
    tables = enumerate(_tables(scenario, times))
    cost = sum(weight[i] * (own[i] + attached[0]) for i, (weight, own, attached) in tables)
    return (scenario.ordering_cost + cost) / times.sum()


def grid(scenario, points, horizon):
    limits = [limit(item) for item in scenario.items]
    end = min(max(limits), horizon)
    if step := scenario.period_step:
        return np.round(np.arange(1, end / step + 1) * step, 12)
    marks = np.array([t for t in (*_kinks(scenario), *limits) if 0 < t <= end])
    spread = [np.linspace(0, min(end, 3), points)[1:], np.geomspace(end * 1e-4, end, points // 2)]
    return np.unique(np.concatenate([*spread, marks, np.nextafter(marks, np.inf)]))


def brute_force(scenario, points=400, horizon=30, cell=None):
    """The least π on a grid that holds both sides of every break. ``cell`` maps items to the step they must use.

    Up to three items, every combination is costed. Beyond that, λ is found by bisection.
    """
    times = grid(scenario, points, horizon)
    costs = []
    for index, (item, (weight, own, attached)) in enumerate(zip(scenario.items, _tables(scenario, times), strict=True)):
        allowed = times <= limit(item)
        if cell and index in cell:
            allowed &= np.searchsorted(item.holding.breaks, times) == cell[index]
        if index == 0:
            costs.append(np.where(allowed, scenario.ordering_cost + weight * own, np.inf))
        else:
            ordered = times[:, None] == times if scenario.common_period else times[:, None] <= times
            costs.append(np.where(allowed & ordered, weight * (own + attached[:, None]), np.inf))
    lead, *companions = costs
    if len(companions) <= 2:
        best = math.inf
        for row in np.isfinite(lead).nonzero()[0]:
            total, length = lead[row], times[row]
            for companion in companions:
                total, length = np.add.outer(total, companion[row, row:]), np.add.outer(length, times[row:])
            best = min(best, np.min(total / length))
        return best
    low, high = 0.0, 1e7
    for _ in range(60):
        rate = (low + high) / 2
        gain = lead - rate * times + sum((companion - rate * times).min(axis=1) for companion in companions)
        low, high = (low, rate) if gain.min() < 0 else (rate, high)
    return high if high < 1e7 else math.inf


def integrate_stock(scenario, periods, index, rate):
    """Run the stock equations (1)–(3) back from I(T) = 0: the order quantity, ∫ I dt and the holding cost."""
    item = scenario.items[index]
    cuts = np.unique([1e-30, periods[0], periods[index], *(t for t in _kinks(scenario) if 0 < t < periods[index])])
    state = np.zeros(3)
    for high, low in itertools.pairwise(cuts[::-1]):
        attach = item.attach_rate if high <= periods[0] else 0
        held = rate if item.holding.mode == "retroactive" else _rate(item, high)

        def slope(log_t, y, attach=attach, held=held):
            t = math.exp(log_t)  # In log time, power demand is smooth at the start.
            sales = demand(item.demand, t) + (attach and attach * demand(scenario.items[0].demand, t))
            return [t * (-item.deterioration * y[0] - sales), -t * y[0], -t * held * y[0]]

        state = solve_ivp(slope, np.log([high, low]), state, method="DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    return state
