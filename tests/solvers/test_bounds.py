"""The bounds that prove the optimum, against interval arithmetic on the model's definition."""

import itertools

import numpy as np
import pytest
from mpmath import iv

from benchmarks.generated import CURVES, random_scenario
from tests import oracle
from tests.samples import constant_item, scenario_of
from tests.solvers.hard_cases import FAMILIES, hard_scenario
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.solvers.exact.boxes import Domains
from twoitem.solvers.exact.companion_minima import find_rises
from twoitem.solvers.exact.cost_bounds import least_of_parabola, parabolas_below
from twoitem.solvers.exact.cut_points import breaks_and_kinks
from twoitem.solvers.exact.lead_intervals import first_intervals

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
iv.dps = 30


def demand_and_slope(spec, t, inside):
    """Intervals that hold f and f′ for all times in the interval t. ``inside`` is a time in the same piece."""
    if spec.kind == "exponential":
        f = spec.initial * iv.exp(-spec.decay * t)
        return f, -spec.decay * f
    if spec.kind == "power":
        f = spec.scale * t ** (iv.mpf(spec.shape) - 1)
        return f, (spec.shape - 1) * f / t
    if spec.kind == "totals":
        return iv.mpf(spec.units[int(inside / spec.interval)]) / spec.interval, iv.mpf(0)
    if spec.kind == "table":
        k = np.searchsorted(spec.times, inside) - 1
        slope = (iv.mpf(spec.rates[k + 1]) - spec.rates[k]) / (iv.mpf(spec.times[k + 1]) - spec.times[k])
        return spec.rates[k] + slope * (t - spec.times[k]), slope
    terms = list(enumerate(spec.coefficients))
    return sum(a * t**k for k, a in terms), sum((a * t ** (k - 1) * k for k, a in terms[1:]), iv.mpf(0))


def sale_cost_and_slope(item, shrinks, t, inside):
    """K and K′ for stock that shrinks at a given rate. A retroactive item's carrying rate is 1."""
    steps = [(0, 1)]
    if item.holding.mode == "incremental":
        rates = [iv.mpf(item.unit_cost) * item.deterioration + rate for rate in item.holding.rates]
        changes = [rates[0], *(after - before for before, after in itertools.pairwise(rates))]
        steps = [step for step in zip([0, *item.holding.breaks], changes, strict=True) if step[0] < inside]
    growths = [(change, iv.exp(shrinks * (t - since)), t - since) for since, change in steps]
    cost = sum(change * ((growth - 1) / shrinks if shrinks else time) for change, growth, time in growths)
    return cost, sum(change * growth for change, growth, _ in growths)


def marginal_and_slope(scenario, demand_item, stock_item, t, inside):
    seller, item = scenario.items[demand_item], scenario.items[stock_item]
    rate, lead_rate = (each.deterioration + each.stock_effect for each in (item, seller))
    cost, cost_slope = sale_cost_and_slope(item, rate, t, inside)
    if demand_item != stock_item and seller.stock_effect:
        other, other_slope = sale_cost_and_slope(item, lead_rate, t, inside)
        share = seller.stock_effect / (iv.mpf(rate) - lead_rate)
        cost, cost_slope = cost + share * (cost - other), cost_slope + share * (cost_slope - other_slope)
    f, f_slope = demand_and_slope(seller.demand, t, inside)
    return f * cost, f_slope * cost + f * cost_slope


def generated(kind, mode, seed):
    scenario = random_scenario(seed, steps=3, kinds=[kind], modes=[mode], wild=True)
    effects = {"items.0.stock_effect": 1.7 * (seed % 2), "items.1.stock_effect": 0.3 * (seed % 2)}
    return scenario.replace(effects)


SCENARIOS = {
    **{
        f"{kind}, {mode}, {seed}": generated(kind, mode, seed)
        for kind, mode, seed in itertools.product([*CURVES, "totals"], ["retroactive", "incremental"], [4, 5])
    },
    # After the break the companion's K is constant, so with the lead's stock effect S′ / S rises.
    "stock effect, free last step": scenario_of(
        constant_item(stock_effect=0.5, deterioration=2),
        constant_item(breaks=[0.1], rates=[5, 0], mode="incremental", attach_rate=1),
    ),
    **{family.__name__: hard_scenario(family, "lead", 0) for family in FAMILIES},
}


