"""The tour's screens, which build up from one item to the paper's Example 1.

A screen has one idea and one slider. A *position* is what the screen says and shows at one value of that slider.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate, solve, solve_many
from twoitem.solvers.cell_optima import cell_optima
from twoitem.solvers.paper import trace_procedure
from twoitem.solvers.policy import Policy
from twoitem.solvers.solution_points import Point, SolutionPoint

_ONE_ITEM = EXAMPLE_1.replace({"items": EXAMPLE_1.to_dict()["items"][:1], "items.0.holding": {"rates": [8]}})
_NO_SPOILAGE = _ONE_ITEM.replace({"items.0.deterioration": 0})
_ONE_BREAK = _ONE_ITEM.replace({"items.0.holding": {"breaks": [0.4], "rates": [8, 10]}})
_LASTS = "Item 1 lasting T₁"


@dataclass(frozen=True)
class Position:
    """``value`` is the slider's. ``result`` is a line of numbers under the ``words``.

    Only the paper's steps have a ``solution``, the point that a step found, with its cell's ``nearest`` point to it,
    and ``candidates``, those kept so far.
    """

    value: str
    words: str
    policy: Policy
    result: str = ""
    solution: SolutionPoint | None = None
    nearest: Point | None = None
    candidates: tuple[Policy, ...] = ()


@dataclass(frozen=True)
class Screen:
    """``control`` is the slider's label, and ``start`` is the value at which it starts."""

    title: str
    control: str
    start: str
    positions: Sequence[Position]


def _hundredths(first: int, last: int, by: int = 1) -> list[float]:
    return [count / 100 for count in range(first, last + 1, by)]


def _lasting(scenario: Scenario, periods: Sequence[float]) -> list[tuple[str, Policy]]:
    return [(text.duration(period, scenario.time_unit), evaluate(scenario, [period])) for period in periods]


def one_order() -> Screen:
    words = (
        "Which order size is cheapest? About 300 units sell yearly. "
        "Keeping one for a year costs 8: the holding rate h₁. Each order lasts a time T₁."
    )
    positions = [Position(value, words, policy) for value, policy in _lasting(_NO_SPOILAGE, _hundredths(20, 100, 2))]
    return Screen("Economic order quantity (EOQ)", _LASTS, "0.7 years", positions)


def its_cost() -> Screen:
    words = (
        "Placing an order costs 500. The cost rate π adds ordering and holding costs, per year. "
        f"The star is the EOQ, the cheapest order: about {solve(_NO_SPOILAGE).quantities[0]:.0f} units."
    )
    positions = [Position(value, words, policy) for value, policy in _lasting(_NO_SPOILAGE, _hundredths(20, 140, 2))]
    return Screen("What it costs", _LASTS, "0.3 years", positions)


def spoilage() -> Screen:
    words = "Stock spoils at the deterioration rate θ, so the order must be larger. Dashed: no spoilage."
    positions = []
    for theta in _hundredths(5, 200, 5):
        policy = evaluate(_ONE_ITEM.replace({"items.0.deterioration": theta}), [0.7])
        result = f"{text.quantity(policy.units_deteriorated[0])} units spoil, at a cost of 10 each."
        positions.append(Position(f"{text.exact(theta)} per year", words, policy, result))
    return Screen("This model adds spoilage", "Deterioration θ", "1.2 per year", positions)


def a_break() -> Screen:
    words = (
        "The holding rate steps up at a set time, called a break. "
        "If an order lasts longer, all of it pays the higher rate, so π jumps."
    )
    positions = [Position(value, words, policy) for value, policy in _lasting(_ONE_BREAK, _hundredths(26, 80))]
    return Screen("It adds breaks", _LASTS, "0.32 years", positions)


def second_item() -> Screen:
    words = "Item 2 shares the order and lasts T₂, at least as long. It sells faster while Item 1 is in stock."
    positions = [
        Position(text.exact(r), words, evaluate(EXAMPLE_1.replace({"items.1.attach_rate": r}), [0.3, 0.6]))
        for r in _hundredths(10, 400, 10)
    ]
    return Screen("It adds a second item", "Extra Item 2 sold with each Item 1 (r)", "3", positions)


def the_grid() -> Screen:
    words = (
        "Breaks divide the choices into cells H(h₁, h₂), one per pair of holding rates. Bluer is cheaper. "
        "π is now total cost per order ÷ (T₁ + T₂)."
    )
    cells, positions = cell_optima(solve(EXAMPLE_1)), []
    for periods, just_over in zip(cells.periods.T.tolist(), cells.just_over.T.tolist(), strict=True):
        best = evaluate(EXAMPLE_1, periods, just_over=just_over)
        result = f"Best π here: {text.cost(best.cost_rate)}"
        positions.append(Position(cell_name(EXAMPLE_1, best.steps), words, best, result))
    return Screen("The grid", "Cell", "H(8, 5)", positions)


def staying_and_jumping() -> Screen:
    last_break = EXAMPLE_1.items[1].holding.breaks[-1]
    costs, positions = range(250, 1001, 10), []
    for cost, optimum in zip(costs, solve_many(EXAMPLE_1.replace({"ordering_cost": a}) for a in costs), strict=True):
        assert isinstance(optimum, Policy)
        if optimum.periods[1] < last_break:
            words = (
                "The more it costs to place an order, the longer the order should last. "
                "Raise A: the optimum moves to the break, stays there, then jumps past it."
            )
        elif optimum.periods[1] == last_break:
            words = (
                "The optimum stays on the break. Lasting longer would raise the holding rate on all of Item 2, "
                "which costs more than it saves. Keep raising A."
            )
        else:
            words = (
                "The optimum has jumped past the break. Spreading so high an ordering cost over more time "
                "now saves more than the higher holding rate costs."
            )
        positions.append(Position(str(cost), words, optimum))
    return Screen("Why the optimum jumps", "Ordering cost A", "280", positions)


def papers_steps() -> Screen:
    trace, optimum = trace_procedure(EXAMPLE_1), solve(EXAMPLE_1)
    answer, (first, second), kept = trace.policy, trace.iterations, 1
    starts = (
        "Its method starts in the yellow cell. If those holding rates applied everywhere, "
        "the dot would be best. But it lies in another cell. Slide on."
    )
    repeats = "Repeat with that cell's holding rates. Now the dot lies in its own cell, so it is a candidate (square)."
    positions = [
        Position("Step 1", starts, answer, solution=first),
        Position("Step 1", repeats, answer, solution=second, candidates=trace.candidates[:kept]),
    ]
    for near in trace.neighbours:
        if near.solution:
            kept += not near.excluded
            words = "With this neighbouring cell's holding rates, the dot would be best. " + (
                "The nearest edge belongs to the cell on the left, so no candidate is added."
                if near.excluded
                else "The cell's nearest point to it is another candidate."
            )
            positions.append(
                Position("Step 2", words, answer, "", near.solution, near.nearest, trace.candidates[:kept])
            )
    cheapest = "The candidate with the lowest π is the paper's answer (diamond)."
    exact = "This was its Example 1. Searching every cell finds the exact optimum (star): almost the same answer."
    for value, words, policy in (("Step 3", cheapest, answer), ("Check", exact, optimum)):
        result = f"π = {text.cost(policy.cost_rate)}. The shop pays {text.cost(policy.calendar_cost_rate)} per year."
        positions.append(Position(value, words, policy, result, candidates=trace.candidates))
    return Screen("The paper by Wang, Tung, Chien and Hung", "Method", "Step 1", positions)
