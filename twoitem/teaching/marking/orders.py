"""Marks an order quantity for the student's own periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from twoitem import text
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import ByHand
from twoitem.teaching.marking.mistakes import Mistake, Remark
from twoitem.teaching.marking.tolerances import HALF_A_UNIT, allowed_range, rounds_to, slip_of


@dataclass(frozen=True)
class OrderRule:
    """What one item's order may be for some periods: its ``right`` values, and those that a known mistake gives."""

    item: int
    right: Sequence[float]
    mistaken: dict[float, Mistake]

    @cached_property
    def ends(self) -> tuple[float, float]:
        return allowed_range(self.right, HALF_A_UNIT)

    @cached_property
    def _rounded(self) -> list[float]:
        return [round(value, decimals) for value in self.right for decimals in (0, 1, 2)]

    def mark(self, quantity: float) -> Remark:
        """A mistake can change q₂ by less than the hand method's error, so the nearest of all the values decides."""
        symbol, equation = text.subscript("q", self.item + 1), f"See equation ({6 + self.item})."
        nearest = min([*self._rounded, *self.mistaken], key=lambda value: abs(value - quantity))
        if nearest not in self._rounded and abs(nearest - quantity) <= HALF_A_UNIT:
            return Remark(f"{self.mistaken[nearest].value}. {equation}", self.mistaken[nearest])
        if slip := slip_of(quantity, *self.ends):
            return Remark(f"{symbol} is {slip} for your periods. {equation}", Mistake.WRONG_ORDER)
        return Remark(f"{symbol} is right for your periods.")


def order_rules(exercise: Exercise, by_hand: ByHand, periods: Sequence[float]) -> tuple[OrderRule, ...]:
    """The orders may be worked out exactly or by hand, and before or after the periods were rounded."""
    scenario = exercise.scenario
    known = [each.periods for each in (exercise.optimum, *exercise.trace.candidates)]
    known += [best.periods for _, best in by_hand]
    points = sorted({tuple(periods), *(point for point in known if rounds_to(point, periods))})

    def orders(of: Scenario) -> list[Sequence[float]]:
        return [each for at in points for each in (evaluate(of, at).quantities, hand_method.orders(of, at)[0])]

    first, second = zip(*orders(scenario), strict=True)
    d1, d2 = hand_method.starting_demands(scenario)
    mistaken = {}
    for whole, (_, own) in zip(second, orders(scenario.replace({"items.1.attach_rate": 0})), strict=True):
        mistaken[round(own, 2)] = Mistake.NO_EXTRA_SALES
        mistaken[round(own + (whole - own) * d2 / d1, 2)] = Mistake.WRONG_EXTRA_SALES
    return OrderRule(0, first, {}), OrderRule(1, second, mistaken)
