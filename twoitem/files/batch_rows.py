"""One scenario's rows of a batch table, turned into a scenario or into faults that name their row and column."""

import re
from collections.abc import Container, Iterable, Set
from typing import Any, NamedTuple

from twoitem.errors import Problem, ScenarioError, TwoItemError
from twoitem.files.batch_columns import LISTS, RANGE_ENDS, SINGLE, TEXT, USED_BY, column_at
from twoitem.files.dates import parse_date, parse_weekdays
from twoitem.files.numbers import complete_price_range, parse_number
from twoitem.files.table import Row, Table, cell_text
from twoitem.model.demand import keys_of, kind_named
from twoitem.model.scenario import Scenario

_TRUE = {"true", "yes", "y", "1", "x", "wahr", "vrai", "verdadero"}
_FALSE = {"false", "no", "n", "0", "falsch", "faux", "falso"}
_NO_VALUE = {"", "-", "–", "NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "None"}
_LOW, _HIGH = RANGE_ENDS
_PERCENT_FORMAT = (
    "an elasticity is below 0.1, so a price rise loses almost no sales. A cell that shows 2.5% holds 0.025: "
    "if yours does, format it as a number and type 2.5."
)
# More would only repeat themselves, and could outgrow the table.
_MOST_FAULTS = 8


class Fault(NamedTuple):
    """Why one scenario of a table was not solved."""

    row: int
    column: str
    scenario: str
    message: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"row {self.row}{column} (scenario {self.scenario!r}): {self.message}"


def faults_in_rows(problems: Iterable[Problem], rows: list[int], name: str) -> list[Fault]:
    """Turn a scenario's problems into faults. ``rows`` has the number of each item's row."""
    faults = []
    for problem in problems:
        item, column = column_at(problem.path)
        message = problem.message
        if problem.path == "items.0.attach_rate":
            # A slip in the scenario's name cuts a companion off from its lead.
            message += " If it belongs to the scenario above, make the names match."
        faults.append(Fault(rows[item], column, name, message))
    return faults


class ScenarioReader:
    """This turns rows into scenarios. ``places`` has the place of each known column in the table."""

    def __init__(self, table: Table, places: dict[str, int], decimal: str | None, source: str) -> None:
        self._width, self._decimal, self._notes, self._source = (len(table.header), decimal, table.notes, source)
        self._kind = places["demand"]
        self._singles = [
            (column, place, *SINGLE[column])
            for column, place in places.items()
            if column in SINGLE.keys() - {"scenario"}
        ]
        self._lists = []
        for stem, (owner, key, first) in LISTS.items():
            numbers = [int(column.rpartition("_")[2]) for column in places if re.fullmatch(rf"{stem}_\d+", column)]
            columns = [f"{stem}_{number}" for number in range(min([first, *numbers]), max(numbers, default=-1) + 1)]
            if columns:
                self._lists.append((owner, key, [(column, places.get(column)) for column in columns]))
        self._percentages = {column for column, place in places.items() if "%" in table.header[place]} - TEXT
        self._percentages.discard("elasticity")
        for column in sorted(self._percentages):
            table.notes.append(f"{source}: the header of {column} has a % sign, so 1 there was read as 1%.")
        self._said: set[str] = set()
        # The ends of a price range go by several names, and price_range_1 can be either end.
        self._headers = {column: table.header[places[column]] for column in RANGE_ENDS if column in places}

    def as_headed(self, faults: Iterable[Fault]) -> list[Fault]:
        """Return the faults with the names that this table has for their columns."""
        return [fault._replace(column=self._headers.get(fault.column, fault.column)) for fault in faults]

    def _value(self, column: str, cell: Any) -> Any:
        if column == "elasticity" and type(cell) is str:
            # It is a percentage already, so its sign changes nothing.
            cell = cell.removesuffix("%").strip()
        elif column == "elasticity" and type(cell) is float and 0 < cell < 0.1:
            self._say(_PERCENT_FORMAT)
        if column not in TEXT:
            percent = type(cell) is str and "%" in cell
            if percent and column.startswith("rate_"):
                self._say("a holding rate such as 20% was read as 0.2 of money a unit, not as a share of its cost.")
            if column in self._percentages and not percent:
                if type(cell) is not str:
                    raise TwoItemError("The header has a % sign, which a workbook's cell may hold already. Remove it.")
                cell += "%"
            return parse_number(cell, self._decimal)
        text = cell_text(cell)
        if column in ("start", "forecast_start"):
            return parse_date(cell)
        if column == "weekdays":
            return parse_weekdays(text)
        if column in ("common_period", "fixed_interval"):
            if text.casefold() not in _TRUE | _FALSE:
                raise TwoItemError(f"{text[:40]!r} is neither true nor false. Write one of them.")
            return text.casefold() in _TRUE
        return text.casefold() if column in ("demand", "holding_mode", "price_response") else text

    def _say(self, note: str) -> None:
        if note not in self._said:
            self._said.add(note)
            self._notes.append(f"{self._source}: {note}")

    def read(self, name: str, rows: list[Row], unused: Set[str]) -> tuple[Scenario | None, list[Fault]]:
        """An ``unused`` column that cannot be read fails no scenario. It and its group are left out, with a note."""
        scenario, faults = self._read(name, rows)
        without: set[str] = set()
        while faults and (unusable := {fault.column for fault in faults if fault.column in unused} - without):
            group = next(group for group in USED_BY if min(unusable) in group)
            column = self._headers.get(min(unusable), min(unusable))
            self._say(f"the column {column} is not an input of {USED_BY[group]} as it stands, and was ignored.")
            without |= group
            scenario, faults = self._read(name, rows, without)
        return scenario, faults and self.as_headed(faults[:_MOST_FAULTS])

    def _read(self, name: str, rows: list[Row], without: Container[str] = ()) -> tuple[Scenario | None, list[Fault]]:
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
            return None, faults_in_rows(error.problems, [number for number, _ in rows], name)

    def _read_row(
        self, cells: list[Any], scenario: dict[str, Any], without: Container[str]
    ) -> tuple[dict[str, Any], list[tuple[str, str]]]:
        if len(cells) > self._width:
            return {}, [("", "This row has more cells than the header. Put quotes round any value with a comma.")]
        demand: dict[str, Any] = {}
        item: dict[str, Any] = {"demand": demand, "holding": {}}
        owners = {"scenario": scenario, "plan": scenario.get("plan", {}), "item": item, "price_range": {}, **item}
        demand_keys = keys_of(str(cells[self._kind]).casefold())
        problems = []
        for column, place, owner, key in self._singles:
            if cells[place] == "" or (cells[place] in _NO_VALUE and column != "item"):
                continue
            if column in without or (column == "interval" and key not in demand_keys):
                continue
            try:
                value = self._value(column, cells[place])
                if (earlier := owners[owner].setdefault(key, value)) != value:
                    raise TwoItemError(f"{value!r} differs from {earlier!r} above. A scenario has one {column}.")
            except TwoItemError as error:
                problems.append((column, str(error)))
        if (ends := owners["price_range"]) and not problems:
            try:
                item["price_range"] = complete_price_range(ends.get(_LOW), ends.get(_HIGH), item.get("price"))
            except TwoItemError as error:
                problems.append((_HIGH if _LOW in ends else _LOW, str(error)))
        if owners["plan"]:
            scenario["plan"] = owners["plan"]
        for owner, key, columns in self._lists:
            gap = ""
            for column, position in columns if key != "units" or key in demand_keys else ():
                if position is None or cells[position] in _NO_VALUE:
                    gap = gap or column
                elif gap:
                    problems.append((gap, f"This is empty, but {column} is not. Fill it, or move the later values up."))
                    break
                else:
                    try:
                        owners[owner].setdefault(key, []).append(self._value(column, cells[position]))
                    except TwoItemError as error:
                        problems.append((column, str(error)))
        if "kind" in demand:
            demand["kind"] = kind_named(demand["kind"])
        for key in sorted(demand.keys() - (keys_of(demand.get("kind", "")) or demand.keys())):
            column = column_at(f"items.0.demand.{key}")[1]
            problems.append(
                (column, f"Demand of the kind {demand['kind']} has no {key}. Clear it, or change the kind.")
            )
        return item, problems
