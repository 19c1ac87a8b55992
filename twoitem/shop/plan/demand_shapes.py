"""The demand shapes that can be fitted, each as a curve with a few free values.

A shape is fitted in scaled terms: time runs from 0 to 1, and the average demand rate is 1. The scale is the real
``length`` of that time, and the real average rate, the ``level``.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.numerics import Floats

_FIRST_VALUE = (1, 1e-9, np.inf)


class Shape(NamedTuple):
    name: str
    searches: list[tuple[float, float, float]]  # for each value: where its search starts, its least and its most
    cumulative: Callable[[Floats, Floats], Floats]  # from the values and some times to ∫ f from 0 to each time
    unscaled: Callable[[Floats], Floats]  # from the values to those in real units
    keys: list[str]  # each value's path in the scenario file's demand
    demand: Callable[[list[float]], dict[str, Any]]  # from the real values to that demand


def shapes(rows: int, level: float, length: float) -> list[Shape]:
    """Return every shape. The table has more points if there are more ``rows`` of sales."""
    exponential = Shape(
        "exponential",
        searches=[_FIRST_VALUE, (0, -200, np.inf)],
        cumulative=lambda values, t: ExponentialDemand.integrals(values, 0 * t, None, t)[0],
        unscaled=lambda values: values * [level, 1 / length],
        keys=["initial", "decay"],
        demand=lambda values: {"kind": "exponential", "initial": values[0], "decay": values[1]},
    )
    power = Shape(
        "power",
        searches=[_FIRST_VALUE, (1, 0.01, 50)],
        cumulative=lambda values, t: values[0] * t ** values[1] / values[1],
        unscaled=lambda values: values * [level * length ** (1 - values[1]), 1],
        keys=["scale", "shape"],
        demand=lambda values: {"kind": "power", "scale": values[0], "shape": values[1]},
    )
    polynomials = [_polynomial(degree, level, length) for degree in range(len(POLYNOMIAL_NAMES))]
    return [*polynomials, exponential, power, _table(min(max(rows // 6, 3), 8), level, length)]


def _polynomial(degree: int, level: float, length: float) -> Shape:
    return Shape(
        POLYNOMIAL_NAMES[degree],
        searches=[_FIRST_VALUE, *[(0, -np.inf, np.inf)] * degree],
        cumulative=lambda values, t: np.polynomial.Polynomial(values).integ()(t),
        unscaled=lambda values: values * level / length ** np.arange(degree + 1),
        keys=[f"coefficients.{k}" for k in range(degree + 1)],
        demand=lambda values: {"kind": "polynomial", "coefficients": values},
    )


def _table(points: int, level: float, length: float) -> Shape:
    times = np.linspace(0, 1, points)

    def cumulative(values: Floats, t: Floats) -> Floats:
        widths = np.clip(t[:, None] - times[:-1], 0, times[1])
        return (widths * (values[:-1] + np.diff(values) * widths / times[1] / 2)).sum(axis=1)

    return Shape(
        "table",
        searches=[_FIRST_VALUE, *[(1, 0, np.inf)] * (points - 1)],
        cumulative=cumulative,
        unscaled=lambda values: values * level,
        keys=[f"rates.{k}" for k in range(points)],
        demand=lambda values: {"kind": "table", "times": rounded(times * length), "rates": values},
    )


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
