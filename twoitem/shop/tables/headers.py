"""Which table a file holds, and which column each of its headers means."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from functools import cache, partial
from typing import Any

from twoitem.errors import TwoItemError, nearest, suggestion
from twoitem.files.columns import Choices, Matching, match_columns
from twoitem.files.dates import day_readings
from twoitem.files.numbers import is_number
from twoitem.files.table import Row, plain_name
from twoitem.shop.sales.reading.other_kinds import BATCH, EVENTS, SALES, kind_of
from twoitem.shop.tables.amount_headers import AMOUNTS, amount_of
from twoitem.shop.tables.columns import COLUMNS, TERMS, column_of, has_column

_ROWS_LOOKED_AT = 2_000
_STEP = re.compile(r"(?:holding)?(break|rate)s?([0-9]{1,3})|holdingcost([0-9]{1,3})")
# What other systems' lists of items call the columns that are no amounts. An earlier pattern is preferred.
_OTHER_NAMES = {
    "(product|item)?title|productservicename|nombre(del(artículo|producto))?|nom(duproduit|delarticle)?": "item",
    "nome|naam|(artikel|produkt)name|(artikel)?bezeichnung": "item",
    "artikel|art[ií]culo|articolo|produ(kt|cto|it|to)|prodotto|désignation": "item",
    "(item|product)?description": "item",
    "(default|primary|preferred)(vendor|supplier)(name)?|vendorname|proveedor|fournisseur|lieferant": "supplier",
    "fornecedor|fornitore|leverancier": "supplier",
    "shelflife(in)?(weeks|months|years)": "shelf_life",
    "(units|items|pieces|pcs|qty|quantity)?(per|in)?(pack|case|box|carton)(size|qty|quantity|pack|of)?": "pack_size",
    "vpe": "pack_size",
}


def _keys(table: str) -> list[str]:
    return [*COLUMNS[table], *(TERMS if table == "items" else ())]


@cache
def _spellings(table: str) -> dict[str, tuple[str, int]]:
    """Map each header to its column and its rank. Where two headers mean one column, the lower rank is used."""
    found: dict[str, tuple[str, int]] = {}
    for column in (column_of(table, key) for key in _keys(table)):
        for rank, header in enumerate((column.key, column.label, *column.also)):
            for unit in ("", "days", "indays") if column.unit == "days" else ("",):
                found.setdefault(plain_name(header) + unit, (column.key, rank))
    return found


def _own_meaning(table: str, header: str) -> tuple[str, int] | None:
    name = plain_name(header)
    if table == "items" and (step := _STEP.fullmatch(name)):
        key = f"{step[1] or 'rate'}_{int(step[2] or step[3])}"
        return (key, 0) if has_column(table, key) else None
    return _spellings(table).get(name)


def _other_meaning(header: str) -> tuple[str, int] | None:
    name, names = plain_name(header), enumerate(_OTHER_NAMES.items(), 50)
    return next(((key, rank) for rank, (words, key) in names if re.fullmatch(words, name)), None)


def _meaning(table: str, header: str) -> tuple[str, int] | None:
    if (known := _own_meaning(table, header)) or table != "items":
        return known
    said = amount_of(header)
    return _other_meaning(header) or ((said.column, said.rank) if said and not said.doubtful else None)


def known_keys(table: str, header: Sequence[Any]) -> set[str]:
    worded = (cell for cell in header if type(cell) is str and any(map(str.isalpha, cell)))
    return {meaning[0] for cell in worded if (meaning := _meaning(table, cell))}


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


def refuse_other_kinds(table: str, found: Matching, rows: Sequence[Row], source: str, guessed: bool) -> None:
    """Refuse a file that has some of a table's columns, but is another kind of file, such as a till's export.

    If it was only ``guessed`` to be stock, a bare "date" is not enough: a day or two of sales look just the same.
    """
    columns = [[cells[place] for _, cells in rows[:_ROWS_LOOKED_AT]] for place in range(len(found.header))]
    items = columns[found.places["item"]] if "item" in found.places and "event" not in found.places else []
    events = dict(zip(map(plain_name, found.header), columns, strict=True)).get("event", [])
    dated = any(_holds_dates(cells) for place, cells in enumerate(columns) if place not in found.places.values())
    arrival = plain_name(found.header_of("delivery_date"))
    kind = kind_of(found.header, Counter(filter(None, items)).values(), set(events), dated, arrival)
    if kind == BATCH or (kind == EVENTS and table != "events"):
        raise TwoItemError(
            f"{source}: this looks like {kind}, not a table of {table}. Check that it is the right file."
        )
    if any(items) and (kind == SALES or _holds_dates(items) or (guessed and arrival == "date")):
        remedy = "Give it as the sales file." + " If it is stock, name its dates delivery_date." * (arrival == "date")
        raise TwoItemError(f"{source}: this looks like sales, not a table of {table}. {remedy}")


def _holds_dates(cells: list[Any]) -> bool:
    """A code or an amount could pass for a spreadsheet's number of a day, so numbers do not count."""
    filled = [cell for cell in cells[:20] if cell != ""]
    return 2 * sum(not is_number(cell) and bool(day_readings(cell)) for cell in filled) > len(filled)


