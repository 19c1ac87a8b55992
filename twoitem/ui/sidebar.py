"""The inputs, the same on every page."""

from collections.abc import Callable, Iterable

import streamlit as st

from twoitem import text
from twoitem.analysis.inputs import coefficient_unit
from twoitem.figures.curves import demand_figure
from twoitem.figures.tables import steps_in_words
from twoitem.model.fields import FIELDS, MAX_DEGREE, MAX_ITEMS, MAX_LABEL_LENGTH, field_at
from twoitem.model.presets import PRESETS
from twoitem.model.scenario import POLYNOMIAL_NAMES
from twoitem.ui import charts, sharing, show, state
from twoitem.ui.bindings import Binding, NumberBinding, TableBinding, bind
from twoitem.ui.form import SHAPES, Part, demand_fields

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


def _complain(path: str) -> None:
    here = [problem for problem in state.workspace().problems if f"{problem.path}.".startswith(f"{path}.")]
    for problem in here[:3]:
        st.error(show.plain(problem.message))


def _number(part: Part, key: str, path: str, place: int = 0, scale: float = 1.0) -> None:
    field = field_at(path)
    symbol, unit = field.symbol_for(place), field.unit
    if ".coefficients." in path:
        symbol, unit = text.subscript("a", int(path[-1])), coefficient_unit(int(path[-1]))
    with st.container():
        bind(NumberBinding, part, key).draw(field, f"{field.label} {symbol}", show.plain(_unit(unit)), scale)
        _complain(path)


def _text(part: Part, key: str, label: str, help: str, path: str = "") -> None:
    binding = bind(Binding, part, key)
    with st.container():
        st.text_input(
            label, binding.value, MAX_LABEL_LENGTH, binding.key, help=help, placeholder="None" if path else ""
        )
        if path:
            _complain(path)


def _optional(part: Part, key: str, path: str) -> None:
    field = FIELDS[key]
    _text(part, key, f"{field.label} :gray[({show.plain(_unit(field.unit))})]", field.help, path)


def _choice(part: Part, key: str, label: str, options: Iterable[object], help: str) -> None:
    binding, options = bind(Binding, part, key), list(options)
    st.selectbox(
        label, options, options.index(binding.value), lambda option: str(option).capitalize(), binding.key, help
    )


