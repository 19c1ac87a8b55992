"""The reader takes a sales file through every stage, from its bytes to a cleaned history with notes."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Column, read_columns
from twoitem.files.disk import read_bytes
from twoitem.files.table import ReadOptions, read_table
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.progress import Progress, progress_within
from twoitem.sales import cleaning
from twoitem.sales.history import Receipts, Sales
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading.layout_detection import ReaderChoices, Unsettled, header_score, propose
from twoitem.sales.reading.layout_to_lines import Lines, SalesRows, combined_codes, totals_among, written
from twoitem.sales.reading.periods import Grid, distinct, grid_of

if TYPE_CHECKING:
    import pandas as pd

MAX_SALES_CELLS = 20_000_000
MAX_PERIODS = 50_000
_PREVIEW_ROWS = 6
_FEW_VALUES = 60


@dataclass(frozen=True, eq=False)
class ParsedSalesFile:
    """The result of reading a sales file. Either ``sales`` and ``summary`` are set, or ``problem`` is.

    ``choices`` are those that were given or proposed, and ``preview`` is the first rows. ``filters`` has the values of
    each column that has only a few. ``has_days`` says that the periods are dated days.
    """

    preview: text.Rows
    filters: dict[str, list[str]]
    choices: ReaderChoices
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
    """Read a shop's sales file, in almost any layout, as the units sold of each item in each period.

    Every argument after ``path`` is worked out from the file unless it is given. For ``time``, ``item``, ``units``
    and ``receipt``, ``""`` says that there is no such column.

    Parameters
    ----------
    path : str or path
        A CSV or XLSX file.
    time : str or sequence of str, optional
        The column of times, or several, such as a year and a week.
    item : str, optional
        The column that names the item.
    units : str or sequence of str, optional
        The column of units sold, or one for each item or period. With none, each row is one unit.
    missing : {"zero", "unknown"}, optional
        What a period without a row means.
    day_first : bool, optional
        Whether 03/04/2026 is the 3rd of April.
    receipt : str, optional
        The column that ties lines into one purchase.
    by : {"day", "week", "month"}, optional
        The period by which to add daily sales up.
    where : mapping, optional
        For some columns, the value or values of the rows to keep, as in ``{"store": "North"}``.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles numbers such as 1,234.
    encoding : str, optional
        The encoding of a file that is not Unicode, such as ``"cp1250"``.
    progress : callable, optional
        It is called now and then with the work done and the work in all.

    Returns
    -------
    DataFrame
        It has the columns ``start``, ``end``, ``item`` and ``units``, with a row for each period and item. Unknown
        units are NaN. Its ``attrs["notes"]`` says how the file was read.

    Raises
    ------
    TwoItemError
        If the file cannot be read, or leaves a choice open. The message then names the argument that settles it.

    Examples
    --------
    >>> import twoitem
    >>> sales = twoitem.read_sales("examples/generated-sales.csv", by="week")
    >>> sales.attrs["notes"][0]
    '4 weeks from 7 December 2026, 4 items, one row a sale, added up by week.'
    >>> sales.columns.tolist()
    ['start', 'end', 'item', 'units']
    """

    def several(value: Any) -> tuple[str, ...]:
        return tuple(map(written, value if isinstance(value, list | tuple | set) else [value] if value != "" else []))

    choices = ReaderChoices(
        time=None if time is None else several(time),
        item=item,
        units=None if units is None else several(units),
        receipt=receipt,
        missing=missing,
        by=by,
        where={name: several(value) for name, value in (where or {}).items()},
    )
    return sales_at(path, choices, ReadOptions(encoding, decimal, day_first), progress).frame()


def sales_at(
    path: str | os.PathLike[str], choices: ReaderChoices, options: ReadOptions, progress: Progress | None
) -> Sales:
    """Read the file at a path, with the summary as the first note. Raises ``TwoItemError`` for any problem."""
    parsed = read(read_bytes(path), str(path), choices, options, progress)
    if parsed.sales is None:
        raise TwoItemError(parsed.problem)
    return replace(parsed.sales, notes=(parsed.summary, *parsed.sales.notes))


def read(
    data: bytes, source: str, choices: ReaderChoices, options: ReadOptions, progress: Progress | None = None
) -> ParsedSalesFile:
    """Read a file's bytes. Raises ``TwoItemError`` only if they are no table at all; other problems are returned."""
    if choices.missing not in (None, "zero", "unknown"):
        remedy = f"Use 'zero' or 'unknown'{option('missing')}."
        raise TwoItemError(f"A missing row cannot mean {choices.missing!r}. {remedy}")
    wanted = "a column of dates or periods, and named columns beside it"
    table = read_table(data, source, header_score, wanted, options)
    columns, numbers = read_columns(table, source, progress_within(progress, 0, 2))
    if not len(numbers):
        raise TwoItemError(f"{source}: there are no rows below the header. Add one for each sale or period.")
    columns = _named_apart(columns)
    top = [[str(each.values[each.codes[row]])[:40] for each in columns] for row in range(len(numbers))[:_PREVIEW_ROWS]]
    filters = {each.name: sorted(map(str, each.values)) for each in columns if 1 < len(each.values) <= _FEW_VALUES}
    parsed = ParsedSalesFile([[each.name for each in columns], *top], filters, choices)
    notes = [note.removeprefix(f"{source}: ") for note in table.notes if "column with no name" not in note]
    notes = [note[0].upper() + note[1:] for note in notes]
    try:
        parsed = replace(parsed, choices=propose(columns, choices))
        rows = SalesRows(columns, numbers, parsed.choices, notes)
        lines = rows.lines(options, table.delimiter)
        if progress:
            progress(4, 5)
        return _summed(parsed, rows, lines, notes)
    except TwoItemError as error:
        so_far = error.so_far if isinstance(error, Unsettled) else parsed.choices
        return replace(parsed, choices=so_far, problem=f"{source}: {error}")


