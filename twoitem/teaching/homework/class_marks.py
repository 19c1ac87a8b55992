"""The marks of a whole class. Each attempt is marked by ``mark_answers``, as on the Exercises page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from twoitem import text
from twoitem.files.course.answers import Answers
from twoitem.files.course.class_list import ClassList, Student
from twoitem.files.course.identifiers import identifier_text
from twoitem.progress import Progress
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.homework.problems import problems_of
from twoitem.teaching.marking.final_answer import Marked, mark_answers
from twoitem.teaching.marking.mistakes import Mistake, Remark

_RESULTS = ("score", "periods_right", "quantities_right", "feedback")
_NO_ANSWER = Marked(False, False, (Remark("no answer"),), ())
_RUN_TOGETHER = Remark(
    "The row has more cells than the header. A decimal comma needs quotation marks.", Mistake.UNREADABLE
)
_MOSTLY_ZERO = 0.75


@dataclass(frozen=True)
class ClassMarks:
    """``rows`` are a header and a row for each student."""

    rows: list[list[Any]]
    summary: str
    notes: list[str]


def mark_class(
    class_list: ClassList, answers: Answers, kind: str, secret: str, progress: Progress | None = None
) -> ClassMarks:
    problems = problems_of(class_list.students, kind, secret, progress)
    best = [_best(exercise, attempts) for (_, exercise), attempts in zip(problems, answers.attempts, strict=True)]
    header, *students = student_rows(class_list)
    rows = [
        [*student, each.score, each.periods_right, each.quantities_right, each.feedback]
        for student, each in zip(students, best, strict=True)
    ]
    answered, notes = [each for each in best if each is not _NO_ANSWER], list(answers.notes)
    if (zeros := sum(each.score == 0 for each in answered)) >= max(_MOSTLY_ZERO * len(answered), 3):
        notes.append(
            f"Nearly everyone scores 0: {zeros:,} of the {len(answered):,} who answered. Check that the secret, the "
            "kind and the class list's identifiers are those that made the sheets, and that no columns are swapped."
        )
    return ClassMarks([[*header, *_RESULTS], *rows], _summary(answered, len(best)), notes)


def student_rows(class_list: ClassList) -> list[list[Any]]:
    """A header, and each student's identifier with the columns of the class list that a gradebook may need."""
    students = class_list.students

    def cell(student: Student, place: int) -> int | str:
        written = identifier_text(student.cells[place])
        return int(written) if written.isdecimal() and not isinstance(student.cells[place], str) else written

    columns: dict[str, list[Any]] = {"student": [student.identifier for student in students]}
    for name, place in class_list.kept.items():
        cells = [cell(student, place) for student in students]
        if name != "student" or list(map(str, cells)) != columns[name]:
            columns[f"{name} (class list)" if name in (*columns, *_RESULTS) else name] = cells
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _best(exercise: Exercise, attempts: Sequence[Sequence[Any] | None]) -> Marked:
    marked = [mark_answers(exercise, each) if each else Marked(False, False, (_RUN_TOGETHER,), ()) for each in attempts]
    # Four blanks are no attempt.
    marked = [each for each in marked if any(each.numbers) or each.mistakes != (Mistake.BLANK,)]
    # A tie is not settled by the order of the rows, since course sites sort them either way.
    best = max(marked, key=lambda each: (each.score, sum(map(bool, each.numbers)), each.feedback), default=_NO_ANSWER)
    if len(marked) < 2:
        return best
    counts = Remark(f"The highest score of {len(marked):,} attempts counts.")
    return Marked(best.periods_right, best.quantities_right, (counts, *best.remarks), best.numbers)


def _summary(answered: Sequence[Marked], class_size: int) -> str:
    said = f"{len(answered):,} of {text.count(class_size, 'student')} answered"
    if not answered:
        return f"{said}."
    said += f", with a mean score of {sum(each.score for each in answered) / len(answered):.2f} out of 2."
    counts = Counter(mistake for each in answered for mistake in each.mistakes).most_common(3)
    common = "; ".join(f"{mistake.value} ({text.count(count, 'student')})" for mistake, count in counts)
    return f"{said} The most common mistake{'s' * (len(counts) > 1)}: {common}." if counts else said
