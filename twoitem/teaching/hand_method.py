"""The hand method: with small θ and nearly constant demand, every cell has a closed form much like the EOQ.

By (13) and (14) the marginal costs are then a·T₁ and b·T₂, where d is the demand at the start and

    a = (h₁ + c₁θ₁ + r·(h₂ + c₂θ₂))·d₁          b = (h₂ + c₂θ₂)·d₂          TC = A + a·T₁²/2 + b·T₂²/2
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Literal

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.demand import Demand, DemandArrays
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import Cell
from twoitem.solvers.period_text import PeriodText
from twoitem.text import number as _n

# The hand method is called too rough if its relative error is larger than this.
ROUGH = 0.03
RULES = (
    "Take each demand as constant at its starting rate d, and θ as small. With the holding rates h₁ and h₂, work out "
    "a = (h₁ + c₁θ₁ + r·(h₂ + c₂θ₂))·d₁ and b = (h₂ + c₂θ₂)·d₂.",
    "Periods that pay those rates cost π = (A + a·T₁²/2 + b·T₂²/2) / (T₁ + T₂).",
    "If those rates always applied, the lowest π would be √(2A / (1/a + 1/b)), at T₁ = π/a and T₂ = π/b.",
    "If that makes T₁ longer than T₂, take T₁ = T₂ = √(2A / (a + b)).",
    "With T₂ fixed at a break, the best T₁ is √(T₂² + (2A + b·T₂²)/a) − T₂. With T₁ fixed, the best T₂ is "
    "√(T₁² + (2A + a·T₁²)/b) − T₁. If the result lies outside the cell, take the nearest corner.",
    "Find the best periods inside each cell in this way, and keep those with the lowest π.",
    "The orders are about q₁ = d₁·T₁ and q₂ = d₂·T₂ + r·d₁·T₁.",
)


@lru_cache(maxsize=256)
def _starting_rate(demand: Demand) -> float:
    return float(DemandArrays.stack([demand]).typical_rate[0])


def starting_demands(scenario: Scenario) -> list[float]:
    """Each item's d, the constant demand rate that the hand method assumes."""
    return [_starting_rate(item.demand) for item in scenario.items]


class HandCell:
    """The hand method in one cell of a scenario with two items. ``a`` and ``b`` are the marginal costs' slopes."""

    def __init__(self, scenario: Scenario, steps: Sequence[int]) -> None:
        self.scenario, self.steps, paid = scenario, tuple(steps), list(zip(scenario.items, steps, strict=True))
        self.step_ends = [item.holding.step_ends(step) for item, step in paid]
        self._costs = [(item.holding.rates[step], item.unit_cost, item.deterioration) for item, step in paid]
        (d1, d2), r = starting_demands(scenario), scenario.items[1].attach_rate
        lead, self._other = (h + c * theta for h, c, theta in self._costs)
        self.a, self.b = (lead + r * self._other) * d1, self._other * d2

    @property
    def name(self) -> str:
        return cell_name(self.scenario, self.steps)

    @property
    def slope_lines(self) -> tuple[str, str]:
        (d1, d2), r = starting_demands(self.scenario), self.scenario.items[1].attach_rate
        lead, other = (f"{_n(h)} + {_n(c)}·{_n(theta)}" for h, c, theta in self._costs)
        return (
            f"a = ({lead} + {_n(r)}·{_n(self._other)})·{_n(d1)} = {_n(self.a)}",
            f"b = ({other})·{_n(d2)} = {_n(self.b)}",
        )

    def solution_point(self) -> "HandPoint":
        """The best periods if this cell's holding rates applied at all times."""
        return self._diagonal() if self.a < self.b else self.stationary_point()

    def stationary_point(self) -> "HandPoint":
        """Where both marginal costs equal π, even if that makes T₁ longer than T₂."""
        cost_rate = math.sqrt(2 * self.scenario.ordering_cost / (1 / self.a + 1 / self.b))
        return HandPoint(self, (cost_rate / self.a, cost_rate / self.b), "stationary")

    def _diagonal(self) -> "HandPoint":
        period = math.sqrt(2 * self.scenario.ordering_cost / (self.a + self.b))
        return HandPoint(self, (period, period), "diagonal")

    def best(self) -> "HandPoint":
        """The point of the cell with the least π, open edges included. The cell must not be empty."""

        def free(fixed: float, its_slope: float, own_slope: float) -> float:
            return math.sqrt(fixed**2 + (2 * self.scenario.ordering_cost + its_slope * fixed**2) / own_slope) - fixed

        across, up = ([end for end in ends if 0 < end < math.inf] for ends in self.step_ends)
        options = [self.solution_point(), self._diagonal()]
        options += [HandPoint(self, (at, free(at, self.a, self.b)), "T₁ fixed") for at in across]
        options += [HandPoint(self, (free(at, self.b, self.a), at), "T₂ fixed") for at in up]
        options += [HandPoint(self, corner) for corner in (*product(across, up), *((at, at) for at in across + up))]
        return min((each for each in options if self._contains(each.periods)), key=lambda each: each.cost_rate)

    def _contains(self, periods: Sequence[float]) -> bool:
        """Whether a point with T₁ ≤ T₂ lies in the cell or on one of its edges."""
        (low, high), (bottom, top) = self.step_ends
        return low <= periods[0] <= min(high, periods[1]) and bottom <= periods[1] <= top


