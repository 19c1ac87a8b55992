"""The last sections of the Fit page ask for the user's costs, and replay past sales to help choose a safety margin."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.errors import ScenarioError
from twoitem.model.fields import FIELDS, MAX_LABEL_LENGTH
from twoitem.planning import replay
from twoitem.sales.expected_demand import usual_ahead
from twoitem.sales.history import Sales
from twoitem.sales.scenario_from_sales import Costs
from twoitem.ui import state
from twoitem.ui.components import charts, controls, show
from twoitem.ui.components.jobs import job
from twoitem.views.shop.sales_figures import replay_figure, replay_rows

# Each item's boxes: the field, its label here, and what an empty box means if it may be empty.
_ITEM_BOXES = (
    ("unit_cost", "Unit cost", None),
    ("holding_rates", "Holding rate", None),
    ("deterioration", "Spoilage", "0%"),
    ("max_period", "Shelf life", "None"),
    ("pack_size", "Pack size", "Any amount"),
)


def ask(names: Sequence[str], time_unit: str) -> Costs | None:
    """Return the costs, or None until each required one is typed. No box starts with another scenario's value."""
    complete = True

    def box(key: str, label: str, empty: str | None, owner: str = "") -> float | None:
        nonlocal complete
        field = FIELDS[key]
        unit = text.unit(field.unit, time_unit, currency)
        # A value typed for days must not be taken for weeks.
        name = f"cost-{key}-{owner}-{time_unit if '{time}' in field.unit else ''}"
        with st.container():
            value = controls.number_box(name, f"{label} ({unit})", help=field.help, placeholder=empty or "Needed")
            if value is not None and not field.accepts(value):
                st.error(field.complaint(value))
                complete = False
        complete &= value is not None or (empty is not None and not str(state.get(name) or "").strip())
        return value

    with st.grid(5, min_column_width=150):
        help = "Such as €. It is only a label."
        currency = controls.text_box(
            "cost-currency", "Currency", help=help, max_chars=MAX_LABEL_LENGTH, placeholder="Optional"
        )
        costs: dict[str, Any] = {"currency": currency, "ordering_cost": box("ordering_cost", "Ordering cost", None)}
    costs["items"] = {}
    for name in names:
        with st.grid(5, min_column_width=150, vertical_alignment="bottom"):
            item = {key: box(key, f"{label} of {name}", empty, name) for key, label, empty in _ITEM_BOXES}
        holding = {"rates": [item.pop("holding_rates")]}
        costs["items"][name] = {**item, "deterioration": item["deterioration"] or 0.0, "holding": holding}
    return costs if complete else None


def pick_margin(sales: Sales, costs: Costs, time_unit: str) -> float:
    """Ask for the safety margin, and show how it would have done on the last rows of the sales."""
    margins = {margin: text.percent(margin) for margin in replay.MARGINS}
    margin = controls.choice("fit-margin", "Safety margin", margins, buttons=True, help=FIELDS["margin"].help)
    try:
        rows = 2 * usual_ahead(sales.periods)
        found = job("Trying it on past sales", replay.replay, sales, costs, time_unit, rows, heavy=len(sales.names) > 4)
    except ScenarioError as error:
        why = f"{error.problems[0].message} The Plan page has those inputs."
        st.warning(show.plain(f"These orders cannot be tried on your past sales. {why}"))
        return margin
    if found is None:
        show.note("There are too few past sales to try a margin on, so the margin is your own judgement.")
        return margin
    place = replay.MARGINS.index(margin)
    result, stretch = found.by_margin[place], f"the {found.periods.duration(found.rows)} from {found.periods.name(0)}"
    st.markdown(
        show.plain(
            f"Ordering this way for {stretch}, on a forecast from before then and with a margin of {margins[margin]}, "
            f"would have served {text.percent(result.served)} of your sales and wasted "
            f"{text.percent(result.wasted_share)} of what you bought."
        )
    )
    picture, table = st.columns(2, gap="medium")
    with picture:
        charts.chart(replay_figure(found), "replay", "Unserved demand and waste against the safety margin")
    with table:
        show.table(replay_rows(found, costs["currency"]), "The replay at each margin", [place + 1])
    show.note(f"The cost is of ordering, holding and waste; it leaves out lost sales. {replay.CAVEATS}")
    return margin
