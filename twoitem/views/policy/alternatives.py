"""The optimum under each holding mode, with separate periods and with a common one, as a table and as a file.

A cost is set only against that of the same kind of periods: an empty shelf is free, so separate periods look cheaper.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.sensitivity import alternatives
from twoitem.analysis.stockouts import longest_share
from twoitem.files.export import POLICY_COLUMNS, policy_rows
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import written_periods

AS_ENTERED = " (your inputs)"
_CHANGES = ("cost_rate_change", "calendar_cost_rate_change", "profit_rate_change")


@dataclass(frozen=True)
class Alternative:
    """``policy`` is None if there is no optimum. ``changes`` are the shares named in ``_CHANGES``, or None."""

    mode: str
    common_period: bool
    policy: Policy | None
    changes: tuple[float | None, ...] = (None, None, None)


def _change(new: float | None, old: float | None) -> float | None:
    return (new - old) / abs(old) if old and new is not None else None


def compared(optimum: Policy) -> list[Alternative]:
    solved = alternatives(optimum.scenario)
    policies = [result for *_, result in solved if isinstance(result, Policy)]
    in_todays_mode = {
        each.scenario.common_period: each for each in policies if each.scenario.items == optimum.scenario.items
    }
    found = []
    for mode, common, policy in solved:
        if not isinstance(policy, Policy):
            found.append(Alternative(mode, common, None))
            continue
        costs: tuple[float | None, ...] = (None, None)
        if (base := in_todays_mode.get(common)) and base is not policy:
            costs = (
                _change(policy.cost_rate, base.cost_rate),
                _change(policy.calendar_cost_rate, base.calendar_cost_rate),
            )
        profit = None if policy.scenario == optimum.scenario else _change(policy.profit_rate, optimum.profit_rate)
        found.append(Alternative(mode, common, policy, (*costs, profit)))
    return found


def alternative_rows(optimum: Policy, found: Sequence[Alternative], items: Sequence[int]) -> Rows:
    """With the periods and orders of the given ``items``."""
    scenario, unit = optimum.scenario, per_time(optimum.scenario)
    header = ["Holding mode", "Periods"]
    header += [f"{text.subscript('T', item + 1)} ({text.unit('{times}', scenario.time_unit)})" for item in items]
    header += [f"{text.subscript('q', item + 1)} (units)" for item in items]
    header += ["Sold out", f"π ({unit})", "Change", f"You pay ({unit})", "Change"]
    rows = [header + ["Profit", "Change"] * (optimum.profit_rate is not None)]
    for each in found:
        row = [each.mode.capitalize(), "Common" if each.common_period else "Separate"]
        if policy := each.policy:
            row[1] += AS_ENTERED * (policy.scenario == scenario)
            row += [written_periods(policy)[item] for item in items]
            row += [text.quantity(policy.quantities[item]) for item in items]
            row.append(text.percent(longest_share(policy)))
            rates = policy.cost_rate, policy.calendar_cost_rate, policy.profit_rate
            for rate, change in zip(rates, each.changes, strict=True):
                if rate is not None:
                    row += [text.cost(rate), "–" if change is None else text.percent(change, signed=True)]
        else:
            row += ["no optimum", *["–"] * (len(rows[0]) - 3)]
        rows.append(row)
    return rows


def alternative_file_rows(found: Sequence[Alternative]) -> Iterator[Sequence[Any]]:
    """The policy CSV of each alternative that has an optimum, after its rules and its changes."""
    yield "holding_mode", "common_period", *_CHANGES, *POLICY_COLUMNS
    for each in found:
        _, *rows = policy_rows([each.policy] if each.policy else [])
        yield from ((each.mode, each.common_period, *each.changes, *row) for row in rows)
