"""The tab *A set for a class*: a different problem for each student, and the key."""

import streamlit as st

from twoitem.files.export import policy_rows
from twoitem.teaching import exercises
from twoitem.teaching.exercises import Exercise
from twoitem.ui.components import controls, downloads, show
from twoitem.ui.components.jobs import job
from twoitem.ui.settings import EXERCISE_COUNT
from twoitem.views.documents import exercise_sheet


def for_a_class(exercise: Exercise) -> None:
    help = "One for each student, all different, from this problem number on."
    count = controls.whole_number(EXERCISE_COUNT, "Problems", 30, (1, 100), slider=True, help=help, width=380)
    problems = job("Generating problems", exercises.generate_set, exercise.seed, exercise.kind, count)
    st.markdown(f"{count} different problems of this kind, numbered {problems[0].seed} to {problems[-1].seed}.")
    answers = [policy for problem in problems for policy in (problem.optimum, problem.trace.policy)]
    files = {
        "Problems (HTML)": downloads.File("exercises.html", lambda: exercise_sheet(problems, key=False)),
        "Answer key (HTML)": downloads.File("answer-key.html", lambda: exercise_sheet(problems, key=True)),
        "Answer key (CSV)": downloads.table("answer-key.csv", policy_rows, answers),
    }
    downloads.menu(files, "The HTML files open offline and print.")
    show.note("Anyone who has a problem's number and kind can see its solution on this page.")
