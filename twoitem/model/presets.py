"""Named scenarios: the paper's examples, cases that show its gaps, and invented businesses."""

from dataclasses import dataclass
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.model.scenario import WEEKDAYS, Scenario


@dataclass(frozen=True)
class Preset:
    scenario: Scenario
    shows: str


def _item(
    name: str,
    unit_cost: float,
    deterioration: float,
    demand: dict[str, Any],
    breaks: list[float],
    rates: list[float],
    mode: str = "retroactive",
    **optional: float,
) -> dict[str, Any]:
    holding = {"mode": mode, "breaks": breaks, "rates": rates}
    costs = {"unit_cost": unit_cost, "deterioration": deterioration}
    return {"name": name, **costs, "demand": demand, "holding": holding, **optional}


def _exponential(initial: float, decay: float) -> dict[str, Any]:
    return {"kind": "exponential", "initial": initial, "decay": decay}


def _polynomial(*coefficients: float) -> dict[str, Any]:
    return {"kind": "polynomial", "coefficients": coefficients}


def _four_weeks(*days: float) -> dict[str, Any]:
    return {"kind": "totals", "interval": 1, "units": days * 4}


def _scenario(name: str, time_unit: str, ordering_cost: float, *items: object, **optional: object) -> Scenario:
    return Scenario.from_dict(
        {"name": name, "time_unit": time_unit, "ordering_cost": ordering_cost, "items": items, **optional}
    )


EXAMPLE_1 = _scenario(
    "Example 1", "year", 500,
    _item("Item 1", 10, 0.01, _exponential(300, 0.003), [0.2, 0.4], [8, 9, 10]),
    _item("Item 2", 5, 0.01, _exponential(450, 0.002), [0.2, 0.4], [4, 5, 6], attach_rate=0.2),
)  # fmt: skip


def _variant(name: str, path: str, lead: object, companion: object) -> Scenario:
    return EXAMPLE_1.replace({"name": name, f"items.0.{path}": lead, f"items.1.{path}": companion})


EXAMPLE_2 = _variant("Example 2", "holding.rates", [11, 10, 9], [7, 6, 5])

LOSS_LEADER = EXAMPLE_1.replace(
    {
        "name": "Loss leader", "items.1.attach_rate": 2, "items.0.max_period": 2, "items.1.max_period": 2,
        "items.0.price": 20, "items.0.elasticity": 2.5, "items.0.price_range": [2, 40],
        "items.1.price": 12, "items.1.elasticity": 1.5,
    }
)  # fmt: skip

_MISLEADING = _scenario(
    "Where π misleads", "day", 150,
    _item("Strawberries", 2.2, 0.06, _exponential(70, 0.03), [2, 4], [0.04, 0.07, 0.12], max_period=6),
    _item("Cream", 1.1, 0.02, _polynomial(45), [5, 8], [0.02, 0.03, 0.05], attach_rate=0.35, max_period=12),
    currency="€", period_step=1,
)  # fmt: skip

