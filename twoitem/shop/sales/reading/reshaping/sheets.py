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
_SUMMARY = evidence.word_set(
    "total totals summary overview combined all ytd pivot copy backup gesamt summe ubersicht alle kopie "
    "resumen resume recap recapitulatif totale riepilogo totaal"
)
_NOT_SALES = evidence.word_set(
    "template example returns refunds waste purchases deliveries stock inventory forecast budget plan target "
    "vorlage retouren einkauf bestand compras achats"
)


def joined_sheets(file: TableFile) -> tuple[Table | None, list[str]]:
    """Return the best table and the sheets that it is from. If they are several, its last column names each row's."""
    if not file.book or len(file.parts) == 1:
        return file.find(evidence.header_score, file.parts), []
    # Names prove nothing if they would rule out every sheet that has times.
    for ruled_out in (_SUMMARY | _NOT_SALES, _NOT_SALES, frozenset[str]()):
        named = [sheet for sheet in file.parts if not evidence.words(sheet) & ruled_out]
        if (best := file.find(evidence.header_score, named)) and _times(best):
            break
    if not best:
        return None, []
    tables = _like(best, named, file)
    # "All sales" beside "May" may be the only sheet that has them all.
    for whole in _like(
        best, [each for each in file.parts if each not in named and evidence.words(each) & _SUMMARY], file
    ):
        if _length(file, whole) > sum(_length(file, table) for table in tables):
            tables = [whole]
    if len(tables) == 1:
        return tables[0], [tables[0].sheet]
    header = {key: name for table in tables for key, name in zip(_keys(table), table.header, strict=True)}
    return Table([*header.values(), "Sheet"], _rows(tables, list(header))), [table.sheet for table in tables]


def _like(best: Table, sheets: Sequence[str], file: TableFile) -> list[Table]:
    tables = []
    for sheet in sheets:
        # A formula in the header of some other sheet must not stop the sales from being read.
        with suppress(TwoItemError):
            tables.append(best if sheet == best.sheet else file.find(evidence.header_score, [sheet]))
    return [table for table in tables if table and _fits(table, best)]


def _length(file: TableFile, table: Table) -> int:
    return sum(number > table.header_row for number, _ in file.rows(table.sheet, whole=False))


def sheets_note(read: Sequence[str], every: Sequence[str]) -> str:
    if len(read) < 2:
        return f"Only the sheet {read[0]!r} was read." if read else ""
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
