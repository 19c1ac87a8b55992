"""How far each input can move before the optimum leaves its cell."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from twoitem.analysis.inputs import Input
from twoitem.analysis.sensitivity import affordable_points, one_at_a_time
from twoitem.analysis.sweep import solve_points
from twoitem.model.numerics import without_rounding_error
from twoitem.progress import Progress, progress_within
from twoitem.solvers.policy import Policy

# Stable ranges are searched up to this many times an input's value, and down to 0.
REACH = 100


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
    inner, outer = np.repeat(base, 2, axis=1), values[..., -1:]
    ends = np.full((len(inputs), 2, 1), "not found", dtype=object)
    rounds = 5 if count > 4 else 2
    for done in range(rounds):
        frame = solve_points(
            scenario, one_at_a_time(inputs, values.reshape(len(inputs), -1)), progress_within(progress, done, rounds)
        )
        steps = np.nan_to_num(frame.filter(regex=r"^step_").to_numpy(), nan=-1)
        differs = (steps != optimum.steps).any(axis=1).reshape(values.shape)
        first, found = differs.argmax(axis=-1)[..., None], differs.any(axis=-1)[..., None]
        invalid = np.take_along_axis((steps[:, 0] < 0).reshape(values.shape), first, -1)
        ends = np.where(found, np.where(invalid, "invalid", "cell changes"), ends)
        inner = np.where(found, np.take_along_axis(np.concatenate([inner, values], -1), first, -1), values[..., -1:])
        outer = np.where(found, np.take_along_axis(values, first, -1), outer)
        values = inner + (outer - inner) * np.linspace(0, 1, min(count, 12) + 1)[1:]
    columns = {"input": [each.label for each in inputs], "path": [each.path for each in inputs], "value": base.ravel()}
    low, high = np.vectorize(without_rounding_error)(inner[..., 0].T)
    bounds = {"low": low, "high": high, "low_ends": ends[:, 0, 0], "high_ends": ends[:, 1, 0]}
    return pd.DataFrame(columns | bounds)
