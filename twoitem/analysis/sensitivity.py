"""How the optimum changes with its inputs: one at a time, along one input, and before its cell changes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from twoitem.analysis.inputs import Input
from twoitem.analysis.sweep import solve_points
from twoitem.errors import ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.numerics import Floats, just_past
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT, SAME_TIME
from twoitem.progress import Progress, progress_within
from twoitem.solvers.api import solve
from twoitem.solvers.exact.strategy import can_list_cells, work_per_scenario
from twoitem.solvers.paper import obstacles
from twoitem.solvers.policy import Policy

PRINTED_CHANGES = (-0.5, -0.25, 0.25, 0.5)
# Stable ranges are searched up to this many times an input's value, and down to 0.
REACH = 100
# In the solver's own measure of work: about two seconds.
_BUDGET = 6_000_000


@np.errstate(all="ignore")
def affordable_points(scenario: Scenario) -> int:
    """About how many points of a scenario can be solved while someone watches."""
    arrays = ScenarioArrays.stack([scenario])
    return _BUDGET * (4 if can_list_cells(arrays) else 1) // work_per_scenario(arrays)


def round_near(value: float, low: float, high: float, points: int) -> float:
    """The roundest number in the range that is within half a spacing of ``value``, among evenly spaced ``points``."""
    for digits in range(1, 17):
        near = float(f"{value:.{digits}g}")
        if abs(near - value) <= abs(high - low) / (points - 1) / 2 and min(low, high) <= near <= max(low, high):
            return near
    return value


def _one_at_a_time(inputs: Sequence[Input], values: Floats) -> dict[str, Floats]:
    """Points in which row i of ``values`` goes to input i, and the other inputs stay as they are."""
    points = {}
    for place, each in enumerate(inputs):
        column = np.full(values.shape, each.value)
        column[place] = values[place]
        points[each.path] = column.ravel()
    return points


def changes(
    optimum: Policy, inputs: Sequence[Input], shares: Sequence[float], progress: Progress | None = None
) -> pd.DataFrame:
    """The optimum when each input changes by each share, and ``kept_cost_rate``: π if today's periods are kept.

    That is NaN where the change forbids them.
    """
    values = np.outer([each.value for each in inputs], 1 + np.array(shares))
    points = _one_at_a_time(inputs, values)
    frame = solve_points(optimum.scenario, points, progress).drop(columns=list(points))
    valid = (frame["error"] == "").to_numpy().nonzero()[0]
    kept = np.full(len(frame), np.nan)
    if len(valid):
        kept[valid] = _kept_cost_rates(optimum, ScenarioArrays.stack([optimum.scenario]).varied(points, valid))
    change = {
        "input": np.repeat([each.label for each in inputs], len(shares)),
        "path": np.repeat(list(points), len(shares)),
        "change": np.tile(shares, len(inputs)),
        "value": values.ravel(),
        "kept_cost_rate": kept,
    }
    return pd.concat([pd.DataFrame(change), frame], axis=1)


@np.errstate(all="ignore")
def _kept_cost_rates(policy: Policy, arrays: ScenarioArrays) -> Floats:
    """The π of one policy in each of the scenarios; NaN where any of its periods is past a limit."""
    scenario = np.arange(arrays.size)
    times = np.where(policy.just_over, just_past(np.array(policy.periods)), policy.periods)
    periods = np.repeat(times[:, None], arrays.size, axis=1)
    cost_rates = CellCost(CostModel(arrays), scenario, arrays.step_of(scenario, periods)).cost_rate(periods)
    allowed = (periods <= arrays.limit * (1 + SAME_TIME)).all(axis=0)
    return np.where(allowed & (cost_rates < LARGEST_RESULT), cost_rates, np.nan)


def _optimal_steps(frame: pd.DataFrame) -> Floats:
    return np.nan_to_num(frame.filter(regex=r"^step_").to_numpy(), nan=-1)


def stable_ranges(optimum: Policy, inputs: Sequence[Input], progress: Progress | None = None) -> pd.DataFrame:
    """For each input, the ``low`` and ``high`` between which today's cell stays optimal.

    ``low_ends`` and ``high_ends`` say what ends the range: "cell changes", "invalid", or "not found".
    """
    scenario = optimum.scenario
    count = int(np.clip(affordable_points(scenario) // (8 * len(inputs)), 4, 30))
    base = np.array([each.value for each in inputs])[:, None, None]
    size = np.where(base == 0, 1, np.abs(base))
    signed = np.array([each.field.sign == "any" for each in inputs])[:, None, None]
    up = base + size * np.geomspace(0.02, REACH - 1, count)
    floor = np.array([0.0 if each.field.sign == "non-negative" else 1 / REACH for each in inputs])[:, None, None]
    down = np.where(signed, 2 * base - up, base * (1 - (1 - floor) * np.geomspace(0.02, 1, count)))
    values = np.concatenate([down, up], axis=1)
    inner, outer, ends = (
        np.repeat(base, 2, axis=1),
        values[..., -1:],
        np.full((len(inputs), 2, 1), "not found", dtype=object),
    )
    rounds = 5 if count > 4 else 2
    for done in range(rounds):
        frame = solve_points(
            scenario, _one_at_a_time(inputs, values.reshape(len(inputs), -1)), progress_within(progress, done, rounds)
        )
        steps = _optimal_steps(frame)
        differs = (steps != optimum.steps).any(axis=1).reshape(values.shape)
        first, found = differs.argmax(axis=-1)[..., None], differs.any(axis=-1)[..., None]
        invalid = np.take_along_axis((steps[:, 0] < 0).reshape(values.shape), first, -1)
        ends = np.where(found, np.where(invalid, "invalid", "cell changes"), ends)
        inner = np.where(found, np.take_along_axis(np.concatenate([inner, values], -1), first, -1), values[..., -1:])
        outer = np.where(found, np.take_along_axis(values, first, -1), outer)
        values = inner + (outer - inner) * np.linspace(0, 1, min(count, 12) + 1)[1:]
    columns = {"input": [each.label for each in inputs], "path": [each.path for each in inputs], "value": base.ravel()}
    bounds = {"low": inner[:, 0, 0], "high": inner[:, 1, 0], "low_ends": ends[:, 0, 0], "high_ends": ends[:, 1, 0]}
    return pd.DataFrame(columns | bounds)


@dataclass(frozen=True)
class Line:
    """Optima along one input. Where ``jump`` is set, the row and the next one are the two sides of a jump."""

    exact: pd.DataFrame
    paper: list[tuple[float, Policy]]

    def table(self, path: str) -> pd.DataFrame:
        """``exact``, with the paper's answer in the rows for which it was worked out."""
        names = ["cost_rate", "period_1", "period_2", "quantity_1", "quantity_2"]
        rows = [(value, policy.cost_rate, *policy.periods, *policy.quantities) for value, policy in self.paper]
        paper = pd.DataFrame(rows, columns=[path, *(f"paper_{name}" for name in names)])
        return self.exact.merge(paper, "left", on=path) if rows else self.exact


