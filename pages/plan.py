"""Every delivery over a horizon: dated orders in whole packs."""

from typing import Any

import streamlit as st

from twoitem.analysis import plan_words
from twoitem.errors import ScenarioError
from twoitem.figures.plan import MOST_ITEMS_SHOWN, delivery_rows, stock_figure, waste_rows
from twoitem.files.export import plan_rows
from twoitem.solvers.plan import checked_horizon, is_large, plan
from twoitem.ui import charts, controls, downloads, plan_inputs, shell, show, state
from twoitem.ui.jobs import job

scenario = shell.scenario()
heading, answer = show.title("Order plan"), st.container()
results, inputs = st.columns([2, 1], gap="medium")
horizon, problems = None, state.workspace().plan_problems
try:
    horizon = checked_horizon(scenario)
except ScenarioError as error:
    problems = problems or error.problems
with inputs:
    plan_inputs.draw(horizon, problems)
if problems or not horizon:
    answer.markdown("There is no plan until this is put right. Nothing that you typed is lost.")
    for problem in problems[:5]:
        results.error(show.plain(shell.placed(problem)))
    show.end_page()

with answer:
    found = job("Planning", plan, scenario, heavy=is_large(scenario, horizon))
with heading:
    count = len(found.orders.arrivals) * len(scenario.items)
    files = {
        f"Orders ({form.upper()})": downloads.table(
            downloads.name_for(scenario, f"plan.{form}"), plan_rows, [found], count
        )
        for form in ("csv", "xlsx")
    }
    downloads.menu(files, plan_words.overview(found))
with answer:
    st.container(key="answer").markdown(show.plain(plan_words.first_order(found)))
    saving = state.remember("saving", scenario, lambda: plan_words.saving(found))
    facts = filter(None, [plan_words.overview(found), plan_words.waste(found), saving])
    st.markdown("\n".join(f"- {show.plain(fact)}" for fact in facts))
    if found.notes:
        st.info("\n\n".join(map(show.plain, found.notes[:5])))

items = list(range(len(scenario.items)))
with results:
    if len(items) > MOST_ITEMS_SHOWN:
        names = {item: f"{item + 1}. {name}" for item, name in enumerate(scenario.item_names)}
        more: dict[str, Any] = {"max_selections": MOST_ITEMS_SHOWN, "help": "The downloads have every item."}
        items = controls.choices("this-plan-items", "Items shown", names, items[:MOST_ITEMS_SHOWN], **more) or [0]
    charts.chart(stock_figure(found, items), "plan-stock", "The stock of each item, with the deliveries marked")
    name, tab = controls.tabs("plan-tab", ["Deliveries", "Waste and cost"])
    with tab:
        if name == "Deliveries":
            rows = delivery_rows(found, items)
            show.table(rows, "Deliveries", words=len(rows[0]) - len(items))
        else:
            show.table(waste_rows(found), "Waste and cost")
        show.note(plan_words.rounding(found))
