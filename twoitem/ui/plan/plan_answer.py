"""The Plan page's answer: how often to order, and the offers of a later start and of a fixed interval."""

from datetime import date

import streamlit as st

from twoitem import text
from twoitem.planning import plan_sentences
from twoitem.planning.order_plan import Plan
from twoitem.ui import state
from twoitem.ui.components import show
from twoitem.ui.components.jobs import job


def _start_on(day: date) -> None:
    state.workspace().form.move_start(day)


def link_to_order() -> None:
    st.page_link("pages/order.py", label="For what to buy today, open the Order page", icon=":material/arrow_forward:")


def draw(plan: Plan, heavy: bool) -> None:
    st.container(key="answer").markdown(show.plain(plan_sentences.how_often(plan)))
    link_to_order()
    with st.container():
        if warning := plan_sentences.too_late(plan):
            st.warning(show.plain(warning), icon=":material/warning:")
            if start := plan_sentences.next_start(plan):
                st.button(f"Start on {text.day(start)}", on_click=_start_on, args=(start,), type="primary")
    facts = [plan_sentences.first_order(plan), plan_sentences.costs(plan), plan_sentences.waste(plan)]
    fixed = job("Comparing fixed intervals", Plan.cheapest_fixed_schedule, plan, heavy=heavy)
    st.markdown("\n".join(f"- {show.plain(fact)}" for fact in [*facts, plan_sentences.comparison(plan, fixed)] if fact))
    if plan.scenario.plan.fixed_interval:
        st.button("Let the interval vary", on_click=state.put, args=("order.fixed_interval", None))
    elif plan_sentences.is_cheaper(fixed, plan):
        st.button("Take the fixed schedule", on_click=state.put, args=("order.fixed_interval", True), type="primary")
    if plan.notes:
        st.info("\n\n".join(map(show.plain, plan.notes[:5])))
