"""Generated problems to solve, with feedback; and sets of them for a class."""

from itertools import groupby

import streamlit as st

from twoitem.analysis import exercises
from twoitem.analysis.walkthrough import walkthrough
from twoitem.figures import tables
from twoitem.figures.documents import exercise_sheet
from twoitem.files.export import csv_bytes, policy_rows
from twoitem.ui import shell, show, state
from twoitem.ui.jobs import job

shell.enter()
show.title("Exercises")
with st.container(horizontal=True, vertical_alignment="bottom"):
    kinds = "\n".join(f"- **{kind}**: {meaning}" for kind, meaning in exercises.KINDS.items())
    kind = st.selectbox(
        "Kind", list(exercises.KINDS), key="exercise-kind", help=kinds, persist_state="session", width=220
    )
    same = "The same seed and kind always give the same problem."
    seed = st.number_input("Seed", 1, 999_999, 1, key="exercise-seed", help=same, persist_state="session", width=140)
    show.note(f"{exercises.KINDS[kind]} Problems are generated, and do not use the inputs at the side.")
name, tab = show.tabs(["Solve one", "A set for a class"], "exercise-tab")


def solve_one() -> None:
    exercise = state.remember("exercise", (seed, kind), lambda: exercises.generate(seed, kind))
    problem, attempt = st.columns([3, 2], gap="medium")
    with problem:
        show.table(tables.input_rows(exercise.scenario), "The problem", words=4)
    with attempt:
        st.markdown(f"**{exercises.TASK}**")
        with st.form(f"attempt-{seed}-{kind}", border=False), st.grid(2, min_column_width=130):
            boxes = {"T₁ (years)": "The lead's period.", "T₂ (years)": "The companion's period."}
            boxes |= {"q₁ (units)": "The lead's order.", "q₂ (units)": "The companion's order."}
            typed = [
                show.number_box(label, f"answer-{label}-{seed}-{kind}", help=help) for label, help in boxes.items()
            ]
            checked = st.form_submit_button("Check", type="primary")
        given = [value for value in typed if value is not None]
        if len(given) == len(typed):
            for right, message in exercises.feedback(exercise, given[:2], given[2:]):
                say, icon = (st.success, ":material/check_circle:") if right else (st.warning, ":material/warning:")
                say(show.plain(message), icon=icon)
        elif checked:
            st.error("Fill in all four boxes.")
    if st.toggle(
        "Show the worked solution", key=f"reveal-{seed}-{kind}", help="The paper's Steps 1–3, then the exact optimum."
    ):
        show.table(tables.comparison_rows([exercise.optimum, exercise.trace.policy]), "The answer")
        for title, moves in groupby(walkthrough(exercise.optimum, exercise.trace), lambda move: move.title):
            st.markdown(f"**{title}**\n" + "".join(f"\n- {show.plain(move.story)}" for move in moves))
        if st.button("Watch it on the Method page"):
            show.open_in_dashboard(exercise.scenario, "method")


def for_a_class() -> None:
    count = st.slider("Problems", 1, 100, 30, help="One for each student, all different, from this seed on.", width=380)
    problems = job("Generating problems", exercises.generate_set, seed, kind, count)
    st.markdown(f"{count} different problems of this kind, with seeds {problems[0].seed} to {problems[-1].seed}.")
    answers = [policy for problem in problems for policy in (problem.optimum, problem.trace.policy)]
    files = {
        "Problems (HTML)": ("exercises.html", lambda: exercise_sheet(problems, key=False)),
        "Answer key (HTML)": ("answer-key.html", lambda: exercise_sheet(problems, key=True)),
        "Answer key (CSV)": ("answer-key.csv", lambda: csv_bytes(policy_rows(answers))),
    }
    show.downloads(files, "exercises", "The HTML files open offline and print.")
    show.note("Anyone who has a problem's seed and kind can see its solution on this page.")


with tab:
    (solve_one if name == "Solve one" else for_a_class)()
