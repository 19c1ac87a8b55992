"""The demand shapes that can be fitted, each as a curve with a few free values."""

from typing import Any

import numpy as np

from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.numerics import Floats

FITTED_SHAPES = (*POLYNOMIAL_NAMES, "exponential", "power", "table")


class Shape:
    """A demand shape in scaled terms: time runs from 0 to 1, and the average demand rate is 1.

    The search for its values begins at ``start``, and keeps between ``low`` and ``high``.
    """

    def __init__(self, name: str, rows: int) -> None:
        self.name = name
        self.knots = np.linspace(0, 1, min(max(rows // 6, 3), 8))
        count = {"table": len(self.knots), "exponential": 2, "power": 2}.get(name) or POLYNOMIAL_NAMES.index(name) + 1
        self.start, self.low, self.high = np.ones(count), np.zeros(count), np.full(count, np.inf)
        self.low[0] = 1e-9
        if name == "power":
            self.low[1], self.high[1] = 0.01, 50
        elif name != "table":
            self.start[1:], self.low[1:], self.high[1:] = (0, -200 if name == "exponential" else -np.inf, np.inf)

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        """Return ∫ f from 0 to each time."""
        if self.name == "exponential":
            return ExponentialDemand.integrals(values, 0 * t, None, t)[0]
        if self.name == "power":
            return values[0] * t ** values[1] / values[1]
        if self.name != "table":
            return np.polynomial.Polynomial(values).integ()(t)
        widths = np.clip(t[:, None] - self.knots[:-1], 0, self.knots[1])
        return (widths * (values[:-1] + np.diff(values) * widths / self.knots[1] / 2)).sum(axis=1)

    def in_units(self, values: Floats, level: float, length: float) -> Floats:
        """Convert scaled values to those for an average demand rate of ``level`` over a time of ``length``."""
        if self.name == "exponential":
            return np.array([values[0] * level, values[1] / length])
        if self.name == "power":
            return np.array([values[0] * level * length ** (1 - values[1]), values[1]])
        return values * level / (1 if self.name == "table" else length ** np.arange(len(values)))

    def demand(self, values: list[float], length: float) -> tuple[dict[str, Any], list[str]]:
        """Return the scenario file's ``demand``, and the path of each value in it."""
        if self.name in ("exponential", "power"):
            keys = ["initial", "decay"] if self.name == "exponential" else ["scale", "shape"]
            return {"kind": self.name, **dict(zip(keys, values, strict=True))}, keys
        if self.name == "table":
            key, head = "rates", {"kind": "table", "times": rounded(self.knots * length)}
        else:
            key, head = "coefficients", {"kind": "polynomial"}
        return {**head, key: values}, [f"{key}.{index}" for index in range(len(values))]


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
