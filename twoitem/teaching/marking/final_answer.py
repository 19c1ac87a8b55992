"""Marks the four answers to an exercise, as they were typed: one mark for the periods and one for the orders."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from numbers import Real

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name, share_above
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files.table import NO_VALUE
from twoitem.files.values import read_value
from twoitem.files.workbook import Percentage
from twoitem.model.fields import SELLING_PERIOD, Field
from twoitem.model.scenario import Item, Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.period_text import policy_point, split_just_over
from twoitem.solvers.policy import Policy
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import HandCell
from twoitem.teaching.marking.mistakes import Mistake, Remark, mistaken_scenarios
from twoitem.teaching.marking.orders import OrderRule
from twoitem.teaching.marking.tolerances import COST_TOLERANCE, Typed, rounds_to, slip_of

MARKING = (
    f"The periods earn one mark if their π is within {text.percent(COST_TOLERANCE)} of the lowest, and the orders "
    "earn one if they fit your periods. The hand method is enough, with two decimals in each answer."
)

_ORDER = Field("Order quantity", "q", "units", "positive", "How much of the item to order.")
_ANSWERS = {"T₁": SELLING_PERIOD, "T₂": SELLING_PERIOD, "q₁": _ORDER, "q₂": _ORDER}


@dataclass(frozen=True)
class Marked:
    """The marks for one attempt. ``numbers`` are T₁, T₂, q₁ and q₂ as read, with None for any that could not be."""

    periods_right: bool
    quantities_right: bool
    remarks: tuple[Remark, ...]
    numbers: tuple[float | None, ...]

    @property
    def score(self) -> int:
        return self.periods_right + self.quantities_right

    @property
    def feedback(self) -> str:
        return " ".join(remark.words for remark in self.remarks)

    @property
    def mistakes(self) -> tuple[Mistake, ...]:
        """Each kind once, in the order of the answers."""
        return tuple(dict.fromkeys(remark.mistake for remark in self.remarks if remark.mistake))


def mark_answers(exercise: Exercise, written: Sequence[object]) -> Marked:
    """Mark T₁, T₂, q₁ and q₂, each given as text or as a number. A blank or unreadable one is wrong, and is no error.

    Orders are judged for the student's own periods, so that one mistake is not counted twice.
    """
    answers = [_read(symbol, cell, exercise.scenario) for symbol, cell in zip(_ANSWERS, written, strict=True)]
    numbers = tuple(answer.number if isinstance(answer, Typed) else None for answer in answers)
    faults, order_faults = ([each for each in pair if isinstance(each, Remark)] for pair in (answers[:2], answers[2:]))
    if not faults:
        just_over = [split_just_over(str(cell))[1] for cell in written[:2]]
        readings, faults = _readings(exercise.scenario, [number or 0 for number in numbers[:2]], just_over)
    if faults:
        unmarked = Remark("The orders cannot be marked without periods for them to fit.", faults[0].mistake)
        return Marked(False, False, (*faults, *(order_faults or [unmarked])), numbers)
    periods, orders = _mark_periods(exercise, readings), _mark_orders(exercise, readings[0], *answers[2:])
    return Marked(not periods.mistake, not any(each.mistake for each in orders), (periods, *orders), numbers)


def _read(symbol: str, cell: object, scenario: Scenario) -> Typed | Remark:
    """The cell's number, or else why it has none."""
    if str(cell).strip().casefold() in NO_VALUE:
        return Remark(f"{symbol} is blank.", Mistake.BLANK)
    field = _ANSWERS[symbol]
    if isinstance(cell, str):
        cell, _ = split_just_over(cell)
        # No order is as large as 114,325, and no period as long as 1,250, so these commas are decimal.
        if re.fullmatch(r"\d{2,3},\d{3}" if field is _ORDER else r"\d,\d{3}", cell):
            cell = cell.replace(",", ".")
    elif isinstance(cell, Real) and not isinstance(cell, int | Percentage):
        cell = float(cell)  # NumPy's numbers
    try:
        number = read_value(cell, field, scenario.time_unit)
    except TwoItemError as error:
        return Remark(f"{symbol} cannot be read: {error}", Mistake.UNREADABLE)
    if not field.accepts(number):
        return Remark(f"{symbol} is not allowed: {field.complaint(number)}", Mistake.NOT_ALLOWED)
    return Typed.of(number, cell, fewest=0, most=2)


def _mark_orders(exercise: Exercise, given: Policy, first: Typed | Remark, second: Typed | Remark) -> list[Remark]:
    rule = OrderRule(exercise, given.periods)

    def mark(item: int, order: Typed | Remark) -> Remark:
        if isinstance(order, Remark):
            return order
        symbol, equation = text.subscript("q", item + 1), f"See equation ({6 + item})."
        if item and (mistake := rule.mistake_in(order, first if isinstance(first, Typed) else None)):
            return Remark(f"{mistake.value}. {equation}", mistake)
        if slip := slip_of(order.number, *rule.ends[item]):
            return Remark(f"{symbol} is {slip} for your periods. {equation}", Mistake.WRONG_ORDER)
        return Remark(f"{symbol} is right for your periods.")

    return [mark(0, first), mark(1, second)]


