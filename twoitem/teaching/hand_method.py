"""The hand method: with small θ and nearly constant demand, every cell has a closed form much like the EOQ.

By (13) and (14) the marginal costs are then a·T₁ and b·T₂, where d is the demand at the start and

    a = (h₁ + c₁θ₁ + r·(h₂ + c₂θ₂))·d₁          b = (h₂ + c₂θ₂)·d₂          TC = A + a·T₁²/2 + b·T₂²/2

The functions here return each result together with its arithmetic, as lines of text with the numbers filled in.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.demand import DemandArrays
from twoitem.model.scenario import Scenario
from twoitem.solvers.paper import Cell, Point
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


@dataclass(frozen=True)
class Worked:
    """Periods and their π by the hand method, with the ``lines`` of arithmetic that gave them."""

    periods: Point
    cost_rate: float
    lines: tuple[str, ...]


def starting_demands(scenario: Scenario) -> list[float]:
    """Each item's d, the constant demand rate that the hand method assumes."""
    return [float(DemandArrays.stack([item.demand]).typical_rate[0]) for item in scenario.items]


class HandCell:
    """The hand method in one cell of a scenario with two items.

    ``a`` and ``b`` are the slopes of the two marginal costs, and ``slope_lines`` is their arithmetic.
    """

    def __init__(self, scenario: Scenario, cell: Cell) -> None:
        self.scenario, self.cell, self._ordering_cost = scenario, cell, scenario.ordering_cost
        self._period = PeriodText(scenario).period
        (d1, d2), r = starting_demands(scenario), scenario.items[1].attach_rate
        costs = [
            (item.holding.rates[step], item.unit_cost, item.deterioration)
            for item, step in zip(scenario.items, cell, strict=True)
        ]
        lead, other = (h + c * theta for h, c, theta in costs)
        lead_sum, other_sum = (f"{_n(h)} + {_n(c)}·{_n(theta)}" for h, c, theta in costs)
        self.a, self.b = (lead + r * other) * d1, other * d2
        self.slope_lines = (
            f"a = ({lead_sum} + {_n(r)}·{_n(other)})·{_n(d1)} = {_n(self.a)}",
            f"b = ({other_sum})·{_n(d2)} = {_n(self.b)}",
        )
        self.step_ends = [item.holding.step_ends(step) for item, step in zip(scenario.items, cell, strict=True)]

    @property
    def name(self) -> str:
        return cell_name(self.scenario, self.cell)

    @property
    def has_closed_form(self) -> bool:
        return self.a > 0 and self.b > 0

    def cost(self, periods: Sequence[float], before: Sequence[str] = ()) -> Worked:
        """The π of the given periods. The lines ``before`` come first in the arithmetic."""
        first, second = periods
        cost_rate = (self._ordering_cost + (self.a * first * first + self.b * second * second) / 2) / (first + second)
        one, two = map(self._period, periods)
        line = (
            f"π = ({_n(self._ordering_cost)} + {_n(self.a)}·{one}²/2 + {_n(self.b)}·{two}²/2) "
            f"/ ({one} + {two}) = {text.cost(cost_rate)}"
        )
        return Worked((first, second), cost_rate, (*before, line))

    def solution_point(self) -> Worked:
        """The best periods if this cell's holding rates applied at all times."""
        if self.a < self.b:
            return self.diagonal(("a is below b, so T₁ would pass T₂.",))
        return self.stationary_point()

    def stationary_point(self) -> Worked:
        """Where both marginal costs equal π, even if that makes T₁ longer than T₂."""
        cost_rate = math.sqrt(2 * self._ordering_cost / (1 / self.a + 1 / self.b))
        first, second = cost_rate / self.a, cost_rate / self.b
        lines = (
            f"π = √(2·{_n(self._ordering_cost)} / (1/{_n(self.a)} + 1/{_n(self.b)})) = {text.cost(cost_rate)}",
            f"T₁ = π/a = {self._period(first)}, T₂ = π/b = {self._period(second)}",
        )
        return Worked((first, second), cost_rate, lines)

    def diagonal(self, before: Sequence[str] = ()) -> Worked:
        """The best point with T₁ = T₂."""
        period = math.sqrt(2 * self._ordering_cost / (self.a + self.b))
        line = f"T₁ = T₂ = √(2·{_n(self._ordering_cost)} / ({_n(self.a)} + {_n(self.b)})) = {self._period(period)}"
        return self.cost((period, period), (*before, line))

    def edge(self, fixed_item: int, at: float) -> Worked:
        """The best point if the period of ``fixed_item`` is fixed ``at`` a break."""
        own, other = (self.b, self.a) if fixed_item == 0 else (self.a, self.b)
        free = math.sqrt(at * at + (2 * self._ordering_cost + other * at * at) / own) - at
        fixed, moving, e = text.subscript("T", fixed_item + 1), text.subscript("T", 2 - fixed_item), self._period(at)
        line = (
            f"With {fixed} = {e}: {moving} = √({e}² + (2·{_n(self._ordering_cost)} + "
            f"{_n(other)}·{e}²)/{_n(own)}) − {e} = {self._period(free)}"
        )
        return self.cost((at, free) if fixed_item == 0 else (free, at), (line,))

    def best(self) -> Worked | None:
        """The point of the cell with the least π, open edges included, or None if the cell is empty."""
        (lead_start, _), (_, companion_end) = self.step_ends
        if lead_start >= companion_end:
            return None
        ends = [[end for end in ends if 0 < end < math.inf] for ends in self.step_ends]
        options = [self.solution_point(), self.diagonal()]
        options += [self.edge(item, at) for item in (0, 1) for at in ends[item]]
        corners = [*product(*ends), *((end, end) for end in ends[0] + ends[1])]
        options += [self.cost(corner) for corner in corners]
        return min((each for each in options if self.contains(each.periods)), key=lambda each: each.cost_rate)

    def contains(self, periods: Sequence[float]) -> bool:
        """Whether a point with T₁ ≤ T₂ lies in the cell or on one of its edges."""
        (low, high), (bottom, top) = self.step_ends
        return low <= periods[0] <= min(high, periods[1]) and bottom <= periods[1] <= top

    def just_over(self, periods: Sequence[float]) -> tuple[bool, bool]:
        """Whether each period must be just over a break for the point to belong to this cell."""
        lead, other = (period == low for period, (low, _) in zip(periods, self.step_ends, strict=True))
        return lead, other or (lead and periods[0] == periods[1])


