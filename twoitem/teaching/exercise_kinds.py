"""The kinds of exercise. To offer a new kind, add an entry at the end of ``KINDS``.

A kind's position in ``KINDS`` decides which problem each seed gives, so the entries must keep their order.
"""

from collections.abc import Callable
from dataclasses import dataclass

from twoitem.analysis.explain import share_above
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy


@dataclass(frozen=True)
class ExerciseKind:
    """How random problems of one kind are made, and which of them are kept.

    Attributes
    ----------
    description
        The sentence that the Exercises page shows.
    accepts
        Whether a problem is of this kind, given its exact optimum and the trace of the paper's procedure.
    falling_chance
        The probability that the holding rates fall with storage time. Otherwise they rise.
    costlier_item
        The item that gets the higher holding rates: 0 for the lead, or 1 for the companion.
    """

    description: str
    accepts: Callable[[Policy, ProcedureTrace], bool]
    falling_chance: float = 0
    costlier_item: int = 0


def _procedure_succeeds(optimum: Policy, trace: ProcedureTrace, *, on_diagonal: bool = False) -> bool:
    """Whether the procedure leaves the first cell, does not oscillate and finds the optimum, on or off the diagonal."""
    succeeds = len(trace.iterations) > 1 and not trace.cycle and not share_above(trace.policy, optimum)
    return succeeds and (optimum.periods[0] == optimum.periods[1]) == on_diagonal


KINDS = {
    "Rising costs": ExerciseKind("Both holding rates rise with storage time.", _procedure_succeeds),
    "Falling costs": ExerciseKind("Both holding rates fall with storage time.", _procedure_succeeds, falling_chance=1),
    "Oscillation": ExerciseKind(
        "The procedure on the Method page keeps returning to holding rates that it has tried.",
        lambda _, trace: bool(trace.cycle),
    ),
    "Diagonal": ExerciseKind(
        "The cost is lowest when both items run out together.",
        lambda optimum, trace: _procedure_succeeds(optimum, trace, on_diagonal=True),
        costlier_item=1,
    ),
    "Procedure misses": ExerciseKind(
        "The procedure on the Method page ends at least 0.5% above the lowest cost.",
        lambda optimum, trace: share_above(trace.policy, optimum) >= 0.005,
        falling_chance=0.6,
    ),
}
