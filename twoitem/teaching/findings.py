"""Five findings about the paper's procedure that the exact solver reveals. The Theory page lists them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.api import evaluate, solve
from twoitem.solvers.paper import trace_procedure
from twoitem.solvers.period_text import policy_point
from twoitem.solvers.policy import Method
from twoitem.teaching.printed_figures import MISPRINTED_COST, MISPRINTED_POINT
from twoitem.teaching.walkthrough import Move, walkthrough


@dataclass(frozen=True)
class Finding:
    """One finding, and the preset whose walk-through shows it."""

    title: str
    narration: str
    preset: str
    is_shown_by: Callable[[Move], bool]

    @property
    def move(self) -> int:
        """The index of the first move of the walk-through that shows the finding."""
        scenario = PRESETS[self.preset].scenario
        return [*map(self.is_shown_by, walkthrough(solve(scenario), trace_procedure(scenario)))].index(True)


@cache
def findings() -> tuple[Finding, ...]:
    def result(preset: str, method: Method = "exact") -> str:
        policy = solve(PRESETS[preset].scenario, method)
        return f"{policy_point(policy)} with π = {text.cost(policy.cost_rate)}"

    whole = solve(EXAMPLE_2.replace({"period_step": 0.01}))
    oscillating = PRESETS["Oscillation"].scenario
    cycle = " and ".join(cell_name(oscillating, cell) for cell in trace_procedure(oscillating).cycle)
    return (
        Finding(
            "A candidate need not be the best point of its cell",
            f"In Example 1 the procedure gives {result(EXAMPLE_1.name, 'paper')}. The same cell holds "
            f"{result(EXAMPLE_1.name)}.",
            EXAMPLE_1.name,
            lambda move: move.optimum,
        ),
        Finding(
            "π can be lower just over a break",
            f"In Example 2 the procedure gives {result(EXAMPLE_2.name, 'paper')}. A cell that it leaves out holds "
            f"{result(EXAMPLE_2.name)}. Even to two decimals, "
            f"{policy_point(whole)} gives {text.cost(whole.cost_rate)}.",
            EXAMPLE_2.name,
            lambda move: move.focus == (solve(EXAMPLE_2).steps,),
        ),
        Finding(
            "One cost seems to be misprinted",
            f"Example 2 prints {MISPRINTED_COST} for the candidate {MISPRINTED_POINT}, where (10) gives "
            f"{text.cost(evaluate(EXAMPLE_2, MISPRINTED_POINT).cost_rate)}. The paper's answer is not affected.",
            EXAMPLE_2.name,
            lambda move: str(MISPRINTED_COST) in move.narration,
        ),
        Finding(
            "The procedure can oscillate, as the authors foresaw",
            f"Move Example 1's second break to {text.exact(oscillating.items[0].holding.breaks[1])}, "
            f"and its first step alternates between {cycle}. "
            f"Their remedy, to try the cells next to both, gives {result('Oscillation', 'paper')}.",
            "Oscillation",
            lambda move: move.cycle,
        ),
        Finding(
            "Theorem 4 needs demand that fades slowly",
            "When Example 1's demand fades quickly, π is still falling at the longest periods that the theorems "
            f"cover: {result('Fading demand')}.",
            "Fading demand",
            lambda move: move.iterations == 1,
        ),
    )
