"""The user's choices about how to read a sales file, and the reader's report back to the user.

A *reading* is the choices as JSON, saved for next week's file. Its keys are the choices' names, but ``where`` is one
column's name, with that column's values under ``keep-NAME``. ``made_for`` is the ``header_key`` of its file.
"""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from typing import Any, Literal

from twoitem.errors import TwoItemError, option
from twoitem.files.decoding import CODE_PAGES
from twoitem.shop.sales.reading.sales_table import written
from twoitem.shop.sales.reading.time_columns import time_zone_named, time_zones

ROLES = ("time", "item", "units", "receipt", "variant")
_ANSWERS = {"missing": ("zero", "unknown"), "repeated": ("once", "all")}


@dataclass(frozen=True)
class ReaderChoices:
    """The arguments of ``read_sales``. None leaves one to the reader, and an empty one says there is no such column.

    With no ``time`` the periods are the names of the ``units`` columns, or else the rows in turn. With no ``item``
    each of those columns is an item. With no ``units`` a row is one unit.

    The last two are no arguments. ``listed`` has the ``spelling_key`` of each name in the shop's item table.
    A shop that was saved in ``format_1`` goes on adding up its variants and its branches.
    """

    time: tuple[str, ...] | None = None
    item: str | None = None
    units: tuple[str, ...] | None = None
    receipt: str | None = None
    variant: tuple[str, ...] | None = None
    repeated: Literal["once", "all"] | None = None
    all_branches: bool | None = None
    missing: Literal["zero", "unknown"] | None = None
    by: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    time_zone: str | None = None
    keep_cancelled: bool = False
    keep_odd_dates: bool = False
    day_first: bool | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    listed: frozenset[str] = frozenset()
    format_1: bool = False

    def columns(self, *roles: str) -> tuple[str, ...]:
        """Return the columns that some roles, or ``where``, name."""
        chosen = [getattr(self, role) or () for role in roles]
        return tuple(name for each in chosen for name in ([each] if isinstance(each, str) else each))

    @property
    def named(self) -> tuple[str, ...]:
        return self.columns(*ROLES, "where")


class Reason(Enum):
    """Why a note was made, where the dashboard shows it apart from the others or offers a choice with it."""

    IN_UTC = auto()
    MOVED_FROM_UTC = auto()
    WRONG_YEAR = auto()
    HUGE_LINE = auto()
    CANCELLED = auto()
    UNKNOWN_STATUS = auto()
    REPEATED = auto()
    BLANK_UNITS = auto()


@dataclass
class Report:
    """What the stages of reading have to tell. ``questions`` has one for each choice that the file does not settle.

    Those in ``before_ordering`` stop only an order. ``branch`` is the column that tells several branches apart.
    ``needed`` names the columns without a role that were read, or that a question names.
    """

    notes: dict[str, Reason | None] = field(default_factory=dict)
    questions: dict[str, str] = field(default_factory=dict)
    before_ordering: dict[str, str] = field(default_factory=dict)
    branch: str = ""
    needed: list[str] = field(default_factory=list)

    def note(self, sentence: str, reason: Reason | None = None) -> None:
        if sentence:
            self.notes[sentence] = reason

    def about(self, *reasons: Reason) -> list[str]:
        return [sentence for sentence, reason in self.notes.items() if reason in reasons]


def given_choices(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Check the arguments of ``read_sales``, and return those that were given as fields of ``ReaderChoices``."""

    def several(value: Any) -> tuple[str, ...]:
        return tuple(map(written, value if isinstance(value, list | tuple | set) else [value]))

    given = {each.name: arguments[each.name] for each in fields(ReaderChoices) if arguments.get(each.name) is not None}
    for name, allowed in _ANSWERS.items():
        if given.get(name) not in (None, *allowed):
            raise TwoItemError(f"{given[name]!r} is no choice. Use {' or '.join(map(repr, allowed))}{option(name)}.")
    if given.get("time_zone"):
        time_zone_named(given["time_zone"])
    for role in given.keys() & {"time", "units", "variant"}:
        given[role] = tuple(filter(None, several(given[role])))
    if "where" in given:
        given["where"] = {name: several(value) for name, value in given["where"].items()}
    return given


def saved_choices(reading: Mapping[str, Any]) -> ReaderChoices:
    """Return the choices in a reading. It may come from a file, so whatever is not valid is ignored."""

    def typed(name: str, kind: type) -> Any:
        return reading[name] if type(reading.get(name)) is kind else None

    def several(name: str) -> tuple[str, ...] | None:
        """An empty list is no choice. A list of one empty name says that there is no such column."""
        return tuple(filter(None, map(str, reading[name]))) if typed(name, list) else None

    def one_of(name: str, *allowed: str) -> Any:
        return reading[name] if typed(name, str) in allowed else None

    column = typed("where", str)
    kept = several(f"keep-{column}")
    return ReaderChoices(
        time=several("time"),
        item=typed("item", str),
        units=several("units"),
        receipt=typed("receipt", str),
        variant=several("variant"),
        repeated=one_of("repeated", *_ANSWERS["repeated"]),
        all_branches=typed("all_branches", bool),
        missing=one_of("missing", *_ANSWERS["missing"]),
        by=one_of("by", "week", "month"),
        where={column: kept} if column and kept else {},
        time_zone=typed("time_zone", str) and one_of("time_zone", *time_zones()),
        keep_cancelled=reading.get("keep_cancelled") is True,
        keep_odd_dates=reading.get("keep_odd_dates") is True,
        day_first=typed("day_first", bool),
        decimal=one_of("decimal", "point", "comma"),
        encoding=one_of("encoding", *CODE_PAGES),
        format_1=reading.get("format") == 1,
    )


def header_key(header: Sequence[str]) -> str:
    """Return a short code that tells one header from another."""
    return f"{zlib.crc32(repr(list(header)).encode()):08x}"


def still_fitting(reading: Mapping[str, Any], header: Sequence[str]) -> dict[str, Any]:
    """Return a reading without the choices that do not fit a file with this header."""
    saved = saved_choices(reading)
    outdated = {role for role in (*ROLES, "where") if not set(saved.columns(role)) <= set(header)}
    if reading.get("made_for") not in (None, header_key(header)):
        # These could misread another kind of file without a word. A list of units would miss a new item or week.
        outdated |= {"missing", "by", "day_first", "decimal", "encoding", "keep_odd_dates", "repeated"}
        outdated |= {role for role in ROLES if not saved.columns(role)} - {"variant"}
        outdated |= {"units"} if len(saved.columns("units")) > 1 else set()
    return {name: value for name, value in reading.items() if name not in outdated}
