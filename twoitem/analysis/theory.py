"""The paper's theorems, checked on a scenario: the curves behind each, and a verdict."""

from dataclasses import dataclass, field

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name
from twoitem.analysis.timelines import demand_rates
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, bisect, mean_decay
from twoitem.model.streams import weighted
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.paper import obstacles, solution_point
from twoitem.solvers.policy import Policy

_SAMPLES = 160


@dataclass(frozen=True)
class Curve:
    """One item's curve, and the point of it that the verdict speaks of."""

    item: int
    times: Floats
    values: Floats
    mark: tuple[float, float] | None = None


@dataclass(frozen=True)
class Check:
    holds: bool
    verdict: str
    curves: list[Curve] = field(default_factory=list)
    level: float | None = None


def _times(end: float) -> Floats:
    return np.linspace(end / _SAMPLES, end, _SAMPLES)


def _symbol(item: int) -> str:
    return text.subscript("T", item + 1)


class Theorems:
    """Checks for the lead and one companion, at the holding rates of the optimal cell."""

    def __init__(self, optimum: Policy, companion: int = 1) -> None:
        self._optimum, self._scenario = optimum, optimum.scenario
        self._items = [0, companion] if len(optimum.periods) > 1 else [0]
        self._limits = item_limits(optimum.scenario)
        with np.errstate(all="ignore"):
            self._model = CostModel(ScenarioArrays.stack([optimum.scenario]))

    def _near_optimum(self, item: int) -> Floats:
        return _times(min(1.6 * self._optimum.periods[item], self._limits[item]))

    @np.errstate(all="ignore")
    def marginal_cost(self, item: int, times: Floats) -> Floats:
        """∂TC/∂T of one item: the paper's (11) for the lead and (12) for a companion."""
        model, columns = self._model, np.zeros(len(times), dtype=np.intp)
        which = model.own_of(item) if item else model.ends_with_lead
        weights = model.weights(columns[:1], np.array(self._optimum.steps)[:, None])[which]
        return weighted(weights, model.streams(columns, which).marginal(np.tile(times, (len(weights), 1))).cost).sum(
            axis=0
        )

    def _marginal_at(self, item: int, time: float) -> float:
        return float(self.marginal_cost(item, np.array([time]))[0])

    @np.errstate(all="ignore")
    def convexity(self) -> Check:
        """Theorems 1 and 2: f + t·f′ stays positive up to each item's bound."""
        curves, clauses, holds = [], [], True
        for item in self._items:
            demand, period = self._model.arrays.demands[item], self._optimum.periods[item]
            bound, end = float(demand.bound()[0]), float(demand.end()[0])
            times = _times(min(max(1.25 * bound if bound < np.inf else 0, 1.6 * period), end))
            rate, slope = demand_rates(self._scenario, item, times)
            curves.append(Curve(item, times, rate + slope, (bound, 0.0) if bound < np.inf else None))
            inside = period < bound * (1 - SAME_TIME)
            holds &= inside
            side = "inside" if inside else "on" if period <= bound * (1 + SAME_TIME) else "past"
            where = f"{side} its bound of {text.duration(bound, self._scenario.time_unit)}"
            clauses.append(
                f"{_symbol(item)} = {text.period(period)} {f'is {where}' if bound < np.inf else 'has no bound'}"
            )
        meaning = (
            "So the cost is convex around the optimum, and π has one valley in each cell there."
            if holds
            else (
                "From a bound on, the theorems promise nothing, and a cell may have several valleys. "
                "The exact solver checks them all."
            )
        )
        if holds and any(self._model.arrays.incremental):
            meaning = "The theorems are for retroactive rates: incremental ones that fall can end convexity earlier."
        return Check(holds, f"{'; '.join(clauses)}. {meaning}", curves, 0.0)

    def stationarity(self) -> Check:
        """Theorem 4, and (17)–(20): at a stationary point every marginal cost equals π."""
        optimum, curves, clauses, meets = self._optimum, [], [], True
        for item in self._items:
            period, times = optimum.periods[item], self._near_optimum(item)
            marginal = self._marginal_at(item, period)
            curves.append(Curve(item, times, self.marginal_cost(item, times), (period, marginal)))
            equal = abs(marginal / optimum.cost_rate - 1) < 1e-6
            meets &= equal
            relation = (
                "equal to π"
                if equal
                else f"{'below' if marginal < optimum.cost_rate else 'above'} π, {self._held_by(item)}"
            )
            clauses.append(f"the marginal cost of {_symbol(item)} is {text.cost(marginal)}, {relation}")
        verdict = f"At the optimum π is {text.cost(optimum.cost_rate)}; {'; '.join(clauses)}."
        if obstacles(self._scenario):
            return Check(meets, verdict, curves, optimum.cost_rate)
        solution = solution_point(self._scenario, (optimum.steps[0], optimum.steps[1]))
        holds = solution.kind in ("stationary", "diagonal")
        found = f"there is a solution point inside the limits, {text.point(solution.point)}, as Theorem 4 says"
        missing = "no stationary point lies inside the limits, so Theorem 4 does not hold here"
        cell = cell_name(self._scenario, optimum.steps)
        return Check(
            holds, f"At the rates of {cell} {found if holds else missing}. {verdict}", curves, optimum.cost_rate
        )

    def _held_by(self, item: int) -> str:
        optimum, period = self._optimum, self._optimum.periods[item]
        if optimum.at_limit[item]:
            return "because its limit holds it"
        if period in self._scenario.items[item].holding.breaks:
            return "because a break holds it"
        if optimum.periods.count(period) > 1:
            return "because it ends with another item"
        return "because periods are whole" if self._scenario.period_step else "because its demand changes sharply there"

    def lead_balance(self) -> Check:
        """Theorem 3: for fixed T₂, F(T₁) = ∂TC/∂T₁ − ∂TC/∂T₂ rises, so it crosses 0 once or stays below."""
        if len(self._items) == 1:
            return Check(False, "Theorem 3 compares two items, and this scenario has one. Add a companion.")
        other = self._items[1]
        fixed = self._optimum.periods[other]
        level, times = self._marginal_at(other, fixed), _times(min(fixed, self._limits[0]))
        values = self.marginal_cost(0, times) - level
        rises = bool((np.diff(values) >= 0).all())
        trend = "rises throughout" if rises else "does not rise throughout"
        start = f"With {_symbol(other)} fixed at {text.period(fixed)}, F {trend}"
        mark = None
        if (values > 0).any():
            first = int((values > 0).argmax())
            low = np.array([times[first - 1] if first else 0.0])
            root = float(bisect(lambda t: self.marginal_cost(0, t) > level, low, times[first : first + 1], 40)[0])
            mark, end = (
                (root, 0.0),
                f"{'' if rises else 'first '}crosses 0 at T₁ = {text.period(root)}, where (19) holds",
            )
        else:
            end = f"stays below 0, so T₁ is taken as long as it can be, {text.period(times[-1])}"
        caveat = "" if rises else " The theorem's argument does not cover this scenario."
        return Check(rises, f"{start} and {end}.{caveat}", [Curve(0, times, values, mark)], 0.0)

    def small_theta(self) -> Check:
        """By what percentage (13) and (14), which put θT for e^(θT) − 1, fall short of (11) and (12)."""
        curves, clauses, worst = [], [], 0.0
        for item in self._items:
            times = np.append(self._near_optimum(item), self._optimum.periods[item])
            shortfall = self._shortfall(item, times)
            curves.append(Curve(item, times[:-1], 100 * shortfall[:-1], (times[-1], 100 * shortfall[-1])))
            clauses.append(f"{text.percent(shortfall[-1])} for {_symbol(item)}")
            worst = max(worst, shortfall[-1])
        meaning = "The approximation is safe here." if worst < 0.01 else "That is too much to ignore."
        verdict = f"At the optimum the approximate marginal cost is too low by {' and '.join(clauses)}. {meaning}"
        return Check(worst < 0.01, f"{verdict} Every answer in this dashboard uses the exact exponentials.", curves)

    @np.errstate(all="ignore")
    def _shortfall(self, item: int, times: Floats) -> Floats:
        arrays, stocks = self._model.arrays, self._model.stock[self._model.seller == item]
        share = np.where(stocks == item, 1, arrays.attach_rate[stocks, 0])
        weights = share * arrays.carrying_rates[np.array(self._optimum.steps)[stocks], stocks, 0]
        x = arrays.deterioration[stocks] * times
        exact = weighted(weights[:, None], np.exp(x) * mean_decay(x)).sum(axis=0)
        return np.where(exact > 0, np.maximum(1 - weights.sum() / exact, 0), 0)
