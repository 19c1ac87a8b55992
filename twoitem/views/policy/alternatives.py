"""The optimum under other rules, as a table and as a file."""

from collections.abc import Iterator, Sequence
from typing import Any

from twoitem import text
from twoitem.analysis.alternatives import RATES, Alternative
from twoitem.analysis.explain import per_time
from twoitem.analysis.stockouts import longest_share
from twoitem.files.export import POLICY_COLUMNS, policy_rows
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import written_periods

AS_ENTERED = " (your inputs)"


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
            for name, change in zip(RATES, each.changes, strict=True):
                if (rate := getattr(policy, name)) is not None:
                    row += [text.cost(rate), "–" if change is None else text.percent(change, signed=True)]
        else:
            row += ["no optimum", *["–"] * (len(rows[0]) - 3)]
        rows.append(row)
    return rows


def alternative_file_rows(found: Sequence[Alternative]) -> Iterator[Sequence[Any]]:
    """The policy CSV of each alternative that has an optimum, after its rules and its changes."""
    yield "holding_mode", "common_period", *(f"{rate}_change" for rate in RATES), *POLICY_COLUMNS
    for each in found:
        _, *rows = policy_rows([each.policy] if each.policy else [])
        yield from ((each.mode, each.common_period, *each.changes, *row) for row in rows)
