"""Generated problems to solve, with feedback; and sets of them for a class."""

from itertools import groupby

import streamlit as st

from twoitem.analysis import exercises
from twoitem.analysis.walkthrough import walkthrough
from twoitem.figures import tables
from twoitem.figures.documents import exercise_sheet
from twoitem.figures.input_tables import input_rows
from twoitem.files.export import policy_rows
from twoitem.ui import controls, downloads, shell, show, state
from twoitem.ui.jobs import job

shell.enter()
show.title("Exercises")
with st.container(horizontal=True, vertical_alignment="bottom"):
    kinds = "\n".join(f"- **{kind}**: {meaning}" for kind, meaning in exercises.KINDS.items())
    kind = controls.choice("exercise-kind", "Kind", list(exercises.KINDS), help=kinds, width=220)
    same = "The same seed and kind always give the same problem."
    seed = controls.whole_number("exercise-seed", "Seed", 1, (1, 999_999), help=same, width=140)
    show.note(f"{exercises.KINDS[kind]} Problems are generated, and do not use the inputs at the side.")
name, tab = controls.tabs("exercise-tab", ["Solve one", "A set for a class"])


def solve_one() -> None:
    exercise = state.remember("exercise", (seed, kind), lambda: exercises.generate(seed, kind))
    problem, attempt = st.columns([3, 2], gap="medium")
    with problem:
        show.table(input_rows(exercise.scenario), "The problem", words=4)
    with attempt:
        st.markdown(f"**{exercises.TASK}**")
        with st.grid(2, min_column_width=130):
            boxes = {"T₁ (years)": "The lead's period.", "T₂ (years)": "The companion's period."}
            boxes |= {"q₁ (units)": "The lead's order.", "q₂ (units)": "The companion's order."}
            typed = [
                controls.number_box(f"answer-{label[:2]}-{seed}-{kind}", label, help=help, live="0.5s")
                for label, help in boxes.items()
            ]
        checked = st.button("Check", type="primary")
        given = [value for value in typed if value is not None]
        if checked:
            state.put("exercise-checked", [seed, kind, *typed])
        if len(given) == len(typed) and state.get("exercise-checked") == [seed, kind, *typed]:
            for right, message in exercises.feedback(exercise, given[:2], given[2:]):
                say, icon = (st.success, ":material/check_circle:") if right else (st.warning, ":material/warning:")
                say(show.plain(message), icon=icon)
        elif checked:
            st.error("Fill in all four boxes.")
    if controls.toggle(
        f"reveal-{seed}-{kind}", "Show the worked solution", help="The paper's Steps 1–3, then the exact optimum."
    ):
        show.table(tables.comparison_rows([exercise.optimum, exercise.trace.policy]), "The answer")
        for title, moves in groupby(walkthrough(exercise.optimum, exercise.trace), lambda move: move.title):
            st.markdown(f"**{title}**\n" + "".join(f"\n- {show.plain(move.story)}" for move in moves))
        if st.button("Watch it on the Method page"):
            shell.open_in_dashboard(exercise.scenario, "method")


def for_a_class() -> None:
    count = controls.whole_number(
        "exercise-count",
        "Problems",
        30,
        (1, 100),
        slider=True,
        help="One for each student, all different, from this seed on.",
        width=380,
    )
    problems = job("Generating problems", exercises.generate_set, seed, kind, count)
    st.markdown(f"{count} different problems of this kind, with seeds {problems[0].seed} to {problems[-1].seed}.")
    answers = [policy for problem in problems for policy in (problem.optimum, problem.trace.policy)]
    files = {
        "Problems (HTML)": downloads.File("exercises.html", lambda: exercise_sheet(problems, key=False)),
        "Answer key (HTML)": downloads.File("answer-key.html", lambda: exercise_sheet(problems, key=True)),
        "Answer key (CSV)": downloads.table("answer-key.csv", policy_rows, answers),
    }
    downloads.menu(files, "The HTML files open offline and print.")
    show.note("Anyone who has a problem's seed and kind can see its solution on this page.")


with tab:
    (solve_one if name == "Solve one" else for_a_class)()
