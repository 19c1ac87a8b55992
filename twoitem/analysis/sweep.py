"""Re-optimise a scenario over many values of its inputs."""

import math
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from twoitem.errors import TwoItemError, suggestion
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.demand.table import TABLE_STARTS_AT_ZERO
from twoitem.model.demand.totals import NOTHING_SOLD
from twoitem.model.fields import MAX_SWEEP_POINTS, field_at, why_unused
from twoitem.model.numerics import Floats
from twoitem.model.scenario import LEAD_HAS_NO_ATTACH_RATE, Scenario, require_scenario
from twoitem.model.validation import out_of_order
from twoitem.progress import Progress
from twoitem.solvers.api import check_method
from twoitem.solvers.exact.solver import solve_exactly
from twoitem.solvers.exact.strategy import chunk_size
from twoitem.solvers.paper import NO_STOCK_EFFECT, require_no_obstacles, solve_by_procedure
from twoitem.solvers.policy import Method

if TYPE_CHECKING:
    import pandas as pd

# The start of each item's columns, and the result that fills them.
_ITEM_COLUMNS = {
    "period": "periods",
    "quantity": "quantities",
    "just_over": "just_over",
    "at_limit": "at_limit",
    "step": "steps",
    "holding_rate": "holding_rates",
}
_FLAGS = ("just_over", "at_limit")


