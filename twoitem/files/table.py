"""The one table reader: CSV or XLSX bytes, as people really save them, to a header and rows."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from statistics import median_high
from typing import Any, Literal

from twoitem.errors import TwoItemError
from twoitem.files.csv_text import MAX_CELLS, RowBlock, check_quotes, rows_of, split_csv, too_many_cells
from twoitem.files.decoding import decode
from twoitem.files.disk import check_size
from twoitem.files.workbook import Uncomputed, Workbook

_ROWS_ABOVE_HEADER, _ROWS_BELOW_HEADER = 50, 8
_DELIMITERS = ",;\t|"
# The header is looked for in the first 300 lines that hold anything.
_TOP = re.compile(r'(?:[\s,;|"]*[^\r\n]*){300}')
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|gesamtsumme|totale|totaal|合計|合计):?|.+ total|totals? .+"
)
# How people, spreadsheets and pandas write an empty cell, in lower case.
NO_VALUE = frozenset({"", "-", "--", "–", "—", "na", "n/a", "#n/a", "<na>", "null", "nan", "nat", "none"})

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
    ``score`` is the header's ``HeaderScore``.
    """

    header: list[str]
    rows: Iterator[Row]
    notes: list[str] = field(default_factory=list)
    header_row: int = 0
    delimiter: str = ""
    sheet: str = ""
    score: int = 0


def plain_name(header: object) -> str:
    """Return a column's name without case, spacing, punctuation or a unit in brackets."""
    name = unicodedata.normalize("NFKC", str(header)).casefold()
    return re.sub(r"\((?!\d+\))[^()]*\)|\[(?!\d+\])[^\[\]]*\]|[\W_]", "", name[:200])


def name_key(name: str) -> str:
    """Return a name without letter case or spare spaces. A student's problem follows from it, so it must not change."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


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
        self._top = next(_TOP.finditer(self.text[:1_000_000]))[0]
        self._declared = re.match(r'"?sep=([\t !#-~])"?[,;\t ]*(?=[\r\n])', self.text, re.IGNORECASE)
        self.parts = self.book.sheets if self.book else list(self._declared[1] if self._declared else _DELIMITERS)

    def blocks(self, delimiter: str) -> list[RowBlock]:
        """Return all the rows of a text. Its first lines tell how many cells most of them have."""
        width = median_high(len(cells) for _, cells in rows_of(split_csv(self._top, delimiter, self.source)))
        blocks = split_csv(self.text, delimiter, self.source, width)
        check_quotes(self.text, blocks, delimiter, self.source)
        return blocks

    def rows(self, part: str, whole: bool = True) -> Iterator[Row]:
        """Yield the rows that are not empty. Unless they are read ``whole``, faults are passed over."""
        rows: Iterator[Row]
        if self.book:
            rows = enumerate(self.book.rows(part, check_formulas=whole), start=1)
        else:
            blocks = self.blocks(part) if whole else split_csv(self._top, part, self.source)
            rows = ((number, [cell.strip() for cell in cells]) for number, cells in rows_of(blocks))
        count = 0
        for number, cells in rows:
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
            top = list(islice(self.rows(part, whole=False), _ROWS_ABOVE_HEADER + _ROWS_BELOW_HEADER))
            for place, (number, cells) in enumerate(top[: _ROWS_ABOVE_HEADER + 1]):
                if points := score(cells, [below for _, below in top[place + 1 :][:_ROWS_BELOW_HEADER]]):
                    candidates.append((points, part, place, (number, cells)))
        if not candidates:
            return None
        points, part, place, found = max(candidates, key=lambda candidate: candidate[0])
        # A sheet's header is read again, to check its formulas. A text is not parsed until its rows are wanted.
        number, header = next(islice(self.rows(part), place, None)) if self.book else found
        rows, notes = islice(self.rows(part), place + 1, None), list(self.notes)
        delimiter, sheet = ("", part) if self.book else (part, "")
        body = self._body(rows, header, notes)
        return Table(list(map(cell_text, header)), body, notes, number, delimiter, sheet, points)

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


def frame_table(frame: Any) -> Table:
    """A DataFrame's rows are numbered from 1. A named index, such as the items' names, counts as a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    rows = frame.astype(object).where(~frame.isna(), "").to_numpy().tolist()
    stripped = ([cell.strip() if type(cell) is str else cell for cell in row] for row in rows)
    return Table([str(name).strip() for name in frame.columns], enumerate(stripped, start=1))


def no_header(source: str, wanted: str) -> TwoItemError:
    return TwoItemError(f"{source}: no header row was found. It needs {wanted}.")


def stray_cells(source: str, number: int) -> TwoItemError:
    return TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")
