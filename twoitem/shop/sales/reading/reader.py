"""The sales reader. ``read`` shows it whole: bytes, table, choices, lines, totals."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from twoitem.errors import TwoItemError
from twoitem.files.disk import read_bytes
from twoitem.progress import Progress, progress_within
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.reading.choices import ReaderChoices, Report, given_choices, saved_choices, still_fitting
from twoitem.shop.sales.reading.items import spelling_key
from twoitem.shop.sales.reading.lines import lines_of
from twoitem.shop.sales.reading.other_kinds import ask_if_not_sales
from twoitem.shop.sales.reading.roles import with_roles
from twoitem.shop.sales.reading.sales_table import SalesTable, open_table
from twoitem.shop.sales.reading.totals import totals_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class ParsedSalesFile:
    """Either ``sales`` is set or ``problem`` is. ``table`` has what is needed to read it again with other choices."""

    table: SalesTable
    choices: ReaderChoices
    report: Report
    sales: Sales | None
    problem: str


def read(
    file: bytes | SalesTable,
    source: str,
    given: Mapping[str, Any],
    reading: Mapping[str, Any],
    progress: Progress | None = None,
) -> ParsedSalesFile:
    """Read a file's bytes, or the table kept from them. Problems are returned, unless the bytes are no table at all.

    The ``given`` choices must hold. Those of a saved ``reading`` hold where they fit this file.
    """
    table = _table_of(file, source, given, reading, progress) if isinstance(file, bytes) else file
    choices = replace(saved_choices(still_fitting(reading, table.header)), **given)
    report, sales, problem = Report(dict.fromkeys(table.notes)), None, ""
    try:
        chosen_time, choices = choices.time, with_roles(table, choices, report)
        if chosen_time is None:
            ask_if_not_sales(table, choices, report)
        if table.code_page != choices.encoding:
            report.note(table.encoding_note(choices.item))
        lines = lines_of(table, choices, report)
        sales, tallied = totals_of(lines, choices, report)
        choices = replace(choices, missing=choices.missing or ("zero" if tallied else lines.usual_missing))
    except TwoItemError as error:
        problem = str(error)
    if report.questions:
        # The stages went on with guesses, so that every question is asked at once.
        sales, problem = None, " ".join(filter(None, report.questions.values()))
        choices = replace(choices, **dict.fromkeys(report.questions, None))  # type: ignore[arg-type]
    return ParsedSalesFile(table.keeping([*choices.named, *report.needed]), choices, report, sales, problem)


def _table_of(
    data: bytes, source: str, given: Mapping[str, Any], reading: Mapping[str, Any], progress: Progress | None
) -> SalesTable:
    progress = progress_within(progress, 0, 2)
    table = open_table(data, source, given.get("encoding"), progress)
    # A saved encoding must not spoil a file that is in Unicode this time, or one of another kind.
    saved = saved_choices(reading).encoding
    if saved and "encoding" not in given and table.code_page not in (None, saved):
        with suppress(TwoItemError):
            other = open_table(data, source, saved, progress)
            if any("encoding" in still_fitting(reading, each.header) for each in (table, other)):
                return other
    return table


def listed_names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(map(spelling_key, names))


def sales_at(
    path: str | os.PathLike[str],
    arguments: Mapping[str, Any],
    reading: Mapping[str, Any],
    progress: Progress | None,
    to_order: Iterable[str] | None = None,
) -> Sales:
    """Read the file at a path, given some arguments of ``read_sales``. Raises ``TwoItemError`` for any problem.

    For an order, ``to_order`` has the names in the item table.
    """
    given = given_choices(arguments) | {"listed": listed_names(to_order or ())}
    parsed = read(read_bytes(path), str(path), given, reading, progress)
    problem = parsed.problem or ("" if to_order is None else " ".join(parsed.report.before_ordering.values()))
    if parsed.sales is None or problem:
        raise TwoItemError(f"{path}: {problem[0].lower()}{problem[1:]}")
    return parsed.sales


def read_sales(
    path: str | os.PathLike[str],
    *,
    time: str | Sequence[str] | None = None,
    item: str | None = None,
    units: str | Sequence[str] | None = None,
    missing: Literal["zero", "unknown"] | None = None,
    day_first: bool | None = None,
    receipt: str | None = None,
    variant: str | Sequence[str] | None = None,
    repeated: Literal["once", "all"] | None = None,
    all_branches: bool = False,
    by: Literal["day", "week", "month"] | None = None,
    where: Mapping[str, Any] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    time_zone: str | None = None,
    keep_cancelled: bool = False,
    keep_odd_dates: bool = False,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Read a shop's sales file, in almost any layout, as the units sold of each item in each period.

    Every argument after ``path`` is worked out from the file unless it is given. For ``time``, ``item``, ``units``,
    ``receipt`` and ``variant``, ``""`` says that there is no such column.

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
    variant : str or sequence of str, optional
        The column of an item's size or other variant, or several. Each variant is an item, as in "Jam - Small".
    repeated : {"once", "all"}, optional
        How to count rows that seem to have been pasted twice.
    all_branches : bool, optional
        Whether to add up sheets that may repeat each other. Other branches are always added up.
    by : {"day", "week", "month"}, optional
        The period by which to add daily sales up.
    where : mapping, optional
        For some columns, the value or values of the rows to keep, as in ``{"store": "North"}``.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles numbers such as 1,234.
    encoding : str, optional
        The encoding of a file that is not Unicode, such as ``"cp1250"``.
    time_zone : str, optional
        The shop's time zone, such as ``"America/Chicago"``, for a file whose times are in UTC.
    keep_cancelled : bool, optional
        Whether to count cancelled, voided and wholly refunded orders.
    keep_odd_dates : bool, optional
        Whether to keep rows whose dates seem to be in the wrong year.
    progress : callable, optional
        It is called now and then with the work done and the work in all.

    Returns
    -------
    DataFrame
        It has the columns ``start``, ``end``, ``item`` and ``units``, with a row for each period and item. Unknown
        units are NaN. Its ``attrs["notes"]`` says how the file was read, and ``attrs["prices"]`` has each item's
        selling price, where the file gives one.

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
    return sales_at(path, locals(), {}, progress).frame()
