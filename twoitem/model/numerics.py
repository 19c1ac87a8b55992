"""Numerical helpers that keep full precision where the textbook formulas cancel or overflow."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twoitem.model.tolerances import LARGEST_ROOT, MAX_EXPONENT, NEAR_ZERO, SAME_TIME, SHORTEST

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)
_INVERSE_FACTORIALS = [1 / math.factorial(k) for k in range(30)]


class Range(NamedTuple):
    """Bounds that a quantity is proved to stay between."""

    low: Floats
    high: Floats


def just_past(times: Floats) -> Floats:
    """Times later by more than a rounding error. From a break or a kink of demand, they are on its far side."""
    return times * (1 + 2 * SAME_TIME)


def capped_exp(x: Floats) -> Floats:
    return np.exp(np.minimum(x, MAX_EXPONENT))


def mean_decay(x: Floats) -> Floats:
    """(1 − e^−x) / x for x >= 0, which is 1 at 0."""
    negative = np.minimum(-x, -NEAR_ZERO)
    return np.expm1(negative) / negative


def _series_length(largest: float) -> int:
    """How many terms of an exponential-like series reach full precision for arguments up to ``largest``."""
    terms = 2
    while largest**terms * _INVERSE_FACTORIALS[terms + 1] > EPSILON / 2:
        terms += 1
    return terms


def exp_differences(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The divided differences exp[0, x] and exp[0, x, y], for x <= y."""
    size = np.maximum(y, -x)
    largest = float(size.max(initial=0))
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


def growth_moment(p: Floats, x: Floats) -> Floats:
    """∫₀¹ s^(p−1) · (e^(xs) − 1) / x ds, for p > 0 and x >= 0."""
    largest = float(x.max(initial=0))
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


def bisect(is_past: Callable[[Floats], Mask], low: Floats, high: Floats) -> Floats:
    """Where ``is_past`` turns true between ``low`` and ``high`` (both >= 0), or ``high`` if it never does.

    Halving the bit patterns, not the values, reaches the last digit in 63 rounds at any scale.
    """
    below, above = np.array(low, dtype=float).view(np.int64), np.array(high, dtype=float).view(np.int64)
    for _ in range(63):
        middle = below + (above - below) // 2
        true = is_past(middle.view(float))
        below, above = np.where(true, below, middle), np.where(true, middle, above)
    return above.view(float)


def polynomial_at(coefficients: Floats, t: Floats) -> Floats:
    """Horner's rule, with the coefficients along the first axis, constant first."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * t
        value += coefficient
    return value


def polynomial_range(coefficients: Floats, length: Floats) -> Range:
    """Bounds on a polynomial from 0 to ``length``: Horner's rule, with each product at its least and its most."""
    low = high = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        low, high = coefficient + np.minimum(low * length, 0), coefficient + np.maximum(high * length, 0)
    return Range(low, high)


def shifted(coefficients: Floats, origin: Floats) -> Floats:
    """The coefficients of the same polynomial in the time since ``origin``. Horner's rule, repeated, finds them."""
    moved = np.array(np.broadcast_to(coefficients, (len(coefficients), *origin.shape)))
    for done in range(len(moved) - 1):
        for power in range(len(moved) - 2, done - 1, -1):
            moved[power] += origin * moved[power + 1]
    return moved


def derivative(coefficients: Floats) -> Floats:
    if len(coefficients) == 1:
        return np.zeros_like(coefficients)
    return np.array([power * coefficients[power] for power in range(1, len(coefficients))])


def positive_roots(coefficients: Floats) -> Floats:
    """The positive roots of each column's polynomial, in order, padded with infinity. Touching 0 counts."""
    if len(coefficients) <= 3:
        c, b, a = (*coefficients, 0.0, 0.0)[:3]
        discriminant = b * b - 4 * a * c
        root = np.sqrt(np.where(np.abs(discriminant) <= 4 * EPSILON * b * b, 0, discriminant))
        q = -(b + np.copysign(root, b)) / 2
        roots = np.array([q / a, c / q])
        return np.sort(np.where(roots > 0, roots, np.inf), axis=0)
    # Between its turning points a polynomial is monotone, so it has one root at most there.
    turns = np.minimum(positive_roots(derivative(coefficients)), LARGEST_ROOT)
    low, high = (
        np.vstack([np.full_like(turns[0], SHORTEST), turns]),
        np.vstack([turns, np.full_like(turns[0], LARGEST_ROOT)]),
    )
    sign, end = np.sign(polynomial_at(coefficients, low)), polynomial_at(coefficients, high)
    touches = np.abs(end) <= 2 * EPSILON * polynomial_at(np.abs(coefficients), high)
    roots = np.where(touches, high, np.inf)
    if (crosses := (sign * end < 0) & ~touches).any():
        roots = np.where(crosses, bisect(lambda t: sign * polynomial_at(coefficients, t) <= 0, low, high), roots)
    return np.sort(np.where(roots < LARGEST_ROOT, roots, np.inf), axis=0)


def count_below(runs: Floats, run: Indices, values: Floats) -> Indices:
    """For each value, how many entries of ``runs[run]`` are below it: ``np.searchsorted``, in many sorted runs."""
    length, entries = runs.shape[1], runs.ravel()
    if values.size * length <= 2000:  # So few comparisons are quicker to make all at once than by halving.
        return (runs.take(run, axis=0) < values[..., None]).sum(axis=-1)
    first = run * length
    position = first + np.zeros(values.shape, dtype=np.intp)
    while length:
        half = max(length // 2, 1)
        below = entries[half - 1 :].take(position, mode="clip") < values
        position += below if half == 1 else below * half
        length -= half
    return position - first


def without_rounding_error(value: float) -> float:
    """The short number that a product is, but for its last digits: 0.3 for 3 × 0.1. Any other is left as it is."""
    short = float(f"{value:.10g}")
    return short if abs(short - value) <= 1e-14 * abs(value) else value


def round_15_digits(values: Floats) -> Floats:
    """Values of 0 or more to 15 significant digits, so that three times 0.1 is 0.3."""
    scale = 10.0 ** np.clip(14 - np.floor(np.log10(np.maximum(values, SHORTEST))), 0, 300)
    return np.rint(values * scale) / scale


def round_up(value: float) -> float:
    """The least of 1, 2, 5, 10, 20, … or 0.5, 0.2, … that is not below a positive value."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{factor * power:.3g}") for factor in (1, 2, 5, 10) if factor * power >= value * (1 - 1e-9))


def pad(values: tuple[float, ...], width: int) -> tuple[float, ...]:
    """Repeat the last value until there are ``width``."""
    return values + values[-1:] * (width - len(values))