def _named_apart(columns: list[Column]) -> list[Column]:
    """Keep every column that holds anything, and give each a name of its own."""
    seen: Counter[str] = Counter()
    named = []
    for place, column in enumerate(columns, start=1):
        name = column.name.removesuffix(" 00:00:00") or f"Unnamed {place}"
        seen[name] += 1
        if column.name or column.values != [""]:
            named.append(replace(column, name=name if seen[name] == 1 else f"{name} #{seen[name]}"))
    return named


def _summed(parsed: ParsedSalesFile, rows: SalesRows, lines: Lines, notes: list[str]) -> ParsedSalesFile:
    """Add the lines up by item and period, clean the result, and add it to ``parsed`` with its notes and summary."""
    choices, layout = parsed.choices, rows.layout(lines)
    lists_sales = layout.is_log or layout.stacked
    marks_end = any({"end", "ending", "ended"} & names.words(name) for name in choices.time or ())
    grid = _without_far_dates(grid_of(lines.times, lists_sales, marks_end), notes)
    missing = choices.missing or ("zero" if lists_sales else "unknown")
    # In a table of totals an empty cell is unknown. Among orders it is an item that was not bought.
    empty_is_zero = choices.missing == "zero" or (layout.is_log and not layout.stacked)
    units = _added_up(lines, grid, missing == "zero", empty_is_zero)

    totals = totals_among(lines.names, units)
    kept = np.delete(np.arange(len(lines.names)), totals)
    if totals:
        notes.append(f"{text.listed([repr(lines.names[place]) for place in totals])}: left out, as a total.")
    if rows.unused:
        notes.append(f"These columns were not used: {', '.join(map(repr, rows.unused[:20]))}.")
    if lines.branch.max():
        branches = text.listed([repr(name) for name in rows.branches])
        notes.append(f"Rows of every {branches} were added up. You can keep only some{option('where')}.")
    if not lines.times.dated:
        notes.append("The times name no year or calendar, so the periods are numbered and a plan will have no dates.")
    if layout.repeats and not layout.is_log:
        notes.append(f"Rows for the same item and {grid.periods.unit or 'period'} were added up.")
    if returns := int((lines.units < 0).sum()):
        notes.append(f"{text.count(returns, 'negative amount')} counted as returns, netted against earlier sales.")
    notes += filter(None, [grid.note])
    receipts = _receipts(lines, layout.receipt, kept)
    sales = Sales(grid.periods, tuple(lines.names[place] for place in kept), units[kept], tuple(notes), receipts)
    sales = cleaning.with_returns_netted(sales)
    if not (sales.units > 0).any():
        raise TwoItemError(f"nothing was sold in any row. Check the column of units{option('units')}.")
    sales = cleaning.without_short_ends(sales if choices.missing == "unknown" else cleaning.with_closed_days(sales))
    has_days = lines.times.dated and sales.periods.season_length == 7
    if choices.by:
        sales = cleaning.summed_by(sales, choices.by)

    periods = sales.periods
    added_up = periods.unit and (layout.is_log or layout.repeats or periods.unit != grid.periods.unit)
    summary = f"{periods.duration(sales.count)} from {periods.name(0)}, {text.count(len(sales.names), 'item')}, "
    summary += f"{layout.name}, added up by {periods.unit}." if added_up else f"{layout.name}."
    return replace(parsed, choices=replace(choices, missing=missing), sales=sales, summary=summary, has_days=has_days)


def _without_far_dates(grid: Grid, notes: list[str]) -> Grid:
    """Leave out a few rows that lie years from all others, since their dates are mistyped."""
    period, seen = grid.period, distinct(grid.period[grid.period >= 0])
    first, last = seen[0], seen[-1]
    for gap in np.flatnonzero(np.diff(seen) > max(366 if grid.periods.season_length == 7 else 60, 2 * len(seen))):
        earlier = (period <= seen[gap]).mean()
        if earlier < 0.05:
            first = seen[gap + 1]
        elif earlier > 0.95:
            last = min(last, seen[gap])
    if count := int(((period >= 0) & ((period < first) | (period > last))).sum()):
        far = grid.periods.name(int(seen[0] if first > seen[0] else seen[-1]))
        notes.append(f"{text.count(count, 'line')} lay far from all others in time, as at {far}: left out.")
    return replace(grid, periods=grid.periods.after(int(first)), period=np.where(period > last, -1, period - first))


def _added_up(lines: Lines, grid: Grid, missing_is_zero: bool, empty_is_zero: bool) -> Floats:
    """Return the units sold, with a row for each item and a column for each period."""
    shape = len(lines.names), int(grid.period.max()) + 1
    if shape[1] > MAX_PERIODS or shape[0] * shape[1] > MAX_SALES_CELLS:
        limits = f"{MAX_PERIODS:,} periods or {MAX_SALES_CELLS:,} totals"
        raise TwoItemError(
            f"{shape[0]:,} items over {grid.periods.duration(shape[1])} is past the limit of {limits}. "
            f"Check the column of times{option('time')}, or use a shorter history."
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
    codes = combined_codes(lines.times.values - lines.times.values.min(), lines.branch, receipt)
    return Receipts(codes[sold], item[sold], lines.units[sold])
