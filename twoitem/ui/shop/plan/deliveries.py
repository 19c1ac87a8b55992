"""Plan's second step: the inputs that only a plan has, and the answer with its offers of other dates."""

from collections.abc import Callable
from datetime import date
from functools import partial

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import unit_template
from twoitem.errors import Problem
from twoitem.model.demand import keys_of
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import WEEKDAYS
from twoitem.shop.plan import plan_sentences
from twoitem.shop.plan.horizon import Horizon
from twoitem.shop.plan.order_plan import Plan
from twoitem.ui import state
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.components.jobs import job

_BOX = 120


def _input_box(name: str, empty: str, owner: str = "") -> None:
    key = name.rpartition(".")[2]
    field = FIELDS[key]
    words = text.unit(unit_template(key), state.get("order.time_unit"))
    unit = f" :gray[({show.plain('%' if key == 'margin' else words)})]"
    label = show.plain(f"{field.label} of {owner}" if owner else field.label) + unit
    typed = controls.text_box(name, label, help=field.help, placeholder=empty)
    controls.show_understood([(typed, field)] if field.time_power else [])


def _start_on(day: date | None) -> None:
    """Move the plan's start. Totals that had no date of their own keep that of the old start."""
    form = state.workspace().form
    if not form.order["forecast_start"] and all("units" in keys_of(item["kind"]) for item in form.items):
        form.order["forecast_start"] = form.order["start"]
    form.order["start"] = day


def _date_box(name: str, label: str, help: str, write: Callable[[date | None], None]) -> None:
    widget = widgets.bind(name, state.get(name), write)
    st.date_input(label, widget.initial, date.min, date.max, widget.key, help, format="YYYY-MM-DD")


def draw_inputs(horizon: Horizon | None, problems: tuple[Problem, ...]) -> None:
    """Show the inputs with their problems. ``horizon`` has the values that empty boxes stand for."""

    def complain(*paths: str) -> None:
        with st.container():
            for problem in problems:
                if problem.path in paths:
                    st.error(show.plain(problem.message))

    with st.grid(2, min_column_width=_BOX):
        help = "The plan's first day. A forecast keeps its own dates. Without a start, the plan has times, not dates."
        _date_box("order.start", "Start date", help, _start_on)
        _input_box("order.horizon", text.number(horizon.length) if horizon else "")
        _input_box("order.step", text.number(horizon.delivery_step) if horizon else "")
        _input_box("order.lead_time", "0")
        _input_box("order.margin", "0")
        if state.get("order.forecast_start"):
            help = "The day of the first figure of demand. Change it only to use the same figures for other dates."
            _date_box("order.forecast_start", "Forecast starts", help, partial(state.put, "order.forecast_start"))
    complain("plan.start", "plan.forecast_start", "plan.horizon", "plan.step", "plan.lead_time", "plan.margin")
    help = "With none chosen, any day will do. Choosing days needs a start date and a delivery step of one day."
    controls.choices(
        "order.weekdays", "Delivery days", {day: day.capitalize() for day in WEEKDAYS}, buttons=True, help=help
    )
    complain("plan.weekdays")
    for place, item in enumerate(state.workspace().form.items):
        name = item["name"] or f"Item {place + 1}"
        with st.grid(2, min_column_width=_BOX):
            _input_box(f"items.{place}.on_hand", "0", name)
            _input_box(f"items.{place}.pack_size", "Any amount", name)
        complain(f"items.{place}.on_hand", f"items.{place}.pack_size")


def draw_answer(plan: Plan, heavy: bool) -> None:
    st.container(key="answer").markdown(show.plain(plan_sentences.how_often(plan)))
    with st.container():
        if warning := plan_sentences.too_late(plan):
            st.warning(show.plain(warning), icon=":material/warning:")
            if start := plan_sentences.next_start(plan):
                st.button(f"Start on {text.day(start)}", on_click=_start_on, args=(start,), type="primary")
    fixed = job("Comparing fixed intervals", Plan.cheapest_fixed_schedule, plan, heavy=heavy)
    facts = plan_sentences.costs(plan), plan_sentences.waste(plan), plan_sentences.comparison(plan, fixed)
    st.markdown("\n".join(f"- {show.plain(fact)}" for fact in facts if fact))
    if plan.scenario.plan.fixed_interval:
        st.button("Let the interval vary", on_click=state.put, args=("order.fixed_interval", None))
    elif plan_sentences.is_cheaper(fixed, plan):
        st.button("Take the fixed schedule", on_click=state.put, args=("order.fixed_interval", True), type="primary")
    if plan.notes:
        st.info("\n\n".join(map(show.plain, plan.notes[:5])))
