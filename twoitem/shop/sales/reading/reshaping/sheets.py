"""A workbook's sheets with one header, such as a sheet for each month or branch, are joined into one table."""

import re
from calendar import month_name
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import islice, pairwise

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.table import Row, Table, TableFile
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.columns import SalesColumn, side_by_side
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
_DEFAULT_NAME = r"(?i)(sheet|tabelle|feuille?|hoja|foglio|blad) ?\d+"
_ROWS_OF_TITLES = 4
_DAYS_OF_A_MONTH = {*range(1, 32), *(f"{day:0{digits}}" for day in range(1, 32) for digits in (1, 2))}
_PLAIN_NAMES: dict[str, Callable[[str], bool]] = {
    "date": lambda name: evidence.is_about_time(name) and evidence.grain_named(name) in (None, "day"),
    "item": evidence.is_about_items,
    "variant": evidence.is_about_variants,
    "quantity": lambda name: evidence.is_generic(name) and bool(evidence.words(name) & evidence.QUANTITY),
}


def joined_sheets(file: TableFile) -> tuple[Table | None, list[str]]:
    """Return the best table and the sheets that it is from. If they are several, its last column names each row's."""
    if not file.book or len(file.parts) == 1:
        return file.find(evidence.header_score, file.parts), []
    found: dict[str, Table] = {}
    for sheet in file.parts:
        # A formula in the header of some other sheet must not stop the sales from being read.
        with suppress(TwoItemError):
            found |= {sheet: table} if (table := file.find(evidence.header_score, [sheet])) else {}
    # Names prove nothing if they would rule out every sheet that has times.
    for ruled_out in (_SUMMARY | _NOT_SALES, _NOT_SALES, frozenset[str]()):
        named = [sheet for sheet in file.parts if not evidence.words(sheet) & ruled_out]
        best = max((found[each] for each in named if each in found), key=lambda table: table.score, default=None)
        if best and _times(best):
            break
    else:
        if not (best := file.find(evidence.header_score, file.parts)):
            return None, []
    like = {sheet: table for sheet, table in found.items() if _fits(table, best)}
    tables = [like[sheet] for sheet in named if sheet in like]
    for sheet in named:
        if sheet not in like and _times(best) and _goes_on(best, sheet, found.get(sheet), file):
            sheets = f"the sheets {best.sheet!r} and {sheet!r} have different headers"
            remedy = "Give both the same header, or put 'Copy of' before the name of one that is not to be read."
            raise TwoItemError(f"{file.source}: {sheets}, so their sales cannot be joined. {remedy}")
    # "All sales" beside "May" may be the only sheet that has them all.
    for whole in [like[sheet] for sheet in like if sheet not in named and evidence.words(sheet) & _SUMMARY]:
        if _length(file, whole) > sum(_length(file, table) for table in tables):
            tables = [whole]
    if len(tables) == 1:
        return tables[0], [tables[0].sheet]
    header = {key: name for table in tables for key, name in zip(_keys(table), table.header, strict=True)}
    header |= dict(zip(_keys(tables[0]), tables[0].header, strict=True))
    return Table([*header.values(), "Sheet"], _rows(tables, list(header))), [table.sheet for table in tables]


def with_months(column: SalesColumn, sheets: SalesColumn) -> SalesColumn:
    """Make "5 March 2027" of day 5 on the sheet "Mar 27", if the column numbers the days and each sheet is a month."""
    if not _PLAIN_NAMES["date"](column.name) or not evidence.mostly(column, _DAYS_OF_A_MONTH.__contains__):
        return column
    found = {sheet: time_readings(" ".join(filter(time_readings, sheet.split()))) for sheet in sheets.values}
    firsts = sorted(each["ym"].value for each in found.values() if "ym" in each)
    # "Mar 19" and "Mar 26" are likelier to be two weeks than two years.
    if len(firsts) == len(found) and all(later - first < 365 for first, later in pairwise(firsts)):
        months = {sheet: f"{date.fromordinal(each['ym'].value):%B %Y}" for sheet, each in found.items()}
    elif all("month name" in each for each in found.values()):
        months = {sheet: month_name[each["month name"].value] for sheet, each in found.items()}
    else:
        return column
    pairs = side_by_side([column, sheets])
    days = [f"{int(day)} {months[sheet]}" if day in _DAYS_OF_A_MONTH else day for day, sheet in pairs.values]
    return replace(pairs, name=column.name).changed(days)


