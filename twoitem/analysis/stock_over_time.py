"""Stock and demand over time."""

from collections.abc import Sequence

import numpy as np

from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.demand import DemandArrays
from twoitem.model.numerics import Floats, Indices, capped_exp, mean_decay
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy


@np.errstate(all="ignore")
def stock_levels(policies: Sequence[Policy], samples: int = 40) -> tuple[Floats, Floats]:
    """Times and stock, the paper's (4) and (5), as (item, policy, sample). The scenarios may differ only in numbers."""
    scenarios = {id(policy.scenario): policy.scenario for policy in policies}
    scenario = np.array([list(scenarios).index(id(policy.scenario)) for policy in policies])
    arrays = ScenarioArrays.stack(list(scenarios.values()))
    periods = np.array([policy.periods for policy in policies]).T[..., None]
    # The lead's end is a sample of every item, because a companion's stock has a kink there.
    times = np.sort(np.dstack([periods * np.linspace(1e-12, 1, samples), np.broadcast_to(periods[0], periods.shape)]))
    stock = _stock(arrays, scenario, periods, times)
    # If the lead's stock draws sales, each companion needs that stock at its own sample times.
    for item in range(1, arrays.item_count) if arrays.stock_effect[LEAD].any() else ():
        pairs = [each.model_copy(update={"items": (each.items[LEAD], each.items[item])}) for each in scenarios.values()]
        pair = ScenarioArrays.stack(pairs)
        lead_stock, own = _stock(pair, scenario, periods[[LEAD, item]], times[[item, item]])
        stock[item] = own - _pulled_by(lead_stock, pair, scenario, times[item])
    times[..., 0] = 0
    return times, np.maximum(stock, 0)


def _stock(arrays: ScenarioArrays, scenario: Indices, periods: Floats, times: Floats) -> Floats:
    """The whole order less one that would last only until each time, depleted to that time.

    If the lead has a stock effect, a companion's is too high by ``_pulled_by``.
    """
    model = CostModel(arrays)
    ends = np.minimum(times[model.stock_item], periods[model.demand_item])
    sold, stock_time = model.sales_and_stock_time(scenario.repeat(times.shape[-1]), ends.reshape(len(ends), -1))
    ordered = sold.reshape(times.shape) + arrays.deterioration[:, scenario, None] * stock_time.reshape(times.shape)
    ordered[..., 0] = 0
    return (ordered[..., -1:] - ordered) * capped_exp(-arrays.depletion[:, scenario, None] * times)


def _pulled_by(lead_stock: Floats, pair: ScenarioArrays, scenario: Indices, times: Floats) -> Floats:
    """The lead's units still in stock have drawn sales all along. This is what those took from its companion."""
    gap = (pair.depletion[LEAD] - pair.depletion[1])[scenario, None] * times
    duration = times * capped_exp(np.maximum(gap, 0)) * mean_decay(np.abs(gap))
    return (pair.attach_rate[1] * pair.stock_effect[LEAD])[scenario, None] * lead_stock * duration


@np.errstate(all="ignore")
def demand_rates(scenario: Scenario, item: int, times: Floats) -> tuple[Floats, Floats]:
    """An item's own f(t), and t · f′(t)."""
    demand_rate, log_slope = DemandArrays.stack([scenario.items[item].demand]).rate_at(times[:, None])
    return demand_rate[:, 0], log_slope[:, 0]
