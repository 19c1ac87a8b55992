"""The one table reader: CSV or XLSX bytes, as people really save them, to a header and rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from twoitem.errors import TwoItemError
from twoitem.files.decoding import decode
from twoitem.files.disk import check_size
from twoitem.files.workbook import Uncomputed, Workbook

MAX_CELLS = 30_000_000
_ROWS_ABOVE_HEADER, _ROWS_BELOW_HEADER = 50, 8
_DELIMITERS = ",;\t|"
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|gesamtsumme|totale|totaal|合計|合计):?|.+ total|totals? .+"
)

# A row's number in the file, and its cells: stripped text, or a workbook's numbers, booleans and dates.
Row = tuple[int, list[Any]]
# How much a row, given some rows below it, looks like the wanted header. 0 means not at all.
HeaderScore = Callable[[Sequence[Any], Sequence[Sequence[Any]]], int]


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. ``None`` means: work it out, or say that it cannot be told."""

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    day_first: bool | None = None
    # Columns matched by hand, as ``columns.Choices``.
    columns: tuple[tuple[str, str], ...] = ()


@dataclass
class Table:
    """A header, and ``rows`` that can be read once.

    No row is empty or shorter than the header, and a longer one has stray cells. ``header_row`` is the header's number
    in the file. A table has a ``delimiter`` if it comes from text, and a ``sheet`` if it comes from a workbook.
    """

    header: list[str]
    rows: Iterator[Row]
    notes: list[str] = field(default_factory=list)
    header_row: int = 0
    delimiter: str = ""
    sheet: str = ""


def plain_name(header: object) -> str:
    """Return a column's name without case, spacing, punctuation or a unit in brackets."""
    name = unicodedata.normalize("NFKC", str(header)).casefold()
    return re.sub(r"\((?!\d+\))[^()]*\)|\[(?!\d+\])[^\[\]]*\]|[\W_]", "", name[:200])


def cell_text(cell: Any) -> str:
    """Return a cell as text, without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    if isinstance(cell, Uncomputed):
        raise cell.error()
    text = str(cell)
    return text[1:] if text[:1] == "'" and re.match(r"'\s*[-=+@]", text) else text


def says_total(cell: Any) -> bool:
    """Return whether a cell is a label such as "Total" or "North total". A product can be called that too."""
    return type(cell) is str and bool(_TOTAL.fullmatch(cell.casefold()))


class TableFile:
    """A workbook, or else decoded text. Its ``parts`` are the ways to read it: each sheet, or each likely delimiter."""

    def __init__(self, data: bytes, source: str, encoding: str | None = None, *, percentages: bool = False) -> None:
        check_size(data, source)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise TwoItemError(f"{source}: this is an old or password-protected workbook. Save it as XLSX or CSV.")
        self.source = source
        self.book = Workbook(data, source, percentages) if data.startswith(b"PK\x03\x04") else None
        self.text, self.code_page, self.notes = decode(b"" if self.book else data, source, encoding)
        self._declared = re.match(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', self.text, re.IGNORECASE)
        self.parts = self.book.sheets if self.book else list(self._declared[1] if self._declared else _DELIMITERS)

    def rows(self, part: str, whole: bool = True) -> Iterator[Row]:
        """Yield the rows that are not empty. Unless they are read ``whole``, faults are passed over."""
        if self.book:
            rows = self.book.rows(part, check_formulas=whole)
        else:
            lines = split_csv(self.text if whole else self.text[:1_000_000], part, self.source, check=whole)
            rows = ([cell.strip() for cell in cells] for cells in lines)
        count = 0
        for number, cells in enumerate(rows, start=1):
            count += len(cells)
            if count > MAX_CELLS:
                raise too_many_cells(self.source)
            if cells.count("") < len(cells) and not (self._declared and number == 1):
                yield number, cells

    def is_empty(self, sheet: str | None = None) -> bool:
        """Whether a sheet, or with None the whole file, has no cell with anything in it."""
        empty = [next(self.rows(part, whole=False), None) is None for part in ([sheet] if sheet else self.parts)]
        return all(empty) if self.book else any(empty)

    def find(self, score: HeaderScore, parts: Sequence[str]) -> Table | None:
        """Return the table below the header that ``score`` likes best in any of ``parts``."""
        candidates = []
        for part in parts:
            top = [cells for _, cells in islice(self.rows(part, whole=False), _ROWS_ABOVE_HEADER + _ROWS_BELOW_HEADER)]
            for place, cells in enumerate(top[: _ROWS_ABOVE_HEADER + 1]):
                if points := score(cells, top[place + 1 :][:_ROWS_BELOW_HEADER]):
                    candidates.append((points, part, place))
        if not candidates:
            return None
        _, part, place = max(candidates, key=lambda candidate: candidate[0])
        rows, notes = islice(self.rows(part), place, None), list(self.notes)
        number, header = next(rows)
        delimiter, sheet = ("", part) if self.book else (part, "")
        return Table(list(map(cell_text, header)), self._body(rows, header, notes), notes, number, delimiter, sheet)

    def table(self, score: HeaderScore, wanted: str) -> Table:
        """Return the file's best table. ``wanted`` describes its header, in case there is none."""
        if not (table := self.find(score, self.parts)):
            raise no_header(self.source, wanted)
        if self.book and len(self.parts) > 1:
            table.notes.append(f"{self.source}: only the sheet {table.sheet!r} was read.")
        return table

    def _body(self, rows: Iterator[Row], header: list[Any], notes: list[str]) -> Iterator[Row]:
        width, noted = len(header), False
        unnamed = [place for place, name in enumerate(header) if name == ""]
        for number, cells in rows:
            if cells == header:
                continue
            cells += [""] * (width - len(cells))
            beyond = len(cells) > width and cells[width:].count("") < len(cells) - width
            if not noted and ((beyond and self.book) or any(cells[place] != "" for place in unnamed)):
                ignored = "has a value in a column with no name. Such columns were ignored."
                notes.append(f"{self.source}: row {number} {ignored}")
                noted = True
            yield number, cells if beyond and not self.book else cells[:width]


def no_header(source: str, wanted: str) -> TwoItemError:
    return TwoItemError(f"{source}: no header row was found. It needs {wanted}.")


def too_many_cells(source: str) -> TwoItemError:
    return TwoItemError(f"{source}: this is past the limit of {MAX_CELLS:,} cells a table. Split it.")


def stray_cells(source: str, number: int) -> TwoItemError:
    return TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")


def split_csv(text: str, delimiter: str, source: str, check: bool = True) -> Iterator[list[str]]:
    """Yield the cells of each row. With ``check``, a quotation mark that is left open is refused."""
    # StringIO would hold four bytes for each letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if check and reader.line_num > number:
                _check_quotes(cells, delimiter, number, source)
            yield cells
    except csv.Error:
        if check:
            raise _open_quote(source, number + 1) from None


def _open_quote(source: str, number: int) -> TwoItemError:
    return TwoItemError(f'{source}: row {number} has a cell that does not end. Close its quotation mark (").')


def _check_quotes(cells: list[str], delimiter: str, number: int, source: str) -> None:
    """Refuse a cell that holds whole rows of the table, which is what an unclosed quotation mark makes."""
    for place, cell in enumerate(cells):
        counts = [line.count(delimiter) for line in cell.splitlines()]
        # A stray mark in the next row closes the cell, which then holds the end of one row and the start of the next.
        joins_two_rows = counts == [len(cells) - 1 - place, place] and len(cells) > 2
        if joins_two_rows or max(counts[1:], default=0) >= max(len(cells) - 1, 1):
            raise _open_quote(source, number)
