"""The best policy of every cell. The optimum is the cheapest of them, so this table shows why it is the optimum."""

from typing import TYPE_CHECKING, Any

import numpy as np

from twoitem.analysis.explain import cell_name
from twoitem.model.arrays import COMPANIONS, LEAD
from twoitem.model.limits import item_limits
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.progress import Progress
from twoitem.solvers.api import solve
from twoitem.solvers.cell_optima import every_cell
from twoitem.solvers.paper import ProcedureTrace, try_procedure
from twoitem.solvers.policy import Policy

if TYPE_CHECKING:
    import pandas as pd


def cells(scenario: Scenario, *, progress: Progress | None = None) -> "pd.DataFrame":
    """Find the best policy in each cell that allows one. A cell is one holding step of each item.

    Parameters
    ----------
    scenario
        It may have at most 10,000 such cells.
    progress
        Called now and then with the number of cells solved and the number in all.

    Returns
    -------
    pandas.DataFrame
        A row for each cell, cheapest first. The first row is the answer of ``solve``. The columns are the ``cell``'s
        name; ``step_1`` (from 0), ``holding_rate_1``, ``period_1`` and ``just_over_1`` for the lead, the same with 2
        for the next item, and so on; ``cost_rate``; the point's ``position`` in its cell; and what the paper's
        ``procedure`` did with the cell, which is empty if it does not apply.

    Examples
    --------
    >>> import twoitem
    >>> table = twoitem.cells(twoitem.load_scenario("examples/example2.json"))
    >>> table.loc[0, ["cell", "position", "procedure"]].tolist()
    ['H(9, 5)', 'just over an edge', 'excluded']
    """
    return cell_table(solve(scenario), try_procedure(scenario)[0], progress)


def cell_table(optimum: Policy, trace: ProcedureTrace | None, progress: Progress | None = None) -> "pd.DataFrame":
    """``cells``, for a scenario that is already solved."""
    import pandas as pd  # Slow to import.

    scenario, items = optimum.scenario, range(len(optimum.periods))
    steps, periods, just_over, cost_rate = every_cell(optimum, progress)
    all_cells = list(map(tuple, steps.T.tolist()))
    columns: dict[str, Any] = {"cell": [cell_name(scenario, cell, items) for cell in all_cells]}
    # A cell ends at its breaks, at the limits, and where a companion that is free to last longer ends with the lead.
    on_edge = (periods[COMPANIONS] <= periods[LEAD] * (1 + SAME_TIME)).any(axis=0) & (not scenario.common_period)
    for item, limit in enumerate(item_limits(scenario)):
        holding = scenario.items[item].holding
        on_edge |= periods[item] * (1 + SAME_TIME) >= np.minimum([*holding.breaks, np.inf], limit)[steps[item]]
        columns |= {
            f"step_{item + 1}": steps[item],
            f"holding_rate_{item + 1}": np.take(holding.rates, steps[item]),
            f"period_{item + 1}": periods[item],
            f"just_over_{item + 1}": just_over[item],
        }
    positions = {
        "no best point": np.isnan(cost_rate),
        "just over an edge": just_over.any(axis=0),
        "on an edge": on_edge,
    }
    outcomes = _outcomes(trace) if trace else {}
    columns["cost_rate"] = cost_rate
    columns["position"] = np.select(list(positions.values()), list(positions), "inside")
    columns["procedure"] = [outcomes.get(cell, "never tried" if trace else "") for cell in all_cells]
    return pd.DataFrame(columns)


def _outcomes(trace: ProcedureTrace) -> dict[tuple[int, ...], str]:
    """The last thing that the paper's procedure did with each cell that it looked at."""
    outcomes: dict[tuple[int, ...], str] = {solution.cell: "Step 1 only" for solution in trace.iterations}
    outcomes |= {near.cell: "excluded" for near in trace.neighbours}
    outcomes |= {candidate.steps: "candidate" for candidate in trace.candidates}
    return outcomes | {trace.policy.steps: "chosen"}
