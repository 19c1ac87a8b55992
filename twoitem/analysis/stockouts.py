"""What π leaves out: the time for which a policy has an empty shelf, and the demand that goes unserved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.planning.lot_costs import ItemDemand
from twoitem.solvers.api import solve_many
from twoitem.solvers.policy import Policy

# Past this share of the time or of an item's demand, a quiet line becomes a warning.
_SERIOUS = 0.25
_MOST_NAMED = 2


@dataclass(frozen=True)
class Stockout:
    """An item that is sold out until the next order. ``unserved`` is its own demand in that time."""

    item: int
    time: float
    time_share: float
    unserved: float
    demand_share: float


@np.errstate(all="ignore")
def stockouts(policy: Policy) -> list[Stockout]:
    """The longest first."""
    found, cycle = [], max(policy.periods)
    for place, (item, time) in enumerate(zip(policy.scenario.items, policy.time_out_of_stock, strict=True)):
        if time > 1e-9 * cycle:
            demand = ItemDemand([(1, item.demand)], theta=0)
            unserved = float(demand.between(demand.cut(np.array([policy.periods[place], cycle]))).sold.sum())
            share = 1 / (1 + policy.units_sold[place] / unserved) if unserved else 0.0
            found.append(Stockout(place, time, time / cycle, unserved, share))
    return sorted(found, key=lambda stockout: -stockout.time)


def is_serious(policy: Policy) -> bool:
    return any(each.unserved and max(each.time_share, each.demand_share) > _SERIOUS for each in stockouts(policy))


def summary(policy: Policy) -> str:
    """Empty if every item lasts until the next order."""
    scenario, found, sentences = policy.scenario, stockouts(policy), []
    for each in found[:_MOST_NAMED]:
        lost = f"{text.quantity(each.unserved)} units of its demand go unserved"
        sentences.append(
            f"{scenario.item_names[each.item]}: out of stock for {text.duration(each.time, scenario.time_unit)} before "
            f"the next order ({text.percent(each.time_share)} of the time), "
            f"and {lost if each.unserved else 'none of its demand is left by then'}."
        )
    if others := found[_MOST_NAMED:]:
        units = text.quantity(sum(each.unserved for each in others))
        sentences.append(
            f"{text.count(len(others), 'more item')} sold out sooner than the last: {units} units unserved."
        )
    return " ".join(sentences)


def all_in_stock(policy: Policy) -> Policy | None:
    """The optimum with a common period, if there is one."""
    return all_in_stock_of_each([policy])[0]


def all_in_stock_of_each(policies: Sequence[Policy]) -> list[Policy | None]:
    found = solve_many(policy.scenario.replace({"common_period": True}) for policy in policies)
    return [each if isinstance(each, Policy) else None for each in found]


def remedy(policy: Policy, common: Policy | None) -> str:
    """What keeping every item in stock would cost."""
    if common is None:
        return ""
    every = text.duration(common.periods[0], policy.scenario.time_unit, any(common.just_over))
    return (
        f"With everything in stock, ordered every {every}, the calendar cost is "
        f"{text.cost(common.calendar_cost_rate)} {per_time(policy.scenario)} instead of "
        f"{text.cost(policy.calendar_cost_rate)}."
    )


class StockoutCounter:
    """Counts the policies of a table that deserve a warning, since its readers may not look at the last column."""

    def __init__(self) -> None:
        self._first, self._count = "", 0

    def add(self, policy: Policy) -> None:
        if min(policy.periods) < (1 - _SERIOUS) * max(policy.periods):
            self._first, self._count = self._first or policy.scenario.name or "Scenario", self._count + 1

    def notes(self) -> list[str]:
        if not self._count:
            return []
        who = f"{self._first} has" if self._count == 1 else f"{self._first} and {self._count - 1:,} more have"
        return [
            f"{who} an empty shelf for over {text.percent(_SERIOUS)} of the time. "
            "See time_out_of_stock, and set common_period to keep every item in stock."
        ]