def rate_falls_at(item: Item, period: float) -> bool:
    """Whether the period is a break with a cheaper rate after it. The task says to type that for "just over"."""
    step, holding = item.holding.step_at(period), item.holding
    return period in holding.breaks and holding.rates[step + 1] < holding.rates[step]


def _readings(scenario: Scenario, periods: list[float], just_over: list[bool]) -> tuple[list[Policy], list[Remark]]:
    """The policies that the periods can stand for, cheapest first, or else the reasons why there is none."""
    if periods[0] > periods[1]:
        return [], [Remark("T₁ must not be longer than T₂.", Mistake.LEAD_LASTS_LONGER)]
    sides = [
        {period in item.holding.breaks} if over else {False, rate_falls_at(item, period)}
        for item, period, over in zip(scenario.items, periods, just_over, strict=True)
    ]
    try:
        policies = [evaluate(scenario, periods, just_over=flags) for flags in product(*sides)]
    except ScenarioError as error:
        return [], [Remark(problem.message, Mistake.NOT_ALLOWED) for problem in error.problems]
    return sorted(policies, key=lambda policy: policy.cost_rate), []


def _mark_periods(exercise: Exercise, readings: Sequence[Policy]) -> Remark:
    """The cheapest reading decides the mark."""
    optimum, given = exercise.optimum, readings[0]
    if share_above(given, optimum) <= COST_TOLERANCE:
        best = f"{policy_point(optimum)} with {text.cost(optimum.cost_rate)}"
        cost = text.cost(given.cost_rate)
        return Remark(f"{_the_periods(given)} are right: they give π = {cost}, and the exact optimum is {best}.")
    # A cell's best point can lie on a break and not over it. It is then read as the worked solution lists it.
    best_in = {best.cell.steps for best in exercise.by_hand if rounds_to(best.periods, given.periods)}
    # The exact best points are slow to find, and each is within a tenth of the one by hand.
    is_near = np.isclose([best.periods for best in exercise.by_hand], given.periods, rtol=0.1, atol=0.005).all(axis=1)
    if given.steps not in best_in and is_near.any():
        exact = cell_optima(optimum)
        listed = zip(exact.steps.T.tolist(), exact.periods.T.tolist(), strict=True)
        best_in |= {tuple(cell) for cell, point in listed if rounds_to(point, given.periods)}
    given = next((each for each in readings if each.steps in best_in), given)
    mistake, what_they_are = _diagnosis(exercise, given, given.steps in best_in)
    where = (
        f"{_the_periods(given)} lie in {cell_name(given.scenario, given.steps)} and give π = "
        f"{text.cost(given.cost_rate)}, {text.percent(share_above(given, optimum))} above the lowest."
    )
    return Remark(" ".join(filter(None, (where, what_they_are, _hint(optimum, given)))), mistake)


def _the_periods(given: Policy) -> str:
    return f"The periods, read as {policy_point(given)}," if any(given.just_over) else "The periods"


def _diagnosis(exercise: Exercise, given: Policy, best_in_its_cell: bool) -> tuple[Mistake, str]:
    """The mistake behind wrong periods, with a sentence if they are a point that is known."""
    trace, scenario, best_cell = exercise.trace, exercise.scenario, exercise.optimum.steps
    if given.steps != best_cell:
        if trace.policy.steps == given.steps and rounds_to(trace.policy.periods, given.periods):
            return Mistake.PROCEDURES_ANSWER, "The procedure on the Method page ends here too."
        if best_in_its_cell:
            return Mistake.BEST_OF_ANOTHER_CELL, "They are the best in that cell."
    for solution in (*trace.iterations, *(near.solution for near in trace.neighbours if near.solution)):
        if solution.cell != solution.lands_in == given.steps:
            points = solution.point, HandCell(scenario, solution.cell).solution_point().periods
            if any(rounds_to(point, given.periods) for point in points):
                name = cell_name(scenario, solution.cell)
                return Mistake.RATES_NOT_PAID, f"They would be the best if the rates of {name} always applied."
    if not best_in_its_cell:
        for mistake, changed in mistaken_scenarios(scenario):
            cell = HandCell(changed, best_cell)
            if any(rounds_to(each.periods, given.periods) for each in (cell.solution_point(), cell.best())):
                return mistake, f"The hand method gives them if {mistake.value}."
    return Mistake.WRONG_IN_RIGHT_CELL if given.steps == best_cell else Mistake.WRONG_CELL, ""


def _hint(optimum: Policy, given: Policy) -> str:
    """Say where the optimum is, as seen from wrong periods."""
    if given.steps != optimum.steps:
        breaks = (item.holding.breaks for item in optimum.scenario.items)
        on_edge = any(period in own for period, own in zip(optimum.periods, breaks, strict=True))
        return f"The optimum is {'on an edge of' if on_edge else 'in'} another cell."
    errors = [mine / best - 1 for mine, best in zip(given.periods, optimum.periods, strict=True)]
    slips = [
        f"{text.subscript('T', number)} is too {'long' if error > 0 else 'short'}"
        for number, error in enumerate(errors, start=1)
        if abs(error) > max(map(abs, errors)) / 3
    ]
    return f"The cell is right, but {' and '.join(slips)}."
