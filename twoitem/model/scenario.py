"""The scenario: the validated, immutable form of a scenario file."""

import os
import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self, get_args

import pydantic
from pydantic import BaseModel, StrictBool, field_validator, model_validator
from pydantic_core import ErrorDetails

from twoitem import text
from twoitem.errors import Problem, ScenarioError, TwoItemError, suggestion
from twoitem.model import fields
from twoitem.model.dates import time_factor
from twoitem.model.demand import DEMAND_KINDS, AnyDemand
from twoitem.model.fields import field_at
from twoitem.model.numerics import without_rounding_error
from twoitem.model.printing import Printable
from twoitem.model.tolerances import SAME_TIME
from twoitem.model.validation import MOST_ENTRIES, Frozen, bounds_of, fault, must_rise

FORMAT = 1
LEAD_HAS_NO_ATTACH_RATE = "The lead cannot have an attach rate. Remove it, or put the lead first."
_MOST_PROBLEMS = 20

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


Label = Annotated[str, pydantic.Field(strict=True, max_length=fields.MAX_LABEL_LENGTH)]


class Holding(Frozen):
    """Holding rates on the steps (0, b1], (b1, b2], …, (bn, ∞)."""

    mode: Literal["retroactive", "incremental"] = "retroactive"
    breaks: Annotated[
        tuple[Annotated[float, bounds_of("breaks")], ...],
        pydantic.Field(max_length=fields.MAX_STEPS - 1),
        must_rise("Breaks"),
    ] = ()
    rates: Annotated[
        tuple[Annotated[float, bounds_of("holding_rates")], ...], pydantic.Field(max_length=fields.MAX_STEPS)
    ]

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if len(self.rates) != len(self.breaks) + 1:
            counts = f"There are {len(self.breaks)} breaks and {len(self.rates)} rates."
            raise fault(f"{counts} Give one rate more than breaks: the last step is open-ended.", "rates")
        return self

    def step_at(self, period: float, just_over: bool = False) -> int:
        """The step that a period is in. Within a rounding error of a break, it is on the break."""
        return bisect_left(self.breaks, period * (1 + SAME_TIME if just_over else 1 - SAME_TIME))

    def step_ends(self, step: int) -> tuple[float, float]:
        """The open left end and the closed right end of a step."""
        edges = (0.0, *self.breaks, float("inf"))
        return edges[step], edges[step + 1]


class Item(Frozen):
    """One product: c, θ, r, its demand f and its holding steps, and how its demand follows its stock and its price."""

    name: Label = ""
    unit_cost: Annotated[float, bounds_of("unit_cost")]
    deterioration: Annotated[float, bounds_of("deterioration")]
    attach_rate: Annotated[float, bounds_of("attach_rate")] = 0.0
    max_period: Annotated[float, bounds_of("max_period")] | None = None
    on_hand: Annotated[float, bounds_of("on_hand")] | None = None
    pack_size: Annotated[float, bounds_of("pack_size")] | None = None
    demand: Annotated[AnyDemand, pydantic.Field(discriminator="kind")]
    holding: Holding
    stock_effect: Annotated[float, bounds_of("stock_effect")] = 0.0
    price: Annotated[float, bounds_of("price")] | None = None
    elasticity: Annotated[float, bounds_of("elasticity")] = 0.0
    price_response: Literal["linear", "constant"] = "linear"
    price_range: tuple[Annotated[float, bounds_of("price_range")], ...] | None = None

    @model_validator(mode="after")
    def _check_price_range(self) -> Self:
        if self.price_range is None:
            return self
        if len(self.price_range) != 2:
            raise fault("Give two prices: the lowest allowed, and then the highest.", "price_range")
        low, high = self.price_range
        if low > high:
            raise fault(f"The lowest price, {low:.15g}, is above the highest, {high:.15g}. Swap them.", "price_range")
        if low == 0 and self.price_response == "constant":
            remedy = "Use a lowest price above 0, or the linear response."
            raise fault(f"With a constant elasticity, demand at a price of 0 has no end. {remedy}", "price_range")
        return self


def _written_as_a_date(value: object) -> object:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    # Pydantic alone would take a bare number for seconds since 1970.
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise fault(f"This is {_shown(value)}. Use a date such as 2027-01-04.")


Date = Annotated[date, pydantic.BeforeValidator(_written_as_a_date)]


class PlanInputs(Frozen):
    """What the order plan needs beyond the single order. Whether they fit together is checked when planning."""

    horizon: Annotated[float, bounds_of("horizon")] | None = None
    step: Annotated[float, bounds_of("step")] | None = None
    start: Date | None = None
    forecast_start: Date | None = None
    weekdays: Annotated[tuple[Weekday, ...], pydantic.Field(min_length=1)] | None = None
    lead_time: Annotated[float, bounds_of("lead_time")] | None = None
    margin: Annotated[float, bounds_of("margin")] | None = None
    fixed_interval: StrictBool | None = None
    order_weekdays: Annotated[tuple[Weekday, ...], pydantic.Field(min_length=1)] | None = None
    no_order_dates: tuple[Date, ...] | None = pydantic.Field(default=None, max_length=fields.MAX_PLAN_STEPS)
    no_delivery_dates: tuple[Date, ...] | None = pydantic.Field(default=None, max_length=fields.MAX_PLAN_STEPS)

    @field_validator("weekdays", "order_weekdays")
    @classmethod
    def _in_order(cls, days: tuple[Weekday, ...] | None) -> tuple[Weekday, ...] | None:
        return days and tuple(day for day in WEEKDAYS if day in days)


