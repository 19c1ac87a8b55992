"""The paper's theorems, checked on a scenario: the curves behind each, and a verdict."""

from dataclasses import dataclass, field

import numpy as np

from twoitem import text
from twoitem.analysis.binding_constraints import reason
from twoitem.analysis.cost_surface import CostSurface
from twoitem.analysis.explain import cell_name, limit_note
from twoitem.analysis.stock_over_time import demand_rates
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.cost_terms import weighted
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, bisect, mean_decay
from twoitem.model.tolerances import PAST_A_KINK, SAME_TIME
from twoitem.solvers.paper import obstacles, solution_point
from twoitem.solvers.policy import Policy

_SAMPLES = 160
# A marginal cost within this share of π counts as equal to it.
_EQUAL = 1e-6


@dataclass(frozen=True)
class ItemCurve:
    """One item's curve, and the point of it that the verdict speaks of."""

    item: int
    times: Floats
    values: Floats
    mark: tuple[float, float] | None = None


@dataclass(frozen=True)
class Check:
    confirmed: bool
    verdict: str
    curves: list[ItemCurve] = field(default_factory=list)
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
        steps = np.tile(np.array(self._optimum.steps)[:, None], len(times))
        cost = CellCost(self._model, np.zeros(len(times), dtype=np.intp), steps)
        return cost.marginal(np.broadcast_to(times, steps.shape)).cost[item]

    def marginal_at_optimum(self, item: int) -> float:
        period = self._optimum.periods[item]
        return float(
            self.marginal_cost(
                item, np.array([period * (1 + PAST_A_KINK) if self._optimum.just_over[item] else period])
            )[0]
        )

    def _against_cost_rate(self, item: int) -> str:
        """How a period's marginal cost stands to π, and why. Empty if they are equal."""
        share = self.marginal_at_optimum(item) / self._optimum.cost_rate - 1
        if abs(share) < _EQUAL:
            return ""
        return f"{'below' if share < 0 else 'above'} π, because {reason(self._optimum, item, wants_longer=share < 0)}"

    @np.errstate(all="ignore")
    def convexity(self) -> Check:
        """Theorems 1 and 2: f + t·f′ stays positive up to each item's bound."""
        curves, clauses, confirmed = [], [], True
        for item in self._items:
            demand, period = self._model.arrays.demands[item], self._optimum.periods[item]
            bound, end = float(demand.theorem_1_bound[0]), float(demand.end()[0])
            times = _times(min(max(1.25 * bound if bound < np.inf else 0, 1.6 * period), end))
            f, log_slope = demand_rates(self._scenario, item, times)
            curves.append(ItemCurve(item, times, f + log_slope, (bound, 0.0) if bound < np.inf else None))
            inside = period < bound * (1 - SAME_TIME)
            confirmed &= inside
            side = "inside" if inside else "on" if period <= bound * (1 + SAME_TIME) else "past"
            where = f"{side} its bound of {text.duration(bound, self._scenario.time_unit)}"
            clauses.append(
                f"{_symbol(item)} = {text.period(period)} {f'is {where}' if bound < np.inf else 'has no bound'}"
            )
        meaning = (
            "So the cost is convex around the optimum, and π has one valley in each cell there."
            if confirmed
            else (
                "From a bound on, the theorems promise nothing, and a cell may have several valleys. "
                f"The exact solver checks those within the limits. {limit_note(self._optimum)}".strip()
            )
        )
        if confirmed and self._model.arrays.any_incremental:
            meaning = "The theorems are for retroactive rates: incremental ones that fall can end convexity earlier."
        return Check(confirmed, f"{'; '.join(clauses)}. {meaning}", curves, 0.0)

    def stationarity(self) -> Check:
        """Theorem 4, and (17)–(20): at a stationary point every marginal cost equals π."""
        optimum, curves, clauses, meets = self._optimum, [], [], True
        for item in self._items:
            period, times = optimum.periods[item], self._near_optimum(item)
            marginal, relation = self.marginal_at_optimum(item), self._against_cost_rate(item)
            curves.append(ItemCurve(item, times, self.marginal_cost(item, times), (period, marginal)))
            meets &= not relation
            clauses.append(f"the marginal cost of {_symbol(item)} is {text.cost(marginal)}, {relation or 'equal to π'}")
        verdict = f"At the optimum π is {text.cost(optimum.cost_rate)}; {'; '.join(clauses)}."
        if obstacles(self._scenario):
            return Check(meets, verdict, curves, optimum.cost_rate)
        solution = solution_point(self._scenario, (optimum.steps[0], optimum.steps[1]))
        confirmed = solution.kind in ("stationary", "diagonal")
        found = f"there is a solution point inside the limits, {text.point(solution.point)}, as Theorem 4 says"
        missing = "no stationary point lies inside the limits, so Theorem 4 does not hold here"
        cell = cell_name(self._scenario, optimum.steps)
        return Check(
            confirmed, f"At the rates of {cell} {found if confirmed else missing}. {verdict}", curves, optimum.cost_rate
        )

    def lead_balance(self) -> Check:
        """Theorem 3: for fixed T₂, F(T₁) = ∂TC/∂T₁ − ∂TC/∂T₂ rises, and its zero is the best T₁ if (20) is met."""
        if len(self._items) == 1:
            return Check(False, "Theorem 3 compares two items, and this scenario has one. Add a companion.")
        optimum, other = self._optimum, self._items[1]
        best, fixed = optimum.periods[0], optimum.periods[other]
        level, times = self.marginal_at_optimum(other), _times(min(fixed, *self._limits))
        values = self.marginal_cost(0, times) - level
        rises, mark = bool((np.diff(values) >= 0).all()), None
        if (values > 0).any():
            first = int((values > 0).argmax())
            low = np.array([times[first - 1] if first else 0.0])
            chosen = float(bisect(lambda t: self.marginal_cost(0, t) > level, low, times[first : first + 1])[0])
            mark, ending = (chosen, 0.0), f"{'' if rises else 'first '}crosses 0 at T₁ = {text.period(chosen)}"
        else:
            chosen = float(times[-1])
            ending = f"stays below 0, so the theorem takes T₁ as long as it can be, {text.period(chosen)}"
        trend = "rises throughout" if rises else "does not rise throughout"
        verdict = f"With {_symbol(other)} fixed at {text.period(fixed)}, F {trend} and {ending}."
        agrees = abs(chosen / best - 1) < 100 * _EQUAL
        verdict += " That is the best T₁." if agrees else f" {self._not_the_best(chosen, other)}"
        return Check(rises and agrees, verdict, [ItemCurve(0, times, values, mark)], 0.0)

    def _not_the_best(self, chosen: float, other: int) -> str:
        optimum = self._optimum
        cost_rate = CostSurface(optimum, other).at((chosen, optimum.periods[other]), (False, optimum.just_over[other]))
        best = (
            f"the best T₁ is {text.period(optimum.periods[0], optimum.just_over[0])}, "
            f"with {text.cost(optimum.cost_rate)}"
        )
        allowed = not (self._scenario.period_step or self._scenario.common_period)
        words = (
            f"But π is {text.cost(cost_rate)} there, and {best}." if allowed and cost_rate < np.inf else f"But {best}."
        )
        if relation := self._against_cost_rate(other):
            return (
                f"{words} F = 0 gives the best T₁ only if (20) holds, and here "
                f"{_symbol(other)}'s marginal cost is {relation}."
            )
        if relation := self._against_cost_rate(0):
            return f"{words} There the lead's marginal cost is {relation}."
        return f"{words} The theorem needs F to cross 0 only once."

    def small_theta(self) -> Check:
        """By what percentage (13) and (14), which put θT for e^(θT) − 1, fall short of (11) and (12)."""
        curves, clauses, worst = [], [], 0.0
        for item in self._items:
            times = np.append(self._near_optimum(item), self._optimum.periods[item])
            shortfall = self._shortfall(item, times)
            curves.append(ItemCurve(item, times[:-1], 100 * shortfall[:-1], (times[-1], 100 * shortfall[-1])))
            clauses.append(f"{text.percent(shortfall[-1])} for {_symbol(item)}")
            worst = max(worst, shortfall[-1])
        meaning = "The approximation is safe here." if worst < 0.01 else "That is too much to ignore."
        verdict = f"At the optimum the approximate marginal cost is too low by {' and '.join(clauses)}. {meaning}"
        return Check(worst < 0.01, f"{verdict} Every answer in this dashboard uses the exact exponentials.", curves)

    @np.errstate(all="ignore")
    def _shortfall(self, item: int, times: Floats) -> Floats:
        arrays, stocks = self._model.arrays, self._model.stock_item[self._model.demand_item == item]
        share = np.where(stocks == item, 1, arrays.attach_rate[stocks, 0])
        weights = share * arrays.carrying_rates[np.array(self._optimum.steps)[stocks], stocks, 0]
        x = arrays.deterioration[stocks] * times
        exact = weighted(weights[:, None], np.exp(x) * mean_decay(x)).sum(axis=0)
        return np.where(exact > 0, np.maximum(1 - weights.sum() / exact, 0), 0)
