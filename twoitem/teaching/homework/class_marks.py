"""The marks of a whole class. Each attempt is marked by ``mark_answers``, as on the Exercises page."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from operator import attrgetter
from typing import Any

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.course.answers import Answers
from twoitem.files.course.class_list import RESULTS, ClassList
from twoitem.progress import Progress
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.homework.problems import problems_of
from twoitem.teaching.marking.final_answer import Marked, mark_answers
from twoitem.teaching.marking.mistakes import Mistake, Remark

_NO_ANSWER = Marked(False, False, (Remark("no answer"),), ())
_RUN_TOGETHER = Remark(
    "The row has more cells than the header. A decimal comma needs quotation marks.", Mistake.UNREADABLE
)
_SAME_LIST = "Give the class list that made the sheets, or the homework's key.csv in its place."
# By whether the periods and the orders are right: about the log of the odds that an answer is to this very problem.
# The answer to another problem has right periods up to 1 time in 6, right orders 1 in 200, and both 1 in 1,600.
_EVIDENCE = {(False, False): -1, (True, False): 1, (False, True): 3, (True, True): 6}
# This many students are enough to tell whether a column made the sheets.
_SAMPLE = 50
# The keys are students' places in the class list.
_Identifiers = dict[int, str]
_Marks = dict[int, Marked]


@dataclass(frozen=True)
class ClassMarks:
    """``rows`` are a header and a row for each student."""

    rows: list[list[Any]]
    summary: str
    notes: list[str]


def mark_class(
    class_list: ClassList, answers: Answers, kind: str, secret: str, progress: Progress | None = None
) -> ClassMarks:
    def marked(identifiers: _Identifiers) -> _Marks:
        problems = zip(identifiers, problems_of(identifiers.values(), kind, secret, progress), strict=True)
        return {place: _best(exercise, answers.attempts[place]) for place, exercise in problems}

    own = {place: class_list.students[place].identifier for place in answers.attempts}
    marks = {place: each for place, each in marked(own).items() if each is not _NO_ANSWER}
    notes = list(answers.notes)
    # Nothing is stored, so only the answers can show that the sheets were made from a list with other columns.
    for header, cells in class_list.known_by:
        other = {place: cells[place] for place in marks if cells[place] not in ("", own[place])}
        if better := _better_fit(marks, other, marked):
            marks |= better
            whose = text.listed_up_to(3, [repr(own[place]) for place in better])
            notes.append(f"{whose}: marked against sheets made from the column {header}, as the answers fit those.")
    sample = dict(islice(marks.items(), _SAMPLE))
    for header, typed in answers.named_as.items():
        if not _beats_chance(sample) and _beats_chance(marked({place: typed[place] for place in sample})):
            lost = f"The sheets were made from the identifiers under {header!r} in the answers"
            raise TwoItemError(f"{lost}, and this class list does not have them. {_SAME_LIST}")
    if (zeros := sum(each.score == 0 for each in marks.values())) >= 3 and _evidence(marks) < 0:
        notes.append(
            f"Most students score 0: {zeros:,} of the {len(marks):,} who answered. Check that the secret and the "
            f"kind are those that made the sheets, and that no columns are swapped. {_SAME_LIST}"
        )
    rows = [[*class_list.rows[0], *RESULTS]]
    for place, student in enumerate(class_list.rows[1:]):
        rows.append([*student, *attrgetter(*RESULTS)(marks.get(place, _NO_ANSWER))])
    return ClassMarks(rows, _summary(list(marks.values()), len(class_list.students)), notes)


def _evidence(marks: _Marks) -> int:
    return sum(_EVIDENCE[each.periods_right, each.quantities_right] for each in marks.values())


def _beats_chance(marks: _Marks) -> bool:
    """Whether these are far more marks than answers to other problems would earn by chance."""
    return _evidence(marks) >= _EVIDENCE[True, True]


def _better_fit(marks: _Marks, other: _Identifiers, marked: Callable[[_Identifiers], _Marks]) -> _Marks:
    """The marks of the students whose sheets were made from these ``other`` identifiers."""
    if _beats_chance(marks):
        # A few can have other identifiers now, if their blank email addresses were filled in.
        tried = marked({place: each for place, each in other.items() if marks[place].score == 0})
    else:
        # Every sheet may have been made from this column, except those of students who already score 2.
        other = {place: each for place, each in other.items() if marks[place].score < 2}
        if _beats_chance(tried := marked(dict(islice(other.items(), _SAMPLE)))):
            return marked(other)
    # One mark alone is often earned by chance.
    least = 1 if _beats_chance(tried) else 2
    return {place: each for place, each in tried.items() if each.score >= least}


def _best(exercise: Exercise, attempts: Sequence[Sequence[Any] | None]) -> Marked:
    marked = [mark_answers(exercise, each) if each else Marked(False, False, (_RUN_TOGETHER,), ()) for each in attempts]
    # Four blanks are no attempt.
    marked = [each for each in marked if any(each.numbers) or each.mistakes != (Mistake.BLANK,)]
    # A tie is not settled by the order of the rows, since course sites sort them either way.
    best = max(marked, key=lambda each: (each.score, sum(map(bool, each.numbers)), each.feedback), default=_NO_ANSWER)
    if len(marked) < 2:
        return best
    counts = Remark(f"The highest score of {len(marked):,} attempts counts.")
    return replace(best, remarks=(counts, *best.remarks))


def _summary(answered: Sequence[Marked], class_size: int) -> str:
    said = f"{len(answered):,} of {text.count(class_size, 'student')} answered"
    if not answered:
        return f"{said}."
    said += f", with a mean score of {sum(each.score for each in answered) / len(answered):.2f} out of 2."
    counts = Counter(mistake for each in answered for mistake in each.mistakes).most_common(3)
    common = "; ".join(f"{mistake.value} ({text.count(count, 'student')})" for mistake, count in counts)
    return f"{said} The most common mistake{'s' * (len(counts) > 1)}: {common}." if counts else said
