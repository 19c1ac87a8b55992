"""Asks for the items' prices in the main area, while any is missing or cannot be used."""

from typing import NoReturn

import streamlit as st

from twoitem.model.fields import is_price_input
from twoitem.model.presets import LOSS_LEADER
from twoitem.solvers.prices.api import missing_prices
from twoitem.ui import projector, shell, state
from twoitem.ui.components import controls, show
from twoitem.ui.price_inputs import price_inputs
from twoitem.ui.settings import ITEM_TO_EDIT, PRICE_FORM_STAGE

# Once a price has been asked for, the form stays until the user leaves it. They may have elasticities still to type.
_TYPING, _SENT = "typing", "sent"
_SIDE_BY_SIDE = 3


def is_needed() -> bool:
    work = state.workspace()
    if not work.readable:
        return all(is_price_input(problem.path) for problem in work.problems)
    if missing_prices(work.scenario):
        return True
    if state.get(PRICE_FORM_STAGE) == _SENT:
        state.put(PRICE_FORM_STAGE, None)
    return state.get(PRICE_FORM_STAGE) == _TYPING


def _items_on_show() -> list[int]:
    form = state.workspace().form
    if len(form.items) <= _SIDE_BY_SIDE:
        return list(range(len(form.items)))
    marks = ["" if item["price"].strip() else " (no price yet)" for item in form.items]
    labels = {place: f"{place + 1}. {form.name_of(place)}{mark}" for place, mark in enumerate(marks)}
    return [controls.choice(ITEM_TO_EDIT, "Item to price", labels, where="prices-", help="Every item needs a price.")]


def ask() -> NoReturn:
    work = state.workspace()
    missing, sent = missing_prices(work.scenario) if work.readable else [], state.get(PRICE_FORM_STAGE) == _SENT
    if missing or sent:
        state.put(PRICE_FORM_STAGE, _TYPING)
    with show.title("Most profitable prices"):
        help = "Replaces your inputs. Undo, in the sidebar, brings them back."
        st.button("See an example: the loss leader", on_click=state.load, args=(LOSS_LEADER,), help=help)
        if projector.is_on():
            projector.switch()
    st.markdown(
        "Which prices earn the most? Give each item's price today, and the share of its sales that a price rise "
        "would lose. All your other inputs are kept."
    )
    items = _items_on_show()
    for place, column in zip(items, st.columns(max(len(items), 2), gap="medium"), strict=False):
        with column:
            st.markdown(f"**{show.plain(work.form.name_of(place))}**")
            price_inputs(place, "prices-")
    with st.container():
        # A problem of an item on show already stands beside its box.
        elsewhere = [problem for problem in work.problems if not work.readable and _item_of(problem.path) not in items]
        for problem in [*elsewhere, *(missing if sent else [])][:3]:
            st.error(show.plain(shell.placed(problem)))
    st.button("Find the best prices", type="primary", on_click=state.put, args=(PRICE_FORM_STAGE, _SENT))
    show.end_page()


def _item_of(path: str) -> int:
    return int(path.split(".")[1])
