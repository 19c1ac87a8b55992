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


def _forget() -> None:
    state.put(settings.NEW_TIME_UNIT, None)


def _rename(time_unit: str) -> None:
    _forget()
    state.keep_for_undo()
    state.put("order.time_unit", time_unit)


def _convert(form: Form) -> None:
    """Use the converted form. The user's own periods keep their length, by naming the unit that they were typed in."""
    old, own_periods = state.workspace().form, {}
    for setting in map(settings.OWN_PERIOD.of, range(len(form.items))):
        typed = state.get(setting, "")
        with suppress(TwoItemError):
            has_unit = form.value(typed, SELLING_PERIOD) != old.value(typed, SELLING_PERIOD)
            own_periods[setting] = typed if has_unit else text.with_time_unit(typed, old.order["time_unit"])
    _forget()
    state.load(form.scenario(), private=state.workspace().private)
    state.workspace().form = form
    for setting, typed in own_periods.items():
        state.put(setting, typed)


def draw() -> None:
    box = widgets.bind("order.time_unit", state.get(settings.NEW_TIME_UNIT, state.get("order.time_unit")), _take)
    st.text_input("Time unit", box.initial, key=box.key, help=_HELP, max_chars=MAX_LABEL_LENGTH)


def ask_if_changed() -> None:
    if (new := state.get(settings.NEW_TIME_UNIT)) is not None:
        _ask(state.get("order.time_unit"), new)


@st.dialog("Convert the inputs to the new time unit?", on_dismiss=_forget)
def _ask(old: str, new: str) -> None:
    before = text.duration(2, old)
    try:
        form = _converted(new)
        after = text.duration(2 * time_factor(old, new), new)
        converting = f"Converting keeps the order quantities. A time of {before} becomes {after}."
    except TwoItemError as error:
        form, converting = None, str(error)
    st.markdown(show.plain(converting))
    st.markdown(show.plain(f"Renaming keeps the numbers. A time of {before} becomes {text.duration(2, new)}."))
    with st.container(horizontal=True):
        if st.button("Convert", type="primary", disabled=form is None) and form:
            _convert(form)
            st.rerun()
        if st.button("Only rename"):
            _rename(new)
            st.rerun()
