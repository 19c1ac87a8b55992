"""The Order page's table of items: what is known of each one's stock, and which are not ordered."""

from collections.abc import Sequence
from datetime import date
from difflib import get_close_matches

import streamlit as st

from twoitem.files.table import name_key
from twoitem.shop.order.result import OrderLine
from twoitem.shop.sales.history import Sales, rough
from twoitem.shop.stock.ledger import last_count
from twoitem.shop.tables import CellProblem
from twoitem.shop.tables.cells import value
from twoitem.shop.tables.names import some_names, supplier_of
from twoitem.shop.tables.shop import NotOrdered, Shop, ShopItem
from twoitem.shop.tables.tables import TextRow
from twoitem.shop.views.order_sheet import units
from twoitem.ui.components import controls, show
from twoitem.ui.shop import editors, shop_files, upkeep
from twoitem.ui.shop.editors import Column
from twoitem.ui.shop.open_shop import OpenShop

# A table with more rows than this gets a search box.
_FEW_ITEMS = 10
# A price in the file counts as changed if it differs from the table's by this share.
_PRICE_CHANGE = 0.05


def _short(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def _expected(row: TextRow, item: ShopItem | None, line: OrderLine | None, today: date) -> str:
    count, counted = value("items", row, "on_hand"), value("items", row, "counted") or today
    if count is not None and counted == today:
        return "Counted today"
    if item and (last := last_count(item, today))[1]:
        count, counted = last[0], last[1]
    past = "not counted" if count is None else f"was {units(count)} on {_short(counted)}"
    if not (item and line):
        return "" if count is None else past[0].upper() + past[1:]
    # Like a count, the estimate leaves out this morning's delivery.
    estimate = line.on_hand - sum(lot.quantity for lot in item.lots if lot.delivery_date == today)
    if count is None and not item.lots:
        return "Not counted: taken as 0"
    return f"About {rough(max(round(estimate, 1), 0))} ({past})"


def short_reason(reason: NotOrdered) -> str:
    """Say why an item is not ordered, in few enough words for a cell. A problem has a message of its own."""
    return {"problem": "see ⚠ below", "lacks": f"no {reason.what}", "unlisted": "not in this table"}[reason.kind]


def stock_columns(shop: OpenShop, checked: Shop, places: Sequence[int]) -> list[Column]:
    """The estimates come from the last order that was worked out, so that the table need not wait for the next."""
    order, rows = shop.last_order, [shop.tables.items[place] for place in places]
    lines = {line.item: line for line in order.rows} if order and order.today == shop.today else {}
    items = {item.name: item for item in checked.items}
    reasons, expected, coming = dict(checked.not_ordered), [], []
    for row in rows:
        item = items.get(row["item"])
        expected.append(_expected(row, item, lines.get(row["item"]), shop.today))
        lots = sorted((lot.delivery_date, lot.quantity) for lot in (item.lots if item else ()))
        days = [
            (quantity, "today" if day == shop.today else _short(day)) for day, quantity in lots if day >= shop.today
        ]
        orders = ", ".join(f"{units(quantity)} for {day}" for quantity, day in days)
        reason = reasons.get(row["item"])
        coming.append(f"Not ordered: {short_reason(reason)}" if reason else orders)
    estimate = (
        "Your last count, plus the orders placed, less the sales and the waste since. Type today's stock to correct it."
    )
    return [
        Column("expected", "Estimated stock", estimate, expected, 200, editable=False),
        Column("coming", "On order", "Orders placed that arrive today or later.", coming, 180, editable=False),
    ]


def draw(shop: OpenShop, sales: Sales, checked: Shop, problems: Sequence[CellProblem]) -> list[int]:
    """Draw the section, and return the places of the rows in view."""
    rows, sold = shop.tables.items, set(sales.names)
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with toolbar:
        places = _search(shop) if len(rows) > _FEW_ITEMS else list(range(len(rows)))
    editors.items(shop, problems, places, toolbar, after_stock=stock_columns(shop, checked, places))
    with toolbar:
        shop_files.paste_or_upload()
    if not places:
        show.note("No item matches your search.")
    _offer_new_prices(shop, sales)
    if unsold := [row["item"] for row in rows if row["item"] not in sold]:
        _settle_unsold(shop, sales, unsold)
    return places


def _search(shop: OpenShop) -> list[int]:
    wanted = name_key(
        controls.text_box(
            "shop-search", "Find an item or a supplier", placeholder="Find an item or a supplier", width=260,
            label_visibility="collapsed",
        )
    )  # fmt: skip
    rows = enumerate(shop.tables.items)
    return [place for place, row in rows if wanted in upkeep.key_of(row) or wanted in supplier_of(row)]


def _offer_new_prices(shop: OpenShop, sales: Sales) -> None:
    changed = []
    for row in shop.tables.items:
        mine, recent = value("items", row, "price"), sales.prices.get(row["item"])
        if mine and recent and row.get("unit_cost") and abs(recent / mine - 1) > _PRICE_CHANGE:
            changed.append(row)
    if not changed:
        return

    def take() -> None:
        with shop.changing("taking the file's prices"):
            for row in changed:
                row["price"] = upkeep.price_text(sales.prices[row["item"]])

    prices = [f"{row['item']} at {upkeep.price_text(sales.prices[row['item']])}" for row in changed]
    with st.container(horizontal=True, vertical_alignment="center"):
        show.note(f"The sales file has other prices than this table: {some_names(prices)}.")
        st.button("Take the file's prices", on_click=take)


def _settle_unsold(shop: OpenShop, sales: Sales, unsold: list[str]) -> None:
    """A name cannot be edited in the table, where a paste would shift it against the rest of its row."""
    if not (folded := controls.section("shop-unsold-open", "Rename or remove an item that is not in the sales")):
        return

    def rename(names: list[str], new: str | None) -> None:
        with shop.changing("the renaming" if new else "the removal"):
            for name in names:
                upkeep.rename(shop.tables, name, new)
        shop.follow(sales)

    with folded, st.container(horizontal=True, vertical_alignment="bottom"):
        old = controls.choice(
            "shop-unsold", "Item", unsold, width=240, help="It is in your table, but not in the sales."
        )
        free = [row["item"] for row in shop.tables.items[: len(sales.names)] if not row.get("unit_cost")]
        if free:
            nearest = next(iter(get_close_matches(old, free, 1, 0)))
            help = "An item of the sales that has no cost yet. It takes over all that you typed."
            new = controls.choice(f"shop-rename-{old}", "Its name in the sales", free, nearest, width=240, help=help)
            st.button("Rename", on_click=rename, args=([old], new))
        st.button("Remove", on_click=rename, args=([old], None), help="Also removes its events, stock and orders.")
        if len(unsold) > 1:
            st.button(f"Remove all {len(unsold):,}", on_click=rename, args=(unsold, None))
