"""Scenarios as arrays, one in each column, so that one code path serves a solve, a sweep and a batch."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from twoitem.model.demand import DemandArrays
from twoitem.model.fields import is_factor, item_at
from twoitem.model.numerics import Floats, Indices, Mask, count_below, pad, round_15_digits
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import SAME_TIME

# Indices into an axis of items.
ALL, LEAD, COMPANIONS = slice(None), 0, slice(1, None)


def group_by_layout(scenarios: Sequence[Scenario]) -> list[list[int]]:
    """The positions of the scenarios, in groups that can share arrays without much padding."""
    groups = defaultdict(list)
    for position, scenario in enumerate(scenarios):
        groups[scenario.period_step is None, scenario.common_period, *map(_layout, scenario.items)].append(position)
    return list(groups.values())


def _layout(item: Item) -> Hashable:
    return item.demand.layout(), item.holding.mode, len(item.holding.rates) // 8


@dataclass(frozen=True)
class ScenarioArrays:
    """The last axis runs over scenarios, the one before it over items, and the one before that over steps.

    ``edges`` are 0, the breaks and infinity, so step j is (edges[j], edges[j + 1]]. Items with fewer steps
    are padded with empty steps at infinity. Derived arrays are cached: change values before reading them.
    """

    ordering_cost: Floats
    period_step: Floats | None
    unit_cost: Floats
    deterioration: Floats
    stock_effect: Floats
    attach_rate: Floats
    max_period: Floats
    edges: Floats
    holding_rates: Floats
    demands: tuple[DemandArrays, ...]
    incremental: tuple[bool, ...]
    common_period: bool

    @classmethod
    def stack(cls, scenarios: Sequence[Scenario]) -> "ScenarioArrays":
        """From scenarios of one group of ``group_by_layout``."""
        first = scenarios[0]
        items = [item for scenario in scenarios for item in scenario.items]
        steps = max(len(item.holding.rates) for item in items)
        count = len(first.items)

        def by_item(values: list[Any]) -> Floats:
            """From one entry for each item of each scenario, to (item, scenario) or (step, item, scenario)."""
            flat = np.array(values)
            return flat.reshape(len(scenarios), count, *flat.shape[1:]).T.copy()

        return cls(
            ordering_cost=np.array([scenario.ordering_cost for scenario in scenarios]),
            period_step=np.array([scenario.period_step for scenario in scenarios]) if first.period_step else None,
            unit_cost=by_item([item.unit_cost for item in items]),
            deterioration=by_item([item.deterioration for item in items]),
            stock_effect=by_item([item.stock_effect for item in items]),
            attach_rate=by_item([item.attach_rate for item in items]),
            max_period=by_item([item.max_period or np.inf for item in items]),
            edges=by_item([pad((0.0, *item.holding.breaks, np.inf), steps + 1) for item in items]),
            holding_rates=by_item([pad(item.holding.rates, steps) for item in items]),
            demands=tuple(DemandArrays.stack([item.demand for item in items[i::count]]) for i in range(count)),
            incremental=tuple(item.holding.mode == "incremental" for item in first.items),
            common_period=first.common_period,
        )

    def take(self, which: Indices) -> "ScenarioArrays":
        """A copy of the given scenarios, which may repeat."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        taken = {name: value.take(which, axis=-1) for name, value in values.items() if isinstance(value, np.ndarray)}
        demands = tuple(DemandArrays(d.formula, d.values.take(which, axis=-1)) for d in self.demands)
        return replace(self, **{**values, **taken, "demands": demands})

    def varied(self, points: Mapping[str, Floats], rows: Indices) -> "ScenarioArrays":
        """A copy of the first scenario for each of the given rows of ``points``, changed as by ``Scenario.replace``."""
        arrays = self.take(np.zeros(len(rows), dtype=np.intp))
        for path in sorted(points, key=is_factor):
            if is_factor(path):
                rates = arrays.holding_rates[:, item_at(path)]
                rates[:] = round_15_digits(rates * points[path][rows])
            else:
                arrays.row(path)[:] = points[path][rows]
        return arrays

    def row(self, path: str) -> Floats:
        """A writable view of the values at a dotted path into the scenario file."""
        if "." not in path:
            return getattr(self, path)
        _, item, key, *rest = path.split(".")
        if not rest:
            return getattr(self, key)[int(item)]
        index = int(rest[1]) if len(rest) > 1 else 0
        if key == "demand":
            return self.demands[int(item)].row(rest[0], index)
        return self.holding_rates[index, int(item)] if rest[0] == "rates" else self.edges[index + 1, int(item)]

    @property
    def size(self) -> int:
        return len(self.ordering_cost)

    @property
    def item_count(self) -> int:
        return len(self.demands)

    @property
    def any_incremental(self) -> bool:
        return any(self.incremental)

    @cached_property
    def limit(self) -> Floats:
        """(item, scenario): the longest period allowed, or infinity."""
        return np.array([demand.limit(given) for demand, given in zip(self.demands, self.max_period, strict=True)])

    @cached_property
    def retroactive(self) -> Mask:
        """Whether each item is retroactive, as a column that broadcasts over scenarios."""
        return np.array([[not incremental] for incremental in self.incremental])

    @cached_property
    def carrying_rates(self) -> Floats:
        """h + c·θ for each step: what one unit in stock costs for one unit of time."""
        return self.holding_rates + self.unit_cost * self.deterioration

    @cached_property
    def depletion(self) -> Floats:
        """θ + βˢ: the share of its stock that an item loses in one unit of time, by spoiling or by drawing buyers."""
        return self.deterioration + self.stock_effect

    def in_steps(self, values: Floats, steps: Indices, scenario: Indices, items: slice = ALL) -> Floats:
        """From values of (step, item, scenario), those of the given steps, which are (…, item, column)."""
        return values.take(steps * self.unit_cost.size + self._rows[items].take(scenario, axis=1))

    def step_of(self, scenario: Indices, periods: Floats, items: slice = ALL) -> Indices:
        """The step that each period is in. Both are (…, item, column).

        A period on a break, or within a rounding error of it, is in the earlier step.
        """
        return count_below(self._breaks, self._rows[items].take(scenario, axis=1), periods * (1 - SAME_TIME))

    def on_open_edge(self, scenario: Indices, steps: Indices, periods: Floats) -> Mask:
        """Whether a period equals the break before the step whose rate it pays, and so stands for "just over" it."""
        return (periods <= self.in_steps(self.edges, steps, scenario) * (1 + SAME_TIME)) & self.retroactive

    def onto_breaks(self, scenario: Indices, steps: Indices, periods: Floats) -> Floats:
        """The periods, with each that is within a rounding error of an end of its step put exactly on that end."""
        moved = periods
        for ends in (self.edges, self.edges[1:]):
            end = self.in_steps(ends, steps, scenario)
            moved = np.where(np.abs(periods - end) <= SAME_TIME * periods, end, moved)
        if np.array_equal(moved, periods):
            return periods
        # Items that ran out with the lead still do.
        together = periods <= periods[LEAD] * (1 + SAME_TIME)
        agreed = np.max(moved, axis=0, where=together & (moved != periods), initial=0)
        return np.where(together & (agreed > 0), agreed, moved)

    @cached_property
    def _rows(self) -> Indices:
        """A number for each (item, scenario), in the order in which they lie in memory."""
        return np.arange(self.unit_cost.size).reshape(self.unit_cost.shape)

    @cached_property
    def _breaks(self) -> Floats:
        """The breaks, in one row for each (item, scenario)."""
        return self.edges[1:-1].reshape(-1, self.unit_cost.size).T.copy()
