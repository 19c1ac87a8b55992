"""Read a sales file: propose how, add its lines up by item and period, and say what was done."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Column, read_columns
from twoitem.files.dates import readings
from twoitem.files.disk import read_bytes
from twoitem.files.numbers import is_number
from twoitem.files.table import ReadOptions, read_table
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress, progress_within
from twoitem.sales import cleaning
from twoitem.sales.history import Receipts, Sales
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading.layout_detection import Choices, Unsettled, propose
from twoitem.sales.reading.layout_to_lines import Lines, Rows, totals_among, written
from twoitem.sales.reading.periods import Grid, distinct, grid_of

if TYPE_CHECKING:
    import pandas as pd

MAX_SALES_CELLS = 20_000_000
MAX_PERIODS = 50_000
_PREVIEW_ROWS = 6
_FEW_VALUES = 60


@dataclass(frozen=True, eq=False)
class Reading:
    """A file with the choices that were made or proposed. Either ``sales`` and ``summary`` are set, or ``problem``.

    ``filters`` has the values of each column that has only a few.
    """

    preview: text.Rows
    filters: dict[str, list[str]]
    choices: Choices
    sales: Sales | None = None
    summary: str = ""
    problem: str = ""
    has_days: bool = False


def read_sales(
    path: str | os.PathLike[str],
    *,
    time: str | Sequence[str] | None = None,
    item: str | None = None,
    units: str | Sequence[str] | None = None,
    missing: Literal["zero", "unknown"] | None = None,
    day_first: bool | None = None,
    receipt: str | None = None,
    by: Literal["day", "week", "month"] | None = None,
    where: Mapping[str, Any] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """A sales file as rows of ``start``, ``end``, ``item`` and ``units``, with ``attrs["notes"]`` on how it was read.

    ``time``, ``item``, ``units`` and ``receipt`` name columns, and ``where`` maps a column to the values to keep.
    Raises ``TwoItemError``, naming the argument that would settle it, for whatever the file leaves open.
    """

    def several(value: Any) -> tuple[str, ...]:
        return tuple(map(written, value if isinstance(value, list | tuple | set) else [value] if value != "" else []))

    choices = Choices(
        time=None if time is None else several(time),
        item=item,
        units=None if units is None else several(units),
        receipt=receipt,
        missing=missing,
        by=by,
        where={name: several(value) for name, value in (where or {}).items()},
    )
    return sales_at(path, choices, ReadOptions(encoding, decimal, day_first), progress).frame()


def sales_at(path: str | os.PathLike[str], choices: Choices, options: ReadOptions, progress: Progress | None) -> Sales:
    """With the summary as the first note."""
    reading = read(read_bytes(path), str(path), choices, options, progress)
    if reading.sales is None:
        raise TwoItemError(reading.problem)
    return replace(reading.sales, notes=(reading.summary, *reading.sales.notes))


def _header_score(cells: Sequence[Any], below: Sequence[Any]) -> int:
    """A header has names, or periods, in most of the columns that the row below fills."""
    filled = [cell for cell in cells[:400] if cell != ""]
    worded = [cell for cell in filled if not is_number(cell) and not readings(cell)]
    periods = [cell for cell in filled if not is_number(cell) and readings(cell)]
    known = names.DATE | names.ITEM | names.QUANTITY | names.SALES
    telling = sum(bool(names.words(str(cell)) & known or names.grain_named(str(cell))) for cell in worded)
    all_named = len(worded) + len(periods) == len(filled) and len(periods) != 1
    if len(filled) < 2 or not (all_named or (telling and len(periods) != 1)) or not below:
        return 0
    has_data = any(is_number(cell) or readings(cell) for cell in below[:400])
    covers = len(filled) + 1 >= sum(cell != "" for cell in below[:400])
    return (
        1 + has_data + 2 * covers + 4 * (bool(telling) and covers) + 8 * (len(periods) > 2 and covers)
    ) * 1000 + len(filled)


def read(data: bytes, source: str, choices: Choices, options: ReadOptions, progress: Progress | None = None) -> Reading:
    """Raises ``TwoItemError`` only if the file is no table at all."""
    if choices.missing not in (None, "zero", "unknown"):
        raise TwoItemError(
            f"A missing row cannot mean {choices.missing!r}. Use 'zero' or 'unknown'{option('missing')}."
        )
    table = read_table(
        data, source, _header_score, "a column of dates or periods, and named columns beside it", options
    )
    columns, numbers = read_columns(table, source, progress_within(progress, 0, 2))
    if not len(numbers):
        raise TwoItemError(f"{source}: there are no rows below the header. Add one for each sale or period.")
    columns = _named_apart(columns)
    top = [
        [str(each.values[each.codes[row]])[:40] for each in columns] for row in range(min(len(numbers), _PREVIEW_ROWS))
    ]
    filters = {each.name: sorted(map(str, each.values)) for each in columns if 1 < len(each.values) <= _FEW_VALUES}
    reading = Reading([[each.name for each in columns], *top], filters, choices)
    notes = [note.removeprefix(f"{source}: ") for note in table.notes if "column with no name" not in note]
    notes = [note[0].upper() + note[1:] for note in notes]
    try:
        reading = replace(reading, choices=propose(columns, choices))
        rows = Rows(columns, numbers, reading.choices, notes)
        lines = rows.lines(options, table.delimiter)
        if progress:
            progress(4, 5)
        return _summed(reading, rows, lines, notes)
    except TwoItemError as error:
        so_far = error.so_far if isinstance(error, Unsettled) else reading.choices
        return replace(reading, choices=so_far, problem=f"{source}: {error}")


def _named_apart(columns: list[Column]) -> list[Column]:
    """Every column that holds anything, each under a name of its own."""
    seen: Counter[str] = Counter()
    named = []
    for place, column in enumerate(columns, start=1):
        name = column.name.removesuffix(" 00:00:00") or f"Unnamed {place}"
        seen[name] += 1
        if column.name or column.values != [""]:
            named.append(replace(column, name=name if seen[name] == 1 else f"{name} #{seen[name]}"))
    return named


def _joined(*codes: Indices) -> Indices:
    """One code for each combination."""
    joined = codes[0]
    for more in codes[1:]:
        joined = joined * (int(more.max()) + 1) + more
    return joined


def _summed(reading: Reading, rows: Rows, lines: Lines, notes: list[str]) -> Reading:
    choices, moments = reading.choices, lines.times.values - lines.times.values.min()
    stacked = bool(choices.item) and not rows.across
    repeats = int((np.diff(np.sort(_joined(moments, lines.branch, lines.item))) == 0).sum())
    is_log = not rows.across and (repeats > len(moments) / 10 or not choices.units or bool(choices.receipt))
    marks_end = any({"end", "ending", "ended"} & names.words(name) for name in choices.time or ())
    grid = _without_strays(grid_of(lines.times, is_log or stacked, marks_end), notes)
    missing = choices.missing or ("zero" if stacked or is_log else "unknown")
    # In a table of totals an empty cell is unknown. Among orders it is an item that was not bought.
    units = _added_up(
        lines, grid, missing == "zero", empty_is_zero=choices.missing == "zero" or (is_log and not stacked)
    )
    orders = (
        is_log
        and not stacked
        and len(lines.names) > 1
        and not rows.on_the_hour
        and (np.nan_to_num(lines.units) == 0).mean() > 0.2
    )

    totals = totals_among(lines.names, units)
    kept = np.delete(np.arange(len(lines.names)), totals)
    if totals:
        notes.append(f"{text.listed([repr(lines.names[place]) for place in totals])}: left out, as a total.")
    if rows.unused:
        notes.append(f"These columns were not used: {', '.join(map(repr, rows.unused[:20]))}.")
    if lines.branch.max():
        notes.append(
            f"Rows of every {text.listed([repr(name) for name in rows.branches])} were "
            f"added up. You can keep only some{option('where')}."
        )
    if not lines.times.dated:
        notes.append("The times name no year or calendar, so the periods are numbered and a plan will have no dates.")
    if repeats and not is_log:
        notes.append(f"Rows for the same item and {grid.periods.unit or 'period'} were added up.")
    if returns := int((lines.units < 0).sum()):
        notes.append(f"{text.count(returns, 'negative amount')} counted as returns, netted against earlier sales.")
    receipts = _receipts(lines, lines.row if orders and lines.receipt is None else lines.receipt, kept)
    sales = Sales(
        grid.periods,
        tuple(lines.names[place] for place in kept),
        units[kept],
        (*notes, *filter(None, [grid.note])),
        receipts,
    )
    sales = cleaning.with_returns_netted(sales)
    if not (sales.units > 0).any():
        raise TwoItemError(f"nothing was sold in any row. Check the column of units{option('units')}.")
    sales = cleaning.without_short_ends(sales if choices.missing == "unknown" else cleaning.with_closed_days(sales))
    has_days = lines.times.dated and sales.periods.season == 7
    if choices.by:
        sales = cleaning.summed_by(sales, choices.by)

    periods = sales.periods
    layout = (
        "one row a sale"
        if is_log and stacked
        else "one row an order"
        if orders
        else "one row an item"
        if rows.across
        else "rows of totals"
    )
    added = (
        f", added up by {periods.unit}"
        if periods.unit and (is_log or repeats or (periods != grid.periods and periods.unit != grid.periods.unit))
        else ""
    )
    summary = (
        f"{periods.span(sales.count)} from {periods.name(0)}, {text.count(len(sales.names), 'item')}, {layout}{added}."
    )
    return replace(reading, choices=replace(choices, missing=missing), sales=sales, summary=summary, has_days=has_days)


def _without_strays(grid: Grid, notes: list[str]) -> Grid:
    """A few rows that lie years from all others have a slip in their date."""
    period, seen = grid.period, distinct(grid.period[grid.period >= 0])
    first, last = seen[0], seen[-1]
    for gap in np.flatnonzero(np.diff(seen) > max(366 if grid.periods.season == 7 else 60, 2 * len(seen))):
        earlier = (period <= seen[gap]).mean()
        first, last = (
            (seen[gap + 1], last) if earlier < 0.05 else (first, min(last, seen[gap]) if earlier > 0.95 else last)
        )
    if strays := int(((period >= 0) & ((period < first) | (period > last))).sum()):
        far = grid.periods.name(int(seen[0] if first > seen[0] else seen[-1]))
        notes.append(f"{text.count(strays, 'line')} lay far from all others in time, as at {far}: left out.")
    return replace(grid, periods=grid.periods.after(int(first)), period=np.where(period > last, -1, period - first))


def _added_up(lines: Lines, grid: Grid, missing_is_zero: bool, empty_is_zero: bool) -> Floats:
    """(item, period)"""
    shape = len(lines.names), int(grid.period.max()) + 1
    if shape[1] > MAX_PERIODS or shape[0] * shape[1] > MAX_SALES_CELLS:
        raise TwoItemError(
            f"{shape[0]:,} items over {grid.periods.span(shape[1])} is past the limit of {MAX_PERIODS:,} periods or "
            f"{MAX_SALES_CELLS:,} totals. Check the column of times{option('time')}, or use a shorter history."
        )
    cell, used = lines.item * shape[1] + grid.period, grid.period >= 0

    def count(marks: Mask) -> Mask:
        found = np.zeros(shape[0] * shape[1], dtype=bool)
        found[cell[used & marks]] = True
        return found.reshape(shape)

    units = np.bincount(cell[used], np.nan_to_num(lines.units[used]), shape[0] * shape[1]).astype(float).reshape(shape)
    known, empty = count(np.isfinite(lines.units)), count(np.isnan(lines.units))
    if not empty_is_zero:
        units[empty & ~known] = np.nan
    if grid.spread:
        starts = np.unique(grid.period[used])
        days = np.append(np.diff(starts), int(np.median(np.diff(starts))))
        return np.repeat(units[:, starts] / days, days, axis=1)
    if not missing_is_zero:
        units[~known & ~empty] = np.nan
    return units


def _receipts(lines: Lines, receipt: Indices | None, kept: Indices) -> Receipts | None:
    if receipt is None:
        return None
    place = np.full(len(lines.names), -1)
    place[kept] = np.arange(len(kept))
    item = place[lines.item]
    sold = (lines.units > 0) & (item >= 0)
    # A till may number its receipts afresh each day, and each branch has its own.
    codes = _joined(lines.times.values - lines.times.values.min(), lines.branch, receipt)
    return Receipts(codes[sold], item[sold], lines.units[sold])
