"""Stock and demand over time."""

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.numerics import Floats, capped_exp
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy


@np.errstate(all="ignore")
def stock_levels(policy: Policy, samples: int = 60) -> tuple[Floats, Floats]:
    """Times and stock, the paper's (4) and (5), as arrays of (item, sample)."""
    model = CostModel(ScenarioArrays.stack([policy.scenario]))
    periods, theta = np.array(policy.periods)[:, None], model.arrays.deterioration
    # The lead's end is a sample of every item, because a companion's stock has a kink there.
    times = np.sort(np.hstack([periods * np.linspace(1e-12, 1, samples), np.full_like(periods, periods[0, 0])]))
    ends = np.minimum(times[model.stock_item], periods[model.demand_item])
    sold, stock_time = model.sales_and_stock_time(np.zeros(times.shape[1], dtype=np.intp), ends)
    needed = sold + theta * stock_time
    needed[:, 0] = times[:, 0] = 0
    return times, np.maximum(needed[:, -1:] - needed, 0) * capped_exp(-theta * times)


@np.errstate(all="ignore")
def demand_rates(scenario: Scenario, item: int, times: Floats) -> tuple[Floats, Floats]:
    """An item's own f(t), and t · f′(t)."""
    demand_rate, log_slope = DemandArrays.stack([scenario.items[item].demand]).rate_at(times[:, None])
    return demand_rate[:, 0], log_slope[:, 0]
