"""π around the optimum: the numbers behind the surface, the contour map and the cross-sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import cell_name, limit_note, per_time
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, Indices
from twoitem.model.scenario import Scenario
from twoitem.model.tolerances import LARGEST_RESULT
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy

_MOST_STEPS = 24
_BLOCK = 200_000


@dataclass(frozen=True)
class StepSamples:
    """Samples of one step, from its open left end, where the cost is a limit, to its right end."""

    step: int
    times: Floats
    opens: bool
    closes: bool


@dataclass(frozen=True)
class Patch:
    """π over one cell. Samples with T₁ > T₂ are moved onto the diagonal."""

    steps: tuple[int, int]
    lead: Floats
    companion: Floats
    cost_rate: Floats


class CostSurface:
    """π against the periods of the lead and one companion.

    Any other item keeps its optimal period, or ends with the lead if that is later. The view reaches all of
    ``points``. On one cell's smooth surface, ``outline`` has the ends of that cell's steps.
    """

    def __init__(
        self,
        optimum: Policy,
        companion: int = 1,
        points: Sequence[Sequence[float]] = (),
        outline: Sequence[tuple[float, float]] = (),
    ) -> None:
        scenario = optimum.scenario
        self.items = [0, companion] if len(scenario.items) > 1 else [0]
        self.outline = outline
        if outline:
            # The view must also reach the cell: the point of it that is nearest to the optimum.
            points = [
                [min(max(optimum.periods[i], low), high) for i, (low, high) in zip(self.items, outline, strict=True)]
            ]
        elif len(self.items) == 1:
            # A curve has room for the jumps on either side of the optimum.
            period = optimum.periods[0]
            points = [
                [end] for end in scenario.items[0].holding.step_ends(optimum.steps[0]) if period / 5 < end < period * 5
            ]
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

    def step_samples(self, axis: int, samples: int, within: tuple[float, float] | None = None) -> list[StepSamples]:
        """About ``samples`` times along an axis, step by step."""
        first, last = within or self.ranges[axis]
        holding, found = self.scenario.items[self.items[axis]].holding, []
        jumps = holding.mode == "retroactive"
        for step in range(len(holding.rates)):
            start, end = holding.step_ends(step)
            low, high = max(start, first), min(end, last)
            if low < high:
                times = np.linspace(low, high, max(round(samples * (high - low) / (last - first)), 3))
                found.append(StepSamples(step, times, jumps and low == start, jumps and high == end))
        return found

    @np.errstate(all="ignore")
    def cost_rates(self, periods: Sequence[Floats], steps: Sequence[Indices | int]) -> Floats:
        """π for arrays of periods of the shown items, at the given steps' rates. NaN where it overflows."""
        arrays, shape = self._model.arrays, np.shape(periods[0])
        optimal = np.where(self.optimum.just_over, np.nextafter(self.optimum.periods, np.inf), self.optimum.periods)
        shown, paid = (
            np.reshape(periods, (len(periods), -1)),
            np.array([np.broadcast_to(s, shape).ravel() for s in steps]),
        )
        cost_rates = [np.empty(0)]
        for first in range(0, shown.shape[1], _BLOCK // len(optimal)):
            block = np.arange(first, min(first + _BLOCK // len(optimal), shown.shape[1]))
            times, columns = np.maximum(optimal[:, None], shown[0, block]), np.zeros(len(block), dtype=np.intp)
            all_steps = arrays.step_of(columns, times)
            times[self.items], all_steps[self.items] = shown[:, block], paid[:, block]
            cost_rates.append(CellCost(self._model, columns, all_steps).cost_rate(times))
        result = np.concatenate(cost_rates).reshape(shape)
        return np.where(result < LARGEST_RESULT, result, np.nan)

    def at(self, point: Sequence[float], just_over: Sequence[bool] = (False, False)) -> float:
        """π at one point, at the rates that it really pays."""
        steps = [
            self.scenario.items[item].holding.step_at(period, over)
            for item, period, over in zip(self.items, point, just_over, strict=False)
        ]
        return float(self.cost_rates([np.array([period]) for period in point], steps)[0])

    def patches(self, samples: int = 40) -> list[Patch]:
        cells: list[Any] = []
        for first, second in product(self.step_samples(0, samples), self.step_samples(1, samples)):
            if first.times[0] < second.times[-1]:
                start = max(first.times[0], second.times[0])
                lead, companion = np.meshgrid(first.times, np.linspace(start, second.times[-1], len(second.times)))
                cells.append(((first.step, second.step), np.minimum(lead, companion), companion))
        lead, companion = (np.concatenate([cell[axis].ravel() for cell in cells]) for axis in (1, 2))
        sizes = [cell[1].size for cell in cells]
        cost_rates = self.cost_rates([lead, companion], list(np.repeat([cell[0] for cell in cells], sizes, axis=0).T))
        by_cell = np.split(cost_rates, np.cumsum(sizes)[:-1])
        return [Patch(steps, x, y, z.reshape(x.shape)) for (steps, x, y), z in zip(cells, by_cell, strict=True)]

    def raster(self, samples: int = 70) -> tuple[Floats, Floats, Floats]:
        """Times across, times up and π. Each break is sampled from both sides, so a jump has no slope."""
        times, steps = [], []
        for axis in (0, 1):
            by_step = self.step_samples(axis, samples)
            offset = (self.ranges[axis][1] - self.ranges[axis][0]) * 1e-6
            times.append(
                np.concatenate([np.append(min(s.times[0] + offset, s.times[:2].mean()), s.times[1:]) for s in by_step])
            )
            steps.append(np.concatenate([np.full(len(s.times), s.step) for s in by_step]))
        return times[0], times[1], self.cost_rates(np.meshgrid(*times), np.meshgrid(*steps))

    def diagonal(self, samples: int = 120) -> tuple[Floats, Floats]:
        """Times and π where both periods are equal, which is all that a common period allows."""
        times = np.linspace(max(low for low, _ in self.ranges), self.ranges[0][1], samples)
        steps = [np.searchsorted(self.scenario.items[item].holding.breaks, times) for item in self.items]
        return times, self.cost_rates([times, times], steps)

    def section(self, axis: int, point: Sequence[float], just_over: Sequence[bool]) -> list[tuple[StepSamples, Floats]]:
        """π along one axis through a point, step by step, where T₁ <= T₂."""
        low, high = min(self.ranges[axis][0], point[axis]), max(self.ranges[axis][1], point[axis])
        if len(self.items) == 1:
            return [
                (samples, self.cost_rates([samples.times], [samples.step]))
                for samples in self.step_samples(0, 120, (low, high))
            ]
        other = 1 - axis
        step = self.scenario.items[self.items[other]].holding.step_at(point[other], just_over[other])
        sections = []
        for samples in self.step_samples(axis, 120, (max(low, point[0]), high) if axis else (low, min(high, point[1]))):
            periods, steps = [samples.times, np.full_like(samples.times, point[other])], [samples.step, step]
            sections.append((samples, self.cost_rates(periods[:: 1 - 2 * axis], steps[:: 1 - 2 * axis])))
        return sections


def describe_minimum(optimum: Policy, items: Sequence[int]) -> str:
    """Where the stepped surface is lowest, in words."""
    scenario = optimum.scenario
    where = text.point([optimum.periods[item] for item in items], [optimum.just_over[item] for item in items])
    where = where if len(items) > 1 else f"T₁ = {where[1:-1]}"
    holdings = [scenario.items[item].holding for item in items]
    jumps = any(holding.mode == "retroactive" and len(set(holding.rates)) > 1 for holding in holdings)
    limit = limit_note(optimum)
    lowest = (
        f"π is lowest {'within the limits ' if limit else ''}at {where}, with "
        f"{text.cost(optimum.cost_rate)} {per_time(scenario)}."
    )
    if scenario.common_period or scenario.period_step:
        lowest = f"With {'a common period' if scenario.common_period else 'whole periods'}, {lowest}"
    shape = "It jumps where a period passes a break." if jumps else "It has no jumps."
    return f"{lowest} {limit or shape}"


def one_cell_surface(scenario: Scenario, items: Sequence[int], cell: Sequence[int]) -> tuple[CostSurface, str]:
    """The surface if one cell's rates applied everywhere, and where it is lowest, in words."""
    holdings = [scenario.items[item].holding for item in items]
    flat = {f"items.{i}.holding": {"rates": [h.rates[step]]} for i, h, step in zip(items, holdings, cell, strict=True)}
    try:
        lowest = solve(scenario.replace(flat))
    except ScenarioError:
        raise TwoItemError("At this cell's rates π has no lowest point. Choose another cell.") from None
    point = [lowest.periods[item] for item in items]
    lands = [holding.step_at(period) for holding, period in zip(holdings, point, strict=True)]
    verdict = f"in {cell_name(scenario, lands, items)}, where other rates apply"
    if lands == list(cell):
        verdict = "inside the cell, so it is realizable"
    words = f"If the rates of {cell_name(scenario, cell, items)} held everywhere, π would be lowest at"
    where = text.point(point) if len(point) > 1 else f"T₁ = {text.period(point[0])}"
    outline = [holding.step_ends(step) for holding, step in zip(holdings, cell, strict=True)]
    return CostSurface(lowest, items[-1], outline=outline), f"{words} {where}: {verdict}. {limit_note(lowest)}".strip()
