"""Stock and demand over time."""

from collections.abc import Sequence

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.numerics import Floats, capped_exp
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy


@np.errstate(all="ignore")
def stock_levels(policies: Sequence[Policy], samples: int = 40) -> tuple[Floats, Floats]:
    """Times and stock, the paper's (4) and (5), as (item, policy, sample). The scenarios may differ only in numbers."""
    scenarios = {id(policy.scenario): policy.scenario for policy in policies}
    scenario = np.array([list(scenarios).index(id(policy.scenario)) for policy in policies])
    model = CostModel(ScenarioArrays.stack(list(scenarios.values())))
    periods = np.array([policy.periods for policy in policies]).T[..., None]
    # The lead's end is a sample of every item, because a companion's stock has a kink there.
    times = np.sort(np.dstack([periods * np.linspace(1e-12, 1, samples), np.broadcast_to(periods[0], periods.shape)]))
    ends = np.minimum(times[model.stock_item], periods[model.demand_item])
    sold, stock_time = model.sales_and_stock_time(scenario.repeat(samples + 1), ends.reshape(len(ends), -1))
    theta = model.arrays.deterioration[:, scenario, None]
    needed = sold.reshape(times.shape) + theta * stock_time.reshape(times.shape)
    needed[..., 0] = times[..., 0] = 0
    return times, np.maximum(needed[..., -1:] - needed, 0) * capped_exp(-theta * times)


@np.errstate(all="ignore")
def demand_rates(scenario: Scenario, item: int, times: Floats) -> tuple[Floats, Floats]:
    """An item's own f(t), and t · f′(t)."""
    demand_rate, log_slope = DemandArrays.stack([scenario.items[item].demand]).rate_at(times[:, None])
    return demand_rate[:, 0], log_slope[:, 0]
