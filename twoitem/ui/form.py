"""The *form* holds the inputs as the user typed them, valid or not. It converts to and from a scenario."""

import math
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from twoitem import text
from twoitem.errors import Problem, ScenarioError, TwoItemError
from twoitem.files.numbers import complete_price_range, is_number, split_list
from twoitem.files.values import read_value
from twoitem.model.demand import DEMAND_KINDS, DemandArrays, keys_of, kind_named
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.fields import FIELDS, MAX_DEGREE, Field, field_at, is_plan_input, item_at
from twoitem.model.scenario import Item, Scenario
from twoitem.solvers.period_text import PeriodText

SHAPES = sorted([*POLYNOMIAL_NAMES, *DEMAND_KINDS], key=kind_named)
# The form's field for each single number of a demand. Shapes share the level, so it survives a change of shape.
_DEMAND_NUMBERS = {"initial": "level", "scale": "level", "decay": "decay", "shape": "shape", "interval": "interval"}
_PLAN_NUMBERS = ("horizon", "step", "lead_time")
_PLAN_CHOICES = ("start", "forecast_start", "fixed_interval", "order_weekdays", "no_order_dates", "no_delivery_dates")
_STOCK_NUMBERS = ("on_hand", "pack_size")
PRICE_NUMBERS = ("price", "elasticity", "lowest_price", "highest_price")
_BOX_DIGITS = 4
_BOXES = {key: field for key, field in FIELDS.items() if key != "units"} | {"level": FIELDS["initial"]}
# The fields of each table's two columns.
TABLES = {"steps": (FIELDS["breaks"], FIELDS["holding_rates"]), "points": (FIELDS["times"], FIELDS["demand_rates"])}

# One group of inputs: the order's or an item's. Numbers are text, and tables are rows of text.
Typed = dict[str, Any]


class Rounded(str):
    """A computed number as a box shows it. Until something is typed over it, it stands for its full ``value``."""

    value: float


def _typed(value: float | None, periods: PeriodText | None = None) -> str:
    """With ``periods``, a time is rounded as the pictures and the answer round it."""
    if value is None or not text.is_computed(value):
        return "" if value is None else text.exact(value)
    shown = Rounded(periods.period(value) if periods else text.readable(value, _BOX_DIGITS))
    shown.value = value
    return shown


def _typed_percentage(share: float | None) -> str:
    """The decimal point is moved in the text, because 100 × 0.07 is 7.000000000000001."""
    return "" if share is None else format(Decimal(text.exact(share)).scaleb(2), "e" if 0 < share < 1e-20 else "f")


def _typed_item(item: Item, periods: PeriodText) -> Typed:
    """Every shape's fields are there, so that changing shape and back loses nothing."""
    demand = item.demand.model_dump()
    coefficients = demand.get("coefficients", ())
    level = float(DemandArrays.stack([item.demand]).typical_rate[0])
    named = 0 < len(coefficients) <= len(POLYNOMIAL_NAMES)
    end = item.max_period or 3 * max(item.holding.breaks, default=1)
    points = zip(demand.get("times", (0, float(f"{end:.6g}"))), demand.get("rates", (level, level)), strict=True)
    steps = zip((0, *item.holding.breaks), item.holding.rates, strict=True)
    prices = item.price, item.elasticity or None, *(item.price_range or (None, None))
    return {
        "name": item.name,
        **{key: _typed(getattr(item, key)) for key in ("unit_cost", "deterioration", "attach_rate")},
        "max_period": _typed(item.max_period, periods),
        **{key: _typed(getattr(item, key)) for key in _STOCK_NUMBERS},
        "stock_effect": _typed(item.stock_effect),
        **dict(zip(PRICE_NUMBERS, map(_typed, prices), strict=True)),
        "price_response": item.price_response,
        "kind": POLYNOMIAL_NAMES[len(coefficients) - 1] if named else demand["kind"],
        "level": _typed(level),
        "decay": _typed(demand.get("decay", 0)),
        "shape": _typed(demand.get("shape", 1)),
        "degree": max(len(coefficients) - 1, len(POLYNOMIAL_NAMES)),
        **{f"a{k}": _typed(coefficients[k] if k < len(coefficients) else 0) for k in range(1, MAX_DEGREE + 1)},
        "points": [list(map(_typed, point)) for point in points],
        "interval": _typed(demand.get("interval", 1)),
        "units": " ".join(map(text.exact, demand.get("units", [float(f"{level:.4g}")] * 7))),
        "mode": item.holding.mode,
        "steps": [[_typed(start, periods), _typed(rate)] for start, rate in steps],
    }


