"""The one table reader: CSV or XLSX bytes, as people really save them, to a header and rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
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
# One way to read a file, given whether only its first rows are wanted, to find the header.
RowReader = Callable[[bool], Iterator[Row]]
# How much a row, given some rows below it, looks like the wanted header. 0 means not at all.
HeaderScore = Callable[[Sequence[Any], Sequence[Sequence[Any]]], int]


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. ``None`` means: work it out, or say that it cannot be told."""

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    day_first: bool | None = None


@dataclass
class Table:
    """A header, and ``rows`` that can be read once.

    No row is empty or shorter than the header, and a longer one has stray cells. ``header_row`` is the header's number
    in the file. Unless that is a workbook, ``text`` is all of it, and ``code_page`` is set if it is not Unicode.
    """

    header: list[str]
    rows: Iterator[Row]
    delimiter: str
    notes: list[str]
    header_row: int
    text: str
    code_page: str | None = None
    counts_from_1904: bool = False
    sheet: str = ""  # Set if the workbook has several.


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


def read_table(data: bytes, source: str, score: HeaderScore, wanted: str, options: ReadOptions) -> Table:
    """Find the header that ``score`` likes best. ``wanted`` describes it, in case there is none."""
    check_size(data, source)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TwoItemError(f"{source}: this is an old or password-protected workbook. Save it as XLSX or CSV.")
    notes: list[str] = []
    text, code_page = "", None
    workbook = Workbook(data, source) if data.startswith(b"PK\x03\x04") else None
    if workbook:
        readers = _sheet_readers(workbook)
    else:
        text, code_page, notes = decode(data, source, options.encoding)
        readers = _csv_readers(text, source)
    found = []
    for name, read in readers.items():
        first_rows = islice(_nonempty_rows(read(True), source), _ROWS_ABOVE_HEADER + _ROWS_BELOW_HEADER)
        top = [cells for _, cells in first_rows]
        candidates = enumerate(top[: _ROWS_ABOVE_HEADER + 1], start=1)
        scores = [score(cells, top[below : below + _ROWS_BELOW_HEADER]) for below, cells in candidates]
        if any(scores):
            found.append((max(scores), name, scores.index(max(scores))))
    if not found:
        raise TwoItemError(f"{source}: no header row was found. It needs {wanted}.")
    _, name, position = max(found, key=lambda candidate: candidate[0])
    if workbook and len(readers) > 1:
        notes.append(f"{source}: only the sheet {name!r} was read.")
    rows = islice(_nonempty_rows(readers[name](False), source), position, None)
    header_row, header = next(rows)
    return Table(
        header=[cell_text(cell) for cell in header],
        rows=_body(rows, header, bool(workbook), notes, source),
        delimiter="" if workbook else name,
        notes=notes,
        header_row=header_row,
        text=text,
        sheet=name if workbook and len(readers) > 1 else "",
        code_page=code_page,
        counts_from_1904=bool(workbook and workbook.counts_from_1904),
    )


def too_many_cells(source: str) -> TwoItemError:
    return TwoItemError(f"{source}: this is past the limit of {MAX_CELLS:,} cells a table. Split it.")


def stray_cells(source: str, number: int) -> TwoItemError:
    return TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")


def _nonempty_rows(rows: Iterable[Row], source: str) -> Iterator[Row]:
    count = 0
    for number, cells in rows:
        count += len(cells)
        if count > MAX_CELLS:
            raise too_many_cells(source)
        if cells.count("") < len(cells):
            yield number, cells


def _body(rows: Iterator[Row], header: list[Any], workbook: bool, notes: list[str], source: str) -> Iterator[Row]:
    width = len(header)
    unnamed = [place for place, name in enumerate(header) if name == ""]
    noted = False
    for number, cells in rows:
        if cells == header:
            continue
        cells += [""] * (width - len(cells))
        beyond = len(cells) > width and cells[width:].count("") < len(cells) - width
        if not noted and ((beyond and workbook) or any(cells[place] != "" for place in unnamed)):
            notes.append(f"{source}: row {number} has a value in a column with no name. Such columns were ignored.")
            noted = True
        yield number, cells if beyond and not workbook else cells[:width]


def _csv_readers(text: str, source: str) -> dict[str, RowReader]:
    """Return a way to read the text for each delimiter that it might use."""
    declared = re.match(r'"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)

    def splitter(delimiter: str) -> RowReader:
        def read(header_only: bool) -> Iterator[Row]:
            lines = split_csv(text[:1_000_000] if header_only else text, delimiter, source, check=not header_only)
            rows = enumerate(([cell.strip() for cell in cells] for cells in lines), start=1)
            return islice(rows, 1 if declared else 0, None)

        return read

    usable = declared and declared[1] != '"'
    return {delimiter: splitter(delimiter) for delimiter in (declared[1] if declared and usable else _DELIMITERS)}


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


def _sheet_readers(book: Workbook) -> dict[str, RowReader]:
    """Return a way to read each visible sheet."""

    def reader(name: str) -> RowReader:
        return lambda header_only: enumerate(book.rows(name, check_formulas=not header_only), start=1)

    return {name: reader(name) for name in book.sheets}
