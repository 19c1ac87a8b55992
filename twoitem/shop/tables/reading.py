"""A shop's tables from files, pasted text, DataFrames or one workbook. All go through ``_add_table``."""

import os
import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.columns import Choices
from twoitem.files.disk import read_bytes
from twoitem.files.numbers import is_number
from twoitem.files.table import (
    ReadOptions,
    Table,
    TableFile,
    frame_table,
    no_header,
    plain_name,
    says_total,
    stray_cells,
)
from twoitem.shop.tables import file_cells, headers, item_lists
from twoitem.shop.tables.columns import COLUMNS, MAX_ROWS, NUMERIC, column_of
from twoitem.shop.tables.saving import SETTINGS_SHEET, read_settings, upgrade_format_1
from twoitem.shop.tables.suppliers import with_terms_moved
from twoitem.shop.tables.tables import Origin, ShopTables, TextRow

# The columns of a paste without a header. Beyond a pack's size, nobody would guess their order.
_FIRST_COLUMNS = list(COLUMNS["items"])[:5]
_MAX_COLUMNS = 1_000


def tables_from(items: Any, stock: Any = None, events: Any = None, options: ReadOptions | None = None) -> ShopTables:
    """Read each table from a path or a DataFrame.

    A workbook given as ``items`` also brings its other sheets, except those for which ``stock`` or ``events`` is given.
    Raises ``TwoItemError`` if a file as a whole cannot be read. Wrong cells are kept, for ``checked_shop``.
    """
    tables, options = ShopTables(), options or ReadOptions()
    given = {table: source for table, source in (("stock", stock), ("events", events)) if source is not None}
    for table, source in ({"items": items} | given).items():
        if isinstance(source, str | os.PathLike):
            others = [each for each in COLUMNS if each not in ("items", *given)] if table == "items" else []
            file = TableFile(read_bytes(source), os.fspath(source), options.encoding)
            _add_file(tables, file, table, others, options)
        elif hasattr(source, "columns") and hasattr(source, "isna"):
            _add_table(tables, table, frame_table(source), table, options, complete=True)
        else:
            raise TwoItemError(f"{table}: give a path or a DataFrame, not {type(source).__name__}.")
    if not tables.items:
        origin = tables.origins["items"]
        raise TwoItemError(f"{origin.source}: there are no items. Add a row for each, with its item, cost and price.")
    return tables


def read_upload(
    data: bytes, name: str, pasted: bool = False, columns: Choices = (), known_items: Sequence[TextRow] = ()
) -> ShopTables:
    """Read a workbook of several tables, or a file or a paste of one, which its header tells.

    ``origins`` says which tables it held. Suppliers' terms are moved to the suppliers table.
    """
    tables, file = ShopTables(), TableFile(data, name)
    if pasted and not (_find(file, None, file.parts) or _find_unknown(file, file.parts)):
        _add_table(tables, "items", _without_header(file), name, ReadOptions())
    else:
        _add_file(tables, file, None, list(COLUMNS), ReadOptions(columns=tuple(columns)))
    return with_terms_moved(tables, known_items)


def _find(file: TableFile, table: str | None, parts: Sequence[str]) -> Table | None:
    """Find the header of ``table``, or with None of any."""
    return file.find(lambda cells, _: headers.header_score(table or headers.likeliest_table(cells), cells), parts)


def _find_unknown(file: TableFile, parts: Sequence[str]) -> Table | None:
    """Find a header of items that must be matched by hand: three or more words, above numbers."""

    def score(cells: Sequence[Any], below: Sequence[Sequence[Any]]) -> int:
        words = 0 if any(map(is_number, cells)) else sum(cell != "" for cell in cells)
        return words if words >= 3 and any(is_number(cell) for row in below for cell in row) else 0

    return file.find(score, parts)


def _add_file(tables: ShopTables, file: TableFile, main: str | None, others: list[str], options: ReadOptions) -> None:
    """Add the ``main`` table, or whichever the file holds, and the ``others`` for which a workbook has a sheet."""
    named = {plain_name(sheet): sheet for sheet in file.parts} if file.book else {}
    saved = read_settings(file.rows(named[SETTINGS_SHEET]), file.source) if SETTINGS_SHEET in named else None
    found = {table: _find(file, table, [named[table]]) for table in (main, *others) if table and table in named}
    if named.keys().isdisjoint(("items", main)):
        # A sheet called Stock may well be a list of items with their costs.
        found = {table: own for table, own in found.items() if not _lists_items(file, named[table])}
        parts = [part for part in file.parts if plain_name(part) not in found]
        best = _find(file, main, parts)
        if not best and (main == "items" or not (main or found)):
            best = _find_unknown(file, parts)
        if best or main or not found:
            found = {main or (headers.likeliest_table(best.header) if best else "items"): best} | found
    if "items" in found and "items" in named:
        found["items"] = found["items"] or _find_unknown(file, [named["items"]])
    for table, own in found.items():
        sheet = own.sheet if own else named.get(table)
        source = f"{file.source}, sheet {sheet}" if sheet and len(named) > 1 else file.source
        if own:
            _add_table(tables, table, own, source, options, as_typed=saved is not None, complete=main is not None)
        elif table == "items" or not file.is_empty(sheet):
            if table in ("items", "stock", "events"):
                raise no_header(source, f"the columns {', '.join(headers.required_keys(table))}")
            tables.notes.append(f"{source}: it has none of the columns of {table}, and was ignored.")
    read = {own.sheet for own in found.values() if own}
    unread = [repr(sheet) for name, sheet in named.items() if sheet not in read and name not in COLUMNS]
    if saved and others:
        tables.reading, tables.currency, saved_format = saved
        if saved_format == 1:
            upgrade_format_1(tables, with_stock="stock" in others)
    elif unread and others:
        tables.notes.append(f"{file.source}: these sheets were not read: {', '.join(unread[:20])}.")


