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
    demand: Callable[[Floats], dict[str, Any]]  # from the values to a scenario file's demand, in real units


def shapes(rows: int, level: float, length: float) -> list[Shape]:
    """Return every shape. The table has more points if there are more ``rows`` of sales."""

    def exponential_demand(values: Floats) -> dict[str, Any]:
        initial, decay = rounded(values * [level, 1 / length])
        return {"kind": "exponential", "initial": initial, "decay": decay}

    def power_demand(values: Floats) -> dict[str, Any]:
        scale, shape = rounded(values * [level * length ** (1 - values[1]), 1])
        return {"kind": "power", "scale": scale, "shape": shape}

    exponential = Shape(
        "exponential",
        searches=[_FIRST_VALUE, (0, -200, np.inf)],
        cumulative=lambda values, t: ExponentialDemand.integrals(values, 0 * t, None, t)[0],
        demand=exponential_demand,
    )
    power = Shape(
        "power",
        searches=[_FIRST_VALUE, (1, 0.01, 50)],
        cumulative=lambda values, t: values[0] * t ** values[1] / values[1],
        demand=power_demand,
    )
    polynomials = [_polynomial(degree, level, length) for degree in range(len(POLYNOMIAL_NAMES))]
    return [*polynomials, exponential, power, _table(min(max(rows // 6, 3), 8), level, length)]


def _polynomial(degree: int, level: float, length: float) -> Shape:
    scales = length ** np.arange(degree + 1)
    return Shape(
        POLYNOMIAL_NAMES[degree],
        searches=[_FIRST_VALUE, *[(0, -np.inf, np.inf)] * degree],
        cumulative=lambda values, t: np.polynomial.Polynomial(values).integ()(t),
        demand=lambda values: {"kind": "polynomial", "coefficients": rounded(values * level / scales)},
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
        demand=lambda values: {"kind": "table", "times": rounded(times * length), "rates": rounded(values * level)},
    )


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
