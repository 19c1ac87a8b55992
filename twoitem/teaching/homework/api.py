"""``twoitem.homework`` and ``twoitem.mark``, and the steps that the commands and the dashboard share with them."""

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from twoitem.errors import TwoItemError
from twoitem.files.course.answers import Answers, read_answers
from twoitem.files.course.class_list import ClassList, read_class_list
from twoitem.files.disk import read_bytes
from twoitem.files.export import ValueRows, data_frame
from twoitem.files.table import ReadOptions, Table, TableFile, frame_table
from twoitem.progress import Progress
from twoitem.teaching.homework.class_marks import mark_class
from twoitem.teaching.homework.problems import KEY_COLUMNS, key_of, problems_of

if TYPE_CHECKING:
    import pandas as pd

# A path, a DataFrame, or an upload's name and bytes.
Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | tuple[str, bytes]"


def _opened(given: Source, what: str, options: ReadOptions) -> tuple[TableFile | Table, str]:
    """Return the file or the table, and its name for messages."""
    match given:
        case str() | os.PathLike():
            name, data = os.fspath(given), read_bytes(given)
        case (str(name), bytes(data)):
            pass
        case _ if hasattr(given, "columns") and hasattr(given, "isna"):
            return frame_table(given), what
        case _:
            raise TwoItemError(f"{what}: give a path or a DataFrame, not {type(given).__name__}.")
    return TableFile(data, name, options.encoding, percentages=True), name


def class_list_from(students: Source, options: ReadOptions) -> ClassList:
    return read_class_list(*_opened(students, "students", options), options)


def answers_from(answers: Source, options: ReadOptions, class_list: ClassList) -> Answers:
    return read_answers(*_opened(answers, "answers", options), class_list, options)


def _options(columns: Mapping[str, str] | None) -> ReadOptions:
    if not isinstance(columns, Mapping | None):
        raise TwoItemError("columns: give a dict, such as {'student': 'Email', 'T1': 'Response 1'}.")
    return ReadOptions(columns=tuple((str(name), str(header)) for name, header in (columns or {}).items()))


def _frame(rows: ValueRows, notes: list[str], **more: Any) -> "pd.DataFrame":
    # A row that was left out costs a student their marks, so it must not pass unseen.
    for note in notes:
        warnings.warn(note, stacklevel=3)
    frame = data_frame(rows)
    frame.attrs = {"notes": notes, **more}
    return frame


def homework(
    students: Source,
    kind: str,
    secret: str,
    *,
    columns: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Give each student of a class a problem of their own.

    Parameters
    ----------
    students
        The class list: a path to a CSV or XLSX file, or a DataFrame, of up to 2,000 students.
    kind
        A kind of the Exercises page, such as ``"Rising costs"``.
    secret
        A few words that students cannot guess. Keep them: ``mark`` needs them, and they are stored nowhere.
    columns
        The header of the column that identifies a student, as in ``{"identifier": "Exam number"}``, if it is not found.
    progress
        Called now and then with the number of students done and the number in all.

    Returns
    -------
    DataFrame
        For each student, in the list's order: ``student``, ``scenario``, ``period_1``, ``period_2``, ``quantity_1``
        and ``quantity_2``. Its ``attrs["notes"]``, which are also warnings, name any rows that were left out.

    Examples
    --------
    >>> import pandas, twoitem
    >>> students = pandas.DataFrame({"student": ["student-001", "student-002"]})
    >>> twoitem.homework(students, "Rising costs", "green kettle winter")["period_1"].round(2).tolist()
    [0.26, 0.2]
    """
    class_list = class_list_from(students, _options(columns))
    identifiers = [student.identifier for student in class_list.students]
    problems = zip(identifiers, problems_of(identifiers, kind, secret, progress), strict=True)
    rows = [(identifier, exercise.scenario, *key_of(exercise)) for identifier, exercise in problems]
    return _frame([("student", "scenario", *KEY_COLUMNS), *rows], class_list.notes)


def mark(
    answers: Source,
    students: Source,
    kind: str,
    secret: str,
    *,
    columns: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Mark a class's answers to ``homework``, as the Exercises page would.

    Parameters
    ----------
    answers
        A path or a DataFrame, with a row for each attempt and columns for the student, T1, T2, q1 and q2.
    students, kind, secret, progress
        As for ``homework``.
    columns
        Which header is which column, where that is in doubt: ``{"student": "Email", "T1": "Response 1"}``.

    Returns
    -------
    DataFrame
        For each student, in the list's order: ``student``, the list's other identifying columns, ``score`` (0 to 2),
        ``periods_right``, ``quantities_right`` and ``feedback``. Its ``attrs["summary"]`` has the most common mistakes,
        and its ``attrs["notes"]``, which are also warnings, name any rows that were not marked.

    Examples
    --------
    >>> import pandas, twoitem
    >>> students = pandas.DataFrame({"student": ["student-001", "student-002"]})
    >>> key = twoitem.homework(students, "Rising costs", "green kettle winter")
    >>> twoitem.mark(key.head(1), students, "Rising costs", "green kettle winter")["score"].tolist()
    [2, 0]
    """
    options = _options(columns)
    class_list = class_list_from(students, options)
    marks = mark_class(class_list, answers_from(answers, options, class_list), kind, secret, progress)
    return _frame(marks.rows, [*class_list.notes, *marks.notes], summary=marks.summary)