def _goes_on(best: Table, sheet: str, table: Table | None, file: TableFile) -> bool:
    """Return whether a sheet has times, and its name differs only in a period, as "Sales May" and "Sales June" do."""
    if re.fullmatch(_DEFAULT_NAME, sheet) and not (table and len(table.header) == len(best.header)):
        return False  # "Sheet2" may hold anything.
    first, second = evidence.words(best.sheet), evidence.words(sheet)
    if not all(words and all(map(time_readings, words)) for words in (first - second, second - first)):
        return False
    # Its header may be missing.
    return bool(_times(table) if table else next(islice(file.rows(sheet, whole=False), _ROWS_OF_TITLES, None), None))


def _length(file: TableFile, table: Table) -> int:
    return sum(number > table.header_row for number, _ in file.rows(table.sheet, whole=False))


def sheets_note(read: Sequence[str], every: Sequence[str]) -> str:
    if len(read) < 2:
        return f"Only the sheet {read[0]!r} was read." if read else ""
    others = [repr(sheet) for sheet in every if sheet not in read][:10]
    joined = f"{len(read)} sheets, from {read[0]!r} to {read[-1]!r}, were joined."
    return f"{joined} These were not read: {text.listed(others)}." if others else joined


def _keys(table: Table) -> list[tuple[str, int]]:
    """Return each column's meaning, and how many have had that meaning so far."""
    seen: Counter[str] = Counter()
    keys = []
    for name in _meanings(table):
        seen[name] += 1
        keys.append((name, seen[name]))
    return keys


def _meanings(table: Table) -> list[str]:
    """Return the names without their case. The only date, item or the like is called that, in any words."""
    names = [name.casefold() for name in table.header]
    for meaning, says_so in _PLAIN_NAMES.items():
        if len(places := [place for place, name in enumerate(table.header) if says_so(name)]) == 1:
            names[places[0]] = meaning
    return names


def _times(table: Table) -> list[str]:
    return [name for name in _meanings(table) if evidence.is_about_time(name) or time_readings(name)]


def _fits(table: Table, best: Table) -> bool:
    """A later month may have a column for a new item, or other dates across the top."""
    own, wanted = ({name for name in _meanings(each) if not time_readings(name)} for each in (table, best))
    if bool(_times(table)) != bool(_times(best)) or ({*_times(table)} & own) != ({*_times(best)} & wanted):
        return False
    # "Sales" may be the other sheet's "Qty", or money. Joined as two columns, either would be half empty.
    if own - wanted and wanted - own and any(evidence.is_generic(name) or name == "item" for name in own ^ wanted):
        return False
    # Beside a sheet called "Sales", one that is worded differently holds something else.
    is_reworded = own == wanted and {*map(str.casefold, table.header)} != {*map(str.casefold, best.header)}
    if is_reworded and sum(bool(evidence.words(each.sheet) & evidence.SALES) for each in (table, best)) == 1:
        return False
    shared = len(own & wanted)
    return own == wanted or (2 * shared > max(len(own), len(wanted)) and (shared > 2 or own < wanted or wanted < own))


def _rows(tables: Sequence[Table], keys: Sequence[tuple[str, int]]) -> Iterator[Row]:
    for table in tables:
        own = {key: place for place, key in enumerate(_keys(table))}
        places = [own.get(key) for key in keys]
        for number, cells in table.rows:
            yield number, [*("" if place is None else cells[place] for place in places), table.sheet]
