"""The model, typeset with a scenario's values. Only numbers go into the formulas, never users' text."""

import re

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.theory import Theorems
from twoitem.model.scenario import Demand
from twoitem.solvers.policy import Policy
from twoitem.ui import show


def _tex(written: str) -> str:
    return re.sub(r"e([-+]\d+)", lambda power: rf"{{\cdot}}10^{{{int(power[1])}}}", written).replace(",", "{,}")


def _number(value: float) -> str:
    return _tex(text.number(value))


def _demand(demand: Demand) -> str:
    if demand.kind == "exponential":
        return rf"{_number(demand.initial)}\,e^{{{_number(-demand.decay + 0.0)}\,t}}"
    if demand.kind == "power":
        return rf"{_number(demand.scale)}\,t^{{{_number(demand.shape - 1)}}}"
    if demand.kind == "totals":
        return rf"\text{{{len(demand.units)} totals, each sold evenly}}"
    if demand.kind == "table":
        return rf"\text{{lines through {len(demand.times)} points}}"
    terms = (_number(value) + ("", r"\,t", rf"\,t^{k}")[min(k, 2)] for k, value in enumerate(demand.coefficients))
    return " + ".join(terms).replace("+ -", "- ")


def _equation(formula: str, number: str = "") -> None:
    st.latex(rf"{formula} \qquad\text{{({number})}}" if number else formula)


def model(optimum: Policy, companion: int) -> None:
    scenario = optimum.scenario
    items = [0, companion] if len(scenario.items) > 1 else [0]
    lead, k = scenario.items[0], companion + 1
    periods = [_tex(text.period(period)) for period in optimum.periods]
    st.header("Stock", anchor=False)
    st.markdown(
        "One order stocks every item at time 0. An item's stock $I(t)$ falls by its demand $f(t)$, "
        "and a share $\\theta$ of it spoils in each unit of time, until it runs out at its selling period $T$. "
        "Here the demands are"
    )
    _equation(r",\qquad ".join(f"f_{{{item + 1}}}(t) = {_demand(scenario.items[item].demand)}" for item in items))
    _equation(rf"I_1'(t) = -{_number(lead.deterioration)}\,I_1(t) - f_1(t), \quad 0 < t < T_1", "1")
    if len(items) > 1:
        other = scenario.items[companion]
        st.markdown(
            "While the lead sells, each of its units also sells $r$ units of the companion, "
            "which may then sell on alone."
        )
        own = rf"I_{{{k}}}'(t) = -{_number(other.deterioration)}\,I_{{{k}}}(t) - f_{{{k}}}(t)"
        _equation(rf"{own} - {_number(other.attach_rate)}\,f_1(t), \quad 0 < t < T_1", "2")
        _equation(rf"{own}, \quad T_1 < t < T_{{{k}}}", "3")

    st.header("Order quantities", anchor=False)
    st.markdown(
        "To sell one unit at time $u$ you must buy $e^{\\theta u}$ units, since the rest spoil. At the optimal periods:"
    )
    for item in items:
        each = scenario.items[item]
        growth = rf"e^{{{_number(each.deterioration)}\,u}}"
        integral = rf"\int_0^{{{periods[item]}}} {growth} f_{{{item + 1}}}(u)\,du"
        attached = rf" + {_number(each.attach_rate)}\int_0^{{{periods[0]}}} {growth} f_1(u)\,du" if item else ""
        _equation(
            f"q_{{{item + 1}}} = {integral}{attached} = {_tex(text.quantity(optimum.quantities[item]))}",
            "7" if item else "6",
        )

    st.header("Cost", anchor=False)
    st.markdown(
        "An order costs $A$. Each unit in stock costs the holding rate $h$, "
        "and $c\\,\\theta$ in spoilage at the unit cost $c$. "
        "With retroactive costs, $h$ is the rate of the step that holds $T$, so the cost jumps at each break. "
        "With incremental costs, which go beyond the paper, $h$ changes as $t$ passes each break."
    )
    costs = [
        holding + spoilage for holding, spoilage in zip(optimum.holding_costs, optimum.deterioration_costs, strict=True)
    ]
    costs, lengths = (
        values if len(values) <= 4 else [values[0], sum(values[1:])] for values in (costs, list(optimum.periods))
    )
    total, added = _tex(text.cost(optimum.total_cost)), " + ".join(_tex(text.cost(cost)) for cost in costs)
    _equation(
        rf"TC = A + \sum_i \int_0^{{T_i}} (h_i + c_i\theta_i)\,I_i(t)\,dt"
        rf" = {_number(scenario.ordering_cost)} + {added} = {total}",
        "8",
    )
    length = " + ".join(_tex(text.period(period)) for period in lengths)
    _equation(
        rf"\pi = \frac{{TC}}{{\sum_i T_i}} = \frac{{{total}}}{{{length}}} = {_tex(text.cost(optimum.cost_rate))}", "10"
    )
    show.note(
        " ".join(
            [
                f"The unit of π is {scenario.currency or 'money'} {text.unit('per {time}', scenario.time_unit)}.",
                *explain.flag_notes(optimum)[:2],
            ]
        )
    )

    st.header("Where π stops falling", anchor=False)
    st.markdown("Selling for a moment longer adds a marginal cost. For two items with retroactive rates it is")
    unit_cost = r"\frac{{h_{0} + c_{0}\theta_{0}}}{{\theta_{0}}}\,(e^{{\theta_{0} T_{1}}} - 1)"
    _equation(
        r"\frac{\partial TC}{\partial T_1} = "
        rf"\left[{unit_cost.format(1, 1)} + r\,{unit_cost.format(2, 1)}\right] f_1(T_1)",
        "11",
    )
    _equation(rf"\frac{{\partial TC}}{{\partial T_2}} = {unit_cost.format(2, 2)}\,f_2(T_2)", "12")
    st.markdown("A longer period lowers π as long as its marginal cost is below π. So a cell's solution point has")
    _equation(r"\frac{\partial TC}{\partial T_1} = \frac{\partial TC}{\partial T_2} = \pi", "19, 20")
    st.markdown(show.plain(Theorems(optimum, companion).stationarity().verdict))
