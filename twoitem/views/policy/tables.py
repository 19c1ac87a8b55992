"""Policies as rows of text, header first, for the dashboard and for printed documents alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.inputs import unit_of
from twoitem.files.export import POLICY_COLUMNS
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.teaching.walkthrough import candidate_name
from twoitem.text import Rows

if TYPE_CHECKING:
    from pandas.io.formats.style import Styler


def with_limit(period: str, at_limit: bool) -> str:
    return f"{period}, at the limit" if at_limit else period


def written_periods(policy: Policy) -> list[str]:
    periods = map(PeriodText(policy.scenario).period, policy.periods, policy.just_over)
    return list(map(with_limit, periods, policy.at_limit))


def item_rows(policy: Policy) -> Rows:
    """One policy, with a row for each item."""
    scenario, periods = policy.scenario, written_periods(policy)
    header = ["Item", "Order q (units)", f"Period T ({unit_of('{time}', scenario)})"]
    rows = [[*header, f"Rate h ({unit_of(FIELDS['holding_rates'].unit, scenario)})"]]
    for item, name in enumerate(scenario.item_names):
        holding_rate = text.number(policy.holding_rates[item])
        if scenario.items[item].holding.mode == "incremental" and policy.steps[item]:
            holding_rate += " at the end"
        rows.append([name, text.quantity(policy.quantities[item]), periods[item], holding_rate])
    return rows


def comparison_rows(policies: Sequence[Policy], names: Sequence[str] = ()) -> Rows:
    """Policies side by side. They may be of different scenarios, with items matched by their place."""
    scenario = max((policy.scenario for policy in policies), key=lambda each: len(each.items))
    rows = [["", *(names or [policy.label for policy in policies])]]
    time, periods = unit_of("{time}", scenario), list(map(written_periods, policies))
    for item, name in enumerate(scenario.item_names):
        q, t, h = (text.subscript(symbol, item + 1) for symbol in "qTh")
        labels = [f"{name}: order {q} (units)", f"{name}: period {t} ({time})", f"{name}: holding rate {h}"]
        columns = [
            [text.quantity(p.quantities[item]), written[item], text.number(p.holding_rates[item])]
            if item < len(p.periods)
            else ["–"] * 3
            for p, written in zip(policies, periods, strict=True)
        ]
        rows += map(list, zip(labels, *columns, strict=True))
    return rows + cost_rate_rows(*policies)[1:]


def cost_rate_rows(*policies: Policy) -> Rows:
    unit = per_time(policies[-1].scenario)
    return [
        ["", *(policy.label for policy in policies)],
        [f"Cost rate π ({unit})", *(text.cost(policy.cost_rate) for policy in policies)],
        [f"Calendar cost ({unit})", *(text.cost(policy.calendar_cost_rate) for policy in policies)],
    ]


def candidate_rows(trace: ProcedureTrace) -> Rows:
    rows = [["", "Candidate", "Cost rate π"]]
    for number, candidate in enumerate(trace.candidates, start=1):
        rows.append([text.subscript("C", number), candidate_name(candidate), text.cost(candidate.cost_rate)])
    return rows


def batch_table(solved: Sequence[tuple[Scenario, Sequence[Sequence[Any]]]]) -> "Styler":
    """The main columns of each scenario's rows of the policy CSV.

    They stay numbers, so that they sort as numbers, and are shown as the Policy page writes them.
    """
    table = pd.DataFrame([row for _, rows in solved for row in rows], columns=list(POLICY_COLUMNS))
    writers = [write for scenario, rows in solved for write in [PeriodText(scenario)] * len(rows)]
    periods = list(map(PeriodText.period, writers, table["selling_period"], table["just_over"]))
    flags = zip(table["just_over"], table["at_limit"], strict=True)
    columns = {
        "open": "Open",
        "Scenario": table["scenario"],
        "Item": table["item"],
        "Order q (units)": table["order_quantity"],
        "Period T": [float(period.removeprefix("just over ")) for period in periods],
        "T is": [", ".join(["just over"] * over + ["at the limit"] * limit) for over, limit in flags],
        "Time unit": table["time_unit"],
        "Out of stock": table["time_out_of_stock"],
        "Holding rate h": table["holding_rate"],
        "Cost rate π": table["cost_rate"],
        "Calendar cost": table["calendar_cost_rate"],
    }
    formats: dict[Any, Any] = {
        "Order q (units)": text.quantity,
        "Period T": text.exact,
        "Out of stock": text.period,
        "Holding rate h": text.number,
        "Cost rate π": text.cost,
        "Calendar cost": text.cost,
    }
    empty = [name for name in ("T is", "Time unit") if not any(columns[name])]
    return pd.DataFrame(columns).drop(columns=empty).style.format(formats)