def demand_fields(item: Typed) -> dict[str, str]:
    """The item's fields that its shape uses, each with its path below ``demand``."""
    kind = item["kind"]
    if "coefficients" not in keys_of(kind):
        return {_DEMAND_NUMBERS[key]: key for key in keys_of(kind) if key in _DEMAND_NUMBERS}
    degree = POLYNOMIAL_NAMES.index(kind) if kind in POLYNOMIAL_NAMES else item["degree"]
    return {f"a{k}" if k else "level": f"coefficients.{k}" for k in range(degree + 1)}


@dataclass
class Form:
    order: Typed
    items: list[Typed]

    @classmethod
    def of(cls, scenario: Scenario) -> "Form":
        order = {key: getattr(scenario, key) for key in ("name", "time_unit", "currency", "common_period")}
        order |= {key: _typed(getattr(scenario, key)) for key in ("ordering_cost", "period_step")}
        order |= {key: _typed(getattr(scenario.plan, key)) for key in _PLAN_NUMBERS}
        order |= {key: getattr(scenario.plan, key) for key in _PLAN_CHOICES}
        order |= {"margin": _typed_percentage(scenario.plan.margin), "weekdays": list(scenario.plan.weekdays or ())}
        return cls(order, [_typed_item(item, PeriodText(scenario)) for item in scenario.items])

    def name_of(self, item: int) -> str:
        return self.items[item]["name"] or f"Item {item + 1}"

    def add_companion(self) -> None:
        """A copy of the last item, to edit."""
        names = {item["name"] for item in self.items}
        name = next(name for n in range(len(self.items) + 1, 200) if (name := f"Item {n}") not in names)
        self.items.append({**self.items[-1], "name": name})

    def value(self, typed: str, field: Field, item: int = 0) -> float:
        """What a text means in this form's time unit, and at that item's unit cost. Raises ``TwoItemError``."""
        if isinstance(typed, Rounded):
            return typed.value
        unit_cost = None
        if field.percent == "of cost":
            with suppress(TwoItemError):
                unit_cost = self.value(self.items[item]["unit_cost"], FIELDS["unit_cost"])
        return read_value(typed, field, self.order["time_unit"], unit_cost)

    def rates_follow_unit_cost(self, item: int) -> bool:
        """Whether one of the item's holding rates cannot be read without its unit cost."""
        try:
            for _, rate in self.items[item]["steps"]:
                read_value(rate.strip() or "0", FIELDS["holding_rates"], self.order["time_unit"])
        except TwoItemError:
            return True
        return False

    def rate_typed_like(self, typed: str, rate: float, item: int) -> str:
        """The text for a new holding rate. If the ``typed`` one was a percentage of the unit cost, so is this."""
        one_percent = self.value("1%", FIELDS["holding_rates"], item) if "%" in typed else 0
        return f"{rate / one_percent:.13g}%" if one_percent else _typed(rate)

    def understood(self, typed: str, field: Field, item: int = 0) -> str:
        """Such as "14 days = 2 weeks". Empty for a plain number, and for a text that cannot be read."""
        if is_number(typed) and "%" not in typed:
            return ""
        try:
            value = text.number(self.value(typed, field, item))
        except TwoItemError:
            return ""
        time_unit, currency = self.order["time_unit"], self.order["currency"]
        if field.time_power > 0:
            return f"{typed.strip()} = {text.with_time_unit(value, time_unit)}"
        unit = text.unit(field.unit, time_unit, currency) if field.time_power and field.symbol != "a" else ""
        return f"{typed.strip()} = {value} {unit}".strip()

    def in_time_unit(self, time_unit: str) -> "Form":
        """The same inputs in another time unit. What was typed with a unit, or as a percentage, stays so."""
        new = Form.of(self.scenario().in_time_unit(time_unit))

        def kept(typed: str, converted: str, field: Field, item: int) -> str:
            for each in (typed, f"{typed} per {self.order['time_unit']}") if "%" in typed else (typed,):
                with suppress(TwoItemError):
                    if math.isclose(new.value(each, field, item), new.value(converted, field, item), rel_tol=1e-12):
                        return each
            return converted

        for place, (before, after) in enumerate([*zip(self.items, new.items, strict=True), (self.order, new.order)]):
            for key in before.keys() & _BOXES:
                after[key] = kept(before[key], after[key], _BOXES[key], place)
            for key in before.keys() & TABLES:
                filled = (row for row in before[key] if "".join(row).strip())
                # The table of a shape that is not in use may have more rows.
                for typed, row in zip(filled, after[key], strict=False):
                    row[:] = (kept(*cell, place) for cell in zip(typed, row, TABLES[key], strict=True))
        return new

    def read(self) -> tuple[Scenario, tuple[Problem, ...]]:
        """Return the scenario and the problems in the plan's inputs. Such inputs are left out of the scenario."""
        try:
            return self.scenario(), ()
        except ScenarioError as error:
            if others := [problem for problem in error.problems if not is_plan_input(problem.path)]:
                raise ScenarioError(others) from None
            usable = deepcopy(self)
            for *parents, key in (problem.path.split(".") for problem in error.problems):
                (usable.items[int(parents[1])] if parents[0] == "items" else usable.order)[key] = ""
            return usable.read()[0], error.problems

    def scenario(self) -> Scenario:
        """Raises ``ScenarioError`` with every fault that can be found."""
        reader = _Reader(self)
        content = {key: self.order[key] for key in ("name", "time_unit", "currency", "common_period")}
        content["ordering_cost"] = reader.number(self.order["ordering_cost"], "ordering_cost")
        content["period_step"] = reader.optional(self.order["period_step"], "period_step")
        content["plan"] = {key: reader.optional(self.order[key], f"plan.{key}") for key in _PLAN_NUMBERS}
        content["plan"] |= {key: self.order[key] for key in _PLAN_CHOICES}
        content["plan"] |= {"margin": reader.margin(self.order["margin"]), "weekdays": self.order["weekdays"] or None}
        content["items"] = [reader.item(item, place) for place, item in enumerate(self.items)]
        try:
            scenario = Scenario.from_dict(content)
        except ScenarioError as error:
            unread = {problem.path for problem in reader.problems}
            reader.problems += [reader.with_row(problem) for problem in error.problems if problem.path not in unread]
        if reader.problems:
            raise ScenarioError(reader.problems)
        return scenario


