"""The optimum over a range of one input or of two, and by how much the paper's procedure misses it."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from twoitem.analysis.sensitivity import affordable_points, sold_out_share
from twoitem.analysis.sweep import solve_points, sweep
from twoitem.model.numerics import Floats, without_rounding_error
from twoitem.model.scenario import Scenario
from twoitem.progress import Progress, progress_within
from twoitem.solvers.paper import obstacles

_PAPER_COLUMNS = ["cost_rate", "period_1", "period_2", "quantity_1", "quantity_2", "error"]
# Two cost rates that differ by less than this share are one answer, found twice.
_SAME_COST = 1e-9


def evenly_spaced(low: float, high: float, points: int) -> Floats:
    """From ``low`` to ``high``, rounded far below their spacing, so that 0.6 is not 0.6000000000000001."""
    decimals = 7 - math.floor(math.log10(high - low))
    return np.array([low, *(round(value, decimals) for value in np.linspace(low, high, points)[1:-1].tolist()), high])


def round_near(value: float, low: float, high: float, points: int) -> float:
    """The roundest number in the range that is within half a spacing of ``value``, among evenly spaced ``points``."""
    for digits in range(1, 17):
        near = float(f"{value:.{digits}g}")
        if abs(near - value) <= abs(high - low) / (points - 1) / 2 and min(low, high) <= near <= max(low, high):
            return near
    return value


def study(
    scenario: Scenario, axes: Mapping[str, ArrayLike], with_paper: bool, progress: Progress | None = None
) -> pd.DataFrame:
    """A sweep with its ``sold_out_share``. ``with_paper`` adds the paper's answer to each row, and ``gap_percent``."""
    frame = sweep(scenario, axes, progress=progress_within(progress, 0, 1 + with_paper))
    columns = [frame, sold_out_share(frame).rename("sold_out_share")]
    if with_paper:
        paper = sweep(scenario, axes, "paper", progress=progress_within(progress, 1, 2))
        gap = paper["cost_rate"] / frame["cost_rate"] - 1
        percent = 100 * gap.mask(gap.abs() < _SAME_COST, 0)
        columns += [paper[_PAPER_COLUMNS].add_prefix("paper_"), percent.rename("gap_percent")]
    return pd.concat(columns, axis=1)


def along(scenario: Scenario, path: str, low: float, high: float, progress: Progress | None = None) -> pd.DataFrame:
    """The ``study`` of one input. Where ``jump`` is set, the row and the next one are the two sides of a jump."""
    affordable = affordable_points(scenario)
    values = evenly_spaced(low, high, int(np.clip(affordable // 10, 9, 161)))
    rounds = 10 if affordable > 100 else 4

    def solved(points: Floats, done: int) -> Floats:
        frame = solve_points(scenario, {path: points}, progress_within(progress, done, rounds + 2))
        return np.log(np.maximum(frame.filter(regex=r"^(cost_rate|period_\d|quantity_\d)").to_numpy(), 1e-300))

    def distance(one: Floats, other: Floats) -> Floats:
        return np.nan_to_num(np.abs(one - other)).max(axis=1)

    # Halve every interval toward its larger change. A smooth change fades away, and a jump does not.
    logs = solved(values, 0)
    left, right, at_left, at_right = values[:-1], values[1:], logs[:-1], logs[1:]
    before = distance(at_left, at_right)
    for done in range(rounds):
        middle = np.vectorize(without_rounding_error)((left + right) / 2)
        at_middle = solved(middle, done + 1)
        lower = distance(at_left, at_middle) > distance(at_middle, at_right)
        left, at_left = np.where(lower, left, middle), np.where(lower[:, None], at_left, at_middle)
        right, at_right = np.where(lower, middle, right), np.where(lower[:, None], at_middle, at_right)
    jumps = distance(at_left, at_right) > np.maximum(before * 4 / 2**rounds, 1e-3)
    axis = np.unique(np.concatenate([values, left[jumps], right[jumps]]))
    frame = study(scenario, {path: axis}, not obstacles(scenario), progress_within(progress, rounds + 1, rounds + 2))
    return pd.concat([frame, frame[path].isin(left[jumps]).rename("jump")], axis=1)
