"""A table as columns of distinct values, so that a million rows cost little more than their few thousand values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from twoitem.files.csv_text import MAX_CELLS, too_many_cells
from twoitem.files.dates import CLOCK, day_readings, split_timestamp
from twoitem.files.table import Table, TableFile, stray_cells
from twoitem.model.numerics import Indices, Mask
from twoitem.progress import Progress
from twoitem.shop.sales.threads import two_at_a_time


@dataclass(frozen=True, eq=False)
class SalesColumn:
    """Row k holds ``values[codes[k]]``. Timestamps are cut to their day, and ``clocks`` has some of what was cut.

    If they are in UTC, ``utc_minutes`` has each row's minute of the day, or −1 where a row is not.
    ``uncut`` has a code for each row's whole timestamp, from before it was cut.
    """

    name: str
    values: list[Any]
    codes: Indices
    clocks: frozenset[str] = frozenset()
    utc_minutes: Indices | None = None
    uncut: Indices | None = None

    @cached_property
    def empty(self) -> Mask:
        return self.holds("")

    def holds(self, value: str) -> Mask:
        return self.codes == self.values.index(value) if value in self.values else np.zeros(len(self.codes), dtype=bool)

    @cached_property
    def sample(self) -> list[Any]:
        """The values of about 60 evenly spread rows that are not empty."""
        filled = self.codes[~self.empty] if self.empty.any() else self.codes
        return [self.values[code] for code in _spread(filled).tolist()]

    def take(self, rows: Indices | Mask) -> "SalesColumn":
        """Keep some rows, without the values that only the others hold."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = self.values if used.all() else [self.values[code] for code in used.nonzero()[0].tolist()]
        minutes, uncut = (None if each is None else each[rows] for each in (self.utc_minutes, self.uncut))
        codes = codes if used.all() else (used.cumsum() - 1)[codes]
        return replace(self, values=values, codes=codes, utc_minutes=minutes, uncut=uncut)

    @property
    def exact_codes(self) -> Indices:
        return self.codes if self.uncut is None else self.uncut

    @property
    def has_times_of_day(self) -> bool:
        """Dates that all end in 00:00 have none."""
        moments, days = (int(np.count_nonzero(np.diff(each))) for each in (self.exact_codes, self.codes))
        return len(self.clocks) > 1 or moments > days

    def marks(self, test: Any) -> Mask:
        """Return for each row whether its value passes a test."""
        passing = np.fromiter(map(test, self.values), dtype=bool, count=len(self.values))
        return passing[self.codes] if passing.any() else np.zeros(len(self.codes), dtype=bool)

    def changed(self, values: list[Any]) -> "SalesColumn":
        """Replace each distinct value with the one in the same place of ``values``. Some may then be equal."""
        places: dict[Any, int] = {}
        codes = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        return replace(self, values=list(places), codes=codes[self.codes])


def combined_codes(first: Indices, second: Indices) -> Indices:
    """Return one code for each pair of codes."""
    return first * (int(second.max()) + 1) + second


def side_by_side(columns: Sequence[SalesColumn]) -> SalesColumn:
    """Return one column whose values are the combinations of theirs that occur, as tuples."""
    keys = reduce(combined_codes, (each.codes for each in columns))
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    cells = ([each.values[code] for code in each.codes[firsts].tolist()] for each in columns)
    return SalesColumn(" and ".join(each.name for each in columns), list(zip(*cells, strict=True)), codes)


def distinct(values: Indices) -> Indices:
    """Return the values in order, each once. Equal days mostly stand together, so few are left to sort."""
    return np.unique(values[np.append(True, values[1:] != values[:-1])])


def read_columns(
    file: TableFile, table: Table, progress: Progress | None = None, uncut: Collection[str] = ()
) -> tuple[list[SalesColumn], Indices]:
    """Return every column, and each row's number in the file. Those named in ``uncut`` keep their timestamps whole."""
    if file.book:
        return _sheet_columns(table, uncut, progress)
    from pyarrow import compute

    # This is what ``table.rows`` holds, but a whole column at a time is several times quicker.
    cells, numbers = _below_header(file, table)

    def column(place: int) -> SalesColumn:
        name, own = table.header[place], cells[place]
        sample = own.take(_spread(np.flatnonzero(compute.binary_length(own).to_numpy() > 0))).to_pylist()
        clocks = _clocks([] if name in uncut else [cell.strip() for cell in sample if cell.strip()])
        return _by_day(name, own, clocks) if clocks else _encoded(name, own)

    columns = []
    for each in two_at_a_time(column, range(len(cells))):
        columns.append(each)
        if progress:
            progress(len(columns), len(cells))
    repeats_header = all(each.name in each.values for each in columns)
    headers = repeats_header and np.all([each.holds(each.name) for each in columns], axis=0)
    kept = ~(np.all([each.empty for each in columns], axis=0) | headers)
    return (columns, numbers) if kept.all() else ([each.take(kept) for each in columns], numbers[kept])


