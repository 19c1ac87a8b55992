"""A sales file as named columns, and what is kept of them. Exports hold customers' details, which are not."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.columns import Column, read_columns
from twoitem.files.decoding import code_page_samples, guess_note, guessed_code_page
from twoitem.files.disk import check_size
from twoitem.files.table import ReadOptions, cell_text, read_table
from twoitem.model.numerics import Indices
from twoitem.progress import Progress
from twoitem.sales.reading import column_names as names
from twoitem.sales.reading import evidence, orders
from twoitem.sales.reading.known_exports import Export, export_of, unpacked

_ABOUT_GOODS = names.ITEM | (names.ITEM_GROUP - {"line", "family"}) | names.BRANCH | names.STATUS
_POSTCODE = names.word_set("zip zipcode postcode postal plz")
_FEW_VALUES, _PREVIEW_ROWS = 60, 6


@dataclass(frozen=True, eq=False)
class SalesTable:
    """``numbers`` has each row's number in the file. ``header`` names every column, also those that were not kept.

    ``personal`` names the columns about customers. ``code_page`` is set if the file did not say what it is in.
    """

    header: tuple[str, ...]
    columns: list[Column]
    numbers: Indices
    personal: frozenset[str]
    export: Export | None
    delimiter: str
    code_page: str | None
    counts_from_1904: bool
    notes: tuple[str, ...]

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {each.name: each for each in self.columns}

    @property
    def has_customers(self) -> bool:
        return _any_of_customers(self.personal)

    def filters(self) -> list[str]:
        """Return the columns that have a few values to choose among, such as a branch."""
        few = [each.name for each in self.columns if 1 < len(each.values) <= _FEW_VALUES]
        return [name for name in few if self.is_about_goods(name)]

    def values_to_filter_by(self, name: str) -> set[str]:
        return set(map(written, self.by_name[name].values)) - {""} if name in self.filters() else set()

    def preview(self, in_use: Sequence[str]) -> text.Rows:
        """Return the names and the first rows of the columns in use, or nothing if there are none."""
        shown = [each for each in self.columns if each.name in in_use]
        rows = range(len(self.numbers))[:_PREVIEW_ROWS]
        top = [[written(each.values[each.codes[row]])[:40] for each in shown] for row in rows]
        return [[each.name for each in shown], *top] if shown else []

    def is_about_goods(self, name: str) -> bool:
        if name in self.personal:
            return False
        return bool(names.words(name) & _ABOUT_GOODS) or orders.tells_status(self.by_name[name])

    def keeping(self, in_use: Collection[str]) -> "SalesTable":
        """Keep the columns in use, and those that another choice could need: dates, counts and words about goods."""

        def could_serve(column: Column) -> bool:
            if self.is_about_goods(column.name) or evidence.holds_dates(column):
                return True
            if names.words(column.name) & (names.RECEIPT | names.QUANTITY | names.SALES):
                return evidence.holds_numbers(column)
            # A long number may be a postcode or a telephone's.
            return _holds_numbers_below(1000 if self.personal else 1_000_000, column)

        kept = [
            each
            for each in self.columns
            if each.name in in_use or (each.name not in self.personal and could_serve(each))
        ]
        return replace(self, columns=kept)

    def recoded(self, code_page: str) -> "SalesTable":
        """Read the text in another code page than the one that was guessed."""
        if not (guess := self.code_page) or guess == code_page:
            return self

        def again(cell: str) -> str:
            return cell.encode(guess, "replace").decode(code_page, "replace")

        columns = [replace(each.changed([*map(again, each.values)]), name=again(each.name)) for each in self.columns]
        header, personal = tuple(map(again, self.header)), frozenset(map(again, self.personal))
        return replace(self, header=header, columns=columns, personal=personal, code_page=code_page)

    def spellings(self, item: str | None) -> dict[str, str]:
        """Map each code page that the file could be in to some of its labels and item names, as that reads them."""
        if not self.code_page:
            return {}
        cells = [*self.header, *(self.by_name[item].values if item in self.by_name else ())]
        accented = [cell for cell in cells if not cell.isascii()]
        samples = code_page_samples("\n".join(accented).encode(self.code_page, "replace"))
        return {self.code_page: ", ".join(accented[:3])[:50]} | samples if accented else {}


def encoding_note(table: SalesTable, spellings: dict[str, str]) -> list[str]:
    return (
        [f"The file {guess_note(table.code_page, spellings[table.code_page])}"] if table.code_page and spellings else []
    )


def open_table(data: bytes, source: str, encoding: str | None, progress: Progress | None = None) -> SalesTable:
    """Raises ``TwoItemError`` if the bytes are no table with a header."""
    check_size(data, source)
    # Left to guess, the table reader would quote words from any column.
    code_page = None if encoding else guessed_code_page(data)
    wanted = "a row of names above the columns, such as date, item and quantity"
    table = read_table(data, source, evidence.header_score, wanted, ReadOptions(encoding or code_page))
    columns, numbers = read_columns(table, source, progress, uncut=set(filter(names.is_about_items, table.header)))
    if not len(numbers):
        raise TwoItemError(f"{source}: there are no rows below the header. Add one for each sale or period.")
    columns = _named_apart(columns)
    if (export := export_of([each.name for each in columns])) and export.packed:
        try:
            columns, numbers = unpacked(export, columns, numbers)
        except TwoItemError as error:
            raise TwoItemError(f"{source}: {error}") from None
    notes = [note.removeprefix(f"{source}: ") for note in table.notes if "column with no name" not in note]
    return SalesTable(
        header=tuple(each.name for each in columns),
        columns=columns,
        numbers=numbers,
        personal=_personal(columns, export),
        export=export,
        delimiter=table.delimiter,
        code_page=code_page,
        counts_from_1904=table.counts_from_1904,
        notes=tuple(note[0].upper() + note[1:] for note in notes),
    )


def _named_apart(columns: list[Column]) -> list[Column]:
    """Keep every column that holds anything, and give each a name of its own."""
    seen: Counter[str] = Counter()
    named = []
    for place, column in enumerate(columns, start=1):
        name = column.name.removesuffix(" 00:00:00") or f"Unnamed {place}"
        seen[name] += 1
        if column.name or column.values != [""]:
            named.append(replace(column, name=name if seen[name] == 1 else f"{name} #{seen[name]}"))
    return named


def _holds_numbers_below(limit: float, column: Column) -> bool:
    return evidence.holds_numbers(column) and not (np.abs(evidence.rough_numbers(column)) >= limit).any()


def _any_of_customers(personal: Collection[str]) -> bool:
    return any(not names.words(name) & names.STAFF_OR_NOTES for name in personal)


def _personal(columns: list[Column], export: Export | None) -> frozenset[str]:
    def is_personal(column: Column, among_personal: bool) -> bool:
        if not names.is_personal(column.name, among_personal):
            return evidence.holds_contacts(column)
        name = names.words(column.name)
        if "date" in name and not name & names.NEVER_THE_SALE:  # Such as "Ship date".
            return False
        # Above small numbers, "Note cards" and "Phone" are goods.
        return bool(name & (names.IDENTIFIER | _POSTCODE)) or not _holds_numbers_below(10_000, column)

    found = {each.name for each in columns if is_personal(each, False)}
    if _any_of_customers(found):
        found |= {each.name for each in columns if names.is_personal(each.name, True) and is_personal(each, True)}
    return frozenset(found - ({export.item, export.receipt} if export else set()))


def written(cell: Any) -> str:
    """Return a cell as text. A workbook holds the code 1001 as a number, which must not become "1001.0"."""
    return cell_text(int(cell) if type(cell) is float and cell.is_integer() else cell)
