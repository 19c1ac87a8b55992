"""A shop's tables as they were typed, valid or not, and a problem in one of their cells."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from twoitem.shop.tables.columns import COLUMNS, MAX_ROWS, has_column

# The text of each cell, by its column's key. An empty cell may be left out.
TextRow = dict[str, str]

_LONGEST_CELL = 2_000


class CellProblem(NamedTuple):
    """What is wrong with one cell. ``row`` counts from 0 in the table's list. A ``warning`` stops no order."""

    table: str
    row: int
    column: str
    message: str
    warning: bool = False


class Origin(NamedTuple):
    """Where a table was read from: the file's name, each row's number there, and each column's header there.

    ``other_names`` has the names that a sales file may give a variant instead.
    """

    source: str
    row_numbers: list[int]
    headers: dict[str, str]
    other_names: dict[str, list[str]]


@dataclass
class ShopTables:
    """Everything that a shop keeps from week to week. ``reading`` has the settings for reading its sales file.

    ``item_columns`` has the columns chosen by hand for a list of items, by the code of its header.
    ``origins`` has an entry for each table that a file held, and ``notes`` says what was assumed in reading them.
    Neither is saved.
    """

    items: list[TextRow] = field(default_factory=list)
    suppliers: list[TextRow] = field(default_factory=list)
    stock: list[TextRow] = field(default_factory=list)
    placed: list[TextRow] = field(default_factory=list)
    overruled: list[TextRow] = field(default_factory=list)
    events: list[TextRow] = field(default_factory=list)
    reading: dict[str, Any] = field(default_factory=dict)
    currency: str = ""
    item_columns: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Origin] = field(default_factory=dict, compare=False, repr=False)
    notes: list[str] = field(default_factory=list, compare=False, repr=False)

    def rows(self, table: str) -> list[TextRow]:
        rows: list[TextRow] = getattr(self, table)
        return rows

    @property
    def item_names(self) -> list[str]:
        return [row["item"] for row in self.items if row.get("item")]

    def to_json(self) -> str:
        tables = {table: self.rows(table) for table in COLUMNS}
        settings = {"reading": self.reading, "currency": self.currency, "item_columns": self.item_columns}
        return json.dumps(tables | settings, separators=(",", ":"))

    @classmethod
    def from_json(cls, saved: object) -> "ShopTables":
        """Read what ``to_json`` wrote, as text or already parsed. Whatever does not fit is left out."""
        whole = json_object(saved)
        tables = cls(reading=json_object(whole.get("reading")), currency=_text(whole.get("currency")))
        tables.item_columns = json_object(whole.get("item_columns"))
        for table in COLUMNS:
            rows = whole.get(table)
            tables.rows(table).extend(
                {key: _text(cell) for key, cell in row.items() if isinstance(key, str) and has_column(table, key)}
                for row in (rows[:MAX_ROWS] if isinstance(rows, list) else ())
                if isinstance(row, dict)
            )
        return tables

    def place_of(self, problem: CellProblem) -> str:
        """Name a problem's file, row and column, as they stand in the file."""
        origin = self.origins.get(problem.table)
        if origin is None or problem.row >= len(origin.row_numbers):
            return f"{problem.table}: row {problem.row + 1}, column {problem.column}"
        header = origin.headers.get(problem.column, problem.column)
        return f"{origin.source}: row {origin.row_numbers[problem.row]}, column {header}"


def json_object(saved: object) -> dict[str, Any]:
    """Return a JSON object, given as text or already parsed. Anything else gives an empty one."""
    try:
        parsed = json.loads(saved) if isinstance(saved, str | bytes) else saved
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}


def _text(cell: object) -> str:
    if type(cell) is float or (type(cell) is int and abs(cell) < 1e30):
        return str(cell)
    # JSON can hold half of a character, which no file can.
    return cell[:_LONGEST_CELL].encode(errors="replace").decode() if isinstance(cell, str) else ""
