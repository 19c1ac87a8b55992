"""The figures that Wang, Tung, Chien and Hung printed, beside recomputed ones."""

from functools import cache
from typing import NamedTuple

from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_2, PRESETS
from twoitem.solvers.paper import solution_point, trace_procedure
from twoitem.solvers.policy import Policy

MISPRINTED_POINT, MISPRINTED_COST = (0.2, 0.4), 1247.71
# For each cell the paper prints the solution point and, if the cell gives one, the candidate and its π.
_CELLS = {
    "Example 1": {
        (0, 0): ((0.3893, 0.5705), None, None),
        (1, 2): ((0.3889, 0.4416), (0.3889, 0.4416), 1203.75),
        (0, 2): ((0.4202, 0.4309), (0.2, 0.4309), 1282.05),
        (0, 1): ((0.4074, 0.4896), (0.2, 0.4), 1227.70),
        (1, 1): ((0.3757, 0.5010), (0.3757, 0.4), 1155.23),
    },
    "Example 2": {
        (0, 0): ((0.3492, 0.4129), None, None),
        (1, 2): ((0.3487, 0.5109), (0.3487, 0.5109), 1162.88),
        (0, 2): ((0.3254, 0.5197), (0.2, 0.5197), 1222.57),
        (0, 1): ((0.3389, 0.4594), MISPRINTED_POINT, MISPRINTED_COST),
        (1, 1): ((0.3621, 0.4510), (0.3621, 0.4), 1234.12),
    },
}
_ANSWERS = {
    "Example 1": ((0.3757, 0.4), 1155.23, (112.847, 202.858)),
    "Example 2": ((0.3487, 0.5109), 1162.88, (104.725, 251.336)),
}


class CheckedFigure(NamedTuple):
    figure: str
    printed: str
    recomputed: str


@cache
def comparisons(example: str) -> tuple[CheckedFigure, ...]:
    """Each printed figure of "Example 1" or "Example 2", with the recomputed value to as many decimals."""
    scenario, rows = PRESETS[example].scenario, []
    trace = trace_procedure(scenario)

    def add(figure: str, printed: tuple[float, ...], recomputed: tuple[float, ...], decimals: int) -> None:
        written = (", ".join(f"{value:.{decimals}f}" for value in values) for values in (printed, recomputed))
        rows.append(CheckedFigure(figure, *written))

    for cell, (point, candidate, cost) in _CELLS[example].items():
        name = cell_name(scenario, cell)
        add(f"Solution point of {name}", point, solution_point(scenario, cell).point, 4)
        if candidate and cost:
            ours = next(policy for policy in trace.candidates if policy.steps == cell)
            add(f"Candidate in {name}", candidate, ours.periods, 4)
            add(f"π of the candidate in {name}", (cost,), (ours.cost_rate,), 2)
    periods, cost, quantities = _ANSWERS[example]
    add("Answer T₁, T₂", periods, trace.policy.periods, 4)
    add("Answer π", (cost,), (trace.policy.cost_rate,), 2)
    add("Answer q₁, q₂", quantities, trace.policy.quantities, 3)
    return tuple(rows)


def misprint_note(candidate: Policy) -> str:
    """A note on the one candidate whose printed cost is not what (10) gives. It is empty for any other."""
    if candidate.periods != MISPRINTED_POINT or candidate.scenario.numbers() != EXAMPLE_2.numbers():
        return ""
    return f"The paper prints {MISPRINTED_COST} here, which seems to be a misprint. Its answer is not affected."
