"""Fit demand f(t) and the attach rate r to sales totals.

A row's expected total is ∫ f over its interval, plus r times the lead's fitted total while the lead sells.
Noise is taken to grow with the total (quasi-Poisson), so each shape minimises the *deviance*, which is the Poisson
model's counterpart of the sum of squared errors. The *dispersion* is the variance of a row over its expected total.
Shapes are ranked by the Bayesian information criterion, deviance / dispersion + parameters · ln(rows).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.model.numerics import Floats, Mask
from twoitem.shop.plan.demand_shapes import Shape, rounded, shapes
from twoitem.shop.sales.history import launch_of

FEWEST_ROWS = 4
# Shapes within this many points of the best remain plausible.
_PLAUSIBLE = 6.0
CRITERION = (
    "The recommended shape has the lowest score by the Bayesian information criterion, which rewards a close fit "
    "and charges for each extra parameter. Shapes within 6 points of it fit about as well."
)


@dataclass(frozen=True)
class SeasonSales:
    """The units sold of each item in rows from ``starts`` to ``ends``, in a scenario's time. NaN is unknown."""

    starts: Floats
    ends: Floats
    units: dict[str, Floats]


@dataclass(frozen=True)
class Estimate:
    """A value, named by its path below ``demand``, and the half-width of its 95% interval."""

    key: str
    value: float
    half_width: float


@dataclass(frozen=True, eq=False)
class Fit:
    """One shape for one item. ``totals`` has the expected sales in every row, and ``score`` is 0 for the best."""

    shape: str
    demand: dict[str, Any]
    estimates: tuple[Estimate, ...]
    attach_rate: Estimate | None
    totals: Floats
    typical_error: float
    score: float
    # Each column is the change in ``totals`` that one standard error makes, in one independent direction.
    totals_errors: Floats


@dataclass(frozen=True)
class ItemFits:
    """An item's fits, best first, to the rows that are ``used``.

    ``attach_range`` covers the 95% intervals of r in all plausible shapes, if r was estimated.
    """

    name: str
    fits: tuple[Fit, ...]
    used: Mask
    attach_range: tuple[float, float] | None
    attach_unclear: bool


def _deviance_residuals(observed: Floats, expected: Floats) -> Floats:
    floor = 1e-9 * observed.mean()
    safe = np.maximum(expected, floor)
    deviance = 2 * np.maximum(special.xlogy(observed, observed / safe) - observed + safe, 0)
    # The last term pushes a curve that has gone negative back up.
    return np.sign(safe - observed) * np.sqrt(deviance) + np.minimum(expected, 0) / np.sqrt(observed.mean())


def _scale(sales: SeasonSales, units: Floats, used: Mask) -> tuple[float, float]:
    """Return the average demand rate, and the time at which the rows end."""
    return units[used].sum() / (sales.ends - sales.starts)[used].sum(), float(sales.ends[used].max())


