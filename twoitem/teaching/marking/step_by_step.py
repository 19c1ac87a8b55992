"""The questions that lead a student through an exercise, and the marking of each."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import product

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.files.values import read_value
from twoitem.model.fields import ANY_NUMBER
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import SolutionPoint
from twoitem.solvers.period_text import PeriodText
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import RULES, HandCell, HandPoint
from twoitem.teaching.marking.mistakes import Mistake, mistaken_scenarios
from twoitem.teaching.marking.tolerances import COST_TOLERANCE, Typed, allowed_range, slip_of

OSCILLATES = "Nowhere: it oscillates"
_OTHER_SIDE = "Right by the hand method, but an exact period is on the other side of a break."
_ONLY_EXACT = "right for the exact equations, but not for the hand method"
_FIRST, _PERIODS = (0, 0), ("T₁", "T₂")
# Each cell's solution point by hand.
_SolutionPoints = dict[tuple[int, ...], HandPoint]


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
    working: Sequence[str]
    numbers: dict[str, tuple[float, ...]] = field(default_factory=dict)
    mistaken: Sequence[tuple[Mistake, dict[str, float]]] = ()
    decimals: int = 2
    carried_error: float = 0
    options: dict[str, str] = field(default_factory=dict)
    right: Collection[str] = ()

    def slips(self, written: Sequence[str]) -> list[str]:
        """A sentence for each typed number that is wrong, and one for each likely mistake."""
        typed = {
            label: Typed.of(read_value(each, ANY_NUMBER, "year"), each, self.decimals, most=6)
            for label, each in zip(self.numbers, written, strict=True)
        }
        slips, causes = [], defaultdict(list)
        for label, right in self.numbers.items():
            slip = slip_of(typed[label].number, *allowed_range(right, 0.5 / 10**self.decimals))
            if mistakes := self._likely_mistakes(label, typed):
                causes[", or if ".join(mistake.value for mistake in mistakes)].append(label)
                slip = _ONLY_EXACT if typed[label].fits(right[-1]) else slip_of(typed[label].number, right[0], right[0])
            if slip:
                slips.append(f"{label} is {slip}.")
        return slips + [f"You get this {text.listed(labels)} if {cause}." for cause, labels in causes.items()]

    def _likely_mistakes(self, label: str, typed: dict[str, Typed]) -> list[Mistake]:
        """The mistakes that explain one typed number.

        A number can fit a mistake by chance. So every number that the mistake changes must fit it, unless this one
        fits to four decimals.
        """
        mine, right = typed[label], self.numbers[label]
        all_exact = all(typed[each].fits(values[-1]) for each, values in self.numbers.items())
        if mine.fits(right[0], self.carried_error) or (all_exact and mine.decimals < 4):
            return []
        is_enough = mine.decimals >= 4 and not mine.fits(right[-1])
        error = 0 if all_exact else self.carried_error
        fitting = (
            mistake
            for mistake, values in self.mistaken
            if label in values
            and all(typed[each].fits(values[each], error) for each in ([label] if is_enough else values))
        )
        return list(dict.fromkeys(fitting))


def parts(exercise: Exercise) -> list[Part]:
    """The questions that lead from the first cell to the best one. The working follows the exact values."""
    scenario = exercise.scenario
    points = {best.cell.steps: best.cell.solution_point() for best in exercise.by_hand}
    mistaken = [(mistake, HandCell(changed, _FIRST)) for mistake, changed in mistaken_scenarios(scenario)]
    steps = product(*(range(len(item.holding.rates)) for item in scenario.items))
    mistaken += [(Mistake.WRONG_RATE, HandCell(scenario, cell)) for cell in steps if cell != _FIRST]
    return [
        _slopes(points[_FIRST].cell, mistaken),
        _solution_point(exercise, points[_FIRST], mistaken),
        _first_move(exercise, points),
        _last_move(exercise, points),
        _best_cell(exercise),
    ]


def _slopes(first: HandCell, mistaken: Sequence[tuple[Mistake, HandCell]]) -> Part:
    return Part(
        f"Start in {first.name}, the cell of the shortest periods. Work out the hand method's a and b: each "
        "item's cost of holding and spoilage, times its demand.",
        RULES[0],
        first.slope_lines,
        {"a": (first.a,), "b": (first.b,)},
        [(mistake, values) for mistake, cell in mistaken for values in ({"a": cell.a}, {"b": cell.b})],
        decimals=0,
    )


def _solution_point(exercise: Exercise, point: HandPoint, mistaken: Sequence[tuple[Mistake, HandCell]]) -> Part:
    points = [(mistake, cell.solution_point()) for mistake, cell in mistaken]
    points.append((Mistake.LEAD_LASTS_LONGER, point.cell.stationary_point()))
    return Part(
        "By hand, which periods would be best if those rates always applied? They are the cell's solution point.",
        " ".join(RULES[2:4]),
        point.lines,
        dict(zip(_PERIODS, zip(point.periods, exercise.trace.iterations[0].point, strict=True), strict=True)),
        [(mistake, dict(zip(_PERIODS, each.periods, strict=True))) for mistake, each in points],
        carried_error=0.0005,
    )


def _first_move(exercise: Exercise, points: _SolutionPoints) -> Part:
    scenario, solution = exercise.scenario, exercise.trace.iterations[0]
    right = {cell_name(scenario, points[_FIRST].lands_in): _OTHER_SIDE}
    right[cell_name(scenario, solution.lands_in)] = "Right."
    return Part(
        "Which cell does that point lie in?",
        "Find each period's row of the table. A period on a break pays the earlier rate.",
        [_move(points[_FIRST], solution)],
        options={each.cell.name: _why_not_in(each.cell, points[_FIRST].periods) for each in points.values()} | right,
        right=right,
    )


def _why_not_in(cell: HandCell, point: Sequence[float]) -> str:
    needs = [
        f"{symbol} over {text.exact(low)}" if period <= low else f"{symbol} ≤ {text.exact(high)}"
        for symbol, period, (low, high) in zip(_PERIODS, point, cell.step_ends, strict=True)
        if not low < period <= high
    ]
    return f"{cell.name} needs {text.listed(needs)}, but the point is {PeriodText(cell.scenario).point(point)}."


def _last_move(exercise: Exercise, points: _SolutionPoints) -> Part:
    scenario, trace, by_hand = exercise.scenario, exercise.trace, [_FIRST]
    while by_hand[-1] not in by_hand[:-1]:
        by_hand.append(points[by_hand[-1]].lands_in)
    right = {cell_name(scenario, by_hand[-1]) if by_hand[-1] == by_hand[-2] else OSCILLATES: _OTHER_SIDE}
    right[OSCILLATES if trace.cycle else cell_name(scenario, trace.iterations[-1].cell)] = "Right."
    options = {point.cell.name: _why_no_end_at(point) for point in points.values()}
    options[OSCILLATES] = "It does not oscillate: it reaches a cell whose solution point lies in that same cell."
    return Part(
        "Solve again at that cell's rates, and repeat. In which cell does this end?",
        "It ends when a point lies in the cell that gave it. It oscillates if it returns to an earlier cell.",
        [_move(points[solution.cell], solution) for solution in trace.iterations],
        options=options | right,
        right=right,
    )


def _why_no_end_at(point: HandPoint) -> str:
    scenario = point.cell.scenario
    gives = f"By hand, {point.cell.name} gives {PeriodText(scenario).point(point.periods)}, which lies in"
    if point.lands_in == point.cell.steps:
        return f"{gives} that same cell. But the moves from the first cell never reach it."
    return f"{gives} {cell_name(scenario, point.lands_in)}. It can only end in a cell that holds its own point."


def _move(by_hand: HandPoint, solution: SolutionPoint) -> str:
    """One move of Step 1 by hand, and also exactly if that ends in another cell."""
    write, lands_in = PeriodText(by_hand.cell.scenario).point, cell_name(by_hand.cell.scenario, solution.lands_in)
    exact = "" if by_hand.lands_in == solution.lands_in else f" by hand, but exactly {write(solution.point)}"
    return f"{by_hand.cell.name} gives {write(by_hand.periods)}{exact}, which lies in {lands_in}."


def _best_cell(exercise: Exercise) -> Part:
    optimum, exact = exercise.optimum, cell_optima(exercise.optimum)
    best = cell_name(optimum.scenario, optimum.steps)
    nearly_best = exact.steps[:, exact.cost_rate <= optimum.cost_rate * (1 + COST_TOLERANCE)].T.tolist()
    close = f"Close enough: its π is within {text.percent(COST_TOLERANCE)} of the lowest."
    points = {each.cell.name: f"{each.in_its_cell}, π = {text.cost(each.cost_rate)}" for each in exercise.by_hand}
    lines = [f"{name}: {point}" for name, point in points.items()]
    best_by_hand = min(exercise.by_hand, key=lambda each: each.cost_rate).cell.name
    right = {best_by_hand: "Right by the hand method."}
    right |= {cell_name(optimum.scenario, cell): close for cell in nearly_best} | {best: "Right."}
    wrong = {name: f"By hand, the best of {name} is {each}. Another cell costs less." for name, each in points.items()}
    return Part(
        "Find the best point of every cell. Which cell has the lowest π?",
        "A solution point that lies in its own cell is the best there. Otherwise try T₁ = T₂ and the cell's edges. "
        f"{RULES[4]} {RULES[1]}",
        [*lines, f"π is lowest in {best}{'' if best_by_hand == best else ' when it is computed exactly'}."],
        options=wrong | right,
        right=right,
    )
