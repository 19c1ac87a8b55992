"""The tab *A set for a class*: homework and its marks from a class list, or numbered problems for practice.

No name here is a setting of the link, and so no link holds the class list, the answers or the secret.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files.columns import ColumnsError
from twoitem.files.course.answers import STUDENT, Answers
from twoitem.files.course.class_list import IDENTIFIER, MAX_STUDENTS, ClassList
from twoitem.files.export import policy_rows
from twoitem.files.table import ReadOptions
from twoitem.teaching import exercises
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.homework.api import answers_from, class_list_from
from twoitem.teaching.homework.class_marks import ClassMarks, mark_class
from twoitem.ui import state
from twoitem.ui.components import columns, controls, downloads, show, uploads
from twoitem.ui.components.jobs import job
from twoitem.ui.settings import EXERCISE_COUNT
from twoitem.views.documents import exercise_sheet
from twoitem.views.teaching.homework_files import homework_zip

Read = TypeVar("Read", ClassList, Answers)
_LIST, _ANSWERS = "class-list", "class-answers"
_ANSWER_COLUMNS = {STUDENT: "Student", "T1": "T₁", "T2": "T₂", "q1": "q₁", "q2": "q₂"}
# The files for more students than this take over a second to make.
_MANY_STUDENTS = 60
_MOST_SHOWN = 100


def for_a_class(exercise: Exercise) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**1. Hand out homework**")
        class_list, secret = _hand_out(exercise.kind)
    with right:
        st.markdown("**2. Mark the answers**")
        said = st.container()
        help = "A row for each attempt, with the student, T1, T2, q1 and q2. Other columns are ignored."
        given = _pasted_or_uploaded(
            _ANSWERS, "answers", help, "student, T1, T2, q1, q2\nstudent-001, 0.25, 0.58, 75, 240"
        )
        answers = given and class_list and _read(_ANSWERS, answers_from, (*given, class_list), _ANSWER_COLUMNS)
    if class_list and answers and secret:
        with said:
            marks = _marks(class_list, answers, exercise.kind, secret)
        _show_each(class_list, marks)
    elif given and not (class_list and secret):
        said.info(f"To mark these answers, give the {'secret' if class_list else 'class list'} that made the sheets.")
    elif not class_list:
        st.markdown("**Or, for practice, numbered problems with no class list**")
        _numbered_problems(exercise)


def _hand_out(kind: str) -> tuple[ClassList | None, str]:
    """Ask for the class list and the secret, and offer the homework."""
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        help = "The secret, the kind and a student's identifier decide their problem. The problem number plays no part."
        hint = "A few words that students cannot guess"
        secret = controls.text_box("class-secret", "Secret", help=help, placeholder=hint, autocomplete="off", width=340)
    show.note("Nothing is stored. To mark, you need the same secret, kind and class list, so write the secret down.")
    if (class_list := _class_list()) and secret.strip():
        with row:
            _offer_homework(class_list, kind, secret.strip())
    elif class_list:
        row.markdown("Type a secret to get the sheets.")
    return class_list, secret.strip()


def _offer_homework(class_list: ClassList, kind: str, secret: str) -> None:
    """A large class's file is made on request, and here, because the top of the page may be out of sight."""
    file = downloads.File("homework.zip", homework_zip, inputs := (class_list, kind, secret))
    if len(class_list.students) > _MANY_STUDENTS:
        if state.get("class-asked-for") != inputs:
            st.button("Make the homework", on_click=state.put, args=("class-asked-for", inputs), type="primary")
            return
        file = downloads.File(file.name, bytes, (job("Making the homework", homework_zip, *inputs, heavy=True),))
    about = "A sheet for each student, the key, and a table for their answers. Hand out only the sheets."
    downloads.menu({"Sheets, key and table of answers (ZIP)": file}, about, "Download the homework")


def _pasted_or_uploaded(page: str, what: str, help: str, example: str) -> tuple[tuple[str, bytes], ReadOptions] | None:
    """Return a table's name and bytes, and how to read it. An upload takes the place of what was pasted."""
    box, pasted = st.container(), ""
    if not (file := uploads.file_in_use(page, f"Or upload the {what} (CSV or XLSX)", help)):
        with box:
            pasted = controls.text_box(f"{page}-text", f"Paste the {what}", lines=True, help=help, placeholder=example)
        if not pasted.strip():
            return None
        file = f"The pasted {what}", pasted.encode(errors="replace")
    return file, ReadOptions(uploads.encoding(page, file[1]), columns=columns.chosen(page))


def _class_list() -> ClassList | None:
    help = f"An ID, an email address or a name for each of up to {MAX_STUDENTS:,} students, or a course site's list."
    if not (given := _pasted_or_uploaded(_LIST, "class list", help, "student-001\nstudent-002")):
        return None
    said = st.container()
    if class_list := _read(_LIST, class_list_from, given, {IDENTIFIER: "Identifier"}):
        said.markdown(show.plain(class_list.summary))
        for note in class_list.notes:
            said.warning(show.plain(note))
    return class_list


def _read(page: str, reader: Callable[..., Read], arguments: tuple[Any, ...], labels: dict[str, str]) -> Read | None:
    """Return ``reader(*arguments)``, or else say why not. The user can choose the columns in ``labels``."""
    said = st.empty()
    try:
        read = state.remember(page, arguments, lambda: reader(*arguments))
    except TwoItemError as error:
        said.warning(show.plain(str(error)))
        if isinstance(error, ColumnsError):
            columns.choose(page, error.matching, labels, set(), expanded=True)
        return None
    columns.choose(page, read.matching, labels, set(), expanded=False)
    return read


def _marks(class_list: ClassList, answers: Answers, kind: str, secret: str) -> ClassMarks:
    # In a process of its own, which ends, no answer stays behind in a cache that users share.
    marks = job("Marking", mark_class, class_list, answers, kind, secret, heavy=True)
    st.markdown(show.plain(marks.summary))
    for note in marks.notes:
        st.warning(show.plain(note))
    files = {f"Marks ({form.upper()})": downloads.table(f"marks.{form}", iter, marks.rows) for form in ("csv", "xlsx")}
    downloads.menu(files, "Each student's score and feedback, with the class list's IDs.", "Download the marks")
    return marks


def _show_each(class_list: ClassList, marks: ClassMarks) -> None:
    score = marks.rows[0].index("score")
    pairs = zip(class_list.students[:_MOST_SHOWN], marks.rows[1:], strict=False)
    rows = [[student.label, f"{row[score]}/2", row[-1]] for student, row in pairs]
    show.table([["Student", "Score", "Feedback"], *rows], "Marks", words=3)
    show.note(f"These are the first {_MOST_SHOWN}. The download has all." * (len(class_list.students) > _MOST_SHOWN))


def _numbered_problems(exercise: Exercise) -> None:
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