def some_intervals(scenario):
    """A whole interval between two cut points, and a short part of the last one."""
    arrays = ScenarioArrays.stack([scenario])
    domains = Domains.whole(arrays)
    domains.high[:] = np.minimum(domains.high, 3)
    intervals = first_intervals(arrays, domains, breaks_and_kinks(arrays, domains.scenario))
    middle, start, end = len(intervals) // 2, intervals.start[-1], intervals.end[-1]
    short = start + (end - start) * np.array([0.45, 0.55])
    return CostModel(arrays), [
        (max(intervals.start[middle], intervals.end[middle] / 1000), intervals.end[middle]),
        short,
    ]


@pytest.mark.parametrize("name", SCENARIOS)
def test_slope_ranges_hold_and_parabolas_stay_below_the_cost(name):
    scenario = SCENARIOS[name]
    model, intervals = some_intervals(scenario)
    terms = model.terms(np.zeros(1, dtype=np.intp))
    for start, end in intervals:
        times = [np.full((3, 1), time) for time in (start, end)]
        costs, pieces = [terms.integrals(time).cost for time in times], terms.within(times[1])
        low, high = terms.slope_range(*times)
        parabolas = [parabolas_below(pieces, times, costs, np.array([from_end])) for from_end in (False, True)]
        cuts, inside = np.linspace(start, end, 17), (start + end) / 2
        for term, items in enumerate(zip(model.demand_item, model.stock_item, strict=True)):
            cost = iv.mpf(costs[0][term, 0])
            for left, right in itertools.pairwise(cuts.tolist()):
                length, middle = iv.mpf(right) - left, (iv.mpf(left) + right) / 2
                marginal, slope = marginal_and_slope(scenario, *items, middle, inside)
                if marginal.a > 0:
                    relative, slack = slope / marginal, 1e-6 * (1 / inside + abs(float((slope / marginal).mid)))
                    assert low[term, 0] - slack <= relative.a
                    assert relative.b <= high[term, 0] + slack
                # The midpoint rule, with a remainder that holds for every slope in the cell.
                slopes = marginal_and_slope(scenario, *items, iv.mpf([left, right]), inside)[1]
                cost += marginal * length + (slopes - slopes) * length**2 / 8
                s = (right - start) / (end - start)
                for first, second, third in (parabola[:, term, 0] for parabola in parabolas):
                    below = (1 - s) ** 2 * first + 2 * s * (1 - s) * second + s**2 * third
                    assert below <= cost.b + 1e-8 * costs[1][term, 0]


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_companions_marginal_cost_does_not_turn_between_its_cuts(name):
    scenario = SCENARIOS[name]
    if name in (family.__name__ for family in FAMILIES):
        scenario = hard_scenario(next(family for family in FAMILIES if family.__name__ == name), "companion", 0)
    arrays = ScenarioArrays.stack([scenario])
    domains = Domains.whole(arrays)
    domains.high[:] = np.minimum(domains.high, 3)
    rises, _ = find_rises(CostModel(arrays), domains, breaks_and_kinks(arrays, domains.scenario)[:, 1:])
    long = rises.present & (rises.end > rises.start * 1.002)
    assert (rises.end - rises.start)[long].sum() > 0.95 * min(oracle.limit(scenario.items[1]), 3)
    for start, end in zip(rises.start[long].tolist(), rises.end[long].tolist(), strict=True):
        times = np.linspace(start, end, 18)[1:-1].tolist()
        slopes = [marginal_and_slope(scenario, 1, 1, iv.mpf(t), t)[1] for t in times]
        assert not (any(slope.a > 0 for slope in slopes) and any(slope.b < 0 for slope in slopes))


def test_the_least_value_of_a_parabola():
    first, middle, last = np.random.default_rng(0).normal(size=(3, 200))
    s = np.linspace(0, 1, 2001)[:, None]
    sampled = ((1 - s) ** 2 * first + 2 * s * (1 - s) * middle + s**2 * last).min(axis=0)
    assert least_of_parabola(first, middle, last) == pytest.approx(sampled, abs=1e-6)
