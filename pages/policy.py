"""The optimal policy, the paper's answer beside it, and the H-cell grid."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.files.export import policy_rows
from twoitem.solvers.api import solve
from twoitem.solvers.policy import METHOD_NAMES
from twoitem.ui import shell
from twoitem.ui.components import controls, downloads, own_point, show
from twoitem.ui.policy import empty_shelves, policy_picture, policy_tabs, slider_drag
from twoitem.views.documents import summary_html

optimum = shell.optimum()
scenario = optimum.scenario

heading = show.title("Optimal policy")
show.note(
    "How much to buy of items that share one order, spoil, and cost more or less to keep as time passes. "
    "To explore, drag a slider in the sidebar or an edge of the grid."
)
# The keys "answer", "shelves" and "details" are where the browser writes while a slider is dragged.
st.container(key="answer").markdown(show.plain(explain.answer(optimum)))
frame, own = slider_drag.current_frame(optimum), own_point.if_allowed(optimum)

with heading:
    st.page_link("pages/method.py", label="Teach the method", icon=":material/school:")
    st.page_link("pages/fit.py", label="Order from your own sales", icon=":material/storefront:")
    # A file has every digit, and the last digit can differ in a frame, so each policy is solved again for its file.
    files = {
        f"{METHOD_NAMES[policy.method]} (CSV)": downloads.table(
            downloads.name_for(scenario, f"{policy.method}.csv"),
            lambda method: policy_rows([solve(scenario, method)]),
            policy.method,
        )
        for policy in (optimum, *frame.others)
    }
    files["Handout (HTML)"] = downloads.handout_of(optimum)
    downloads.menu(files, f"For A = {text.exact(scenario.ordering_cost)}, with π = {text.cost(optimum.cost_rate)}.")

figures, picture = st.columns([5, 6], gap="medium")
with figures:
    if own and len(scenario.items) > 1:
        own_point.draw(own, optimum, [0, controls.chosen_companion(scenario)])
    empty_shelves.draw(frame)
    st.container(key="details").html(summary_html(frame.summary)["details"])
    show.note(" ".join([explain.TWO_COST_RATES, *map(explain.without_remedy, frame.obstacles[:1])]))
with picture:
    policy_picture.draw(frame, own)

name, tab = controls.tabs("policy-tab", list(policy_tabs.TABS))
with tab:
    policy_tabs.TABS[name](optimum)
