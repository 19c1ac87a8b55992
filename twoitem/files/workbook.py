"""XLSX workbooks as rows of cells, with guards against what a plain reading would get silently wrong."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_FILE_BYTES

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
SHEET_ROWS = 1 << 20
# XML cannot hold control characters, so a workbook writes a carriage return as _x000D_, and a literal _x as _x005F_x.
_ESCAPED = re.compile(r"_x(00(?!00)[01][0-9A-F]|005F)_", re.IGNORECASE)
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_AMOUNT = re.compile(r"-?\d+([.,]\d+)?")


@dataclass(frozen=True)
class Uncomputed:
    """A formula that no spreadsheet has worked out. It is an error only if its cell is used."""

    sheet: str
    cell: str

    def __str__(self) -> str:
        return f"(formula in {self.cell})"

    def error(self) -> TwoItemError:
        return TwoItemError(
            f"The formula in cell {self.cell} of the sheet {self.sheet!r} was never computed. "
            "Type its value, or recalculate the workbook in a spreadsheet program and save it again."
        )


class Percentage(float):
    """A number that its cell shows as a percentage: 0.25 for 25%."""


class Workbook:
    """An XLSX file. Opening it raises ``TwoItemError`` if it is damaged or unpacks too large.

    With ``percentages``, the cells that are shown with a % sign are read as ``Percentage``.
    """

    def __init__(self, data: bytes, source: str, percentages: bool = False) -> None:
        self._data = data
        self._damaged = TwoItemError(f"{source}: this is not a readable XLSX workbook. Save it again as XLSX or CSV.")
        # A real workbook shrinks to a tenth or so, not to a hundredth.
        most = min(max(100 * len(data), MAX_FILE_BYTES), MAX_UNPACKED_BYTES)
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except Exception:
            raise self._damaged from None
        if sum(entry.file_size for entry in self._archive.infolist()) > most:
            raise TwoItemError(
                f"{source}: this workbook unpacks past the limit of {most >> 20} MB for a file of its size. "
                "Split it, or save it as CSV."
            )
        self._values = self._load(values=True)
        # Looking at each cell's format is slow, so it is done only if some format has a % sign. 9 and 10 are built in.
        styles = self._xml("xl/styles.xml") if percentages else b""
        self._has_percentages = bool(re.search(rb"""numFmtId=["'](9|10)["']|formatCode=[^>]*%""", styles))

    def _load(self, values: bool) -> Any:
        from openpyxl import load_workbook  # Slow to import, and CSV does not need it.

        # A damaged workbook can fail in zipfile, zlib, the XML parser or openpyxl, each with errors of its own.
        try:
            with warnings.catch_warnings(action="ignore"):
                return load_workbook(io.BytesIO(self._data), read_only=True, data_only=values, keep_links=False)
        except Exception:
            raise self._damaged from None

    @property
    def sheets(self) -> list[str]:
        """The names of the visible sheets."""
        return [sheet.title for sheet in self._values.worksheets if sheet.sheet_state == "visible"]

    @property
    def counts_from_1904(self) -> bool:
        """Whether a date written as a plain number counts its days from 1904, as on old Macs, and not from 1900."""
        return bool(self._values.epoch.year == 1904)

    def _xml(self, path: str) -> bytes:
        if path not in self._archive.namelist():
            return b""
        try:
            with self._archive.open(path) as file:
                # No more is read than the archive declares, even if it holds more.
                return file.read(self._archive.getinfo(path).file_size)
        except Exception:
            raise self._damaged from None

    def _sheet_xml(self, name: str) -> bytes:
        return self._xml(self._values[name]._worksheet_path)

    def rows(self, name: str, check_formulas: bool = True) -> Iterator[list[Any]]:
        """Yield each row from the first, as stripped text, numbers, booleans, dates and ``Uncomputed``.

        A label that is merged over several rows stands in each of them.
        """
        xml = self._sheet_xml(name)
        has_formulas, merges = check_formulas and re.search(rb"<(\w+:)?f[ >/]", xml) is not None, _merges(xml)
        del xml  # It can be 200 MB, and this generator lives until the last row is read.
        try:
            self._values[name].reset_dimensions()
            rows = self._checked_rows(name) if has_formulas else self._saved_rows(name)
            plain = (
                ["" if cell is None else _text(cell) if type(cell) is str else cell for cell in cells]
                for cells in islice(rows, SHEET_ROWS)
            )
            yield from _filled_down(plain, merges) if merges else plain
        except Exception:
            raise self._damaged from None

    def _saved_rows(self, name: str) -> Iterator[Any]:
        if self._has_percentages:
            return (map(self._value, cells) for cells in self._values[name].iter_rows())
        return self._values[name].iter_rows(values_only=True)

    def _value(self, cell: Any) -> Any:
        is_number = self._has_percentages and type(cell.value) in (int, float)
        # A sign in quotation marks or after a backslash is only printed, and does not multiply by 100.
        if is_number and "%" in (shown := cell.number_format):
            return Percentage(cell.value / (1 if "%" in re.sub(r'"[^"]*"|\\.', "", shown) else 100))
        return cell.value

    @cached_property
    def _awaits_recalculation(self) -> bool:
        """Whether the file asks to be recalculated. Programs that cannot calculate do, and save 0 for every formula."""
        return bool(re.search(rb"fullCalcOnLoad=.(1|true)", self._xml("xl/workbook.xml")))

    def _checked_rows(self, name: str) -> Iterator[list[Any]]:
        written = self._load(values=False)[name]
        written.reset_dimensions()

        def value(saved: Any, typed: Any) -> Any:
            # A formula whose result is empty text has no value either, but says that it is text.
            unsaved = saved.value is None and saved.data_type != "str"
            placeholder = saved.value == 0 and saved.data_type == "n" and self._awaits_recalculation
            uncomputed = typed.data_type == "f" and (unsaved or placeholder)
            return Uncomputed(name, typed.coordinate) if uncomputed else self._value(saved)

        for saved, typed in zip(self._values[name].iter_rows(), written.iter_rows(), strict=True):
            yield list(map(value, saved, typed))


def _text(cell: str) -> str:
    return (_ESCAPED.sub(lambda code: chr(int(code[1], 16)), cell) if "_x" in cell else cell).strip()


def _merges(sheet_xml: bytes) -> dict[int, dict[int, int]]:
    """For each row in which merges over several rows start, return the last row of each by its first column."""
    from openpyxl.utils import column_index_from_string

    merges: dict[int, dict[int, int]] = {}
    for column, first, last in _MERGED.findall(sheet_xml):
        if int(last) > int(first):
            merges.setdefault(int(first), {})[column_index_from_string(column.decode()) - 1] = int(last)
    return merges


def _filled_down(rows: Iterator[list[Any]], merges: dict[int, dict[int, int]]) -> Iterator[list[Any]]:
    """Repeat each merged label in the rows that it spans. Never across, where a title would pass for a header.

    An amount must count only once. So a number is a label, such as a year, only if it comes before all of a row's own
    values, and a row with no value of its own stays empty.
    """
    spanning: dict[int, tuple[int, Any]] = {}
    for number, cells in enumerate(rows, start=1):
        spanning = {column: (last, value) for column, (last, value) in spanning.items() if last >= number}
        first_own = next((column for column, cell in enumerate(cells) if cell != ""), None)
        for column, (_, value) in spanning.items():
            if first_own is not None and (column <= first_own or not _AMOUNT.fullmatch(str(value))):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
        spanning |= {
            column: (last, cells[column]) for column, last in merges.get(number, {}).items() if column < len(cells)
        }
        yield cells
