"""Fit demand f(t) and the attach rate r to sales totals.

A row's expected total is ∫ f over its interval, plus r times the lead's fitted total while the lead sells.
Noise is taken to grow with the total (quasi-Poisson), so each shape minimises the Poisson deviance.
Shapes are ranked by the Bayesian information criterion, deviance / dispersion + parameters · ln(rows).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special

from twoitem.errors import TwoItemError
from twoitem.model.numerics import Floats, Mask
from twoitem.sales.demand_shapes import SHAPES, Shape, rounded
from twoitem.sales.history import launch_of

FEWEST_ROWS = 4
# Shapes within this many points of the best remain plausible.
_PLAUSIBLE = 6.0


@dataclass(frozen=True)
class Season:
    """Units sold of each item from ``starts`` to ``ends``, which count from 0 in a scenario's time. NaN is unknown."""

    starts: Floats
    ends: Floats
    units: dict[str, Floats]


@dataclass(frozen=True)
class Estimate:
    """A value, named by its path below ``demand``, and the half-width of its 95% interval."""

    key: str
    value: float
    margin: float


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
    # Changes to ``totals`` by one standard error along each independent direction.
    wobble: Floats


@dataclass(frozen=True)
class ItemFits:
    """An item's fits, best first. ``attach_range`` spans the 95% intervals of r in all plausible shapes."""

    name: str
    fits: tuple[Fit, ...]
    used: Mask
    stops_at: float | None
    attach_range: tuple[float, float] | None
    attach_unclear: bool


def _deviance_residuals(observed: Floats, expected: Floats) -> Floats:
    floor = 1e-9 * observed.mean()
    safe = np.maximum(expected, floor)
    deviance = 2 * np.maximum(special.xlogy(observed, observed / safe) - observed + safe, 0)
    # The last term pushes a curve that has gone negative back up.
    return np.sign(safe - observed) * np.sqrt(deviance) + np.minimum(expected, 0) / np.sqrt(observed.mean())


def _fit(
    shape: Shape, sales: Season, units: Floats, used: Mask, lead: Fit | None, known_rate: float | None
) -> tuple[Fit, float, float]:
    """The fit, scored for its parameters alone, then its deviance and its dispersion."""
    span = float(sales.ends[used].max())
    level = units[used].sum() / (sales.ends - sales.starts)[used].sum()
    # Outside the rows that were fitted, a curve sells nothing.
    starts, ends = (np.clip(times, sales.starts[used].min(), span) / span for times in (sales.starts, sales.ends))
    observed = units[used]
    count = len(shape.start)
    pull = np.zeros(len(units)) if lead is None else lead.totals
    free_rate = lead is not None and known_rate is None and pull[used].any()

    def rate(values: Floats) -> float:
        return values[count] * observed.sum() / pull[used].sum() if free_rate else known_rate or 0.0

    def totals(values: Floats) -> Floats:
        own = shape.cumulative(values[:count], ends) - shape.cumulative(values[:count], starts)
        return level * span * own + rate(values) * pull

    def reported(values: Floats) -> Floats:
        return np.append(shape.in_units(values[:count], level, span), rate(values))

    start, low, high = shape.start, shape.low, shape.high
    if free_rate:
        start, low, high = np.append(start, 0.1), np.append(low, 0), np.append(high, np.inf)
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
        spread = np.hstack([spread, inverse @ left.T @ (rate(found.x) * lead.wobble[used] / noise[:, None])])
    errors = np.linalg.norm(optimize.approx_fprime(found.x, reported, 1e-6).reshape(count + 1, -1) @ spread, axis=1)
    margins, values = special.stdtrit(freedom, 0.975) * errors, rounded(reported(found.x))
    if free_rate and sizes[-1] < 1e-5 * sizes[0]:
        margins[:] = np.inf
    demand, keys = shape.demand(values[:count], span)
    estimates = tuple(map(Estimate, [*keys, "attach_rate"], values, margins.tolist()))
    error = float(np.sqrt(np.mean((observed - expected[used]) ** 2)))
    attach = None if lead is None else estimates[count]
    fit = Fit(
        shape.name,
        demand,
        estimates[:count],
        attach,
        expected,
        error,
        len(start) * np.log(len(observed)),
        slopes @ spread,
    )
    return fit, 2 * found.cost, dispersion


def _selling_rows(units: Floats) -> int:
    """How many rows pass before the item stops: before its final gap, or a run of zeros that chance cannot explain."""
    sold = (units > 0).nonzero()[0]
    last = int(sold[-1]) + 1 if len(sold) else 0
    zeros = np.isfinite(units[last:]).sum()
    by_chance = last and zeros and zeros * np.nanmean(units[max(last - 4, 0) : last]) < 5
    return len(units) if by_chance else last


@np.errstate(all="ignore")
def fit_item(sales: Season, name: str, lead: Fit | None = None, known_rate: float | None = None) -> ItemFits:
    """Fit every shape that the rows can carry. For a companion, give the ``lead``'s fit, and r if it is known."""
    units = sales.units[name]
    rows = _selling_rows(units)
    on_sale = (np.arange(len(units)) >= launch_of(units)) & (np.arange(len(units)) < rows)
    used = np.isfinite(units) & on_sale
    if (count := int(used.sum())) < FEWEST_ROWS:
        raise TwoItemError(f"{name} has sales in {count} rows. A fit needs at least {FEWEST_ROWS}.")
    extra = lead is not None and known_rate is None
    shapes = [shape for shape in (Shape(name, count) for name in SHAPES) if len(shape.start) + extra <= count - 2]
    results = [_fit(shape, sales, units, used, lead, known_rate) for shape in shapes]
    dispersion = min(dispersion for _, _, dispersion in results)
    scores = np.array([deviance / dispersion + fit.score for fit, deviance, _ in results])
    fits = tuple(replace(results[place][0], score=float(scores[place] - scores.min())) for place in scores.argsort())
    attach_range, unclear = None, False
    if lead is not None and extra:
        together = used & (lead.totals > 0)
        most = units[together].sum() / lead.totals[together].sum() if together.any() else np.inf
        rates = [fit.attach_rate for fit in fits if fit.attach_rate and fit.score <= _PLAUSIBLE]
        low = max(min(rate.value - rate.margin for rate in rates), 0)
        high = min(max(rate.value + rate.margin for rate in rates), max(most, *(rate.value for rate in rates)))
        attach_range, unclear = (low, high), not together.any() or bool(high - low > most / 2)
    return ItemFits(name, fits, used, float(sales.ends[rows - 1]) if rows < len(units) else None, attach_range, unclear)
