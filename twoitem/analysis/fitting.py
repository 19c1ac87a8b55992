"""Fit demand f(t) and the attach rate r to sales totals.

A row's expected total is ∫ f over its interval, plus r times the lead's fitted total while the lead sells.
Noise is taken to grow with the total (quasi-Poisson), so each shape minimises the Poisson deviance.
Shapes are ranked by the Bayesian information criterion, deviance / dispersion + parameters · ln(rows).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special

from twoitem import text
from twoitem.analysis.sales import Sales
from twoitem.errors import TwoItemError
from twoitem.model.demand import EXPONENTIAL
from twoitem.model.fields import MAX_LABEL_LENGTH
from twoitem.model.numerics import Floats, Mask
from twoitem.model.scenario import POLYNOMIAL_NAMES, Scenario

SHAPES = (*POLYNOMIAL_NAMES, "exponential", "power", "table")
FEWEST_ROWS = 4
CRITERION = (
    "The recommended shape has the lowest score by the Bayesian information criterion, which rewards a close fit "
    "and charges for each extra parameter. Shapes within 6 points of it fit about as well."
)
# Shapes within this many points of the best remain plausible.
_PLAUSIBLE = 6.0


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


class _Shape:
    """A demand shape in scaled terms: time runs from 0 to 1, and the average rate of sales is 1."""

    def __init__(self, name: str, rows: int) -> None:
        self.name = name
        self.knots = np.linspace(0, 1, min(max(rows // 6, 3), 8))
        count = {"table": len(self.knots), "exponential": 2, "power": 2}.get(name) or POLYNOMIAL_NAMES.index(name) + 1
        self.start, self.low, self.high = np.ones(count), np.zeros(count), np.full(count, np.inf)
        self.low[0] = 1e-9
        if name == "power":
            self.low[1], self.high[1] = 0.01, 50
        elif name != "table":
            self.start[1:], self.low[1:], self.high[1:] = (0, -200 if name == "exponential" else -np.inf, np.inf)

    def cumulative(self, values: Floats, t: Floats) -> Floats:
        if self.name == "exponential":
            return EXPONENTIAL.integrals(values, 0 * t, None, t)[0]
        if self.name == "power":
            return values[0] * t ** values[1] / values[1]
        if self.name != "table":
            return np.polynomial.Polynomial(values).integ()(t)
        widths = np.clip(t[:, None] - self.knots[:-1], 0, self.knots[1])
        return (widths * (values[:-1] + np.diff(values) * widths / self.knots[1] / 2)).sum(axis=1)

    def in_units(self, values: Floats, level: float, span: float) -> Floats:
        if self.name == "exponential":
            return np.array([values[0] * level, values[1] / span])
        if self.name == "power":
            return np.array([values[0] * level * span ** (1 - values[1]), values[1]])
        return values * level / (1 if self.name == "table" else span ** np.arange(len(values)))

    def demand(self, values: list[float], span: float) -> tuple[dict[str, Any], list[str]]:
        """The scenario file's ``demand``, and the path of each value in it."""
        if self.name in ("exponential", "power"):
            keys = ["initial", "decay"] if self.name == "exponential" else ["scale", "shape"]
            return {"kind": self.name, **dict(zip(keys, values, strict=True))}, keys
        if self.name == "table":
            key, head = "rates", {"kind": "table", "times": _rounded(self.knots * span)}
        else:
            key, head = "coefficients", {"kind": "polynomial"}
        return {**head, key: values}, [f"{key}.{index}" for index in range(len(values))]


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _deviance_residuals(observed: Floats, expected: Floats) -> Floats:
    floor = 1e-9 * observed.mean()
    safe = np.maximum(expected, floor)
    deviance = 2 * np.maximum(special.xlogy(observed, observed / safe) - observed + safe, 0)
    # The last term pushes a curve that has gone negative back up.
    return np.sign(safe - observed) * np.sqrt(deviance) + np.minimum(expected, 0) / np.sqrt(observed.mean())


def _fit(
    shape: _Shape, sales: Sales, units: Floats, used: Mask, lead: Fit | None, known_rate: float | None
) -> tuple[Fit, float, float]:
    """The fit, scored for its parameters alone, then its deviance and its dispersion."""
    span = float(sales.ends[used].max())
    level = units[used].sum() / (sales.ends - sales.starts)[used].sum()
    starts, ends, observed = np.minimum(sales.starts / span, 1), np.minimum(sales.ends / span, 1), units[used]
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
    margins, values = special.stdtrit(freedom, 0.975) * errors, _rounded(reported(found.x))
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
def fit_item(sales: Sales, name: str, lead: Fit | None = None, known_rate: float | None = None) -> ItemFits:
    """Fit every shape that the rows can carry. For a companion, give the ``lead``'s fit, and r if it is known."""
    units = sales.units[name]
    rows = _selling_rows(units)
    used = np.isfinite(units) & (np.arange(len(units)) < rows)
    if (count := int(used.sum())) < FEWEST_ROWS:
        raise TwoItemError(f"{name} has sales in {count} rows. A fit needs at least {FEWEST_ROWS}.")
    extra = lead is not None and known_rate is None
    shapes = [shape for shape in (_Shape(name, count) for name in SHAPES) if len(shape.start) + extra <= count - 2]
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


def with_fits(scenario: Scenario, fits: Mapping[str, Fit]) -> Scenario:
    """The scenario with its first items renamed and refitted. An added item copies the last one's costs."""
    items = scenario.to_dict()["items"]
    for place, (name, fit) in enumerate(fits.items()):
        if place == len(items):
            items.append(dict(items[-1]))
        items[place] |= {"name": name[:MAX_LABEL_LENGTH], "demand": fit.demand}
        if fit.attach_rate:
            items[place]["attach_rate"] = fit.attach_rate.value
    return scenario.replace({"items": items})


def summary(fits: Mapping[str, Fit]) -> str:
    parts = [
        f"{name}: {fit.shape} demand" + (f", with r = {text.period(fit.attach_rate.value)}" if fit.attach_rate else "")
        for name, fit in list(fits.items())[:3]
    ]
    return ". ".join(parts) + ("." if len(fits) <= 3 else f". And {len(fits) - 3} more.")


def attach_verdict(fits: ItemFits) -> str:
    """What the data says about r, over all plausible shapes. Empty if r was not estimated."""
    if fits.attach_range is None:
        return ""
    low, high = (text.period(end) for end in fits.attach_range)
    if not fits.attach_unclear:
        return f"Over all shapes that fit about as well, r lies between {low} and {high}."
    return (
        f"The data cannot tell r from this item's own demand: anything from {low} to {high} fits about as well. "
        "Add sales from after the lead stopped, or type r if you know it."
    )