class Scenario(Printable, Frozen):
    """One order that stocks a lead item and its companions. Build one with ``Scenario.from_dict``."""

    format: int = FORMAT
    name: Label = ""
    time_unit: Label = ""
    currency: Label = ""
    ordering_cost: Annotated[float, bounds_of("ordering_cost")]
    period_step: Annotated[float, bounds_of("period_step")] | None = None
    common_period: StrictBool = False
    plan: PlanInputs = PlanInputs()
    items: Annotated[tuple[Item, ...], pydantic.Field(min_length=1, max_length=fields.MAX_ITEMS)]

    @field_validator("format", mode="before")
    @classmethod
    def _check_format(cls, value: object) -> object:
        if isinstance(value, bool) or value != FORMAT:
            raise fault(f"This release reads format {FORMAT}, not {_shown(value)}. Correct it, or upgrade twoitem.")
        return value

    @model_validator(mode="after")
    def _check_lead(self) -> Self:
        if self.items[0].attach_rate:
            raise fault(LEAD_HAS_NO_ATTACH_RATE, "items.0.attach_rate")
        return self

    @classmethod
    def from_dict(cls, data: object, source: str = "") -> "Scenario":
        """Validate the contents of a scenario file. Raises ``ScenarioError``, which names ``source``."""
        try:
            return cls.model_validate(data)
        except pydantic.ValidationError as error:
            raise ScenarioError(_problems(error), source) from None

    def to_dict(self) -> dict[str, Any]:
        """The contents of the scenario file, without the optional keys that are unset."""
        data = self.model_dump(mode="json", exclude_none=True)
        del data["items"][0]["attach_rate"]
        for item in data["items"]:
            for key in ("stock_effect", "elasticity", "price_response"):
                if item[key] == Item.model_fields[key].default:
                    del item[key]
        for owner in (data, *data["items"]):
            for key in [key for key, value in owner.items() if value is False or value in ("", {})]:
                del owner[key]
        return data

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A validated copy with new values at dotted paths: ``{"items.1.attach_rate": 0.3}``.

        ``items.N.holding.factor`` multiplies all of that item's holding rates, after the other changes.
        """
        data: dict[str, Any] = {"plan": {}} | self.to_dict()
        for path in sorted(changes, key=lambda path: fields.is_factor(str(path))):
            try:
                parent, key = locate(data, path)
                if fields.is_factor(path):
                    parent["rates"] = [without_rounding_error(rate * changes[path]) for rate in parent["rates"]]
                else:
                    parent[key] = changes[path]
            except (LookupError, TypeError, ValueError):
                raise ScenarioError([Problem(path, "The scenario has no such field.")]) from None
        return Scenario.from_dict(data)

    def in_time_unit(self, time_unit: str) -> "Scenario":
        """The same problem in another time unit, such as "week": the same orders, with periods and rates converted.

        Raises ``TwoItemError`` unless both units are among hour, day, week, month, quarter and year.
        """
        factor = time_factor(self.time_unit, time_unit)
        numbers = {
            path: value * factor**power
            for path, value in self.numbers().items()
            if ".demand." not in path and (power := field_at(path).time_power)
        }
        for place, item in enumerate(self.items):
            numbers |= _numbers(item.demand.converted(factor), f"items.{place}.demand.")
        changes = {path: without_rounding_error(value) for path, value in numbers.items() if factor != 1}
        return self.replace({**changes, "time_unit": time_unit})

    def numbers(self) -> dict[str, float]:
        """Every numeric input that is set, by its dotted path."""
        return dict(_numbers(self.to_dict(), ""))

    @property
    def has_stock_effect(self) -> bool:
        return any(item.stock_effect for item in self.items)

    @property
    def item_names(self) -> tuple[str, ...]:
        return tuple(item.name or f"Item {number}" for number, item in enumerate(self.items, start=1))

    def summary(self) -> tuple[list[str], text.Rows]:
        facts = [f"ordering cost A = {text.readable(self.ordering_cost)} {self.currency}".strip()]
        facts += [text.unit("time in {times}", self.time_unit)] if self.time_unit else []
        facts += [f"periods in multiples of {text.readable(self.period_step)}"] if self.period_step else []
        facts += ["a common period"] if self.common_period else []
        columns = {
            "Item": list(self.item_names),
            "Demand f(t)": [item.demand.in_text() for item in self.items],
            "Holding rates h": [", ".join(map(text.readable, item.holding.rates)) for item in self.items],
            "Breaks": [", ".join(map(text.readable, item.holding.breaks)) for item in self.items],
            "Mode": [item.holding.mode for item in self.items],
        }
        for key in ("unit_cost", "deterioration", "attach_rate", "max_period", "stock_effect", "price", "elasticity"):
            if any(values := [getattr(item, key) for item in self.items]):
                header = fields.FIELDS[key].symbol or fields.FIELDS[key].label
                columns[header] = ["" if value is None else text.readable(value) for value in values]
        rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
        return [f"{self.name or 'Scenario'}: {', '.join(facts)}"], rows


def require_scenario(value: object) -> None:
    """Refuse anything else that is given to a public function in place of a scenario."""
    if isinstance(value, Scenario):
        return
    if isinstance(value, str | os.PathLike):
        remedy = "Read the file first, with twoitem.load_scenario(path)."
    elif isinstance(value, Mapping):
        remedy = "Convert it first, with twoitem.Scenario.from_dict(data)."
    else:
        remedy = "Get one from twoitem.load_scenario(path), or give a list of them to twoitem.solve_many."
    raise TwoItemError(f"A Scenario is needed, but this is of the type {type(value).__name__}. {remedy}")


def locate(data: Any, path: str) -> tuple[Any, Any]:
    """The list or dict that holds a dotted path's value, and its key there."""
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        data = data[key]
    return data, last


