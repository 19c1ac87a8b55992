"""Batch tables: one row an item, grouped by scenario, lead first."""

import gc
import re
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from twoitem.errors import Problem, ScenarioError, TwoItemError
from twoitem.files.batch_columns import (
    LISTS,
    PLAN_INPUTS,
    REQUIRED,
    SINGLE,
    TEXT,
    column_at,
    known_column,
    match_columns,
)
from twoitem.files.dates import parse_date, parse_weekdays
from twoitem.files.numbers import decimal_mark, parse_number
from twoitem.files.table import ReadOptions, Row, Table, read_table
from twoitem.model.fields import MAX_BATCH_SCENARIOS
from twoitem.model.scenario import DEMAND_KINDS, POLYNOMIAL_NAMES, Scenario
from twoitem.solvers.api import Progress, progress_within, solve_many
from twoitem.solvers.plan import Plan, plan
from twoitem.solvers.policy import Method, Policy

_TRUE = {"true", "yes", "y", "1", "x", "wahr", "vrai", "verdadero"}
_FALSE = {"false", "no", "n", "0", "falsch", "faux", "falso"}
_NO_VALUE = {"", "-", "–", "NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "None"}
_DEMAND_KEYS = {kind: set(model.model_fields) for kind, model in DEMAND_KINDS.items()}


class Fault(NamedTuple):
    """Why one scenario of a table was not solved."""

    row: int
    column: str
    scenario: str
    message: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"row {self.row}{column} (scenario {self.scenario!r}): {self.message}"


@dataclass
class Batch:
    """The valid scenarios with their row numbers, the faults of the others, and notes on how the file was read."""

    scenarios: list[Scenario]
    rows: list[list[int]]
    faults: list[Fault]
    notes: list[str]

    def solve(self, method: Method = "exact", progress: Progress | None = None) -> tuple[list[Policy], list[Fault]]:
        """The policies, and every fault of reading or solving, by row."""
        policies, faults = [], list(self.faults)
        results = solve_many(self.scenarios, method, progress=progress)
        for scenario, rows, result in zip(self.scenarios, self.rows, results, strict=True):
            if isinstance(result, Policy):
                policies.append(result)
            else:
                faults += _placed(result.problems, rows, scenario.name)
        return policies, sorted(faults)

    def plan(self, progress: Progress | None = None) -> tuple[list[Plan], list[Fault]]:
        """The order plans, and every fault of reading or planning, by row."""
        plans, faults = [], list(self.faults)
        for done, (scenario, rows) in enumerate(zip(self.scenarios, self.rows, strict=True)):
            try:
                plans.append(plan(scenario, progress=progress_within(progress, done, len(self.scenarios))))
            except ScenarioError as error:
                faults += _placed(error.problems, rows, scenario.name)
        return plans, sorted(faults)


def _placed(problems: Iterable[Problem], rows: list[int], name: str) -> Iterable[Fault]:
    for problem in problems:
        item, column = column_at(problem.path)
        # A slip in the scenario's name cuts a companion off from its lead.
        hint = " If it belongs to the scenario above, make the names match." * (problem.path == "items.0.attach_rate")
        yield Fault(rows[item], column, name, problem.message + hint)


@contextmanager
def without_collection() -> Iterator[None]:
    """For a process that does one large batch: the collector would only rescan its millions of objects."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def read_batch(
    data: bytes,
    source: str,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    *,
    planning: bool = False,
) -> Batch:
    """Raises ``TwoItemError`` if the file as a whole cannot be read.

    Unless ``planning``, a plan's input that cannot be read is left out with a note, and fails no scenario.
    """
    options = options or ReadOptions()

    def score(cells: Any, _below: Any) -> int:
        known = sum(1 for cell in cells if known_column(cell))
        return known if known >= 3 else 0

    table = read_table(data, source, score, f"the columns {', '.join(REQUIRED)}", options)
    places = match_columns(table.header, source, table.notes, planning)
    groups = _groups(table, places["scenario"], source)
    numeric = itemgetter(
        *(place for column, place in places.items() if column not in TEXT and column not in PLAN_INPUTS)
    )
    cells = {cell for rows in groups.values() for _, cells in rows for cell in numeric(cells)}
    reader = _ScenarioReader(table, places, options.decimal or decimal_mark(cells, table.delimiter), source)
    batch = Batch([], [], [], table.notes)
    total = len(groups)
    for done, name in enumerate(list(groups)):
        rows = groups.pop(name)
        numbers = [number for number, _ in rows]
        scenario, faults = reader.read(name, rows)
        if not planning and (unusable := {fault.column for fault in faults} & PLAN_INPUTS):
            reader.say(f"the column {min(unusable)} is not an input of the order plan as it stands, and was ignored.")
            scenario, faults = reader.read(name, rows, without=PLAN_INPUTS)
        if scenario:
            batch.scenarios.append(scenario)
            batch.rows.append(numbers)
        batch.faults += faults
        if progress and done % 2000 == 0:
            progress(done, total)
    return batch


def _label(cell: Any) -> str:
    """Text, without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    text = str(cell)
    return text[1:] if text[:1] == "'" and re.match(r"'\s*[-=+@]", text) else text


def _groups(table: Table, place: int, source: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    name, scattered = "", []
    for row in table.rows:
        previous, name = name, _label(row[1][place]).replace("\N{NO-BREAK SPACE}", " ") or name
        if name != previous and name in groups:
            scattered.append(name)
        groups.setdefault(name, []).append(row)
        if len(groups) > MAX_BATCH_SCENARIOS:
            raise TwoItemError(
                f"{source}: this is past the limit of {MAX_BATCH_SCENARIOS:,} scenarios a batch. Split it."
            )
    if not groups:
        raise TwoItemError(f"{source}: there are no rows below the header. Add one row for each item.")
    if scattered:
        table.notes.append(f"{source}: rows of one scenario, such as {scattered[0]!r}, stand apart and were joined.")
    return groups


class _ScenarioReader:
    """Turns one scenario's rows into the contents of a scenario file."""

    def __init__(self, table: Table, places: dict[str, int], decimal: str | None, source: str) -> None:
        self._width, self._decimal, self._notes, self._source = (len(table.header), decimal, table.notes, source)
        self._kind = places["demand"]
        self._singles = [
            (column, place, *SINGLE[column])
            for column, place in places.items()
            if column in SINGLE.keys() - {"scenario"}
        ]
        self._lists = []
        for stem, (part, key, first) in LISTS.items():
            numbers = [int(column.rpartition("_")[2]) for column in places if re.fullmatch(rf"{stem}_\d+", column)]
            columns = [f"{stem}_{number}" for number in range(min([first, *numbers]), max(numbers, default=-1) + 1)]
            if columns:
                self._lists.append((part, key, [(column, places.get(column)) for column in columns]))
        self._percentages = {column for column, place in places.items() if "%" in table.header[place]} - TEXT
        for column in sorted(self._percentages):
            table.notes.append(f"{source}: the header of {column} has a % sign, so 1 there was read as 1%.")
        self._said: set[str] = set()

    def _value(self, column: str, cell: Any) -> Any:
        if column not in TEXT:
            percent = type(cell) is str and "%" in cell
            if percent and column.startswith("rate_"):
                self.say("a holding rate such as 20% was read as 0.2 of money a unit, not as a share of its cost.")
            if column in self._percentages and not percent:
                if type(cell) is not str:
                    raise TwoItemError("The header has a % sign, which a workbook's cell may hold already. Remove it.")
                cell += "%"
            return parse_number(cell, self._decimal)
        text = _label(cell)
        if column == "start":
            return parse_date(cell)
        if column == "weekdays":
            return parse_weekdays(text)
        if column == "common_period":
            if text.casefold() not in _TRUE | _FALSE:
                raise TwoItemError(f"{text[:40]!r} is neither true nor false. Write one of them.")
            return text.casefold() in _TRUE
        return text.casefold() if column in ("demand", "holding_mode") else text

    def say(self, note: str) -> None:
        if note not in self._said:
            self._said.add(note)
            self._notes.append(f"{self._source}: {note}")

    def read(self, name: str, rows: list[Row], without: Container[str] = ()) -> tuple[Scenario | None, list[Fault]]:
        scenario: dict[str, Any] = {"name": name, "items": []}
        faults = []
        for number, cells in rows:
            item, problems = self._read_row(cells, scenario, without)
            if not name:
                problems = [("scenario", "This is empty. Name the scenario on its first row.")]
            if "name" in item and any(item["name"] == other.get("name") for other in scenario["items"][:50]):
                problems.append(("item", f"{item['name']!r} appears twice. Rename the item, or the second scenario."))
            scenario["items"].append(item)
            faults += [Fault(number, column, name, message) for column, message in problems]
        try:
            return None if faults else Scenario.from_dict(scenario), faults
        except ScenarioError as error:
            return None, list(_placed(error.problems, [number for number, _ in rows], name))

    def _read_row(
        self, cells: list[Any], scenario: dict[str, Any], without: Container[str]
    ) -> tuple[dict[str, Any], list[tuple[str, str]]]:
        if len(cells) > self._width:
            return {}, [("", "This row has more cells than the header. Put quotes round any value with a comma.")]
        demand: dict[str, Any] = {}
        item: dict[str, Any] = {"demand": demand, "holding": {}}
        parts = {"scenario": scenario, "plan": scenario.get("plan", {}), "item": item, **item}
        totals = str(cells[self._kind]).casefold() == "totals"
        problems = []
        for column, place, part, key in self._singles:
            if cells[place] == "" or (cells[place] in _NO_VALUE and column != "item"):
                continue
            if column in without or (column == "interval" and not totals):
                continue
            try:
                value = self._value(column, cells[place])
                if (earlier := parts[part].setdefault(key, value)) != value:
                    raise TwoItemError(f"{value!r} differs from {earlier!r} above. A scenario has one {column}.")
            except TwoItemError as error:
                problems.append((column, str(error)))
        if parts["plan"]:
            scenario["plan"] = parts["plan"]
        for part, key, columns in self._lists:
            gap = ""
            for column, position in columns if totals or key != "units" else ():
                if position is None or cells[position] in _NO_VALUE:
                    gap = gap or column
                elif gap:
                    problems.append((gap, f"This is empty, but {column} is not. Fill it, or move the later values up."))
                    break
                else:
                    try:
                        parts[part].setdefault(key, []).append(self._value(column, cells[position]))
                    except TwoItemError as error:
                        problems.append((column, str(error)))
        if demand.get("kind") in POLYNOMIAL_NAMES:
            demand["kind"] = "polynomial"
        for key in sorted(demand.keys() - _DEMAND_KEYS.get(demand.get("kind", ""), demand.keys())):
            column = column_at(f"items.0.demand.{key}")[1]
            problems.append(
                (column, f"Demand of the kind {demand['kind']} has no {key}. Clear it, or change the kind.")
            )
        return item, problems
