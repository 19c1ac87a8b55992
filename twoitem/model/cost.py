"""The one cost function.

One order costs A. Item i sells at the demand rate fᵢ until its period Tᵢ. Item 1 is the lead, and each of its sales
also sells rᵢ units of companion i. Kᵢ(u) is the holding and spoilage cost behind one unit of item i sold at time u.

    TC = A + Σᵢ [ ∫₀^Tᵢ fᵢ Kᵢ du + rᵢ ∫₀^T₁ f₁ Kᵢ du ]          π = TC / Σᵢ Tᵢ          (the paper's (9), (10))

Each integral is a *term*. An item's *own* term is its own demand, met from its own stock. A companion's *attached*
term is the lead's demand, met from the companion's stock.

A retroactive item pays one carrying rate, h + c·θ, for its whole period. So its terms are computed at a carrying rate
of 1, and then multiplied by a *weight*: the carrying rate of the step in which it runs out. An incremental item's
carrying rates change inside the integral, and its weight is 1. The weight of an attached term includes r.

A *stock effect* βˢ is our addition: each unit in stock sells βˢ more units per unit of time. In TC it changes only K.

Everything is computed for many policies at once, one in each *column*: the last axis of every array.
The argument ``scenario`` gives the number of each column's scenario.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from twoitem.model.arrays import ALL, COMPANIONS, LEAD, ScenarioArrays
from twoitem.model.cost_terms import PiecewiseTerms, SmoothTerms, StockEffectTerms, TermGroup, Terms
from twoitem.model.numerics import Floats, Indices
from twoitem.model.pieces import Marginal, weighted
from twoitem.model.tolerances import LEAST_THETA


class CostModel:
    """The terms of TC for some scenarios, and their weights."""

    def __init__(self, arrays: ScenarioArrays) -> None:
        self.arrays, count = arrays, arrays.item_count
        # An axis of terms has the attached ones, then the lead's own, then the companions' own.
        self.attached, self.lead, self.companions = slice(0, count - 1), count - 1, slice(count, None)
        self.own = slice(count - 1, None)
        # For each term: whose demand it meets, and so whose period ends it; and whose stock it uses.
        self.demand_item = np.array([LEAD] * count + [*range(1, count)])
        self.stock_item = np.array([*range(1, count), *range(count)])
        self._groups = self._group_terms()

    def terms(self, scenario: Indices, which: slice = ALL) -> Terms:
        """Some of the terms, without their weights."""
        first, last, _ = which.indices(len(self.demand_item))
        chosen = []
        for numbers, group in self._groups:
            members = slice(bisect_left(numbers, first), bisect_left(numbers, last))
            if rows := [number - first for number in numbers[members]]:
                chosen.append((rows, group.choose(members, scenario)))
        return Terms(chosen)

    def own_weights(self, scenario: Indices, steps: Indices, items: slice = ALL) -> Floats:
        """(…, item, column): the weight of each item's own term, if it runs out in the given step."""
        return self.arrays.in_steps(self._weight_of_step, steps, scenario, items)

    def weights(self, scenario: Indices, steps: Indices) -> Floats:
        """(term, column): the weight of every term, if each item runs out in the given step."""
        own = self.own_weights(scenario, steps)
        return np.concatenate([own[COMPANIONS] * self.arrays.attach_rate[COMPANIONS].take(scenario, axis=1), own])

    def sales_and_stock_time(self, scenario: Indices, ends: Floats) -> tuple[Floats, Floats]:
        """(item, column): the units sold, and the stock-time ∫ I dt behind them, if each term ends at ``ends``."""
        sold, stock_time = self.sales_of_terms(scenario, ends)
        return self._by_stock(scenario, sold), self._by_stock(scenario, stock_time)

    def sales_of_terms(self, scenario: Indices, ends: Floats) -> tuple[Floats, Floats]:
        """The same as (term, column), without r. The units sold include those that the stock draws.

        If the lead has a stock effect, its own term and the attached ones must end together.
        """
        sold, stock_time = (self._at_rate_1 or self).terms(scenario).integrals(ends)
        if self.arrays.stock_effect.any():
            drawn = weighted(self.arrays.stock_effect[self.stock_item].take(scenario, axis=1), stock_time)
            sold = sold + drawn
            sold[self.attached] += drawn[self.lead]
        return sold, stock_time

    @cached_property
    def _at_rate_1(self) -> "CostModel | None":
        """At a carrying rate of 1, a cost is a stock-time. Retroactive terms are computed that way already."""
        arrays = self.arrays
        return CostModel(replace(arrays, incremental=(False,) * arrays.item_count)) if arrays.any_incremental else None

    @cached_property
    def fastest_growth(self) -> Floats:
        """(term, scenario): the highest rate at which each term's sale cost grows exponentially."""
        arrays, rates = self.arrays, self.arrays.depletion[self.stock_item]
        rates[self.attached] = np.maximum(
            rates[self.attached], arrays.depletion[LEAD] * (arrays.stock_effect[LEAD] > 0)
        )
        return rates

    def incremental_holding_costs(self, scenario: Indices, ends: Floats) -> Floats:
        """(item, column): what incremental items would cost if spoilt units were free. Ignore the other rows."""
        model = CostModel(replace(self.arrays, unit_cost=0 * self.arrays.unit_cost))
        return self._by_stock(scenario, model.terms(scenario).integrals(ends).cost)

    def _by_stock(self, scenario: Indices, values: Floats) -> Floats:
        """From (term, column) to (item, column): each own term, plus r times the attached term on the same stock."""
        attach_rate, result = self.arrays.attach_rate[COMPANIONS].take(scenario, axis=1), values[self.own].copy()
        result[COMPANIONS] += weighted(attach_rate, values[self.attached])
        return result

    @cached_property
    def _weight_of_step(self) -> Floats:
        return np.where(self.arrays.retroactive, self.arrays.carrying_rates, 1)

    def _group_terms(self) -> list[tuple[list[int], TermGroup]]:
        """Terms with one formula are computed in one pass. Each group comes with the numbers of its terms."""
        arrays, lead_effect = self.arrays, self.arrays.stock_effect[LEAD]
        depletion, lead_draws = np.maximum(arrays.depletion, LEAST_THETA), lead_effect.any()
        alike: dict[tuple[bool, Hashable], list[int]] = defaultdict(list)
        for term, (item, stock) in enumerate(zip(self.demand_item.tolist(), self.stock_item.tolist(), strict=True)):
            # Lists of about the same length are padded to one length, so that they can share a pass.
            formula = arrays.demands[item].formula, len(arrays.demands[item].values) // 64, arrays.incremental[stock]
            alike[bool(lead_draws and item != stock), formula].append(term)
        groups: list[tuple[list[int], TermGroup]] = []
        for (follows_lead_stock, _), numbers in alike.items():
            at_rate, own_rate = partial(self._terms_at_rate, numbers), depletion[self.stock_item[numbers]]
            if follows_lead_stock:
                groups.append((numbers, StockEffectTerms.of(at_rate, depletion[LEAD], own_rate, lead_effect)))
            else:
                groups.append((numbers, at_rate(own_rate)))
        return groups

    def _terms_at_rate(self, numbers: list[int], depletion: Floats) -> SmoothTerms | PiecewiseTerms:
        arrays, stocks = self.arrays, self.stock_item[numbers]
        demands = [arrays.demands[item] for item in self.demand_item[numbers]]
        if arrays.incremental[stocks[0]]:
            return PiecewiseTerms.of(demands, depletion, (arrays.edges[:-1, stocks], arrays.carrying_rates[:, stocks]))
        return (PiecewiseTerms if demands[0].piecewise else SmoothTerms).of(demands, depletion)


