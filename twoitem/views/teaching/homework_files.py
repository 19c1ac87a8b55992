"""A class's homework as one ZIP file: a sheet for each student, the key, and a table of answers to fill in."""

import io
import zipfile

from twoitem.files.course.answers import ANSWERS
from twoitem.files.course.class_list import ClassList
from twoitem.files.export import csv_bytes, file_stem
from twoitem.progress import Progress
from twoitem.teaching.exercises import TASK
from twoitem.teaching.homework.problems import KEY_COLUMNS, key_of, kind_named, problems_of
from twoitem.teaching.marking.final_answer import MARKING
from twoitem.views.documents import equations_html
from twoitem.views.html import TEMPLATES
from twoitem.views.teaching import exercise_tables

_TITLE = "Homework: two items, one order"


def homework_zip(class_list: ClassList, kind: str, secret: str, progress: Progress | None = None) -> bytes:
    """The templates get only rows of text, so no sheet can show a seed or the secret."""
    shared = {"title": _TITLE, "task": TASK, "marking": MARKING, "exact_equations": equations_html("(6) (7) (10)")}
    sheet, key = (TEMPLATES.get_template(f"homework_{name}.html", globals=shared) for name in ("sheet", "key"))
    header, *students = class_list.rows
    exercises = problems_of([student.identifier for student in class_list.students], kind, secret, progress)
    problems, numbers, accepted, solutions = [], [], [], []
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, (student, exercise) in enumerate(zip(class_list.students, exercises, strict=True), start=1):
            problems.append((student, exercise_tables.problem_rows(exercise.scenario)))
            # The number keeps apart two identifiers that give one stem.
            name = f"{number:0{len(str(len(students)))}}-{file_stem(student.identifier, 'student')}"
            archive.writestr(f"sheets/{name}.html", sheet.render(problems=problems[-1:]))
            numbers.append([*students[number - 1], *key_of(exercise), *exercise.optimum.just_over])
            (_, *headings), (_, *answers) = exercise_tables.key_rows([exercise])
            accepted.append([student.label, *answers])
            solutions.append((student, exercise_tables.working(exercise)))
        archive.writestr("all-sheets-to-print.html", sheet.render(problems=problems))
        rows = [["Student", *headings], *accepted]
        archive.writestr("key.html", key.render(kind=kind_named(kind), rows=rows, solutions=solutions))
        archive.writestr("key.csv", csv_bytes([[*header, *KEY_COLUMNS, "just_over_1", "just_over_2"], *numbers]))
        blank = [[*student, *[""] * len(ANSWERS)] for student in students]
        archive.writestr("answers.csv", csv_bytes([[*header, *ANSWERS], *blank]))
    return packed.getvalue()
