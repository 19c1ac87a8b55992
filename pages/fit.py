"""What demand should the model use? From a sales file to a forecast or a fitted season, and on to the plan."""

from pathlib import PurePath

import streamlit as st

from twoitem.sales.scenario_from_sales import keeping_plan_settings, scenario_for
from twoitem.ui import shell, state
from twoitem.ui.components import downloads, sales_file, show
from twoitem.ui.fit import fit_costs, fit_demand
from twoitem.ui.order import open_shop

shell.enter()
shop = open_shop.current()
sample = sales_file.SAMPLE_NAME, sales_file.sample
with show.title("What demand should the model use?"):
    downloads.menu(
        {"Generated sample (CSV)": downloads.File(*sample)}, "A generated till log of twelve weeks.", "Sample"
    )
headline = st.container(key="answer")
st.header("1. Give your sales", anchor=False)
file = open_shop.ask_for_sales(shop)
if not file:
    show.note(f"{sales_file.ABOUT} You will see a forecast, and can then plan a season with your own costs.")
    st.page_link("pages/order.py", label="To see what to buy this morning, open the Order page")
    show.end_page()
source, everything = file

st.header("2. Choose the items", anchor=False)
sales, attach_rates = fit_demand.pick_items(everything)
expected = fit_demand.draw(everything, sales, attach_rates, headline)

st.header("3. Give your costs", anchor=False)
show.note("These are generated sample costs." if shop.is_sample else "The Order page has these same tables.")
with st.container():
    open_shop.warn_of_storage()
costs = fit_costs.ask(shop, everything, sales.names, expected)
if costs is None:
    show.end_page()
scenario = scenario_for(PurePath(source).stem, expected, costs)
scenario, notes = keeping_plan_settings(scenario, state.workspace().scenario)
show.note(" ".join(notes))
help = "Replaces the dashboard's inputs with these items and costs. Like all its inputs, they are then in the link."
if st.button("Plan these orders", type="primary", help=help):
    state.workspace().view.pop("fit-margin", None)
    shell.open_in_dashboard(scenario, "plan")
