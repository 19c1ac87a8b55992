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


def slip_of(given: float, right: Sequence[float], rounding: float) -> str:
    """Say whether a number is too low or too high. The result is empty within the range of the ``right`` values."""
    if given < min(right) * (1 - TOLERANCE) - rounding:
        return "too low"
    return "too high" if given > max(right) * (1 + TOLERANCE) + rounding else ""
