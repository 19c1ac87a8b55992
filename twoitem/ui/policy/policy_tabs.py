"""What is folded below the pictures on the Policy page."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain, stockouts
from twoitem.analysis.sensitivity import alternatives
from twoitem.errors import ScenarioError
from twoitem.model.fields import SELLING_PERIOD
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.ui import projector, settings, state
from twoitem.ui.components import charts, controls, own_point, show
from twoitem.ui.policy import pin
from twoitem.views.policy import tables
from twoitem.views.policy.curves import breakdown_figure
from twoitem.views.policy.input_tables import steps_in_words
from twoitem.views.policy.slider_frame import SliderFrame


def details(frame: SliderFrame) -> None:
    optimum, scenario = frame.optimum, frame.optimum.scenario
    st.container(key="details").html(frame.html["details"])
    with st.container(key="below-details"):
        if stockouts.stockouts(optimum):
            common = state.remember("all in stock", scenario, lambda: stockouts.all_in_stock(optimum))
            show.note(stockouts.remedy(optimum, common))
            with st.container(horizontal=True, vertical_alignment="center"):
                help = "Makes all items run out together."
                st.button("Keep every item in stock", on_click=_keep_in_stock, help=help, disabled=not common)
                st.page_link("pages/plan.py", label="Plan a season of orders", icon=":material/calendar_month:")
        for item in frame.items:
            holding = scenario.items[item].holding
            if len(holding.rates) <= 12:
                show.note(f"{text.subscript('h', item + 1)} = {steps_in_words(holding)}")
        show.note(explain.pair_notes(scenario, explain.OTHERS_IN_CELLS))
        if frame.cells and not frame.cells.complete:
            show.note("The grid shows only the cells near the optimum.")


def _keep_in_stock() -> None:
    state.keep_for_undo()
    state.put("order.common_period", True)


def costs(optimum: Policy) -> None:
    scenario = optimum.scenario
    total, spoilt = text.money(optimum.total_cost, scenario.currency), text.quantity(sum(optimum.units_deteriorated))
    st.markdown(
        show.plain(f"One order costs {total} in all, and {spoilt} of its units spoil. {explain.TWO_COST_RATES}")
    )
    charts.chart(breakdown_figure(optimum), "breakdown", "The cost of one order, by cause")


def own_periods(optimum: Policy) -> None:
    scenario, write = optimum.scenario, PeriodText(optimum.scenario)
    show.note("An empty box keeps the optimal period, or runs out with the first item if that is later.")
    with st.grid(min(len(scenario.items), 4)):
        for item, name in enumerate(scenario.item_names[: 1 if scenario.common_period else None]):
            symbol = "Common period" if scenario.common_period else f"{name}: {text.subscript('T', item + 1)}"
            label = f"{symbol} ({text.unit('{times}', scenario.time_unit)})"
            best = write.period(optimum.periods[item], optimum.just_over[item])
            help = f"{SELLING_PERIOD.help} You can type a unit, as in 14 days."
            controls.number_box(settings.OWN_PERIOD.of(item), label, SELLING_PERIOD, help=help, placeholder=best)
    try:
        given = own_point.policy(optimum)
    except ScenarioError as error:
        for problem in error.problems[:3]:
            st.error(show.plain(problem.message))
        return
    if not given:
        return
    st.button("Clear my periods", on_click=own_point.put, args=({}, len(scenario.items)))
    show.table(tables.comparison_rows([given, optimum]), "Your periods beside the optimum")
    show.note(" ".join([explain.calendar_note(given, optimum, "your periods"), stockouts.summary(given)]).strip())


def other_modes(optimum: Policy) -> None:
    scenario = optimum.scenario
    show.note(
        "The best answer under other rules. A retroactive holding rate is paid throughout, and an incremental "
        "one only for the time to which it applies. With a common period, all items run out together."
    )
    period, unit = text.unit("First item lasts ({times})", scenario.time_unit), explain.per_time(scenario)
    rows = [["Holding mode", "Periods", period, f"Cost rate π ({unit})", "Change", "Calendar cost", "Change"]]
    marked = []
    with st.spinner("Solving…"):
        results = state.remember("alternatives", scenario, lambda: alternatives(scenario))
    for mode, common, result in results:
        row = [mode.capitalize(), "Common" if common else "Separate"]
        if isinstance(result, ScenarioError):
            rows.append([*row, "no optimum", "–", "–", "–", "–"])
            continue
        if result.scenario == scenario:
            row[1] += " (today)"
            marked.append(len(rows))
        row.append(tables.written_periods(result)[0])
        for new, old in (
            (result.cost_rate, optimum.cost_rate),
            (result.calendar_cost_rate, optimum.calendar_cost_rate),
        ):
            row += [text.cost(new), text.percent(new / old - 1, signed=True)]
        rows.append(row)
    show.table(rows, "Alternatives", marked, words=2)
    show.note("Each row has the least π for its rules, within the limits. Its calendar cost may rank differently.")


# Each tab's label and contents, by its name in a link.
TABS = {
    "Costs": ("Costs", costs),
    "Try my own periods": ("Try my own periods", own_periods),
    "Alternatives": ("Alternatives", other_modes),
    "Pin and compare": ("Pin and compare", pin.compare),
}


def details_are_open() -> bool:
    return state.get(settings.POLICY_TAB) == "Details" and not projector.is_on()


def draw(frame: SliderFrame) -> None:
    labels = {"Details": "Details"} | {name: label for name, (label, _) in TABS.items()}
    name = controls.optional_choice(settings.POLICY_TAB, "More about this answer", labels)
    if name == "Details":
        details(frame)
    elif name:
        with st.container(key="tab"):
            _, draw_tab = TABS[name]
            draw_tab(frame.optimum)
