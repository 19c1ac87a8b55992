"""The last section of the Fit page takes the chosen items' costs from the shop's tables, which Order also uses."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.numbers import parse_typed
from twoitem.model.dates import days_in
from twoitem.model.fields import FIELDS, MAX_LABEL_LENGTH, MAX_PLAN_STEPS
from twoitem.model.scenario import WEEKDAYS
from twoitem.planning.ordering.shop import ShopItem, Supplier
from twoitem.planning.shop_tables import COLUMNS, checked_shop
from twoitem.planning.shop_tables.tables import TextRow
from twoitem.sales.expected_demand import ExpectedDemand
from twoitem.sales.history import Sales
from twoitem.sales.scenario_from_sales import Costs
from twoitem.ui import state
from twoitem.ui.components import show
from twoitem.ui.order import editors, other_tables, upkeep
from twoitem.ui.order.open_shop import OpenShop

_ITEM_COLUMNS = ("unit_cost", "on_hand", "shelf_life", "pack_size", "supplier")
_TERMS = ("ordering_cost", "lead_time", "delivery_days")
# A plan needs no price, but checking the tables does. No cost is above this one.
_ANY_PRICE = f"{COLUMNS['items']['price'].largest:.0f}"


def ask(shop: OpenShop, sales: Sales, names: Sequence[str], expected: ExpectedDemand) -> Costs | None:
    """Draw the tables for the chosen items, and return their costs, or None while one is missing or wrong."""
    days, tables = days_in(expected.time_unit) or 1, shop.tables
    place_of = {row["item"]: place for place, row in enumerate(tables.items)}
    places = [place_of[name] for name in names]
    rows = [tables.items[place] for place in places]
    # The plan has one delivery for all its items, so it takes the terms of the main item's supplier.
    main = upkeep.key_of(rows[0], "supplier")
    own_terms = [place for place, row in enumerate(tables.suppliers) if upkeep.key_of(row, "supplier") == main]
    terms = tables.suppliers[own_terms[0]]
    _take_costs_from_link(shop, rows, terms, expected.time_unit)

    chosen = set(names)
    priced = [row | {"price": _ANY_PRICE} if row["item"] in chosen else {"item": row["item"]} for row in tables.items]
    only_costs = replace(tables, items=priced, stock=[], placed=[], overruled=[], events=[])
    checked, problems = checked_shop(only_costs, sales.names, shop.today)
    problems = [problem for problem in problems if not problem.warning]
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        other_tables.currency(shop)
    with st.container():
        editors.items(shop, problems, places, toolbar, _ITEM_COLUMNS)
    with st.container():
        editors.suppliers(shop, problems, own_terms, _TERMS)

    items = {item.name: item for item in checked.items}
    needed = [f"the cost of {row['item']}" for row in rows if upkeep.value("items", row, "unit_cost") is None]
    if not upkeep.value("suppliers", terms, "ordering_cost"):
        needed.append("a cost of a delivery above 0")
    if needed:
        st.info(show.plain(f"To plan, type {text.listed(needed)}."))
    if needed or chosen - items.keys():
        return None
    supplier = items[names[0]].supplier
    plan, notes = _plan_settings(supplier, terms, expected, days)
    if others := [name for name in names if items[name].supplier != supplier]:
        notes.append(f"The plan delivers all items together, so {text.listed(others)} will come with {names[0]}.")
    if old := [name for name in names if items[name].on_hand and (items[name].counted or shop.today) != shop.today]:
        notes.append(f"The stock of {text.listed(old)} was not counted today, so the plan leaves that count out.")
    if not days_in(expected.time_unit):
        notes.append("Your file does not say how long a period is, so a day in these tables stands for one period.")
    show.note(" ".join(notes))
    return {
        "currency": tables.currency[:MAX_LABEL_LENGTH],
        "ordering_cost": supplier.ordering_cost,
        "plan": plan,
        "items": {row["item"]: _item_costs(shop, items[row["item"]], row, days) for row in rows},
    }


def _item_costs(shop: OpenShop, item: ShopItem, row: TextRow, days: float) -> dict[str, Any]:
    """Convert from the tables' days to a time unit of so many ``days``."""
    holding = item.holding
    return {
        "unit_cost": item.unit_cost,
        "deterioration": item.deterioration * days,
        "max_period": item.shelf_life and item.shelf_life / days,
        "pack_size": upkeep.value("items", row, "pack_size"),
        "on_hand": item.on_hand if (item.counted or shop.today) == shop.today else None,
        "holding": {
            "mode": holding.mode,
            "breaks": [time / days for time in holding.breaks],
            "rates": [rate * days for rate in holding.rates],
        },
    }


def _plan_settings(
    supplier: Supplier, terms: TextRow, expected: ExpectedDemand, days: float
) -> tuple[dict[str, Any], list[str]]:
    """Return only the settings that were typed, so that the others can be kept from the last plan."""
    plan: dict[str, Any] = {}
    notes = []
    if upkeep.value("suppliers", terms, "lead_time") is not None:
        plan["lead_time"] = supplier.lead_time / days
    if upkeep.value("suppliers", terms, "delivery_days"):
        if expected.plan.get("start") and expected.plan["horizon"] * days <= MAX_PLAN_STEPS:
            plan["weekdays"] = [WEEKDAYS[day] for day in supplier.delivery_days]
        else:
            notes.append(f"The delivery days are left out: they need dated sales, and at most {MAX_PLAN_STEPS:,} days.")
    # Fit once asked for a safety margin, and a link may still hold it.
    if type(margin := state.get("fit-margin")) is float and margin and FIELDS["margin"].accepts(margin):
        plan["margin"] = margin
        notes.append(f"The link's safety margin of {text.percent(margin)} goes to the plan.")
    return plan, notes


def _take_costs_from_link(shop: OpenShop, rows: Sequence[TextRow], terms: TextRow, time_unit: str) -> None:
    """Fit once had boxes of its own, and a link may still hold their values. They fill the cells that are empty."""
    view, days = state.workspace().view, days_in(time_unit) or 1
    # Each value's name in the link, its cell, and what converts it to days.
    cells = [("cost-ordering_cost--", terms, "ordering_cost", 1.0)]
    for row in rows:
        cells += [(f"cost-{key}-{row['item']}-", row, key, 1.0) for key in ("unit_cost", "pack_size")]
        cells.append((f"cost-max_period-{row['item']}-{time_unit}", row, "shelf_life", days))
        cells.append((f"cost-holding_rates-{row['item']}-{time_unit}", row, "rate_1", 1 / days))
        cells.append((f"cost-deterioration-{row['item']}-{time_unit}", row, "deterioration", 1 / days))
    kept = []
    if not any(name in view for name in ("cost-currency", *(cell[0] for cell in cells))):
        return
    for name, row, key, factor in cells:
        if isinstance(typed := view.pop(name, None), str) and typed.strip():
            with suppress(TwoItemError):
                value = parse_typed(typed) * factor
                typed = f"{round(value, 0) if key == 'shelf_life' and days > 1 else value:.12g}"
            if shop.is_sample or not row.get(key):
                row[key] = typed
            elif row[key] != typed:
                kept.append(key)
    if isinstance(currency := view.pop("cost-currency", None), str) and (shop.is_sample or not shop.tables.currency):
        shop.tables.currency = currency[:MAX_LABEL_LENGTH]
    if kept:
        st.toast(f"The link differs from your shop in {text.count(len(kept), 'value')}. Your own were kept.")
    # So that the browser remembers them, and the link drops them.
    st.rerun()