def _lists_items(file: TableFile, sheet: str) -> bool:
    found = _find(file, None, [sheet])
    return found is not None and headers.likeliest_table(found.header) == "items"


def _without_header(file: TableFile) -> Table:
    """Take pasted rows for items. The delimiter is the one that sets most numbers apart."""
    splits = {delimiter: list(file.rows(delimiter, whole=False)) for delimiter in "\t;|,"}
    delimiter = max(splits, key=lambda each: sum(is_number(cell) for _, cells in splits[each] for cell in cells))
    rows, width = list(file.rows(delimiter)), len(_FIRST_COLUMNS)
    margin = min((cells.index(next(filter(None, cells))) for _, cells in rows), default=0)
    rows = [(number, cells[margin:] + [""] * width) for number, cells in rows]
    # Whole numbers before other columns may be the items' codes.
    no_names = all(is_number(cells[0]) for _, cells in rows) and not all(cells[0].isdigit() for _, cells in rows)
    if no_names or (rows and not any(any(cells[1:]) for _, cells in rows)):
        raise TwoItemError(f"{file.source} needs each item's name, then its cost and its price. Copy those columns.")
    if any(any(cells[width:]) for _, cells in rows):
        raise TwoItemError(f"{file.source} has more than {width} columns. Copy the row of headers too.")
    return Table(_FIRST_COLUMNS, ((number, cells[:width]) for number, cells in rows), delimiter=delimiter)


def _add_table(
    tables: ShopTables,
    table: str,
    found: Table,
    source: str,
    options: ReadOptions,
    as_typed: bool = False,
    complete: bool = False,
) -> None:
    """A saved workbook's text is kept ``as_typed``: each cell was typed alone, and is read alone.

    Items must be ``complete``, with a cost and a price, except on the page, where those can be typed.
    """
    rows = list(islice(found.rows, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise TwoItemError(f"{source}: this is past the limit of {MAX_ROWS:,} rows a table. Remove old ones.")
    if stray := [number for number, cells in rows if len(cells) > len(found.header)]:
        raise stray_cells(source, stray[0])
    if sum(map(bool, found.header)) > _MAX_COLUMNS:
        raise TwoItemError(f"{source}: this is past the limit of {_MAX_COLUMNS:,} columns a table. Remove some.")
    choices = options.columns if table == "items" else ()
    matching = headers.match(table, found.header, rows, choices)
    if not as_typed:
        headers.refuse_other_kinds(
            table, matching, rows, source, guessed=not complete and plain_name(found.sheet) != table
        )
        # Copied from a chat or a README, a table has a rule below its header or ends in a code fence.
        rows = [row for row in rows if not re.fullmatch(r"[-:`]{3,}", "".join(map(str, row[1])))]
        if rows and _is_row_of_units(table, {key: rows[0][1][place] for key, place in matching.places.items()}):
            units = zip(found.header, rows.pop(0)[1], strict=True)
            matching = headers.match(
                table, [f"{name} ({unit})" if unit else name for name, unit in units], rows, choices
            )
    is_list = table == "items" and not as_typed
    amounts = item_lists.read_amounts(matching, headers.with_numbers(matching.header, rows)) if is_list else {}
    if rows:
        headers.require(
            table, ["item"] if table == "items" and not complete else headers.required_keys(table), matching, source
        )
    places = dict(sorted(matching.places.items(), key=lambda each: each[1]))
    origin = Origin(source, [], {key: matching.header_of(key) for key in places}, {})
    columns = {key: [cells[place] for _, cells in rows] for key, place in places.items()}
    variants = item_lists.option_places(matching) if is_list else []
    try:
        texts = {key: list(map(file_cells.plain_text, cells)) for key, cells in columns.items()}
        of_variants = [[file_cells.plain_text(cells[place]) for place in variants] for _, cells in rows]
    except TwoItemError as error:
        raise TwoItemError(f"{source}: {error}") from None
    if not as_typed:
        units_left = {key: "" if key in amounts else matching.unit_words[key] for key in places}
        texts |= file_cells.settled(table, columns, units_left, found.delimiter, options)
        tables.currency = tables.currency or file_cells.currency_in(table, columns, origin.headers)
    typed = [{key: cells[place] for key, cells in texts.items() if cells[place]} for place in range(len(rows))]
    tables.notes += [
        *found.notes,
        *headers.notes_on_unknown(table, matching, [matching.header[place] for place in variants], source),
    ]
    if is_list:
        origin.other_names.update(item_lists.name_variants(typed, of_variants))
        item_lists.in_single_units(typed, amounts)
        tables.notes += item_lists.without_negative_stock(typed, source)
    for (number, _), row in zip(rows, typed, strict=True):
        if row and (as_typed or not _is_total(table, row)):
            tables.rows(table).append(row)
            origin.row_numbers.append(number)
    tables.origins[table] = origin


def _is_row_of_units(table: str, row: dict[str, Any]) -> bool:
    """Whether the first row only has words such as "€" and "days" below the headers of numbers."""
    filled = {key: str(cell) for key, cell in row.items() if cell != ""}
    only_numbers = all(column_of(table, key).kind in NUMERIC for key in filled)
    return bool(filled) and only_numbers and not re.search(r"\d", "".join(filled.values()))


def _is_total(table: str, row: TextRow) -> bool:
    """Whether a row can only be a total. Checking leaves out the others, since a product can be called Total too."""
    data = {"stock": {"quantity", "delivery_date"}, "events": {"event"}}.get(table)
    return data is not None and data.isdisjoint(row) and any(map(says_total, row.values()))
