"""A *reading* is the user's choices about a sales file as JSON, so that they can be used again on next week's file."""

from dataclasses import fields
from typing import Any

from twoitem.files.decoding import CODE_PAGES
from twoitem.files.table import ReadOptions
from twoitem.sales.reading.choices import ReaderChoices
from twoitem.sales.reading.time_columns import time_zones


def choices_from(reading: Any) -> tuple[ReaderChoices, ReadOptions]:
    """Return the choices in a reading. It may come from a link or a file, so whatever is not valid is ignored.

    Its keys are the choices' names. ``where`` is one column's name, and that column's values are under ``keep-NAME``.
    """
    given = reading if isinstance(reading, dict) else {}

    def typed(name: str, kind: type) -> Any:
        return given[name] if type(given.get(name)) is kind else None

    def several(name: str) -> tuple[str, ...] | None:
        """An empty list is no choice. A list of one empty name says that there is no such column."""
        return tuple(filter(None, map(str, given[name]))) if typed(name, list) else None

    def one_of(name: str, *allowed: str) -> Any:
        return given[name] if typed(name, str) in allowed else None

    column = typed("where", str)
    kept = several(f"keep-{column}")
    choices = ReaderChoices(
        time=several("time"),
        item=typed("item", str),
        units=several("units"),
        receipt=typed("receipt", str),
        missing=one_of("missing", "zero", "unknown"),
        by=one_of("by", "week", "month"),
        where={column: kept} if column and kept else {},
        time_zone=typed("time_zone", str) and one_of("time_zone", *time_zones()),
        keep_cancelled=given.get("keep_cancelled") is True,
        keep_odd_dates=given.get("keep_odd_dates") is True,
        remembered=frozenset(each.name for each in (*fields(ReaderChoices), *fields(ReadOptions))),
        made_for=typed("made_for", str),
    )
    decimal, day_first = one_of("decimal", "point", "comma"), typed("day_first", bool)
    return choices, ReadOptions(one_of("encoding", *CODE_PAGES), decimal, day_first)
