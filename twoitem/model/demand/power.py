"""Demand that falls from a peak at time 0, or grows from nothing, as a power of time."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np

from twoitem import text
from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.numerics import Floats, Range, capped_exp, growth_moment, mean_decay
from twoitem.model.validation import bounds_of

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class PowerDemand(Demand):
    """f(t) = scale · t^(shape − 1)."""

    kind: Literal["power"] = "power"
    scale: Annotated[float, bounds_of("scale")]
    shape: Annotated[float, bounds_of("shape")]

    hides_overflow: ClassVar[bool] = True

    def in_text(self) -> str:
        return f"{text.readable(self.scale)}·t^({text.readable(self.shape)} − 1)"

    def in_tex(self, number: Callable[[float], str]) -> str:
        return rf"{number(self.scale)}\,t^{{{number(self.shape - 1)}}}"

    def converted(self, factor: float) -> dict[str, Any]:
        return {"scale": self.scale * float(capped_exp(-self.shape * np.log(factor)))}

    @classmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        return [(demand.scale, demand.shape) for demand in demands]

    @staticmethod
    def row(demand: DemandArrays, key: str, index: int) -> Floats:
        return demand.values[("scale", "shape").index(key)]

    @staticmethod
    def typical_rate(demand: DemandArrays) -> Floats:
        return demand.row("scale")

    @staticmethod
    def end(demand: DemandArrays) -> Floats:
        return np.full(demand.values.shape[1], np.inf)

    @staticmethod
    def bound(demand: DemandArrays, growth: Floats | float) -> Floats:
        return np.where(demand.row("shape") >= 1 - growth, np.inf, 0.0)

    @staticmethod
    def final_rate(demand: DemandArrays) -> Floats:
        scale, shape = demand.values
        return np.where(shape > 1, np.inf, np.where(shape < 1, 0, scale))

    @staticmethod
    def pieces(demand: DemandArrays, starts: Floats) -> Floats:
        return np.repeat(demand.values[:, None], len(starts), axis=1)

    @staticmethod
    def grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
        scale, shape = values
        grown = scale * t ** (shape - 1) * capped_exp(theta * dt)
        return grown, grown * (shape - 1 + theta * t)

    @staticmethod
    def integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
        scale, shape = values

        def from_zero(t: Floats) -> tuple[Floats, Floats]:
            size = scale * t**shape
            return size / shape, size * t * growth_moment(shape, theta * t)

        if start is None:
            return from_zero(dt)
        (_, earlier), (sold, stock_time) = from_zero(start), from_zero(start + dt)
        sold = np.where(start > 0, -sold * np.expm1(-shape * np.log1p(dt / start)), sold)
        stock_time = (stock_time - earlier) * np.exp(-theta * start) - start * mean_decay(theta * start) * sold
        stock_time = np.maximum(stock_time, 0)
        # Close to the start that difference cancels, but the integrand is then so smooth that Gauss's rule is exact.
        near = (dt * np.maximum(shape, 4) <= start) & (theta * dt <= 2)
        if near.any():
            u = dt[near, None] * (_NODES + 1) / 2
            x = theta[near, None] * u
            f = scale[near, None] * (start[near, None] + u) ** (shape[near, None] - 1)
            stock_time[near] = dt[near] / 2 * ((f * u * np.exp(x) * mean_decay(x)) @ _WEIGHTS)
        return sold, stock_time

    @staticmethod
    def slope_range(values: Floats, origin: Floats, start: Floats, end: Floats, of_k: Range) -> Range:
        def over_t(value: Floats) -> Range:
            return Range(np.minimum(value / start, value / end), np.maximum(value / start, value / end))

        exponent = values[1] - 1
        of_f = over_t(exponent)  # f′ / f = exponent / t
        # Near an exponent of −1 that almost cancels K′ / K, and the sum of their ranges says little. But K is convex,
        # so t · K′ / K never falls while it is below 1, nor from above 1 to below.
        least, most = np.minimum(start * of_k.high, 1), np.where(end * of_k.low < 1, end * of_k.low, np.inf)
        return Range(
            np.maximum(of_f.low + of_k.low, over_t(exponent + least).low),
            np.minimum(of_f.high + of_k.high, over_t(exponent + most).high),
        )
