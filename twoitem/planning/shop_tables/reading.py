"""A shop's tables from files, DataFrames, one workbook, or text pasted from a spreadsheet."""

import csv
import os
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from twoitem.errors import TwoItemError
from twoitem.files.decoding import decode
from twoitem.files.disk import check_size, read_bytes
from twoitem.files.numbers import is_number
from twoitem.files.table import ReadOptions, Row, plain_name, read_table, says_total
from twoitem.files.workbook import Workbook
from twoitem.planning.shop_tables import file_cells, headers
from twoitem.planning.shop_tables.columns import COLUMNS, MAX_ROWS, NUMERIC, Column, column_of
from twoitem.planning.shop_tables.format_1 import restore_lots
from twoitem.planning.shop_tables.saving import SETTINGS_SHEET, read_settings
from twoitem.planning.shop_tables.suppliers import with_terms_moved
from twoitem.planning.shop_tables.tables import Origin, ShopTables, TextRow

_ROWS_ABOVE_HEADER = 50


class _Found(NamedTuple):
    """A header and the rows below it. ``delimiter`` is empty unless they come from text."""

    source: str
    header: list[str]
    rows: Iterable[Row]
    delimiter: str = ""
    notes: Sequence[str] = ()


def tables_from(items: Any, stock: Any = None, events: Any = None, options: ReadOptions | None = None) -> ShopTables:
    """Read each table from a path or a DataFrame.

    A workbook given as ``items`` also brings its other sheets, except those for which ``stock`` or ``events`` is given.
    Raises ``TwoItemError`` if a file as a whole cannot be read. Wrong cells are kept, for ``checked_shop``.
    """
    reader = _Reader(options or ReadOptions(), strict=True)
    given = {table: source for table, source in (("stock", stock), ("events", events)) if source is not None}
    for table, source in ({"items": items} | given).items():
        if isinstance(source, str | os.PathLike):
            others = [each for each in COLUMNS if each not in ("items", *given)] if table == "items" else []
            reader.add_file(read_bytes(source), os.fspath(source), table, others)
        elif hasattr(source, "columns") and hasattr(source, "isna"):
            if len(source) or table == "items":
                reader.add(table, _from_frame(source, table))
        else:
            raise TwoItemError(f"{table}: give a path or a DataFrame, not {type(source).__name__}.")
    if not reader.tables.items:
        source = reader.tables.origins["items"].source if "items" in reader.tables.origins else items
        raise TwoItemError(f"{source}: there are no items. Add a row for each, with its item, unit_cost and price.")
    return reader.tables


def read_upload(data: bytes, name: str, table: str | None = None) -> ShopTables:
    """Read a workbook of several tables, or a file of one, which its header tells if ``table`` does not.

    ``origins`` says which tables it held. Suppliers' terms are moved to the suppliers table.
    """
    reader = _Reader(ReadOptions(), strict=False)
    reader.add_file(data, name, table, [each for each in COLUMNS if each != table] if table in (None, "items") else [])
    return with_terms_moved(reader.tables)


def read_pasted(text: str, table: str = "items", notes: list[str] | None = None) -> list[TextRow]:
    """Read cells copied from a spreadsheet. Without a header, they are in the order of ``COLUMNS``.

    A note on any column that was ignored is added to ``notes``.
    """
    source, reader = "The pasted text", _Reader(ReadOptions(), strict=False)
    delimiter = next((each for each in "\t;" if each in text), ",")
    try:
        lines = csv.reader(text.splitlines(keepends=True), delimiter=delimiter, skipinitialspace=True)
        rows = [(number, [cell.strip() for cell in cells]) for number, cells in enumerate(lines, start=1)]
    except csv.Error:
        raise TwoItemError(f"{source} is not a table. Copy the cells from a spreadsheet.") from None
    if not (rows := [row for row in rows if any(row[1])]):
        return []
    found = _below_header(rows, table, source)
    if found is None:
        if table == "items" and _lacks_names([cells for _, cells in rows]):
            raise TwoItemError(f"{source} needs each item's name, then its cost and its price. Copy those columns.")
        # Beyond a pack's size, nobody would guess the order of the columns.
        keys = list(COLUMNS[table])[: 5 if table == "items" else None]
        if any(any(cells[len(keys) :]) for _, cells in rows):
            raise TwoItemError(f"{source} has more than {len(keys)} columns. Copy the row of headers too.")
        found = _Found(source, keys, rows)
    reader.add(table, found._replace(delimiter=","))
    if notes is not None:
        notes += reader.tables.notes
    return reader.tables.rows(table)