def along(scenario: Scenario, path: str, low: float, high: float, progress: Progress | None = None) -> Line:
    affordable = affordable_points(scenario)
    values = np.linspace(low, high, int(np.clip(affordable // 10, 9, 161)))
    rounds = 10 if affordable > 100 else 4

    def solved(points: Floats, done: int) -> tuple[pd.DataFrame, Floats]:
        frame = solve_points(scenario, {path: points}, progress_within(progress, done, rounds + 1))
        return frame, np.log(np.maximum(frame.filter(regex=r"^(cost_rate|period_\d|quantity_\d)").to_numpy(), 1e-300))

    def distance(one: Floats, other: Floats) -> Floats:
        return np.nan_to_num(np.abs(one - other)).max(axis=1)

    # Halve every interval toward its larger change. A smooth change fades away, and a jump does not.
    frame, logs = solved(values, 0)
    left, right, at_left, at_right = values[:-1], values[1:], logs[:-1], logs[1:]
    before = distance(at_left, at_right)
    for done in range(rounds):
        middle = (left + right) / 2
        at_middle = solved(middle, done + 1)[1]
        lower = distance(at_left, at_middle) > distance(at_middle, at_right)
        left, at_left = np.where(lower, left, middle), np.where(lower[:, None], at_left, at_middle)
        right, at_right = np.where(lower, middle, right), np.where(lower[:, None], at_middle, at_right)
    jumps = distance(at_left, at_right) > np.maximum(before * 4 / 2**rounds, 1e-3)
    if jumps.any():
        frame = solve_points(scenario, {path: np.unique(np.concatenate([values, left[jumps], right[jumps]]))})
    frame = pd.concat([frame, frame[path].isin(left[jumps]).rename("jump")], axis=1)

    paper = []
    for value in [] if obstacles(scenario) else values[:: 8 if affordable > 20_000 else 16].tolist():
        try:
            paper.append((value, solve(scenario.replace({path: value}), "paper")))
        except ScenarioError:
            continue
    return Line(frame, paper)


def alternatives(scenario: Scenario) -> list[tuple[str, bool, Policy | ScenarioError]]:
    """The optimum under each holding mode, with separate periods and with a common one: (mode, common, result)."""
    modes = [item.holding.mode for item in scenario.items]
    choices = {mode: [mode] * len(modes) for mode in ("retroactive", "incremental")}
    if len(set(modes)) > 1:
        choices = {"mixed": [*modes], **choices}
    results: list[tuple[str, bool, Policy | ScenarioError]] = []
    for name, chosen in choices.items():
        for common in (False, True) if len(modes) > 1 else (scenario.common_period,):
            edits = {f"items.{item}.holding.mode": mode for item, mode in enumerate(chosen)}
            try:
                results.append((name, common, solve(scenario.replace({**edits, "common_period": common}))))
            except ScenarioError as error:
                results.append((name, common, error))
    return results
