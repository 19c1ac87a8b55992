"""The most profitable prices, two pictures of them, and how far they rest on the elasticities."""

import streamlit as st

from twoitem.analysis import price_sentences
from twoitem.errors import ScenarioError
from twoitem.model.presets import LOSS_LEADER
from twoitem.solvers.prices.api import missing_prices
from twoitem.ui import projector, settings, shell, state
from twoitem.ui.components import controls, show
from twoitem.ui.prices import price_answer, price_form
from twoitem.views.prices.price_frames import compare, words_of

shell.enter()
scenario = state.workspace().scenario if price_form.problems() else shell.scenario()

heading = show.title("Most profitable prices")
with heading:
    if missing_prices(scenario) and not projector.is_on():
        help = "Replaces your inputs with the Loss leader preset. Undo, in the sidebar, brings them back."
        st.button("See an example", on_click=state.load, args=(LOSS_LEADER,), help=help, type="tertiary")
    with_table = projector.is_on() and controls.toggle(settings.OTHER_ELASTICITIES, "Other elasticities")
    projector.switch()
# The form keeps its place whatever stands above it, so that its boxes keep the focus.
answer = st.container()
price_form.draw()
if price_form.problems():
    answer.markdown("Nothing that you typed is lost. The answer comes back as soon as the prices are put right.")
    show.end_page()
try:
    comparison = state.remember("prices", scenario, lambda: compare(scenario))
except ScenarioError as error:
    if assumed := price_sentences.assumed(scenario):
        answer.warning(show.plain(assumed))
    for problem in error.problems:
        answer.error(show.plain(problem.message))
    show.end_page()

if not projector.is_on():
    with heading:
        price_answer.download(comparison)
    answer.markdown("This goes beyond the paper: higher prices sell less, and all items are ordered together.")
# The browser rewrites these containers during a drag.
for key, words in words_of(comparison).items():
    answer.container(key=key).html(words)
if with_table and set(comparison.best.price_flags) != {"fixed"}:
    price_answer.if_an_elasticity_is_wrong(comparison)
    show.end_page()
price_answer.pictures(comparison)
with st.container(key="below-details"):
    price_answer.details(comparison)
