"""How close an answer must be."""

from collections.abc import Sequence

# Periods are judged by their π, which is flat near the optimum. Keep this below the gap of "Procedure misses".
COST_TOLERANCE = 0.004
# Any other number may be this far from its exact value or its value by hand, besides being rounded.
TOLERANCE = 0.005
HALF_A_UNIT = 0.5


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
