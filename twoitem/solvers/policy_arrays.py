"""From periods to everything that a policy reports, over arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from twoitem.errors import Problem
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.cost_terms import Totals, weighted
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT, LONGEST, SAME_TIME, TRUSTED_EXPONENT
from twoitem.solvers.exact.boxes import on_open_edge, with_followers
from twoitem.solvers.exact.solver import UNSETTLED, Domain, explain_failures, optimise
from twoitem.solvers.policy import Policy


@dataclass(frozen=True)
class Outcomes:
    """``Policy``'s numbers, in its order, with a column for each policy. They mean nothing where not ``sound``."""

    cost_rate: Floats
    total_cost: Floats
    periods: Floats
    quantities: Floats
    just_over: Mask
    at_limit: Mask
    steps: Indices
    holding_rates: Floats
    units_sold: Floats
    units_deteriorated: Floats
    holding_costs: Floats
    deterioration_costs: Floats
    sound: Mask

    def policies(self, scenarios: Sequence[Scenario], method: Literal["exact", "paper", "given"]) -> list[Policy]:
        cost_rate, total_cost, *by_item, _ = vars(self).values()
        columns: list[Any] = [zip(*values.tolist(), strict=True) for values in by_item]
        rows = zip(scenarios, cost_rate.tolist(), total_cost.tolist(), *columns, strict=True)
        return [Policy(scenario, method, *row) for scenario, *row in rows]


def stock_model(model: CostModel) -> CostModel:
    """A model whose unweighted stream costs are stock-time, ∫ I(t) dt: that of retroactive items."""
    arrays = model.arrays
    return CostModel(replace(arrays, incremental=(False,) * arrays.item_count)) if any(arrays.incremental) else model


def outcomes(domain: Domain, columns: Indices, steps: Indices, periods: Floats) -> Outcomes:
    """For policies that end in the given steps after the given periods, both (item, column)."""
    arrays = domain.model.arrays

    def totals(model: CostModel) -> Totals:
        by_stream = model.streams(columns).totals(periods.take(model.seller, axis=0))
        return Totals(model.by_item(columns, by_stream.sold), model.by_item(columns, by_stream.cost))

    just_over = with_followers(on_open_edge(arrays, columns, steps, periods), periods, arrays.common_period)
    sold, stock_time = totals(stock_model(domain.model))
    if any(arrays.incremental):
        ends = np.where(just_over, np.nextafter(periods, np.inf), periods * (1 - SAME_TIME))
        steps = np.where(arrays.retroactive, steps, arrays.step_of(columns, ends))
    rates = arrays.in_steps(arrays.rates, steps, columns)
    holding = weighted(rates, stock_time)
    if any(arrays.incremental):
        without_spoilage = totals(CostModel(replace(arrays, unit_cost=0 * arrays.unit_cost))).cost
        holding = np.where(arrays.retroactive, holding, without_spoilage)
    theta = arrays.deterioration.take(columns, axis=1)
    spoilt = theta * stock_time
    spoilage = arrays.unit_cost.take(columns, axis=1) * spoilt
    total = arrays.ordering_cost[columns] + (holding + spoilage).sum(axis=0)
    return Outcomes(
        cost_rate=total / periods.sum(axis=0),
        total_cost=total,
        periods=periods,
        quantities=sold + spoilt,
        just_over=just_over,
        at_limit=periods >= domain.limit.take(columns, axis=1) * (1 - 2 * SAME_TIME),
        steps=steps,
        holding_rates=rates,
        units_sold=sold,
        units_deteriorated=spoilt,
        holding_costs=holding,
        deterioration_costs=spoilage,
        sound=(total > 0) & (total < LARGEST_RESULT) & _in_range(arrays, theta, periods, sold + spoilt),
    )


def _in_range(arrays: ScenarioArrays, theta: Floats, periods: Floats, quantities: Floats) -> Mask:
    fits = (quantities < LARGEST_RESULT) & (periods < LONGEST)
    # Only a steep power, or the pieces of incremental costs, can hide a capped exponent.
    if any(arrays.incremental) or any(demand.kind == "power" for demand in arrays.demands):
        fits &= theta * periods < TRUSTED_EXPONENT
    return np.logical_and.reduce(fits)


@np.errstate(all="ignore")
def solve_arrays(arrays: ScenarioArrays) -> tuple[Outcomes, dict[int, Problem]]:
    """Every scenario's optimum, and the problem of each column that has none."""
    domain = Domain.of(arrays)
    regions = domain.whole()
    best = optimise(domain, regions)
    result = outcomes(domain, regions.scenario, best.steps, best.periods)
    problems = {} if result.sound.all() else explain_failures(domain, (~result.sound).nonzero()[0])
    return result, dict.fromkeys(best.unsettled.nonzero()[0].tolist(), UNSETTLED) | problems