@dataclass(frozen=True)
class HandPoint:
    """Periods at one cell's holding rates, and the ``rule`` of the hand method that gave them."""

    cell: HandCell
    periods: tuple[float, ...]
    rule: Literal["given", "stationary", "diagonal", "T₁ fixed", "T₂ fixed"] = "given"

    @property
    def cost_rate(self) -> float:
        cell, (first, second) = self.cell, self.periods
        return (cell.scenario.ordering_cost + (cell.a * first * first + cell.b * second * second) / 2) / (
            first + second
        )

    @property
    def lands_in(self) -> Cell:
        return cell_at(self.cell.scenario, self.periods)

    @property
    def in_its_cell(self) -> str:
        """As text, with "just over" for a period that must be so for the point to belong to its cell."""
        lead, other = (period == low for period, (low, _) in zip(self.periods, self.cell.step_ends, strict=True))
        just_over = lead, other or (lead and self.periods[0] == self.periods[1])
        return PeriodText(self.cell.scenario).point(self.periods, just_over)

    @property
    def lines(self) -> list[str]:
        """The arithmetic, with the numbers filled in."""
        ordering, a, b = map(_n, (self.cell.scenario.ordering_cost, self.cell.a, self.cell.b))
        (one, two), cost_rate = map(PeriodText(self.cell.scenario).period, self.periods), text.cost(self.cost_rate)
        if self.rule == "stationary":
            return [f"π = √(2·{ordering} / (1/{a} + 1/{b})) = {cost_rate}", f"T₁ = π/a = {one}, T₂ = π/b = {two}"]
        why_equal = ["a is below b, so T₁ would pass T₂."] if self.cell.a < self.cell.b else []
        found = {
            "given": [],
            "diagonal": [*why_equal, f"T₁ = T₂ = √(2·{ordering} / ({a} + {b})) = {one}"],
            "T₁ fixed": [f"With T₁ = {one}: T₂ = √({one}² + (2·{ordering} + {a}·{one}²)/{b}) − {one} = {two}"],
            "T₂ fixed": [f"With T₂ = {two}: T₁ = √({two}² + (2·{ordering} + {b}·{two}²)/{a}) − {two} = {one}"],
        }
        return [*found[self.rule], f"π = ({ordering} + {a}·{one}²/2 + {b}·{two}²/2) / ({one} + {two}) = {cost_rate}"]


def cell_at(scenario: Scenario, point: Sequence[float]) -> Cell:
    """The cell that contains a point."""
    return scenario.items[0].holding.step_at(point[0]), scenario.items[1].holding.step_at(point[1])


def every_cell(scenario: Scenario) -> list[HandPoint]:
    """The best point of each cell that is not empty."""
    cells = (HandCell(scenario, cell) for cell in product(*(range(len(item.holding.rates)) for item in scenario.items)))
    return [cell.best() for cell in cells if cell.step_ends[0][0] < cell.step_ends[1][1]]


def orders(scenario: Scenario, periods: Sequence[float]) -> tuple[float, float]:
    (d1, d2), r = starting_demands(scenario), scenario.items[1].attach_rate
    return d1 * periods[0], d2 * periods[1] + r * d1 * periods[0]


def order_lines(scenario: Scenario, periods: Sequence[float]) -> tuple[str, str]:
    """The arithmetic of ``orders``."""
    d1, d2, r = map(_n, (*starting_demands(scenario), scenario.items[1].attach_rate))
    (one, two), (first, second) = map(PeriodText(scenario).period, periods), orders(scenario, periods)
    return f"q₁ = {d1}·{one} = {text.quantity(first)}", f"q₂ = {d2}·{two} + {r}·{d1}·{one} = {text.quantity(second)}"


def against_exact(by_hand: Sequence[float], exact: Sequence[float], shown: str, other_cell: bool = False) -> str:
    """A sentence on how far the hand method is from the exact value, which ``shown`` gives in words.

    ``other_cell`` means that the two results lie in different cells.
    """
    error = max(abs(mine - true) / (true or mine or 1) for mine, true in zip(by_hand, exact, strict=True))
    words = f"Exact: {shown}. The hand method is off by {text.percent(error)}"
    if error > ROUGH:
        return f"{words}: too rough here, since it takes demand as constant and θ as small."
    return f"{words}, but lands across a break: too rough to settle the cell." if other_cell else f"{words}."
