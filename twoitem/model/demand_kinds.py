"""The kinds of demand that a scenario file can give, each with its fields and their checks."""

from typing import Annotated, Literal, Self

import pydantic
from pydantic import AfterValidator, model_validator

from twoitem.model import fields
from twoitem.model.fields import FIELDS
from twoitem.model.validation import Frozen, bounds_of, fault, must_rise

TABLE_STARTS_AT_ZERO = "A demand table must start at time 0."
NOTHING_SOLD = "Every total is 0. At least one must be above 0."


def _starts_positive(values: tuple[float, ...]) -> tuple[float, ...]:
    if not FIELDS["initial"].accepts(values[0]):
        raise fault(FIELDS["initial"].complaint(values[0]), 0)
    return values


class ExponentialDemand(Frozen):
    """f(t) = initial · exp(−decay · t)."""

    kind: Literal["exponential"] = "exponential"
    initial: Annotated[float, bounds_of("initial")]
    decay: Annotated[float, bounds_of("decay")]


class PolynomialDemand(Frozen):
    """f(t) = coefficients[0] + coefficients[1] · t + …"""

    kind: Literal["polynomial"] = "polynomial"
    coefficients: Annotated[
        tuple[Annotated[float, bounds_of("coefficients")], ...],
        pydantic.Field(min_length=1, max_length=fields.MAX_DEGREE + 1),
        AfterValidator(_starts_positive),
    ]


class PowerDemand(Frozen):
    """f(t) = scale · t^(shape − 1)."""

    kind: Literal["power"] = "power"
    scale: Annotated[float, bounds_of("scale")]
    shape: Annotated[float, bounds_of("shape")]


class TableDemand(Frozen):
    """Straight lines between the points (times[k], rates[k])."""

    kind: Literal["table"] = "table"
    times: Annotated[
        tuple[Annotated[float, bounds_of("times")], ...],
        pydantic.Field(min_length=2, max_length=fields.MAX_TABLE_POINTS),
        must_rise("Times"),
    ]
    rates: Annotated[
        tuple[Annotated[float, bounds_of("demand_rates")], ...],
        pydantic.Field(min_length=2, max_length=fields.MAX_TABLE_POINTS),
        AfterValidator(_starts_positive),
    ]

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if self.times[0] != 0:
            raise fault(f"This is {self.times[0]:.15g}. {TABLE_STARTS_AT_ZERO}", "times.0")
        if len(self.times) != len(self.rates):
            counts = f"There are {len(self.times)} times and {len(self.rates)} rates."
            raise fault(f"{counts} Give one rate for each time.", "rates")
        return self


class TotalsDemand(Frozen):
    """units[k] are sold evenly from k · interval to (k + 1) · interval."""

    kind: Literal["totals"] = "totals"
    interval: Annotated[float, bounds_of("interval")]
    units: Annotated[
        tuple[Annotated[float, bounds_of("units")], ...],
        pydantic.Field(min_length=1, max_length=fields.MAX_TABLE_POINTS),
    ]

    @model_validator(mode="after")
    def _check_sales(self) -> Self:
        if not any(self.units):
            raise fault(NOTHING_SOLD, "units")
        return self


Demand = ExponentialDemand | PolynomialDemand | PowerDemand | TableDemand | TotalsDemand
DEMAND_KINDS: dict[str, type[Demand]] = {
    "exponential": ExponentialDemand,
    "polynomial": PolynomialDemand,
    "power": PowerDemand,
    "table": TableDemand,
    "totals": TotalsDemand,
}

# What polynomials of degree 0, 1 and 2 are called.
POLYNOMIAL_NAMES = ("constant", "linear", "quadratic")
