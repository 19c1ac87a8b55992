"""The end of Plan's first step: Order's own tables for the chosen items, and the one cost that is only the plan's."""

from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.fields import FIELDS, is_price_input
from twoitem.model.scenario import Scenario
from twoitem.shop.sales.history import Sales
from twoitem.shop.tables import CellProblem, checked_shop
from twoitem.shop.tables.names import supplier_of
from twoitem.shop.tables.shop import Shop
from twoitem.ui import state
from twoitem.ui.components import controls, show
from twoitem.ui.shop import editors, other_tables
from twoitem.ui.shop.open_shop import OpenShop, todays_order
from twoitem.ui.shop.plan import old_links, plan_settings

_DELIVERY_COST = "shop-season-delivery-cost"
_ITEM_COLUMNS = ("unit_cost", "shelf_life", "pack_size", "supplier", "on_hand")
_TERMS = ("lead_time", "order_days", "delivery_days")


def open_old_link(shop: OpenShop) -> None:
    view = state.workspace().view
    before = len(view)
    if lost := old_links.move_costs(view, shop.tables, overwrite=shop.is_sample):
        st.toast(f"The link differs from your shop in {text.count(lost, 'value')}. Your own were kept.")
    moved = len(view) < before
    if "cost-ordering_cost--" in view:
        state.put(_DELIVERY_COST, view.pop("cost-ordering_cost--"))
    if type(margin := view.pop(plan_settings.OLD_MARGIN.name, None)) is float:
        state.put("order.margin", f"{100 * margin:.12g}")
    if moved or margin:
        # So that the browser remembers them, and the link drops them.
        st.rerun()


def draw_tables(shop: OpenShop, names: Sequence[str], problems: Sequence[CellProblem]) -> None:
    place_of = {row["item"]: place for place, row in enumerate(shop.tables.items)}
    places = [place_of[name] for name in names]
    # The plan has one delivery for all its items, so it takes the terms of the main item's supplier.
    main = supplier_of(shop.tables.items[places[0]])
    terms = [place for place, row in enumerate(shop.tables.suppliers) if supplier_of(row) == main]
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        other_tables.currency(shop)
    with st.container():
        editors.items(shop, problems, places, toolbar, _ITEM_COLUMNS)
    with st.container():
        editors.suppliers(shop, problems, terms, _TERMS)
    other_tables.dated_tables(shop, problems)


def ask_delivery_cost(shop: OpenShop, chosen: Shop, names: Sequence[str]) -> float | None:
    """Return the cost of a delivery, or None while it or anything in the tables is missing or wrong."""
    costed = {row["item"] for row in shop.tables.items if row.get("unit_cost")}
    needed = [f"the cost of {name}" for name in names if name not in costed]
    cost = _delivery_cost_box(chosen.items[0].supplier.ordering_cost if chosen.items else 0, shop.tables.currency)
    if not FIELDS["ordering_cost"].accepts(cost):
        needed.append("a cost of a delivery above 0")
    with st.container():
        if needed:
            st.info(show.plain(f"To plan, type {text.listed(needed)}."))
        elif faulty := set(names) - {item.name for item in chosen.items}:
            st.info(show.plain(f"To plan {text.listed(sorted(faulty))}, put right what is marked ⚠ here or on Order."))
        else:
            return cost
    return None


def _delivery_cost_box(suppliers_cost: float, currency: str) -> float:
    """Order takes a delivery to be free unless told otherwise. A plan cannot, so it has a box of its own."""
    label = "Cost of a delivery, for this plan only" + (f" ({currency})" if currency else "")
    help = "What each delivery costs you, whatever its size, with your own time. Today's order does not use this box."
    empty = f"{text.number(suppliers_cost)}, as on Order" if suppliers_cost else "Such as 20"
    typed = controls.number_box(_DELIVERY_COST, label, help=help, placeholder=empty, width=320)
    is_empty = not str(state.get(_DELIVERY_COST, "")).strip()
    return suppliers_cost if is_empty else typed or 0


def with_earlier_inputs(new: Scenario) -> Scenario:
    """Keep what a shop's tables do not hold: the safety margin, and the price inputs of items with the same name."""
    old = state.workspace().scenario
    earlier = dict(zip(map(str.casefold, old.item_names), old.to_dict()["items"], strict=True))
    changes = {"plan.margin": old.plan.margin}
    for place, name in enumerate(new.item_names):
        inputs = earlier.get(name.casefold(), {})
        changes |= {f"items.{place}.{key}": value for key, value in inputs.items() if is_price_input(key)}
    return new.replace(changes)


def show_todays_order(shop: OpenShop, sales: Sales, names: Sequence[str]) -> None:
    """Show what the Order page now says of these items, so that no edit here changes it unseen."""
    checked = checked_shop(shop.tables, sales.names, shop.today, sales.closed_weekdays)[0]
    if not (ordered := [item.name for item in checked.items if item.name in names]):
        return
    # Sales by the month, or without dates, give no order.
    with suppress(TwoItemError):
        order = todays_order(sales, checked, shop.today)
        units = {name: sum(line.quantity for line in order.rows if line.item == name) for name in ordered}
        amounts = [f"{text.count(quantity, 'unit')} of {name}" for name, quantity in units.items()]
        st.markdown(show.plain(f"With these tables, today's order is {text.listed(amounts)}."))
