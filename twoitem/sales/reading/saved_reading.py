"""A *reading* is the user's choices about a sales file as JSON, so that they can be used again on next week's file."""

from typing import Any

from twoitem.files.decoding import CODE_PAGES
from twoitem.files.table import ReadOptions
from twoitem.sales.reading.layout_detection import ReaderChoices


def choices_from(reading: Any) -> tuple[ReaderChoices, ReadOptions]:
    """Return the choices in a reading. It may come from a link or a file, so whatever is not valid is ignored."""
    given = reading if isinstance(reading, dict) else {}

    def typed(name: str, kind: type) -> Any:
        value = given.get(name)
        if type(value) is not kind:
            return None
        return tuple(map(str, value)) if isinstance(value, list) else value

    def one_of(name: str, *allowed: str) -> Any:
        return given[name] if typed(name, str) in allowed else None

    column = typed("filter", str)
    kept = typed(f"keep-{column}", list)
    choices = ReaderChoices(
        time=typed("time", list),
        item=typed("item", str),
        units=typed("units", list),
        receipt=typed("receipt", str),
        missing=one_of("missing", "zero", "unknown"),
        by=one_of("by", "week", "month"),
        where={column: kept} if column and kept else {},
        remembered=True,
    )
    options = ReadOptions(one_of("encoding", *CODE_PAGES), one_of("decimal", "point", "comma"), typed("order", bool))
    return choices, options
