"""Array helpers that keep full precision where the textbook formulas cancel or overflow."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Stand-ins for a period of 0 and of infinity, so that logarithms and products stay finite.
TINY = 1e-100
HUGE = 1e60
# Exponents stop here, so that 0 times a growth factor is still 0. A cost past the cap is too low,
# and a policy that has one is refused, never reported.
MAX_EXPONENT = 700.0

_INVERSE_FACTORIALS = [1 / math.factorial(k) for k in range(30)]


def capped_exp(x: Array) -> Array:
    return np.exp(np.minimum(x, MAX_EXPONENT))


def mean_decay(x: Array) -> Array:
    """(1 − e^−x) / x for x >= 0, which is 1 at 0."""
    negative = np.minimum(-x, -1e-300)
    return np.expm1(negative) / negative


def _series_length(largest: float) -> int:
    """How many terms of an exponential-like series reach full precision for arguments up to ``largest``."""
    terms = 2
    while largest**terms * _INVERSE_FACTORIALS[terms + 1] > 1e-16:
        terms += 1
    return terms


def exp_differences(x: Array, y: Array) -> tuple[Array, Array]:
    """The divided differences exp[0, x] and exp[0, x, y], for x <= y."""
    size = np.maximum(y, -x)
    largest = float(size.max())
    terms = _series_length(largest if largest < 0.25 else 0.25)
    # Horner's rule gives the series of exp[0, x] and its divided difference in one pass.
    second = y * _INVERSE_FACTORIALS[terms + 1]
    first = x * _INVERSE_FACTORIALS[terms + 1]
    first += _INVERSE_FACTORIALS[terms]
    for k in range(terms - 1, 0, -1):
        second += first
        if k > 1:
            second *= y
        first *= x
        first += _INVERSE_FACTORIALS[k]
    if not largest < 0.25:
        far = size >= 0.25
        x, y = x[far], y[far]
        low, high, middle = np.minimum(x, 0), np.maximum(y, 0), np.minimum(np.maximum(x, 0), y)
        first[far] = capped_exp(np.maximum(x, 0)) * mean_decay(np.abs(x))
        difference = mean_decay(high - middle) - np.exp(middle - high) * mean_decay(middle - low)
        second[far] = capped_exp(high) * difference / (high - low)
    return first, second


def growth_moment(p: Array, x: Array) -> Array:
    """∫₀¹ s^(p−1) · (e^(xs) − 1) / x ds, for p > 0 and x >= 0."""
    largest = float(x.max())
    terms = _series_length(largest if largest < 2 else 2)
    total = x * (_INVERSE_FACTORIALS[terms] / (p + terms))
    for n in range(terms - 1, 1, -1):
        total += _INVERSE_FACTORIALS[n] / (p + n)
        total *= x
    total += 1 / (p + 1)
    if not largest < 2:
        from scipy.special import hyp1f1  # Slow to import, and needed only for fast deterioration.

        far = np.broadcast_to(x >= 2, total.shape)
        p, x = np.broadcast_to(p, total.shape)[far], np.broadcast_to(x, total.shape)[far]
        x = np.minimum(x, MAX_EXPONENT)
        total[far] = (hyp1f1(p, p + 1, x) - 1) / (p * x)
    return total


def bisect(holds: Callable[[Array], Array], low: Array, high: Array, rounds: int = 63) -> Array:
    """Where ``holds`` turns true between ``low`` and ``high`` (both >= 0), or ``high`` if it never does.

    Halving the bit patterns, not the values, reaches the last digit in 63 rounds at any scale.
    """
    below, above = np.array(low, dtype=float).view(np.int64), np.array(high, dtype=float).view(np.int64)
    for _ in range(rounds):
        middle = below + (above - below) // 2
        true = holds(middle.view(float))
        below, above = np.where(true, below, middle), np.where(true, middle, above)
    return above.view(float)


def reaches(rising: Callable[[Array], Array], target: Array, low: Array, high: Array) -> Array:
    """Where a function that rises from 0 at ``low`` meets its target. Chords are quick if it is nearly straight."""
    t = high
    for _ in range(12):
        previous, t = t, np.fmin(low + (t - low) * target / rising(t), high)
        if (np.abs(t - previous) <= 1e-14 * t).all():
            return t
    return bisect(lambda times: rising(times) >= target, low, high)


def polynomial_at(coefficients: Array, t: Array) -> Array:
    """Horner's rule, with the coefficients along the first axis, constant first."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * t
        value += coefficient
    return value


def derivative(coefficients: Array) -> Array:
    if len(coefficients) == 1:
        return np.zeros_like(coefficients)
    return (coefficients[1:].T * np.arange(1, len(coefficients))).T


def positive_roots(coefficients: Array) -> Array:
    """The positive roots of each column's polynomial, in order, padded with infinity. Touching 0 counts."""
    if len(coefficients) <= 3:
        c, b, a = (*coefficients, 0.0, 0.0)[:3]
        discriminant = b * b - 4 * a * c
        root = np.sqrt(np.where(np.abs(discriminant) <= 1e-15 * b * b, 0, discriminant))
        q = -(b + np.copysign(root, b)) / 2
        roots = np.array([q / a, c / q])
        return np.sort(np.where(roots > 0, roots, np.inf), axis=0)
    # Between its turning points a polynomial is monotone, so each stretch holds one root at most.
    turns = np.minimum(positive_roots(derivative(coefficients)), 1e40)
    low, high = (np.vstack([np.full_like(turns[0], TINY), turns]), np.vstack([turns, np.full_like(turns[0], 1e40)]))
    sign, end = np.sign(polynomial_at(coefficients, low)), polynomial_at(coefficients, high)
    touches = np.abs(end) <= 4e-16 * polynomial_at(np.abs(coefficients), high)
    crossing = bisect(lambda t: sign * polynomial_at(coefficients, t) <= 0, low, high)
    roots = np.where(touches, high, np.where(sign * end < 0, crossing, np.inf))
    return np.sort(np.where(roots < 1e40, roots, np.inf), axis=0)


def count_below(table: Array, first: Array, length: int, values: Array) -> Array:
    """For each value, how many entries of its own sorted run ``table[first : first + length]`` are below it."""
    position = first + np.zeros(values.shape, dtype=np.intp)
    if length == 0:
        return position - first
    while length > 1:
        half = length // 2
        below = table[half - 1 :].take(position, mode="clip") < values
        position += below if half == 1 else below * half
        length -= half
    return position + (table.take(position, mode="clip") < values) - first


def tidy(values: Array) -> Array:
    """Values of 0 or more to 15 significant digits, so that three steps of 0.1 are 0.3."""
    scale = 10.0 ** np.clip(14 - np.floor(np.log10(np.maximum(values, TINY))), 0, 300)
    return np.rint(values * scale) / scale
