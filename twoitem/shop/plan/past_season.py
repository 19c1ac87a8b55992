"""Repeat a past season: fit a demand shape f(t) and the attach rate r to each item's sales in it.

A row's expected total is ∫ f over its interval, plus r times the lead's fitted total while the lead sells.
Noise is taken to grow with the total (quasi-Poisson), so each shape minimises the *deviance*, which is the Poisson
model's counterpart of the sum of squared errors. The *dispersion* is the variance of a row over its expected total.
Shapes are ranked by the Bayesian information criterion, deviance / dispersion + parameters · ln(rows).

A *shape* is a curve with a few free values. It is fitted in scaled terms: time runs from 0 to 1, and the average demand
rate is 1. The scale is the real ``length`` of that time, and the real average rate, the ``level``.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES
from twoitem.model.numerics import Floats, Mask
from twoitem.progress import Progress
from twoitem.shop.forecast.findings import LeftOut, OddSales, in_words
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.plan.expected_demand import ExpectedDemand, as_totals, period_edges, plan_inputs
from twoitem.shop.sales.history import Sales, launch_of
from twoitem.shop.sales.huge_sales import huge_sales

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
        initial, decay = _rounded(values * [level, 1 / length])
        return {"kind": "exponential", "initial": initial, "decay": decay}

    def power_demand(values: Floats) -> dict[str, Any]:
        scale, shape = _rounded(values * [level * length ** (1 - values[1]), 1])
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
        demand=lambda values: {"kind": "polynomial", "coefficients": _rounded(values * level / scales)},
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
        demand=lambda values: {"kind": "table", "times": _rounded(times * length), "rates": _rounded(values * level)},
    )


def _rounded(values: Floats) -> list[float]:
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


@dataclass(frozen=True, eq=False)
class PastSeason:
    """The ``sales`` from time 0 on, and a fit for each item. ``findings`` has the huge sales, left out or kept."""

    sales: Sales
    fits: list[Fit]
    expected: ExpectedDemand
    findings: tuple[OddSales, ...]


def fit_season(
    sales: Sales,
    first: int | None,
    attach_rates: Mapping[str, float],
    time_unit: str,
    marks: Marks | None = None,
    progress: Progress | None = None,
) -> PastSeason:
    """Fit every item, with time 0 at the period ``first``, which is by default the lead's first sale.

    ``attach_rates`` has those that are known.
    """
    first = int((sales.units[0] > 0).argmax()) if first is None else first
    marks, huge = marks or Marks.none(sales), huge_sales(sales.units, sales.periods.season_length)
    odd = [LeftOut(item, "huge sale", at, at, sales.units[item, at]) for item, at in np.argwhere(huge).tolist()]
    findings = in_words([each for each in odd if each.first >= first], sales.names, sales.periods, only_item=False)
    left_out = (huge & ~marks.kept) | marks.ignored
    sales = replace(sales, units=np.where(left_out, np.nan, sales.units)).between(first, sales.count)
    edges = period_edges(sales.periods, sales.count, time_unit)
    fits: list[Fit] = []
    for name, units in zip(sales.names, sales.units, strict=True):
        # r is one number for the whole season, so it is 0 for an item that came on sale after the lead.
        late = launch_of(units) > launch_of(sales.units[0])
        fits.append(fit_item(name, units, edges, fits[0] if fits else None, 0.0 if late else attach_rates.get(name)))
        if progress:
            progress(len(fits), len(sales.names))

    # The season ends with the lead's sales. An item that has no data for part of it gets a demand of totals.
    rows = int(np.flatnonzero(fits[0].used)[-1]) + 1
    edges, demands, rates = edges[: rows + 1], {}, {}
    for name, fit in zip(sales.names, fits, strict=True):
        covered = fit.used[0] and fit.used[rows - 1 :].any()
        own = np.maximum(fit.totals - fit.attach_rate * fits[0].totals, 0)[:rows]
        demands[name], rates[name] = fit.demand if covered else as_totals(own, edges, time_unit), fit.attach_rate
    notes = tuple(fit.note for fit in fits if fit.note)
    return PastSeason(sales, fits, ExpectedDemand(time_unit, demands, rates, plan_inputs(edges, None), notes), findings)
