"""Demand given as the units sold in each day, week or other interval."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from twoitem import text
from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.demand.piecewise import PiecewiseDemand, piece_from
from twoitem.model.fields import MAX_TABLE_POINTS
from twoitem.model.numerics import Floats, round_15_digits
from twoitem.model.validation import bounds_of, fault

NOTHING_SOLD = "Every total is 0. At least one must be above 0."


class TotalsDemand(PiecewiseDemand):
    """units[k] are sold evenly from k · interval to (k + 1) · interval."""

    kind: Literal["totals"] = "totals"
    jumps: ClassVar[bool] = True
    interval: Annotated[float, bounds_of("interval")]
    units: Annotated[
        tuple[Annotated[float, bounds_of("units")], ...],
        Field(min_length=1, max_length=MAX_TABLE_POINTS, fail_fast=True),
    ]

    @model_validator(mode="after")
    def _check_sales(self) -> Self:
        if not any(self.units):
            raise fault(NOTHING_SOLD, "units")
        return self

    def in_text(self) -> str:
        return f"totals for each {text.readable(self.interval)}: {', '.join(map(text.readable, self.units))}"

    def in_tex(self, number: Callable[[float], str]) -> str:
        return rf"\text{{{len(self.units)} totals, each sold evenly}}"

    def converted(self, factor: float) -> dict[str, Any]:
        return {"interval": self.interval * factor}

    def entry_times(self) -> Sequence[float]:
        return [self.interval * k for k in range(len(self.units))]

    def layout(self) -> Hashable:
        return self.kind, len(self.units)

    @classmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        return [(demand.interval, *demand.units) for demand in demands]

    @staticmethod
    def row(demand: DemandArrays, key: str, index: int) -> Floats:
        return demand.values[0 if key == "interval" else 1 + index]

    @staticmethod
    def piece_times(demand: DemandArrays) -> Floats:
        return round_15_digits(np.arange(len(demand.values))[:, None] * demand.row("interval"))

    @staticmethod
    def typical_rate(demand: DemandArrays) -> Floats:
        return _rates(demand).mean(axis=0)

    @staticmethod
    def bound(demand: DemandArrays, growth: Floats | float) -> Floats:
        # Where the totals drop, f′ is minus infinity.
        f = _rates(demand)
        drops = (f == 0) | (np.diff(f, axis=0, prepend=0) < 0)
        return np.where(drops, demand.times[:-1], np.inf).min(axis=0)

    @staticmethod
    def pieces(demand: DemandArrays, starts: Floats) -> Floats:
        return _rates(demand)[piece_from(demand, starts)][None]


def totals_among(demands: Iterable[Demand]) -> dict[int, TotalsDemand]:
    """Those that are totals, by their place. Only they can be a forecast with dates."""
    return {place: demand for place, demand in enumerate(demands) if isinstance(demand, TotalsDemand)}


def _rates(demand: DemandArrays) -> Floats:
    return demand.values[1:] / demand.row("interval")
