"""Plan's first step: from a shop's sales and tables to the scenario that the second step plans."""

from pathlib import PurePath

import streamlit as st

from twoitem.ui import shell, state
from twoitem.ui.components import downloads, show
from twoitem.ui.shop import open_shop, sales_file
from twoitem.ui.shop.plan import costs, demand, steps
from twoitem.ui.shop.plan.shop_scenario import checked_for_plan, scenario_of_shop

shell.enter()
st.set_page_config(page_title="Plan · twoitem")
shop = open_shop.current()
with steps.heading():
    sample = downloads.File(sales_file.SAMPLE_NAME, sales_file.sample)
    downloads.menu({"Generated sample (CSV)": sample}, "A generated till log of twelve weeks.", "Sample")
headline = st.container(key="answer")
st.header("Your sales", anchor=False)
# In a container, as an element that comes or goes would move the tables and end the typing in them.
with st.container():
    file = open_shop.ask_for_sales(shop)
if not file:
    show.note(f"{sales_file.ABOUT} You will see a forecast, and can then plan a season with your own costs.")
    show.end_page()
source, whole_file = file
costs.open_old_link(shop)

st.header("The items to plan", anchor=False)
sales, names, attach_rates = demand.pick_items(whole_file, shop.today)
checked, problems = checked_for_plan(shop.tables, sales, names, shop.today)
with st.container():
    expected = demand.draw(shop, sales, checked, names, attach_rates, headline)

st.header("Your costs and calendar", anchor=False)
whose = "These are generated sample costs, in Order's tables." if shop.is_sample else "These are Order's own tables."
show.note(f"{whose} A change in them also changes today's order.")
with st.container():
    open_shop.warn_of_storage()
costs.draw_tables(shop, names, problems)
todays_order, chosen = st.container(), checked.only(names)
ordering_cost = costs.ask_delivery_cost(shop, chosen, names)
if ordering_cost:
    scenario, notes = scenario_of_shop(PurePath(source).stem, sales, chosen, expected, ordering_cost, shop.today)
    for note in notes:
        st.info(show.plain(note))
    help = "Replaces the dashboard's inputs with these items and costs. They enter a link only if you press Share."
    if st.button("Plan these orders", type="primary", help=help):
        state.load(costs.with_earlier_inputs(scenario), private=True)
        st.switch_page("pages/plan.py")
# Last, so that the button never waits for it.
with todays_order:
    costs.show_todays_order(shop, whole_file, names)
