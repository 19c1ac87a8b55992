"""The paper's procedure as a table, for ``twoitem.trace`` and for Method's download."""

import math
from typing import TYPE_CHECKING, Any

from twoitem.analysis.explain import cell_name, limit_note
from twoitem.model.scenario import Scenario, require_scenario
from twoitem.solvers.paper import ProcedureTrace, trace_procedure
from twoitem.solvers.policy import Policy
from twoitem.solvers.solution_points import SolutionPoint

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = [
    *("stage", "point", "cell", "holding_rate_1", "holding_rate_2", "period_1", "period_2", "kind", "lands_in"),
    *("outcome", "candidate", "candidate_period_1", "candidate_period_2", "candidate_cost_rate", "chosen", "notes"),
]


def trace(scenario: Scenario) -> "pd.DataFrame":
    """Follow the paper's procedure. A solution point is the best periods if one cell's rates applied at all times.

    Parameters
    ----------
    scenario
        It needs two items, retroactive rates and free periods. Otherwise a ``ScenarioError`` says what to change.

    Returns
    -------
    pandas.DataFrame
        A row for each solution point, in the order of the moves: the ``stage`` (the paper's Step, 1 or 2), the
        ``cell`` with its holding rates, the point's periods, the cell that it ``lands_in``, its ``outcome``, and any
        ``candidate`` that it gives, with its periods and its cost rate. The paper's answer is ``chosen``, and
        its ``notes`` say if a limit cut the search short.

    Examples
    --------
    >>> import twoitem
    >>> table = twoitem.trace(twoitem.example("Example 1"))
    >>> table["candidate_cost_rate"].round(2).tolist()
    [nan, 1203.75, 1282.05, 1227.7, 1155.23, nan]
    """
    import pandas as pd  # Slow to import.

    require_scenario(scenario)
    header, *rows = trace_rows(trace_procedure(scenario))
    return pd.DataFrame(rows, columns=header)


def trace_rows(procedure: ProcedureTrace) -> list[list[Any]]:
    """A header, and a row for each solution point. Points and candidates have the names that the pictures give them."""
    scenario = procedure.policy.scenario
    rows: list[list[Any]] = [list(_COLUMNS)]
    candidates = {(each.steps, each.periods): each for each in procedure.candidates}

    def add(stage: int, name: str, solution: SolutionPoint, outcome: str, candidate: Policy | None) -> None:
        rates = [item.holding.rates[step] for item, step in zip(scenario.items, solution.cell, strict=True)]
        cell, lands_in = (cell_name(scenario, each) for each in (solution.cell, solution.lands_in))
        costed = ["", math.nan, math.nan, math.nan]
        if candidate:
            costed = [f"C{procedure.candidates.index(candidate) + 1}", *candidate.periods, candidate.cost_rate]
        solved = [*rates, *solution.point, solution.kind, lands_in]
        chosen = candidate is procedure.policy
        rows.append([stage, name, cell, *solved, outcome, *costed, chosen, limit_note(procedure.policy) * chosen])

    for number, solution in enumerate(procedure.iterations, start=1):
        outcome = "oscillation" if solution.cell in procedure.cycle else "not realizable"
        kept = solution.realizable or procedure.fallback
        candidate = candidates.pop((solution.lands_in, solution.point), None) if kept else None
        add(1, f"P{number}", solution, "realizable" if solution.realizable else outcome, candidate)
    solved = [(near, near.solution, near.nearest) for near in procedure.neighbours if near.solution and near.nearest]
    for number, (near, solution, nearest) in enumerate(solved, start=1):
        outcome = "realizable" if solution.realizable else "nearest point taken"
        outcome = f"excluded: {near.excluded}" if near.excluded else outcome
        add(2, f"Q{number}", solution, outcome, candidates.get((near.cell, nearest)))
    return rows
