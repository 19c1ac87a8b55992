"""The Sensitivity page's results as rows of text."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

import pandas as pd

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.inputs import Input
from twoitem.analysis.stockouts import SERIOUS
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import with_limit

# A column that would need more digits than this on either side of the point is written with powers of ten.
_MOST_DIGITS = 12


def _decimals(written: Iterable[str]) -> int:
    """The most decimals that any of these numbers is written with."""
    return max([0, *(-int(Decimal(each.replace(",", "")).as_tuple().exponent) for each in written)])


def _column(values: "pd.Series", write: Callable[[float], str], sign: str = "", unit: str = "") -> list[str]:
    """The values with one number of decimals: the most that ``write`` gives any of them. NaN is a dash."""
    decimals = _decimals(map(write, values.dropna().abs()))
    form = ".4e" if decimals > _MOST_DIGITS or values.abs().max() > 10**_MOST_DIGITS else f"z.{decimals}f"
    return ["–" if pd.isna(each) else f"{each:{sign if each else ''}{form}}{unit}".replace("-", "−") for each in values]


def _period_columns(optimum: Policy, results: pd.DataFrame, numbers: list[int]) -> list[list[str]]:
    """All items' periods have the same decimals, so that they stay in order."""
    scenario, solved = optimum.scenario, results[results["error"] == ""].to_dict("index")
    writers = {
        place: PeriodText(scenario.replace({row["parameter"]: row["value"]}) if place else scenario)
        for place, row in solved.items()
    }
    periods = {
        (place, n): (row[f"period_{n}"], row[f"just_over_{n}"]) for place, row in solved.items() for n in numbers
    }
    decimals = _decimals(writers[place].period(*period).split()[-1] for (place, _), period in periods.items())

    def cell(place: int, n: int) -> str:
        return with_limit(writers[place].with_decimals(*periods[place, n], decimals), solved[place][f"at_limit_{n}"])

    return [[cell(place, n) if place in solved else "–" for place in results.index] for n in numbers]


def _with_base_case(optimum: Policy, changes: pd.DataFrame) -> pd.DataFrame:
    base = {"input": "Base case", "error": "", "cost_rate": optimum.cost_rate, "cost_rate_change": 0.0}
    base["sold_out_share"] = optimum.time_out_of_stock[0] / max(optimum.periods)
    by_item = zip(optimum.periods, optimum.quantities, optimum.just_over, optimum.at_limit, strict=True)
    for n, values in enumerate(by_item, start=1):
        base |= zip((f"period_{n}", f"quantity_{n}", f"just_over_{n}", f"at_limit_{n}"), values, strict=True)
    return pd.concat([pd.DataFrame([base]), changes], ignore_index=True)


def change_rows(optimum: Policy, changes: pd.DataFrame, items: Sequence[int]) -> Rows:
    """The sensitivity table that inventory papers print: the base case, and then each row of ``sensitivity``."""
    results, numbers = _with_base_case(optimum, changes), [item + 1 for item in items]
    effects = _column(100 * results["cost_rate_change"].round(4), "{:.2f}".format, "+", "%")
    columns = {
        "Input": results["input"].where(results["parameter"] != results["parameter"].shift(), "").tolist(),
        "Change": _column(100 * results["change"], text.number, "+", "%"),
        "Value": _column(results["value"], text.number),
        **dict(zip((text.subscript("T", n) for n in numbers), _period_columns(optimum, results, numbers), strict=True)),
        **{text.subscript("q", n): _column(results[f"quantity_{n}"], text.quantity) for n in numbers},
        "π": _column(results["cost_rate"], text.cost),
        "Change in π": ["not allowed" if effect == "–" else effect for effect in effects],
    }
    if (results["sold_out_share"] > SERIOUS).any():
        columns["Sold out"] = _column(100 * results["sold_out_share"], "{:.1f}".format, unit="%")
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def change_note(optimum: Policy, rows: Rows) -> str:
    """What the columns of ``change_rows`` mean."""
    scenario = optimum.scenario
    words = (
        f"T is how long an item lasts ({text.unit('{times}', scenario.time_unit)}), q is how many units of it are "
        f"ordered, and π is the cost rate ({per_time(scenario)})."
    )
    if "Sold out" in rows[0]:
        words += (
            f" Sold out is the share of the time with no {scenario.item_names[0]} in stock. π does not charge for the "
            "lost sales, so a row with a large share is not advice."
        )
    return words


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
