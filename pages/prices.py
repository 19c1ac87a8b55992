"""The most profitable prices, two pictures of them, and how far they rest on the elasticities."""

import streamlit as st

from twoitem.analysis import price_sentences
from twoitem.errors import ScenarioError
from twoitem.files.export import pricing_rows
from twoitem.ui import projector, shell, state
from twoitem.ui.components import downloads, show
from twoitem.ui.prices import price_answer, price_form
from twoitem.views.prices.price_frames import compare, words_of

shell.enter()
if price_form.is_needed():
    price_form.ask()
scenario = shell.scenario()

heading = show.title("Most profitable prices")
with heading:
    projector.switch()
try:
    comparison = state.remember("prices", scenario, lambda: compare(scenario))
except ScenarioError as error:
    for problem in error.problems:
        st.error(show.plain(problem.message))
    show.end_page()

if not projector.is_on():
    with heading:
        file = downloads.table(downloads.name_for(scenario, "prices.csv"), pricing_rows, [comparison.best])
        downloads.menu({"Prices (CSV)": file}, price_sentences.answer(comparison.best))
    st.markdown("This goes beyond the paper: higher prices sell less, and all items are ordered together.")
# The browser rewrites these containers during a drag.
for key, words in words_of(comparison).items():
    st.container(key=key).html(words)
price_answer.pictures(comparison)
with st.container(key="below-details"):
    price_answer.details(comparison)
