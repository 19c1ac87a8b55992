"""The user's choices about how to read a sales file, and which of them still hold for another file."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

ROLES = ("time", "item", "units", "receipt")


@dataclass(frozen=True)
class ReaderChoices:
    """How to read a sales file. None leaves a choice to the reader, and an empty one says that there is no such column.

    With no ``time`` the periods are the names of the ``units`` columns, or else the rows in turn. With no ``item``
    each of those columns is an item. With no ``units`` a row is one unit.
    ``remembered`` names the choices, here and in ``ReadOptions``, that were made for an earlier file. ``made_for`` is
    that file's ``header_key``.
    """

    time: tuple[str, ...] | None = None
    item: str | None = None
    units: tuple[str, ...] | None = None
    receipt: str | None = None
    missing: Literal["zero", "unknown"] | None = None
    by: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    time_zone: str | None = None
    keep_cancelled: bool = False
    keep_odd_dates: bool = False
    remembered: frozenset[str] = frozenset()
    made_for: str | None = None

    def columns(self, role: str) -> tuple[str, ...]:
        """Return the columns that a role or ``where`` names."""
        chosen = getattr(self, role) or ()
        return (chosen,) if isinstance(chosen, str) else tuple(chosen)

    @property
    def named(self) -> list[str]:
        """Every column that a choice names."""
        return list(dict.fromkeys(name for role in (*ROLES, "where") for name in self.columns(role)))


def header_key(header: Sequence[str]) -> str:
    """Return a short code that tells one header from another."""
    return f"{zlib.crc32(repr(list(header)).encode()):08x}"


def outdated(choices: ReaderChoices, header: Sequence[str]) -> frozenset[str]:
    """Return the names of the remembered choices that do not fit a file with this header."""
    found = {role for role in (*ROLES, "where") if not set(choices.columns(role)) <= set(header)}
    if choices.made_for not in (None, header_key(header)):
        # These could misread another kind of file without a word. A list of units would miss a new item or week.
        found |= {"missing", "by", "day_first", "decimal", "encoding", "keep_odd_dates"}
        found |= {role for role in ROLES if not choices.columns(role)}
        found |= {"units"} if len(choices.columns("units")) > 1 else set()
    return choices.remembered & found
