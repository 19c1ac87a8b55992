"""Solve and evaluate scenarios."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError, TwoItemError
from twoitem.model.arrays import ScenarioArrays, group_by_layout
from twoitem.model.scenario import Scenario, require_scenario
from twoitem.model.tolerances import NEARLY_WHOLE, SAME_TIME
from twoitem.progress import Progress
from twoitem.solvers.exact.solver import solve_exactly
from twoitem.solvers.exact.strategy import chunk_size
from twoitem.solvers.failures import OUT_OF_RANGE
from twoitem.solvers.paper import trace_procedure
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Method, Policy
from twoitem.solvers.policy_arrays import describe_given, spread_just_over


def check_method(method: str) -> None:
    if method not in ("exact", "paper"):
        raise TwoItemError(f"There is no method {method!r}. Use 'exact' or 'paper'.")


def solve(scenario: Scenario, method: Method = "exact") -> Policy:
    """Find how long each item should sell, and how much of it to order.

    Parameters
    ----------
    scenario
        The ordering cost and the items.
    method
        ``"exact"`` finds the least cost rate π, the paper's (10). ``"paper"`` follows the paper's Steps 1 to 3, which
        need two retroactive items with free periods, and can miss the optimum.

    Returns
    -------
    Policy
        The periods T, the quantities q, and their costs.

    Raises
    ------
    ScenarioError
        If there is no finite optimum, or if the paper's procedure does not apply.

    Examples
    --------
    >>> import twoitem
    >>> scenario = twoitem.load_scenario("examples/example1.json")
    >>> [round(period, 4) for period in twoitem.solve(scenario).periods]
    [0.3806, 0.4]
    >>> [round(period, 4) for period in twoitem.solve(scenario, "paper").periods]
    [0.3757, 0.4]
    """
    require_scenario(scenario)
    check_method(method)
    if method == "paper":
        return trace_procedure(scenario).policy
    result, problems = solve_exactly(ScenarioArrays.stack([scenario]))
    if problems:
        raise ScenarioError(problems.values())
    return result.as_policies([scenario], "exact")[0]


def solve_many(
    scenarios: Iterable[Scenario], method: Method = "exact", *, progress: Progress | None = None
) -> list[Policy | ScenarioError]:
    """Solve many scenarios, much faster than one by one. One that has no answer does not hold up the others.

    Parameters
    ----------
    scenarios
        They need not be alike.
    method
        As for ``solve``.
    progress
        Called now and then with the number solved and the number in all.

    Returns
    -------
    list
        For each scenario, in order: its ``Policy``, or the ``ScenarioError`` that ``solve`` would raise.

    Examples
    --------
    >>> import twoitem
    >>> scenarios = [twoitem.load_scenario(f"examples/example{number}.json") for number in (1, 2)]
    >>> [round(policy.cost_rate, 2) for policy in twoitem.solve_many(scenarios)]
    [1155.18, 1141.24]
    """
    check_method(method)
    if isinstance(scenarios, Scenario | str | Mapping) or not isinstance(scenarios, Iterable):
        raise TwoItemError("Give a list of scenarios, such as [twoitem.load_scenario(path) for path in paths].")
    scenarios = list(scenarios)
    for scenario in scenarios:
        require_scenario(scenario)
    results: dict[int, Policy | ScenarioError] = {}
    for positions in group_by_layout(scenarios):
        size = chunk_size(ScenarioArrays.stack([scenarios[positions[0]]])) if method == "exact" else 10
        for first in range(0, len(positions), size):
            chunk = positions[first : first + size]
            results.update(zip(chunk, _solve_alike([scenarios[i] for i in chunk], method), strict=True))
            if progress:
                progress(len(results), len(scenarios))
    return [results[position] for position in range(len(scenarios))]


def _solve_alike(scenarios: list[Scenario], method: Method) -> Iterable[Policy | ScenarioError]:
    if method == "paper":
        for scenario in scenarios:
            try:
                yield solve(scenario, method)
            except ScenarioError as error:
                yield error
        return
    result, problems = solve_exactly(ScenarioArrays.stack(scenarios))
    for column, policy in enumerate(result.as_policies(scenarios, "exact")):
        yield ScenarioError([problems[column]]) if column in problems else policy


@np.errstate(all="ignore")
def evaluate(scenario: Scenario, periods: Sequence[float], *, just_over: Sequence[bool] | None = None) -> Policy:
    """Work out the quantities and costs for periods of your own.

    Parameters
    ----------
    scenario
        The ordering cost and the items.
    periods
        How long each item sells, T, with the lead first. No companion's may be shorter than the lead's.
    just_over
        For each item, whether a period that equals a break means "just over" it, and so pays the later holding rate.
        By default it pays the earlier one. An item that has to run out with a just-over item is just over too.

    Returns
    -------
    Policy
        With the ``method`` ``"given"``.

    Raises
    ------
    ScenarioError
        If the scenario does not allow these periods.

    Examples
    --------
    >>> import twoitem
    >>> scenario = twoitem.load_scenario("examples/example2.json")
    >>> twoitem.evaluate(scenario, [0.4, 0.5]).holding_rates
    (10.0, 5.0)
    >>> twoitem.evaluate(scenario, [0.4, 0.5], just_over=[True, False]).holding_rates
    (9.0, 5.0)
    """
    require_scenario(scenario)
    try:
        values = [float(period) for period in periods]
    except (TypeError, ValueError):
        raise ScenarioError([Problem("periods", "Give a list of numbers, one for each item.")]) from None
    if not isinstance(just_over, Iterable | None):
        raise ScenarioError([Problem("just_over", "Give a list with True or False for each item.")])
    flags = [False] * len(values) if just_over is None else list(just_over)
    if not len(values) == len(flags) == len(scenario.items):
        raise ScenarioError([Problem("periods", f"Give {len(scenario.items)} periods, one for each item.")])
    values = list(map(PeriodText(scenario).meant, values, map(bool, flags)))
    arrays = ScenarioArrays.stack([scenario])
    times = np.array(values)[:, None]
    over = spread_just_over(np.array(flags, dtype=bool)[:, None], times, scenario.common_period)
    if problems := list(_forbidden(scenario, values, over[:, 0].tolist(), arrays.limit[:, 0].tolist())):
        raise ScenarioError(problems)
    result = describe_given(arrays, times, over)
    if not result.valid[0]:
        raise ScenarioError([OUT_OF_RANGE])
    return result.as_policies([scenario], "given")[0]


def _forbidden(scenario: Scenario, periods: list[float], over: list[bool], limits: list[float]) -> Iterable[Problem]:
    lead, period_step = periods[0], scenario.period_step
    for index, (period, limit, name) in enumerate(zip(periods, limits, scenario.item_names, strict=True)):
        if not 0 < period < math.inf:
            fault = "Use a number above 0."
        elif period > limit * (1 + SAME_TIME) or (over[index] and period >= limit):
            fault = f"Its limit is {PeriodText(scenario).period(limit)}. Use that or less."
        elif scenario.common_period and not math.isclose(period, lead, rel_tol=SAME_TIME):
            fault = f"With a common period it must equal the lead's, {text.readable(lead)}."
        elif period < lead * (1 - SAME_TIME):
            fault = f"A companion sells for at least as long as the lead. Use {text.readable(lead)} or more."
        elif period_step and abs(math.remainder(period, period_step)) > NEARLY_WHOLE * period:
            fault = f"Use a whole multiple of {text.readable(period_step)}."
        else:
            continue
        yield Problem(
            f"periods.{index}",
            f"{name} cannot sell for {'just over ' if over[index] else ''}{text.readable(period)}. {fault}",
        )
