"""Which column each header of a file means."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from twoitem.errors import TwoItemError, nearest, suggestion
from twoitem.files.table import plain_name
from twoitem.shop.tables.columns import COLUMNS, TERMS, column_of, has_column
from twoitem.shop.tables.tables import Origin

_STEP = re.compile(r"(?:holding)?(break|rate)s?([0-9]{1,3})|holdingcost([0-9]{1,3})")


def _keys(table: str) -> list[str]:
    return [*COLUMNS[table], *(TERMS if table == "items" else ())]


@cache
def _spellings(table: str) -> dict[str, tuple[int, str]]:
    """Map each header to its rank and its column. Where two headers mean one column, the lower rank is used."""
    found: dict[str, tuple[int, str]] = {}
    for column in (column_of(table, key) for key in _keys(table)):
        for rank, header in enumerate((column.key, column.label, *column.also)):
            for unit in ("", "days", "indays") if column.unit == "days" else ("",):
                found.setdefault(plain_name(header) + unit, (rank, column.key))
    return found


def _meaning(table: str, header: Any) -> tuple[int, str] | None:
    name = plain_name(header)
    if table == "items" and (step := _STEP.fullmatch(name)):
        key = f"{step[1] or 'rate'}_{int(step[2] or step[3])}"
        return (0, key) if has_column(table, key) else None
    return _spellings(table).get(name)


def known_keys(table: str, header: Sequence[Any]) -> set[str]:
    return {meaning[1] for cell in header if type(cell) is str and (meaning := _meaning(table, cell))}


def header_score(table: str, cells: Sequence[Any]) -> int:
    """How much a row looks like this table's header. 0 means not at all."""
    known = len(known_keys(table, cells))
    return known if known >= 2 else 0


def required_keys(table: str) -> list[str]:
    return [key for key, column in COLUMNS[table].items() if column.required]


def likeliest_table(header: Sequence[Any]) -> str:
    """Tell by its header which table a file holds."""
    known = known_keys("items", header)
    for table in ("events", "stock"):
        if known_keys(table, header) >= {*required_keys(table)} and "price" not in known:
            return table
    # A supplier's terms can stand in the items table too, but only beside an item.
    if "supplier" in known and "item" not in known and not known.isdisjoint(TERMS):
        return "suppliers"
    return max(("items", "suppliers", "stock", "events"), key=lambda table: header_score(table, header))


def match_columns(table: str, header: Sequence[str], source: str) -> tuple[dict[str, int], Origin]:
    """Return the place of each known column, and an ``Origin`` with no rows yet."""
    ranked = sorted((meaning, place) for place, name in enumerate(header) if (meaning := _meaning(table, name)))
    places: dict[str, int] = {}
    for (rank, key), place in ranked:
        if key in places and _meaning(table, header[places[key]]) == (rank, key):
            raise TwoItemError(f"{source}: the column {key} appears twice. Keep one.")
        places.setdefault(key, place)
    places = {key: places[key] for key in sorted(places, key=places.__getitem__)}
    unknown = [name for place, name in enumerate(header) if name and place not in places.values()]
    return places, Origin(source, [], {key: header[place] for key, place in places.items()}, unknown[:50])


def require(table: str, keys: Sequence[str], origin: Origin) -> None:
    if missing := [key for key in keys if key not in origin.headers]:
        absent = [key for key in _keys(table) if key not in origin.headers]
        near = [name for name in origin.unknown if nearest(name[:60], absent) == missing[0]]
        remedy = f"Is it {near[0]!r}? Rename it." if near else "Add it."
        raise TwoItemError(f"{origin.source}: the {table} table needs the column {', '.join(missing)}. {remedy}")


def notes_on_unknown(table: str, origin: Origin) -> list[str]:
    if table == "stock" and {"packs", "orderdate"} <= set(map(plain_name, origin.unknown)):
        return []  # An order sheet has many more columns, and is meant to be given as it is.
    absent = [key for key in _keys(table) if key not in origin.headers]
    hints = {name: suggestion(name[:60], absent) for name in origin.unknown}
    notes = [f"the unknown column {name!r} was ignored. {hint}" for name, hint in hints.items() if hint]
    if others := [repr(name) for name, hint in hints.items() if not hint]:
        notes.append(f"these columns are unknown and were ignored: {', '.join(others[:20])}.")
    return [f"{origin.source}: {note}" for note in notes]
