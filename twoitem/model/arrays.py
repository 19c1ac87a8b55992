"""Scenarios as arrays, one a column, so that one code path serves a solve, a sweep and a batch."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from twoitem.model.demand import DemandArrays, pad
from twoitem.model.numerics import Array, count_below
from twoitem.model.scenario import Scenario


def layout(scenario: Scenario) -> Hashable:
    """Scenarios with the same layout can share arrays, without much padding."""
    items = [
        (
            item.demand.kind,
            item.holding.mode,
            len(item.holding.rates) // 8,
            len(getattr(item.demand, "times", ())) // 16,
            len(getattr(item.demand, "units", ())),
        )
        for item in scenario.items
    ]
    return scenario.period_step is None, scenario.common_period, *items


@dataclass(frozen=True)
class ScenarioArrays:
    """The last axis runs over scenarios, the one before it over items, and the one before that over steps.

    ``edges`` are 0, the breaks and infinity, so step j is (edges[j], edges[j + 1]]. Items with fewer steps
    are padded with empty steps at infinity. Derived arrays are cached: change values before reading them.
    """

    ordering_cost: Array
    period_step: Array | None
    unit_cost: Array
    deterioration: Array
    attach_rate: Array
    max_period: Array
    edges: Array
    rates: Array
    demands: tuple[DemandArrays, ...]
    incremental: tuple[bool, ...]
    common_period: bool

    @classmethod
    def stack(cls, scenarios: Sequence[Scenario]) -> "ScenarioArrays":
        """From scenarios of one ``layout``."""
        first = scenarios[0]
        items = [item for scenario in scenarios for item in scenario.items]
        steps = max(len(item.holding.rates) for item in items)
        rows = [
            (
                *(item.unit_cost, item.deterioration, item.attach_rate, item.max_period or np.inf),
                *pad((0.0, *item.holding.breaks, np.inf), steps + 1),
                *pad(item.holding.rates, steps),
            )
            for item in items
        ]
        count = len(first.items)
        table = np.array(rows).reshape(len(scenarios), count, -1).T.copy()
        unit_cost, deterioration, attach_rate, max_period = table[:4]
        return cls(
            np.array([scenario.ordering_cost for scenario in scenarios]),
            np.array([scenario.period_step for scenario in scenarios]) if first.period_step else None,
            *(unit_cost, deterioration, attach_rate, max_period),
            edges=table[4 : 5 + steps],
            rates=table[5 + steps :],
            demands=tuple(DemandArrays.stack([item.demand for item in items[i::count]]) for i in range(count)),
            incremental=tuple(item.holding.mode == "incremental" for item in first.items),
            common_period=first.common_period,
        )

    def take(self, columns: Array) -> "ScenarioArrays":
        """A copy of the given scenarios, which may repeat."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        taken = {name: value.take(columns, axis=-1) for name, value in values.items() if isinstance(value, np.ndarray)}
        demands = tuple(DemandArrays(d.kind, d.values.take(columns, axis=-1)) for d in self.demands)
        return replace(self, **{**values, **taken, "demands": demands})

    def row(self, path: str) -> Array:
        """A writable view of the values at a dotted path into the scenario file."""
        if "." not in path:
            return getattr(self, path)
        _, item, key, *rest = path.split(".")
        if not rest:
            return getattr(self, key)[int(item)]
        index = int(rest[1]) if len(rest) > 1 else 0
        if key == "demand":
            return self.demands[int(item)].row(rest[0], index)
        return self.rates[index, int(item)] if rest[0] == "rates" else self.edges[index + 1, int(item)]

    @property
    def size(self) -> int:
        return len(self.ordering_cost)

    @property
    def item_count(self) -> int:
        return len(self.demands)

    @cached_property
    def retroactive(self) -> Array:
        """Whether each item is retroactive, as a column that broadcasts over scenarios."""
        return np.array([[not incremental] for incremental in self.incremental])

    @cached_property
    def carrying_rates(self) -> Array:
        """h + c·θ for each step: what one unit in stock costs for one unit of time."""
        return self.rates + self.unit_cost * self.deterioration

    def index(self, columns: Array) -> Array:
        """Flat positions of every item of some scenarios. Add ``step * stride`` to reach a step."""
        return np.arange(0, self.stride, self.size)[:, None] + columns

    @property
    def stride(self) -> int:
        return self.unit_cost.size

    def step_of(self, columns: Array, periods: Array) -> Array:
        """The step that holds each item's period in the given scenarios."""
        breaks = self.edges[1:-1]
        if len(breaks) <= 6:
            return (breaks.take(columns, axis=-1) < periods).sum(axis=0)
        return count_below(self._breaks_by_item, self.index(columns) * len(breaks), len(breaks), periods)

    @cached_property
    def _breaks_by_item(self) -> Array:
        return np.moveaxis(self.edges[1:-1], 0, -1).ravel()
