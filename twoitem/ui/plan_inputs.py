"""The inputs that only the Plan page has."""

from datetime import date

import streamlit as st

from twoitem import text
from twoitem.errors import Problem
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import WEEKDAYS
from twoitem.solvers.plan import Plan
from twoitem.ui import show, state
from twoitem.ui.bindings import Binding, bind
from twoitem.ui.form import Part

_BOX = 120


def draw(plan: Plan | None, problems: tuple[Problem, ...]) -> None:
    """``plan`` tells what the empty boxes stand for."""
    form = state.workspace().form

    def complain(*paths: str) -> None:
        for problem in problems:
            if problem.path in paths:
                st.error(show.plain(problem.message))

    def number(part: Part, key: str, empty: str, owner: str = "") -> None:
        field, binding = FIELDS[key], bind(Binding, part, key)
        unit = "" if key == "margin" else f" :gray[({show.plain(text.unit(field.unit, form.order['time_unit']))})]"
        label = show.plain(f"{field.label} of {owner}" if owner else field.label) + unit
        st.text_input(label, binding.value, key=binding.key, help=field.help, placeholder=empty)

    with st.grid(2, min_column_width=_BOX):
        start = bind(Binding, form.order, "start")
        help = "The date of time 0, from which demand is counted. Without it the plan has times, not dates."
        st.date_input("Start date", start.value, date.min, date.max, start.key, help, format="YYYY-MM-DD")
        number(form.order, "horizon", text.number(plan.horizon) if plan else "")
        number(form.order, "step", text.number(plan.step) if plan else "")
        number(form.order, "lead_time", "0")
        number(form.order, "margin", "0%")
    complain("plan.start", "plan.horizon", "plan.step", "plan.lead_time", "plan.margin")
    with st.container(horizontal=True):
        weekdays = bind(Binding, form.order, "weekdays")
        st.pills(
            "Delivery days", WEEKDAYS, selection_mode="multi", default=weekdays.value, format_func=str.capitalize,
            key=weekdays.key, wrap=True, help="None means any day. It needs a start date and a step of one day.",
        )  # fmt: skip
    complain("plan.weekdays")
    for place, item in enumerate(form.items):
        name = item["name"] or f"Item {place + 1}"
        with st.grid(2, min_column_width=_BOX):
            number(item, "on_hand", "0", name)
            number(item, "pack_size", "Any amount", name)
        complain(f"items.{place}.on_hand", f"items.{place}.pack_size")
