"""The questions that lead a student through an exercise, and the marking of each."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import product

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.files.values import read_value
from twoitem.model.fields import ANY_NUMBER
from twoitem.model.scenario import Scenario
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import Cell, Point, SolutionPoint
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.teaching import hand_method
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import ByHand, HandCell
from twoitem.teaching.marking.mistakes import Mistake, mistaken_scenarios
from twoitem.teaching.marking.tolerances import COST_TOLERANCE, allowed_range, slip_of

OSCILLATES = "Nowhere: it oscillates"
_OTHER_SIDE = "Right by the hand method, but an exact period is on the other side of a break."
_FIRST: Cell = (0, 0)


# A value for each of a part's numbers, by its label.
Values = dict[str, float]


@dataclass(frozen=True)
class _Typed:
    """A number with the decimals that it was typed to, since 0.0800 says more than 0.08."""

    number: float
    decimals: int

    @classmethod
    def read(cls, written: str, fewest_decimals: int) -> "_Typed":
        decimals = re.fullmatch(r"\d*[.,](\d{1,6})\d*", written.strip())
        return cls(read_value(written, ANY_NUMBER, "year"), max(len(decimals[1]) if decimals else 0, fewest_decimals))

    def fits(self, value: float, error: float = 0) -> bool:
        """Whether it is this value rounded, give or take a share ``error`` of it."""
        rounding = 0.500001 / 10**self.decimals
        return self.number == float(f"{value:.4g}") or abs(self.number - value) <= rounding + error * value


@dataclass(frozen=True)
class Part:
    """One part of an exercise that is worked in parts. ``working`` is shown afterwards.

    It asks either for ``numbers``, which maps each label to its values by hand and exactly, or for one of the
    ``options``, which maps each to what is said of it. Only those in ``right`` count. ``mistaken`` has the numbers
    that known mistakes give. ``decimals`` is the fewest that a number may be rounded to, and ``carried_error`` is the
    share by which rounding on the way to it can change it.
    """

    question: str
    hint: str
    working: tuple[str, ...]
    numbers: dict[str, tuple[float, ...]] = field(default_factory=dict)
    mistaken: Sequence[tuple[Mistake, Values]] = ()
    decimals: int = 2
    carried_error: float = 0
    options: dict[str, str] = field(default_factory=dict)
    right: Collection[str] = ()

    def slips(self, written: Sequence[str]) -> list[str]:
        """A sentence for each typed number that is wrong, and one for each likely mistake."""
        typed = {label: _Typed.read(each, self.decimals) for label, each in zip(self.numbers, written, strict=True)}
        slips, causes = [], defaultdict(list)
        for label, right in self.numbers.items():
            slip = slip_of(typed[label].number, *allowed_range(right, 0.5 / 10**self.decimals))
            if mistakes := self._likely_mistakes(label, typed):
                causes[", or if ".join(mistake.value for mistake in mistakes)].append(label)
                slip = slip or slip_of(typed[label].number, right[0], right[0])
            if slip:
                slips.append(f"{label} is {slip}.")
        return slips + [f"You get this {text.listed(labels)} if {cause}." for cause, labels in causes.items()]

    def _likely_mistakes(self, label: str, typed: dict[str, _Typed]) -> list[Mistake]:
        """The mistakes that explain one typed number.

        A number can fit a mistake by chance. So every number that the mistake changes must fit it, unless this one
        fits to four decimals.
        """
        mine, right = typed[label], self.numbers[label]
        all_exact = all(typed[each].fits(values[-1]) for each, values in self.numbers.items())
        if mine.fits(right[0], self.carried_error) or all_exact:
            return []
        is_enough = mine.decimals >= 4 and not mine.fits(right[-1])
        fitting = (
            mistake
            for mistake, values in self.mistaken
            if label in values
            and all(typed[each].fits(values[each], self.carried_error) for each in ([label] if is_enough else values))
        )
        return list(dict.fromkeys(fitting))


def parts(exercise: Exercise) -> list[Part]:
    """The questions that lead from the first cell to the best one. The working follows the exact values."""
    scenario, by_hand = exercise.scenario, hand_method.every_cell(exercise.scenario)
    cells = [cell for cell, _ in by_hand]
    mistaken = [(mistake, HandCell(changed, _FIRST)) for mistake, changed in mistaken_scenarios(scenario)]
    steps = product(*(range(len(item.holding.rates)) for item in scenario.items))
    mistaken += [(Mistake.WRONG_RATE, HandCell(scenario, (one, two))) for one, two in steps if one or two]
    return [
        _slopes(cells[0], mistaken),
        _solution_point(exercise, cells[0], mistaken),
        _first_move(exercise, cells),
        _last_move(exercise, cells),
        _best_cell(exercise.optimum, by_hand),
    ]


def _slopes(first: HandCell, mistaken: Sequence[tuple[Mistake, HandCell]]) -> Part:
    return Part(
        f"Start in {first.name}, the cell of the shortest periods. Work out the hand method's a and b: each "
        "item's cost of holding and spoilage, times its demand.",
        hand_method.RULES[0],
        first.slope_lines,
        {"a": (first.a,), "b": (first.b,)},
        [(mistake, values) for mistake, cell in mistaken for values in ({"a": cell.a}, {"b": cell.b})],
        decimals=0,
    )


def _solution_point(exercise: Exercise, first: HandCell, mistaken: Sequence[tuple[Mistake, HandCell]]) -> Part:
    point, labels = first.solution_point(), ("T₁", "T₂")
    points = [(mistake, cell.solution_point().periods) for mistake, cell in mistaken]
    points.append((Mistake.LEAD_LASTS_LONGER, first.stationary_point().periods))
    return Part(
        "Which periods would be best if those rates always applied? They are the cell's solution point.",
        " ".join(hand_method.RULES[2:4]),
        point.lines,
        dict(zip(labels, zip(point.periods, exercise.trace.iterations[0].point, strict=True), strict=True)),
        [(mistake, dict(zip(labels, periods, strict=True))) for mistake, periods in points],
        carried_error=0.0005,
    )


def _first_move(exercise: Exercise, cells: Sequence[HandCell]) -> Part:
    scenario, solution = exercise.scenario, exercise.trace.iterations[0]
    point = cells[0].solution_point().periods
    right = {cell_name(scenario, hand_method.cell_at(scenario, point)): _OTHER_SIDE}
    right[cell_name(scenario, solution.lands_in)] = "Right."
    return Part(
        "Which cell does that point lie in?",
        "Find each period's row of the table. A period on a break pays the earlier rate.",
        (_move(scenario, solution),),
        options={cell.name: _why_not_in(cell, point) for cell in cells} | right,
        right=right,
    )


def _why_not_in(cell: HandCell, point: Point) -> str:
    needs = [
        f"{symbol} over {text.exact(low)}" if period <= low else f"{symbol} ≤ {text.exact(high)}"
        for symbol, period, (low, high) in zip(("T₁", "T₂"), point, cell.step_ends, strict=True)
        if not low < period <= high
    ]
    return f"{cell.name} needs {text.listed(needs)}, but the point is {PeriodText(cell.scenario).point(point)}."


def _last_move(exercise: Exercise, cells: Sequence[HandCell]) -> Part:
    scenario, trace, path = exercise.scenario, exercise.trace, _path_by_hand(exercise.scenario)
    right = {cell_name(scenario, path[-1]) if path[-1] == path[-2] else OSCILLATES: _OTHER_SIDE}
    right[OSCILLATES if trace.cycle else cell_name(scenario, trace.iterations[-1].cell)] = "Right."
    options = {cell.name: _why_no_end_in(cell) for cell in cells}
    options[OSCILLATES] = "It does not oscillate: it reaches a cell whose solution point lies in that same cell."
    return Part(
        "Solve again at that cell's rates, and repeat. In which cell does this end?",
        "It ends when a point lies in the cell that gave it. It oscillates if it returns to an earlier cell.",
        tuple(_move(scenario, solution) for solution in trace.iterations),
        options=options | right,
        right=right,
    )


def _why_no_end_in(cell: HandCell) -> str:
    point = cell.solution_point().periods
    lands_in = hand_method.cell_at(cell.scenario, point)
    gives = f"By hand, {cell.name} gives {PeriodText(cell.scenario).point(point)}, which lies in"
    if lands_in == cell.cell:
        return f"{gives} that same cell. But the moves from the first cell never reach it."
    return f"{gives} {cell_name(cell.scenario, lands_in)}. It can only end in a cell that holds its own point."


def _move(scenario: Scenario, solution: SolutionPoint) -> str:
    """One move of Step 1 by hand, and also exactly if that ends in another cell."""
    point = HandCell(scenario, solution.cell).solution_point().periods
    same = hand_method.cell_at(scenario, point) == solution.lands_in
    exact = "" if same else f" by hand, but exactly {PeriodText(scenario).point(solution.point)}"
    name, lands_in = (cell_name(scenario, cell) for cell in (solution.cell, solution.lands_in))
    return f"{name} gives {PeriodText(scenario).point(point)}{exact}, which lies in {lands_in}."


def _best_cell(optimum: Policy, by_hand: ByHand) -> Part:
    exact, best = cell_optima(optimum), cell_name(optimum.scenario, optimum.steps)
    nearly_best = exact.steps[:, exact.cost_rate <= optimum.cost_rate * (1 + COST_TOLERANCE)].T.tolist()
    close = f"Close enough: its π is within {text.percent(COST_TOLERANCE)} of the lowest."
    write = PeriodText(optimum.scenario)
    points = {
        cell.name: f"{write.point(point.periods, cell.just_over(point.periods))}, π = {text.cost(point.cost_rate)}"
        for cell, point in by_hand
    }
    lines = [f"{name}: {point}" for name, point in points.items()]
    best_by_hand = min(by_hand, key=lambda each: each[1].cost_rate)[0].name
    right = {best_by_hand: "Right by the hand method."}
    right |= {cell_name(optimum.scenario, cell): close for cell in nearly_best} | {best: "Right."}
    wrong = {
        name: f"By hand, the best of {name} is {point}. Another cell costs less." for name, point in points.items()
    }
    return Part(
        "Find the best point of every cell. Which cell has the lowest π?",
        "A solution point that lies in its own cell is the best there. Otherwise try T₁ = T₂ and the cell's edges. "
        f"{hand_method.RULES[4]} {hand_method.RULES[1]}",
        (*lines, f"π is lowest in {best}{'' if best_by_hand == best else ' when it is computed exactly'}."),
        options=wrong | right,
        right=right,
    )


def _path_by_hand(scenario: Scenario) -> list[Cell]:
    """The cells that Step 1 visits by the hand method, up to and including the first that is visited twice."""
    path: list[Cell] = [_FIRST]
    while path[-1] not in path[:-1]:
        path.append(hand_method.cell_at(scenario, HandCell(scenario, path[-1]).solution_point().periods))
    return path