class _Reader:
    def __init__(self, form: Form) -> None:
        self._form = form
        self.problems: list[Problem] = []
        self._rows: dict[str, str] = {}

    def with_row(self, problem: Problem) -> Problem:
        row = self._rows.get(problem.path)
        return Problem(problem.path, f"{row}: {problem.message}") if row else problem

    def number(self, typed: str, path: str) -> float | None:
        try:
            return self._form.value(typed, field_at(path.removesuffix(".first")), item_at(path))
        except TwoItemError as error:
            self.problems.append(self.with_row(Problem(path, str(error))))
            return None

    def optional(self, typed: str, path: str) -> float | None:
        return self.number(typed, path) if typed.strip() else None

    def margin(self, typed: str) -> float | None:
        """Read a percentage, with or without its sign, as a share."""
        digits = typed.strip().removesuffix("%")
        if (percentage := self.optional(digits, "plan.margin")) is None:
            return None
        if not FIELDS["margin"].accepts(percentage):
            self.problems.append(Problem("plan.margin", FIELDS["margin"].complaint(percentage)))
            return None
        return float(Decimal(repr(percentage)).scaleb(-2))

    def columns(self, rows: list[list[str]], paths: tuple[str, str], skip: int = 0) -> list[list[float | None]]:
        """A table's two columns, without its blank rows. ``skip`` leaves out the first column's first cells."""
        filled = [(number, row) for number, row in enumerate(rows, start=1) if "".join(row).strip()]
        columns: list[list[float | None]] = [[], []]
        for place, (number, row) in enumerate(filled):
            for side, (typed, column) in enumerate(zip(row, columns, strict=True)):
                path = f"{paths[side]}.{len(column)}"
                if side or place >= skip:
                    self._rows[path] = f"Row {number}"
                    column.append(self.number(typed, path) if typed.strip() else self._half_typed(path))
                elif self.optional(typed, f"{paths[side]}.first"):
                    self.problems.append(Problem(f"{paths[side]}.first", f"Row {number}: the first step starts at 0."))
        if not filled:
            self.problems.append(Problem(paths[1], "The table is empty. Add a row."))
        return columns

    def totals(self, typed: str, path: str) -> list[float | None]:
        entries = split_list(typed)
        self._rows |= {f"{path}.{place}": f"Total {place + 1}" for place in range(len(entries))}
        return [self.number(entry, f"{path}.{place}") for place, entry in enumerate(entries)]

    def prices(self, typed: Typed, path: str) -> dict[str, Any]:
        earlier = len(self.problems)
        price = self.optional(typed["price"], f"{path}.price")
        low = self.optional(typed["lowest_price"], f"{path}.price_range.0")
        high = self.optional(typed["highest_price"], f"{path}.price_range.1")
        content = {"price": price, "price_response": typed["price_response"]}
        try:
            if len(self.problems) == earlier and (price is None or price > 0):
                content["price_range"] = complete_price_range(low, high, price)
        except TwoItemError as error:
            self.problems.append(Problem(f"{path}.price_range", str(error)))
        elasticity = self.optional(typed["elasticity"], f"{path}.elasticity")
        return content | {"elasticity": elasticity or 0.0}

    def _half_typed(self, path: str) -> Any:
        self.problems.append(Problem(path, f"{self._rows[path]} is half typed. Fill both cells, or delete the row."))

    def item(self, typed: Typed, place: int) -> dict[str, Any]:
        path = f"items.{place}"
        numbers = ["unit_cost", "deterioration", *(["attach_rate"] if place else [])]
        steps = self.columns(typed["steps"], (f"{path}.holding.breaks", f"{path}.holding.rates"), skip=1)
        demand = {key: self.number(typed[field], f"{path}.demand.{key}") for field, key in demand_fields(typed).items()}
        content: dict[str, Any] = {"kind": typed["kind"], **demand}
        keys = keys_of(typed["kind"])
        if "times" in keys:
            content["times"], content["rates"] = self.columns(
                typed["points"], (f"{path}.demand.times", f"{path}.demand.rates")
            )
        elif "units" in keys:
            content["units"] = self.totals(typed["units"], f"{path}.demand.units")
        elif "coefficients" in keys:
            content = {"kind": kind_named(typed["kind"]), "coefficients": list(demand.values())}
        return {
            "name": typed["name"],
            **{key: self.number(typed[key], f"{path}.{key}") for key in numbers},
            **{key: self.optional(typed[key], f"{path}.{key}") for key in ("max_period", *_STOCK_NUMBERS)},
            "stock_effect": self.optional(typed["stock_effect"], f"{path}.stock_effect") or 0.0,
            **self.prices(typed, path),
            "demand": content,
            "holding": {"mode": typed["mode"], "breaks": steps[0], "rates": steps[1]},
        }
