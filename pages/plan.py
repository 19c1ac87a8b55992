"""Plan's second step: every delivery over a horizon, dated and in whole packs."""

from pathlib import PurePath
from typing import Any

import streamlit as st

from twoitem.errors import ScenarioError
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.shop.plan import plan_sentences
from twoitem.shop.plan.order_plan import checked_horizon, is_large, plan, plan_rows
from twoitem.shop.views.plan_figures import MOST_ITEMS_SHOWN, delivery_rows, plan_stock_figure, waste_rows
from twoitem.ui import shell, state
from twoitem.ui.components import charts, controls, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.shop.plan import deliveries, plan_settings, steps

scenario = shell.scenario()
heading, answer = steps.heading(), st.container()
if (sales := state.workspace().files.get("sales")) and PurePath(sales[0]).stem[:MAX_LABEL_LENGTH] != scenario.name:
    answer.info("This plans the inputs in the sidebar. To plan your own sales, press *Plan these orders* in step 1.")
results, inputs = st.columns([2, 1], gap="medium")
horizon, problems = None, state.workspace().left_out
try:
    horizon = checked_horizon(scenario)
except ScenarioError as error:
    problems = problems or error.problems
with inputs:
    deliveries.draw_inputs(horizon, problems)
if problems or not horizon:
    answer.markdown("There is no plan until this is put right. Nothing that you typed is lost.")
    for problem in problems[:5]:
        results.error(show.plain(shell.placed(problem)))
    show.end_page()

with answer:
    heavy = is_large(scenario, horizon)
    found = job("Planning", plan, scenario, heavy=heavy)
with heading:
    count = len(found.orders.arrivals) * len(scenario.items)
    files = {
        f"Orders ({form.upper()})": downloads.table(
            downloads.name_for(scenario, f"plan.{form}"), plan_rows, [downloads.renamed(found)], count
        )
        for form in ("csv", "xlsx")
    }
    downloads.menu(files, "Every delivery. The bill is goods_cost; total_cost is for ordering, holding and waste.")
with answer:
    deliveries.draw_answer(found, heavy)

items = list(range(len(scenario.items)))
with results:
    if len(items) > MOST_ITEMS_SHOWN:
        names = {item: f"{item + 1}. {name}" for item, name in enumerate(scenario.item_names)}
        more: dict[str, Any] = {"max_selections": MOST_ITEMS_SHOWN, "help": "The downloads have every item."}
        items = controls.choices(plan_settings.ITEMS_SHOWN, "Items shown", names, items[:MOST_ITEMS_SHOWN], **more) or [
            0
        ]
    charts.chart(plan_stock_figure(found, items), "plan-stock", "The stock of each item, with the deliveries marked")
    # Each tab's label, by its name in a link.
    name, tab = controls.tabs(plan_settings.TAB, {"Deliveries": "Deliveries", "Waste and cost": "Waste and cost"})
    with tab:
        if name == "Deliveries":
            rows = delivery_rows(found, items)
            show.table(rows, "Deliveries", words=len(rows[0]) - len(items))
        else:
            show.table(waste_rows(found), "Waste and cost")
        show.note(plan_sentences.rounding(found))
