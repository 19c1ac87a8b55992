"""The optimum under each holding mode, with separate periods and with a common one.

A cost is set only against that of the same kind of periods: an empty shelf is free, so separate periods look cheaper.
"""

from contextlib import suppress
from itertools import product
from typing import NamedTuple

from twoitem.errors import ScenarioError
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy

RATES = ("cost_rate", "calendar_cost_rate", "profit_rate")


class Alternative(NamedTuple):
    """``policy`` is None if there is no optimum. ``changes`` has a share, or None, for each of the ``RATES``."""

    mode: str
    common_period: bool
    policy: Policy | None
    changes: list[float | None]


def alternatives(optimum: Policy) -> list[Alternative]:
    scenario, modes = optimum.scenario, [item.holding.mode for item in optimum.scenario.items]
    todays = modes[0] if len(set(modes)) == 1 else "mixed"
    names = ["mixed"] * (todays == "mixed") + ["retroactive", "incremental"]
    rules = list(product(names, (False, True) if len(modes) > 1 else [scenario.common_period]))
    solved = {}
    for mode, common in rules:
        edits = {f"items.{item}.holding.mode": mode for item in range(len(modes)) if mode != "mixed"}
        with suppress(ScenarioError):
            solved[mode, common] = solve(scenario.replace({**edits, "common_period": common}))

    def change(rule: tuple[str, bool], rate: str) -> float | None:
        base = todays, scenario.common_period if rate == "profit_rate" else rule[1]
        new, old = (getattr(solved.get(each), rate, None) for each in (rule, base))
        return (new - old) / abs(old) if old and new is not None and rule != base else None

    return [Alternative(*rule, solved.get(rule), [change(rule, rate) for rate in RATES]) for rule in rules]
