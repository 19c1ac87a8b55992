"""Exercises as rows of text: a problem, its worked solution, and a set's answers."""

import re
from collections.abc import Sequence

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.teaching.equations import BREAK, CELL
from twoitem.teaching.exercises import Exercise
from twoitem.teaching.hand_method import HandCell, order_lines
from twoitem.teaching.marking.accepted import accepted_answers
from twoitem.text import Rows

SETTING = (
    "One order stocks both items. How long an item lasts, its selling period T, sets the holding rate for all of its "
    f"stock. The cost rate π is the order's cost (A, holding and spoilage) divided by T₁ + T₂. {BREAK} {CELL}"
)
PROCEDURE = "the procedure in the paper by Wang, Tung, Chien and Hung"
ACCEPTED = (
    "The range under an answer is accepted if the student's other answers are as printed. T₁ and T₂ are judged "
    "together, by their exact π, so a pair near the ends of both ranges can fail, and a pair outside them can pass. "
    "A π worked out by hand is approximate, and is not marked. Orders are judged for the student's own periods. "
    "Where q₂ has several ranges, the values between them come from a mistake with r·f₁."
)


def problem_rows(scenario: Scenario) -> Rows:
    """Both items side by side, as the paper prints them. They share their breaks."""
    lead, other = items = scenario.items
    rows = [
        ["", "Item 1", "Item 2"],
        ["Ordering cost A (per order of both)", text.exact(scenario.ordering_cost), ""],
        ["Unit cost c (per unit)", *(text.exact(item.unit_cost) for item in items)],
        ["Deterioration θ (per year)", *(text.exact(item.deterioration) for item in items)],
        ["Extra Item 2 sold with each Item 1 (r)", "", text.exact(other.attach_rate)],
        ["Demand f(t) (units per year)", *(item.demand.in_text() for item in items)],
    ]
    for step, holding_rates in enumerate(zip(lead.holding.rates, other.holding.rates, strict=True)):
        low, high = map(text.exact, lead.holding.step_ends(step))
        if step == 0:
            name = f"Holding rate h (per unit per year), if T ≤ {high}"
        else:
            name = f"… if {low} < T ≤ {high}" if step < len(lead.holding.breaks) else f"… if T > {low}"
        rows.append([name, *map(text.exact, holding_rates)])
    return rows


def hand_rows(exercise: Exercise) -> Rows:
    """Every cell's best point by the hand method, cheapest first."""
    rows = [["Cell", "a", "b", "Best point by hand", "Its π"]]
    for best in sorted(exercise.by_hand, key=lambda best: best.cost_rate):
        cell = best.cell
        rows.append([cell.name, text.number(cell.a), text.number(cell.b), best.in_its_cell, text.cost(best.cost_rate)])
    return rows


def working(exercise: Exercise) -> list[str]:
    """The arithmetic for the optimal cell, and then the exact optimum."""
    optimum, cell = exercise.optimum, HandCell(exercise.scenario, exercise.optimum.steps)
    exact = f"Exact: T = {policy_point(optimum)}, q = ({', '.join(map(text.quantity, optimum.quantities))})"
    orders = ", ".join(order_lines(exercise.scenario, cell.best().periods))
    return [f"In {cell.name}: {', '.join(cell.slope_lines)}", *cell.best().lines, orders, exact]


def procedure_in_brief(exercise: Exercise) -> str:
    trace, scenario = exercise.trace, exercise.scenario
    path = " → ".join(cell_name(scenario, solution.cell) for solution in trace.iterations)
    ending = f"returns to {cell_name(scenario, trace.cycle[0])}" if trace.cycle else "ends there"
    answer = f"{policy_point(trace.policy)} with π = {text.cost(trace.policy.cost_rate)}"
    return f"The procedure goes {path}, and {ending}. After trying the cells nearby, it chooses {answer}."


def key_rows(exercises: Sequence[Exercise]) -> Rows:
    """A row for each problem. What is accepted for an answer stands under it, a range to a line."""
    rows = [["Problem", "Cell", "T₁", "T₂", "q₁", "q₂", "Lowest π", "Procedure's π"]]
    for each in exercises:
        optimum = each.optimum
        periods = map(PeriodText(each.scenario).period, optimum.periods, optimum.just_over)
        exact = [*periods, *map(text.quantity, optimum.quantities), text.cost(optimum.cost_rate)]
        accepted = (re.sub(r"(?<=[;,]) | (?=or )", "\n", ranges) for ranges in accepted_answers(each))
        answers = map("{}\n{}".format, exact, accepted)
        cell = cell_name(each.scenario, optimum.steps)
        rows.append([str(each.seed), cell, *answers, text.cost(each.trace.policy.cost_rate)])
    return rows
