"""Every delivery over a horizon: dated orders in whole packs."""

import streamlit as st

from twoitem.analysis import plan_words
from twoitem.errors import ScenarioError
from twoitem.figures.plan import MOST_ITEMS_SHOWN, delivery_rows, stock_figure, waste_rows
from twoitem.files.export import csv_bytes, plan_rows, xlsx_bytes
from twoitem.solvers.plan import is_large, plan
from twoitem.ui import charts, plan_inputs, shell, show, state
from twoitem.ui.jobs import job

scenario = shell.scenario()
heading, answer = show.title("Order plan"), st.container()
found, problems = None, state.workspace().plan_problems
if not problems:
    try:
        with answer:
            found = job("Planning", plan, scenario, heavy=is_large(scenario))
    except ScenarioError as error:
        problems = error.problems

results, inputs = st.columns([2, 1], gap="medium")
with inputs:
    plan_inputs.draw(found, problems)
if not found:
    answer.markdown("There is no plan until this is put right. Nothing that you typed is lost.")
    for problem in problems[:5]:
        results.error(show.plain(shell.placed(problem)))
    st.stop()

orders = found
with heading:
    files = {
        "Orders (CSV)": (show.file_name(scenario, "plan.csv"), lambda: csv_bytes(plan_rows([orders]))),
        "Orders (XLSX)": (show.file_name(scenario, "plan.xlsx"), lambda: xlsx_bytes(plan_rows([orders]))),
    }
    show.downloads(files, "plan", plan_words.overview(found))
with answer:
    st.container(key="answer").markdown(show.plain(plan_words.first_order(found)))
    saving = state.remember("saving", scenario, lambda: plan_words.saving(orders))
    facts = filter(None, [plan_words.overview(found), plan_words.waste(found), saving])
    st.markdown("\n".join(f"- {show.plain(fact)}" for fact in facts))
    if found.notes:
        st.info("\n\n".join(map(show.plain, found.notes[:5])))

items = list(range(len(scenario.items)))
with results:
    if len(items) > MOST_ITEMS_SHOWN:
        items = st.multiselect(
            "Items shown", items, items[:MOST_ITEMS_SHOWN], lambda item: f"{item + 1}. {scenario.item_names[item]}",
            max_selections=MOST_ITEMS_SHOWN, help="The downloads have every item.",
        ) or [0]  # fmt: skip
    charts.chart(stock_figure(found, items), "plan-stock", "The stock of each item, with the deliveries marked")
    name, tab = show.tabs(["Deliveries", "Waste and cost"], "plan-tab")
    with tab:
        if name == "Deliveries":
            rows = delivery_rows(found, items)
            show.table(rows, "Deliveries", words=len(rows[0]) - len(items))
        else:
            show.table(waste_rows(found), "Waste and cost")
        show.note(plan_words.rounding(found))
