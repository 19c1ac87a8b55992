"""The items' price inputs in the main area, while any price is assumed or cannot be used."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from twoitem.analysis import assumed_prices
from twoitem.errors import Problem
from twoitem.model.fields import is_price_input
from twoitem.solvers.prices.api import missing_prices
from twoitem.ui import projector, shell, state
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.prices.price_inputs import price_inputs
from twoitem.ui.settings import ITEM_TO_EDIT, PRICE_FORM

_LABEL = "Type your own prices"
# How a link says that the form is open.
_OPEN = "typing"
_SIDE_BY_SIDE = 3


def problems() -> tuple[Problem, ...]:
    """The problems in the inputs, if this form can put all of them right."""
    work = state.workspace()
    return work.problems if not work.readable and all(is_price_input(each.path) for each in work.problems) else ()


def _items_on_show() -> list[int]:
    form = state.workspace().form
    if len(form.items) <= _SIDE_BY_SIDE:
        return list(range(len(form.items)))
    marks = ["" if item["price"].strip() else " (no price yet)" for item in form.items]
    labels = {place: f"{place + 1}. {form.name_of(place)}{mark}" for place, mark in enumerate(marks)}
    return [controls.choice(ITEM_TO_EDIT, "Item to price", labels, where="prices-", help="Each has its own inputs.")]


def _section() -> DeltaGenerator | None:
    def write(is_open: bool) -> None:
        state.put(PRICE_FORM, _OPEN if is_open else None)

    widget = widgets.bind(PRICE_FORM.name, state.get(PRICE_FORM) == _OPEN, write, options=_LABEL)
    container = st.expander(_LABEL, expanded=widget.initial, key=widget.key, on_change="rerun")
    return container if widget.shown else None


def draw() -> None:
    """Once open, the form stays until the user closes it. They may have elasticities still to type."""
    work, items = state.workspace(), []
    if problems():
        state.put(PRICE_FORM, _OPEN)
    wanted = state.get(PRICE_FORM) == _OPEN or missing_prices(work.scenario)
    if wanted and not projector.is_on() and (section := _section()):
        with section:
            items = _items_on_show()
            for place, column in zip(items, st.columns(max(len(items), 2), gap="medium"), strict=False):
                with column:
                    st.markdown(f"**{show.plain(work.form.name_of(place))}**")
                    price_inputs(place, "prices-")
            show.note(assumed_prices.RULE)
    # A problem of an item on show already stands beside its box.
    for problem in [each for each in problems() if int(each.path.split(".")[1]) not in items][:3]:
        st.error(show.plain(shell.placed(problem)))