def _presets() -> None:
    work = state.workspace()
    current = next((name for name, preset in PRESETS.items() if preset.scenario == work.scenario), None)
    current = None if work.problems else current
    # The box is empty once the inputs differ from every preset, so that any of them can be picked again.
    key = f"preset-{work.form.order['id']}-{current}"

    def pick() -> None:
        # After quick edits the browser may report a box that is already gone, still on its first value.
        if (name := st.session_state.get(key)) and name != current:
            state.refresh()
            state.load(PRESETS[name].scenario)

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        st.selectbox(
            "Preset",
            list(PRESETS),
            list(PRESETS).index(current) if current else None,
            key=key,
            on_change=pick,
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
    form = state.workspace().form
    names = {item["id"]: item["name"] or f"Item {place + 1}" for place, item in enumerate(form.items)}
    ids = list(names)
    if form.order.get("shown") not in ids:
        form.order["shown"] = ids[0]
    binding = bind(Binding, form.order, "shown")
    if len(ids) == 2:
        labels = {
            id: show.plain(f"{role}: {names[id][:14]}") for id, role in zip(ids, ("Lead", "Companion"), strict=True)
        }
        st.segmented_control(
            "Item to edit",
            ids,
            default=binding.value,
            required=True,
            format_func=labels.__getitem__,
            key=binding.renewed(labels),
            label_visibility="collapsed",
            width="stretch",
        )
    elif len(ids) > 2:
        labels = {id: f"{place + 1}. {names[id]}{' (lead)' * (place == 0)}" for place, id in enumerate(ids)}
        help = "The inputs below are this item's. The first item is the lead, whose sales pull the others'."
        st.selectbox("Item to edit", ids, ids.index(binding.value), labels.__getitem__, binding.renewed(labels), help)
    return ids.index(binding.value)


def _steps(item: Part, place: int) -> None:
    symbol, work = text.subscript("h", place + 1), state.workspace()
    unit = show.plain(_unit(FIELDS["holding_rates"].unit))
    st.markdown(f":small[Holding rate {symbol} :gray[({unit})]]", help=_STEPS_HELP)
    helps = FIELDS["breaks"].help, FIELDS["holding_rates"].help
    bind(TableBinding, item, "steps").draw("Holding rate steps", (_unit("After ({time})"), f"Rate {symbol}"), helps)
    with st.container():
        _complain(f"items.{place}.holding")
        if not work.problems and len(item["steps"]) <= 6:
            show.note(steps_in_words(work.scenario.items[place].holding))


def _demand(item: Part, place: int) -> None:
    path, work = f"items.{place}.demand", state.workspace()
    _choice(item, "kind", "Shape", SHAPES, "How the rate of sales changes with the time since the order arrived.")
    if item["kind"] == "polynomial":
        _choice(item, "degree", "Degree", range(len(POLYNOMIAL_NAMES), MAX_DEGREE + 1), "The highest power of t.")
    period = work.optimum.periods[place] if work.optimum else 1.0
    level = work.optimum.units_sold[place] / period if work.optimum else 1.0
    for key, name in demand_fields(item).items():
        # While a trend is 0, its slider reaches far enough to matter within one period.
        scale = level / period ** int(key[1]) if key[1].isdigit() else 1 / period
        _number(item, key, f"{path}.{name}", place, scale)
    if item["kind"] == "table":
        headings = _unit("Time ({time})"), _unit("Units per {time}")
        bind(TableBinding, item, "points").draw(
            "Demand table", headings, (FIELDS["times"].help, FIELDS["demand_rates"].help)
        )
        _complain(path)
    if item["kind"] == "totals":
        totals = bind(Binding, item, "units")
        st.text_area("Units sold in each interval", totals.value, key=totals.key, help=_TOTALS_HELP)
        _complain(f"{path}.units")
    if work.optimum:
        charts.chart(demand_figure(work.scenario, place, period), "demand-preview", "The item's demand over time")


def _item_settings(item: Part, place: int) -> None:
    form = state.workspace().form

    def add() -> None:
        state.refresh()
        form.order["shown"] = form.add_companion()["id"]
        bind(Binding, form.order, "shown").renewed(None)

    def remove() -> None:
        state.refresh()
        state.workspace().replaced = form.copy()
        form.items.remove(item)

    _text(item, "name", "Item name", "Used in the answer and in downloads.")
    _optional(item, "max_period", f"items.{place}.max_period")
    _choice(item, "mode", "Holding mode", _MODES, _MODE_HELP)
    with st.container(horizontal=True):
        help = f"Adds a copy of the last item, up to {MAX_ITEMS} items."
        st.button("Add a companion", on_click=add, disabled=len(form.items) >= MAX_ITEMS, help=help)
        if place:
            st.button("Remove this item", on_click=remove)


def _order_settings(order: Part) -> None:
    _text(order, "name", "Scenario name", "Used in downloads and their file names.")
    _text(
        order,
        "time_unit",
        "Time unit",
        "Such as day or week. Every rate and period is in it. Changing it converts nothing.",
    )
    _text(order, "currency", "Currency", "Such as €. It is only a label.")
    _optional(order, "period_step", "period_step")
    binding = bind(Binding, order, "common_period")
    st.toggle("Common period", binding.value, binding.key, "All items run out together: the classical joint order.")


def _section(label: str, path: str, draw_inputs: Callable[[], None]) -> None:
    """Inputs one click away. While closed they cost nothing, and a fault among them is shown below."""
    section = st.expander(label, key=f"section-{label}", on_change="rerun")
    if section.open:
        with section:
            draw_inputs()
    else:
        _complain(path)


def draw() -> None:
    form = state.workspace().form
    _presets()
    _number(form.order, "ordering_cost", "ordering_cost")
    place = _pick_item()
    item = form.items[place]
    _number(item, "unit_cost", f"items.{place}.unit_cost", place, 10)
    _number(item, "deterioration", f"items.{place}.deterioration", place, 0.1)
    if place:
        _number(item, "attach_rate", f"items.{place}.attach_rate")
    _steps(item, place)
    _section("Demand f(t)", f"items.{place}.demand", lambda: _demand(item, place))
    _section("Name, shelf life, mode, more items", f"items.{place}.max_period", lambda: _item_settings(item, place))
    _section("Units, whole and common periods", "period_step", lambda: _order_settings(form.order))
