"""The inputs, the same on every page."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import streamlit as st

from twoitem import text
from twoitem.model.demand import keys_of
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.fields import FIELDS, MAX_DEGREE, MAX_ITEMS, MAX_LABEL_LENGTH, Field, field_at
from twoitem.model.presets import PRESETS
from twoitem.ui import presets, settings, sharing, sliders, state, time_unit
from twoitem.ui.components import charts, controls, pasted_table, show, widgets
from twoitem.ui.form import PRICE_NUMBERS, SHAPES, TABLES
from twoitem.ui.prices.price_inputs import price_inputs
from twoitem.ui.sliders import show_problems
from twoitem.views.policy.curves import demand_figure

_NARROW_CELL_LETTERS = 7
_MODES = ("retroactive", "incremental")
_MODE_HELP = (
    "**Retroactive**, as in the paper: the holding rate at the time when the item runs out is paid throughout. "
    "**Incremental**: each rate is paid only for the time to which it applies."
)
_STEPS_HELP = (
    "The cost of keeping one unit in stock. A row's rate applies to times over its own, up to and including the next "
    "row's. The first row starts at 0 and "
    "the last is open-ended. Click the empty row to add one, tick a row and press Delete to remove it, or paste "
    "two columns from a spreadsheet. A cell can have a unit: 14 days, 2 a month, or 22% a year, which is that share of "
    "the unit cost. Pasted rows that start at 0 replace the whole table."
)
_TOTALS_HELP = (
    "Type the totals in order with spaces between them, or paste a row or a column from a spreadsheet. "
    "Use 0 for a closed day. Demand ends after the last one."
)


def _unit(template: str) -> str:
    order = state.workspace().form.order
    return text.unit(template, order["time_unit"], order["currency"])


def _label_box(name: str, label: str, help: str) -> None:
    controls.text_box(name, label, help=help, max_chars=MAX_LABEL_LENGTH)


def _optional(name: str, path: str) -> None:
    field = field_at(path)
    with st.container():
        label = f"{field.label} :gray[({show.plain(_unit(field.unit))})]"
        typed = controls.text_box(name, label, help=field.help, placeholder="Not set")
        controls.show_understood([(typed, field)])
        show_problems(path)


def _choice(name: str, label: str, options: Iterable[object], help: str) -> None:
    controls.choice(name, label, {option: str(option).capitalize() for option in options}, help=help)


def _presets() -> None:
    work = state.workspace()
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        help = "\n".join(f"- **{name}**: {preset.shows}" for name, preset in PRESETS.items())
        current = presets.box("Your own inputs", help=help)
        with st.container(horizontal=True, wrap=False, gap=None, width="content", key="undo"):
            help = "Undo: back to the inputs as they were before they were last replaced"
            st.button("Undo", icon=":material/undo:", on_click=state.undo, help=help, disabled=not work.earlier)
            help = "Redo: back to the inputs as they were before you pressed Undo"
            st.button("Redo", icon=":material/redo:", on_click=state.redo, help=help, disabled=not work.later)
        sharing.menu()
    with st.container(key="preset-note"):
        show.note(PRESETS[current].shows if current else "You have changed the inputs. Pick a preset to start again.")


def _pick_item() -> int:
    """The item whose inputs are on show."""
    form = state.workspace().form
    names = [form.name_of(place) for place in range(len(form.items))]
    if len(names) == 2:
        labels = {place: show.plain(name[:22]) for place, name in enumerate(names)}
        return controls.choice(
            settings.ITEM_TO_EDIT, "Item to edit", labels, buttons=True, label_visibility="collapsed", width="stretch"
        )
    labels = {place: f"{place + 1}. {name}" for place, name in enumerate(names)}
    help = "The inputs below are this item's. Each sale of the first item also sells some of the others."
    return controls.choice(settings.ITEM_TO_EDIT, "Item to edit", labels, help=help) if len(names) > 2 else 0


def _cells(place: int, table: str) -> list[tuple[str, Field]]:
    return [cell for row in state.get(f"items.{place}.{table}") for cell in zip(row, TABLES[table], strict=True)]


def _steps(places: Sequence[int]) -> None:
    """The tables of holding rates of one item, or of two: side by side, if their cells are short enough."""
    helps = FIELDS["breaks"].help, FIELDS["holding_rates"].help
    times = show.plain(_unit("{times}"))
    st.markdown(f":small[Holding rate h, by how many {times} the item lasts]", help=_STEPS_HELP)
    longest = max((len(typed) for place in places for typed, _ in _cells(place, "steps")), default=0)
    side_by_side = len(places) > 1 and longest <= _NARROW_CELL_LETTERS
    with st.container(horizontal=side_by_side, gap="xsmall"):
        for place in places:
            headings, name = ("Over", text.subscript("h", place + 1)), f"Holding rate steps of item {place + 1}"
            controls.table(f"items.{place}.steps", name, headings, helps, 66 if len(places) > 1 else 120)
    with st.container():
        for place in places:
            whose = f"{text.subscript('h', place + 1)}: " if len(places) > 1 else ""
            controls.show_understood(_cells(place, "steps"), place, whose)
            show_problems(f"items.{place}.holding", whose)


def _demand(place: int) -> None:
    work, owner = state.workspace(), f"items.{place}"
    item = work.form.items[place]
    keys = keys_of(item["kind"])
    _choice(f"{owner}.kind", "Shape", SHAPES, "How the rate of sales changes with the time since the order arrived.")
    if "coefficients" in keys and item["kind"] not in POLYNOMIAL_NAMES:
        _choice(f"{owner}.degree", "Degree", range(len(POLYNOMIAL_NAMES), MAX_DEGREE + 1), "The highest power of t.")
    for slider in sliders.of_demand(place):
        slider.draw()
    if "times" in keys:
        headings = _unit("Time ({time})"), _unit("Units per {time}")
        controls.table(f"{owner}.points", "Demand table", headings, (FIELDS["times"].help, FIELDS["demand_rates"].help))
        controls.show_understood(_cells(place, "points"))
        show_problems(f"{owner}.demand")
    if "units" in keys:
        controls.text_box(f"{owner}.units", "Units sold in each interval", lines=True, help=_TOTALS_HELP)
        show_problems(f"{owner}.demand.units")
    if work.optimum:
        figure = demand_figure(work.scenario, place, work.optimum.periods[place])
        charts.chart(figure, "demand-preview", f"The demand f for {work.scenario.item_names[place]} over time")


def _add_companion() -> None:
    widgets.collect()
    form = state.workspace().form
    form.add_companion()
    state.put(settings.ITEM_TO_EDIT, len(form.items) - 1)


def _remove_item(place: int) -> None:
    state.keep_for_undo()
    del state.workspace().form.items[place : place + 1]
    state.put(settings.ITEM_TO_EDIT, 0)


def _item_settings(place: int) -> None:
    _label_box(f"items.{place}.name", "Item name", "Used in the answer and in downloads.")
    _optional(f"items.{place}.max_period", f"items.{place}.max_period")
    _choice(f"items.{place}.mode", "Holding mode", _MODES, _MODE_HELP)
    if place:
        st.button("Remove this item", on_click=_remove_item, args=(place,))


def _order_settings() -> None:
    full = len(state.workspace().form.items) >= MAX_ITEMS
    help = f"Adds a copy of the last item, up to {MAX_ITEMS} items."
    st.button("Add an item", on_click=_add_companion, disabled=full, help=help)
    _label_box("order.name", "Scenario name", "Used in downloads and their file names.")
    time_unit.draw()
    _label_box("order.currency", "Currency", "Such as €. It is only a label.")
    _optional("order.period_step", "period_step")
    controls.toggle(
        "order.common_period", "All items run out together", help="One common period: the classical joint order."
    )


def _section(name: str, label: str, path: str, draw_inputs: Callable[[], None]) -> None:
    """Draw inputs in an expander. While it is closed, any problem under ``path`` is shown below it."""
    if section := controls.section(settings.OPEN_SECTION.of(name), label):
        with section:
            draw_inputs()
    else:
        show_problems(path)


def _stock_effect_and_prices(place: int) -> None:
    """A section that opens by itself once one of its inputs is set, and then stays as the user leaves it."""
    name, items = settings.PRICES_SECTION, state.workspace().form.items
    typed = (item[key].strip() for item in items for key in ("stock_effect", *PRICE_NUMBERS))
    if state.get(name) is None and any(each not in ("", "0") for each in typed):
        state.put(name, True)
    if section := controls.section(name, "Stock effect and prices"):
        with section:
            sliders.of_item(place, "stock_effect").draw()
            price_inputs(place)
    else:
        for key in ("stock_effect", "price", "elasticity", "price_range"):
            show_problems(f"items.{place}.{key}")


def draw() -> None:
    _presets()
    sliders.ORDERING_COST.draw()
    # Two items are the paper's model, so r and both tables of holding rates are always in view.
    if pair := len(state.workspace().form.items) == 2:
        sliders.of_item(1, "attach_rate").draw()
        _steps([0, 1])
    place = _pick_item()
    for key in ("unit_cost", "deterioration", *(["attach_rate"] if place and not pair else [])):
        sliders.of_item(place, key).draw()
    if not pair:
        _steps([place])
    _section("demand", "Demand over time", f"items.{place}.demand", partial(_demand, place))
    _section("item", "Shelf life and item settings", f"items.{place}.max_period", partial(_item_settings, place))
    _stock_effect_and_prices(place)
    _section("order", "Add items; order settings", "period_step", _order_settings)
    pasted_table.listen()
    time_unit.ask_if_changed()