def _fit_shape(
    shape: Shape, sales: SeasonSales, units: Floats, used: Mask, lead: Fit | None, known_attach_rate: float | None
) -> tuple[Fit, float, float]:
    """Return the fit, its deviance and its dispersion. Its score is as yet only the penalty for its parameters."""
    level, length = _scale(sales, units, used)
    # Outside the rows that were fitted, a curve sells nothing.
    starts, ends = (np.clip(times, sales.starts[used].min(), length) / length for times in (sales.starts, sales.ends))
    observed = units[used]
    count = len(shape.keys)
    lead_totals = np.zeros(len(units)) if lead is None else lead.totals
    fits_r = lead is not None and known_attach_rate is None and lead_totals[used].any()

    def attach_rate(values: Floats) -> float:
        return values[count] * observed.sum() / lead_totals[used].sum() if fits_r else known_attach_rate or 0.0

    def totals(values: Floats) -> Floats:
        own = shape.cumulative(values[:count], ends) - shape.cumulative(values[:count], starts)
        return level * length * own + attach_rate(values) * lead_totals

    def reported(values: Floats) -> Floats:
        return np.append(shape.unscaled(values[:count]), attach_rate(values))

    start, low, high = np.array([*shape.searches, (0.1, 0, np.inf)] if fits_r else shape.searches).T
    found = optimize.least_squares(
        lambda values: _deviance_residuals(observed, totals(values)[used]), start, bounds=(low, high), max_nfev=300
    )
    expected, freedom = totals(found.x), len(observed) - len(start)
    noise = np.sqrt(np.maximum(expected[used], 1e-3 * observed.mean()))
    dispersion = max((((observed - expected[used]) / noise) ** 2).sum() / freedom, 1e-12 * observed.mean())

    slopes = optimize.approx_fprime(found.x, totals, 1e-6).reshape(len(units), -1)
    left, sizes, right = np.linalg.svd(slopes[used] / noise[:, None], full_matrices=False)
    inverse = right.T / np.maximum(sizes, 1e-9 * sizes[0])
    spread = inverse * np.sqrt(dispersion)
    if lead is not None:
        # The lead's own uncertainty passes into this fit through r.
        from_lead = attach_rate(found.x) * lead.totals_errors[used] / noise[:, None]
        spread = np.hstack([spread, inverse @ left.T @ from_lead])
    errors = np.linalg.norm(optimize.approx_fprime(found.x, reported, 1e-6).reshape(count + 1, -1) @ spread, axis=1)
    half_widths, values = special.stdtrit(freedom, 0.975) * errors, rounded(reported(found.x))
    if fits_r and sizes[-1] < 1e-5 * sizes[0]:
        half_widths[:] = np.inf
    estimates = tuple(map(Estimate, [*shape.keys, "attach_rate"], values, half_widths.tolist()))
    error = float(np.sqrt(np.mean((observed - expected[used]) ** 2)))
    attach = None if lead is None else estimates[count]
    penalty = len(start) * np.log(len(observed))
    demand = shape.demand(values[:count])
    fit = Fit(shape.name, demand, estimates[:count], attach, expected, error, penalty, slopes @ spread)
    return fit, 2 * found.cost, dispersion


def _selling_rows(units: Floats) -> int:
    """Count the rows before the item's sales end in unknown rows, or in more zeros than chance explains."""
    sold = (units > 0).nonzero()[0]
    last = int(sold[-1]) + 1 if len(sold) else 0
    zeros = np.isfinite(units[last:]).sum()
    by_chance = last and zeros and zeros * np.nanmean(units[max(last - 4, 0) : last]) < 5
    return len(units) if by_chance else last


@np.errstate(all="ignore")
def fit_item(
    sales: SeasonSales, name: str, lead: Fit | None = None, known_attach_rate: float | None = None
) -> ItemFits:
    """Fit every shape that the rows can carry. For a companion, give the ``lead``'s fit, and r if it is known."""
    units = sales.units[name]
    rows = np.arange(len(units))
    used = np.isfinite(units) & (rows >= launch_of(units)) & (rows < _selling_rows(units))
    if (count := int(used.sum())) < FEWEST_ROWS:
        raise TwoItemError(f"{name} has sales in {count} rows. A fit needs at least {FEWEST_ROWS}.")
    extra = lead is not None and known_attach_rate is None
    possible = [shape for shape in shapes(count, *_scale(sales, units, used)) if len(shape.keys) + extra <= count - 2]
    results = [_fit_shape(shape, sales, units, used, lead, known_attach_rate) for shape in possible]
    dispersion = min(dispersion for _, _, dispersion in results)
    scores = np.array([deviance / dispersion + fit.score for fit, deviance, _ in results])
    fits = tuple(replace(results[place][0], score=float(scores[place] - scores.min())) for place in scores.argsort())
    attach_range, unclear = None, False
    if lead is not None and extra:
        together = used & (lead.totals > 0)
        most = units[together].sum() / lead.totals[together].sum() if together.any() else np.inf
        estimates = [fit.attach_rate for fit in fits if fit.attach_rate and fit.score <= _PLAUSIBLE]
        low = max(min(r.value - r.half_width for r in estimates), 0)
        high = min(max(r.value + r.half_width for r in estimates), max(most, *(r.value for r in estimates)))
        attach_range, unclear = (low, high), not together.any() or bool(high - low > most / 2)
    return ItemFits(name, fits, used, attach_range, unclear)


def attach_verdict(fits: ItemFits) -> str:
    """Say what the data tells of r, over all plausible shapes. The text is empty if r was not estimated."""
    if fits.attach_range is None:
        return ""
    low, high = (text.period(end) for end in fits.attach_range)
    if not fits.attach_unclear:
        return f"Over all shapes that fit about as well, r lies between {low} and {high}."
    return (
        f"The data cannot tell r from this item's own demand: anything from {low} to {high} fits about as well. "
        "So r is 0 unless you give it."
    )
