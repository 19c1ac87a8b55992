"""The model and its theorems for the current scenario, and the paper's printed figures beside ours."""

import streamlit as st

from twoitem.analysis.explain import equations_note
from twoitem.model.presets import PRESETS
from twoitem.teaching.equations import BREAK, CELL
from twoitem.teaching.findings import findings
from twoitem.teaching.printed_figures import comparisons
from twoitem.teaching.theorems import Theorems, answer_name
from twoitem.ui import projector, settings, shell
from twoitem.ui.components import charts, controls, equations, show
from twoitem.ui.theory import derivation
from twoitem.views import slides, theme
from twoitem.views.teaching.theorem_figure import theorem_figure

optimum = shell.optimum()
scenario = optimum.scenario
with show.title("Theory"):
    companion = controls.companion(scenario)
    projector.switch()
show.note("The model, its theorems and the equations' numbers are from the paper by Wang, Tung, Chien and Hung.")
# Each tab's label, by its name in a link.
labels = {"The model": "The model", "The theorems": "The theorems", "The paper, checked": "The paper, checked"}
name, tab = controls.tabs(settings.THEORY_TAB, labels)


def theorems() -> None:
    checks, answer = Theorems(optimum, companion), answer_name(optimum).capitalize()
    marginal, units = (
        theme.axis_title(*each, scenario)
        for each in (("Marginal cost", "{money} per {time}"), ("f + T·f′", "units per {time}"))
    )
    show.note(f"The cost rate π is an order's total cost divided by T₁ + T₂, the times that the items last. {CELL}")
    sections = [
        (
            "Theorems 1 and 2: one minimum of π in each cell",
            "By (15) and (16), the total cost is convex within a cell while the demand $f$ has "
            "$f(T) + T\\,f'(T) > 0$. The time when that ends is the item's *bound*. "
            "Up to the bounds, a local minimum of π is the cell's lowest point.",
            checks.convexity(), units, answer, "",
        ),
        (
            "Theorem 3: one best T₁ for each T₂",
            "A period's *marginal cost* is how fast the total cost rises with it. $F$ in (21) is that of T₁ minus "
            "that of T₂. The theorem takes the T₁ at which $F = 0$. It assumes that both marginal costs can reach π.",
            checks.lead_balance(), marginal.replace("Marginal cost", "F"), "F = 0", "",
        ),
        (
            "Theorem 4: the marginal costs meet π",
            "By (17) to (20), π stops falling where each marginal cost equals π. "
            "The theorem says that this happens below the bounds.",
            checks.stationarity(), marginal, "Best period", "Lowest π",
        ),
        (
            "The approximation for slow spoilage",
            "The proofs put $\\theta T$ for $e^{\\theta T} - 1$, where θ is the deterioration rate. "
            "That turns the marginal costs (11) and (12) into (13) and (14).",
            checks.small_theta(), "Too low by (%)", answer, "",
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
                figure = slides.with_slide_text(
                    theorem_figure(scenario, check, axis, marked, level), heading, check.verdict
                )
                charts.chart(figure, f"theorem-{place}", heading)
        equations.cited(claim, check.verdict)
    if len(scenario.items) > 2:
        show.note(
            "The theorems are for two items. Here the marginal cost of T₁ includes the extra sales of all the others."
        )


def paper_checked() -> None:
    compared = {example: comparisons(example) for example in ("Example 1", "Example 2")}
    rows = [(example, *row) for example, table in compared.items() for row in table]
    agree = sum(printed == ours for *_, printed, ours in rows)
    st.container(key="answer").markdown(
        f"Of the {len(rows)} results printed for the paper's two examples, {agree} come out the same to the last digit."
    )
    show.note(
        f"π is the cost rate, and T₁ and T₂ are the times that the items last. {BREAK} {CELL} Its solution point is "
        "the best periods if its rates always applied, and its candidate is its nearest point to those."
    )
    differing = [[f"{example}: {figure}", printed, ours] for example, figure, printed, ours in rows if printed != ours]
    show.table([["What differs", "Printed", "Recomputed"], *differing], "What differs")
    folded = st.expander(f"Show the {agree} that match")
    for column, (example, table) in zip(folded.columns(2, gap="medium"), compared.items(), strict=True):
        with column:
            cells = [list(row) for row in table if row.printed == row.recomputed]
            show.table([[example, "Printed", "Recomputed"], *cells], example)
    st.header("Five things to know about the paper's procedure", anchor=False)
    for place, finding in enumerate(findings()):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f"**{finding.title}.** {show.plain(finding.narration)}", width="stretch")
            if st.button("Show me", key=f"finding-{place}", help=f"Loads “{finding.preset}” on the Method page."):
                shell.open_in_dashboard(
                    PRESETS[finding.preset].scenario, "method", {settings.METHOD_MOVE: finding.move}
                )
    equations.cited(*(finding.narration for finding in findings()))


with tab:
    if name != "The paper, checked" and (left_out := equations_note(scenario)):
        st.info(show.plain(left_out))
    if name == "The model":
        derivation.model(optimum, companion)
    elif name == "The theorems":
        theorems()
    else:
        paper_checked()
