"""The Sensitivity page's results as rows of text."""

from collections.abc import Sequence

import pandas as pd

from twoitem import text
from twoitem.analysis.inputs import Input
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import with_limit


def change_rows(optimum: Policy, changes: pd.DataFrame, items: Sequence[int]) -> Rows:
    """The sensitivity table that inventory papers print."""
    symbols = [text.subscript(symbol, item + 1) for symbol in "Tq" for item in items]
    rows = [["Input", "Change", "Value", *symbols, "π", "Change in π"]]
    for place, row in enumerate(changes.to_dict("records")):
        first = place == 0 or row["path"] != changes["path"].iloc[place - 1]
        cells = [row["input"] if first else "", text.percent(row["change"], signed=True), text.number(row["value"])]
        if row["error"]:
            rows.append([*cells, *["–"] * (len(symbols) + 1), "not valid"])
            continue
        cells += [
            with_limit(
                text.period(row[f"period_{item + 1}"], row[f"just_over_{item + 1}"]), row[f"at_limit_{item + 1}"]
            )
            for item in items
        ]
        cells += [text.quantity(row[f"quantity_{item + 1}"]) for item in items]
        rows.append(
            [*cells, text.cost(row["cost_rate"]), text.percent(row["cost_rate"] / optimum.cost_rate - 1, signed=True)]
        )
    return rows


def stability_rows(ranges: pd.DataFrame, inputs: Sequence[Input]) -> Rows:
    share = text.percent(ranges["error_share"].iloc[0])
    rows = [["Input", "Unit", "Today", "Stays from", "Stays to", f"Extra π if −{share}", f"Extra π if +{share}"]]
    for row, each in zip(ranges.to_dict("records"), inputs, strict=True):
        ends = [
            text.period(row[end]) + (" or beyond" if row[f"{end}_ends"] == "not found" and row[end] else "")
            for end in ("low", "high")
        ]
        extras = (row[f"extra_share_if_{side}"] for side in ("lower", "higher"))
        rows.append(
            [
                each.label,
                each.unit,
                text.number(each.value),
                *ends,
                *(text.percent(x) if x == x else "–" for x in extras),
            ]
        )
    return rows
