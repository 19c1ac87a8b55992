"""The paper's theorems, checked on a scenario: the curves behind each, and a verdict."""

from dataclasses import dataclass, field

import numpy as np

from twoitem import text
from twoitem.analysis.binding_constraints import EQUAL, marginal_costs, reason
from twoitem.analysis.cost_surface import CostSurface
from twoitem.analysis.explain import limit_note, unsearched_note
from twoitem.analysis.stock_over_time import demand_rates
from twoitem.errors import ScenarioError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, bisect, mean_decay
from twoitem.model.pieces import weighted
from twoitem.model.tolerances import SAME_TIME
from twoitem.solvers.api import solve
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

_SAMPLES = 160
# Theorem 1's curves go as far as a bound only if it is within this many times the longest period.
_BOUND_IN_VIEW = 4


@dataclass(frozen=True)
class ItemCurve:
    """One item's curve, and the point of it that the verdict speaks of. Without a ``name`` it has the item's."""

    item: int
    times: Floats
    values: Floats
    mark: tuple[float, float] | None = None
    bound: float = np.inf
    name: str = ""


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


def answer_name(optimum: Policy) -> str:
    """It is not called the optimum if a holding step was left unsearched."""
    return "best policy found" if unsearched_note(optimum) else "optimum"


class Theorems:
    """Checks for the lead and one companion, at the holding rates of the optimal cell."""

    def __init__(self, optimum: Policy, companion: int = 1) -> None:
        self._optimum, self._scenario, self._companion = optimum, optimum.scenario, companion
        self._items = [0, companion] if len(optimum.periods) > 1 else [0]
        self._name = answer_name(optimum)
        self._limits, self._write = item_limits(optimum.scenario), PeriodText(optimum.scenario)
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
        return float(marginal_costs(self._optimum)[item])

    def _against_cost_rate(self, item: int) -> str:
        """How a period's marginal cost stands to π, and why. Empty if they are equal."""
        share = self.marginal_at_optimum(item) / self._optimum.cost_rate - 1
        if abs(share) < EQUAL:
            return ""
        return f"{'below' if share < 0 else 'above'} π, because {reason(self._optimum, item, wants_longer=share < 0)}"

    def _bound(self, item: int) -> float:
        with np.errstate(all="ignore"):
            return float(self._model.arrays.demands[item].theorem_1_bound[0])

    def _inside_bounds(self) -> bool:
        return all(self._optimum.periods[item] < self._bound(item) * (1 - SAME_TIME) for item in self._items)

    @np.errstate(all="ignore")
    def convexity(self) -> Check:
        """Theorems 1 and 2: f + t·f′ stays positive up to each item's bound."""
        optimum, curves, clauses = self._optimum, [], []
        longest = max(optimum.periods[item] for item in self._items)
        in_view = [bound for bound in map(self._bound, self._items) if bound <= _BOUND_IN_VIEW * longest]
        for item in self._items:
            period, bound = optimum.periods[item], self._bound(item)
            end = min(max(1.6 * longest, 1.25 * max(in_view, default=0)), self._model.arrays.demands[item].end()[0])
            times = np.append(_times(end), period)
            values = np.add(*demand_rates(self._scenario, item, times))
            curves.append(ItemCurve(item, times[:-1], values[:-1], (period, values[-1]), bound))
            side = (
                "below" if period < bound * (1 - SAME_TIME) else "on" if period <= bound * (1 + SAME_TIME) else "past"
            )
            where = f"is {side} its bound of {self._write.duration(bound)}"
            shown = self._write.period(period, optimum.just_over[item])
            clauses.append(f"{_symbol(item)} = {shown} {where if bound < np.inf else 'has no bound'}")
        holdings = [item.holding for item in self._scenario.items]
        if not self._inside_bounds():
            confirmed, meaning = False, "From a bound on, the theorems do not apply."
        elif any(each.mode == "incremental" and list(each.rates) != sorted(each.rates) for each in holdings):
            confirmed, meaning = False, "But the theorems do not apply to incremental holding rates that fall."
        else:
            confirmed, meaning = True, f"So the total cost is convex in the cell of the {self._name}, below the bounds."
        return Check(confirmed, f"{', and '.join(clauses)}. {meaning} {limit_note(optimum)}".strip(), curves, 0.0)

    def marginal_costs_in_words(self) -> str:
        """How each marginal cost at the optimum stands to π, and why."""
        return " ".join(
            f"The marginal cost of {_symbol(item)} is {text.cost(self.marginal_at_optimum(item))}, "
            f"{self._against_cost_rate(item) or 'equal to π'}."
            for item in self._items
        )

    def stationarity(self) -> Check:
        """Theorem 4: if the optimum's holding rates always applied, each marginal cost would meet π below its bound."""
        optimum, items = self._optimum, self._scenario.items
        fixed = {
            f"items.{item}.holding": {"rates": [rate]}
            for item, rate in enumerate(optimum.holding_rates)
            if items[item].holding.mode == "retroactive" and items[item].holding.breaks
        }
        start = f"If the holding rates of the {self._name} always applied, π would be" if fixed else "π is"
        try:
            best = Theorems(solve(self._scenario.replace(fixed)), self._companion) if fixed else self
        except ScenarioError:
            return Check(False, f"No lowest π is found if the holding rates of the {self._name} always apply.")
        return best._meets_cost_rate(start)

    def _meets_cost_rate(self, start: str) -> Check:
        optimum, curves = self._optimum, []
        for item in self._items:
            times, mark = self._near_optimum(item), (optimum.periods[item], self.marginal_at_optimum(item))
            curves.append(ItemCurve(item, times, self.marginal_cost(item, times), mark))
        where = self._write.point([optimum.periods[item] for item in self._items])
        meets = not any(map(self._against_cost_rate, self._items))
        if not meets:
            ending = f"{self.marginal_costs_in_words()} So Theorem 4 is not confirmed."
        elif self._inside_bounds():
            ending = "There each marginal cost equals π, as Theorem 4 says."
        else:
            ending = "There each marginal cost equals π, but a period is not below its bound."
        verdict = f"{start} lowest at {where}, with {text.cost(optimum.cost_rate)}. {ending}"
        return Check(meets and self._inside_bounds(), verdict, curves, optimum.cost_rate)

    def lead_balance(self) -> Check:
        """Theorem 3: for fixed T₂, F(T₁) = ∂TC/∂T₁ − ∂TC/∂T₂ rises, and its zero is the best T₁ if (20) is met."""
        if len(self._items) == 1:
            return Check(False, "Theorem 3 compares two items, and there is only one. Add an item.")
        optimum, other = self._optimum, self._items[1]
        best, fixed = optimum.periods[0], optimum.periods[other]
        level, times = self.marginal_at_optimum(other), _times(min(fixed, *self._limits))
        values = self.marginal_cost(0, times) - level
        rises, mark = bool((np.diff(values) >= 0).all()), None
        if (values > 0).any():
            first = int((values > 0).argmax())
            low = np.array([times[first - 1] if first else 0.0])
            chosen = float(bisect(lambda t: self.marginal_cost(0, t) > level, low, times[first : first + 1])[0])
            mark, ending = (chosen, 0.0), f"{'' if rises else 'first '}crosses 0 at T₁ = {self._write.period(chosen)}"
        else:
            chosen = float(times[-1])
            ending = f"stays below 0, so the theorem takes T₁ as long as it can be, {self._write.period(chosen)}"
        trend = "rises throughout" if rises else "does not rise throughout"
        verdict = f"With {_symbol(other)} fixed at {self._write.period(fixed)}, F {trend} and {ending}."
        agrees = abs(chosen / best - 1) < 100 * EQUAL
        verdict += " That is the best T₁." if agrees else f" {self._not_the_best(chosen, other)}"
        return Check(rises and agrees, verdict, [ItemCurve(0, times, values, mark, name="F")], 0.0)

    def _not_the_best(self, chosen: float, other: int) -> str:
        optimum = self._optimum
        cost_rate = CostSurface(optimum, other).at((chosen, optimum.periods[other]), (False, optimum.just_over[other]))
        best = (
            f"the best T₁ is {self._write.period(optimum.periods[0], optimum.just_over[0])}, "
            f"with {text.cost(optimum.cost_rate)}"
        )
        allowed = not (self._scenario.period_step or self._scenario.common_period)
        words = (
            f"But π is {text.cost(cost_rate)} there, and {best}." if allowed and cost_rate < np.inf else f"But {best}."
        )
        if relation := self._against_cost_rate(other):
            return f"{words} The marginal cost of {_symbol(other)} is {relation}."
        if relation := self._against_cost_rate(0):
            return f"{words} There its marginal cost is {relation}."
        return f"{words} The theorem needs F to cross 0 only once."

    def small_theta(self) -> Check:
        """By what percentage (13) and (14), which put θT for e^(θT) − 1, fall short of (11) and (12)."""
        if self._scenario.has_stock_effect:
            left_out = "(13) and (14) leave out the stock effect, so their error is not that of slow spoilage alone."
            return Check(False, f"{left_out} To check the approximation, set every stock effect to 0.")
        curves, clauses, worst = [], [], 0.0
        for item in self._items:
            times = np.append(self._near_optimum(item), self._optimum.periods[item])
            shortfall = self._shortfall(item, times)
            curves.append(ItemCurve(item, times[:-1], 100 * shortfall[:-1], (times[-1], 100 * shortfall[-1])))
            clauses.append(f"{text.percent(shortfall[-1])} for {_symbol(item)}")
            worst = max(worst, shortfall[-1])
        verdict = f"At the {self._name} the approximate marginal cost is too low by {' and '.join(clauses)}."
        return Check(worst < 0.01, f"{verdict} The {self._name} is computed without the approximation.", curves)

    @np.errstate(all="ignore")
    def _shortfall(self, item: int, times: Floats) -> Floats:
        arrays, stocks = self._model.arrays, self._model.stock_item[self._model.demand_item == item]
        share = np.where(stocks == item, 1, arrays.attach_rate[stocks, 0])
        weights = share * arrays.carrying_rates[np.array(self._optimum.steps)[stocks], stocks, 0]
        x = arrays.deterioration[stocks] * times
        exact = weighted(weights[:, None], np.exp(x) * mean_decay(x)).sum(axis=0)
        return np.where(exact > 0, np.maximum(1 - weights.sum() / exact, 0), 0)
