"""What π leaves out: the time for which a policy has an empty shelf, and the demand that goes unserved."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.explain import per_time
from twoitem.model.arrays import ScenarioArrays, group_by_layout
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats
from twoitem.solvers.api import solve_many
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

# Past this share of the time or of an item's demand, a note becomes a warning.
SERIOUS = 0.25
_NO_GAP = 1e-9
_MOST_NAMED = 2
# Policies are checked this many at once.
_BLOCK = 1000


@dataclass(frozen=True)
class Stockout:
    """An item that is sold out until the next order. ``unserved`` is its own demand in that time."""

    item: int
    time: float
    time_share: float
    unserved: float
    demand_share: float

    @property
    def is_serious(self) -> bool:
        return self.unserved > 0 and max(self.time_share, self.demand_share) > SERIOUS


@dataclass(frozen=True)
class CheckedPolicy:
    """A policy and its stockouts, the longest first."""

    policy: Policy
    stockouts: list[Stockout]

    @property
    def serious(self) -> list[Stockout]:
        return [each for each in self.stockouts if each.is_serious]

    def item_notes(self) -> list[str]:
        """Each item's warnings, for its row of a table."""
        notes = explain.item_warnings(self.policy)
        for each in self.serious:
            words = (
                f"Sold out {text.percent(each.time_share)} of the time, which π does not charge for. "
                "To keep every item in stock, use a common period."
            )
            notes[each.item] = f"{words} {notes[each.item]}".strip()
        return notes


def check_each(policies: Iterable[Policy]) -> Iterator[CheckedPolicy]:
    remaining = iter(policies)
    while block := list(islice(remaining, _BLOCK)):
        yield from map(CheckedPolicy, block, stockouts_of_each(block))


def stockouts(policy: Policy) -> list[Stockout]:
    """The longest first."""
    return stockouts_of_each([policy])[0] if any(policy.time_out_of_stock) else []


def stockouts_of_each(policies: Sequence[Policy]) -> list[list[Stockout]]:
    found: list[list[Stockout]] = [[] for _ in policies]
    for group in group_by_layout([policy.scenario for policy in policies]):
        for position, unserved in zip(group, _unserved([policies[each] for each in group]).T.tolist(), strict=True):
            policy, cycle = policies[position], max(policies[position].periods)
            for item, time in sorted(enumerate(policy.time_out_of_stock), key=lambda each: -each[1]):
                if time > _NO_GAP * cycle:
                    share = 1 / (1 + policy.units_sold[item] / unserved[item]) if unserved[item] else 0.0
                    found[position].append(Stockout(item, time, time / cycle, unserved[item], share))
    return found


@np.errstate(all="ignore")
def _unserved(policies: Sequence[Policy]) -> Floats:
    """(item, policy): each item's own demand from when it runs out until the last item does."""
    model = CostModel(ScenarioArrays.stack([policy.scenario for policy in policies]))
    own, periods = model.terms(np.arange(len(policies)), model.own), np.array([each.periods for each in policies]).T
    until = np.minimum(periods.max(axis=0), [demand.end() for demand in model.arrays.demands])
    return np.fmax(own.integrals(until).sold - own.integrals(periods).sold, 0)


def is_serious(policy: Policy) -> bool:
    return any(each.is_serious for each in stockouts(policy))


def warning(policy: Policy, found: Sequence[Stockout]) -> str:
    """One short line on the longest of the policy's serious stockouts. It is empty if none is serious."""
    if not (serious := next((each for each in found if each.is_serious), None)):
        return ""
    name = policy.scenario.item_names[serious.item]
    return f"{name}: sold out {text.percent(serious.time_share)} of the time, which π does not charge for."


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
    (found,) = solve_many([policy.scenario.replace({"common_period": True})])
    return found if isinstance(found, Policy) else None


def remedy(policy: Policy, common: Policy | None) -> str:
    """What keeping every item in stock would cost."""
    if common is None:
        return ""
    every = PeriodText(policy.scenario).duration(common.periods[0], any(common.just_over))
    return (
        f"With everything in stock, ordered every {every}, the calendar cost is "
        f"{text.cost(common.calendar_cost_rate)} {per_time(policy.scenario)} instead of "
        f"{text.cost(policy.calendar_cost_rate)}."
    )
