"""Reads a class list, and gives each student an identifier.

The identifier follows from the headers and the student's own row. So neither other rows nor the order of the columns
can change it, and with it the student's problem.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.columns import ColumnsError, Matching, listed_headers, match_columns
from twoitem.files.course import identifiers
from twoitem.files.course.identifiers import CODES, Places, identifier_text, is_code, is_email, joined, role_of
from twoitem.files.table import ReadOptions, Row, Table, TableFile, name_key, plain_name, says_total, stray_cells
from twoitem.files.workbook import Uncomputed

MAX_STUDENTS = 2000
# The name under which the identifier's column is chosen by hand.
IDENTIFIER = "identifier"
# The columns that marking adds to the list.
RESULTS = ("score", "periods_right", "quantities_right", "feedback")
_MOST_ROWS = 2 * MAX_STUDENTS
_LONGEST_CELL = 300


class Student(NamedTuple):
    """``name`` is empty if the list has none besides the identifier."""

    identifier: str
    name: str

    @property
    def label(self) -> str:
        return f"{self.name} ({self.identifier})" if self.name else self.identifier


@dataclass(frozen=True)
class ClassList:
    """``known_by`` has the header and the cells of each column by which answers may name a student.

    ``rows`` are a header, and each student's identifier with the columns that a gradebook may need.
    """

    students: list[Student]
    known_by: list[tuple[str, list[str]]]
    rows: list[list[Any]]
    matching: Matching
    notes: list[str]
    summary: str


def read_class_list(file: TableFile | Table, source: str, options: ReadOptions) -> ClassList:
    """Raises ``ColumnsError`` if no column is known to identify the students."""
    choices = [(name, header) for name, header in options.columns if name == IDENTIFIER and header]
    table = file if isinstance(file, Table) else _table_in(file, [header for _, header in choices])
    rows = list(islice(table.rows, _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise _too_many(source)
    for number, cells in rows:
        if len(cells) > len(table.header):
            raise stray_cells(source, number)
    matching = match_columns(
        table.header, lambda name: (name, 0) if name == IDENTIFIER else None, choices, argument="columns"
    )
    matching.require([], source, {})
    roles = [
        role_of(header) or _role_by_content([identifier_text(cells[place]) for _, cells in rows])
        for place, header in enumerate(table.header)
    ]
    codes, names = _identifying(table.header, roles, matching)
    if rows and not codes and not names:
        question = f"it is not clear which column identifies a student. It has {listed_headers(table.header)}."
        remedy = f"Head one of them ID or Email, or choose it as the {IDENTIFIER}{option('columns')}."
        raise ColumnsError(f"{source}: {question} {remedy}", matching, [IDENTIFIER])
    cells_of, notes = _students(rows, codes, names, source)
    if not (students := list(cells_of)):
        raise TwoItemError(f"{source}: there are no students. Give each a row, with an ID, an email address or a name.")
    if len(students) > MAX_STUDENTS:
        raise _too_many(source)

    def headers(places: Places) -> str:
        return text.listed([repr(table.header[place]) for place in places])

    first = students[0].identifier
    used = next(each for each in (*codes, *names) if joined(cells_of[students[0]], each) == first)
    matching.places[IDENTIFIER] = used[0]
    others = [(place,) for place, role in enumerate(roles) if role and role not in (*identifiers.NAMES, "group")]
    known_by = [
        (headers(each), [joined(cells, each) for cells in cells_of.values()])
        for each in dict.fromkeys([*codes, *others, *names])
    ]
    kept = {name: place for place, name in enumerate(table.header) if name and (roles[place] or (place,) in codes)}
    for_gradebook = _gradebook_rows(cells_of, kept if len(kept) > 1 else {})
    summary = f"{text.count(len(students), 'student')}, identified by {headers(used)}. The first is {first!r}."
    return ClassList(students, known_by, for_gradebook, matching, [*table.notes, *notes], summary)


def _gradebook_rows(cells_of: dict[Student, list[Any]], kept: dict[str, int]) -> list[list[Any]]:
    def as_it_came(cell: Any) -> int | str:
        written = identifier_text(cell)
        return int(written) if written.isdecimal() and not isinstance(cell, str) else written

    columns: dict[str, list[Any]] = {"student": [student.identifier for student in cells_of]}
    for name, place in kept.items():
        cells = [as_it_came(row[place]) for row in cells_of.values()]
        if name != "student" or list(map(str, cells)) != columns[name]:
            columns[f"{name} (class list)" if name in (*columns, *RESULTS) else name] = cells
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _too_many(source: str) -> TwoItemError:
    remedy = "Split it. With the same secret, each student keeps their problem."
    return TwoItemError(f"{source}: this is past the limit of {MAX_STUDENTS:,} students a class list. {remedy}")


def _table_in(file: TableFile, chosen: list[str]) -> Table:
    def score(cells: Sequence[Any], below: Sequence[Sequence[Any]]) -> int:
        known = sum(role_of(cell) not in ("", "group") or cell in chosen for cell in cells)
        # Below the one header Name, the comma of "Lee, Ann" is no delimiter.
        return known and 2 * known + all(len(row) <= len(cells) for row in below)

    return file.table(score, "") if file.find(score, file.parts) else _without_known_header(file)


def _without_known_header(file: TableFile) -> Table:
    """The first row is a header if the rows below it have IDs or email addresses, and it has none."""

    def codes_in(rows: Sequence[Row]) -> int:
        return sum(is_code(identifier_text(cell)) for _, cells in rows for cell in cells)

    def fit(part: str) -> tuple[int, int, bool]:
        top = list(islice(file.rows(part, whole=False), 20))
        return codes_in(top), 0 if part == "," else sum(len(cells) for _, cells in top), part != ","

    part = max(file.parts, key=fit)
    rows = list(islice(file.rows(part), _MOST_ROWS + 2))
    if len(rows) == 1 and all(is_email(identifier_text(cell)) for cell in rows[0][1] if cell != ""):
        rows = [(rows[0][0], [cell]) for cell in rows[0][1] if cell != ""]  # Copied from an email's line "To".
    width = max((len(cells) for _, cells in rows), default=0)
    rows = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    columns = [[identifier_text(cells[place]) for _, cells in rows] for place in range(width)]
    if len(rows) > 1 and not codes_in(rows[:1]) and all(codes_in([row]) for row in rows[1:10]):
        note = f"{file.source}: row {rows[0][0]} was taken for a header."
        return Table([column[0] for column in columns], iter(rows[1:]), [*file.notes, note])
    held = ["Email" if is_email(top) else "ID" if is_code(top) else top and "Name" for top in map(_typical, columns)]
    header = [
        name and f"{name} (column {place + 1})" if held.count(name) > 1 else name for place, name in enumerate(held)
    ]
    return Table(header, iter(rows), list(file.notes))


def _typical(column: Sequence[str]) -> str:
    """Return a cell of the sort that most are: an email address, another code, or neither."""
    filled = sorted(filter(None, column), key=lambda cell: (is_email(cell), is_code(cell)))
    return filled[len(filled) // 2] if filled else ""


def _role_by_content(column: Sequence[str]) -> str:
    """Under a header that is not known, a column identifies students if it has a different code for most of them."""
    codes = {cell for cell in column if is_email(cell) or (is_code(cell) and re.fullmatch(r"#?[^\W_][\w-]{3,}", cell))}
    return "" if 2 * len(codes) <= len(column) else "other email" if is_email(_typical(column)) else "other code"


def _identifying(header: Sequence[str], roles: list[str], matching: Matching) -> tuple[list[Places], list[Places]]:
    """Return the columns of codes and those of names, each in the order in which an identifier is looked for."""

    def having(*wanted: str) -> list[Places]:
        places = sorted(range(len(header)), key=lambda place: plain_name(header[place]))
        return [(place,) for role in wanted for place in places if roles[place] == role]

    names = [places for places in (*having("student"), identifiers.name_places(roles)) if places]
    if IDENTIFIER in matching.places:
        chosen = (matching.places[IDENTIFIER],)
        return [chosen], [each for each in names if each != chosen]
    codes = having("student") + (having(*CODES) or having("other email"))
    return (codes, names) if codes or names or len(header) > 1 else ([], [(0,)])


def _students(
    rows: Sequence[Row], codes: list[Places], names: list[Places], source: str
) -> tuple[dict[Student, list[Any]], list[str]]:
    """Return the students with their cells, and notes on the rows that were left out."""

    def code_in(cells: Sequence[Any], columns: Sequence[Places]) -> str:
        # A column Student holds codes in some lists, and names in others.
        found = (joined(cells, each) for each in columns if each not in names or is_code(joined(cells, each)))
        return next(filter(None, found), "")

    # Where most rows have an ID or an email address, a row with only a name is a remark, such as "Points Possible".
    only_codes = [each for each in codes if each not in names]
    needs_code = 2 * sum(bool(code_in(cells, only_codes)) for _, cells in rows) >= len(rows)
    students, first_rows = {}, dict[str, Row]()
    unnamed, repeated = [], []
    for number, cells in rows:
        if formulas := [cells[place] for (place,) in codes if isinstance(cells[place], Uncomputed)]:
            raise formulas[0].error()
        written = [joined(cells, each) for each in names]
        identifier = code_in(cells, codes) or ("" if needs_code or not written else written[0])
        if max(map(len, [identifier, *written])) > _LONGEST_CELL:
            raise TwoItemError(f"{source}: row {number} is past the limit of {_LONGEST_CELL} characters a name or ID.")
        if not identifier or says_total(identifier):
            unnamed.append(number)
            continue
        first, earlier = first_rows.setdefault(name_key(identifier), (number, cells))
        if first == number:
            students[Student(identifier, next((name for name in written if name != identifier), ""))] = cells
            continue
        if not is_code(identifier) or any(
            name_key(joined(cells, each)) != name_key(joined(earlier, each)) for each in codes + names
        ):
            remedy = "Remove one if they are one student, or else add something to the later one."
            raise TwoItemError(f"{source}: rows {first} and {number} both have the identifier {identifier!r}. {remedy}")
        repeated.append(number)
    reasons = {"no identifier": unnamed, "a student who is listed already": repeated}
    notes = [f"{source}: left out {listed_rows(rows)}, with {reason}." for reason, rows in reasons.items() if rows]
    return students, notes


def listed_rows(rows: Sequence[object]) -> str:
    """As in "rows 2, 5 and 9", with no more than twenty named."""
    return f"row{'s' * (len(rows) > 1)} {text.listed_up_to(20, list(map(str, rows)))}"
