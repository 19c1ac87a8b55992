"""Results as rows of text, header first, for the dashboard and for printed documents alike."""

import math
import re
from collections.abc import Sequence

import pandas as pd

from twoitem import text
from twoitem.analysis.fitting import Fit, ItemFits
from twoitem.analysis.inputs import Input, input_unit
from twoitem.analysis.walkthrough import candidate_name
from twoitem.model.fields import FIELDS, field_at
from twoitem.model.scenario import Demand, Holding, Scenario
from twoitem.solvers.paper import Trace
from twoitem.solvers.policy import METHOD_NAMES, Policy
from twoitem.text import Rows


def _unit(template: str, scenario: Scenario) -> str:
    return text.unit(template, scenario.time_unit, scenario.currency)


def period_cell(policy: Policy, item: int) -> str:
    return text.period(policy.periods[item], policy.just_over[item]) + ", at the limit" * policy.at_limit[item]


def item_rows(policy: Policy) -> Rows:
    """One policy, an item a row."""
    scenario = policy.scenario
    header = ["Item", "Order q (units)", f"Period T ({_unit('{time}', scenario)})"]
    rows = [[*header, f"Rate h ({_unit(FIELDS['holding_rates'].unit, scenario)})"]]
    for item, name in enumerate(scenario.item_names):
        rate = text.number(policy.holding_rates[item])
        incremental = scenario.items[item].holding.mode == "incremental" and policy.steps[item]
        rows.append(
            [
                name,
                text.quantity(policy.quantities[item]),
                period_cell(policy, item),
                rate + " at the end" * bool(incremental),
            ]
        )
    return rows


def comparison_rows(policies: Sequence[Policy], names: Sequence[str] = ()) -> Rows:
    """Policies side by side. They may be of different scenarios, with items matched by their place."""
    scenario = max((policy.scenario for policy in policies), key=lambda each: len(each.items))
    rows = [["", *(names or [METHOD_NAMES[policy.method] for policy in policies])]]
    time = _unit("{time}", scenario)
    for item, name in enumerate(scenario.item_names):
        order, period, rate = (text.subscript(symbol, item + 1) for symbol in "qTh")
        labels = [f"{name}: order {order} (units)", f"{name}: period {period} ({time})", f"{name}: holding rate {rate}"]
        columns = [
            [text.quantity(p.quantities[item]), period_cell(p, item), text.number(p.holding_rates[item])]
            if item < len(p.periods)
            else ["–"] * 3
            for p in policies
        ]
        rows += map(list, zip(labels, *columns, strict=True))
    return rows + rate_rows(*policies)[1:]


def rate_rows(*policies: Policy) -> Rows:
    per_time = _unit("{money} per {time}", policies[-1].scenario)
    return [
        ["", *(METHOD_NAMES[policy.method] for policy in policies)],
        [f"Cost rate π ({per_time})", *(text.cost(policy.cost_rate) for policy in policies)],
        [f"Calendar cost ({per_time})", *(text.cost(policy.calendar_cost_rate) for policy in policies)],
    ]


def candidate_rows(trace: Trace) -> Rows:
    rows = [["", "Candidate", "Cost rate π"]]
    for number, candidate in enumerate(trace.candidates, start=1):
        rows.append([text.subscript("C", number), candidate_name(candidate), text.cost(candidate.cost_rate)])
    return rows


def demand_formula(demand: Demand) -> str:
    if demand.kind == "exponential":
        return f"{text.exact(demand.initial)}·exp({text.exact(-demand.decay + 0.0)}·t)".replace("(-", "(−")
    if demand.kind == "power":
        return f"{text.exact(demand.scale)}·t^({text.exact(demand.shape)} − 1)"
    if demand.kind == "polynomial":
        terms = (
            text.exact(value) + (f"·t{text.superscript(k)}" if k else "") for k, value in enumerate(demand.coefficients)
        )
        return " + ".join(terms).replace("+ -", "− ")
    if demand.kind == "totals":
        return f"totals for each {text.exact(demand.interval)}: {', '.join(map(text.exact, demand.units))}"
    return "straight lines through " + ", ".join(
        f"({text.exact(t)}, {text.exact(f)})" for t, f in zip(demand.times, demand.rates, strict=True)
    )


