"""A workbook's sheets with one header, such as a sheet for each month or branch, are joined into one table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.table import Row, Table, TableFile
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.periods import time_readings

# A sheet with such a name repeats the others, or holds something else, even if it has their header.
_NOT_SALES = evidence.word_set(
    "total totals summary overview combined all ytd pivot copy backup template example returns refunds waste "
    "purchases deliveries stock inventory forecast budget plan target gesamt summe ubersicht alle kopie vorlage "
    "retouren einkauf bestand resumen resume recap recapitulatif totale riepilogo totaal compras achats"
)


def joined_sheets(file: TableFile) -> tuple[Table | None, list[str]]:
    """Return the best table and the sheets that it is from. If they are several, its last column names each row's."""
    named = [sheet for sheet in file.parts if not evidence.words(sheet) & _NOT_SALES] if file.book else []
    best = file.find(evidence.header_score, named)
    # The name of the only sheet with dates proves nothing.
    if len(named) < len(file.parts) and not (best and _times(best)):
        best = file.find(evidence.header_score, file.parts)
    if not best or best.sheet not in named:
        return best, [best.sheet] if best and best.sheet else []
    tables = []
    for sheet in named:
        with suppress(TwoItemError):
            table = best if sheet == best.sheet else file.find(evidence.header_score, [sheet])
            if table and _fits(table, best):
                tables.append(table)
    if len(tables) < 2:
        return best, [best.sheet]
    header = {key: name for table in tables for key, name in zip(_keys(table), table.header, strict=True)}
    return Table([*header.values(), "Sheet"], _rows(tables, list(header))), [table.sheet for table in tables]


def sheets_note(read: Sequence[str], every: Sequence[str]) -> str:
    if len(read) < 2:
        return f"Only the sheet {read[0]!r} was read." if read and len(every) > 1 else ""
    others = [repr(sheet) for sheet in every if sheet not in read][:10]
    joined = f"{len(read)} sheets, from {read[0]!r} to {read[-1]!r}, were joined."
    return f"{joined} These were not read: {text.listed(others)}." if others else joined


def _keys(table: Table) -> list[tuple[str, int]]:
    """Return each column's name without its case, and how many have had that name so far."""
    seen: Counter[str] = Counter()
    keys = []
    for name in map(str.casefold, table.header):
        seen[name] += 1
        keys.append((name, seen[name]))
    return keys


def _times(table: Table) -> list[str]:
    return [name.casefold() for name in table.header if evidence.is_about_time(name) or time_readings(name)]


def _fits(table: Table, best: Table) -> bool:
    """A later month may have a column for a new item, or other dates across the top."""
    own, wanted = ({name.casefold() for name in each.header if not time_readings(name)} for each in (table, best))
    if bool(_times(table)) != bool(_times(best)) or ({*_times(table)} & own) != ({*_times(best)} & wanted):
        return False
    shared = len(own & wanted)
    return own == wanted or (2 * shared > max(len(own), len(wanted)) and (shared > 2 or own < wanted or wanted < own))


def _rows(tables: Sequence[Table], keys: Sequence[tuple[str, int]]) -> Iterator[Row]:
    for table in tables:
        own = {key: place for place, key in enumerate(_keys(table))}
        places = [own.get(key) for key in keys]
        for number, cells in table.rows:
            yield number, [*("" if place is None else cells[place] for place in places), table.sheet]
