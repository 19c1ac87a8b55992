"""A table as columns of distinct values, so that a million rows cost little more than their few thousand values."""

import csv
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.files.dates import CLOCK, is_timestamp, split_timestamp
from twoitem.files.table import MAX_CELLS, Table, lines_of
from twoitem.model.numerics import Indices, Mask
from twoitem.progress import Progress
from twoitem.threads import two_at_a_time

# Text longer than this is first tried with Arrow's parser, which is quick but cannot say what is wrong.
_LONG_TEXT = 500_000
_BLOCK = 20_000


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
        return self.codes == (self.values.index("") if "" in self.values else -1)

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
    if len(table.text) > _LONG_TEXT and (found := _by_arrow(table, progress, uncut)):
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
    return [each if each.name in uncut else _by_day(each, _clocks(each.sample)) for each in columns], np.array(numbers)


def _spread(count: int) -> Indices:
    return np.arange(0, count, count // 60 + 1)


def _clocks(sample: list[Any]) -> frozenset[str]:
    """Return the times of day in a sample, if most of its values are timestamps."""
    clocks = [match[0] for value in map(str, sample) if (match := CLOCK.search(value)) and is_timestamp(value)]
    return frozenset(clocks if 2 * len(clocks) > len(sample) else ())


def names_utc(name: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?\d)", name))


def _in_utc(name: str, clocks: frozenset[str]) -> bool:
    return names_utc(name) or all(split_timestamp(f"0 {clock.lstrip('T')}").utc for clock in clocks)


def _clock_can_be_cut(name: str, clocks: frozenset[str]) -> bool:
    """Return whether nothing after the hour matters: neither a year, nor the minutes that another time zone needs."""
    return not _in_utc(name, clocks) and all(split_timestamp(f"0 {clock.lstrip('T')}").day == "0" for clock in clocks)


def _by_day(column: Column, clocks: frozenset[str]) -> Column:
    if not clocks:
        return column
    if _clock_can_be_cut(column.name, clocks):
        hours = (f"{str(value).partition(':')[0]}:00" for value in column.values)
        days = [CLOCK.sub("", hour).removesuffix(":00").strip() for hour in hours]
        return replace(column.changed(days), clocks=clocks)
    stamps, named = [split_timestamp(str(value)) for value in column.values], names_utc(column.name)
    minutes = np.array([each.minute if each.minute is not None and (each.utc or named) else -1 for each in stamps])
    utc_minutes = minutes[column.codes] if _in_utc(column.name, clocks) else None
    return replace(column.changed([each.day for each in stamps]), clocks=clocks, utc_minutes=utc_minutes)


def _by_arrow(
    table: Table, progress: Progress | None, uncut: Collection[str] = ()
) -> tuple[list[Column], Indices] | None:
    """Read with Arrow's quick parser. Return None wherever the csv module might read or refuse the text otherwise."""
    parsed = _parsed_by_arrow(table)
    if parsed is None:
        return None
    blank = np.array([*two_at_a_time(_blank, parsed.columns)])
    keep = ~(blank.all(axis=0) | _header_rows(table.header, parsed))
    if not keep.any():
        return None
    if not keep.all():
        parsed, blank = parsed.filter(keep), blank[:, keep]
    columns = []
    parts = list(zip(table.header, parsed.columns, blank, strict=True))
    for column in two_at_a_time(lambda part: _from_arrow(uncut, *part), parts):
        columns.append(column)
        if progress:
            progress(len(columns), len(table.header))
    return columns, keep.nonzero()[0] + table.header_row + 1


def _parsed_by_arrow(table: Table) -> Any:
    """Return the rows below the header as an Arrow table of text, or None."""
    import pyarrow
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    keys, data = [str(place) for place in range(len(table.header))], table.text.encode()
    try:
        parsed = arrow_csv.read_csv(
            pyarrow.BufferReader(data),
            read_options=arrow_csv.ReadOptions(column_names=keys, skip_rows=table.header_row),
            parse_options=arrow_csv.ParseOptions(delimiter=table.delimiter, ignore_empty_lines=False),
            convert_options=arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(keys, pyarrow.string()), check_utf8=False
            ),
        )
    except ValueError:
        return None
    longest = max(compute.max(compute.binary_length(cells)).as_py() or 0 for cells in parsed.columns)
    if (parsed.num_rows + table.header_row) * len(keys) > MAX_CELLS or longest > csv.field_size_limit():
        return None
    if b'"' not in data:
        return parsed
    # A line break within quotes may be a quote left open. In the header, it makes Arrow skip too few lines.
    lines = data.count(b"\n") + (not data.endswith((b"\n", b"\r")))
    lines += data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else 0
    top = csv.reader(lines_of(table.text), delimiter=table.delimiter, skipinitialspace=True)
    for _ in range(table.header_row):
        next(top)
    if top.line_num != table.header_row or parsed.num_rows + table.header_row != lines:
        return None
    # Arrow takes a quote after a space for a letter, and the csv module for the start of a quoted cell.
    for cells in parsed.columns:
        spaced = cells.filter(compute.starts_with(cells, " "))
        if compute.any(compute.starts_with(compute.utf8_ltrim(spaced, " "), '"')).as_py():
            return None
    return parsed


