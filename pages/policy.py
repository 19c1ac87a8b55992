"""The optimal policy, the paper's answer beside it, and the H-cell grid."""

import streamlit as st

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.landscape import Landscape
from twoitem.figures import tables
from twoitem.figures.grid import cell_summaries, grid_figure
from twoitem.figures.surface import slice_figure
from twoitem.files.export import policy_rows
from twoitem.solvers.cells import cell_optima
from twoitem.solvers.policy import METHOD_NAMES
from twoitem.ui import charts, controls, downloads, empty_shelves, policy_tabs, shell, show, state

optimum = shell.optimum()
scenario = optimum.scenario
trace, obstacles = state.procedure(scenario)
policies = [optimum, trace.policy] if trace else [optimum]

with show.title("Optimal policy"):
    files = {
        f"{METHOD_NAMES[policy.method]} (CSV)": downloads.table(
            downloads.name_for(scenario, f"{policy.method}.csv"), policy_rows, [policy]
        )
        for policy in policies
    }
    files["Handout (HTML)"] = downloads.handout_of(optimum)
    downloads.menu(files, f"For A = {text.exact(scenario.ordering_cost)}, with π = {text.cost(optimum.cost_rate)}.")
st.container(key="answer").markdown(show.plain(explain.answer(optimum)))
empty_shelves.draw(optimum)

figures, picture = st.columns([5, 6], gap="medium")
with figures:
    if len(scenario.items) <= 2:
        rows = tables.comparison_rows(policies)
        show.table(rows, "Policy", marked=[len(rows) - 2])
    else:
        show.table(tables.rate_rows(optimum), "Cost rates", marked=[1])
        show.table(tables.item_rows(optimum), "Policy")
    if trace:
        st.markdown(show.plain(explain.why_paper_differs(optimum, trace)))
        if dearer := explain.calendar_note(trace.policy, optimum):
            st.markdown(show.plain(dearer))
    notes = explain.flag_notes(optimum)
    if not any(optimum.at_limit) and (limit := explain.limit_note(optimum)):
        notes.append(limit)
    if nearby := state.remember("nearby", scenario, lambda: explain.nearby_policy(optimum)):
        notes.append(explain.nearby_note(nearby, optimum))
    if notes:
        st.container(height=260 if len(notes) > 4 else "content", border=False).info(
            "\n\n".join(map(show.plain, notes))
        )
    show.note(" ".join([explain.TWO_RATES, *obstacles[:1]]))

with picture:
    if len(scenario.items) == 1:
        curve = slice_figure(Landscape(optimum), 0, optimum.periods, optimum.just_over, policies, 430)
        charts.chart(curve, "curve", "The cost rate against the selling period")
        show.note(f"With one item, the grid of cells becomes a curve. {explain.pair_notes(scenario, '')}")
    else:
        companion = controls.companion(scenario)
        cells = state.remember("cells", (scenario, companion), lambda: cell_optima(optimum, companion))
        click = charts.chart(grid_figure(optimum, cells, policies[1:]), "grid", "The H-cell grid", clickable=True)
        if click and (column := click.get("customdata")) in range(len(cells.cost_rate)):
            st.markdown(show.plain(cell_summaries(optimum, cells)[column]))
        show.note(explain.grid_notes(scenario, companion, cells.complete))

name, tab = controls.tabs("policy-tab", list(policy_tabs.TABS))
with tab:
    policy_tabs.TABS[name](optimum)
