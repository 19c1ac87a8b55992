"""The inputs, the same on every page."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import coefficient_unit
from twoitem.model.demand_kinds import POLYNOMIAL_NAMES
from twoitem.model.fields import FIELDS, MAX_DEGREE, MAX_ITEMS, MAX_LABEL_LENGTH, field_at
from twoitem.model.presets import PRESETS
from twoitem.ui import sharing, state
from twoitem.ui.components import charts, controls, show, widgets
from twoitem.ui.form import SHAPES, demand_fields
from twoitem.ui.policy import slider_drag
from twoitem.views.policy.curves import demand_figure
from twoitem.views.policy.input_tables import steps_in_words

_MODES = ("retroactive", "incremental")
_MODE_HELP = (
    "**Retroactive**, as in the paper: the rate of the step in which the item runs out is paid for the whole period. "
    "**Incremental**: each rate is paid only for the time spent in its step."
)
_STEPS_HELP = (
    "Each row's rate applies after its time, up to and including the next row's time. The first row starts at 0 and "
    "the last is open-ended. Click the empty row to add one, tick a row and press Delete to remove it, or paste "
    "two columns from a spreadsheet."
)
_TOTALS_HELP = (
    "Type the totals in order with spaces between them, or paste a row or a column from a spreadsheet. "
    "Use 0 for a closed day. Demand ends after the last one."
)


def _unit(template: str) -> str:
    order = state.workspace().form.order
    return text.unit(template, order["time_unit"], order["currency"])


def _show_problems(path: str, whose: str = "") -> None:
    here = [problem for problem in state.workspace().problems if f"{problem.path}.".startswith(f"{path}.")]
    for problem in here[:3]:
        st.error(show.plain(whose + problem.message))


def _number(name: str, path: str, place: int = 0, top_at_zero: float = 1.0) -> None:
    """Draw a slider and a box for the setting ``name``, which is at ``path`` in the scenario file."""
    field = field_at(path)
    symbol, unit = field.symbol_for(place), field.unit
    if ".coefficients." in path:
        symbol, unit = text.subscript("a", int(path[-1])), coefficient_unit(int(path[-1]))
    with st.container(key=slider_drag.slider_key(name, path), horizontal=True, vertical_alignment="center"):
        controls.slider_and_box(name, field, f"{field.label} {symbol}".strip(), show.plain(_unit(unit)), top_at_zero)
        _show_problems(path)


def _label_box(name: str, label: str, help: str) -> None:
    controls.text_box(name, label, help=help, max_chars=MAX_LABEL_LENGTH)


def _optional(name: str, path: str) -> None:
    field = field_at(path)
    with st.container():
        label = f"{field.label} :gray[({show.plain(_unit(field.unit))})]"
        controls.text_box(name, label, help=field.help, placeholder="None")
        _show_problems(path)


def _choice(name: str, label: str, options: Iterable[object], help: str) -> None:
    controls.choice(name, label, {option: str(option).capitalize() for option in options}, help=help)


def _presets() -> None:
    work = state.workspace()
    matching = (name for name, preset in PRESETS.items() if preset.scenario == work.scenario)
    # The box is empty once the inputs differ from every preset, so that any of them can be picked again.
    current = None if work.problems or work.plan_problems else next(matching, None)
    box = widgets.bind("preset", current, partial(state.put, "preset"))
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        st.selectbox(
            "Preset",
            list(PRESETS),
            index=list(PRESETS).index(box.initial) if box.initial else None,
            key=box.key,
            placeholder="Your own inputs",
            help="\n".join(f"- **{name}**: {preset.shows}" for name, preset in PRESETS.items()),
        )
        sharing.menu()
    with st.container():
        show.note(
            PRESETS[current].shows if current else "These inputs differ from every preset. Pick one to start again."
        )
        if work.replaced:
            st.button("Back to my earlier inputs", icon=":material/undo:", type="tertiary", on_click=state.restore)


def _pick_item() -> int:
    """The item whose inputs are on show."""
    names = [item["name"] or f"Item {place + 1}" for place, item in enumerate(state.workspace().form.items)]
    if len(names) == 2:
        labels = {place: show.plain(f"{role}: {names[place][:14]}") for place, role in enumerate(("Lead", "Companion"))}
        return controls.choice(
            "this-item", "Item to edit", labels, buttons=True, label_visibility="collapsed", width="stretch"
        )
    labels = {place: f"{place + 1}. {name}{'' if place else ' (lead)'}" for place, name in enumerate(names)}
    help = "The inputs below are this item's. The first item is the lead, whose sales pull the others'."
    return controls.choice("this-item", "Item to edit", labels, help=help) if len(names) > 2 else 0


def _steps(places: Sequence[int]) -> None:
    """The step tables of one item, or of two side by side."""
    work, helps = state.workspace(), (FIELDS["breaks"].help, FIELDS["holding_rates"].help)
    unit, time = (show.plain(_unit(each)) for each in (FIELDS["holding_rates"].unit, "{time}"))
    st.markdown(f":small[Holding rates :gray[({unit}), after a time ({time})]]", help=_STEPS_HELP)
    with st.container(horizontal=True, gap="xsmall"):
        for place in places:
            headings, name = ("After", text.subscript("h", place + 1)), f"Holding rate steps of item {place + 1}"
            controls.table(f"items.{place}.steps", name, headings, helps, 66 if len(places) > 1 else 120)
    symbols = {place: text.subscript("h", place + 1) for place in places}
    if work.problems:
        with st.container():
            for place, symbol in symbols.items():
                _show_problems(f"items.{place}.holding", f"{symbol}: " if len(places) > 1 else "")
    else:
        holdings = {symbol: work.scenario.items[place].holding for place, symbol in symbols.items()}
        short = (f"{symbol} = {steps_in_words(each)}" for symbol, each in holdings.items() if len(each.rates) <= 6)
        st.caption("  \n".join(map(show.plain, short)))


def _demand(place: int) -> None:
    work, owner = state.workspace(), f"items.{place}"
    item = work.form.items[place]
    _choice(f"{owner}.kind", "Shape", SHAPES, "How the rate of sales changes with the time since the order arrived.")
    if item["kind"] == "polynomial":
        _choice(f"{owner}.degree", "Degree", range(len(POLYNOMIAL_NAMES), MAX_DEGREE + 1), "The highest power of t.")
    period = work.optimum.periods[place] if work.optimum else 1.0
    level = work.optimum.units_sold[place] / period if work.optimum else 1.0
    for key, field in demand_fields(item).items():
        # While a trend is 0, its slider reaches far enough to matter within one period.
        top = level / period ** int(field[-1]) if field.startswith("coefficients") else 1 / period
        _number(f"{owner}.{key}", f"{owner}.demand.{field}", place, top)
    if item["kind"] == "table":
        headings = _unit("Time ({time})"), _unit("Units per {time}")
        controls.table(f"{owner}.points", "Demand table", headings, (FIELDS["times"].help, FIELDS["demand_rates"].help))
        _show_problems(f"{owner}.demand")
    if item["kind"] == "totals":
        controls.text_box(f"{owner}.units", "Units sold in each interval", lines=True, help=_TOTALS_HELP)
        _show_problems(f"{owner}.demand.units")
    if work.optimum:
        charts.chart(demand_figure(work.scenario, place, period), "demand-preview", "The item's demand over time")


def _add_companion() -> None:
    widgets.collect()
    form = state.workspace().form
    form.add_companion()
    state.put("this-item", len(form.items) - 1)


def _remove_item(place: int) -> None:
    state.keep_for_undo()
    del state.workspace().form.items[place : place + 1]
    state.put("this-item", 0)


def _item_settings(place: int) -> None:
    _label_box(f"items.{place}.name", "Item name", "Used in the answer and in downloads.")
    _optional(f"items.{place}.max_period", f"items.{place}.max_period")
    _choice(f"items.{place}.mode", "Holding mode", _MODES, _MODE_HELP)
    with st.container(horizontal=True):
        full = len(state.workspace().form.items) >= MAX_ITEMS
        help = f"Adds a copy of the last item, up to {MAX_ITEMS} items."
        st.button("Add a companion", on_click=_add_companion, disabled=full, help=help)
        if place:
            st.button("Remove this item", on_click=_remove_item, args=(place,))


def _order_settings() -> None:
    _label_box("order.name", "Scenario name", "Used in downloads and their file names.")
    help = "Such as day or week. Every rate and period is in it. Changing it converts nothing."
    _label_box("order.time_unit", "Time unit", help)
    _label_box("order.currency", "Currency", "Such as €. It is only a label.")
    _optional("order.period_step", "period_step")
    controls.toggle(
        "order.common_period", "Common period", help="All items run out together: the classical joint order."
    )


def _section(name: str, label: str, path: str, draw_inputs: Callable[[], None]) -> None:
    """Draw inputs in an expander. While it is closed, any problem under ``path`` is shown below it."""
    if section := controls.section(f"show-{name}", label):
        with section:
            draw_inputs()
    else:
        _show_problems(path)


def draw() -> None:
    _presets()
    _number("order.ordering_cost", "ordering_cost")
    # Two items are the paper's model, so the attach rate and both step tables are always in view.
    if pair := len(state.workspace().form.items) == 2:
        _number("items.1.attach_rate", "items.1.attach_rate", 1)
        _steps([0, 1])
    place = _pick_item()
    owner = f"items.{place}"
    for key, top in (("unit_cost", 10), ("deterioration", 0.1)):
        _number(f"{owner}.{key}", f"{owner}.{key}", place, top)
    if not pair:
        if place:
            _number(f"{owner}.attach_rate", f"{owner}.attach_rate", place)
        _steps([place])
    _section("demand", "Demand f(t)", f"{owner}.demand", partial(_demand, place))
    _section("item", "Name, shelf life, mode, more items", f"{owner}.max_period", partial(_item_settings, place))
    _section("order", "Units, whole and common periods", "period_step", _order_settings)
