"""Constant, linear and quadratic demand, and higher degrees. It ends at its first zero."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field

from twoitem import text
from twoitem.model.demand.base import Demand, DemandArrays, starts_positive
from twoitem.model.fields import MAX_DEGREE
from twoitem.model.numerics import (
    EPSILON,
    Floats,
    Range,
    capped_exp,
    derivative,
    growth_moment,
    polynomial_at,
    polynomial_range,
    positive_roots,
    shifted,
)
from twoitem.model.tolerances import NEAR_ZERO, SAME_TIME
from twoitem.model.validation import bounds_of

# What polynomials of degree 0, 1 and 2 are called.
POLYNOMIAL_NAMES = ("constant", "linear", "quadratic")


class PolynomialDemand(Demand):
    """f(t) = coefficients[0] + coefficients[1] · t + …"""

    kind: Literal["polynomial"] = "polynomial"
    coefficients: Annotated[
        tuple[Annotated[float, bounds_of("coefficients")], ...],
        Field(min_length=1, max_length=MAX_DEGREE + 1),
        AfterValidator(starts_positive),
    ]

    def in_text(self) -> str:
        terms = (text.readable(a) + (f"·t{text.superscript(k)}" if k else "") for k, a in enumerate(self.coefficients))
        return " + ".join(terms).replace("+ -", "− ")

    def in_tex(self, number: Callable[[float], str]) -> str:
        terms = (number(a) + ("", r"\,t", rf"\,t^{k}")[min(k, 2)] for k, a in enumerate(self.coefficients))
        return " + ".join(terms).replace("+ -", "- ")

    def converted(self, factor: float) -> dict[str, Any]:
        return {"coefficients": [a / factor ** (k + 1) for k, a in enumerate(self.coefficients)]}

    @classmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        width = max(len(demand.coefficients) for demand in demands)
        return [demand.coefficients + (0.0,) * (width - len(demand.coefficients)) for demand in demands]

    @staticmethod
    def row(demand: DemandArrays, key: str, index: int) -> Floats:
        return demand.values[index]

    @staticmethod
    def typical_rate(demand: DemandArrays) -> Floats:
        return demand.values[0]

    @staticmethod
    def end(demand: DemandArrays) -> Floats:
        return _first_root(demand.values)

    @staticmethod
    def bound(demand: DemandArrays, growth: Floats | float) -> Floats:
        weights = np.arange(len(demand.values))[:, None] + np.maximum(growth, SAME_TIME)
        return _first_root(demand.values * weights)

    @staticmethod
    def final_rate(demand: DemandArrays) -> Floats:
        return np.where(demand.values[1:].any(axis=0), np.inf, demand.values[0])

    @staticmethod
    def pieces(demand: DemandArrays, starts: Floats) -> Floats:
        return shifted(demand.values[:, None], starts)

    @staticmethod
    def grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
        f, growth = polynomial_at(values, dt), capped_exp(theta * dt)
        return f * growth, t * (polynomial_at(derivative(values), dt) + theta * f) * growth

    @staticmethod
    def integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
        powers = np.arange(1.0, len(values) + 1).reshape(-1, *[1] * dt.ndim)
        moments = growth_moment(powers, theta * dt)
        # The first moment is taken out so that terms of both signs cannot overflow against each other.
        stock_time = dt * dt * polynomial_at(values * (moments / moments[0]), dt) * moments[0]
        return dt * polynomial_at(values / powers, dt), stock_time

    @staticmethod
    def slope_range(values: Floats, origin: Floats, start: Floats, end: Floats, of_k: Range) -> Range:
        elapsed, length = start - origin, end - start
        from_start = shifted(values, elapsed)
        f, slope = polynomial_range(from_start, length), polynomial_range(derivative(from_start), length)
        # Demand below its own rounding error cannot be told from 0, and is taken to be that error.
        floor = EPSILON * polynomial_at(np.abs(values), elapsed) + NEAR_ZERO
        least, most = np.maximum(f.low, floor), np.maximum(f.high, floor)
        low = slope.low / np.where(slope.low < 0, least, most)
        high = slope.high / np.where(slope.high < 0, most, least)
        return Range(low + of_k.low, high + of_k.high)


def _first_root(coefficients: Floats) -> Floats:
    if (coefficients >= 0).all():
        return np.full(coefficients.shape[1], np.inf)
    if (coefficients == coefficients[:, :1]).all():
        return np.full(coefficients.shape[1], positive_roots(coefficients[:, :1])[0, 0])
    return positive_roots(coefficients)[0]
