"""Demand given as a table of times and rates."""

from collections.abc import Callable, Hashable, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from twoitem import text
from twoitem.model.demand.base import DemandArrays, starts_positive
from twoitem.model.demand.piecewise import PiecewiseDemand, piece_from
from twoitem.model.fields import MAX_TABLE_POINTS
from twoitem.model.numerics import Floats, pad
from twoitem.model.validation import bounds_of, fault, must_rise

TABLE_STARTS_AT_ZERO = "A demand table must start at time 0."


class TableDemand(PiecewiseDemand):
    """Straight lines between the points (times[k], rates[k])."""

    kind: Literal["table"] = "table"
    times: Annotated[
        tuple[Annotated[float, bounds_of("times")], ...],
        Field(min_length=2, max_length=MAX_TABLE_POINTS, fail_fast=True),
        must_rise("Times"),
    ]
    rates: Annotated[
        tuple[Annotated[float, bounds_of("demand_rates")], ...],
        Field(min_length=2, max_length=MAX_TABLE_POINTS, fail_fast=True),
        AfterValidator(starts_positive),
    ]

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if self.times[0] != 0:
            raise fault(f"This is {self.times[0]:.15g}. {TABLE_STARTS_AT_ZERO}", "times.0")
        if len(self.times) != len(self.rates):
            counts = f"There are {len(self.times)} times and {len(self.rates)} rates."
            raise fault(f"{counts} Give one rate for each time.", "rates")
        return self

    def in_text(self) -> str:
        points = (f"({text.readable(t)}, {text.readable(f)})" for t, f in zip(self.times, self.rates, strict=True))
        return f"straight lines through {', '.join(points)}"

    def in_tex(self, number: Callable[[float], str]) -> str:
        return rf"\text{{lines through {len(self.times)} points}}"

    def converted(self, factor: float) -> dict[str, Any]:
        return {"times": [t * factor for t in self.times], "rates": [f / factor for f in self.rates]}

    def entry_times(self) -> Sequence[float]:
        return self.times

    def layout(self) -> Hashable:
        return self.kind, len(self.times) // 16

    @classmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        width = max(len(demand.times) for demand in demands)
        return [pad(demand.times, width) + pad(demand.rates, width) for demand in demands]

    @staticmethod
    def row(demand: DemandArrays, key: str, index: int) -> Floats:
        return (demand.times if key == "times" else _rates(demand))[index]

    @staticmethod
    def lengthened(demand: DemandArrays, rows: int) -> Floats:
        points = np.minimum(np.arange(rows // 2), len(demand.times) - 1)  # The last one is repeated.
        return np.concatenate([demand.times[points], _rates(demand)[points]])

    @staticmethod
    def piece_times(demand: DemandArrays) -> Floats:
        return demand.values[: len(demand.values) // 2]

    @staticmethod
    def typical_rate(demand: DemandArrays) -> Floats:
        return _rates(demand)[0]

    @staticmethod
    def bound(demand: DemandArrays, growth: Floats | float) -> Floats:
        starts, f, slopes = demand.times[:-1], _rates(demand)[:-1], _slopes(demand)
        crossing = growth * (starts - f / slopes) / (1 + growth)
        found = (slopes < 0) & (crossing <= demand.times[1:])
        return np.where(found, np.maximum(crossing, starts), np.inf).min(axis=0)

    @staticmethod
    def pieces(demand: DemandArrays, starts: Floats) -> Floats:
        piece = piece_from(demand, starts)
        slope = _slopes(demand)[piece]
        return np.array([_rates(demand)[piece] + slope * (starts - demand.times[piece]), slope])


def _rates(demand: DemandArrays) -> Floats:
    return demand.values[len(demand.times) :]


def _slopes(demand: DemandArrays) -> Floats:
    times, rates = demand.times, _rates(demand)
    lengths = times[1:] - times[:-1]
    return np.where(lengths > 0, (rates[1:] - rates[:-1]) / lengths, 0)
