"""Reads a class's answers, and finds whose each row is. The cells stay as they are, for the marking to read."""

import re
from collections import ChainMap, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Matching, match_columns
from twoitem.files.course.class_list import IDENTIFIER, MAX_STUDENTS, ClassList, listed_rows
from twoitem.files.course.identifiers import Places, identifier_text, joined, loosely, name_places, role_of
from twoitem.files.headers import header_unit
from twoitem.files.numbers import is_number
from twoitem.files.table import ReadOptions, Row, Table, TableFile, cell_text, name_key, plain_name
from twoitem.model.fields import SELLING_PERIOD

STUDENT, ANSWERS = "student", ("T1", "T2", "q1", "q2")
MAX_ATTEMPTS = 10 * MAX_STUDENTS
_SYMBOL = re.compile(r"(?<![^\W_])(t|q|period|quantity)[ _]?([12])(?![^\W_])")
_NUMBERED = re.compile(r"^q\d+[:.)] +(?=\w)")
# Beside an answer, a course site saves what it gave for it.
_ABOUT_AN_ANSWER = re.compile(
    r"[(\[]\W*(?:score|points|feedback)|^(?:score|points|feedback)\b|(?:score|points|feedback)$"
)

_UNKNOWN = "no student of the class list fits {}. Correct the identifier, and mark again."
_SHARED_NAME = "several students fit {}. Put an ID or an email address in its place, and mark again."
_TWO_STUDENTS = "another column names a different student in {}. Check whose answers these are."
_DATE = "a spreadsheet has turned an answer such as 1/4 into a date in {}. Type it as a decimal, and mark again."

# For each row, the places in the class list of the students that it could be from.
_Owners = list[list[int]]


@dataclass(frozen=True)
class Answers:
    """``attempts`` are each four cells, or None for a row with too many. Students go by their place in the class list.

    ``named_as`` has, for each header such as Email, what the students put under it.
    """

    attempts: dict[int, list[list[Any] | None]]
    named_as: dict[str, dict[int, str]]
    matching: Matching
    notes: list[str]


def _recognise(header: str) -> tuple[str, int] | None:
    """A symbol alone fits best, then one with words in brackets, and then a question that names no other symbol."""
    written = _NUMBERED.sub("", name_key(header))
    if written == STUDENT:
        return STUDENT, 0
    named = {("q" if word[0] == "q" else "T") + number for word, number in _SYMBOL.findall(written)}
    if len(named) != 1 or _ABOUT_AN_ANSWER.search(written):
        return None
    return named.pop(), 0 if _SYMBOL.fullmatch(written) else 1 if _SYMBOL.fullmatch(plain_name(written)) else 2


def _header_score(cells: Sequence[Any], _below: Sequence[Sequence[Any]]) -> int:
    """A header has five cells with words, or nearly. Of two such rows, the first is taken."""
    words = [cell for cell in cells if type(cell) is str and re.search(r"[^\W\d]", cell)]
    symbols = {known[0] for cell in words if (known := _recognise(cell)) and known[1] < 2}
    return min(len(words), 5) + len(symbols) + 5 * any(map(role_of, words))


def read_answers(file: TableFile | Table, source: str, class_list: ClassList, options: ReadOptions) -> Answers:
    """Raises ``ColumnsError`` if the headers leave doubt about a column."""
    table = file if isinstance(file, Table) else file.table(_header_score, "the columns student, T1, T2, q1 and q2")
    rows = list(islice(table.rows, MAX_ATTEMPTS + 1))
    if len(rows) > MAX_ATTEMPTS:
        raise TwoItemError(f"{source}: this is past the limit of {MAX_ATTEMPTS:,} rows of answers. Split it.")
    choices = [(name, header) for name, header in options.columns if name != IDENTIFIER]
    matching = match_columns(table.header, _recognise, choices, may_repeat=[STUDENT], argument="columns")
    directory = _Directory(class_list)
    if any(directory.owners([cell]) != [[]] for cell in table.header if not cell.isdigit() and not role_of(cell)):
        raise TwoItemError(f"{source}: the first row has a student. Add a header above it: student, T1, T2, q1, q2.")
    owners = _student_columns(rows, matching, directory)
    matching.require([STUDENT, *ANSWERS], source, {STUDENT: "student (with identifiers from the class list)"})

    attempts: dict[int, list[list[Any] | None]] = defaultdict(list)
    named_as: dict[str, dict[int, str]] = {name: {} for name in table.header if role_of(name)}
    noted: dict[str, list[object]] = defaultdict(list)
    units = {column: _time_unit(matching.unit_words[column]) for column in ANSWERS[:2]}
    for place, (number, cells) in enumerate(rows):
        typed = [_as_typed(cells[matching.places[column]], units.get(column, "")) for column in ANSWERS]
        # Another column is asked only if the best one is blank, or has a name that two students share.
        filled = [(joined(cells, each), found[place]) for each, found in owners.items() if joined(cells, each)]
        written, students = next((each for each in filled if len(each[1]) < 2), filled[0] if filled else ("", []))
        row = f"{number} ({written[:60]!r})" if written else number
        if len(students) == 1:
            attempts[students[0]].append(None if len(cells) > len(table.header) else typed)
            for name, column in named_as.items():
                column[students[0]] = identifier_text(cells[table.header.index(name)])
            if any(others and students[0] not in others for _, others in filled):
                noted[_TWO_STUDENTS].append(row)
            if any(isinstance(cell, date) for cell in typed):
                noted[_DATE].append(row)
        elif any(cell != "" for cell in typed):
            noted[_SHARED_NAME if students else _UNKNOWN].append(row)
    notes = [f"{source}: {words.format(listed_rows(numbers))}" for words, numbers in noted.items()]
    return Answers(dict(sorted(attempts.items())), named_as, matching, [*table.notes, *notes])


