"""An item's price inputs, which the sidebar and the Prices page both draw."""

import streamlit as st

from twoitem import text
from twoitem.analysis.assumed_prices import assumed_values
from twoitem.model.fields import FIELDS
from twoitem.ui import state
from twoitem.ui.components import controls, show
from twoitem.ui.sliders import show_problems

_RESPONSES = {"linear": "By equal amounts, down to 0", "constant": "By equal percentages"}
_RESPONSE_HELP = (
    "**Equal amounts**: each rise loses the same number of sales, so at some price nothing sells (a linear response). "
    "**Equal percentages**: each rise of 1% loses the same share of the remaining sales, so some always sell "
    "(a constant elasticity). The two agree near today's price."
)
_ELASTICITY_HELP = (
    "The price elasticity ε. If a price 10% higher would lose you about 25% of the sales, type 2.5. "
    "If it is empty or 0, a price that you typed is kept as it is."
)


def price_inputs(place: int, where: str = "") -> None:
    """Draw them for one item, each with its messages. ``where`` tells them apart from the sidebar's."""
    work = state.workspace()
    order, item = work.form.order, f"items.{place}"
    money = text.unit(FIELDS["price"].unit, order["time_unit"], order["currency"])
    assumed = assumed_values(work.scenario).get(place, {}) if work.page.route == "prices" else {}
    no_price, no_elasticity = (
        f"Assumed: {text.number(assumed[key])}" if key in assumed else otherwise
        for key, otherwise in (("price", "Type a price"), ("elasticity", "0: keep today's price"))
    )

    def box(key: str, label: str, unit: str, help: str, empty: str) -> None:
        label = f"{label} :gray[({show.plain(unit)})]"
        controls.text_box(f"{item}.{key}", label, where=where, help=help, placeholder=empty)

    # A container keeps the later boxes in their places when a message comes or goes.
    with st.container():
        box("price", FIELDS["price"].label, money, FIELDS["price"].help, no_price)
        show_problems(f"{item}.price")
    with st.container():
        box("elasticity", "Sales lost if the price rises by 1%", "percent", _ELASTICITY_HELP, no_elasticity)
        show_problems(f"{item}.elasticity")
    label = "As the price keeps rising, sales fall"
    controls.choice(f"{item}.price_response", label, _RESPONSES, where=where, help=_RESPONSE_HELP)
    with st.container():
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            box("lowest_price", "Lowest price", money, FIELDS["price_range"].help, "Half today's")
            box("highest_price", "Highest price", money, FIELDS["price_range"].help, "Twice today's")
        show_problems(f"{item}.price_range")
