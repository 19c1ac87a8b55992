"""Sales tables: dates or period numbers, and the units sold of each item."""

import calendar
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from twoitem.analysis.sales import Sales
from twoitem.errors import TwoItemError
from twoitem.files.dates import parse_dates, read_day
from twoitem.files.numbers import decimal_mark, decimal_marks, is_number, parse_number
from twoitem.files.table import ReadOptions, Row, plain_name, read_table
from twoitem.model.dates import DAYS_IN
from twoitem.model.numerics import Floats
from twoitem.solvers.api import Progress

MAX_SALES_ROWS = 100_000
_DATE_NAMES = ("date", "datum", "fecha", "weekstarting", "weekending", "weekcommencing")
_TIME_NAMES = (*_DATE_NAMES, "period", "periodnumber", *DAYS_IN, "time", "t")
_ITEM_NAMES = ("item", "product", "sku", "article")
_UNIT_NAMES = ("units", "unitssold", "sold", "sales", "quantity", "qty")
_GAPS = {"", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none"}


def _is_time(cell: Any) -> bool:
    return is_number(cell) or bool(read_day(cell, True) or read_day(cell, False))


def _header_score(cells: Sequence[Any], below: Sequence[Any]) -> int:
    names = [cell for cell in cells[:200] if cell != "" and not _is_time(cell)]
    named_time = any(plain_name(name) in _TIME_NAMES for name in names)
    if sum(cell != "" for cell in cells) < 2 or (not named_time and len(names) < sum(cell != "" for cell in cells)):
        return 0
    if not named_time and not any(_is_time(cell) for cell in below[:200]):
        return 0
    return 1000 * named_time + sum(cell != "" for cell in cells)


def read_sales(data: bytes, source: str, options: ReadOptions | None = None, progress: Progress | None = None) -> Sales:
    """Items may stand side by side, or below each other in columns ``item`` and ``units``."""
    options = options or ReadOptions()
    wanted = "a column of dates or period numbers, and a named column of units for each item"
    table = read_table(data, source, _header_score, wanted, options)
    header, names = table.header, [plain_name(name) for name in table.header]

    def place_of(choices: Sequence[str]) -> int | None:
        return next((names.index(name) for name in choices if name in names), None)

    when = place_of(_TIME_NAMES)
    when = next(place for place, name in enumerate(header) if name) if when is None else when
    rows: list[Row] = []
    for number, cells in table.rows:
        if len(cells) > len(header):
            raise TwoItemError(f"{source}: row {number} has more cells than the header. Quote values with a comma.")
        if any(plain_name(cell) in ("total", "totals", "sum") for cell in (cells[0], cells[when])):
            table.notes.append(f"{source}: row {number} is a total and was left out.")
        elif len(rows) == MAX_SALES_ROWS:
            raise TwoItemError(f"{source}: this is past the limit of {MAX_SALES_ROWS:,} rows of sales. Use fewer.")
        else:
            rows.append((number, cells))
    if not rows:
        raise TwoItemError(f"{source}: there are no rows below the header. Add one for each day or period.")

    item, units = place_of(_ITEM_NAMES), place_of(_UNIT_NAMES)
    stacked = item is not None and units is not None
    numeric = [
        place
        for place, name in enumerate(header)
        if name and names[place] not in _TIME_NAMES and place != when and _mostly_numbers(rows, place)
    ]
    columns = [units] if stacked and units is not None else numeric
    if not columns:
        raise TwoItemError(f"{source}: no column holds units sold. It needs {wanted}.")
    if ignored := [
        name for place, name in enumerate(header) if name and place not in (when, *columns, stacked and item)
    ]:
        table.notes.append(f"{source}: these columns were ignored: {', '.join(map(repr, ignored[:20]))}.")
    decimal = options.decimal or decimal_mark(
        decimal_marks({cells[place] for _, cells in rows for place in columns}), table.delimiter
    )
    try:
        moments, dated = _moments(rows, when, names[when], options.day_first)
        order = {moment: rank for rank, moment in enumerate(sorted(set(moments)))}
        series: dict[str, Floats] = {}
        seen: dict[tuple[str, int], int] = {}
        for (number, cells), moment in zip(rows, moments, strict=True):
            if progress and number % 1000 == 0:
                progress(number, rows[-1][0])
            for place in columns:
                name = str(cells[item]) if stacked and item is not None else header[place]
                if (earlier := seen.setdefault((name, order[moment]), number)) != number or header.count(name) > 1:
                    raise TwoItemError(f"rows {earlier} and {number} give {name!r} twice for one period. Add them up.")
                if name not in series:
                    if len(series) == 200:
                        raise TwoItemError("this is past the limit of 200 items a sales table. Use fewer.")
                    series[name] = np.full(len(order), np.nan)
                series[name][order[moment]] = _units(cells[place], decimal, f"row {number}, column {header[place]}")
        starts, ends, note = _dated_intervals(list(order)) if dated else _numbered_intervals(list(order))
    except TwoItemError as error:
        raise TwoItemError(f"{source}: {error}") from None
    unit = "day" if dated else names[when] if names[when] in DAYS_IN else None
    return Sales(starts, ends, series, unit, [*table.notes, note])


def _mostly_numbers(rows: list[Row], place: int) -> bool:
    filled = [cells[place] for _, cells in rows[:500] if str(cells[place]).casefold() not in _GAPS]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def _units(cell: Any, decimal: str | None, where: str) -> float:
    if str(cell).casefold() in _GAPS:
        return np.nan
    try:
        value = parse_number(cell, decimal)
    except TwoItemError as error:
        raise TwoItemError(f"{where}: {error}") from None
    if not 0 <= value < 1e20:
        raise TwoItemError(f"{where}: units sold cannot be {value:g}. Use 0 or more, or leave the cell empty.")
    return value


def _moments(rows: list[Row], place: int, name: str, day_first: bool | None) -> tuple[list[Any], bool]:
    """Each row's date or period number, and whether they are dates."""
    cells = [(number, row[place]) for number, row in rows]
    first = cells[0][1]
    if name in _DATE_NAMES or read_day(first, True) or read_day(first, False):
        return parse_dates(cells, day_first), True
    numbers = []
    for number, cell in cells:
        value = parse_number(cell) if is_number(cell) and "," not in str(cell) else 0.5
        if value % 1 or abs(value) > 1e9:
            raise TwoItemError(f"row {number}: {str(cell)[:40]!r} is not a date or a whole period number. Correct it.")
        numbers.append(int(value))
    return numbers, False


def _spaced(positions: Floats) -> tuple[Floats, Floats, int]:
    """Rows a whole number of steps apart last one step, with gaps between. Otherwise each lasts until the next."""
    starts = positions - positions[0]
    distances = np.diff(starts)
    if not len(distances):
        raise TwoItemError("there is only one period. A fit needs several.")
    if not (distances % distances.min()).any():
        return starts, starts + distances.min(), int(distances.min())
    return starts, np.append(starts[1:], starts[-1] + np.median(distances)), 0


def _numbered_intervals(numbers: list[int]) -> tuple[Floats, Floats, str]:
    if len(numbers) == 1:
        raise TwoItemError("there is only one period. A fit needs several.")
    starts = np.array(numbers, dtype=float) - numbers[0]
    return (starts, starts + 1, f"Each row is the total of one period. Time 0 is the start of period {numbers[0]}.")


def _dated_intervals(days: list[date]) -> tuple[Floats, Floats, str]:
    """In days. Whether a date marks the start or the end of its interval makes no difference."""
    month_ends = all(day.day == calendar.monthrange(day.year, day.month)[1] for day in days)
    if month_ends or len({day.day for day in days}) == 1:
        months = np.array([12 * (day.year - 1970) + day.month - 1 for day in days])
        starts, ends, step = _spaced(months)
        starts, ends = (
            (values.astype(int) + months[0]).astype("datetime64[M]").astype("datetime64[D]").astype(float)
            for values in (starts, ends)
        )
        starts, ends, unit = starts - starts[0], ends - starts[0], "month"
    else:
        (starts, ends, step), unit = _spaced(np.array([day.toordinal() for day in days], dtype=float)), "day"
    length = f"{step} {unit}{'s' if step > 1 else ''}" if step else "the time until the next date"
    return (starts, ends, f"Each row is the total of {length}. Time 0 is the start of the first, dated {days[0]}.")