def _as_typed(cell: Any, unit: str) -> Any:
    """Without the apostrophe that an export puts before a minus sign, and with the ``unit`` of the cell's header."""
    cell = cell_text(cell) if type(cell) is str else cell
    return f"{cell} {unit}" if unit and is_number(cell) else cell


def _time_unit(words: str) -> str:
    """Return the unit of a header such as "T1 (months)". Other words, such as "(4 decimals)", change no answer."""
    with suppress(TwoItemError):
        return header_unit(words, SELLING_PERIOD).time.replace("year", "")
    return ""


class _Directory:
    """The students of a class list, by each identifier that it has for them."""

    def __init__(self, class_list: ClassList) -> None:
        self._columns: list[dict[str, list[int]]] = []
        for _, cells in class_list.known_by:
            exact, loose = defaultdict(list), defaultdict(list)
            for place, written in enumerate(cells):
                if written:
                    exact[name_key(written)].append(place)
                    loose[loosely(written)].append(place)
            self._columns.append({**loose, **exact})

    def owners(self, column: Sequence[str]) -> _Owners:
        """Where one student's ID is another's number in a second column, the column that fits more rows decides."""
        keys = [(name_key(written), loosely(written)) for written in column]
        known = ChainMap(*sorted(self._columns, key=lambda each: -sum(loose in each for _, loose in keys)))
        return [known.get(exact) or known.get(loose, []) for exact, loose in keys]


def _student_columns(rows: Sequence[Row], matching: Matching, directory: _Directory) -> dict[Places, _Owners]:
    """Find the columns that name students, best first, by what they hold. The best goes into ``matching``."""
    header, roles = matching.header, [role_of(name) for name in matching.header]
    names = name_places(roles)
    if STUDENT in matching.chosen:
        chosen = [matching.places[STUDENT]] if STUDENT in matching.places else []
        columns = [names if place in names else (place,) for place in chosen]
    else:
        matching.places.pop(STUDENT, None)
        columns = [(place,) for place in range(len(header)) if place not in (*names, *matching.places.values())]
        columns += [names] if names else []
    cells_of = {each: [joined(cells, each) for _, cells in rows] for each in columns}
    owners = {each: directory.owners(cells_of[each]) for each in columns}
    if STUDENT in matching.chosen:
        return owners
    counts = {each: len({tuple(found) for found in owners[each] if found}) for each in columns}
    # A few scores can equal IDs by chance, so an unknown header must fit most rows.
    known = [place for place, role in enumerate(roles) if role not in ("", "group")]
    columns = [each for each in columns if each[0] in known or 2 * sum(map(bool, owners[each])) > len(rows)]
    most = max((counts[each] for each in columns), default=0)
    fitting = [each for each in columns if 2 * counts[each] >= most]

    def agree(first: Places, second: Places) -> bool:
        both = [
            bool({*one} & {*other}) for one, other in zip(owners[first], owners[second], strict=True) if one and other
        ]
        return 2 * sum(both) >= len(both)

    # A form numbers its responses, and those numbers can be IDs too. Names and addresses never fit by chance.
    worded = [each for each in fitting if not "".join(cells_of[each]).replace(".", "").isdigit()]
    fitting = [each for each in fitting if each in worded or all(agree(each, other) for other in worded)]
    fitting.sort(key=lambda each: (each == names, -counts[each], each not in worded))
    if rival := next((each for each in fitting if not agree(fitting[0], each)), None):
        both = f"{header[fitting[0][0]]!r} and {header[rival[0]]!r}"
        matching.questions[STUDENT] = f"The columns {both} name different students. Choose one{option('columns')}."
    elif fitting:
        matching.places[STUDENT] = fitting[0][0]
    return {each: owners[each] for each in fitting}
