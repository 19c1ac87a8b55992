"""A table as columns of distinct values, so that a million rows cost little more than their few thousand values."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from twoitem.files.dates import CLOCK, is_timestamp, split_timestamp
from twoitem.files.table import MAX_CELLS, Table, split_csv, stray_cells, too_many_cells
from twoitem.model.numerics import Indices, Mask
from twoitem.progress import Progress
from twoitem.threads import two_at_a_time


@dataclass(frozen=True, eq=False)
class Column:
    """Row k holds ``values[codes[k]]``. Timestamps are cut to their day, and ``clocks`` has some of what was cut.

    If they are in UTC, ``utc_minutes`` has each row's minute of the day, or −1 where a row is not.
    """

    name: str
    values: list[Any]
    codes: Indices
    clocks: frozenset[str] = frozenset()
    utc_minutes: Indices | None = None

    @cached_property
    def empty(self) -> Mask:
        return self.holds("")

    def holds(self, value: Any) -> Mask:
        return self.codes == (self.values.index(value) if value in self.values else -1)

    @cached_property
    def sample(self) -> list[Any]:
        """The values of about 60 evenly spread rows that are not empty."""
        filled = self.codes[~self.empty] if self.empty.any() else self.codes
        return [self.values[code] for code in filled[_spread(len(filled))].tolist()]

    def take(self, rows: Indices | Mask) -> "Column":
        """Keep some rows, without the values that only the others hold."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = self.values if used.all() else [self.values[code] for code in used.nonzero()[0].tolist()]
        minutes = None if self.utc_minutes is None else self.utc_minutes[rows]
        return replace(
            self, values=values, codes=codes if used.all() else (used.cumsum() - 1)[codes], utc_minutes=minutes
        )

    def marks(self, test: Any) -> Mask:
        """Return for each row whether its value passes a test."""
        return np.fromiter(map(test, self.values), dtype=bool, count=len(self.values))[self.codes]

    def changed(self, values: list[Any]) -> "Column":
        """Replace each distinct value with the one in the same place of ``values``. Some may then be equal."""
        places: dict[Any, int] = {}
        codes = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        return replace(self, values=list(places), codes=codes[self.codes])


def read_columns(
    table: Table, source: str, progress: Progress | None = None, uncut: Collection[str] = ()
) -> tuple[list[Column], Indices]:
    """Return every column, and each row's number in the file. Those named in ``uncut`` keep their timestamps whole."""
    columns, numbers = _csv_columns(table, source) if table.text else _sheet_columns(table)
    for place, column in enumerate(columns):
        if column.name not in uncut and (clocks := _clocks(column.sample)):
            columns[place] = _by_day(column, clocks)
        if progress:
            progress(place + 1, len(columns))
    return columns, numbers


def _sheet_columns(table: Table) -> tuple[list[Column], Indices]:
    places: list[dict[Any, int]] = [{} for _ in table.header]
    codes, numbers = [], []
    for number, cells in table.rows:
        numbers.append(number)
        codes += [known.setdefault(cell, len(known)) for known, cell in zip(places, cells, strict=True)]
    by_column = np.array(codes, dtype=np.intp).reshape(-1, len(places)).T
    return list(map(Column, table.header, map(list, places), by_column)), np.array(numbers)


def _split(table: Table, source: str) -> Any:
    """Return the rows below the header as an Arrow array of lists."""
    import pyarrow
    from pyarrow import compute

    if '"' in table.text:
        between = "\0"
        lines = pyarrow.array(list(map(between.join, split_csv(table.text, table.delimiter, source))))
    else:  # With no quotation marks there is nothing to parse, which halves the time.
        between = table.delimiter
        text = table.text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in table.text else table.text
        lines = compute.split_pattern(pyarrow.array([text.rstrip("\n")]), "\n").values
    return compute.split_pattern(lines[table.header_row :], between)


def _csv_columns(table: Table, source: str) -> tuple[list[Column], Indices]:
    """Read what ``table.rows`` holds, a whole column at a time, which is several times quicker."""
    import pyarrow
    from pyarrow import compute

    rows = _split(table, source)
    width, starts = len(table.header), rows.offsets.to_numpy()
    lengths = np.diff(starts)
    if np.maximum(lengths, width).sum() > MAX_CELLS:
        raise too_many_cells(source)
    # One more cell, which is empty, stands for those that a short row lacks.
    cells = pyarrow.concat_arrays([compute.utf8_trim_whitespace(rows.values), pyarrow.array([""])])
    for row in np.flatnonzero(lengths > width).tolist():
        if any(cells[starts[row] + width : starts[row + 1]].to_pylist()):
            raise stray_cells(source, table.header_row + 1 + row)

    def column(place: int) -> Column:
        encoded = cells.take(np.where(place < lengths, starts[:-1] + place, len(cells) - 1)).dictionary_encode()
        return Column(table.header[place], encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.intp))

    columns = list(two_at_a_time(column, range(width)))
    blank = np.all([each.empty for each in columns], axis=0)
    repeats_header = np.all([each.holds(each.name) for each in columns], axis=0)
    kept = np.flatnonzero(~(blank | repeats_header))
    return [each.take(kept) for each in columns] if len(kept) < len(rows) else columns, kept + table.header_row + 1


def _spread(count: int) -> Indices:
    return np.arange(0, count, count // 60 + 1)


def _clocks(sample: list[Any]) -> frozenset[str]:
    """Return the times of day in a sample, if most of its values are timestamps."""
    clocks = [match[0] for value in map(str, sample) if (match := CLOCK.search(value)) and is_timestamp(value)]
    return frozenset(clocks if 2 * len(clocks) > len(sample) else ())


def names_utc(name: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?\d)", name))


def _by_day(column: Column, clocks: frozenset[str]) -> Column:
    """Nearly every timestamp is distinct, so Arrow sets them all back to the hour before Python reads any."""
    import pyarrow
    from pyarrow import compute

    stamps = pyarrow.array(map(str, column.values), pyarrow.string(), size=len(column.values))
    hours = compute.replace_substring_regex(stamps, r":\d\d(:\d\d)?([.,]\d+)?", ":00", max_replacements=1)
    hours = hours.dictionary_encode()
    read = [split_timestamp(hour) for hour in hours.dictionary.to_pylist()]
    by_hour = Column(column.name, read, hours.indices.to_numpy()[column.codes], clocks)
    days, named = by_hour.changed([each.day for each in read]), names_utc(column.name)
    if not (named or all(split_timestamp(f"0 {clock.lstrip('T')}").utc for clock in clocks)):
        return days
    start = np.array([each.minute if each.minute is not None and (each.utc or named) else -1 for each in read])
    past = compute.extract_regex(stamps, r":(?P<minute>\d\d)").flatten()[0].cast("int64").fill_null(0).to_numpy()
    start, past = start[by_hour.codes], past[column.codes]
    return replace(days, utc_minutes=np.where(start < 0, -1, start + past))
