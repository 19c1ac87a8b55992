"""Fit demand f(t) and the attach rate r to sales totals.

A row's expected total is ∫ f over its interval, plus r times the lead's fitted total while the lead sells.
Noise is taken to grow with the total (quasi-Poisson), so each shape minimises the *deviance*, which is the Poisson
model's counterpart of the sum of squared errors. The *dispersion* is the variance of a row over its expected total.
Shapes are ranked by the Bayesian information criterion, deviance / dispersion + parameters · ln(rows).

A *shape* is a curve with a few free values. It is fitted in scaled terms: time runs from 0 to 1, and the average demand
rate is 1. The scale is the real ``length`` of that time, and the real average rate, the ``level``.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.numerics import Floats, Mask
from twoitem.shop.sales.history import launch_of

FEWEST_ROWS = 4
# Shapes within this many points of the best remain plausible.
_PLAUSIBLE = 6.0
_FIRST_VALUE = (1, 1e-9, np.inf)


class Shape(NamedTuple):
    name: str
    searches: list[tuple[float, float, float]]  # for each value: where its search starts, its least and its most
    cumulative: Callable[[Floats, Floats], Floats]  # from the values and some times to ∫ f from 0 to each time
    demand: Callable[[Floats], dict[str, Any]]  # from the values to a scenario file's demand, in real units


def shapes(rows: int, level: float, length: float) -> list[Shape]:
    """Return every shape. The table has more points if there are more ``rows`` of sales."""

    def exponential_demand(values: Floats) -> dict[str, Any]:
        initial, decay = rounded(values * [level, 1 / length])
        return {"kind": "exponential", "initial": initial, "decay": decay}

    def power_demand(values: Floats) -> dict[str, Any]:
        scale, shape = rounded(values * [level * length ** (1 - values[1]), 1])
        return {"kind": "power", "scale": scale, "shape": shape}

    exponential = Shape(
        "exponential",
        searches=[_FIRST_VALUE, (0, -200, np.inf)],
        cumulative=lambda values, t: ExponentialDemand.integrals(values, 0 * t, None, t)[0],
        demand=exponential_demand,
    )
    power = Shape(
        "power",
        searches=[_FIRST_VALUE, (1, 0.01, 50)],
        cumulative=lambda values, t: values[0] * t ** values[1] / values[1],
        demand=power_demand,
    )
    polynomials = [_polynomial(degree, level, length) for degree in range(len(POLYNOMIAL_NAMES))]
    return [*polynomials, exponential, power, _table(min(max(rows // 6, 3), 8), level, length)]


def _polynomial(degree: int, level: float, length: float) -> Shape:
    scales = length ** np.arange(degree + 1)
    return Shape(
        POLYNOMIAL_NAMES[degree],
        searches=[_FIRST_VALUE, *[(0, -np.inf, np.inf)] * degree],
        cumulative=lambda values, t: np.polynomial.Polynomial(values).integ()(t),
        demand=lambda values: {"kind": "polynomial", "coefficients": rounded(values * level / scales)},
    )


def _table(points: int, level: float, length: float) -> Shape:
    times = np.linspace(0, 1, points)

    def cumulative(values: Floats, t: Floats) -> Floats:
        widths = np.clip(t[:, None] - times[:-1], 0, times[1])
        return (widths * (values[:-1] + np.diff(values) * widths / times[1] / 2)).sum(axis=1)

    return Shape(
        "table",
        searches=[_FIRST_VALUE, *[(1, 0, np.inf)] * (points - 1)],
        cumulative=cumulative,
        demand=lambda values: {"kind": "table", "times": rounded(times * length), "rates": rounded(values * level)},
    )


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


@dataclass(frozen=True, eq=False)
class Fit:
    """One shape, fitted to the rows of one item that are ``used``. ``totals`` has the expected sales in every row."""

    shape: str
    demand: dict[str, Any]
    used: Mask
    totals: Floats
    # Each column is the change in ``totals`` that one standard error makes, in one independent direction.
    totals_errors: Floats
    attach_rate: float
    attach_error: float  # the half-width of its 95% interval
    deviance: float
    dispersion: float
    note: str = ""


def _scale(edges: Floats, units: Floats, used: Mask) -> tuple[float, float]:
    """Return the average demand rate, and the time at which the rows end."""
    return units[used].sum() / np.diff(edges)[used].sum(), float(edges[1:][used].max())


def _fit_shape(
    shape: Shape, edges: Floats, units: Floats, used: Mask, lead: Fit | None, known_rate: float | None
) -> Fit:
    from scipy import optimize, special  # Slow to import.

    level, length = _scale(edges, units, used)
    # Outside the rows that were fitted, a curve sells nothing.
    times = np.clip(edges, edges[used.argmax()], length) / length
    observed, count = units[used], len(shape.searches)
    lead_totals = np.zeros(len(units)) if lead is None else lead.totals
    fits_r = known_rate is None and lead_totals[used].any()

    def attach_rate(values: Floats) -> float:
        return values[count] * observed.sum() / lead_totals[used].sum() if fits_r else known_rate or 0.0

    def totals(values: Floats) -> Floats:
        return level * length * np.diff(shape.cumulative(values[:count], times)) + attach_rate(values) * lead_totals

    def deviance_residuals(values: Floats) -> Floats:
        expected = totals(values)[used]
        safe = np.maximum(expected, 1e-9 * observed.mean())
        deviance = 2 * np.maximum(special.xlogy(observed, observed / safe) - observed + safe, 0)
        # The last term pushes a curve that has gone negative back up.
        return np.sign(safe - observed) * np.sqrt(deviance) + np.minimum(expected, 0) / np.sqrt(observed.mean())

    start, low, high = np.array([*shape.searches, (0.1, 0, np.inf)] if fits_r else shape.searches).T
    found = optimize.least_squares(deviance_residuals, start, bounds=(low, high), max_nfev=300)
    expected, freedom = totals(found.x), len(observed) - len(start)
    noise = np.sqrt(np.maximum(expected[used], 1e-3 * observed.mean()))
    dispersion = max((((observed - expected[used]) / noise) ** 2).sum() / freedom, 1e-12 * observed.mean())

    slopes = optimize.approx_fprime(found.x, totals, 1e-6).reshape(len(units), -1)
    left, sizes, right = np.linalg.svd(slopes[used] / noise[:, None], full_matrices=False)
    inverse = right.T / np.maximum(sizes, 1e-9 * sizes[0])
    spread, rate, error = inverse * np.sqrt(dispersion), float(f"{attach_rate(found.x):.6g}"), 0.0
    if lead is not None and fits_r:
        # The lead's own uncertainty passes into this fit through r.
        from_lead = inverse @ left.T @ (rate * lead.totals_errors[used] / noise[:, None])
        deviations = np.linalg.norm(np.hstack([spread, from_lead]), axis=1)
        error = special.stdtrit(freedom, 0.975) * attach_rate(deviations) if sizes[-1] >= 1e-5 * sizes[0] else np.inf
    demand = shape.demand(found.x[:count])
    return Fit(shape.name, demand, used, expected, slopes @ spread, rate, error, 2 * found.cost, dispersion)


def _selling_rows(units: Floats) -> int:
    """Count the rows before the item's sales end in unknown rows, or in more zeros than chance explains."""
    sold = (units > 0).nonzero()[0]
    last = int(sold[-1]) + 1 if len(sold) else 0
    zeros = np.isfinite(units[last:]).sum()
    by_chance = last and zeros and zeros * np.nanmean(units[max(last - 4, 0) : last]) < 5
    return len(units) if by_chance else last