# The shops keep every item in stock, so each has a common period.
_BERRIES = _scenario(
    "Strawberries and cream", "day", 60,
    _item("Strawberries", 2.2, 0.06, _four_weeks(38, 41, 44, 52, 80, 105, 0), [2, 4], [0.04, 0.07, 0.12],
          max_period=5, pack_size=12),
    _item("Cream", 1.1, 0.02, _four_weeks(30, 30, 30, 30, 40, 55, 0), [5, 8], [0.02, 0.03, 0.05],
          attach_rate=0.35, max_period=12, pack_size=24),
    currency="€", period_step=1, common_period=True,
    plan={"horizon": 28, "start": "2027-01-04", "weekdays": WEEKDAYS[:6], "lead_time": 2, "margin": 0.1},
)  # fmt: skip
_SEASON = {"kind": "table", "times": [0, 2, 5, 9, 14], "rates": [40, 65, 55, 25, 5]}
_COATS = _scenario(
    "Coats and scarves", "week", 900,
    _item("Coats", 85, 0.004, _SEASON, [4, 8], [0.9, 0.75, 0.65], max_period=12, pack_size=5),
    _item("Scarves", 12, 0.002, _polynomial(90, -2), [6, 10], [0.6, 0.55, 0.5],
          attach_rate=0.4, max_period=16, pack_size=20),
    currency="€", period_step=1, common_period=True,
    plan={"horizon": 14, "start": "2027-10-04", "lead_time": 2},
)  # fmt: skip
_CAMERAS = _scenario(
    "Camera kit", "month", 1800,
    _item("Cameras", 420, 0.008, _exponential(60, 0.04), [1, 2], [4, 5, 7], pack_size=4),
    _item("Memory cards", 14, 0.015, _polynomial(260, 6), [2, 4], [0.5, 0.45, 0.4], attach_rate=1.2, pack_size=50),
    _item("Batteries", 22, 0.02, _exponential(140, 0.02), [2, 5], [0.4, 0.7, 1.1], "incremental",
          attach_rate=0.6, pack_size=20),
    _item("Bags", 30, 0, {"kind": "power", "scale": 90, "shape": 0.9}, [3], [1.8, 2.4], attach_rate=0.35, pack_size=10),
    currency="$", common_period=True,
    plan={"horizon": 12, "step": 0.5, "start": "2027-02-01", "lead_time": 0.5, "margin": 0.05},
)  # fmt: skip

PRESETS = {
    scenario.name: Preset(scenario, shows)
    for scenario, shows in [
        (EXAMPLE_1, "Holding rates that rise with time. From the paper by Wang, Tung, Chien and Hung."),
        (EXAMPLE_2, "Holding rates that fall with time. Here the paper's procedure misses the best answer."),
        (
            _variant("Oscillation", "holding.breaks", [0.2, 0.47], [0.2, 0.47]),
            "The last holding rate starts later, and the paper's procedure goes round in a circle.",
        ),
        (
            _variant("On the diagonal", "holding.rates", [2, 3, 4], [8, 9, 10]),
            "Item 2 costs more to keep, so both items run out together.",
        ),
        (
            _variant("Fading demand", "demand.decay", 3, 2.5),
            "Demand fades so fast that longer periods always look cheaper.",
        ),
        (
            _variant("Incremental costs", "holding.mode", "incremental", "incremental"),
            "Example 1, with each holding rate paid only for the time to which it applies.",
        ),
        (LOSS_LEADER, "Example 1 with prices. On the Prices page, drag r up until Item 1 sells below cost."),
        (_MISLEADING, "The lowest cost rate leaves a grocer with no strawberries six days in eight."),
        (_BERRIES, "An invented grocer, closed on Sundays. The Plan page has four weeks of its orders."),
        (_COATS, "An invented boutique: a short season, with cheaper storage for longer bookings."),
        (_CAMERAS, "An invented camera shop: each camera also sells cards, batteries and bags."),
    ]
}


def example(name: str) -> Scenario:
    """Get one of the dashboard's presets.

    Parameters
    ----------
    name
        Such as "Example 1" or "Oscillation", in any letter case. The error for a wrong name lists the right ones.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> import twoitem
    >>> twoitem.example("example 2").items[0].holding.rates
    (11.0, 10.0, 9.0)
    """
    for known, preset in PRESETS.items():
        if known.casefold() == str(name).strip().casefold():
            return preset.scenario
    raise TwoItemError(f"There is no example {name!r}. Use one of these: {', '.join(map(repr, PRESETS))}.")


def as_exported(scenario: Scenario) -> Scenario:
    """The scenario under the name for the dashboard's files. One that differs from its preset says so."""
    preset = PRESETS.get(scenario.name)
    edited = preset and preset.scenario != scenario
    return scenario.model_copy(update={"name": f"{scenario.name} (edited)"}) if edited else scenario
