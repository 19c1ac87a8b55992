"""The one CSV parser, which is Arrow's. It wants rows of one length, so any others are padded and parsed apart."""

import heapq
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.model.numerics import Indices

MAX_CELLS = 30_000_000
_MAX_COLUMNS = 100_000
# A longer cell is taken to be a quotation that was left open.
_LONGEST_CELL = 131_072
_CELLS_AT_ONCE = 200_000


class RowBlock(NamedTuple):
    """Some rows as an Arrow table of text, with their ``numbers`` in the file and their ``lengths`` before padding."""

    cells: Any
    numbers: Indices
    lengths: Indices

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        batches = self.cells.to_batches(_CELLS_AT_ONCE // self.cells.num_columns)
        padded = (row for batch in batches for row in zip(*batch.to_pydict().values(), strict=True))
        for number, length, row in zip(self.numbers.tolist(), self.lengths.tolist(), padded, strict=True):
            yield number, list(row[:length])


def rows_of(blocks: Sequence[RowBlock]) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's number and cells, in the file's order."""
    return heapq.merge(*(block.rows() for block in blocks))


def split_csv(text: str, delimiter: str, source: str, width: int = 1) -> list[RowBlock]:
    """Return all the rows. This is quickest if most have ``width`` cells."""
    if delimiter != " " and '"' in text and re.search(' "', text):
        # Arrow knows a quoted cell only if no space comes before it.
        text = re.sub(rf'(?<![^{re.escape(delimiter)}\r\n]) *("[^"]*(?:""[^"]*)*"?)', r"\1", text)
    cells, others = _parsed(text, delimiter, width)
    numbers = np.delete(np.arange(cells.num_rows + len(others)), [row.number - 1 for row in others]) + 1
    blocks = [RowBlock(cells, numbers, np.full(len(numbers), width))]
    # The last row stays apart, since it may end within quotation marks, where padding would be text.
    for rows in filter(None, (others[:-1], others[-1:])):
        lengths = np.array([row.actual_columns for row in rows])
        if (widest := int(lengths.max())) > _MAX_COLUMNS:
            raise TwoItemError(f"{source}: this is past the limit of {_MAX_COLUMNS:,} cells a row. Split it.")
        if widest * len(rows) > MAX_CELLS:
            raise too_many_cells(source)
        # Arrow would drop a byte-order mark from the first row, so an empty one goes before it.
        padded = "".join(f"\n{row.text}{delimiter * (widest - row.actual_columns)}" for row in rows)
        cells = _parsed(padded, delimiter, widest)[0].slice(1)
        blocks.append(RowBlock(cells, np.array([row.number for row in rows]), lengths))
    return blocks


def _parsed(text: str, delimiter: str, width: int) -> tuple[Any, list[Any]]:
    """Return the rows that have ``width`` cells as a table, and Arrow's account of each other row."""
    import pyarrow  # Slow to import, and a scenario file does not need it.
    from pyarrow import csv

    others = []

    def set_aside(row: Any) -> str:
        others.append(row)
        return "skip"

    names, data = list(map(str, range(width))), text.encode(errors="replace") or b"\n"
    cells = csv.read_csv(
        pyarrow.BufferReader(data),
        # In one block and one thread, Arrow numbers the rows, and a cell may hold line breaks.
        csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=set_aside),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pyarrow.string()), check_utf8=False),
    )
    return cells, others


def too_many_cells(source: str) -> TwoItemError:
    return TwoItemError(f"{source}: this is past the limit of {MAX_CELLS:,} cells a table. Split it.")


def check_quotes(text: str, blocks: Sequence[RowBlock], delimiter: str, source: str) -> None:
    """Refuse a quotation mark that is left open. It makes a cell that holds whole rows of the table."""
    from pyarrow import compute

    if '"' not in text:
        return
    breaks = text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)
    one_line_a_row = breaks + (text[-1] not in "\r\n") == sum(len(block.numbers) for block in blocks)
    sizes = (compute.max(compute.binary_length(each)).as_py() or 0 for block in blocks for each in block.cells.columns)
    if one_line_a_row and max(sizes) <= _LONGEST_CELL:
        return
    for number, cells in rows_of(blocks):
        if max(map(len, cells)) > _LONGEST_CELL or _swallows_rows(cells, delimiter):
            raise TwoItemError(f'{source}: row {number} has a cell that does not end. Close its quotation mark (").')


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    if not re.search("[\r\n]", "".join(cells)):
        return False
    for place, cell in enumerate(cells):
        counts = [line.count(delimiter) for line in cell.splitlines()]
        # A stray mark in the next row closes the cell, which then holds the end of one row and the start of the next.
        joins_two_rows = counts == [len(cells) - 1 - place, place] and len(cells) > 2
        if joins_two_rows or max(counts[1:], default=0) >= max(len(cells) - 1, 1):
            return True
    return False
