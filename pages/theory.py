"""The model and its theorems for the current scenario, and the paper's printed figures beside ours."""

import streamlit as st

from twoitem.model.presets import PRESETS
from twoitem.teaching.findings import findings
from twoitem.teaching.printed_figures import comparisons
from twoitem.teaching.theorems import Theorems
from twoitem.ui import shell
from twoitem.ui.components import charts, controls, equations, show
from twoitem.ui.theory import derivation
from twoitem.views import theme
from twoitem.views.policy.curves import theorem_figure

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("Theory"):
    companion = controls.companion(scenario)
name, tab = controls.tabs("theory-tab", ["The model", "The theorems", "The paper, checked"])


def theorems() -> None:
    checks = Theorems(optimum, companion)
    marginal, units = (
        theme.axis_title(*each, scenario)
        for each in (("Marginal cost", "{money} per {time}"), ("f + t·f′", "units per {time}"))
    )
    sections = [
        (
            "Theorems 1 and 2: one valley in each cell",
            "By (15) and (16), the total cost curves upward while $f(t) + t\\,f'(t) > 0$. "
            "Up to the first time at which that fails, its bound, a stationary point of π is the cell's lowest point.",
            checks.convexity(), units, "Bound", "",
        ),
        (
            "Theorem 3: one best T₁ for each T₂",
            "$F(T_1)$ in (21) is the lead's marginal cost minus the companion's. If it rises, "
            "it crosses 0 once at most; if it stays below 0, the items end together. "
            "The crossing is the best T₁ when T₂ also meets (20).",
            checks.lead_balance(), marginal.replace("Marginal cost", "F(T₁)"), "F = 0", "",
        ),
        (
            "Theorem 4: the marginal costs meet π",
            "By (17) to (20), π stops falling where each marginal cost has risen to π. The theorem places such a point "
            "inside the bound.",
            checks.stationarity(), marginal, "Optimal period", "π at the optimum",
        ),
        (
            "The small-θ approximation",
            "The proofs put $\\theta T$ for $e^{\\theta T} - 1$, which turns (11) and (12) into (13) and (14).",
            checks.small_theta(), "Shortfall of (13), (14) (%)", "Optimal period", "",
        ),
    ]  # fmt: skip
    for place, (heading, claim, check, axis, marked, level) in enumerate(sections):
        words, picture = st.columns([2, 3], gap="medium")
        words.header(heading, anchor=False)
        with words:
            st.markdown(claim)
            show.verdict(check.confirmed, check.verdict)
        if check.curves:
            with picture:
                charts.chart(theorem_figure(scenario, check, axis, marked, level), f"theorem-{place}", heading)
        equations.cited(claim, check.verdict, axis)
    if len(scenario.items) > 2:
        show.note(
            "The paper proves these for two items. "
            "The lead's marginal cost here includes what it pulls from every companion."
        )


def paper_checked() -> None:
    compared = {example: comparisons(example) for example in ("Example 1", "Example 2")}
    rows = [row for table in compared.values() for row in table]
    agree = sum(row.printed == row.recomputed for row in rows)
    st.container(key="answer").markdown(
        f"Of {len(rows)} printed results, {agree} come out the same to the last printed digit."
    )
    differing = [
        [f"{example}: {row.figure}", row.printed, row.recomputed]
        for example, table in compared.items()
        for row in table
        if row.printed != row.recomputed
    ]
    show.table([["What differs", "Printed", "Recomputed"], *differing], "What differs")
    folded = st.expander(f"Show the {agree} that match")
    for column, (example, table) in zip(folded.columns(2, gap="medium"), compared.items(), strict=True):
        with column:
            cells = [[row.figure, row.printed, row.recomputed] for row in table if row.printed == row.recomputed]
            show.table([[example, "Printed", "Recomputed"], *cells], example)
    st.header("What a full search adds", anchor=False)
    st.markdown(
        "The paper's procedure is quick and can be done by hand. "
        "Searching every cell shows five things to know about it."
    )
    for place, finding in enumerate(findings()):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f"**{finding.title}.** {show.plain(finding.narration)}", width="stretch")
            if st.button("Show me", key=f"finding-{place}", help=f"Loads “{finding.preset}” on the Method page."):
                shell.open_in_dashboard(PRESETS[finding.preset].scenario, "method", {"this-move": finding.move})
    equations.cited(*(finding.narration for finding in findings()))


with tab:
    if name == "The model":
        derivation.model(optimum, companion)
    elif name == "The theorems":
        theorems()
    else:
        paper_checked()
