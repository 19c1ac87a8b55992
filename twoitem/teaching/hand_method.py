"""The hand method: with small θ and nearly constant demand, every cell has a closed form much like the EOQ.

By (13) and (14) the marginal costs are then a·T₁ and b·T₂, where d is the demand at the start and

    a = (h₁ + c₁θ₁ + r·(h₂ + c₂θ₂))·d₁          b = (h₂ + c₂θ₂)·d₂          TC = A + a·T₁²/2 + b·T₂²/2

Each function gives its result together with the arithmetic, numbers filled in.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.demand_arrays import DemandArrays
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import Cell, Point

# Past this share between the shortcut and the exact value, the shortcut is called too rough.
ROUGH = 0.03
RULES = (
    "Take each demand as constant at its starting rate d, and θ as small. "
    "For a cell with the rates h₁ and h₂, work out "
    "a = (h₁ + c₁θ₁ + r·(h₂ + c₂θ₂))·d₁ and b = (h₂ + c₂θ₂)·d₂.",
    "Any periods then cost π = (A + a·T₁²/2 + b·T₂²/2) / (T₁ + T₂).",
    "The solution point has a·T₁ = b·T₂ = π, so π = √(2A / (1/a + 1/b)), T₁ = π/a and T₂ = π/b.",
    "If that puts T₁ past T₂, take the diagonal: T₁ = T₂ = √(2A / (a + b)).",
    "On an edge, with T₂ held at a break, T₁ = √(T₂² + (2A + b·T₂²)/a) − T₂. With T₁ held, swap the two periods, and a "
    "with b. If the result leaves the cell, take the corner.",
    "The orders are about q₁ = d₁·T₁ and q₂ = d₂·T₂ + r·d₁·T₁.",
)


@dataclass(frozen=True)
class Worked:
    """Periods and their π by the shortcut. ``where`` is "inside", "diagonal", "edge" or "corner"."""

    periods: Point
    cost_rate: float
    where: str
    lines: tuple[str, ...]


def _n(value: float) -> str:
    return text.number(value)


def starting_demands(scenario: Scenario) -> list[float]:
    return [float(DemandArrays.stack([item.demand]).typical_rate[0]) for item in scenario.items]


class HandCell:
    """One cell of a scenario of two items."""

    def __init__(self, scenario: Scenario, cell: Cell) -> None:
        self.scenario, self.cell, self._order = scenario, cell, scenario.ordering_cost
        (d1, d2), r = starting_demands(scenario), scenario.items[1].attach_rate
        costs = [
            (item.holding.rates[step], item.unit_cost, item.deterioration)
            for item, step in zip(scenario.items, cell, strict=True)
        ]
        lead, other = (h + c * theta for h, c, theta in costs)
        lead_sum, other_sum = (f"{_n(h)} + {_n(c)}·{_n(theta)}" for h, c, theta in costs)
        self.a, self.b = (lead + r * other) * d1, other * d2
        self.slopes = (
            f"a = ({lead_sum} + {_n(r)}·{_n(other)})·{_n(d1)} = {_n(self.a)}",
            f"b = ({other_sum})·{_n(d2)} = {_n(self.b)}",
        )
        self.ranges = [item.holding.step_ends(step) for item, step in zip(scenario.items, cell, strict=True)]

    @property
    def name(self) -> str:
        return cell_name(self.scenario, self.cell)

    @property
    def has_closed_form(self) -> bool:
        return self.a > 0 and self.b > 0

    def cost(self, periods: Sequence[float], where: str = "", before: Sequence[str] = ()) -> Worked:
        first, second = periods
        rate = (self._order + (self.a * first * first + self.b * second * second) / 2) / (first + second)
        one, two = map(text.period, periods)
        line = (
            f"π = ({_n(self._order)} + {_n(self.a)}·{one}²/2 + {_n(self.b)}·{two}²/2) "
            f"/ ({one} + {two}) = {text.cost(rate)}"
        )
        return Worked((first, second), rate, where, (*before, line))

    def solution_point(self) -> Worked:
        if self.a < self.b:
            return self.diagonal(("a is below b, so T₁ would pass T₂.",))
        rate = math.sqrt(2 * self._order / (1 / self.a + 1 / self.b))
        first, second = rate / self.a, rate / self.b
        lines = (
            f"π = √(2·{_n(self._order)} / (1/{_n(self.a)} + 1/{_n(self.b)})) = {text.cost(rate)}",
            f"T₁ = π/a = {text.period(first)}, T₂ = π/b = {text.period(second)}",
        )
        return Worked((first, second), rate, "inside", lines)

    def diagonal(self, before: Sequence[str] = ()) -> Worked:
        period = math.sqrt(2 * self._order / (self.a + self.b))
        line = f"T₁ = T₂ = √(2·{_n(self._order)} / ({_n(self.a)} + {_n(self.b)})) = {text.period(period)}"
        return self.cost((period, period), "diagonal", (*before, line))

    def edge(self, held: int, at: float) -> Worked:
        """With the period of the item ``held`` fixed ``at`` a break."""
        own, other = (self.b, self.a) if held == 0 else (self.a, self.b)
        free = math.sqrt(at * at + (2 * self._order + other * at * at) / own) - at
        fixed, moving, e = text.subscript("T", held + 1), text.subscript("T", 2 - held), text.period(at)
        line = (
            f"With {fixed} = {e}: {moving} = √({e}² + (2·{_n(self._order)} + "
            f"{_n(other)}·{e}²)/{_n(own)}) − {e} = {text.period(free)}"
        )
        return self.cost((at, free) if held == 0 else (free, at), "edge", (line,))

    def best(self) -> Worked | None:
        """The least π in the cell, open edges included: at its solution point, on an edge or at a corner."""
        (low, high), (bottom, top) = self.ranges
        if low >= top:
            return None
        ends = [[end for end in ends if 0 < end < math.inf] for ends in self.ranges]
        options = [
            self.solution_point(),
            self.diagonal(),
            *(self.edge(held, at) for held in (0, 1) for at in ends[held]),
        ]
        corners = [*product(*ends), *((end, end) for end in ends[0] + ends[1])]
        options += [self.cost(corner, "corner") for corner in corners]
        inside = [
            each
            for each in options
            if low <= each.periods[0] <= min(high, each.periods[1]) and bottom <= each.periods[1] <= top
        ]
        return min(inside, key=lambda each: each.cost_rate)

    def just_over(self, periods: Sequence[float]) -> tuple[bool, bool]:
        lead, other = (period == low for period, (low, _) in zip(periods, self.ranges, strict=True))
        return lead, other or (lead and periods[0] == periods[1])


def every_cell(scenario: Scenario) -> list[tuple[HandCell, Worked]]:
    """Each cell that holds a point, with its best."""
    lead, other = (range(len(item.holding.rates)) for item in scenario.items)
    cells = (HandCell(scenario, cell) for cell in product(lead, other))
    return [(cell, best) for cell in cells if (best := cell.best())]


def orders(scenario: Scenario, periods: Sequence[float]) -> tuple[Point, tuple[str, str]]:
    (d1, d2), r, (one, two) = starting_demands(scenario), scenario.items[1].attach_rate, map(text.period, periods)
    first, second = d1 * periods[0], d2 * periods[1] + r * d1 * periods[0]
    return (first, second), (
        f"q₁ = {_n(d1)}·{one} = {text.quantity(first)}",
        f"q₂ = {_n(d2)}·{two} + {_n(r)}·{_n(d1)}·{one} = {text.quantity(second)}",
    )


def against_exact(by_hand: Sequence[float], exact: Sequence[float], shown: str, other_cell: bool = False) -> str:
    """How the shortcut did. ``shown`` is the exact value in words."""
    error = max(abs(mine - true) / (true or mine or 1) for mine, true in zip(by_hand, exact, strict=True))
    words = f"Exact: {shown}. The shortcut is off by {text.percent(error)}"
    if error > ROUGH:
        return f"{words}: too rough here, since it takes demand as constant and θ as small."
    return f"{words}, but lands across a break: too rough to settle the cell." if other_cell else f"{words}."
