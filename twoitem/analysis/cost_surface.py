"""π around the optimum: the numbers behind the surface, the contour map and the cross-sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import limit_note, per_time
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.model.arrays import ScenarioArrays
from twoitem.model.cost import CellCost, CostModel
from twoitem.model.limits import item_limits
from twoitem.model.numerics import Floats, Indices, just_past
from twoitem.model.scenario import Holding, Scenario
from twoitem.model.tolerances import LARGEST_RESULT
from twoitem.solvers.api import solve
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy

_MOST_STEPS = 24
_BLOCK = 200_000
# π counts as level if each marginal cost, measured over this share of its period, is within this share of π.
_NUDGE, _LEVEL = 1e-7, 1e-5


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
            elif len(self.items) > 1 and low < (edge := next(each for each in edges if each > low)) < high:
                # The first step in view gets up to a fifth of the axis, which has room for its cells' names.
                low = max(min(low, edge - (high - edge) / 4), low / 2, edges[edges.index(edge) - 1])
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
        optimal = np.where(self.optimum.just_over, just_past(np.array(self.optimum.periods)), self.optimum.periods)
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

    def shows(self, point: Sequence[float]) -> bool:
        return all(low <= period <= high for period, (low, high) in zip(point, self.ranges, strict=True))

    def solves_19_and_20(self) -> bool:
        """Whether there are two items, and π is level at the optimum on both sides of it along both periods.

        The paper's equations have no stock effect, so with one they give another point.
        """
        if len(self.scenario.items) != 2 or self.scenario.has_stock_effect:
            return False
        best = self.optimum
        nearby = np.array(best.periods)[:, None] * (1 + _NUDGE * np.array([[1, -1, 0, 0], [0, 0, 1, -1]]))
        change = self.cost_rates(list(nearby), best.steps) / best.cost_rate - 1
        return bool((np.abs(change) < _LEVEL * _NUDGE * np.repeat(best.periods, 2) / sum(best.periods)).all())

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
    lasts = [
        f"{scenario.item_names[item]} lasting "
        f"{PeriodText(scenario).duration(optimum.periods[item], optimum.just_over[item])}"
        for item in items
    ]
    cost_rate = f"{text.cost(optimum.cost_rate)} {per_time(scenario)}"
    lowest = f"The lowest {_allowed(optimum)}cost rate is π = {cost_rate}, with {' and '.join(lasts)}."
    return f"{lowest} {limit_note(optimum)}".strip()


def _allowed(optimum: Policy) -> str:
    """A word to qualify "lowest", if periods that are not allowed may cost less."""
    scenario = optimum.scenario
    return "allowed " if scenario.common_period or scenario.period_step or limit_note(optimum) else ""


def can_jump(scenario: Scenario) -> bool:
    """Whether any item has holding rates that could make π jump."""
    return any(item.holding.mode == "retroactive" and len(set(item.holding.rates)) > 1 for item in scenario.items)


def _rates_of(scenario: Scenario, cell: Sequence[int], items: Sequence[int]) -> list[float]:
    return [scenario.items[item].holding.rates[step] for item, step in zip(items, cell, strict=True)]


def with_rates(scenario: Scenario, cell: Sequence[int], items: Sequence[int] = (0, 1)) -> str:
    """The start of a sentence, such as "With holding rates of 8 and 4". They are rounded as in the cell's name."""
    steps = zip(items, cell, strict=True)
    rates = " and ".join(text.short_rates(scenario.items[item].holding.rates)[step] for item, step in steps)
    return f"With {'holding rates' if len(items) > 1 else 'a holding rate'} of {rates}"


def with_constant_rates(scenario: Scenario, cell: Sequence[int], items: Sequence[int] = (0, 1)) -> Scenario:
    """The scenario in which one cell's holding rates apply at all times."""
    rates = zip(items, _rates_of(scenario, cell, items), strict=True)
    return scenario.replace({f"items.{item}.holding": {"rates": [rate]} for item, rate in rates})


def one_cell_surface(scenario: Scenario, items: Sequence[int], cell: Sequence[int]) -> tuple[CostSurface, str]:
    """The surface if one cell's rates applied everywhere, and where it is lowest, in words."""
    supposing = f"{with_rates(scenario, cell, items)} at all times"
    try:
        lowest = solve(with_constant_rates(scenario, cell, items))
    except ScenarioError as error:
        raise TwoItemError(f"{supposing}: {error.problems[0].message}") from None
    holdings = [scenario.items[item].holding for item in items]
    point, just_over = [lowest.periods[item] for item in items], [lowest.just_over[item] for item in items]
    write = PeriodText(scenario)
    where = write.point(point, just_over) if len(items) > 1 else f"T₁ = {write.period(point[0])}"
    sentences = [f"{supposing}, the best {_allowed(lowest)}{'periods are' if len(items) > 1 else 'period is'} {where}."]
    # An incremental item pays several rates, so no one rate is its real one.
    if all(holding.mode == "retroactive" for holding in holdings):
        real = _rates_of(scenario, list(map(Holding.step_at, holdings, point, just_over)), items)
        rates = f"{'rates are' if len(items) > 1 else 'rate is'} {' and '.join(map(text.number, real))}"
        same = real == _rates_of(scenario, cell, items)
        sentences.append(f"There the real {rates} too." if same else f"But there the real {rates}.")
    outline = [holding.step_ends(step) for holding, step in zip(holdings, cell, strict=True)]
    return CostSurface(lowest, items[-1], outline=outline), " ".join([*sentences, limit_note(lowest)]).strip()
