"""Today's order for the whole shop: from a sales file and each item's cost to a sheet for each supplier."""

import streamlit as st

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.shop.tables import checked_shop
from twoitem.shop.tables.columns import TERMS
from twoitem.ui import shell
from twoitem.ui.components import show
from twoitem.ui.shop import editors, item_table, open_shop, other_tables, sales_file, shop_files
from twoitem.ui.shop.order import supplier_orders

shell.enter()
shop = open_shop.current()
title = show.title(f"Order on {text.day(shop.today, year=shop.today != open_shop.real_today())}")
with st.container():
    open_shop.warn_of_storage()
    if shop.today != open_shop.real_today():
        st.warning(f"You set this date yourself, at the foot of the page. Today is {text.day(open_shop.real_today())}.")
    if shop.is_sample:
        show.note("This is a sample shop, with generated sales and costs. Nothing that you change in it is remembered.")
answer, replay = st.container(), st.container()

st.header("Your sales", anchor=False)
with st.container():
    file = open_shop.ask_for_sales(shop, to_order=True)
with title:
    shop_files.menu(shop)
if not file:
    if costed := sum("unit_cost" in row for row in shop.tables.items):
        answer.markdown(
            f"Your shop of {text.count(costed, 'item')} is here. Bring your latest sales, then correct the stock."
        )
    else:
        answer.markdown(
            "Bring your sales, type what each item costs you, and get this morning's order for each supplier."
        )
    with answer:
        shop_files.offer_workbook(shop)
    show.note(f"{sales_file.ABOUT} This browser remembers what you type, so next week you need only a new sales file.")
    other_tables.date_and_currency(shop)
    show.end_page()
sales = file[1]
checked, problems = checked_shop(shop.tables, sales.names, shop.today, sales.closed_weekdays)
with answer, st.container():
    other_tables.ask_who_is_closed(shop, problems)

st.header("Your items", anchor=False)
show.note("Only the cost and the price of one unit are needed. Add your stock, and a shelf life for what goes off.")
with st.container():
    in_view = item_table.draw(shop, sales, checked, problems)
st.header("Your suppliers", anchor=False)
show.note("With nothing typed, you can order on any open day, and it comes the next morning at no charge.")
with st.container():
    editors.suppliers(shop, problems, range(len(shop.tables.suppliers)), TERMS)
st.header("Your calendar and deliveries", anchor=False)
other_tables.dated_tables(shop, problems)
other_tables.date_and_currency(shop)
if not checked.items:
    if all(problem.warning for problem in problems):
        answer.info("To get your order, type a cost and a price for at least one item in the table below.")
    else:
        answer.warning("No item can be ordered yet. Each needs a cost and a price, and look for ⚠ below.")
    with answer:
        shop_files.offer_workbook(shop)
    show.end_page()

# The order stands first on the page but is worked out last, so that the tables never wait for it.
with answer:
    try:
        order = open_shop.todays_order(sales, checked, shop.today)
    except TwoItemError as error:
        # Left to the shell, this would stand at the foot of the page.
        st.error(show.plain(str(error)))
        show.end_page()
    if order is not shop.last_order:
        shown, shop.last_order = item_table.stock_columns(shop, checked, in_view), order
        estimates_changed = shown != item_table.stock_columns(shop, checked, in_view)
    else:
        estimates_changed = False
    supplier_orders.draw(shop, sales, order, problems)
if estimates_changed:
    st.rerun()
with replay:
    other_tables.draw_replay(sales, checked)
