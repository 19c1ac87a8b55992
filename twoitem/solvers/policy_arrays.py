"""From periods to everything that a policy reports, for many policies at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.limits import bounds_that_hide_a_step
from twoitem.model.numerics import Floats, Indices, Mask, just_past
from twoitem.model.pieces import weighted
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT, LONGEST, SAME_TIME, TRUSTED_EXPONENT
from twoitem.solvers.policy import Policy


@dataclass(frozen=True)
class PolicyArrays:
    """``Policy``'s numbers, in its order, with a column for each policy. They mean nothing where not ``valid``."""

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
    searched_up_to: Floats
    valid: Mask

    def as_policies(self, scenarios: Sequence[Scenario], method: Literal["exact", "paper", "given"]) -> list[Policy]:
        cost_rate, total_cost, *by_item, _ = vars(self).values()
        columns: list[Any] = [zip(*values.tolist(), strict=True) for values in by_item]
        rows = zip(scenarios, cost_rate.tolist(), total_cost.tolist(), *columns, strict=True)
        return [Policy(scenario, method, *row) for scenario, *row in rows]


def describe_policies(model: CostModel, scenario: Indices, steps: Indices, periods: Floats) -> PolicyArrays:
    """For the given periods, at the holding rates of the given steps. Both are (item, column)."""
    arrays, ends = model.arrays, periods.take(model.demand_item, axis=0)
    just_over = spread_just_over(arrays.on_open_edge(scenario, steps, periods), periods, arrays.common_period)
    sold, stock_time = model.sales_and_stock_time(scenario, ends)
    theta = arrays.deterioration.take(scenario, axis=1)
    spoilt = theta * stock_time
    holding = weighted(arrays.in_steps(arrays.holding_rates, steps, scenario), stock_time)
    if arrays.any_incremental:
        holding = np.where(arrays.retroactive, holding, model.incremental_holding_costs(scenario, ends))
        # An incremental cost does not jump at a break, so a search may have come to it from the step on either side.
        last_sale = np.where(just_over, just_past(periods), periods)
        steps = np.where(arrays.retroactive, steps, arrays.step_of(scenario, last_sale))
    deterioration = weighted(arrays.unit_cost.take(scenario, axis=1), spoilt)
    total = arrays.ordering_cost[scenario] + (holding + deterioration).sum(axis=0)  # The paper's (8).
    return PolicyArrays(
        cost_rate=total / periods.sum(axis=0),
        total_cost=total,
        periods=periods,
        quantities=sold + spoilt,
        just_over=just_over,
        at_limit=periods >= arrays.limit.take(scenario, axis=1) * (1 - 2 * SAME_TIME),
        steps=steps,
        holding_rates=arrays.in_steps(arrays.holding_rates, steps, scenario),
        units_sold=sold,
        units_deteriorated=spoilt,
        holding_costs=holding,
        deterioration_costs=deterioration,
        searched_up_to=bounds_that_hide_a_step(arrays).take(scenario, axis=1),
        valid=(total > 0) & (total < LARGEST_RESULT) & _no_overflow(arrays, scenario, periods, sold + spoilt),
    )


@np.errstate(all="ignore")
def describe_given(arrays: ScenarioArrays, periods: Floats, just_over: Mask) -> PolicyArrays:
    """For many policies of one scenario, each at the holding rates that its periods really pay."""
    scenario = np.zeros(periods.shape[1], dtype=np.intp)
    steps = arrays.step_of(scenario, np.where(just_over, just_past(periods), periods))
    return describe_policies(CostModel(arrays), scenario, steps, periods)


def spread_just_over(just_over: Mask, periods: Floats, common_period: bool) -> Mask:
    """Also flag each item that has to run out together with one that is just over. Arrays are (item, column)."""
    lead_is_over = just_over.any(axis=0) if common_period else just_over[LEAD]
    return just_over | (lead_is_over & (periods <= periods[LEAD] * (1 + SAME_TIME)))


def _no_overflow(arrays: ScenarioArrays, scenario: Indices, periods: Floats, quantities: Floats) -> Mask:
    fits = (quantities < LARGEST_RESULT) & (periods < LONGEST)
    # Only a steep power, or the pieces of incremental costs, can hide a capped exponent.
    if arrays.any_incremental or any(demand.formula.hides_overflow for demand in arrays.demands):
        fits &= arrays.depletion.take(scenario, axis=1) * periods < TRUSTED_EXPONENT
    return np.logical_and.reduce(fits)
