"""From periods to everything that a policy reports, over arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from twoitem.errors import Problem
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel, weighted
from twoitem.model.limits import SLACK
from twoitem.model.numerics import HUGE, Array
from twoitem.model.scenario import Scenario
from twoitem.solvers.boxes import just_over
from twoitem.solvers.exact import Domain, explain_failures, optimise
from twoitem.solvers.policy import Policy

_LARGEST_RESULT = 1e100


@dataclass(frozen=True)
class Outcomes:
    """``Policy``'s numbers, in its order, with a column for each policy. They mean nothing where not ``sound``."""

    cost_rate: Array
    total_cost: Array
    periods: Array
    quantities: Array
    just_over: Array
    at_limit: Array
    steps: Array
    holding_rates: Array
    units_sold: Array
    units_deteriorated: Array
    holding_costs: Array
    deterioration_costs: Array
    sound: Array

    def policies(self, scenarios: Sequence[Scenario], method: Literal["exact", "paper", "given"]) -> list[Policy]:
        cost_rate, total_cost, *by_item, _ = vars(self).values()
        columns: list[Any] = [zip(*values.tolist(), strict=True) for values in by_item]
        rows = zip(scenarios, cost_rate.tolist(), total_cost.tolist(), *columns, strict=True)
        return [Policy(scenario, method, *row) for scenario, *row in rows]


def stock_model(model: CostModel) -> CostModel:
    """A model whose unweighted stream costs are stock-time, ∫ I(t) dt: that of retroactive items."""
    arrays = model.arrays
    return CostModel(replace(arrays, incremental=(False,) * arrays.item_count)) if any(arrays.incremental) else model


def outcomes(domain: Domain, columns: Array, steps: Array, periods: Array) -> Outcomes:
    model, arrays = domain.model, domain.model.arrays

    def totals(of: CostModel) -> list[Array]:
        streams = of.streams(of.all_streams, columns)
        return [of.by_item(columns, values) for values in streams.totals(periods.take(of.seller, axis=0))]

    sold, stock_time = totals(stock_model(model))
    theta = arrays.deterioration.take(columns, axis=1)
    if any(arrays.incremental):
        steps = np.where(arrays.retroactive, steps, arrays.step_of(columns, periods))
    place = arrays.index(columns) + steps * arrays.stride
    rates = arrays.rates.take(place)
    holding = weighted(rates, stock_time)
    if any(arrays.incremental):
        unspoilt = totals(CostModel(replace(arrays, unit_cost=0 * arrays.unit_cost)))[1]
        holding = np.where(arrays.retroactive, holding, unspoilt)
    spoilt = theta * stock_time
    spoilage = arrays.unit_cost.take(columns, axis=1) * spoilt
    total = arrays.ordering_cost[columns] + (holding + spoilage).sum(axis=0)
    quantities = sold + spoilt
    return Outcomes(
        *(total / periods.sum(axis=0), total, periods, quantities),
        just_over(arrays, columns, steps, periods),
        periods >= domain.limit.take(columns, axis=1) * (1 - 2 * SLACK),
        *(steps, rates, sold, spoilt, holding, spoilage),
        sound=(total > 0) & (total < _LARGEST_RESULT) & _in_range(arrays, theta, periods, quantities),
    )


def _in_range(arrays: ScenarioArrays, theta: Array, periods: Array, quantities: Array) -> Array:
    fits = (quantities < _LARGEST_RESULT) & (periods < HUGE)
    # A steep power can hide a capped exponent in a small product, and so can the pieces of incremental costs.
    if any(arrays.incremental) or any(demand.kind == "power" for demand in arrays.demands):
        fits &= theta * periods < 600
    return np.logical_and.reduce(fits)


@np.errstate(all="ignore")
def solve_arrays(arrays: ScenarioArrays) -> tuple[Outcomes, dict[int, Problem]]:
    """Every scenario's optimum, and the problem of each column that has none."""
    domain = Domain.of(arrays)
    regions = domain.whole()
    best = optimise(domain, regions)
    result = outcomes(domain, regions.scenario, best.steps, best.periods)
    return result, {} if result.sound.all() else explain_failures(domain, (~result.sound).nonzero()[0])