class _Reader:
    """Gathers tables. Unless ``strict``, a table of items needs no column but the names: the page has the rest."""

    def __init__(self, options: ReadOptions, strict: bool) -> None:
        self.tables = ShopTables()
        self._options, self._strict = options, strict

    def add_file(self, data: bytes, source: str, table: str | None, others: Sequence[str]) -> None:
        """Read ``table``, or whichever the file holds, and the ``others`` for which a workbook has a sheet."""
        check_size(data, source)
        if data.startswith(b"PK\x03\x04"):
            self._add_workbook(Workbook(data, source), source, table, others)
        elif not (table in ("stock", "events") and len(data) < 1000 and _is_blank(data, source)):
            wanted = f"the columns {', '.join(headers.required_keys(table or 'items'))}"
            found = read_table(data, source, lambda cells, _: _score(table, cells), wanted, self._options)
            whole = _Found(source, found.header, found.rows, found.delimiter, found.notes)
            self.add(table or headers.likeliest_table(found.header), whole)

    def _add_workbook(self, book: Workbook, source: str, table: str | None, others: Sequence[str]) -> None:
        named = {plain_name(sheet): sheet for sheet in book.sheets}
        settings = read_settings(book.rows(named[SETTINGS_SHEET]), source) if SETTINGS_SHEET in named else None
        if settings and others:
            self.tables.reading, self.tables.currency, _ = settings
        sheets = {each: named[each] for each in (table, *others) if each and each in named}
        if (table or "items") not in sheets and not (table in ("stock", "events") and "items" in named):
            sheets = _with_unnamed_sheet(book, table, sheets)
        for each, sheet in sheets.items():
            rows = [(n, cells) for n, cells in enumerate(book.rows(sheet), start=1) if cells.count("") < len(cells)]
            place = f"{source}, sheet {sheet}" if len(book.sheets) > 1 else source
            if found := _below_header(rows, each, place):
                self.add(each, found, as_typed=settings is not None)
            elif rows and each in ("items", "stock", "events"):
                raise _no_header(place, each)
            elif rows:
                self.tables.notes.append(f"{place}: it has none of the columns of {each}, and was ignored.")
        if settings and settings[2] == 1 and "stock" in others:
            restore_lots(self.tables)
        if table in (None, "items") and not self.tables.origins:
            raise _no_header(source, "items")
        unread = [repr(sheet) for name, sheet in named.items() if sheet not in sheets.values() and name not in COLUMNS]
        if unread and others and not settings:
            self.tables.notes.append(f"{source}: these sheets were not read: {', '.join(unread[:20])}.")

    def add(self, table: str, found: _Found, as_typed: bool = False) -> None:
        """Add a table. A saved workbook's text is kept ``as_typed``: each cell was typed alone, and is read alone."""
        source, rows = found.source, list(islice(found.rows, MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise TwoItemError(f"{source}: this is past the limit of {MAX_ROWS:,} rows a table. Remove old ones.")
        needed = headers.required_keys(table)[: None if self._strict or table != "items" else 1]
        places, notes = headers.match_columns(table, found.header, source, needed if rows else ())
        width = len(found.header)
        for number, cells in rows:
            if found.delimiter and any(cell != "" for cell in cells[width:]):
                raise TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")
            cells += [""] * (width - len(cells))
        names = {key: found.header[place] for key, place in places.items()}
        if not as_typed:
            # Copied from a chat or a README, a table ends in a code fence.
            rows = [row for row in rows if row[1][0] != "```"]
            if rows and _is_row_of_units(table, {key: rows[0][1][place] for key, place in places.items()}):
                units = rows.pop(0)[1]
                names |= {key: f"{names[key]} ({units[place]})" for key, place in places.items() if units[place]}
        columns: dict[Column, Sequence[Any]] = {
            column: [cells[place] for _, cells in rows]
            for key, place in places.items()
            if (column := column_of(table, key))
        }
        try:
            if as_typed:
                texts = {column.key: list(map(file_cells.plain_text, cells)) for column, cells in columns.items()}
            else:
                texts = file_cells.settled(columns, names, found.delimiter, self._options)
                self.tables.currency = self.tables.currency or file_cells.currency_in(columns, names)
        except TwoItemError as error:
            raise TwoItemError(f"{source}: {error}") from None
        numbers = []
        for place, (number, _) in enumerate(rows):
            row = {key: cells[place] for key, cells in texts.items() if cells[place]}
            if row and (as_typed or not _is_total(table, row)):
                self.tables.rows(table).append(row)
                numbers.append(number)
        self.tables.origins[table] = Origin(source, numbers, names)
        self.tables.notes += [*found.notes, *notes]


def _is_row_of_units(table: str, row: dict[str, Any]) -> bool:
    """Whether the first row only has words such as "€" and "days" below the headers of numbers."""
    filled = [(column_of(table, key), str(cell)) for key, cell in row.items() if cell != ""]
    return bool(filled) and all(
        column and column.kind in NUMERIC and not re.search(r"\d", cell) for column, cell in filled
    )


def _is_total(table: str, row: TextRow) -> bool:
    """Whether a row can only be a total. Checking leaves out the others, since a product can be called Total too."""
    data = {"stock": {"quantity", "delivery_date"}, "events": {"event"}}.get(table)
    return data is not None and data.isdisjoint(row) and any(map(says_total, row.values()))


def _lacks_names(rows: list[list[str]]) -> bool:
    """Whether pasted rows start with amounts. Whole numbers before other columns may be the items' codes."""
    amounts = all(is_number(cells[0]) for cells in rows)
    return amounts and any(len(cells) == 1 or not cells[0].isdigit() for cells in rows)


def _is_blank(data: bytes, source: str) -> bool:
    return not re.search(r'[^\s,;"]', decode(data, source)[0])


def _no_header(source: str, table: str) -> TwoItemError:
    wanted = ", ".join(headers.required_keys(table))
    return TwoItemError(f"{source}: no header row was found. It needs the columns {wanted}.")


def _score(table: str | None, cells: Sequence[Any]) -> int:
    return headers.header_score(table or headers.likeliest_table(cells), cells)


def _with_unnamed_sheet(book: Workbook, table: str | None, sheets: dict[str, str]) -> dict[str, str]:
    """Add the sheet whose header fits best, for a table that has no sheet of its own name."""
    tops = [
        (sheet, cells)
        for sheet in book.sheets
        for cells in islice(book.rows(sheet, check_formulas=False), 4 * _ROWS_ABOVE_HEADER)
        # A sheet called Stock may well be a list of items with their costs.
        if sheet not in sheets.values() or headers.likeliest_table(cells) == "items"
    ]
    if not tops:
        return sheets
    sheet, header = max(tops, key=lambda top: _score(table, top[1]))
    if not _score(table, header) and sheets and table is None:
        return sheets
    others = {each: name for each, name in sheets.items() if name != sheet}
    return {table or headers.likeliest_table(header): sheet} | others


def _below_header(rows: list[Row], table: str, source: str) -> _Found | None:
    """Find the header among rows that are not empty."""
    scores = [headers.header_score(table, cells) for _, cells in rows[:_ROWS_ABOVE_HEADER]]
    if not any(scores):
        return None
    place = scores.index(max(scores))
    header = rows[place][1]
    return _Found(source, list(map(str, header)), [row for row in rows[place + 1 :] if row[1] != header])


def _from_frame(frame: Any, table: str) -> _Found:
    """A DataFrame's rows are numbered from 1. A named index, such as the items' names, counts as a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(~frame.isna(), "").to_numpy().tolist()
    rows = [
        (number, [cell.strip() if type(cell) is str else cell for cell in row]) for number, row in enumerate(cells, 1)
    ]
    return _Found(table, [str(name).strip() for name in frame.columns], rows)
