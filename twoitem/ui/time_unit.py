"""The box for the time unit. A new unit takes effect once the user has said whether to convert the inputs to it."""

from contextlib import suppress

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.dates import time_factor, unit_name
from twoitem.model.fields import MAX_LABEL_LENGTH, SELLING_PERIOD
from twoitem.ui import settings, state
from twoitem.ui.components import show, widgets
from twoitem.ui.form import Form

_HELP = (
    "Such as day, week or year. Every rate and period is in it, unless you type another unit with the number, "
    "as in 120 a week. If you change it, you can convert the inputs or only rename the unit."
)


def _take(typed: str) -> None:
    """There is nothing to ask if the unit had no name, or if it is only spelt differently."""
    old = state.get("order.time_unit")
    ask = old.strip() and unit_name(old) != unit_name(typed)
    state.put(settings.NEW_TIME_UNIT, typed if ask else None)
    if not ask:
        state.put("order.time_unit", typed)


def _converted(time_unit: str) -> Form:
    """Raises ``TwoItemError`` with the reason why the inputs cannot be converted."""
    work = state.workspace()
    time_factor(work.form.order["time_unit"], time_unit)
    if not work.readable or work.left_out:
        raise TwoItemError("To convert the inputs, correct them first.")
    return work.form.in_time_unit(time_unit)


def _rename(time_unit: str) -> None:
    state.put(settings.NEW_TIME_UNIT, None)
    state.keep_for_undo()
    state.put("order.time_unit", time_unit)


def _convert(time_unit: str) -> None:
    # An edit can arrive together with the click. If it is faulty, the question stays.
    state.refresh()
    work = state.workspace()
    try:
        form = _converted(time_unit)
    except TwoItemError:
        return
    own_periods = {}
    for item in range(len(form.items)):
        with suppress(TwoItemError):
            period = work.form.value(typed := state.get(settings.OWN_PERIOD.of(item), ""), SELLING_PERIOD)
            has_unit = form.value(typed, SELLING_PERIOD) != period
            own_periods[item] = typed if has_unit else text.with_time_unit(typed, work.form.order["time_unit"])
    state.put(settings.NEW_TIME_UNIT, None)
    state.load(form.scenario())
    work.form = form
    for item, typed in own_periods.items():
        state.put(settings.OWN_PERIOD.of(item), typed)


def draw() -> None:
    old, new = state.get("order.time_unit"), state.get(settings.NEW_TIME_UNIT)
    with st.container():
        box = widgets.bind("order.time_unit", old if new is None else new, _take)
        st.text_input("Time unit", box.initial, key=box.key, help=_HELP, max_chars=MAX_LABEL_LENGTH)
        if new is not None:
            _ask(old, new)


def _ask(old: str, new: str) -> None:
    renaming = f"Renaming keeps the numbers: {text.duration(2, old)} becomes {text.duration(2, new)}."
    try:
        _converted(new)
        same = text.duration(2 * time_factor(old, new), new)
        words, possible = f"Converting keeps the orders: {text.duration(2, old)} becomes {same}.", True
    except TwoItemError as error:
        words, possible = str(error), False
    st.info(show.plain(f"The inputs are still in {text.unit('{times}', old)}. {words} {renaming}"))
    with st.container(horizontal=True):
        st.button("Convert", type="primary", on_click=_convert, args=(new,), disabled=not possible)
        st.button("Only rename", on_click=_rename, args=(new,))
