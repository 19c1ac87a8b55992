"""The tab that follows the optimum, and the gap of the paper's procedure, along one input."""

import pandas as pd
import streamlit as st

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.inputs import Input, inputs_of
from twoitem.analysis.ranges.study import along
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy
from twoitem.ui.components import charts, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.sensitivity import parts
from twoitem.views.sensitivity.curves import gap_figure, line_figure


def draw(optimum: Policy, items: list[int]) -> None:
    headline, row = (st.container(key="answer"), st.container(horizontal=True, vertical_alignment="bottom"))
    with row:
        chosen = parts.pick_range("input", "Input", inputs_of(optimum, items), "ordering_cost")
    if not chosen:
        return
    each, low, high = chosen
    frame = job("Varying the input", along, optimum.scenario, each.path, low, high, heavy=parts.is_heavy(optimum, 1800))
    with row:
        downloads.menu(parts.csv_file(optimum, frame, "sweep"))
    if not parts.warn_of_invalid(optimum.scenario, frame, [each.path]):
        return
    costs, jumps = frame["cost_rate"].dropna(), frame[each.path][frame["jump"]]
    where = f"when the input passes {text.listed(list(map(text.period, jumps)))}"
    where = where if len(jumps) <= 5 else f"{len(jumps)} times"
    words = (
        f"Over this range, the cost rate π goes from {text.cost(costs.iloc[0])} to {text.cost(costs.iloc[-1])} "
        f"{per_time(optimum.scenario)}. The best periods {f'jump {where}' if len(jumps) else 'do not jump'}."
    )
    headline.markdown(show.plain(words))
    against = f"against “{each.label}”"
    charts.chart(line_figure(optimum, frame, each, "cost_rate", items), "line-cost", f"The cost rate π {against}")
    parts.note_sold_out(optimum.scenario, frame)
    _gap(optimum.scenario, frame, each)
    st.header("How long each item lasts, and how much is ordered", anchor=False)
    for measure in ("period", "quantity"):
        figure = line_figure(optimum, frame, each, measure, items)
        charts.chart(figure, f"line-{measure}", f"Each {measure} {against}")


def _gap(scenario: Scenario, frame: pd.DataFrame, each: Input) -> None:
    st.header("Where the paper's procedure misses", anchor=False)
    if reason := parts.why_no_gap(scenario):
        st.info(show.plain(reason))
        return
    st.markdown(show.plain(parts.gap_in_words(frame, [each])))
    charts.chart(gap_figure(frame, each), "line-gap", f"The paper's gap against “{each.label}”")
    show.note("The procedure is the three steps by which Wang, Tung, Chien and Hung search the holding rates.")