@np.errstate(all="ignore")
def fit_item(name: str, units: Floats, edges: Floats, lead: Fit | None = None, known_rate: float | None = None) -> Fit:
    """Return the best shape for the ``units`` sold between the ``edges``, in which NaN is unknown.

    For a companion, give the ``lead``'s fit, and r if it is known. An r that the data cannot tell is taken to be 0.
    """
    rows = np.arange(len(units))
    used = np.isfinite(units) & (rows >= launch_of(units)) & (rows < _selling_rows(units))
    if (count := int(used.sum())) < FEWEST_ROWS:
        raise TwoItemError(f"{name} has sales in {count} rows. A fit needs at least {FEWEST_ROWS}.")
    extra = lead is not None and known_rate is None
    possible = [each for each in shapes(count, *_scale(edges, units, used)) if len(each.searches) + extra <= count - 2]
    fits = [_fit_shape(shape, edges, units, used, lead, known_rate) for shape in possible]
    penalties = np.array([len(shape.searches) for shape in possible]) * np.log(count)
    scores = np.array([fit.deviance for fit in fits]) / min(fit.dispersion for fit in fits) + penalties
    best = fits[scores.argsort()[0]]
    if lead is None or not extra:
        return best

    # The range of r covers its 95% intervals in all plausible shapes, up to the most that the sales allow.
    together = used & (lead.totals > 0)
    most = units[together].sum() / lead.totals[together].sum() if together.any() else np.inf
    rates, errors = np.array([(fit.attach_rate, fit.attach_error) for fit in fits])[
        scores <= scores.min() + _PLAUSIBLE
    ].T
    low, high = max((rates - errors).min(), 0), min((rates + errors).max(), max(most, *rates))
    between = f"between {text.period(low)} and {text.period(high)}"
    if together.any() and high - low <= most / 2:
        return replace(best, note=f"{name}: Over all shapes that fit about as well, r lies {between}.")
    unclear = f"The data cannot tell r from this item's own demand: anything {between} fits about as well."
    return replace(fit_item(name, units, edges, lead, 0.0), note=f"{name}: {unclear} So r is 0 unless you give it.")
