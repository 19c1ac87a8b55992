"""What the pictures plot: π around the optimum, and stock and demand over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CostModel
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Array, capped_exp
from twoitem.model.scenario import Scenario
from twoitem.solvers.outcome import stock_model
from twoitem.solvers.policy import Policy

_MOST_STEPS = 24
_BLOCK = 200_000


@dataclass(frozen=True)
class Stretch:
    """Samples of one step, from its open left end, where the cost is a limit, to its right end."""

    step: int
    times: Array
    opens: bool
    closes: bool


@dataclass(frozen=True)
class Patch:
    """π over one cell. Samples with T₁ > T₂ are moved onto the diagonal."""

    steps: tuple[int, int]
    lead: Array
    companion: Array
    cost_rate: Array


class Landscape:
    """π against the periods of the lead and one companion.

    Any other item keeps its optimal period, or ends with the lead if that is later. With ``cell``, that cell's
    rates hold everywhere. The view reaches all of ``points``.
    """

    def __init__(
        self,
        optimum: Policy,
        companion: int = 1,
        cell: Sequence[int] | None = None,
        points: Sequence[Sequence[float]] = (),
    ) -> None:
        scenario = optimum.scenario
        self.items = [0, companion] if len(scenario.items) > 1 else [0]
        if cell is not None:
            flat = {
                f"items.{item}.holding": {"rates": [scenario.items[item].holding.rates[step]]}
                for item, step in zip(self.items, cell, strict=True)
            }
            scenario = scenario.replace(flat)
        self.optimum, self.scenario = optimum, scenario
        with np.errstate(all="ignore"):
            self._model = CostModel(ScenarioArrays.stack([scenario]))
        limits = item_limits(scenario)
        self.ranges = []
        for axis, item in enumerate(self.items):
            seen = [optimum.periods[item], *(point[axis] for point in points)]
            low, high = (
                0.3 * min(seen),
                min(max(1.7 * seen[0], 1.2 * max(seen)), limits[item] if item else min(limits)),
            )
            edges, step = (0.0, *scenario.items[item].holding.breaks, np.inf), optimum.steps[item]
            if len(edges) > _MOST_STEPS:
                low = max(low, edges[max(step - _MOST_STEPS // 2, 0)])
                high = min(high, edges[min(step + _MOST_STEPS // 2, len(edges) - 1)])
            self.ranges.append((low, high))
        self.ranges[0] = (self.ranges[0][0], min(high for _, high in self.ranges))

    def stretches(self, axis: int, samples: int, within: tuple[float, float] | None = None) -> list[Stretch]:
        """About ``samples`` times along an axis, step by step."""
        first, last = within or self.ranges[axis]
        holding, found = self.scenario.items[self.items[axis]].holding, []
        jumps = holding.mode == "retroactive"
        for step in range(len(holding.rates)):
            start, end = holding.step_ends(step)
            low, high = max(start, first), min(end, last)
            if low < high:
                times = np.linspace(low, high, max(round(samples * (high - low) / (last - first)), 3))
                found.append(Stretch(step, times, jumps and low == start, jumps and high == end))
        return found

    @np.errstate(all="ignore")
    def cost_rates(self, periods: Sequence[Array], steps: Sequence[Array | int]) -> Array:
        """π for arrays of periods of the shown items, at the given steps' rates. NaN where it overflows."""
        arrays, shape = self._model.arrays, np.shape(periods[0])
        held = np.where(
            self.optimum.just_over, np.nextafter(self.optimum.periods, np.inf), self.optimum.periods
        )
        shown, paid = (
            np.reshape(periods, (len(periods), -1)),
            np.array([np.broadcast_to(s, shape).ravel() for s in steps]),
        )
        rates = []
        for block in np.array_split(np.arange(shown.shape[1]), shown.shape[1] * len(held) // _BLOCK + 1):
            times, columns = np.maximum(held[:, None], shown[0, block]), np.zeros(len(block), dtype=np.intp)
            all_steps = arrays.step_of(columns, times)
            times[self.items], all_steps[self.items] = shown[:, block], paid[:, block]
            rates.append(self._model.total_cost(columns, all_steps, times) / times.sum(axis=0))
        result = np.concatenate(rates).reshape(shape)
        return np.where(result < 1e100, result, np.nan)

    def at(self, point: Sequence[float], just_over: Sequence[bool] = (False, False)) -> float:
        """π at one point, at the rates that it really pays."""
        steps = [
            np.searchsorted(self.scenario.items[item].holding.breaks, period, "right" if over else "left")
            for item, period, over in zip(self.items, point, just_over, strict=False)
        ]
        return float(self.cost_rates([np.array([period]) for period in point], steps)[0])

    def patches(self, samples: int = 40) -> list[Patch]:
        cells = []
        for first, second in product(self.stretches(0, samples), self.stretches(1, samples)):
            if first.times[0] < second.times[-1]:
                start = max(first.times[0], second.times[0])
                lead, companion = np.meshgrid(
                    first.times, np.linspace(start, second.times[-1], len(second.times))
                )
                cells.append(((first.step, second.step), np.minimum(lead, companion), companion))
        lead, companion = (np.concatenate([cell[axis].ravel() for cell in cells]) for axis in (1, 2))
        sizes = [cell[1].size for cell in cells]
        rates = self.cost_rates([lead, companion], np.repeat([cell[0] for cell in cells], sizes, axis=0).T)
        parts = np.split(rates, np.cumsum(sizes)[:-1])
        return [Patch(*cell, part.reshape(cell[1].shape)) for cell, part in zip(cells, parts, strict=True)]

    def raster(self, samples: int = 70) -> tuple[Array, Array, Array]:
        """Times across, times up and π. Each break is sampled from both sides, so a jump has no slope."""
        times, steps = [], []
        for axis in (0, 1):
            stretches = self.stretches(axis, samples)
            hair = (self.ranges[axis][1] - self.ranges[axis][0]) * 1e-6
            times.append(
                np.concatenate(
                    [np.append(min(s.times[0] + hair, s.times[:2].mean()), s.times[1:]) for s in stretches]
                )
            )
            steps.append(np.concatenate([np.full(len(s.times), s.step) for s in stretches]))
        return times[0], times[1], self.cost_rates(np.meshgrid(*times), np.meshgrid(*steps))

    def section(
        self, axis: int, point: Sequence[float], just_over: Sequence[bool]
    ) -> list[tuple[Stretch, Array]]:
        """π along one axis through a point, step by step, where T₁ <= T₂."""
        low, high = min(self.ranges[axis][0], point[axis]), max(self.ranges[axis][1], point[axis])
        if len(self.items) == 1:
            return [
                (part, self.cost_rates([part.times], [part.step]))
                for part in self.stretches(0, 120, (low, high))
            ]
        other = 1 - axis
        breaks = self.scenario.items[self.items[other]].holding.breaks
        step = int(np.searchsorted(breaks, point[other], "right" if just_over[other] else "left"))
        sections = []
        for part in self.stretches(
            axis, 120, (max(low, point[0]), high) if axis else (low, min(high, point[1]))
        ):
            periods, steps = [part.times, np.full_like(part.times, point[other])], [part.step, step]
            sections.append((part, self.cost_rates(periods[:: 1 - 2 * axis], steps[:: 1 - 2 * axis])))
        return sections


@np.errstate(all="ignore")
def stock_levels(policy: Policy, samples: int = 60) -> tuple[Array, Array]:
    """Times and stock, the paper's (4) and (5), as arrays of (item, sample)."""
    model = stock_model(CostModel(ScenarioArrays.stack([policy.scenario])))
    periods, theta = np.array(policy.periods)[:, None], model.arrays.deterioration
    # The lead's end is a sample of every item, because a companion's stock has a kink there.
    times = np.sort(
        np.hstack([periods * np.linspace(1e-12, 1, samples), np.full_like(periods, periods[0, 0])])
    )
    columns = np.zeros(times.shape[1], dtype=np.intp)
    totals = model.streams(model.all_streams, columns).totals(
        np.minimum(times[model.stock], periods[model.seller])
    )
    sold, stock_time = (model.by_item(columns, values) for values in totals)
    needed = sold + theta * stock_time
    needed[:, 0] = times[:, 0] = 0
    return times, np.maximum(needed[:, -1:] - needed, 0) * capped_exp(-theta * times)


@np.errstate(all="ignore")
def demand_rates(scenario: Scenario, item: int, times: Array) -> tuple[Array, Array]:
    """An item's own f(t), and t · f′(t)."""
    model = CostModel(ScenarioArrays.stack([scenario]))
    rate, slope = model.streams(
        model.own_streams[item : item + 1], np.zeros(len(times), dtype=np.intp)
    ).demand(times[None])
    return rate[0], slope[0]
