"""A scenario's numeric inputs under the names that people read."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from twoitem import text
from twoitem.model.fields import CHOICES, FIELDS, Field, factor_path, field_at, item_at, why_unused
from twoitem.model.scenario import Scenario
from twoitem.solvers.policy import Policy

LONGEST_LIST = 8


@dataclass(frozen=True)
class Input:
    """One number of a scenario. ``path`` is its dotted path in the scenario file."""

    path: str
    label: str
    unit: str
    value: float

    @property
    def field(self) -> Field:
        return field_at(self.path)


def _ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def input_label(scenario: Scenario, path: str) -> str:
    """The name of an input for a reader, such as "Cameras: 2nd holding rate h₁"."""
    field, keys = field_at(path), path.split(".")
    if keys[0] != "items":
        return f"{field.label} {field.symbol}".strip()
    item, key, names = int(keys[1]), ".".join(keys[2:4]), scenario.item_names
    owner = names[item] if names.count(names[item]) == 1 else f"{names[item]} ({item + 1})"
    if key == "attach_rate":
        return f"Extra {owner} sold with each {names[0]} (r)"
    name = f"{field.label.lower()} {field.symbol_for(item)}"
    if keys[-1].isdigit():
        index = int(keys[-1])
        name = {
            "holding.rates": f"{_ordinal(index + 1)} {name}" if scenario.items[item].holding.breaks else name,
            "holding.breaks": f"start of {_ordinal(index + 2)} holding rate",
            "demand.coefficients": f"demand coefficient {text.subscript('a', index)}",
            "demand.times": f"time of demand point {index + 1}",
            "demand.rates": f"demand at point {index + 1}",
            "demand.units": f"demand total {index + 1}",
            f"price_range.{index}": f"{'highest' if index else 'lowest'} price",
        }[key]
    return f"{owner}: {name.strip()}"


def unit_of(template: str, scenario: Scenario) -> str:
    return text.unit(template, scenario.time_unit, scenario.currency)


def coefficient_unit(power: int) -> str:
    return FIELDS["coefficients"].unit + text.superscript(power + 1)


def unit_template(path: str) -> str:
    """The unit to write after an input's label. The label of r already says what it is counted against."""
    if path.endswith(".attach_rate"):
        return "units"
    unit = coefficient_unit(int(path[-1])) if ".coefficients." in path else field_at(path).unit
    return "{times}" if unit == "{time}" else unit


def input_at(scenario: Scenario, path: str, value: float) -> Input:
    return Input(path, input_label(scenario, path), unit_of(unit_template(path), scenario), value)


def inputs_of(optimum: Policy, items: Sequence[int], *, short: bool = False) -> list[Input]:
    """The inputs of the order itself and of the given items. An item with several holding rates also has their factor.

    With ``short``, a long list of breaks, holding rates or demand points is cut to the entries nearest the optimum.
    The lengths of a whole period and of a total are then left out too: they say how time is counted.
    """
    scenario, found = optimum.scenario, []
    for path, value in scenario.numbers().items():
        keys = path.split(".")
        unused = why_unused(path) or path.endswith("times.0")
        if unused or (keys[0] == "items" and int(keys[1]) not in items):
            continue
        if path.endswith("holding.breaks.0"):
            found.append(input_at(scenario, factor_path(item_at(path)), 1.0))
        if not short or not (keys[-1] in ("period_step", "interval") or _far_from_optimum(optimum, keys)):
            found.append(input_at(scenario, path, value))
    return found


def ranked_inputs(optimum: Policy, items: Sequence[int]) -> list[Input]:
    """The short list of inputs, in which an item's factor stands for all of its holding rates."""
    return [
        each
        for each in inputs_of(optimum, items, short=True)
        if ".holding.rates." not in each.path or not optimum.scenario.items[item_at(each.path)].holding.breaks
    ]


def _far_from_optimum(optimum: Policy, keys: list[str]) -> bool:
    """Whether a list entry is outside the ``LONGEST_LIST`` entries whose times are nearest the optimal period."""
    if not keys[-1].isdigit():
        return False
    place = int(keys[1])
    item, period = optimum.scenario.items[place], optimum.periods[place]
    times = (0, *item.holding.breaks) if keys[2] == "holding" else item.demand.entry_times()
    if not times:
        return False
    reached = sum(time < period for time in times)
    first = max(min(reached - LONGEST_LIST // 2, len(times) - LONGEST_LIST), 0)
    return not first <= int(keys[-1]) < first + LONGEST_LIST


def _in_words(choice: object) -> str:
    if isinstance(choice, bool):
        return "yes" if choice else "no"
    return ", ".join(map(str, choice)) if isinstance(choice, tuple) else str(choice or "")


def changed_inputs(before: Scenario, after: Scenario) -> list[tuple[str, str, str]]:
    """Each setting that differs: its name, its old value and its new one."""

    def settings(scenario: Scenario) -> dict[str, tuple[str, str]]:
        found = {
            path: (input_label(scenario, path), text.readable(value)) for path, value in scenario.numbers().items()
        }
        found |= {path: (label, _in_words(attrgetter(path)(scenario))) for path, label in CHOICES.items()}
        for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True)):
            found[f"{place}.name"] = f"Name of item {place + 1}", name
            found[f"{place}.kind"] = f"{name}: demand shape", item.demand.kind
            found[f"{place}.mode"] = f"{name}: holding mode", item.holding.mode
            found[f"{place}.response"] = f"{name}: response to price", item.price_response
        return found

    old, new = settings(before), settings(after)
    rows = [(label, old.get(key, ("", ""))[1], new.get(key, ("", ""))[1]) for key, (label, _) in (old | new).items()]
    return [(label, was or "not set", now or "not set") for label, was, now in rows if was != now]
