"""The model's whole derivation, with a scenario's values. Only numbers go into the formulas, never users' text."""

import re

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.teaching.equations import BREAK, CELL
from twoitem.teaching.hand_method import RULES
from twoitem.teaching.theorems import Theorems, answer_name
from twoitem.ui.components import equations, show


def _tex(written: str) -> str:
    return re.sub(r"e([-+]\d+)", lambda power: rf"{{\cdot}}10^{{{int(power[1])}}}", written).replace(",", "{,}")


def _number(value: float) -> str:
    return _tex(text.number(value))


def _here(*pieces: str) -> None:
    st.markdown(f":gray[With your inputs] &ensp;{equations.formula(*pieces)}")


def model(optimum: Policy, companion: int) -> None:
    scenario = optimum.scenario
    items = [0, companion] if len(scenario.items) > 1 else [0]
    st.page_link("pages/tour.py", label="New to the model? Take the tour first", icon=":material/explore:")
    if len(scenario.items) != 2:
        show.note("The equations are for two items. Every item after the first follows those of Item 2.")
    st.header("Stock", anchor=False)
    st.markdown(
        "An item's stock $I(t)$ falls by its demand $f(t)$, and a share $\\theta$ "
        "of it spoils in each unit of time, until "
        "it runs out at its selling period $T$. The extra Item 2 sold with each Item 1 is $r$."
    )
    equations.draw([1, 2, 3])
    _here(*(f"f_{{{item + 1}}}(t) = {scenario.items[item].demand.in_tex(_number)}" for item in items))
    st.markdown(
        "Multiplied by $e^{\\theta t}$, each equation gives the derivative of $e^{\\theta t} I(t)$. "
        "Integrate that from $t$ to $T$, where the stock is 0:"
    )
    equations.draw([4, 5])
    st.markdown(
        "The order $q$ is the stock at time 0. To sell one unit at time $u$ you must buy $e^{\\theta u}$ units."
    )
    equations.draw([6, 7])
    _here(*(f"q_{{{item + 1}}} = {_tex(text.quantity(optimum.quantities[item]))}" for item in items))
    _cost(optimum)
    _stationary_point(optimum, companion)


def _cost(optimum: Policy) -> None:
    st.header("Cost", anchor=False)
    st.markdown(
        "The total cost $TC$ of an order is the ordering cost $A$, plus, for each unit in stock and each unit of time, "
        "the holding rate $h$ and the spoilage $c\\,\\theta$ at the unit cost $c$. How long an item lasts sets $h$ "
        "for all of its stock."
    )
    if any(item.holding.mode == "incremental" for item in optimum.scenario.items):
        show.note(
            "Your inputs have incremental holding rates, each paid only for the time to which it applies. "
            "The equations below assume one rate for the whole period. The numbers use your inputs."
        )
    equations.draw([8])
    st.markdown("Put in (4) and (5), and integrate over $t$ first.")
    equations.draw([9])
    st.markdown("The cost rate π, which is to be minimised, divides that by the sum of the periods.")
    equations.draw([10])
    costs = [
        holding + spoilage for holding, spoilage in zip(optimum.holding_costs, optimum.deterioration_costs, strict=True)
    ]
    costs, lengths = (
        values if len(values) <= 2 else [values[0], sum(values[1:])] for values in (costs, list(optimum.periods))
    )
    total, added = _tex(text.cost(optimum.total_cost)), " + ".join(_tex(text.cost(cost)) for cost in costs)
    length = " + ".join(_tex(PeriodText(optimum.scenario).period(period)) for period in lengths)
    _here(
        f"TC = {_number(optimum.scenario.ordering_cost)} + {added} = {total},",
        rf"\pi = \frac{{{total}}}{{{length}}} = {_tex(text.cost(optimum.cost_rate))}",
    )
    show.note(" ".join([_what_is_paid(optimum), *explain.flag_notes(optimum)[:2]]))


def _what_is_paid(optimum: Policy) -> str:
    unit = explain.per_time(optimum.scenario)
    if len(optimum.periods) == 1:
        return f"With one item, that is what the business pays {unit}."
    return (
        f"π is not what the business pays {unit}, because the items' periods run at the same time. "
        "An order lasts only as long as the longest of them. Dividing TC by that, "
        f"the business pays {text.cost(optimum.calendar_cost_rate)} {unit}."
    )


def _stationary_point(optimum: Policy, companion: int) -> None:
    st.header("Where π stops falling", anchor=False)
    st.markdown("The marginal cost of a period is how fast $TC$ rises as that period grows. Differentiate (9):")
    equations.draw([11, 12])
    st.markdown("For small $\\theta$, $e^{\\theta T} - 1$ is about $\\theta T$.")
    equations.draw([13, 14])
    st.markdown("These rise as long as $f + T f'$ is positive. The time when that ends is Theorem 1's bound.")
    equations.draw([15, 16])
    st.markdown("By the quotient rule, a longer period lowers π as long as its marginal cost is below π.")
    equations.draw([17, 18])
    st.markdown("So where both periods are free to move, π is lowest only if both marginal costs equal it.")
    equations.draw([19, 20, 21])
    marginal_costs = Theorems(optimum, companion).marginal_costs_in_words()
    cost_rate = f"{text.cost(optimum.cost_rate)}{explain.as_far_as_searched(optimum)}"
    st.markdown(show.plain(f"At the {answer_name(optimum)}, π is {cost_rate}. {marginal_costs}"))
    st.header("Solving (19) and (20) by hand", anchor=False)
    st.markdown("With constant demand, (13) and (14) are straight lines, $a\\,T_1$ and $b\\,T_2$.")
    show.note(f"{BREAK} {CELL}")
    show.numbered(RULES)