class CellCost:
    """TC and π at the holding rates of one cell in each column. ``steps`` and all periods are (item, column).

    The rates stay the same even for periods that lie outside the cell.
    """

    def __init__(self, model: CostModel, scenario: Indices, steps: Indices) -> None:
        self._model, self._ordering_cost = model, model.arrays.ordering_cost[scenario]
        self._terms, self._weights = model.terms(scenario), model.weights(scenario, steps)

    def total_cost(self, periods: Floats) -> Floats:
        """TC, the paper's (9)."""
        return self._ordering_cost + self.cost_by_period(periods).sum(axis=0)

    def cost_rate(self, periods: Floats) -> Floats:
        """π, the paper's (10)."""
        return self.total_cost(periods) / periods.sum(axis=0)

    def cost_by_period(self, periods: Floats) -> Floats:
        """(item, column): the part of TC that depends on each period."""
        return self._by_period(self._terms.integrals(periods.take(self._model.demand_item, axis=0)).cost)

    def marginal(self, periods: Floats) -> Marginal:
        """(item, column): ∂TC/∂T, the paper's (11) and (12)."""
        return Marginal(*map(self._by_period, self._terms.marginal(periods.take(self._model.demand_item, axis=0))))

    def _by_period(self, values: Floats) -> Floats:
        """Weight the terms, and add the attached ones to the lead's, since T₁ ends them all."""
        model, values = self._model, weighted(self._weights, values)
        values[model.lead] += values[model.attached].sum(axis=0)
        return values[model.own]


class CompanionCost:
    """The companions' own terms at the holding rates of ``steps``. Steps and periods are (…, companion, column)."""

    def __init__(self, model: CostModel, scenario: Indices, steps: Indices) -> None:
        self._terms = model.terms(scenario, model.companions)
        self._weights = model.own_weights(scenario, steps, COMPANIONS)

    def cost(self, periods: Floats) -> Floats:
        return weighted(self._weights, self._terms.integrals(periods).cost)

    def marginal(self, periods: Floats) -> Marginal:
        return Marginal(*(weighted(self._weights, values) for values in self._terms.marginal(periods)))
