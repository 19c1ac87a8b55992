"""From a sales file to orders: its reading, the demand to plan on, the user's costs, and a replay."""

from pathlib import PurePath

import streamlit as st

from twoitem.sales.scenario_from_sales import scenario_for
from twoitem.ui import shell
from twoitem.ui.components import downloads, sales_file, show
from twoitem.ui.fit import fit_costs, fit_demand

shell.enter()
sample = sales_file.SAMPLE_NAME, sales_file.sample
with show.title("From sales to orders"):
    downloads.menu(
        {"Generated sample (CSV)": downloads.File(*sample)}, "A generated till log of twelve weeks.", "Sample"
    )
headline = st.container(key="answer")
st.header("1. Give your sales", anchor=False)
file = sales_file.ask()
if not file:
    show.note(f"{sales_file.ABOUT} You will see how it was read, a forecast, and then dated orders for your own costs.")
    show.end_page()
source, everything = file

st.header("2. Choose the items", anchor=False)
sales, attach_rates = fit_demand.pick_items(everything)
expected = fit_demand.draw(sales, attach_rates, headline)

st.header("3. Give your costs", anchor=False)
costs = fit_costs.ask(sales.names, expected.time_unit)
if costs is None:
    st.info(
        "Fill in the boxes marked Needed to get your orders. Holding rates that change with time can be added later."
    )
    show.end_page()

st.header("4. Would it have worked?", anchor=False)
margin = fit_costs.pick_margin(sales, costs, expected.time_unit)
scenario = scenario_for(PurePath(source).stem, expected, costs | {"plan": {"margin": margin or None}})
if st.button("Plan these orders", type="primary", help="Replaces the dashboard's inputs with these items and costs."):
    shell.open_in_dashboard(scenario, "plan")
