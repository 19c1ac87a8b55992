"""The optimal policy, the paper's answer beside it, and the H-cell grid."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.figures.documents import reading_html
from twoitem.figures.reading import reading
from twoitem.files.export import policy_rows
from twoitem.solvers.policy import METHOD_NAMES
from twoitem.ui import controls, downloads, empty_shelves, own_point, policy_picture, policy_tabs, shell, show, state

optimum = shell.optimum()
scenario = optimum.scenario
trace, obstacles = state.procedure(scenario)
policies = [optimum, trace.policy] if trace else [optimum]

with show.title("Optimal policy"):
    st.page_link("pages/method.py", label="Teach the method", icon=":material/school:")
    st.page_link("pages/fit.py", label="Order from your own sales", icon=":material/storefront:")
    files = {
        f"{METHOD_NAMES[policy.method]} (CSV)": downloads.table(
            downloads.name_for(scenario, f"{policy.method}.csv"), policy_rows, [policy]
        )
        for policy in policies
    }
    files["Handout (HTML)"] = downloads.handout_of(optimum)
    downloads.menu(files, f"For A = {text.exact(scenario.ordering_cost)}, with π = {text.cost(optimum.cost_rate)}.")
show.note(
    "How much to buy of items that share one order, spoil, and cost more or less to keep as time passes. "
    "To explore, drag a slider in the sidebar or an edge of the grid."
)
# The keys "answer", "shelves" and "details" are where the browser writes while a slider is dragged.
words = state.remember("reading", scenario, lambda: reading(optimum, trace))
st.container(key="answer").markdown(show.plain(words.answer))
own = own_point.if_allowed(optimum)

figures, picture = st.columns([5, 6], gap="medium")
with figures:
    if own and len(scenario.items) > 1:
        own_point.draw(own, optimum, [0, controls.chosen_companion(scenario)])
    empty_shelves.draw(optimum, words)
    st.container(key="details").html(reading_html(words)["details"])
    show.note(" ".join([explain.TWO_RATES, *map(explain.without_remedy, obstacles[:1])]))
with picture:
    policy_picture.draw(optimum, policies[1:], own)

name, tab = controls.tabs("policy-tab", list(policy_tabs.TABS))
with tab:
    policy_tabs.TABS[name](optimum)
