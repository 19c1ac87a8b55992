"""One scenario's rows of a batch table, turned into a scenario or into faults that name their row and column."""

import re
from collections.abc import Callable, Container, Iterable, Set
from contextlib import suppress
from typing import Any, NamedTuple

from twoitem.errors import Problem, ScenarioError, TwoItemError, option
from twoitem.files.batch.columns import LISTS, RANGE_ENDS, SINGLE, TEXT, USED_BY, column_at, field_of
from twoitem.files.batch.groups import misplaced_row
from twoitem.files.columns import Matching
from twoitem.files.dates import parse_date, parse_weekdays
from twoitem.files.headers import names_money, time_named
from twoitem.files.numbers import complete_price_range, parse_number
from twoitem.files.table import Row, cell_text
from twoitem.files.values import NO_UNIT, Unit, number_and_unit, read_value
from twoitem.model.dates import DAYS_IN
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
_DEMAND_RATES = ("demand", "coefficient_0", "initial", "scale", "demand_rate_1")
# A holding rate below this percentage a year is more likely a fraction under a header that says "percent".
_LOWEST_YEARLY_PERCENT = 2
_NO_TIME_UNIT = (
    "This is per {0}, but the demand does not say for what time it is. "
    f"Give the demand's unit{option('column')}, such as 'per {{0}}', or add a column time_unit."
)
_NO_UNIT_COST = (
    f"This is missing, and spoilage, plans and prices need it. Add it, or say which column it is{option('column')}."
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
    """This turns rows into scenarios. ``units`` has the unit in each header of numbers, and ``say`` takes a note."""

    def __init__(
        self, found: Matching, units: dict[str, Unit], decimal: str | None, unused: Set[str], say: Callable[[str], None]
    ) -> None:
        self._found, self._units, self._decimal, self._unused, self._say = found, units, decimal, unused, say
        self._places = places = found.places
        self._width, self._kind = len(found.header), places["demand"]
        self._fields = {column: field_of(column) for column in units}
        self._demand_rates = [(column, places[column]) for column in _DEMAND_RATES if column in places]
        self._header_times = {unit.time for column, unit in units.items() if column not in unused} - {""}
        self._counts_purchases = not all(group <= unused for group in USED_BY)
        # Those of the scenario and the row that are being read.
        self._time_unit = ""
        self._unit_cost: float | None = None
        # Other lists use "holding rate" for a share of an item's cost as often as for money.
        header = f"{found.header_of('rate_1')} {found.unit_words['rate_1']}".casefold()
        in_money = re.search("1|unit", header) or names_money(header)
        may_have_cost = bool({"unit_cost", "price"} & places.keys() or found.unknown)
        self._rate_may_be_share = may_have_cost and not in_money and bool(re.search("rate|taux|tasa|satz", header))
        self._bare_headers = {
            column
            for column, unit in units.items()
            if unit is NO_UNIT and not (self._rate_may_be_share and self._fields[column].percent == "of cost")
        }
        self._singles = [
            (column, place, *SINGLE[column])
            for column, place in places.items()
            if column in SINGLE.keys() - {"scenario", "demand"}
        ]
        self._lists = []
        for stem, (owner, key, first) in LISTS.items():
            numbers = [int(column.rpartition("_")[2]) for column in places if re.fullmatch(rf"{stem}_\d+", column)]
            columns = [f"{stem}_{number}" for number in range(min([first, *numbers]), max(numbers, default=-1) + 1)]
            if columns:
                self._lists.append((owner, key, [(column, places.get(column)) for column in columns]))
        self._headers = {column: found.header_of(column) for column in places}
        self._headers |= {"rate_1…": self._headers["rate_1"]} if "rate_2" not in places else {}

    def as_headed(self, faults: Iterable[Fault]) -> list[Fault]:
        """Return the faults with the names that this table has for their columns."""
        return [fault._replace(column=self._headers.get(fault.column, fault.column)) for fault in faults]

    def _number(self, column: str, cell: Any) -> float:
        if column == "elasticity" and type(cell) is float and 0 < cell < 0.1:
            self._say(_PERCENT_FORMAT)
        # Most cells are bare numbers under bare headers.
        bare = cell.replace(".", "").isdigit() if type(cell) is str else type(cell) in (int, float)
        if bare and column in self._bare_headers:
            return parse_number(cell, self._decimal)
        header, field = self._units[column], self._fields[column]
        number, own = number_and_unit(cell, field, self._time_unit, self._decimal)
        time = own.time or header.time
        if time and field.time_power and not self._time_unit:
            raise TwoItemError(_NO_TIME_UNIT.format(time))
        if field.percent == "of cost" and not own.percent and 0 < number <= 1 and column not in self._found.unit_chosen:
            self._check_share(number, header, time or self._time_unit)
        return read_value(cell, field, self._time_unit, self._unit_cost, header=header, decimal=self._decimal)

    def _check_share(self, number: float, header: Unit, time: str) -> None:
        """Refuse a holding rate such as 0.25 where its header leaves open whether that is 25%."""
        if header.percent and number * DAYS_IN["year"] / DAYS_IN.get(time, DAYS_IN["year"]) < _LOWEST_YEARLY_PERCENT:
            other, unit = f"{number:g}%", "%"
        elif self._rate_may_be_share and not (header.percent or header.of_cost):
            other, unit = f"{number:g} in money", "per unit"
        else:
            return
        per = f" per {header.time}" if header.time else ""
        raise TwoItemError(
            f"{number:g} could mean {100 * number:g}% of the unit cost, or {other}. Write it with its % sign, or give "
            f"the column's unit{option('column')} as 'fraction of cost{per}' or '{unit}{per}'."
        )

    def _value(self, column: str, cell: Any) -> Any:
        if column not in TEXT:
            return self._number(column, cell)
        text = cell_text(cell)
        if column in ("start", "forecast_start"):
            return parse_date(cell)
        if column == "weekdays":
            return parse_weekdays(text)
        if column in ("common_period", "fixed_interval"):
            if text.casefold() not in _TRUE | _FALSE:
                raise TwoItemError(f"{text[:40]!r} is neither true nor false. Write one of them.")
            return text.casefold() in _TRUE
        return text.casefold() if column in ("holding_mode", "price_response") else text

    def _time_unit_of(self, rows: list[Row]) -> str:
        """Return the time unit that the rows name, or else that of their demand."""
        if (named := self._places.get("time_unit")) is not None:
            for _, cells in rows:
                if cells[named] not in _NO_VALUE:
                    return str(cells[named])
        for _, cells in rows:
            for column, place in self._demand_rates:
                cell, own = cells[place], NO_UNIT
                if type(cell) is str and not cell.replace(".", "").isdigit() and cell and not keys_of(cell):
                    with suppress(TwoItemError):
                        own = number_and_unit(cell, self._fields[column], "", self._decimal)[1]
                if cell != "" and (time := own.time or self._units[column].time):
                    if time != "year" and not self._units["rate_1"].time:
                        self._say(f"the time unit is the demand's, so a rate that names none was read as per {time}.")
                    return time
        # A table with kinds of demand has all its inputs in one time unit, which any header may name.
        has_kinds = len(self._header_times) == 1 and keys_of(str(rows[0][1][self._kind]).casefold())
        return min(self._header_times) if has_kinds else ""

    def read(self, name: str, rows: list[Row]) -> tuple[Scenario | None, list[Fault]]:
        """An ``unused`` column that cannot be read fails no scenario. It and its group are left out, with a note."""
        scenario, faults = self._read(name, rows)
        without: set[str] = set()
        while faults and (unusable := {fault.column for fault in faults if fault.column in self._unused} - without):
            group = next(group for group in USED_BY if min(unusable) in group)
            column = self._headers.get(min(unusable), min(unusable))
            self._say(f"the column {column} is not an input of {USED_BY[group]} as it stands, and was ignored.")
            without |= group
            scenario, faults = self._read(name, rows, without)
        return scenario, faults and self.as_headed(faults[:_MOST_FAULTS])

    def _read(self, name: str, rows: list[Row], without: Container[str] = ()) -> tuple[Scenario | None, list[Fault]]:
        if "scenario" not in self._places and len(rows) > 1:
            twice = f"{name!r} is also in row {rows[0][0]}. Remove one of the rows, or give them different names."
            return None, [Fault(rows[1][0], "sku" if "sku" in self._places else "item", name, twice)]
        label = self._time_unit_of(rows)
        self._time_unit = label and time_named(label)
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
        if not faults and len(rows) > 1 and (misplaced := misplaced_row(rows, scenario["items"], self._places)):
            faults.append(Fault(misplaced[0], "scenario", name, misplaced[1]))
        scenario.setdefault("time_unit", label)
        try:
            return None if faults else Scenario.from_dict(scenario), faults
        except ScenarioError as error:
            found = faults_in_rows(error.problems, [number for number, _ in rows], name)
            # A number under demand became the first coefficient.
            absent = [
                fault
                for fault in found
                if fault.column.startswith("coefficient_0") and "coefficient_0" not in self._places
            ]
            return None, [fault._replace(column="demand") if fault in absent else fault for fault in found]

    def _read_row(
        self, cells: list[Any], scenario: dict[str, Any], without: Container[str]
    ) -> tuple[dict[str, Any], list[tuple[str, str]]]:
        if len(cells) > self._width:
            return {}, [("", "This row has more cells than the header. Put quotes round any value with a comma.")]
        demand: dict[str, Any] = {}
        item: dict[str, Any] = {"demand": demand, "holding": {}}
        owners = {"scenario": scenario, "plan": scenario.get("plan", {}), "item": item, "price_range": {}, **item}
        kind = str(cells[self._kind]).casefold()
        demand_keys = keys_of(kind)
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
        self._unit_cost = item.get("unit_cost")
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
                        owners[owner].setdefault(key, []).append(self._number(column, cells[position]))
                    except TwoItemError as error:
                        problems.append((column, str(error)))
        if demand_keys or (kind[:1].isalpha() and not re.search("[0-9]", kind) and cells[self._kind] not in _NO_VALUE):
            demand["kind"] = kind_named(kind)
        else:
            problems += self._read_constant_demand(cells[self._kind], demand)
        if not item.setdefault("deterioration", 0.0) and not self._counts_purchases:
            # It then changes no cost. A plan and prices count what is bought.
            item.setdefault("unit_cost", 0.0)
        elif "unit_cost" not in item and not problems:
            problems.append(("unit_cost", _NO_UNIT_COST))
        for key in sorted(demand.keys() - (keys_of(demand.get("kind", "")) or demand.keys())):
            column = column_at(f"items.0.demand.{key}")[1]
            problems.append(
                (column, f"Demand of the kind {demand['kind']} has no {key}. Clear it, or change the kind.")
            )
        return item, problems

    def _read_constant_demand(self, cell: Any, demand: dict[str, Any]) -> list[tuple[str, str]]:
        if cell in _NO_VALUE:
            return [("demand", "This is empty. Give the rate of sales, or a kind of demand.")]
        if demand:
            return [
                (
                    "demand",
                    "A number here is a constant demand. Clear the row's other columns of demand, or name its kind.",
                )
            ]
        try:
            demand.update(kind=kind_named("constant"), coefficients=[self._number("demand", cell)])
        except TwoItemError as error:
            return [("demand", str(error))]
        return []
