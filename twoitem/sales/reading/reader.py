"""The reader takes a sales file through every stage, from its bytes to a cleaned history with notes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.disk import read_bytes
from twoitem.files.table import ReadOptions
from twoitem.progress import Progress, progress_within
from twoitem.sales import cleaning
from twoitem.sales.history import Sales
from twoitem.sales.reading.choices import ReaderChoices, outdated
from twoitem.sales.reading.layout_detection import Proposal, propose
from twoitem.sales.reading.layout_to_lines import SalesRows
from twoitem.sales.reading.sales_table import SalesTable, encoding_note, open_table, written
from twoitem.sales.reading.time_columns import time_zone_named
from twoitem.sales.reading.totals import missing_means, sales_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class ParsedSalesFile:
    """The result of reading a sales file. Either ``sales`` and ``summary`` are set, or ``problem`` is.

    ``table`` is what must be kept to read the file with other choices. ``choices`` are those that were given or
    proposed, and ``dropped`` names the remembered ones that did not fit. ``offers`` names further choices that matter
    for this file. ``spellings`` are as in ``SalesTable``.
    """

    table: SalesTable
    choices: ReaderChoices
    dropped: frozenset[str]
    sales: Sales | None = None
    summary: str = ""
    problem: str = ""
    offers: frozenset[str] = frozenset()
    spellings: dict[str, str] = field(default_factory=dict)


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
    time_zone: str | None = None,
    keep_cancelled: bool = False,
    keep_odd_dates: bool = False,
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
        time_zone=time_zone,
        keep_cancelled=keep_cancelled,
        keep_odd_dates=keep_odd_dates,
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
    file: bytes | SalesTable,
    source: str,
    choices: ReaderChoices,
    options: ReadOptions,
    progress: Progress | None = None,
) -> ParsedSalesFile:
    """Read a file's bytes, or the table kept from them. Problems are returned, unless the bytes are no table at all."""
    if choices.missing not in (None, "zero", "unknown"):
        remedy = f"Use 'zero' or 'unknown'{option('missing')}."
        raise TwoItemError(f"A missing row cannot mean {choices.missing!r}. {remedy}")
    if choices.time_zone:
        time_zone_named(choices.time_zone)
    # A remembered encoding must not spoil a file that is in Unicode this time.
    encoding = None if "encoding" in choices.remembered else options.encoding
    table = open_table(file, source, encoding, progress_within(progress, 0, 2)) if isinstance(file, bytes) else file
    if options.encoding and "encoding" not in outdated(choices, (recoded := table.recoded(options.encoding)).header):
        table = recoded
    dropped = outdated(choices, table.header)
    choices, options = _without(choices, dropped), _without(options, dropped)
    parsed, in_use, notes = ParsedSalesFile(table, choices, dropped), choices.named, list(table.notes)
    try:
        proposal = propose(table, choices)
        settled = replace(proposal.choices, **dict.fromkeys(proposal.questions))  # type: ignore[arg-type]
        parsed = replace(parsed, choices=settled, spellings=table.spellings(settled.item))
        in_use = [*settled.named, *proposal.candidates]
        if proposal.questions:
            raise TwoItemError(_all_that_is_open(table, proposal, options))
        notes += proposal.notes
        notes += [] if options.encoding else encoding_note(table, parsed.spellings)
        rows = SalesRows(table, settled, options, notes)
        in_use = rows.in_use
        try:
            parsed = _with_sales(parsed, rows, notes, progress)
        except TwoItemError as error:
            if any(option(name) in str(error) for name in ("decimal", "day_first")):
                raise TwoItemError(_all_that_is_open(table, proposal, options) or str(error)) from None
            raise
        finally:
            parsed = replace(parsed, offers=parsed.offers | rows.offers)
    except TwoItemError as error:
        parsed = replace(parsed, problem=f"{source}: {error}")
    return replace(parsed, table=table.keeping(in_use))


def _without(choices: Any, names: frozenset[str]) -> Any:
    """Put the named fields of ``ReaderChoices`` or ``ReadOptions`` back to their defaults."""
    usual = type(choices)()
    return replace(choices, **{each.name: getattr(usual, each.name) for each in fields(usual) if each.name in names})


def _all_that_is_open(table: SalesTable, proposal: Proposal, options: ReadOptions) -> str:
    """Write one message with every question, so that the user is asked only once."""
    guess = replace(proposal.choices, time=tuple(filter(None, proposal.choices.columns("time"))))
    doubts = SalesRows(table, guess, options, []).doubts()
    message = " ".join([*proposal.questions.values(), *(f"In {doubt}" for doubt in doubts)])
    return message[:1].lower() + message[1:]


def _with_sales(
    parsed: ParsedSalesFile, rows: SalesRows, notes: list[str], progress: Progress | None
) -> ParsedSalesFile:
    choices, table, lines = parsed.choices, parsed.table, rows.lines()
    if progress:
        progress(4, 5)
    layout, prices = rows.layout(lines), rows.prices(lines)
    used = {*choices.named, *rows.helped}
    if not table.export and (unused := [name for name in table.header if name not in used]):
        notes.append(f"These columns were not used: {', '.join(map(repr, unused[:20]))}.")
    if lines.branch.max():
        branches = text.listed([repr(name) for name in rows.branches])
        notes.append(f"Rows of every {branches} were added up. You can keep only some{option('where')}.")
    sales = sales_of(lines, layout, choices, notes)
    sales = replace(sales, prices={name: prices[name] for name in sales.names if name in prices})
    offers = frozenset({"by"} if lines.times.dated and sales.periods.season_length == 7 else ())
    unit = sales.periods.unit
    if choices.by:
        sales = cleaning.summed_by(sales, choices.by)

    periods, kind = sales.periods, table.export.name if table.export else layout.name
    added_up = periods.unit and (layout.is_log or layout.repeats or periods.unit != unit)
    summary = f"{periods.duration(sales.count)} from {periods.name(0)}, {text.count(len(sales.names), 'item')}, "
    summary += f"{kind}, added up by {periods.unit}." if added_up else f"{kind}."
    choices = replace(choices, missing=missing_means(choices, layout))
    return replace(parsed, choices=choices, sales=sales, summary=summary, offers=offers)
