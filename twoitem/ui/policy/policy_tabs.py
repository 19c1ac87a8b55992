"""What is folded below the pictures on the Policy page."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain, stockouts
from twoitem.analysis.alternatives import alternatives
from twoitem.analysis.own_periods import best_of_its_kind, comparison
from twoitem.errors import ScenarioError
from twoitem.model.fields import SELLING_PERIOD
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.ui import projector, settings, state
from twoitem.ui.components import charts, controls, downloads, own_point, show
from twoitem.ui.policy import pin
from twoitem.views.policy import tables
from twoitem.views.policy.alternatives import AS_ENTERED, alternative_file_rows, alternative_rows
from twoitem.views.policy.curves import breakdown_figure
from twoitem.views.policy.input_tables import steps_in_words
from twoitem.views.policy.slider_frame import SliderFrame

_QUESTIONS = """The time between orders differs with the question that is asked:
- **The optimum of the paper's model**: which order has the lowest π, if an item may sell out?
- **Every item in stock** (a common period): which repeated order costs least, if none may?
- **Prices**: which prices and repeated order earn most, counting the sales too?
- **Plan**: which deliveries cost least over a season, in which demand does not start again with each order?
"""


def details(frame: SliderFrame) -> None:
    scenario = frame.optimum.scenario
    st.container(key="details").html(frame.html["details"])
    with st.container(key="below-details"):
        if not frame.checked.serious:
            best = stockouts.best_in_stock(scenario) if frame.checked.stockouts else None
            show.note(" ".join(stockouts.in_stock_parts(best)) if best else "")
            _other_answers(best)
        for item in frame.items:
            holding = scenario.items[item].holding
            if len(holding.rates) <= 12:
                show.note(f"{text.subscript('h', item + 1)} = {steps_in_words(holding)}")
        show.note(explain.pair_notes(scenario, explain.OTHERS_IN_CELLS))
        if frame.cells and not frame.cells.complete:
            show.note("The grid shows only the cells near the optimum.")


def _other_answers(in_stock: Policy | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if in_stock:
            help = "Makes all items run out together, on every page."
            st.button("Keep every item in stock", on_click=_keep_in_stock, help=help)
        st.page_link("pages/prices.py", label="Find the most profitable prices", icon=":material/sell:")
        st.page_link("pages/plan.py", label="Plan a season of orders", icon=":material/calendar_month:")
    st.caption(_QUESTIONS)


def _keep_in_stock() -> None:
    state.keep_for_undo()
    state.put("order.common_period", True)


def costs(optimum: Policy) -> None:
    advised = stockouts.check(optimum).advised
    total = text.money(advised.total_cost, optimum.scenario.currency)
    order = "One order" if advised is optimum else "The advised order"
    words = f"{order} costs {total} in all, and {text.quantity(sum(advised.units_deteriorated))} of its units spoil."
    st.markdown(show.plain(f"{words} {explain.TWO_COST_RATES}"))
    charts.chart(breakdown_figure(advised), "breakdown", f"The cost of {order.lower()}, by cause")


def own_periods(optimum: Policy) -> None:
    scenario, write = optimum.scenario, PeriodText(optimum.scenario)
    show.note("Leave a box empty for the optimal period. No item may run out before the first one does.")
    with st.grid(min(len(scenario.items), 4)):
        for item, name in enumerate(scenario.item_names[: 1 if scenario.common_period else None]):
            symbol = "Common period" if scenario.common_period else f"{name}: {text.subscript('T', item + 1)}"
            label = f"{symbol} ({text.unit('{times}', scenario.time_unit)})"
            optimal = write.period(optimum.periods[item], optimum.just_over[item])
            help = f"{SELLING_PERIOD.help} You can type a unit, as in 14 days."
            controls.number_box(settings.OWN_PERIOD.of(item), label, SELLING_PERIOD, help=help, placeholder=optimal)
    try:
        given = own_point.policy(optimum)
    except ScenarioError as error:
        for problem in error.problems[:3]:
            st.error(show.plain(problem.message))
        return
    if not given:
        return
    st.button("Clear my periods", on_click=own_point.put, args=({}, len(scenario.items)))
    best = best_of_its_kind(given, optimum)
    st.markdown(show.plain(comparison(given, best)))
    both = {given.label: given, best.label if best is optimum else "Best with every item in stock": best}
    show.table(tables.comparison_rows(both), "Your periods beside the optimum")
    show.note(stockouts.summary(stockouts.check(given, find_in_stock=False)))


def other_modes(optimum: Policy) -> None:
    scenario = optimum.scenario
    show.note(
        "The lowest π under other rules. A retroactive holding rate is paid throughout, and an incremental "
        "one only for the time to which it applies. With a common period, all items run out together."
    )
    today = downloads.renamed(optimum)
    with st.spinner("Solving…"):
        found = state.remember("alternatives", scenario, lambda: alternatives(today))
    rows = alternative_rows(today, found, [0, controls.chosen_companion(scenario)][: len(scenario.items)])
    show.table(rows, "Alternatives", [place for place, row in enumerate(rows) if AS_ENTERED in row[1]], words=2)
    show.note(
        "“Sold out” is the share of the time for which the first item's shelf is empty. No cost counts those lost "
        "sales, so a change in cost shows only what the other holding mode does to the same kind of periods."
        + " A change in profit is against the marked row."
        * (optimum.profit_rate is not None)
    )
    file = downloads.table(downloads.name_for(scenario, "alternatives.csv"), alternative_file_rows, found)
    downloads.menu({"Alternatives (CSV)": file}, "With every item, at full precision.", "Save the table")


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
    if frame.checked.serious:
        with st.container(key="other-answers"):
            _other_answers(frame.checked.in_stock)
