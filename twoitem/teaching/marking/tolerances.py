"""How close an answer must be."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# Periods are judged by their π, which is flat near the optimum. Keep this below the gap of "Procedure misses".
COST_TOLERANCE = 0.004
# Any other number may be this far from its exact value or its value by hand, besides being rounded.
TOLERANCE = 0.005


@dataclass(frozen=True)
class Typed:
    """A number with the decimals that it was typed to, since 0.0800 says more than 0.08."""

    number: float
    decimals: int

    @classmethod
    def of(cls, number: float, written: object, fewest: int, most: int) -> "Typed":
        # Programs write the whole number 246 as 246.0.
        decimals = re.search(r"[.,](?!0\D*$)(\d+)\D*$", str(written))
        return cls(number, min(max(len(decimals[1]) if decimals else 0, fewest), most))

    def fits(self, value: float, error: float = 0) -> bool:
        """Whether it is this value rounded, give or take a share ``error`` of it."""
        rounding = 0.500001 / 10**self.decimals
        return self.number == float(f"{value:.4g}") or abs(self.number - value) <= rounding + error * value


def rounds_to(point: Sequence[float], typed: Sequence[float]) -> bool:
    """Whether the typed periods are this point, to two decimals or more."""
    return all(
        any(round(value, decimals) == round(period, 6) for decimals in range(2, 7))
        for value, period in zip(point, typed, strict=True)
    )


def allowed_range(right: Sequence[float], rounding: float) -> tuple[float, float]:
    """The lowest and highest number that is close enough to the ``right`` values."""
    return min(right) * (1 - TOLERANCE) - rounding, max(right) * (1 + TOLERANCE) + rounding


def slip_of(given: float, low: float, high: float) -> str:
    """Say whether a number is too low or too high. The result is empty if it is neither."""
    return "too low" if given < low else "too high" if given > high else ""
