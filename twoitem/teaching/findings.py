"""What a full search shows about the paper's procedure, each with the move of the Method page that shows it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.api import evaluate, solve
from twoitem.solvers.paper import trace_procedure
from twoitem.teaching.printed_figures import MISPRINTED
from twoitem.teaching.walkthrough import Move, walkthrough


@dataclass(frozen=True)
class Finding:
    title: str
    story: str
    preset: str
    is_shown_by: Callable[[Move], bool]

    @property
    def move(self) -> int:
        scenario = PRESETS[self.preset].scenario
        return [*map(self.is_shown_by, walkthrough(solve(scenario), trace_procedure(scenario)))].index(True)


@cache
def findings() -> tuple[Finding, ...]:
    def result(preset: str, method: str = "exact") -> str:
        policy = solve(PRESETS[preset].scenario, "paper" if method == "paper" else "exact")
        return f"{text.point(policy.periods, policy.just_over)} with π = {text.cost(policy.cost_rate)}"

    whole = solve(EXAMPLE_2.replace({"period_step": 0.01}))
    point, misprint = MISPRINTED
    assert point is not None
    circling = PRESETS["Oscillation"].scenario
    cycle = " and ".join(cell_name(circling, cell) for cell in trace_procedure(circling).cycle)
    return (
        Finding(
            "The nearest point need not have the least π",
            f"In Example 1 the procedure gives {result(EXAMPLE_1.name, 'paper')}. With T₂ held on the break, "
            f"T₁ can still improve a little, to {result(EXAMPLE_1.name)}.",
            EXAMPLE_1.name,
            lambda move: move.optimum,
        ),
        Finding(
            "An open edge can hide a lower π",
            f"In Example 2 the procedure gives {result(EXAMPLE_2.name, 'paper')}. A cell that it leaves out holds "
            f"{result(EXAMPLE_2.name)}. Even in steps of 0.01, "
            f"{text.point(whole.periods)} gives {text.cost(whole.cost_rate)}.",
            EXAMPLE_2.name,
            lambda move: move.focus == (solve(EXAMPLE_2).steps,),
        ),
        Finding(
            "One cost seems to be misprinted",
            f"Example 2 prints {misprint} for the candidate {text.point(point)}, where (10) gives "
            f"{text.cost(evaluate(EXAMPLE_2, point).cost_rate)}. The paper's answer is not affected.",
            EXAMPLE_2.name,
            lambda move: str(misprint) in move.story,
        ),
        Finding(
            "The oscillation that the authors foresaw does occur",
            f"Move Example 1's second break to {text.exact(circling.items[0].holding.breaks[1])}, "
            f"and Step 1 alternates between {cycle}. "
            "Their remedy, to examine the neighbours of both, "
            f"gives {result('Oscillation', 'paper')}.",
            "Oscillation",
            lambda move: move.cycle,
        ),
        Finding(
            "Theorem 4 needs demand that fades slowly",
            "When Example 1's demand decays quickly, no stationary point lies inside the bound. "
            "The search stops at the bound, and the best policy within it is "
            f"on the limits: {result('Fading demand')}.",
            "Fading demand",
            lambda move: move.iterations == 1,
        ),
    )