# Each cell that is not empty, with its best point by hand.
ByHand = list[tuple[HandCell, Worked]]


def cell_at(scenario: Scenario, point: Sequence[float]) -> Cell:
    """The cell that contains a point."""
    return scenario.items[0].holding.step_at(point[0]), scenario.items[1].holding.step_at(point[1])


def every_cell(scenario: Scenario) -> ByHand:
    lead, other = (range(len(item.holding.rates)) for item in scenario.items)
    cells = (HandCell(scenario, cell) for cell in product(lead, other))
    return [(cell, best) for cell in cells if (best := cell.best())]


def orders(scenario: Scenario, periods: Sequence[float]) -> tuple[Point, tuple[str, str]]:
    """The two order quantities for the given periods, and their arithmetic."""
    (d1, d2), r = starting_demands(scenario), scenario.items[1].attach_rate
    one, two = map(PeriodText(scenario).period, periods)
    first, second = d1 * periods[0], d2 * periods[1] + r * d1 * periods[0]
    return (first, second), (
        f"q₁ = {_n(d1)}·{one} = {text.quantity(first)}",
        f"q₂ = {_n(d2)}·{two} + {_n(r)}·{_n(d1)}·{one} = {text.quantity(second)}",
    )


def against_exact(by_hand: Sequence[float], exact: Sequence[float], shown: str, other_cell: bool = False) -> str:
    """A sentence on how far the hand method is from the exact value, which ``shown`` gives in words.

    ``other_cell`` means that the two results lie in different cells.
    """
    error = max(abs(mine - true) / (true or mine or 1) for mine, true in zip(by_hand, exact, strict=True))
    words = f"Exact: {shown}. The hand method is off by {text.percent(error)}"
    if error > ROUGH:
        return f"{words}: too rough here, since it takes demand as constant and θ as small."
    return f"{words}, but lands across a break: too rough to settle the cell." if other_cell else f"{words}."
