"""The folded end of the Order page: the dated tables, today's date, and the replay."""

from collections.abc import Sequence
from datetime import date

import streamlit as st

from twoitem import text
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.shop.forecast.futures import days_per_period
from twoitem.shop.order.replay import replay
from twoitem.shop.sales.history import Sales
from twoitem.shop.tables import CellProblem
from twoitem.shop.tables.cells import value
from twoitem.shop.tables.dated_rows import WHO_IS_CLOSED
from twoitem.shop.tables.shop import Shop
from twoitem.shop.tables.tables import TextRow
from twoitem.shop.views.order_figures import replay_rows, replay_verdict
from twoitem.ui import state
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.components.jobs import job
from twoitem.ui.shop import editors, open_shop
from twoitem.ui.shop.open_shop import OpenShop

_TABLES = {
    "events": (
        "Holidays, busy days and sell-outs",
        "Give a date and one of these events: closed, no delivery, expect (with units or a factor), sold out, unusual "
        "or normal. Closed is for your shop, and no delivery for a supplier's holiday. An event without an item or a "
        "supplier is about the whole shop.",
    ),
    "stock": (
        "Stock by delivery date",
        "Use this when the age of your stock matters: one row for what is left of each delivery this morning. The rows "
        "are added to a Stock today that you typed. From tomorrow, sales are taken off them.",
    ),
    "placed": (
        "Orders placed",
        "Mark as placed fills this in. Correct a row if a delivery was short or late, and add orders made elsewhere.",
    ),
}
# A replay of more items than this takes longer than starting a process.
_FEW_ITEMS = 10


def ask_who_is_closed(shop: OpenShop, problems: Sequence[CellProblem]) -> None:
    """Ask what a "closed" event that names a supplier means. The answer is written into its row."""

    def answer(row: TextRow, supplier: bool) -> None:
        if supplier:
            row["event"] = "no delivery"
        else:
            row.pop("supplier", None)
            row.pop("item", None)
        shop.version += 1

    for place in (problem.row for problem in problems if problem.message == WHO_IS_CLOSED):
        row = shop.tables.events[place]
        name = show.plain(row.get("supplier") or row["item"])
        days = " to ".join(text.day(day) for key in ("date", "until") if (day := value("events", row, key)))
        waiting = f"Answer to see your orders from {name}. Any that you have placed still stand."
        st.warning(f"Who is closed, {days}: {name} or your shop? {waiting}")
        with st.container(horizontal=True):
            st.button(f"{name} does not deliver", f"closed-supplier-{place}", on_click=answer, args=(row, True))
            st.button("My shop is closed", f"closed-shop-{place}", on_click=answer, args=(row, False))


def dated_tables(shop: OpenShop, problems: Sequence[CellProblem]) -> None:
    for table, (label, about) in _TABLES.items():
        editors.dated(shop, problems, table, label, about)


def date_and_currency(shop: OpenShop) -> None:
    if folded := controls.section("shop-date-open", "Today's date and currency"):
        with folded, st.container(horizontal=True):
            help = "The morning to order on. Leave it empty for the date of this browser."
            widget = widgets.bind(
                open_shop.TODAY, state.get(open_shop.TODAY), lambda day: state.put(open_shop.TODAY, day)
            )
            ends = date(1990, 1, 1), date(2199, 1, 1)
            st.date_input("Today", widget.initial, *ends, key=widget.key, format="YYYY-MM-DD", help=help, width=200)
            currency(shop)


def currency(shop: OpenShop) -> None:
    def write(typed: str) -> None:
        shop.tables.currency = typed.strip()

    widget = widgets.bind("shop-currency", shop.tables.currency, write, options=id(shop))
    help = "Such as €. It is only a label."
    st.text_input(
        "Currency", widget.initial, MAX_LABEL_LENGTH, widget.key, help=help, placeholder="Optional", width=200
    )


def draw_replay(sales: Sales, shop: Shop) -> None:
    if not (folded := controls.section("shop-replay-open", "Would it have worked?")):
        return
    with folded:
        if days_per_period(sales) > 1:
            st.markdown("This needs sales by day, and yours are by week.")
            return
        found = job("Ordering again for your last weeks", replay, sales, shop, heavy=len(shop.items) > _FEW_ITEMS)
        if found is None:
            st.markdown("This needs several weeks of sales by day, and your file has too few.")
            return
        st.markdown(show.plain(replay_verdict(found, shop.currency)))
        show.table(replay_rows(found, shop.currency), "This page's orders beside the hand rule")
        show.note(" ".join(found.caveats))