def match(table: str, header: Sequence[str], rows: Sequence[Row], choices: Choices) -> Matching:
    """Match a table's headers. For items, the cells and the user's ``choices`` settle what the headers leave open."""
    if table != "items":
        return match_columns(header, partial(_meaning, table), argument="")
    numeric, beside = with_numbers(header, rows), tuple(filter(None, header))
    cells = {name: [row[place] for _, row in rows] for place, name in enumerate(header) if beside.count(name) == 1}
    # Once one amount is chosen for a branch, the others are that branch's too.
    branches = {said.place for _, name in choices if (said := amount_of(name, beside))} - {""}

    def recognise(name: str) -> tuple[str, int] | None:
        known, said = _own_meaning(table, name), amount_of(name, beside)
        if name not in beside or (known and known[0] not in AMOUNTS):
            return known or _meaning(table, name)
        if other := _other_meaning(name):
            return other if other[0] != "pack_size" or name in numeric else None
        if not said or (name not in numeric and (said.doubtful or (not known and any(cells.get(name, ()))))):
            return None
        return said.column, said.rank + 50 * (bool(branches) and said.place not in branches)

    found = match_columns(header, recognise, choices, argument="item_columns")
    for key in sorted(found.tied):
        # Columns that are the same, or empty, leave nothing to choose.
        rivals = [name for name in header if recognise(name) == recognise(found.header_of(key))]
        filled = [name for name in rivals if any(cell != "" for cell in cells.get(name, "?"))] or rivals
        if all(name in cells and cells[name] == cells[filled[0]] for name in filled):
            found.places[key] = header.index(filled[0])
            del found.questions[key]
            found.tied.remove(key)
    return found


def with_numbers(header: Sequence[str], rows: Sequence[Row]) -> set[str]:
    return {name for place, name in enumerate(header) if any(is_number(cells[place]) for _, cells in rows[:200])}


def require(table: str, keys: Sequence[str], found: Matching, source: str) -> None:
    """Raise ``ColumnsError`` for a missing column or an open question."""
    for key in (key for key in keys if key not in found.places):
        absent = [key for key in _keys(table) if key not in found.places]
        if near := [name for name in found.unknown if nearest(name[:60], absent) == key]:
            found.questions[key] = f"Is it {near[0]!r}?"
    found.require(keys, source, {})


def notes_on_unknown(table: str, found: Matching, used: Container[str], source: str) -> list[str]:
    unknown = [name for name in found.unknown if name not in used][:50]
    if table == "stock" and {"packs", "orderdate"} <= set(map(plain_name, unknown)):
        return []  # An order sheet has many more columns, and is meant to be given as it is.
    absent = [key for key in _keys(table) if key not in {*found.places, *found.chosen}]
    hints = {name: suggestion(name[:60], absent) for name in unknown}
    notes = [f"the unknown column {name!r} was ignored. {hint}" for name, hint in hints.items() if hint]
    if others := [repr(name) for name, hint in hints.items() if not hint]:
        notes.append(f"these columns are unknown and were ignored: {', '.join(others[:20])}.")
    return [f"{source}: {note}" for note in notes]
