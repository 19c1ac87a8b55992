"""Demand that fades or grows at a constant percentage, as in the paper's examples."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np

from twoitem import text
from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.numerics import Floats, Range, capped_exp, exp_differences
from twoitem.model.validation import bounds_of


class ExponentialDemand(Demand):
    """f(t) = initial · exp(−decay · t)."""

    kind: Literal["exponential"] = "exponential"
    initial: Annotated[float, bounds_of("initial")]
    decay: Annotated[float, bounds_of("decay")]

    def in_text(self) -> str:
        return f"{text.readable(self.initial)}·exp({text.readable(-self.decay + 0.0)}·t)".replace("(-", "(−")

    def in_tex(self, number: Callable[[float], str]) -> str:
        return rf"{number(self.initial)}\,e^{{{number(-self.decay + 0.0)}\,t}}"

    def converted(self, factor: float) -> dict[str, Any]:
        return {"initial": self.initial / factor, "decay": self.decay / factor}

    @classmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        return [(demand.initial, demand.decay) for demand in demands]

    @staticmethod
    def row(demand: DemandArrays, key: str, index: int) -> Floats:
        return demand.values[("initial", "decay").index(key)]

    @staticmethod
    def typical_rate(demand: DemandArrays) -> Floats:
        return demand.row("initial")

    @staticmethod
    def end(demand: DemandArrays) -> Floats:
        return np.full(demand.values.shape[1], np.inf)

    @staticmethod
    def bound(demand: DemandArrays, growth: Floats | float) -> Floats:
        decay = demand.row("decay")
        return np.where(decay > 0, growth / decay, np.inf)

    @staticmethod
    def final_rate(demand: DemandArrays) -> Floats:
        initial, decay = demand.values
        return np.where(decay < 0, np.inf, np.where(decay > 0, 0, initial))

    @staticmethod
    def pieces(demand: DemandArrays, starts: Floats) -> Floats:
        initial, decay = demand.values
        return np.array([initial * capped_exp(-decay * starts), np.broadcast_to(decay, starts.shape)])

    @staticmethod
    def grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
        initial, decay = values
        growth = theta - decay
        grown = initial * capped_exp(growth * dt)
        return grown, grown * growth * t

    @staticmethod
    def integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
        initial, decay = values
        first, second = exp_differences(-decay * dt, (theta - decay) * dt)
        flat = initial * dt
        return flat * first, flat * dt * second

    @staticmethod
    def slope_range(values: Floats, origin: Floats, start: Floats, end: Floats, of_k: Range) -> Range:
        decay = values[1]  # f′ / f is −decay at all times.
        return Range(of_k.low - decay, of_k.high - decay)
