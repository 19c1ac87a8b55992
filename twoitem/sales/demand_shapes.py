"""The demand shapes that can be fitted, each as a curve with a few free values."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.numerics import Floats

# For one value: where its search starts, and the least and the most that it may be.
_LEVEL = (1, 1e-9, np.inf)


class Shape(ABC):
    """A demand shape in scaled terms: time runs from 0 to 1, and the average demand rate is 1."""

    def __init__(self, name: str, rows: int) -> None:
        self.name = name
        self.knots = np.linspace(0, 1, min(max(rows // 6, 3), 8))
        self.start, self.low, self.high = np.array([_LEVEL, *self.later_values()]).T

    @abstractmethod
    def later_values(self) -> list[tuple[float, float, float]]:
        """The start, the least and the most of each value after the level."""

    @abstractmethod
    def cumulative(self, values: Floats, t: Floats) -> Floats:
        """Return ∫ f from 0 to each time."""

    @abstractmethod
    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        """Convert scaled values to those for an average demand rate of ``level`` over a time of ``length``."""

    @abstractmethod
    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        """Return the scenario file's ``demand``, and the path of each value in it."""


class _Polynomial(Shape):
    def later_values(self) -> list[tuple[float, float, float]]:
        return [(0, -np.inf, np.inf)] * POLYNOMIAL_NAMES.index(self.name)

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        return np.polynomial.Polynomial(values).integ()(t)

    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        return values * level / length ** np.arange(len(values))

    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        return {"kind": "polynomial", "coefficients": values}, [f"coefficients.{k}" for k in range(len(values))]


class _Exponential(Shape):
    def later_values(self) -> list[tuple[float, float, float]]:
        return [(0, -200, np.inf)]

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        return ExponentialDemand.integrals(values, 0 * t, None, t)[0]

    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        return np.array([values[0] * level, values[1] / length])

    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        return {"kind": "exponential", "initial": values[0], "decay": values[1]}, ["initial", "decay"]


class _Power(Shape):
    def later_values(self) -> list[tuple[float, float, float]]:
        return [(1, 0.01, 50)]

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        return values[0] * t ** values[1] / values[1]

    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        return np.array([values[0] * level * length ** (1 - values[1]), values[1]])

    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        return {"kind": "power", "scale": values[0], "shape": values[1]}, ["scale", "shape"]


class _Table(Shape):
    def later_values(self) -> list[tuple[float, float, float]]:
        return [(1, 0, np.inf)] * (len(self.knots) - 1)

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        widths = np.clip(t[:, None] - self.knots[:-1], 0, self.knots[1])
        return (widths * (values[:-1] + np.diff(values) * widths / self.knots[1] / 2)).sum(axis=1)

    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        return values * level

    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        demand = {"kind": "table", "times": rounded(self.knots * length), "rates": values}
        return demand, [f"rates.{k}" for k in range(len(values))]


FITTED_SHAPES: dict[str, type[Shape]] = {
    **dict.fromkeys(POLYNOMIAL_NAMES, _Polynomial),
    "exponential": _Exponential,
    "power": _Power,
    "table": _Table,
}


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
