"""Periods that the user chooses for the two items of a picture, and how they compare with the best of their kind."""

from collections.abc import Sequence

import numpy as np

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.stockouts import SERIOUS, best_in_stock, longest_share
from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.numerics import Floats, Mask
from twoitem.solvers.period_text import policy_point
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_given

# Two policies are ranked by cost only if each item's share of the time sold out differs by less than this.
_SAME_SHARE = 0.001


def completed(optimum: Policy, given: Floats) -> tuple[Floats, Mask]:
    """Periods and their "just over" flags, from periods of (item, column) that are NaN where the user gave none.

    Such an item keeps its optimal period, or ends with the lead if that is later.
    """
    best, over = np.array(optimum.periods)[:, None], np.array(optimum.just_over)[:, None]
    if optimum.scenario.common_period:
        given = np.broadcast_to(given[LEAD], given.shape)
    lead = np.nan_to_num(given[LEAD])
    return np.where(np.isnan(given), np.maximum(best, lead), given), over & np.isnan(given) & (best >= lead)


def own_policies(optimum: Policy, items: Sequence[int], points: Sequence[Sequence[float]]) -> list[Policy | None]:
    """The policy for each allowed pair of the ``items``' periods, or None if it is too large to compute."""
    given = np.full((len(optimum.periods), len(points)), np.nan)
    given[list(items)] = np.transpose(points)
    found = describe_given(ScenarioArrays.stack([optimum.scenario]), *completed(optimum, given))
    policies = found.as_policies([optimum.scenario] * len(points), "given")
    return [policy if valid else None for policy, valid in zip(policies, found.valid.tolist(), strict=True)]


def best_of_its_kind(own: Policy, optimum: Policy) -> Policy:
    """Periods that keep every item in stock are set against the best that do. Any others, against the optimum."""
    if longest_share(own) or not longest_share(optimum):
        return optimum
    return best_in_stock(optimum.scenario) or optimum


def saving(own: Policy, best: Policy) -> float | None:
    """How much less ``best`` costs per calendar time. None if their shelves are empty for different shares of it."""
    mine, other = (np.array(each.time_out_of_stock) / max(each.periods) for each in (own, best))
    if np.abs(mine - other).max() >= _SAME_SHARE:
        return None
    return own.calendar_cost_rate - best.calendar_cost_rate if explain.share_above(own, best) else 0.0


def _a_year(rate: float, policy: Policy) -> str:
    factor, span = explain.in_a_year(policy.scenario)
    amount = f"{rate * factor:,.0f}" if 100 <= abs(rate * factor) < 1e12 else text.cost_difference(rate * factor)
    return " ".join(filter(None, [amount, policy.scenario.currency, span]))


def comparison(own: Policy, best: Policy) -> str:
    """The user's periods against the ``best`` of their kind, in money a year."""

    def shelves(policy: Policy) -> str:
        share = longest_share(policy)
        return f"an item sold out {text.percent(share)} of the time" if share else "every item in stock"

    mine, other = (_a_year(each.calendar_cost_rate, own) for each in (own, best))
    words = f"Your periods cost {mine}, with {shelves(own)}."
    if (saved := saving(own, best)) is None:
        words += f" The lowest π costs {other}, with {shelves(best)}. Lost sales are in neither cost, so cost alone"
        words += " cannot rank them." + " Enter every item's price to compare profits." * (own.profit_rate is None)
    else:
        words += (
            f" The best periods of that kind cost {other}, which saves {_a_year(saved, own) if saved else 'nothing'}."
        )
    if own.profit_rate is not None and best.profit_rate is not None:
        words += f" Your profit is {_a_year(own.profit_rate, own)}, against {_a_year(best.profit_rate, own)}."
        if saved and _a_year(saved, own) != _a_year(best.profit_rate - own.profit_rate, own):
            words += " The profit changes by another amount than the cost, because the sales change too."
    return words


def own_sentence(own: Policy, optimum: Policy, items: Sequence[int]) -> str:
    where = policy_point(own, items)
    cell = explain.cell_name(own.scenario, [own.steps[item] for item in items], items)
    best = best_of_its_kind(own, optimum)
    name = "the optimum" if best is optimum else "the best with every item in stock"
    share = explain.share_above(own, best)
    against = f"{text.percent(share)} above {name}" if share else f"the same as {name}"
    if saved := saving(own, best):
        against += f", or {_a_year(saved, own)}"
    elif saved is None and max(longest_share(own), longest_share(best)) > SERIOUS:
        mine, other = (text.percent(longest_share(each)) for each in (own, best))
        against += f". Sold out: {mine} of the time, against {other}"
    return f"Your point {where}, in {cell}, has π = {text.cost(own.cost_rate)}: {against}."
