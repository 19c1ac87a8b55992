"""The Sensitivity page's results as rows of text."""

from collections.abc import Sequence

import pandas as pd

from twoitem import text
from twoitem.analysis.inputs import Input
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import with_limit


def change_rows(optimum: Policy, changes: pd.DataFrame, items: Sequence[int]) -> Rows:
    """The sensitivity table that inventory papers print."""
    numbers = [item + 1 for item in items]
    symbols = [text.subscript(symbol, n) for symbol in "Tq" for n in numbers]
    rows = [["Input", "Change", "Value", *symbols, "π", "Change in π"]]
    for place, row in enumerate(changes.to_dict("records")):
        first = place == 0 or row["path"] != changes["path"].iloc[place - 1]
        entries = [row["input"] if first else "", text.percent(row["change"], signed=True), text.number(row["value"])]
        if row["error"]:
            rows.append([*entries, *["–"] * (len(symbols) + 1), "not allowed"])
            continue
        write = PeriodText(optimum.scenario.replace({row["path"]: row["value"]}))
        for n in numbers:
            entries.append(with_limit(write.period(row[f"period_{n}"], row[f"just_over_{n}"]), row[f"at_limit_{n}"]))
        entries += [text.quantity(row[f"quantity_{n}"]) for n in numbers]
        change = text.percent(row["cost_rate"] / optimum.cost_rate - 1, signed=True)
        rows.append([*entries, text.cost(row["cost_rate"]), change])
    return rows


def stability_rows(ranges: pd.DataFrame, inputs: Sequence[Input]) -> Rows:
    """For each input, the values over which the optimum stays in its cell, and what a wrong estimate costs."""
    share = text.percent(ranges["error_share"].iloc[0])
    rows = [["Input", "Unit", "Now", "From", "To", f"Extra π if {share} lower", f"Extra π if {share} higher"]]
    for row, each in zip(ranges.to_dict("records"), inputs, strict=True):
        ends = [
            text.period(row[end]) + (" or beyond" if row[f"{end}_ends"] == "not found" and row[end] else "")
            for end in ("low", "high")
        ]
        extras = (row[f"extra_share_if_{side}"] for side in ("lower", "higher"))
        extra_costs = ["–" if pd.isna(extra) else text.percent(extra) for extra in extras]
        rows.append([each.label, each.unit, text.number(each.value), *ends, *extra_costs])
    return rows