def sweep(
    scenario: Scenario,
    parameters: Mapping[str, ArrayLike],
    method: Method = "exact",
    *,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Find the optimum for every combination of some inputs' values.

    Parameters
    ----------
    scenario
        It gives the inputs that are not varied.
    parameters
        The values to try, by each input's dotted path into the scenario file, such as ``items.1.holding.rates.0``.
        ``items.1.holding.factor`` multiplies all of that item's holding rates.
    method
        As for ``solve``. ``"paper"`` raises a ``ScenarioError`` if the procedure does not apply to the scenario.
    progress
        Called now and then with the number of points solved and the number in all.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, the last parameter changing fastest. The columns are the parameters;
        ``cost_rate`` and ``calendar_cost_rate``; ``period_1``, ``quantity_1``, ``just_over_1``, ``at_limit_1``,
        ``step_1`` (from 0) and ``holding_rate_1`` for the lead, the same with 2 for the next item, and so on; and
        ``error``. That is empty, or says why the point has no optimum; its numbers are then NaN.

    Examples
    --------
    >>> import twoitem
    >>> scenario = twoitem.load_scenario("examples/example1.json")
    >>> twoitem.sweep(scenario, {"items.1.attach_rate": [0, 0.2]})["cost_rate"].round(2).tolist()
    [1125.58, 1155.18]
    """
    require_scenario(scenario)
    check_method(method)
    if not isinstance(parameters, Mapping) or not parameters:
        raise TwoItemError("Give at least one parameter to sweep, in a dict such as {'ordering_cost': [400, 500]}.")
    axes = [values_to_try(path, values) for path, values in parameters.items()]
    check_size(math.prod(map(len, axes)))
    grids = np.meshgrid(*axes, indexing="ij")
    points = {path: grid.ravel() for path, grid in zip(parameters, grids, strict=True)}
    return solve_points(scenario, points, progress, method)


def check_size(points: int) -> None:
    if points > MAX_SWEEP_POINTS:
        raise TwoItemError(f"{points:,} points is past the limit of {MAX_SWEEP_POINTS:,} a sweep. Use fewer values.")


def values_to_try(path: str, values: ArrayLike) -> Floats:
    if isinstance(values, range) and len(values) > MAX_SWEEP_POINTS:
        raise TwoItemError(f"{path}: this is past the limit of {MAX_SWEEP_POINTS:,} points a sweep. Use fewer values.")
    try:
        axis = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        axis = np.empty(0)
    if axis.ndim != 1 or not len(axis):
        raise TwoItemError(f"{path}: give a flat list of one or more numbers.")
    return axis


def check_paths(scenario: Scenario, paths: Collection[str]) -> None:
    keys = ("max_period", "stock_effect", "holding.factor")
    optional = [f"items.{item}.{key}" for item in range(len(scenario.items)) for key in keys]
    known = [*scenario.numbers(), "period_step", "items.0.attach_rate", *optional]
    for path in filter(why_unused, map(str, paths)):
        raise TwoItemError(f"{path}: {why_unused(path)}")
    for path in set(paths) - set(known):
        remedy = suggestion(str(path), known) or "Use one of the paths in scenario.numbers()."
        raise TwoItemError(f"{path}: the scenario has no such number. {remedy}")


def _faults(scenario: Scenario, points: Mapping[str, Floats], size: int) -> dict[int, str]:
    """Why each invalid point is invalid."""
    faults: dict[int, str] = {}
    numbers = scenario.numbers()
    for path, values in points.items():
        field = field_at(path)
        for row in (~field.accepts(values)).nonzero()[0].tolist():
            faults.setdefault(row, f"{path}: {field.complaint(values[row])}")
        if path == "items.0.attach_rate" or path.endswith("times.0"):
            reason = LEAD_HAS_NO_ATTACH_RATE if path == "items.0.attach_rate" else TABLE_STARTS_AT_ZERO
            faults = dict.fromkeys(values.nonzero()[0].tolist(), f"{path}: {reason}") | faults
        parent, _, index = path.rpartition(".")
        if parent.endswith("units"):
            totals = (key for key in numbers if key.startswith(f"{parent}."))
            for row in np.flatnonzero(sum(points.get(key, numbers[key]) for key in totals) == 0).tolist():
                faults.setdefault(row, f"{path}: {NOTHING_SOLD}")
        if parent.endswith(("breaks", "times")):
            for first in (int(index) - 1, int(index)):
                pair = [f"{parent}.{first}", f"{parent}.{first + 1}"]
                if all(key in numbers for key in pair):
                    earlier, later = (np.broadcast_to(points.get(key, numbers[key]), size) for key in pair)
                    what = parent.rpartition(".")[2].capitalize()
                    for row in (later <= earlier).nonzero()[0].tolist():
                        faults.setdefault(row, f"{path}: {out_of_order(what, earlier[row], later[row])}")
    return faults


def _beyond_the_procedure(scenario: Scenario, points: Mapping[str, Floats]) -> dict[int, str]:
    """The points that the paper's procedure does not apply to, and why. Raises if the scenario itself is the cause."""
    effects = [path for path in points if path.endswith("stock_effect")]
    require_no_obstacles(scenario.replace(dict.fromkeys(effects, 0)))
    return {row: f"{path}: {NO_STOCK_EFFECT}" for path in effects for row in points[path].nonzero()[0].tolist()}


def solve_points(
    scenario: Scenario, points: Mapping[str, Floats], progress: Progress | None = None, method: Method = "exact"
) -> "pd.DataFrame":
    """Like ``sweep``, but the arrays are of one length and each row of them is a point."""
    import pandas as pd  # Slow to import, so ``import twoitem`` leaves it out.

    check_paths(scenario, points)
    size, count = len(next(iter(points.values()))), len(scenario.items)
    faults = _faults(scenario, points, size)
    scenario = scenario.replace({"period_step": 1}) if "period_step" in points else scenario
    if method == "paper":
        faults = _beyond_the_procedure(scenario, points) | faults
    solver = solve_by_procedure if method == "paper" else solve_exactly
    valid = np.delete(np.arange(size), list(faults))
    base = ScenarioArrays.stack([scenario])
    results = {name: np.zeros((count, size), bool if name in _FLAGS else float) for name in _ITEM_COLUMNS}
    cost_rates = np.zeros((2, size))
    chunk = chunk_size(base.varied(points, valid[:: len(valid) // 16 + 1])) if len(valid) else 1
    for first in range(0, len(valid), chunk):
        rows = valid[first : first + chunk]
        found, problems = solver(base.varied(points, rows))
        faults.update({int(rows[column]): str(problem) for column, problem in problems.items()})
        where = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
        cost_rates[:, where] = found.cost_rate, found.total_cost / found.periods.max(axis=0)
        for name, attribute in _ITEM_COLUMNS.items():
            results[name][:, where] = getattr(found, attribute)
        if progress:
            progress(first + len(rows), len(valid))

    failed = np.fromiter(faults, dtype=np.intp, count=len(faults))
    for values in (cost_rates, *results.values()):
        values[:, failed] = False if values.dtype == bool else np.nan
    errors = np.full(size, "", dtype=object)
    errors[failed] = list(faults.values())
    columns = {f"{name}_{item + 1}": results[name][item] for item in range(count) for name in _ITEM_COLUMNS}
    totals = {"cost_rate": cost_rates[0], "calendar_cost_rate": cost_rates[1]}
    return pd.DataFrame({**points, **totals, **columns, "error": pd.Series(errors, dtype=object)}, copy=False)
