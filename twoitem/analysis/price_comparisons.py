"""What the best prices are compared with: today's prices, and the best prices for other elasticities."""

from dataclasses import dataclass

import numpy as np

from twoitem.errors import ScenarioError
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress
from twoitem.solvers.prices.api import price
from twoitem.solvers.prices.profit import Orders, ProfitModel
from twoitem.solvers.prices.result import Pricing

# A quarter lower, and a quarter higher.
_WRONG_BY = (0.75, 1.25)


@dataclass(frozen=True)
class OtherElasticity:
    """If an item's true elasticity is this one: its best ``price``, and the profit rate ``lost`` by not knowing."""

    elasticity: float
    price: float
    lost: float


def _price_or_none(scenario: Scenario) -> Pricing | None:
    try:
        return price(scenario)
    except ScenarioError:
        return None


def at_todays_prices(scenario: Scenario) -> Pricing | None:
    """Today's prices with their own best period, or None if they have none."""
    return _price_or_none(scenario.replace({f"items.{item}.elasticity": 0 for item in range(len(scenario.items))}))


def _order_of(best: Pricing, scenario: Scenario) -> Orders:
    return ProfitModel(scenario).orders(np.array([best.period]), np.array(best.steps)[:, None])


@np.errstate(all="ignore")
def earned_on_companions(best: Pricing) -> float:
    """The profit that the companions make from one sale of the lead, after buying and holding them."""
    order, prices = _order_of(best, best.scenario), np.array(best.prices[1:])[:, None]
    return float(order.earned_on_companions(prices)[0, 0] / order.own.sold[0, 0])


@np.errstate(all="ignore")
def _with_elasticity(best: Pricing, item: int, elasticity: float) -> OtherElasticity | None:
    true = best.scenario.replace({f"items.{item}.elasticity": elasticity})
    if not (better := _price_or_none(true)):
        return None
    earned = float(_order_of(best, true).profit_rate(np.array(best.prices)[:, None])[0])
    lost = better.profit_rate - earned
    return OtherElasticity(elasticity, better.prices[item], lost if lost > 1e-9 * abs(earned) else 0.0)


def other_elasticities(best: Pricing, progress: Progress | None = None) -> dict[int, list[OtherElasticity | None]]:
    """For each item whose price may change, with its elasticity alone a quarter lower and a quarter higher.

    None stands for an elasticity with which there are no best prices.
    """
    items, found = [item for item, flag in enumerate(best.price_flags) if flag != "fixed"], {}
    for done, item in enumerate(items):
        if progress:
            progress(done, len(items))
        given, largest = best.scenario.items[item].elasticity, FIELDS["elasticity"].largest
        found[item] = [_with_elasticity(best, item, min(given * factor, largest)) for factor in _WRONG_BY]
    return found
