"""Solve and evaluate scenarios."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from twoitem import text
from twoitem.errors import Problem, ScenarioError, TwoItemError
from twoitem.model.arrays import ScenarioArrays, layout
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.progress import Progress
from twoitem.solvers.exact.boxes import with_followers
from twoitem.solvers.exact.solver import OUT_OF_RANGE, Domain, chunk_size
from twoitem.solvers.paper import trace_procedure
from twoitem.solvers.policy import Method, Policy
from twoitem.solvers.policy_arrays import outcomes, solve_arrays


def _check_method(method: str) -> None:
    if method not in ("exact", "paper"):
        raise TwoItemError(f"There is no method {method!r}. Use 'exact' or 'paper'.")


def solve(scenario: Scenario, method: Method = "exact") -> Policy:
    """The policy with the least π, the paper's (10); or with ``method="paper"``, what its Steps 1–3 choose.

    Raises ``ScenarioError`` if there is no finite optimum, or if the paper's procedure does not apply.
    """
    _check_method(method)
    if method == "paper":
        return trace_procedure(scenario).policy
    result, problems = solve_arrays(ScenarioArrays.stack([scenario]))
    if problems:
        raise ScenarioError(problems.values())
    return result.policies([scenario], "exact")[0]


def solve_many(
    scenarios: Iterable[Scenario], method: Method = "exact", *, progress: Progress | None = None
) -> list[Policy | ScenarioError]:
    """One result for each scenario, in order: its policy, or the error that ``solve`` would raise.

    ``progress`` is called now and then with the number done and the number in all.
    """
    _check_method(method)
    scenarios = list(scenarios)
    alike = defaultdict(list)
    for position, scenario in enumerate(scenarios):
        alike[layout(scenario)].append(position)
    results: dict[int, Policy | ScenarioError] = {}
    for positions in alike.values():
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
    result, problems = solve_arrays(ScenarioArrays.stack(scenarios))
    for column, policy in enumerate(result.policies(scenarios, "exact")):
        yield ScenarioError([problems[column]]) if column in problems else policy


@np.errstate(all="ignore")
def evaluate(scenario: Scenario, periods: Sequence[float], *, just_over: Sequence[bool] | None = None) -> Policy:
    """The policy that sells each item for the given period T, lead first.

    A period on a break pays the earlier rate, unless its ``just_over`` flag is set. An item that has to
    end with one that is just over is just over too.
    Raises ``ScenarioError`` for periods that the scenario does not allow.
    """
    try:
        values = [float(period) for period in periods]
    except (TypeError, ValueError):
        raise ScenarioError([Problem("periods", "Give a list of numbers, one for each item.")]) from None
    flags = [False] * len(values) if just_over is None else list(just_over)
    if not len(values) == len(flags) == len(scenario.items):
        raise ScenarioError([Problem("periods", f"Give {len(scenario.items)} periods, one for each item.")])
    arrays = ScenarioArrays.stack([scenario])
    domain = Domain.of(arrays)
    column, times = np.zeros(1, dtype=np.intp), np.array(values)[:, None]
    over = with_followers(np.array(flags, dtype=bool)[:, None], times, scenario.common_period)
    if problems := list(_forbidden(scenario, values, over[:, 0].tolist(), domain.limit[:, 0].tolist())):
        raise ScenarioError(problems)
    # Whole periods are often computed, as in 3 * 0.1, and must still land on their break.
    located = times * (1 - SAME_TIME) if scenario.period_step else times
    steps = arrays.step_of(column, np.where(over, np.nextafter(times, np.inf), located))
    result = outcomes(domain, column, steps, times)
    if not result.sound[0]:
        raise ScenarioError([OUT_OF_RANGE])
    return result.policies([scenario], "given")[0]


def _forbidden(scenario: Scenario, periods: list[float], over: list[bool], limits: list[float]) -> Iterable[Problem]:
    lead, step = periods[0], scenario.period_step
    for index, (period, limit, name) in enumerate(zip(periods, limits, scenario.item_names, strict=True)):
        if not 0 < period < math.inf:
            fault = "Use a number above 0."
        elif period > limit * (1 + SAME_TIME) or (over[index] and period >= limit):
            fault = f"Its limit is {text.exact(limit)}. Use that or less."
        elif scenario.common_period and not math.isclose(period, lead, rel_tol=SAME_TIME):
            fault = f"With a common period it must equal the lead's, {text.exact(lead)}."
        elif period < lead * (1 - SAME_TIME):
            fault = f"A companion sells for at least as long as the lead. Use {text.exact(lead)} or more."
        elif step and abs(math.remainder(period, step)) > 1e-9 * period:
            fault = f"Use a whole multiple of {text.exact(step)}."
        else:
            continue
        yield Problem(
            f"periods.{index}",
            f"{name} cannot sell for {'just over ' if over[index] else ''}{text.exact(period)}. {fault}",
        )
