"""Batch tables: one row an item, grouped by scenario, lead first. In a plain list, each row is a scenario.

A table is checked whole, but its scenarios are built and solved a chunk at a time, so memory stays bounded.
"""

import pickle
from collections.abc import Callable, Iterator, Set
from itertools import groupby, islice
from typing import Any

from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files.batch.columns import NO_DECIMAL_EVIDENCE, USED_BY
from twoitem.files.batch.header import REQUIRED, header_score, read_header
from twoitem.files.batch.rows import Fault, ScenarioReader, faults_in_rows
from twoitem.files.numbers import decimal_marks, table_decimal_mark
from twoitem.files.table import ReadOptions, Row, Table, TableFile, cell_text, says_total
from twoitem.model.fields import MAX_BATCH_SCENARIOS, MAX_ITEMS
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress, progress_within
from twoitem.solvers.api import solve_many
from twoitem.solvers.policy import Method, Policy

# Enough rows to share the solver's fixed costs, yet only tens of megabytes as objects. Wide rows count for more.
_CHUNK_CELLS = 400_000
_TOO_MANY_ITEMS = f"This is past the limit of {MAX_ITEMS} items. Use fewer."

# A scenario, and the numbers of its rows.
Entry = tuple[Scenario, list[int]]


class Batch:
    """The scenarios of a table. ``faults`` and ``notes`` grow as they are gone through, and are complete at the end.

    An optional column that cannot be read is ignored with a note, unless the work ``needs`` it. Then it is a fault.
    """

    def __init__(self, table: Table, source: str, options: ReadOptions, needs: Set[str]) -> None:
        # As a method, this would make a cycle that keeps a finished batch in memory.
        def say(note: str) -> None:
            if (line := f"{source}: {note}") not in table.notes:
                table.notes.append(line)

        unused = frozenset().union(*USED_BY) - needs
        self.notes, self._source, self._unused, self._width = table.notes, source, unused, len(table.header)
        self.faults: list[Fault] = []
        self.matching, units = read_header(table, options.columns, source, unused)
        places = self.matching.places
        # Each scenario's rows, pickled: as lists of strings they would take ten times the room.
        self._packed: dict[str, list[bytes]] = {}
        self.row_count = 0
        marks = self._gather(table, places)
        decimal = options.decimal or table_decimal_mark(marks, table.delimiter)
        self._reader = ScenarioReader(self.matching, units, decimal, unused, say)

    def __len__(self) -> int:
        return len(self._packed)

    def _named_rows(self, table: Table, places: dict[str, int]) -> Iterator[tuple[str, Row]]:
        """Yield each row with its scenario's name, leaving out rows of totals."""
        name, totals, plain = "", [], "scenario" not in places
        named = [places[column] for column in (("sku", "item") if plain else ("scenario",)) if column in places]
        needed = [places[column] for column in (REQUIRED if plain else ("demand",))]
        for number, cells in table.rows:
            # A list may add up every column. But "Toothpaste Total" is a product.
            only_total = plain and str(cells[0]).casefold().removeprefix("grand ").isalpha() and says_total(cells[0])
            if only_total or ("" in [cells[place] for place in needed] and any(map(says_total, cells))):
                totals.append(number)
                continue
            try:
                own = next(filter(None, [cell_text(cells[place]) for place in named]), "")
            except TwoItemError as error:
                raise TwoItemError(f"{self._source}: {error}") from None
            name = own.replace("\N{NO-BREAK SPACE}", " ") or (f"Row {number}" if plain else name)
            yield name, (number, cells)
        if totals:
            which = (
                f"row {totals[0]} is a total and was" if len(totals) == 1 else f"{len(totals):,} rows of totals were"
            )
            self.notes.append(f"{self._source}: {which} left out.")

    def _gather(self, table: Table, places: dict[str, int]) -> set[str]:
        """Group the rows by scenario. Returns the decimal marks that their numbers show."""
        no_evidence = NO_DECIMAL_EVIDENCE | self._unused
        numeric = [place for column, place in places.items() if column not in no_evidence]
        marks: set[str] = set()
        scattered = ""
        for name, run in groupby(self._named_rows(table, places), lambda named: named[0]):
            # One row past the limit of items is enough to refuse a scenario for it.
            rows = [row for _, row in islice(run, MAX_ITEMS + 1)]
            runs = self._packed.setdefault(name, [])
            scattered = scattered or (name if runs else "")
            if len(runs) <= MAX_ITEMS:
                runs.append(pickle.dumps(rows))
                self.row_count += len(rows)
            marks |= decimal_marks({cells[place] for _, cells in rows for place in numeric})
            if len(self._packed) > MAX_BATCH_SCENARIOS:
                limit = f"{MAX_BATCH_SCENARIOS:,} scenarios a batch"
                raise TwoItemError(f"{self._source}: this is past the limit of {limit}. Split it.")
        if not self._packed:
            raise TwoItemError(f"{self._source}: there are no rows below the header. Add one row for each item.")
        if scattered and "scenario" in places:
            self.notes.append(
                f"{self._source}: rows of one scenario, such as {scattered!r}, stand apart and were joined."
            )
        return marks

    def _chunks(self, progress: Progress | None) -> Iterator[list[Entry]]:
        self.faults.clear()
        chunk: list[Entry] = []
        cells = 0
        for done, (name, runs) in enumerate(self._packed.items(), start=1):
            rows = [row for run in runs for row in pickle.loads(run)]
            if len(rows) > MAX_ITEMS:
                scenario, faults = None, [Fault(rows[0][0], "", name, _TOO_MANY_ITEMS)]
            else:
                scenario, faults = self._reader.read(name, rows)
            self.faults += faults
            if scenario:
                chunk.append((scenario, [number for number, _ in rows]))
            cells += len(rows) * self._width
            if cells >= _CHUNK_CELLS or done == len(self):
                yield chunk
                # The caller still holds this list while the next chunk is built.
                chunk.clear()
                cells = 0
                if progress:
                    progress(done, len(self))
        self.faults.sort()

    def scenarios(self) -> Iterator[Scenario]:
        """Yield the scenarios that are valid."""
        return (scenario for chunk in self._chunks(None) for scenario, _ in chunk)

    def solve(self, method: Method = "exact", progress: Progress | None = None) -> Iterator[Policy]:
        for chunk in self._chunks(progress):
            for (scenario, rows), result in zip(chunk, solve_many((each for each, _ in chunk), method), strict=True):
                if isinstance(result, Policy):
                    yield result
                else:
                    self.faults += self._reader.as_headed(faults_in_rows(result.problems, rows, scenario.name))

    def map(self, work: Callable[[Scenario, Progress | None], Any], progress: Progress | None = None) -> Iterator[Any]:
        """Yield what ``work`` returns for each valid scenario. A ``ScenarioError`` from it is added to ``faults``."""
        for done, (scenario, rows) in enumerate(entry for chunk in self._chunks(None) for entry in chunk):
            try:
                yield work(scenario, progress_within(progress, done, len(self)))
            except ScenarioError as error:
                self.faults += self._reader.as_headed(faults_in_rows(error.problems, rows, scenario.name))


def find_table(data: bytes, source: str, options: ReadOptions) -> Table:
    file = TableFile(data, source, options.encoding, percentages=True)
    return file.table(header_score, f"the columns {', '.join(REQUIRED)}")


def read_batch(data: bytes, source: str, options: ReadOptions | None = None, *, needs: Set[str] = frozenset()) -> Batch:
    """Check a batch table, and raise ``TwoItemError`` if the file as a whole cannot be read."""
    options = options or ReadOptions()
    return Batch(find_table(data, source, options), source, options, needs)
