"""The three ways to use a generated problem: solve it whole, work it question by question, or hand a set out."""

from typing import Any

import streamlit as st

from twoitem.analysis.cell_table import cell_table
from twoitem.teaching import exercises, hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.marking import step_by_step
from twoitem.teaching.marking.final_answer import MARKING, mark_answers
from twoitem.ui import shell, state
from twoitem.ui.components import controls, equations, show
from twoitem.ui.exercises.class_set import for_a_class
from twoitem.ui.settings import EXERCISE_ANSWER, EXERCISE_CHECKED, EXERCISE_SWITCH
from twoitem.views.documents import cells_html
from twoitem.views.teaching import exercise_tables

# Each box's label and help, by its name in a link.
_ANSWER_BOXES = {
    "T₁": ("T₁ (years)", "How long Item 1 lasts, such as 0.25, 2/5 or just over 0.4."),
    "T₂": ("T₂ (years)", "How long Item 2 lasts, such as 0.25, 2/5 or just over 0.4."),
    "q₁": ("q₁ (units)", "How much of Item 1 to order."),
    "q₂": ("q₂ (units)", "How much of Item 2 to order."),
}


def _name(exercise: Exercise) -> str:
    return f"{exercise.seed}-{exercise.kind}"


def _beside_the_problem(exercise: Exercise) -> st.delta_generator.DeltaGenerator:
    problem, attempt = st.columns(2, gap="medium")
    with problem:
        show.table(exercise_tables.problem_rows(exercise.scenario), "The problem")
        show.note(exercise_tables.SETTING)
        with st.expander("Show the hand method"):
            show.numbered(hand_method.RULES)
        equations.cited("(6) (7) (10)")
    return attempt


def _checked(name: str, answer: list[object]) -> bool:
    """Whether Check was pressed for this very answer."""
    if st.button("Check", type="primary", key=f"check-{name}"):
        state.put(EXERCISE_CHECKED.of(name), answer)
    return state.get(EXERCISE_CHECKED.of(name)) == answer


def _final_answer(exercise: Exercise) -> None:
    with st.grid(2, min_column_width=130):
        typed = [
            controls.text_box(EXERCISE_ANSWER.of(_name(exercise), box), label, help=help, live="0.5s")
            for box, (label, help) in _ANSWER_BOXES.items()
        ]
    marks = mark_answers(exercise, typed)
    if _checked(_name(exercise), [*marks.numbers]):
        st.markdown(f"**{marks.score} of 2 marks**")
        for remark in marks.remarks:
            show.verdict(not remark.mistake, remark.words)
    show.note(MARKING)


def solve_one(exercise: Exercise) -> None:
    with _beside_the_problem(exercise):
        st.markdown(f"**{exercises.TASK}**")
        _final_answer(exercise)
    help = "Every cell's best point, by hand and exactly."
    if not controls.toggle(EXERCISE_SWITCH.of(_name(exercise), "reveal"), "Show the worked solution", help=help):
        return
    show.table(exercise_tables.hand_rows(exercise), "Every cell by hand")
    show.lines(exercise_tables.working(exercise))
    st.html(cells_html(exercise.scenario, cell_table(exercise.optimum, exercise.trace)))
    st.markdown(f"Compare {exercise_tables.PROCEDURE}. {show.plain(exercise_tables.procedure_in_brief(exercise))}")
    if st.button("Watch it on the Method page"):
        shell.open_in_dashboard(exercise.scenario, "method")


def _question(name: str, part: step_by_step.Part) -> bool:
    """Draw one question of the exercise. Return whether it is answered, or its working was asked for."""
    if part.numbers:
        with st.grid(2, min_column_width=130):
            help = "Keep four digits."
            answer: list[Any] = [
                controls.number_box(EXERCISE_ANSWER.of(name, symbol), symbol, help=help, live="0.5s")
                for symbol in part.numbers
            ]
        typed = [state.get(EXERCISE_ANSWER.of(name, symbol)) for symbol in part.numbers]
        slips = ["Fill in both boxes."] if None in answer else part.slips(typed)
        right, words = not slips, " ".join(slips) or "Right."
    else:
        options = {"": "Choose…", **{option: option for option in part.options}}
        help = "H(h₁, h₂) is the cell with those holding rates."
        answer = [controls.choice(EXERCISE_ANSWER.of(name, "cell"), "Cell", options, help=help)]
        right, words = answer[0] in part.right, part.options.get(answer[0], "Choose a cell.")
    with st.container(horizontal=True, vertical_alignment="center"):
        checked = _checked(name, answer)
        hinted = controls.toggle(EXERCISE_SWITCH.of(name, "hint"), "Hint", help="The rule to use.")
        help = "Also opens the next question."
        shown = controls.toggle(EXERCISE_SWITCH.of(name, "shown"), "Show the working", help=help)
    if hinted:
        st.info(show.plain(part.hint))
    if checked:
        show.verdict(right, words)
    if done := shown or (checked and right):
        show.lines(part.working)
    return done


def in_parts(exercise: Exercise) -> None:
    parts = state.remember("exercise parts", exercise, lambda: step_by_step.parts(exercise))
    with _beside_the_problem(exercise):
        for number, part in enumerate(parts, start=1):
            st.markdown(f"**{number} of {len(parts) + 1}. {show.plain(part.question)}**")
            if not _question(f"{_name(exercise)}-{number}", part):
                return
        st.markdown(f"**{len(parts) + 1} of {len(parts) + 1}. Give that cell's best periods, and the orders.**")
        if controls.toggle(EXERCISE_SWITCH.of(_name(exercise), "last-hint"), "Hint", help="The rule to use."):
            st.info(show.plain(f"{hand_method.RULES[-1]} {exercises.TYPE_THE_BREAK}"))
        _final_answer(exercise)


# Each tab's label and contents, by its name in a link.
TABS = {
    "Solve one": ("Solve one", solve_one),
    "Step by step": ("Step by step", in_parts),
    "A set for a class": ("A set for a class", for_a_class),
}
