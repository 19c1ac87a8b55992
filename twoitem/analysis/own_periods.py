"""Periods that the user chooses for the two items of a picture, and how they compare with the optimum."""

from collections.abc import Sequence

import numpy as np

from twoitem import text
from twoitem.analysis import explain
from twoitem.model.arrays import LEAD, ScenarioArrays
from twoitem.model.numerics import Floats, Mask
from twoitem.solvers.period_text import policy_point
from twoitem.solvers.policy import Policy
from twoitem.solvers.policy_arrays import describe_given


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


def own_sentence(own: Policy, optimum: Policy, items: Sequence[int]) -> str:
    where = policy_point(own, items)
    cell = explain.cell_name(own.scenario, [own.steps[item] for item in items], items)
    share = explain.share_above(own, optimum)
    against = f"{text.percent(share)} above the optimum" if share else "the same as the optimum"
    return f"Your point {where}, in {cell}, has π = {text.cost(own.cost_rate)}: {against}."
