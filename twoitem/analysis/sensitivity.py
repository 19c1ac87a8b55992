"""How the optimum changes when its inputs change by a share of their values, one at a time."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from twoitem.analysis.inputs import Input, input_at, ranked_inputs
from twoitem.analysis.sweep import check_paths, check_size, solve_points, values_to_try
from twoitem.errors import TwoItemError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.fields import is_factor
from twoitem.model.numerics import Floats, just_past, without_rounding_error
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT, SAME_TIME
from twoitem.progress import Progress
from twoitem.solvers.api import solve
from twoitem.solvers.exact.strategy import can_list_cells, work_per_scenario
from twoitem.solvers.policy import Policy

if TYPE_CHECKING:
    import pandas as pd

USUAL_CHANGES = (-0.5, -0.25, 0.25, 0.5)
# Shares are rounded to this many decimals, so that 1 − 0.4 / 0.5 is 0.2 and not 0.19999999999999996.
SHARE_DECIMALS = 13
# In the solver's own measure of work: about two seconds.
_BUDGET = 6_000_000


@np.errstate(all="ignore")
def affordable_points(scenario: Scenario) -> int:
    """About how many points of a scenario can be solved while someone watches."""
    arrays = ScenarioArrays.stack([scenario])
    return _BUDGET * (4 if can_list_cells(arrays) else 1) // work_per_scenario(arrays)


def sensitivity(
    scenario: Scenario,
    parameters: Iterable[str] | None = None,
    changes: ArrayLike | None = None,
    *,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Find the optimum again after changing one input at a time: the sensitivity table of an inventory paper.

    Parameters
    ----------
    scenario
        The base case.
    parameters
        Dotted paths, as for ``sweep``. By default, those that the Sensitivity page ranks: the ordering cost and the
        first two items' inputs, with each item's holding rates as one.
    changes
        Shares of each input's value: −0.5 is −50%. By default ±25% and ±50%.
    progress
        Called now and then with the number of rows solved and the number in all.

    Returns
    -------
    pandas.DataFrame
        A row for each parameter and change, in the order given: ``parameter``, ``change``, ``value``, the results of
        ``sweep``, and ``cost_rate_change`` as a share of the base case's π. Then ``sold_out_share``, the share of the
        time that the lead is sold out; ``kept_cost_rate``, π if the base case's periods are kept, or NaN if the change
        forbids them; and ``input``, the parameter's name in words.

    Examples
    --------
    >>> import twoitem
    >>> scenario = twoitem.load_scenario("examples/example1.json")
    >>> twoitem.sensitivity(scenario, ["ordering_cost"], changes=[-0.5, 0.5])["value"].tolist()
    [250.0, 750.0]
    """
    import pandas as pd  # Slow to import, so ``import twoitem`` leaves it out.

    optimum = solve(scenario)
    inputs = ranked_inputs(optimum, [0, 1]) if parameters is None else _inputs_at(scenario, parameters)
    shares = values_to_try("changes", USUAL_CHANGES if changes is None else changes)
    check_size(len(inputs) * len(shares))
    values = np.array([[without_rounding_error(each.value * (1 + share)) for share in shares] for each in inputs])
    points = one_at_a_time(inputs, values)
    results = solve_points(scenario, points, progress).drop(columns=list(points))
    kept = np.full(len(results), np.nan)
    if len(valid := np.flatnonzero(results["error"] == "")):
        kept[valid] = _kept_cost_rates(optimum, ScenarioArrays.stack([scenario]).varied(points, valid))
    before = {
        "parameter": np.repeat([each.path for each in inputs], len(shares)),
        "change": np.tile(shares, len(inputs)),
        "value": values.ravel(),
    }
    after = {
        "cost_rate_change": (results["cost_rate"] / optimum.cost_rate - 1).round(SHARE_DECIMALS),
        "sold_out_share": sold_out_share(results),
        "kept_cost_rate": kept,
        "input": np.repeat([each.label for each in inputs], len(shares)),
    }
    return pd.concat([pd.DataFrame(before), results, pd.DataFrame(after)], axis=1)


def _inputs_at(scenario: Scenario, parameters: Iterable[str]) -> list[Input]:
    paths = list(parameters) if isinstance(parameters, Iterable) and not isinstance(parameters, str) else [parameters]
    if not paths or isinstance(parameters, Mapping) or not all(isinstance(path, str) for path in paths):
        raise TwoItemError("Give a list of one or more parameters, such as ['ordering_cost'].")
    check_paths(scenario, paths)
    numbers = scenario.numbers()
    for path in paths:
        if path not in numbers and path.endswith(("max_period", "period_step")):
            raise TwoItemError(f"{path}: this is not set, so it cannot change by a share. Set it, or use sweep.")
    return [input_at(scenario, path, numbers.get(path, 1.0 if is_factor(path) else 0.0)) for path in paths]


def one_at_a_time(inputs: Sequence[Input], values: Floats) -> dict[str, Floats]:
    """Points in which row i of ``values`` goes to input i, and the other inputs stay as they are."""
    points = {each.path: np.full(values.shape, each.value) for each in inputs}
    for place, each in enumerate(inputs):
        points[each.path][place] = values[place]
    return {path: column.ravel() for path, column in points.items()}


def sold_out_share(results: "pd.DataFrame") -> "pd.Series":
    """For each row of a sweep, the share of the time that the lead is sold out. No other item is for longer."""
    return (1 - results["period_1"] / results.filter(regex=r"^period_\d").max(axis=1)).round(SHARE_DECIMALS)


@np.errstate(all="ignore")
def _kept_cost_rates(policy: Policy, arrays: ScenarioArrays) -> Floats:
    """The π of one policy in each of the scenarios; NaN where any of its periods is past a limit."""
    scenario = np.arange(arrays.size)
    times = np.where(policy.just_over, just_past(np.array(policy.periods)), policy.periods)
    periods = np.repeat(times[:, None], arrays.size, axis=1)
    cost_rates = CellCost(CostModel(arrays), scenario, arrays.step_of(scenario, periods)).cost_rate(periods)
    allowed = (periods <= arrays.limit * (1 + SAME_TIME)).all(axis=0)
    return np.where(allowed & (cost_rates < LARGEST_RESULT), cost_rates, np.nan)