def steps_in_words(holding: Holding) -> str:
    steps = (
        f"{text.exact(rate)} on {text.interval(*holding.step_ends(step))}" for step, rate in enumerate(holding.rates)
    )
    return "; ".join(steps)


def input_rows(scenario: Scenario) -> Rows:
    """Every input, under its name, symbol and unit."""

    def row(key: str, value: float, owner: str = "", number: int = 0) -> list[str]:
        field = FIELDS[key]
        symbol = field.symbol_for(number - 1)
        return [
            owner.replace(" ", "\N{NO-BREAK SPACE}", 1),
            f"{field.label} {symbol}".strip(),
            text.exact(value),
            _unit(field.unit, scenario),
        ]

    rows = [["", "Input", "Value", "Unit"], row("ordering_cost", scenario.ordering_cost)]
    rows += [row("period_step", scenario.period_step)] if scenario.period_step else []
    rows += [["", "Common period", "yes", ""]] * scenario.common_period
    for number, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True), start=1):
        rows += [row("unit_cost", item.unit_cost, name, number), row("deterioration", item.deterioration, "", number)]
        rows += [row("attach_rate", item.attach_rate)] * (number > 1)
        rows += [row("max_period", item.max_period)] if item.max_period else []
        demand, rates = (_unit(FIELDS[key].unit, scenario) for key in ("initial", "holding_rates"))
        rows.append(["", f"Demand {text.subscript('f', number)}(t)", demand_formula(item.demand), demand])
        rows.append(
            [
                "",
                f"Holding rate {text.subscript('h', number)}, {item.holding.mode}",
                steps_in_words(item.holding),
                rates,
            ]
        )
    return rows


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
        cells += [text.period(row[f"period_{item + 1}"], row[f"just_over_{item + 1}"]) for item in items]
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
            text.period(row[end]) + " or beyond" * (row[f"{end}_ends"] == "not found" and row[end] != 0)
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


def estimate_rows(scenario: Scenario, fit: Fit) -> Rows:
    rows = [["", "Estimate", "95% interval"]]
    for estimate in (*fit.estimates, *filter(None, [fit.attach_rate])):
        path = "items.1.attach_rate" if estimate is fit.attach_rate else f"items.1.demand.{estimate.key}"
        field, index = field_at(path), estimate.key.partition(".")[2]
        name = f"{field.label} {field.symbol}"
        if index:
            at = fit.demand.get("times")
            name = (
                f"Demand at {text.period(at[int(index)])}" if at else f"{field.label} {text.subscript('a', int(index))}"
            )
        margin = f"± {text.period(estimate.margin)}" if estimate.margin < math.inf else "cannot be told"
        rows.append([f"{name} ({input_unit(scenario, path)})", text.number(estimate.value), margin])
    return rows


def score_rows(fits: ItemFits) -> Rows:
    rows = [[fit.shape.capitalize(), f"{fit.score:,.1f}", text.quantity(fit.typical_error)] for fit in fits.fits]
    return [["Shape", "Score (0 is best)", "Typical miss (units a row)"], *rows]


_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": "$<$",
        ">": "$>$",
        "|": "$|$",
    },
    **{"π": r"$\pi$", "θ": r"$\theta$", "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "–": "--", "−": "$-$"},
    **{"[": "{[}", "*": "{*}", "\n": " ", "\r": " "},
}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def latex_table(rows: Rows) -> str:
    """A ``tabular`` that needs no package."""

    def cell(words: str) -> str:
        escaped = "".join(_LATEX.get(character, character) for character in words)
        return re.sub("[₀-₉]+", lambda digits: f"$_{{{digits[0].translate(_DIGITS)}}}$", escaped)

    header, *body = (" & ".join(map(cell, row)) + r" \\" for row in rows)
    columns = "l" + "r" * (len(rows[0]) - 1)
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    )
