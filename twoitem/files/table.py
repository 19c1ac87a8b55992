"""The one table reader: CSV or XLSX bytes, as people really save them, to a header and rows."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from twoitem.errors import TwoItemError
from twoitem.files.decoding import decode
from twoitem.files.disk import check_size
from twoitem.model.fields import MAX_FILE_BYTES

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
MAX_CELLS = 30_000_000
_ROWS_ABOVE_HEADER = 50
_DELIMITERS = ",;\t|"

# A row's number in the file, and its cells: stripped text, or a workbook's numbers, booleans and dates.
Row = tuple[int, list[Any]]
# How much a row, given the row below it, looks like the wanted header. 0 means not at all.
HeaderScore = Callable[[Sequence[Any], Sequence[Any]], int]


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. ``None`` means: work it out, or say that it cannot be told."""

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    day_first: bool | None = None


@dataclass
class Table:
    """``rows`` can be read once. None is empty or shorter than the header; a longer one has stray cells."""

    header: list[str]
    rows: Iterator[Row]
    delimiter: str
    notes: list[str]


def plain_name(header: object) -> str:
    """A column's name without case, spacing, punctuation or a unit in brackets."""
    name = unicodedata.normalize("NFKC", str(header)).casefold()
    return re.sub(r"\((?!\d+\))[^()]*\)|\[(?!\d+\])[^\[\]]*\]|[\W_]", "", name[:200])


def read_table(data: bytes, source: str, score: HeaderScore, wanted: str, options: ReadOptions) -> Table:
    """Find the header that ``score`` likes best. ``wanted`` describes it, in case there is none."""
    check_size(data, source)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TwoItemError(f"{source}: this is an old or password-protected workbook. Save it as XLSX or CSV.")
    notes: list[str] = []
    workbook = data.startswith(b"PK\x03\x04")
    if workbook:
        readings = _sheets(data, source)
    else:
        text, notes = decode(data, source, options.encoding)
        readings = _splittings(text, source)
    found = []
    for name, read in readings.items():
        top = list(islice(_filled(read(True), source), _ROWS_ABOVE_HEADER + 1))
        below = [cells for _, cells in top[1:]] + [[]]
        scores = [score(cells, following) for (_, cells), following in zip(top, below, strict=False)]
        if any(scores):
            found.append((max(scores), name, scores.index(max(scores))))
    if not found:
        raise TwoItemError(f"{source}: no header row was found. It needs {wanted}.")
    _, name, position = max(found, key=lambda candidate: candidate[0])
    if workbook and len(readings) > 1:
        notes.append(f"{source}: only the sheet {name!r} was read.")
    rows = islice(_filled(readings[name](False), source), position, None)
    header = next(rows)[1]
    return Table(
        [str(cell) for cell in header], _body(rows, header, workbook, notes, source), "" if workbook else name, notes
    )


def _filled(rows: Iterable[Row], source: str) -> Iterator[Row]:
    count = 0
    for number, cells in rows:
        count += len(cells)
        if count > MAX_CELLS:
            raise TwoItemError(f"{source}: this is past the limit of {MAX_CELLS:,} cells a table. Split it.")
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


def _splittings(text: str, source: str) -> dict[str, Callable[[bool], Iterator[Row]]]:
    """A way to read the text for each delimiter that it might use."""
    declared = re.match(r'"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)

    def splitter(delimiter: str) -> Callable[[bool], Iterator[Row]]:
        def read(trial: bool) -> Iterator[Row]:
            lines = io.StringIO(text[:1_000_000] if trial else text, newline="")
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
            number = 0
            try:
                for number, cells in enumerate(reader, start=1):
                    if not trial and reader.line_num > number:
                        _check_quotes(cells, delimiter, number, source)
                    if not (declared and number == 1):
                        yield number, [cell.strip() for cell in cells]
            except csv.Error:
                if not trial:
                    raise _open_quote(source, number + 1) from None

        return read

    usable = declared and declared[1] != '"'
    return {delimiter: splitter(delimiter) for delimiter in (declared[1] if declared and usable else _DELIMITERS)}


def _open_quote(source: str, number: int) -> TwoItemError:
    return TwoItemError(f'{source}: row {number} has a cell that does not end. Close its quotation mark (").')


def _check_quotes(cells: list[str], delimiter: str, number: int, source: str) -> None:
    """An unclosed quotation mark swallows the rows below it, which must not pass for a long note."""
    for cell in cells:
        if any(line.count(delimiter) >= max(len(cells) - 1, 1) for line in cell.splitlines()[1:]):
            raise _open_quote(source, number)


def _sheets(data: bytes, source: str) -> dict[str, Callable[[bool], Iterator[Row]]]:
    """A way to read each visible sheet."""
    from openpyxl import load_workbook  # Slow to import, and CSV does not need it.

    damaged = TwoItemError(f"{source}: this is not a readable XLSX workbook. Save it again as XLSX or CSV.")
    # A damaged workbook can fail in zipfile, zlib, the XML parser or openpyxl, each with errors of its own.
    try:
        _check_archive(data, source)
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except TwoItemError:
        raise
    except Exception:
        raise damaged from None

    def reader(sheet: Any) -> Callable[[bool], Iterator[Row]]:
        def read(_trial: bool) -> Iterator[Row]:
            sheet.reset_dimensions()
            try:
                for number, cells in enumerate(islice(sheet.iter_rows(values_only=True), 1 << 20), start=1):
                    yield (
                        number,
                        ["" if cell is None else cell.strip() if type(cell) is str else cell for cell in cells],
                    )
            except Exception:
                raise damaged from None

        return read

    return {sheet.title: reader(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # A real workbook shrinks to a tenth or so, not to a hundredth.
        most = min(max(100 * len(data), MAX_FILE_BYTES), MAX_UNPACKED_BYTES)
        if sum(entry.file_size for entry in archive.infolist()) > most:
            raise TwoItemError(
                f"{source}: this workbook unpacks past the limit of {most >> 20} MB for a file of its size. "
                "Split it, or save it as CSV."
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as sheet:
                    # Reading by size stops at what the archive declares, even if that is a lie.
                    xml = sheet.read(archive.getinfo(name).file_size)
                # Such a cell would read as empty, and an optional value would vanish.
                formula = rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
                if b"</f>" in xml and (cell := re.search(formula, xml)):
                    remedy = "Open the workbook in a spreadsheet program and save it again."
                    raise TwoItemError(f"{source}: the formula in cell {cell[1].decode()} has no saved value. {remedy}")
