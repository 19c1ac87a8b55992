"""Policies as rows of text, header first, for the dashboard and for printed documents alike."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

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
PI, PROFIT, SOLD_OUT = "Cost rate π", "Profit", "Longest time sold out"


def with_limit(period: str, at_limit: bool) -> str:
    return f"{period}, at the limit" if at_limit else period


def written_periods(policy: Policy) -> list[str]:
    periods = map(PeriodText(policy.scenario).period, policy.periods, policy.just_over)
    return list(map(with_limit, periods, policy.at_limit))


def item_rows(policy: Policy, heading: str) -> Rows:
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


class Result(NamedTuple):
    """One number of a policy. ``value`` is None if the policy has no such number, and ``owner`` is an item's name."""

    value: float | None = None
    written: str = "–"
    unit: str = ""
    owner: str = ""


def _results(policy: Policy) -> dict[str, Result]:
    scenario, periods, results = policy.scenario, written_periods(policy), {}
    time, per_unit = unit_of("{times}", scenario), unit_of(FIELDS["holding_rates"].unit, scenario)
    for item, name in enumerate(scenario.item_names):
        q, t, h = (text.subscript(symbol, item + 1) for symbol in "qTh")
        quantity, rate = policy.quantities[item], policy.holding_rates[item]
        results[f"order {q}"] = Result(quantity, text.quantity(quantity), "units", name)
        results[f"period {t}"] = Result(policy.periods[item], periods[item], time, name)
        results[f"holding rate {h}"] = Result(rate, text.number(rate), per_unit, name)
    results[SOLD_OUT] = Result(longest_share(policy), text.percent(longest_share(policy)))
    money = {PI: policy.cost_rate, "Calendar cost": policy.calendar_cost_rate, PROFIT: policy.profit_rate}
    for name, value in money.items():
        results[name] = Result() if value is None else Result(value, text.cost(value), per_time(scenario))
    return results


def _distinct(words: Iterable[str]) -> str:
    return " → ".join(dict.fromkeys(filter(None, words)))


def side_by_side(policies: Sequence[Policy]) -> dict[str, tuple[str, list[Result]]]:
    """By the name of each number: its row's heading, and each policy's result. Items are matched by place."""
    found, rows = list(map(_results, policies)), {}
    for name in max(found, key=len):
        results = [each.get(name, Result()) for each in found]
        owner, unit = _distinct(each.owner for each in results), _distinct(each.unit for each in results)
        if owner or any(each.value for each in results):
            rows[name] = f"{owner}: {name} ({unit})".removeprefix(": ").removesuffix(" ()"), results
    return rows


def comparison_rows(policies: Mapping[str, Policy], with_items: bool = True) -> Rows:
    """A column for each policy, under its name. A cost never stands without the time sold out."""
    rows = [["", *policies]]
    for heading, results in side_by_side(list(policies.values())).values():
        if with_items or not results[0].owner:
            rows.append([heading, *(each.written for each in results)])
    return rows


def answers(checked: CheckedPolicy, others: Sequence[Policy]) -> dict[str, Policy]:
    """By name: the order that keeps every item in stock, if it is advised, and then the optimum and the ``others``."""
    advised = {IN_STOCK: checked.in_stock} if checked.in_stock else {}
    return advised | {policy.label: policy for policy in (checked.policy, *others)}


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
        "Time sold out": table["time_out_of_stock"],
        "Profit": table["profit_rate"].astype(float),
        "Holding rate h": table["holding_rate"],
        "Cost rate π": table["cost_rate"],
        "Calendar cost": table["calendar_cost_rate"],
    }
    formats: dict[Any, Any] = {
        "Order q (units)": text.quantity,
        "Period T": text.exact,
        "Time sold out": text.period,
        "Holding rate h": text.number,
        **dict.fromkeys(("Cost rate π", "Calendar cost", "Profit"), text.cost),
    }
    empty = [name for name in ("Answer", "T is", "Time unit") if not any(columns[name])]
    empty += ["Profit"] if table["profit_rate"].isna().all() else []
    return pd.DataFrame(columns).drop(columns=empty).style.format(formats, na_rep="")
