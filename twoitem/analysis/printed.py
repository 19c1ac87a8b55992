"""The figures that Wang, Tung, Chien and Hung printed, beside recomputed ones, and what the comparison shows."""

from dataclasses import dataclass
from functools import cache

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.api import evaluate, solve
from twoitem.solvers.paper import solution_point, trace_procedure

# As printed, by the cell's steps: the solution point, and where it is a candidate, that point and its cost.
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
        (0, 1): ((0.3389, 0.4594), (0.2, 0.4), 1247.71),
        (1, 1): ((0.3621, 0.4510), (0.3621, 0.4), 1234.12),
    },
}
_ANSWERS = {
    "Example 1": ((0.3757, 0.4), 1155.23, (112.847, 202.858)),
    "Example 2": ((0.3487, 0.5109), 1162.88, (104.725, 251.336)),
}


@dataclass(frozen=True)
class Comparison:
    figure: str
    printed: str
    recomputed: str


@dataclass(frozen=True)
class Finding:
    title: str
    story: str
    preset: str


@cache
def comparisons(example: str) -> tuple[Comparison, ...]:
    """Each printed figure of "Example 1" or "Example 2", and ours to as many decimals."""
    scenario, rows = PRESETS[example].scenario, []
    trace = trace_procedure(scenario)

    def add(figure: str, printed: tuple[float, ...], recomputed: tuple[float, ...], decimals: int) -> None:
        rows.append(
            Comparison(figure, *(", ".join(f"{v:.{decimals}f}" for v in values) for values in (printed, recomputed)))
        )

    for cell, (point, candidate, cost) in _CELLS[example].items():
        name = cell_name(scenario, cell)
        add(f"Solution point of {name}", point, solution_point(scenario, cell).point, 4)
        if candidate and cost:
            ours = next(policy for policy in trace.candidates if policy.steps == cell)
            add(f"Candidate in {name}", candidate, ours.periods, 4)
            add(f"Its π in {name}", (cost,), (ours.cost_rate,), 2)
    periods, cost, quantities = _ANSWERS[example]
    add("Answer T₁, T₂", periods, trace.policy.periods, 4)
    add("Answer π", (cost,), (trace.policy.cost_rate,), 2)
    add("Answer q₁, q₂", quantities, trace.policy.quantities, 3)
    return tuple(rows)


@cache
def findings() -> tuple[Finding, ...]:
    def result(preset: str, method: str = "exact") -> str:
        policy = solve(PRESETS[preset].scenario, "paper" if method == "paper" else "exact")
        return f"{text.point(policy.periods, policy.just_over)} with π = {text.cost(policy.cost_rate)}"

    whole = solve(EXAMPLE_2.replace({"period_step": 0.01}))
    _, point, misprint = _CELLS["Example 2"][0, 1]
    assert point is not None
    circling = PRESETS["Oscillation"].scenario
    cycle = " and ".join(cell_name(circling, cell) for cell in trace_procedure(circling).cycle)
    return (
        Finding(
            "The nearest point need not have the least π",
            f"In Example 1 the procedure gives {result(EXAMPLE_1.name, 'paper')}. With T₂ held on the break, "
            f"T₁ can still improve a little, to {result(EXAMPLE_1.name)}.",
            EXAMPLE_1.name,
        ),
        Finding(
            "An open edge can hide a lower π",
            f"In Example 2 the procedure gives {result(EXAMPLE_2.name, 'paper')}. A cell that it leaves out holds "
            f"{result(EXAMPLE_2.name)}. Even in steps of 0.01, "
            f"{text.point(whole.periods)} gives {text.cost(whole.cost_rate)}.",
            EXAMPLE_2.name,
        ),
        Finding(
            "One cost seems to be misprinted",
            f"Example 2 prints {misprint} for the candidate {text.point(point)}, where (10) gives "
            f"{text.cost(evaluate(EXAMPLE_2, point).cost_rate)}. The paper's answer is not affected.",
            EXAMPLE_2.name,
        ),
        Finding(
            "The oscillation that the authors foresaw does occur",
            f"Move Example 1's second break to {text.exact(circling.items[0].holding.breaks[1])}, "
            f"and Step 1 alternates between {cycle}. "
            "Their remedy, to examine the neighbours of both, "
            f"gives {result('Oscillation', 'paper')}.",
            "Oscillation",
        ),
        Finding(
            "Theorem 4 needs demand that fades slowly",
            "When Example 1's demand decays quickly, no stationary point lies inside the bound. "
            f"The best policy is on the limits: {result('Fading demand')}.",
            "Fading demand",
        ),
    )
