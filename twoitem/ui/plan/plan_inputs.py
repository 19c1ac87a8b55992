"""The inputs that only the Plan page has."""

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import unit_template
from twoitem.errors import Problem
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import WEEKDAYS
from twoitem.planning.horizon import Horizon
from twoitem.ui import state
from twoitem.ui.components import controls, show

_BOX = 120


def _input_box(name: str, empty: str, owner: str = "") -> None:
    key = name.rpartition(".")[2]
    field = FIELDS[key]
    words = text.unit(unit_template(key), state.get("order.time_unit"))
    unit = "" if key == "margin" else f" :gray[({show.plain(words)})]"
    label = show.plain(f"{field.label} of {owner}" if owner else field.label) + unit
    controls.text_box(name, label, help=field.help, placeholder=empty)


def draw(horizon: Horizon | None, problems: tuple[Problem, ...]) -> None:
    """Show the inputs with their problems. ``horizon`` has the values that empty boxes stand for."""

    def complain(*paths: str) -> None:
        with st.container():
            for problem in problems:
                if problem.path in paths:
                    st.error(show.plain(problem.message))

    with st.grid(2, min_column_width=_BOX):
        help = "The first day of the plan, from which demand is counted. Without it the plan has times, not dates."
        controls.day("order.start", "Start date", help=help)
        _input_box("order.horizon", text.number(horizon.length) if horizon else "")
        _input_box("order.step", text.number(horizon.delivery_step) if horizon else "")
        _input_box("order.lead_time", "0")
        _input_box("order.margin", "0%")
    complain("plan.start", "plan.horizon", "plan.step", "plan.lead_time", "plan.margin")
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
