"""An item's price inputs, which the sidebar and the Prices page both draw."""

import streamlit as st

from twoitem import text
from twoitem.model.fields import FIELDS
from twoitem.ui import state
from twoitem.ui.components import controls, show
from twoitem.ui.sliders import show_problems

_RESPONSES = {"linear": "The same number of sales", "constant": "The same share of sales"}
_RESPONSE_HELP = (
    "**The same number** of sales is lost for each rise, so at some price nothing sells (a linear response). "
    "**The same share** of the remaining sales is lost for each rise of 1%, so some always sell (a constant "
    "elasticity). The two agree near today's price."
)
_ELASTICITY_HELP = (
    "The price elasticity. If a price 10% higher would lose you about 25% of the sales, type 2.5. "
    "If it is empty or 0, the price is kept as it is."
)


def price_inputs(place: int, where: str = "") -> None:
    """Draw them for one item, each with its messages. ``where`` tells them apart from the sidebar's."""
    order, item = state.workspace().form.order, f"items.{place}"
    money = text.unit(FIELDS["price"].unit, order["time_unit"], order["currency"])

    def box(key: str, label: str, unit: str, help: str, empty: str) -> None:
        label = f"{label} :gray[({show.plain(unit)})]"
        controls.text_box(f"{item}.{key}", label, where=where, help=help, placeholder=empty)

    # A container keeps the later boxes in their places when a message comes or goes.
    with st.container():
        box("price", FIELDS["price"].label, money, FIELDS["price"].help, "None")
        show_problems(f"{item}.price")
    with st.container():
        box("elasticity", "Sales lost if the price rises by 1% (ε)", "%", _ELASTICITY_HELP, "0: keep today's price")
        show_problems(f"{item}.elasticity")
    controls.choice(f"{item}.price_response", "Each further rise loses", _RESPONSES, where=where, help=_RESPONSE_HELP)
    with st.container():
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            box("lowest_price", "Lowest price", money, FIELDS["price_range"].help, "Half today's")
            box("highest_price", "Highest price", money, FIELDS["price_range"].help, "Twice today's")
        show_problems(f"{item}.price_range")
