"""What π leaves out: the time for which a policy has an empty shelf, and the demand that goes unserved.

Where that is serious there are two answers: the policy itself, and the best order that keeps every item in stock, which
is the optimum with a common period. Only the second is worded as advice.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

import numpy as np

from twoitem import text
from twoitem.analysis import explain
from twoitem.model.arrays import ScenarioArrays, group_by_layout
from twoitem.model.cost import CostModel
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve_many
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

# Past this share of the time or of an item's demand, a note becomes a warning.
SERIOUS = 0.25
# What a picture or a table calls each of the two answers.
ADVISED, NOT_ADVISED = "Advised: every item in stock", "Not advised: lowest π"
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
    """A policy, its stockouts with the longest first, and the longest period that each item may have.

    ``in_stock`` is the best order that keeps every item in stock. It is looked for only on request, and only if a
    stockout is serious.
    """

    policy: Policy
    stockouts: list[Stockout]
    limits: list[float]
    in_stock: Policy | None = None

    @property
    def serious(self) -> list[Stockout]:
        return [each for each in self.stockouts if each.is_serious]

    @property
    def advised(self) -> Policy:
        return self.in_stock or self.policy

    def item_notes(self) -> list[str]:
        """Each item's warnings, for its row of a table."""
        notes = explain.item_warnings(self.policy, self.limits)
        for each in self.serious:
            words = (
                f"Sold out {text.percent(each.time_share)} of the time, which π does not charge for. "
                "To keep every item in stock, use a common period."
            )
            notes[each.item] = f"{words} {notes[each.item]}".strip()
        return notes


def check(policy: Policy, *, find_in_stock: bool = True) -> CheckedPolicy:
    return next(check_each([policy], find_in_stock=find_in_stock))


def check_each(policies: Iterable[Policy], *, find_in_stock: bool = False) -> Iterator[CheckedPolicy]:
    remaining = iter(policies)
    while block := list(islice(remaining, _BLOCK)):
        checked = _check_block(block)
        places = [place for place, each in enumerate(checked) if find_in_stock and each.serious]
        for place, found in zip(places, best_in_stock_of_each(block[each].scenario for each in places), strict=True):
            checked[place] = replace(checked[place], in_stock=found)
        yield from checked


def best_in_stock_of_each(scenarios: Iterable[Scenario]) -> list[Policy | None]:
    """Each one's optimum with a common period, if there is one."""
    found = solve_many(scenario.model_copy(update={"common_period": True}) for scenario in scenarios)
    return [each if isinstance(each, Policy) else None for each in found]


# Each position of the user's own point asks for it.
@lru_cache(maxsize=16)
def best_in_stock(scenario: Scenario) -> Policy | None:
    return best_in_stock_of_each([scenario])[0]


def longest_share(policy: Policy) -> float:
    """The share of the time for which the first item to run out is sold out."""
    share = max(policy.time_out_of_stock) / max(policy.periods)
    return share if share > _NO_GAP else 0.0


@np.errstate(all="ignore")
def _check_block(policies: Sequence[Policy]) -> list[CheckedPolicy]:
    checked = {}
    for group in group_by_layout([policy.scenario for policy in policies]):
        arrays = ScenarioArrays.stack([policies[place].scenario for place in group])
        unserved = _unserved(arrays, np.array([policies[place].periods for place in group]).T)
        for place, units, limits in zip(group, unserved.T.tolist(), arrays.limit.T.tolist(), strict=True):
            checked[place] = CheckedPolicy(policies[place], _stockouts(policies[place], units), limits)
    return [checked[place] for place in range(len(policies))]


def _unserved(arrays: ScenarioArrays, periods: Floats) -> Floats:
    """(item, policy): each item's own demand from when it runs out until the last item does."""
    model = CostModel(arrays)
    own = model.terms(np.arange(arrays.size), model.own)
    until = np.minimum(periods.max(axis=0), [demand.end() for demand in arrays.demands])
    return np.fmax(own.integrals(until).sold - own.integrals(periods).sold, 0)


def _stockouts(policy: Policy, unserved: Sequence[float]) -> list[Stockout]:
    found, cycle = [], max(policy.periods)
    for item, time in sorted(enumerate(policy.time_out_of_stock), key=lambda each: -each[1]):
        if time > _NO_GAP * cycle:
            share = 1 / (1 + policy.units_sold[item] / unserved[item]) if unserved[item] else 0.0
            found.append(Stockout(item, time, time / cycle, unserved[item], share))
    return found


def answer_parts(checked: CheckedPolicy) -> tuple[str, str, str]:
    """The advice: what to order, what that costs, and a remark. The last two may be empty."""
    if not checked.serious:
        return explain.answer_parts(checked.policy)
    if not checked.in_stock:
        return in_stock_caveat(checked), "", ""
    return *in_stock_parts(checked.in_stock), in_stock_caveat(checked)


def in_stock_parts(best: Policy) -> tuple[str, str]:
    period = PeriodText(best.scenario).duration(best.periods[0], best.just_over[0])
    how_often = f"at intervals of {period}" if best.just_over[0] else f"every {period.removeprefix('1 ')}"
    orders = f"To keep every item in stock, order {explain.orders(best, with_periods=False)} {how_often}"
    searched = explain.as_far_as_searched(best)
    return f"{orders}{f' (the best found{searched})' if searched else ''}.", f"You pay {explain.cost_and_profit(best)}."


def in_stock_caveat(checked: CheckedPolicy) -> str:
    """Empty, unless no order keeps every item in stock, or the best one earns less than the policy itself."""
    if not checked.in_stock:
        return "There is no best order that keeps every item in stock. Enter each item's shelf life to get one."
    full, empty = checked.in_stock.profit_rate, checked.policy.profit_rate
    return "Here the empty shelf earns more." if full is not None and empty is not None and full < empty else ""


def warning(checked: CheckedPolicy) -> str:
    """One short line on the longest of the serious stockouts. It is empty if none is serious."""
    if not checked.serious:
        return ""
    longest = checked.serious[0]
    name = checked.policy.scenario.item_names[longest.item]
    return f"{name} would be sold out {text.percent(longest.time_share)} of the time, which π does not charge for."


def flag_notes(checked: CheckedPolicy) -> list[str]:
    """The notes on the periods of both answers. If there are two, each note says which it is about."""
    policy, advised = checked.policy, checked.in_stock
    named = {"Advised order. ": advised, "Lowest π. ": policy} if advised else {"": policy}
    return [name + note for name, each in named.items() for note in explain.flag_notes(each)]


def second_answer(checked: CheckedPolicy) -> str:
    """The answer that is not advice, where a stockout is serious."""
    policy = checked.policy
    return (
        f"The optimum of the paper's model, π = {text.cost(policy.cost_rate)}, is "
        f"{explain.orders(policy)}. It costs {explain.cost_and_profit(policy)}. {warning(checked)}"
    )


def summary(checked: CheckedPolicy) -> str:
    """Empty if every item lasts until the next order."""
    scenario, found, sentences = checked.policy.scenario, checked.stockouts, []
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
