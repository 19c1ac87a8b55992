"""Seeded scenarios that are built to hide their optimum from a search that samples."""

import numpy as np
from numpy.polynomial import Polynomial

from tests.samples import constant_item, scenario_of


def _item(demand, limit, **holding):
    return {"unit_cost": 1, "deterioration": 0, "max_period": limit, "demand": demand, "holding": holding}


def _polynomial(f):
    return {"kind": "polynomial", "coefficients": f.coef.tolist()}


def close_roots(rng):
    """Demand all but vanishes twice, at a break and shortly after it. The first step is free."""
    second = rng.uniform(1.03, 1.09)
    f = 1e6 * Polynomial.fromroots([1, 1, second, second]) + 10 ** rng.uniform(-3, -1)
    item = _item(_polynomial(f), 1.1, mode="incremental", breaks=[1], rates=[0, 10])
    between = (f * Polynomial([-10, 10])).integ()
    # Above this ordering cost, it pays to sell on past the hump between the two roots.
    return item, (between(second) - between(1)) / (second - 1) * rng.uniform(1, 4)


def near_tie(rng):
    """The marginal cost t · f crosses λ three times, close together, and the two minima of π nearly tie."""
    spread = rng.uniform(0.02, 0.08)
    marginal = 1000 * Polynomial.fromroots([1 - spread, 1, 1 + spread])
    level = -marginal(0)
    ordering_cost = -marginal.integ()(1 + spread) + rng.normal() * 250 * spread**4
    f = (marginal + level) // Polynomial([0, 1])
    return _item(_polynomial(f), 2, rates=[1]), ordering_cost


def narrow_spikes(rng):
    """A level table with a few narrow peaks and gaps."""
    times, rates = [0.0], [100.0]
    for middle in np.linspace(0.5, 1.4, 4) + rng.uniform(0, 0.2, 4):
        width = 10 ** rng.uniform(-5, -1.5)
        times += [middle - width, middle, middle + width]
        rates += [100.0, rng.choice([0, 10 / width * rng.random()]), 100.0]
    demand = {"kind": "table", "times": [*times, 2.0], "rates": [*rates, 10.0]}
    return _item(demand, 2, rates=[2]), rng.uniform(50, 250)


def dip_beside_a_break(rng):
    """Demand has a deep dip just before or after a break, at which the rate rises or falls a little."""
    f = 1e4 * Polynomial.fromroots([1, 1]) * Polynomial.fromroots([1.4, 1.4]) + rng.uniform(0.1, 20)
    breaks = [rng.choice([1, 1.4]) + rng.normal() * 0.02]
    mode = str(rng.choice(["retroactive", "incremental"]))
    item = _item(_polynomial(f), 1.6, mode=mode, breaks=breaks, rates=[0.05, 0.05 * rng.uniform(0.97, 1.03)])
    return item, rng.uniform(1, 4)


def falling_power(rng):
    """The marginal cost falls after a break to a cheaper rate, and rises again much later."""
    demand = {"kind": "power", "scale": 100, "shape": rng.uniform(0.05, 0.6)}
    item = _item(demand, 3, mode="incremental", breaks=[0.2], rates=[10, rng.uniform(0, 1)])
    return item | {"deterioration": rng.uniform(0, 0.8)}, rng.uniform(10, 120)


def awkward_times(rng):
    """Totals, breaks and a limit on times such as 5/12, each reached by different arithmetic."""
    parts, count = int(rng.choice([7, 12, 24, 52, 365])), int(rng.integers(3, 9))
    at = int(rng.integers(1, count))
    demand = {"kind": "totals", "interval": 1 / parts, "units": rng.uniform(80, 120, count).tolist()}
    breaks = [rng.choice([at / parts, at * (1 / parts), sum([1 / parts] * at)])]
    return _item(demand, count / parts, breaks=breaks, rates=[6 * parts, 3 * parts]), rng.uniform(50, 150) * at**2


FAMILIES = close_roots, near_tie, narrow_spikes, dip_beside_a_break, falling_power, awkward_times
ROLES = "alone", "lead", "companion", "common period", "whole periods", "stock effect"


def hard_scenario(family, role, seed):
    """The other item is nearly free and lasts a moment or ends with the hard one, so the hard one decides."""
    rng = np.random.default_rng(seed)
    item, ordering_cost = family(rng)
    limit = item["max_period"]
    brief = constant_item(1e-3, max_period=limit * 1e-6)
    light = constant_item(1e-4 * ordering_cost, rates=[1], attach_rate=1e-7, max_period=limit)
    if role == "alone":
        return scenario_of(item, ordering_cost=ordering_cost)
    if role == "companion":
        return scenario_of(brief, item, ordering_cost=ordering_cost)
    if role == "whole periods":
        step = item["demand"].get("interval", 0.005)
        return scenario_of(constant_item(1e-3, max_period=step), item, ordering_cost=ordering_cost, period_step=step)
    if role == "stock effect":
        item |= {"stock_effect": 1e-3 * rng.random()}
    return scenario_of(item, light, ordering_cost=ordering_cost, common_period=role != "lead")