def _below_header(file: TableFile, table: Table) -> tuple[list[Any], Indices]:
    """Return an Arrow array of text for each name in the header, and the rows' numbers."""
    import pyarrow
    from pyarrow import compute

    width, parts, numbers, strays = len(table.header), [], [], []
    for block in file.blocks(table.delimiter):
        above = int((block.numbers <= table.header_row).sum())
        cells = block.cells.slice(above).columns
        numbers.append(block.numbers[above:])
        beyond = (compute.not_equal(compute.utf8_trim_whitespace(each), "").to_numpy() for each in cells[width:])
        strays += [row for filled in beyond for row in numbers[-1][filled][:1]]
        parts.append(pyarrow.table(cells[:width], block.cells.column_names[:width]))
    if sum(map(len, numbers)) * width > MAX_CELLS:
        raise too_many_cells(file.source)
    if strays:
        raise stray_cells(file.source, min(strays))
    rows, places = pyarrow.concat_tables(parts, promote_options="default"), np.concatenate(numbers)
    if (np.diff(places) < 0).any():
        rows = rows.take(places.argsort())
    columns = [each.chunk(0) if each.num_chunks == 1 else each.combine_chunks() for each in rows.columns]
    return [each.fill_null("") for each in columns], np.arange(len(places)) + table.header_row + 1


def _sheet_columns(
    table: Table, uncut: Collection[str], progress: Progress | None
) -> tuple[list[SalesColumn], Indices]:
    import pyarrow

    places: list[dict[Any, int]] = [{} for _ in table.header]
    codes, numbers = [], []
    for number, cells in table.rows:
        numbers.append(number)
        codes += [known.setdefault(cell, len(known)) for known, cell in zip(places, cells, strict=True)]
        if progress and number % 5000 == 0:
            progress(number, number + 20_000)  # A sheet's length is not known until its end.
    by_column = np.array(codes, dtype=np.intp).reshape(-1, len(places)).T
    columns = list(map(SalesColumn, table.header, map(list, places), by_column))
    for place, each in enumerate(columns):
        if each.name not in uncut and (clocks := _clocks(each.sample)):
            columns[place] = _by_day(each.name, pyarrow.array(map(str, each.values)), clocks).take(each.codes)
    return columns, np.array(numbers)


def _encoded(name: str, cells: Any) -> SalesColumn:
    from pyarrow import compute

    encoded = cells.dictionary_encode()
    stripped = compute.utf8_trim_whitespace(encoded.dictionary)
    column = SalesColumn(name, stripped.to_pylist(), encoded.indices.to_numpy().astype(np.intp))
    return column if stripped.equals(encoded.dictionary) else column.changed(column.values)


def _spread(rows: Indices) -> Indices:
    return rows[:: len(rows) // 60 + 1]


def _clocks(sample: list[Any]) -> frozenset[str]:
    """Return the times of day in a sample, if most of its values are timestamps. "Yoga 18:00" is none."""
    clocks = [match[0] for value in map(str, sample) if (match := CLOCK.search(value)) and day_readings(value)]
    return frozenset(clocks if 2 * len(clocks) > len(sample) else ())


def names_utc(name: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?\d)", name))


def _by_day(name: str, stamps: Any, clocks: frozenset[str]) -> SalesColumn:
    """Nearly every timestamp is distinct, so Arrow sets them all back to the hour before Python reads any."""
    from pyarrow import compute

    # The lines of one receipt repeat its timestamp, so only the first of each run is read.
    starts = np.append(True, compute.not_equal(stamps[1:], stamps[:-1]).to_numpy(zero_copy_only=False))
    stamps, runs = stamps.filter(starts), starts.cumsum() - 1
    # What follows the first colon has few distinct values, and only those are searched.
    halves = compute.split_pattern(stamps, ":", max_splits=1)
    ends = compute.list_slice(halves, 1, 2, return_fixed_size_list=True).values.dictionary_encode()
    on_the_hour = compute.replace_substring_regex(ends.dictionary, r"^\d\d(:\d\d)?([.,]\d+)?", "00").take(ends.indices)
    joined = compute.binary_join_element_wise(compute.list_element(halves, 0), on_the_hour, ":", null_handling="skip")
    hours = _encoded(name, joined)
    read, named = [split_timestamp(hour) for hour in hours.values], names_utc(name)
    uncut = hours.codes * (len(ends.dictionary) + 1) + ends.indices.fill_null(-1).to_numpy()
    days, utc_minutes = hours.changed([each.day for each in read]), None
    if named or all(split_timestamp(f"0 {clock.lstrip('T')}").utc for clock in clocks):
        hour = np.array([each.minute if each.minute is not None and (each.utc or named) else -1 for each in read])
        minutes = compute.extract_regex(ends.dictionary, r"^(?P<minute>\d\d)").flatten()[0].cast("int64")
        minutes = minutes.take(ends.indices).fill_null(0).to_numpy()
        utc_minutes = np.where(hour[hours.codes] < 0, -1, hour[hours.codes] + minutes)[runs]
    return SalesColumn(name, days.values, days.codes[runs], clocks, utc_minutes, uncut[runs])