def _blank(cells: Any) -> Mask:
    from pyarrow import compute

    return compute.or_(compute.equal(cells, ""), compute.utf8_is_space(cells)).to_numpy()


def _header_rows(header: list[str], parsed: Any) -> Mask:
    """Mark the rows that repeat the header. The shortest column goes first, and the others only where it matches."""
    from pyarrow import compute

    matching = np.ones(parsed.num_rows, dtype=bool)
    for name, cells in sorted(zip(header, parsed.columns, strict=True), key=lambda named: named[1].nbytes):
        if matching.any():
            left = cells if matching.all() else cells.filter(matching)
            matching[matching.copy()] = compute.equal(compute.utf8_trim_whitespace(left), name).to_numpy()
    return matching


def _from_arrow(uncut: Collection[str], name: str, cells: Any, blank: Mask) -> Column:
    from pyarrow import compute

    filled = np.flatnonzero(~blank) if blank.any() else range(len(cells))
    sample = [cells[filled[row]].as_py().strip() for row in _spread(len(filled))]
    if not (clocks := _clocks([] if name in uncut else sample)):
        return _encoded(name, cells)
    # The lines of one receipt repeat its timestamp, so only the first row of each run is read.
    starts = np.append(True, compute.not_equal(cells[1:], cells[:-1]).to_numpy())
    return _days_from_arrow(name, compute.utf8_trim_whitespace(cells.filter(starts)), clocks).take(starts.cumsum() - 1)


def _encoded(name: str, cells: Any) -> Column:
    from pyarrow import compute

    encoded = cells.dictionary_encode().combine_chunks()
    trimmed = compute.utf8_trim_whitespace(encoded.dictionary)
    column = Column(name, trimmed.to_numpy(zero_copy_only=False).tolist(), encoded.indices.to_numpy().astype(np.intp))
    return column if trimmed.equals(encoded.dictionary) else column.changed(column.values)


def _days_from_arrow(name: str, stamps: Any, clocks: frozenset[str]) -> Column:
    """The minutes and seconds make nearly every timestamp distinct, so they go before any reaches Python."""
    hours, minutes = (_before_colon(stamps), None) if _clock_can_be_cut(name, clocks) else _without_minutes(stamps)
    column = _by_day(_encoded(name, hours), clocks)
    if minutes is None or column.utc_minutes is None:
        return column
    return replace(column, utc_minutes=np.where(column.utc_minutes < 0, -1, column.utc_minutes + minutes))


def _without_minutes(cells: Any) -> tuple[Any, Indices | None]:
    """Set timestamps back to the hour and return their minutes. If those stand in varying places, cut only seconds."""
    from pyarrow import compute

    first, last = compute.min_max(compute.find_substring(cells, ":")).as_py().values()
    if first == last > 0:
        raw = cells.cast("binary")
        clocks = compute.binary_slice(raw, first, first + 7).dictionary_encode().combine_chunks()
        written = clocks.dictionary.to_pylist()
        if all(re.match(rb":\d\d:\d\d", each) for each in written):
            cells = compute.binary_replace_slice(raw, first, first + 6, b":00:00").cast("string")
            if any(each.endswith(b".") for each in written):  # Fractions of a second follow.
                cells = compute.replace_substring_regex(cells, r":00:00\.\d+", ":00:00", max_replacements=1)
            return cells, np.array([int(each[1:3]) for each in written])[clocks.indices.to_numpy()]
    return compute.replace_substring_regex(cells, r"(\d:\d\d):\d\d([.,]\d+)?", r"\1", max_replacements=1), None


def _before_colon(cells: Any) -> Any:
    from pyarrow import compute

    first, last = compute.min_max(compute.find_substring(cells, ":")).as_py().values()
    if first == last >= 0:  # As it nearly always is, and slicing is quicker than splitting.
        return compute.binary_slice(cells.cast("binary"), 0, first).cast("string")
    return compute.list_element(compute.split_pattern(cells, ":", max_splits=1), 0)
