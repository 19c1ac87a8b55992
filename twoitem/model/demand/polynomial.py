"""Constant, linear and quadratic demand, and higher degrees. It ends at its first zero."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field

from twoitem import text
from twoitem.model.demand.base import Demand, DemandArrays, starts_positive
from twoitem.model.fields import MAX_DEGREE
from twoitem.model.numerics import Floats, capped_exp, derivative, growth_moment, polynomial_at, positive_roots
from twoitem.model.tolerances import SAME_TIME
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
        terms = (text.exact(a) + (f"·t{text.superscript(k)}" if k else "") for k, a in enumerate(self.coefficients))
        return " + ".join(terms).replace("+ -", "− ")

    def in_tex(self, number: Callable[[float], str]) -> str:
        terms = (number(a) + ("", r"\,t", rf"\,t^{k}")[min(k, 2)] for k, a in enumerate(self.coefficients))
        return " + ".join(terms).replace("+ -", "- ")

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
        values = np.repeat(demand.values[:, None], len(starts), axis=1)
        # Horner's rule, repeated, moves the polynomial's origin to the start.
        for done in range(len(values) - 1):
            for power in range(len(values) - 2, done - 1, -1):
                values[power] += starts * values[power + 1]
        return values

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


def _first_root(coefficients: Floats) -> Floats:
    if (coefficients >= 0).all():
        return np.full(coefficients.shape[1], np.inf)
    if (coefficients == coefficients[:, :1]).all():
        return np.full(coefficients.shape[1], positive_roots(coefficients[:, :1])[0, 0])
    return positive_roots(coefficients)[0]
