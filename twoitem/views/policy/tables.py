"""Policies as rows of text, header first, for the dashboard and for printed documents alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.inputs import unit_of
from twoitem.analysis.stockouts import CheckedPolicy, longest_share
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

IN_STOCK = "Every item in stock"


def with_limit(period: str, at_limit: bool) -> str:
    return f"{period}, at the limit" if at_limit else period


def written_periods(policy: Policy) -> list[str]:
    periods = map(PeriodText(policy.scenario).period, policy.periods, policy.just_over)
    return list(map(with_limit, periods, policy.at_limit))


def item_rows(policy: Policy, heading: str = "Item") -> Rows:
    """One policy, with a row for each item."""
    scenario, periods = policy.scenario, written_periods(policy)
    header = [heading, "Order q (units)", f"Period T ({unit_of('{times}', scenario)})"]
    rows = [[*header, f"Rate h ({unit_of(FIELDS['holding_rates'].unit, scenario)})"]]
    for item, name in enumerate(scenario.item_names):
        holding_rate = text.number(policy.holding_rates[item])
        if scenario.items[item].holding.mode == "incremental" and policy.steps[item]:
            holding_rate += " at the end"
        rows.append([name, text.quantity(policy.quantities[item]), periods[item], holding_rate])
    return rows


def comparison_rows(policies: Sequence[Policy], names: Sequence[str] = ()) -> Rows:
    """Policies of the same items, side by side."""
    scenario = policies[0].scenario
    header, *totals = total_rows(policies, names)
    rows = [header]
    time, periods = unit_of("{times}", scenario), list(map(written_periods, policies))
    for item, name in enumerate(scenario.item_names):
        q, t, h = (text.subscript(symbol, item + 1) for symbol in "qTh")
        labels = [f"{name}: order {q} (units)", f"{name}: period {t} ({time})", f"{name}: holding rate {h}"]
        columns = [
            [text.quantity(p.quantities[item]), written[item], text.number(p.holding_rates[item])]
            for p, written in zip(policies, periods, strict=True)
        ]
        rows += map(list, zip(labels, *columns, strict=True))
    return rows + totals


def total_rows(policies: Sequence[Policy], names: Sequence[str] = ()) -> Rows:
    """``names`` replace the labels of the first policies. A cost never stands without the time sold out."""
    unit, shares = per_time(policies[0].scenario), list(map(longest_share, policies))
    rows = [["", *names, *(policy.label for policy in policies[len(names) :])]]
    if any(shares):
        rows.append(["Longest time sold out", *map(text.percent, shares)])
    rows.append([f"Cost rate π ({unit})", *(text.cost(policy.cost_rate) for policy in policies)])
    rows.append([f"Calendar cost ({unit})", *(text.cost(policy.calendar_cost_rate) for policy in policies)])
    if profits := [policy.profit_rate for policy in policies if policy.profit_rate is not None]:
        rows.append([f"Profit ({unit})", *map(text.cost, profits)])
    return rows


def answer_rows(checked: CheckedPolicy, others: Sequence[Policy]) -> Rows:
    """The order that keeps every item in stock, if it is advised, and then the optimum and the ``others``."""
    if checked.in_stock:
        return comparison_rows([checked.in_stock, checked.policy, *others], [IN_STOCK])
    return comparison_rows([checked.policy, *others])


def candidate_rows(trace: ProcedureTrace) -> Rows:
    rows = [["", "Candidate", "Cost rate π"]]
    for number, candidate in enumerate(trace.candidates, start=1):
        rows.append([text.subscript("C", number), candidate_name(candidate), text.cost(candidate.cost_rate)])
    return rows


def batch_table(solved: Sequence[tuple[Scenario, str, Sequence[Sequence[Any]]]]) -> "Styler":
    """The main columns of each answer's rows of the policy CSV, from ``BatchReport.solved``.

    They stay numbers, so that they sort as numbers, and are shown as the Policy page writes them.
    """
    table = pd.DataFrame([row for *_, rows in solved for row in rows], columns=list(POLICY_COLUMNS))
    writers = [write for scenario, _, rows in solved for write in [PeriodText(scenario)] * len(rows)]
    periods = list(map(PeriodText.period, writers, table["selling_period"], table["just_over"]))
    flags = zip(table["just_over"], table["at_limit"], strict=True)
    columns = {
        "open": "Open",
        "Scenario": table["scenario"],
        "Answer": [name for _, name, rows in solved for _ in rows],
        "Item": table["item"],
        "Order q (units)": table["order_quantity"],
        "Period T": [float(period.removeprefix("just over ")) for period in periods],
        "T is": [", ".join(["just over"] * over + ["at the limit"] * limit) for over, limit in flags],
        "Time unit": table["time_unit"],
        "Out of stock": table["time_out_of_stock"],
        "Profit": table["profit_rate"].astype(float),
        "Holding rate h": table["holding_rate"],
        "Cost rate π": table["cost_rate"],
        "Calendar cost": table["calendar_cost_rate"],
    }
    formats: dict[Any, Any] = {
        "Order q (units)": text.quantity,
        "Period T": text.exact,
        "Out of stock": text.period,
        "Holding rate h": text.number,
        **dict.fromkeys(("Cost rate π", "Calendar cost", "Profit"), text.cost),
    }
    empty = [name for name in ("Answer", "T is", "Time unit") if not any(columns[name])]
    empty += ["Profit"] if table["profit_rate"].isna().all() else []
    return pd.DataFrame(columns).drop(columns=empty).style.format(formats, na_rep="")
