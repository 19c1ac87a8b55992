"""Scenarios and files that several test modules use."""

import csv
import io
import json
from pathlib import Path
from types import SimpleNamespace

from twoitem import Scenario
from twoitem.files.batch.reading import read_batch
from twoitem.model.presets import EXAMPLE_1, PRESETS

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "examples"
OSCILLATION = PRESETS["Oscillation"].scenario
GROCER = PRESETS["Strawberries and cream"].scenario
HOSTILE_NAMES = [
    "=1+1",
    "<img src=x onerror=alert(1)><b>bold</b></script>",
    "![x](y.png) [link](z) **b** $x$ :red[r] :smile: `c` %{x} {{ 7*7 }}",
    "Crème brûlée 相機 كاميرا",
]


def cases(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def constant_item(rate=100, breaks=(), rates=(2,), mode="retroactive", **more):
    demand = {"kind": "polynomial", "coefficients": [rate]}
    holding = {"mode": mode, "breaks": breaks, "rates": rates}
    return {"unit_cost": 0, "deterioration": 0, "demand": demand, "holding": holding, **more}


def scenario_of(*items, ordering_cost=100, **more):
    return Scenario.from_dict({"ordering_cost": ordering_cost, "items": items, **more})


def in_other_units(scenario, time, money=1):
    """One old unit of time is ``time`` new ones, and likewise for money."""
    changes = {}
    for path, value in scenario.numbers().items():
        parts = path.split(".")
        key = parts[-2] if parts[-1].isdigit() else parts[-1]
        if key == "coefficients":
            factor = time ** -(int(parts[-1]) + 1)
        elif key == "scale":
            factor = time ** -scenario.items[int(parts[1])].demand.shape
        elif key == "rates":
            factor = (money if parts[2] == "holding" else 1) / time
        elif key in ("ordering_cost", "unit_cost", "price", "price_range"):
            factor = money
        elif key in ("breaks", "times", "max_period", "period_step", "interval"):
            factor = time
        else:
            factor = 1 / time if key in ("deterioration", "initial", "decay", "stock_effect") else 1
        changes[path] = value * factor
    return scenario.replace(changes)


def named(name, scenario=EXAMPLE_1):
    labels = ["name", "time_unit", "currency", *(f"items.{item}.name" for item in range(len(scenario.items)))]
    return scenario.replace(dict.fromkeys(labels, name))


def records(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def read_whole(*arguments, **more):
    batch = read_batch(*arguments, **more)
    return SimpleNamespace(scenarios=list(batch.scenarios()), faults=batch.faults, notes=batch.notes)


def solve_whole(*arguments):
    batch = read_batch(*arguments)
    return list(batch.solve()), batch.faults


def _grocery(name, unit_cost, price, deterioration, initial, decay, breaks, rates, **more):
    demand, holding = {"kind": "exponential", "initial": initial, "decay": decay}, {"breaks": breaks, "rates": rates}
    costs = {"unit_cost": unit_cost, "price": price, "deterioration": deterioration}
    return {"name": name, **costs, "demand": demand, "holding": holding, **more}


# The least π leaves the yoghurt sold out nearly all the time.
YOGHURT = scenario_of(
    _grocery("Yoghurt", 0.6, 1.0, 0.03, 80, 0.02, [3, 7], [0.01, 0.015, 0.025], max_period=14),
    _grocery("Granola", 2.2, 3.5, 0.001, 12, 0.002, [14, 30], [0.003, 0.004, 0.006], attach_rate=0.15),
    ordering_cost=40,
    name="Breakfast",
    time_unit="day",
    currency="€",
)