def _numbers(data: Any, prefix: str) -> Iterator[tuple[str, float]]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, float):
            yield f"{prefix}{key}", value
        elif isinstance(value, dict | list):
            yield from _numbers(value, f"{prefix}{key}.")


def _shown(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > fields.LARGEST:
        return "a number this large"
    shown = "empty" if value is None else ascii(value) if not str(value).isprintable() else repr(value)
    return shown if len(shown) <= 40 else f"{shown[:40]}…"


_SIZE_LIMITS = {
    "items": f"{fields.MAX_ITEMS} items",
    "holding": f"{fields.MAX_STEPS} steps an item",
    "units": f"{fields.MAX_TABLE_POINTS:,} totals",
    "coefficients": f"polynomial degree {fields.MAX_DEGREE}",
    "demand": f"{fields.MAX_TABLE_POINTS:,} table points",
    **dict.fromkeys(("no_order_dates", "no_delivery_dates"), f"{fields.MAX_PLAN_STEPS:,} dates"),
}
_EXPECTED = {
    "float_type": "a number, without quotes",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "string_too_long": f"at most {fields.MAX_LABEL_LENGTH} characters",
    "tuple_type": "a list in [ ]",
    "model_type": "an object in { }",
    "model_attributes_type": "an object in { }",
}


def _problems(error: pydantic.ValidationError) -> list[Problem]:
    details = error.errors(include_url=False)
    # A list whose entries all fail is also reported as too short, which would mislead.
    parents = {detail["loc"][:end] for detail in details for end in range(len(detail["loc"]))}
    kept = [detail for detail in details if detail["type"] != "too_short" or detail["loc"] not in parents]
    kept.sort(key=lambda detail: (detail["loc"] != ("format",), detail["type"] != "extra_forbidden"))
    return [_problem(detail) for detail in kept[:_MOST_PROBLEMS]]


def _problem(detail: ErrorDetails) -> Problem:
    location = [str(key) for key in detail["loc"]]
    owner: type[BaseModel] = Scenario if len(location) < 3 else Item if len(location) == 3 else Holding
    if len(location) > 3 and location[2] == "demand":
        owner = DEMAND_KINDS[location.pop(3)]
    elif len(location) > 1 and location[0] == "plan":
        owner = PlanInputs
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if context.get("at"):
        location.append(context["at"])
    path = ".".join(location)
    match kind:
        case "fault":
            message = context["message"]
        case "extra_forbidden":
            remedy = f"Remove it, or use one of: {', '.join(owner.model_fields)}."
            message = f"Unknown key. {suggestion(location[-1], owner.model_fields) or remedy}"
        case "missing":
            message = "This is missing. Add it."
        case "greater_than_equal" | "less_than_equal":
            message = field_at(path).complaint(float(value))
        case "too_long":
            limit = _SIZE_LIMITS.get(location[-1]) or _SIZE_LIMITS.get(location[-2], f"{MOST_ENTRIES} entries")
            message = f"This is past the limit of {limit}. Use fewer."
        case "too_short":
            message = f"There are {context['actual_length']} entries. Give at least {context['min_length']}."
        case "union_tag_invalid" | "union_tag_not_found":
            found = _shown(value.get("kind") if isinstance(value, dict) else value)
            return Problem(f"{path}.kind", f"This is {found}. Use one of: {', '.join(DEMAND_KINDS)}.")
        case _:
            expected = context.get("expected") or _EXPECTED.get(kind, "a valid value")
            message = f"This is {_shown(value)}. Use {expected}."
    return Problem(path, message)
