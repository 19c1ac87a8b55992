"""A table as columns of distinct values, so that a million rows cost little more than their few thousand values."""

import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.files.dates import CLOCK
from twoitem.files.table import Table
from twoitem.model.numerics import Indices, Mask
from twoitem.progress import Progress

# Text longer than this is first tried with Arrow's parser, which is quick but cannot say what is wrong.
_LONG_TEXT = 500_000
_BLOCK = 20_000


@dataclass(frozen=True, eq=False)
class Column:
    """Row k holds ``values[codes[k]]``. Timestamps are cut to their day, and ``clocks`` has some of what was cut."""

    name: str
    values: list[Any]
    codes: Indices
    clocks: frozenset[str] = frozenset()

    @cached_property
    def empty(self) -> Mask:
        return self.codes == (self.values.index("") if "" in self.values else -1)

    @cached_property
    def sample(self) -> list[Any]:
        """The values of about 60 evenly spread rows that are not empty."""
        filled = self.codes[~self.empty] if self.empty.any() else self.codes
        return [self.values[code] for code in filled[:: len(filled) // 60 + 1].tolist()]

    def take(self, rows: Indices | Mask) -> "Column":
        """Keep some rows, without the values that only the others hold."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = self.values if used.all() else [self.values[code] for code in used.nonzero()[0].tolist()]
        return replace(self, values=values, codes=(used.cumsum() - 1)[codes])

    def marks(self, test: Any) -> Mask:
        """Return for each row whether its value passes a test."""
        return np.fromiter(map(test, self.values), dtype=bool, count=len(self.values))[self.codes]

    def changed(self, values: list[Any]) -> "Column":
        """Replace each distinct value with the one in the same place of ``values``. Some may then be equal."""
        places: dict[Any, int] = {}
        codes = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        return replace(self, values=list(places), codes=codes[self.codes])


def read_columns(table: Table, source: str, progress: Progress | None = None) -> tuple[list[Column], Indices]:
    """Return every column, and each row's number in the file."""
    if len(table.text) > _LONG_TEXT and (found := _by_arrow(table, progress)):
        return found
    places: list[dict[Any, int]] = [{} for _ in table.header]
    codes: list[list[int]] = [[] for _ in table.header]
    numbers: list[int] = []
    lines = table.text.count("\n")
    while block := list(islice(table.rows, _BLOCK)):
        for number, cells in block:
            if len(cells) > len(table.header):
                raise TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")
            numbers.append(number)
        for known, column, values in zip(places, codes, zip(*(cells for _, cells in block), strict=True), strict=True):
            column.extend([known.setdefault(cell, len(known)) for cell in values])
        if progress:
            progress(len(numbers), max(lines, len(numbers) + _BLOCK))
    columns = map(Column, table.header, map(list, places), (np.array(column, dtype=np.intp) for column in codes))
    return [_by_day(column, _clocks(column.sample)) for column in columns], np.array(numbers)


def _clocks(sample: list[Any]) -> frozenset[str]:
    """Return the times of day that follow the dates in a sample, if most of its values have one."""
    found = [CLOCK.search(str(value)) for value in sample]
    clocks = [match[0] for match in found if match and match.start()]
    return frozenset(clocks if 2 * len(clocks) > len(sample) else ())


def _by_day(column: Column, clocks: frozenset[str]) -> Column:
    if not clocks:
        return column
    hours = (f"{str(value).partition(':')[0]}:00" for value in column.values)
    return replace(column.changed([CLOCK.sub("", hour).removesuffix(":00") for hour in hours]), clocks=clocks)


def _by_arrow(table: Table, progress: Progress | None) -> tuple[list[Column], Indices] | None:
    """Read with Arrow's quick parser. Return None if anything is unusual, to leave it to the slower reader."""
    import pyarrow
    from pyarrow import csv

    keys = [str(place) for place in range(len(table.header))]
    try:
        parsed = csv.read_csv(
            io.BytesIO(table.text.encode()),
            read_options=csv.ReadOptions(column_names=keys, skip_rows=table.header_row),
            parse_options=csv.ParseOptions(delimiter=table.delimiter, ignore_empty_lines=False),
            convert_options=csv.ConvertOptions(column_types=dict.fromkeys(keys, pyarrow.string()), check_utf8=False),
        )
    except ValueError:
        return None
    # Only quotation marks can hide a line break or the delimiter.
    if '"' in table.text and (
        parsed.num_rows + table.header_row < table.text.rstrip().count("\n") or ' "' in table.text[:100_000]
    ):
        return None
    columns = []
    # Arrow lets go of the interpreter, so two columns are done at once.
    with ThreadPoolExecutor(2) as threads:
        for column in threads.map(_from_arrow, table.header, parsed.columns):
            columns.append(column)
            if progress:
                progress(len(columns), len(keys))
    fewest = min(columns, key=lambda column: len(column.values))
    keep = ~np.all([column.empty for column in columns], axis=0)
    if fewest.name in fewest.values:
        keep &= ~np.all([column.marks(column.name.__eq__) for column in columns], axis=0)
    return [each if keep.all() else each.take(keep) for each in columns], keep.nonzero()[0] + table.header_row + 1


def _from_arrow(name: str, cells: Any) -> Column:
    from pyarrow import compute

    sample = [each for each in cells.take(np.arange(0, len(cells), len(cells) // 60 + 1)).to_pylist() if each]
    if clocks := _clocks(sample):
        # The minutes and seconds make nearly every value distinct, so they go before any reaches Python.
        cells = compute.list_element(compute.split_pattern(cells, ":", max_splits=1), 0)
    encoded = cells.dictionary_encode().combine_chunks()
    trimmed = compute.utf8_trim_whitespace(encoded.dictionary)
    column = Column(name, trimmed.to_numpy(zero_copy_only=False).tolist(), encoded.indices.to_numpy().astype(np.intp))
    return _by_day(column if trimmed.equals(encoded.dictionary) else column.changed(column.values), clocks)
