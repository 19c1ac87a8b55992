"""The one result type, returned by both solvers and by ``evaluate``."""

import math
from dataclasses import dataclass, field
from typing import Literal

from twoitem.model.scenario import Scenario

Method = Literal["exact", "paper"]
METHOD_NAMES = {"exact": "Exact optimum", "paper": "Paper's procedure", "given": "Your periods"}


@dataclass(frozen=True, slots=True)
class Policy:
    """How long each item sells, what to order and what it costs. Tuples have one value for each item, lead first.

    Where ``just_over`` is set, the period is a break, and the holding rate and costs are those approached from above.
    ``holding_rates`` and ``steps`` are those of the step that the period is in. Costs are for one order.
    ``searched_up_to`` is infinity, or the item's Theorem 1's bound if that leaves some holding step unsearched.
    """

    scenario: Scenario = field(repr=False)
    method: Literal["exact", "paper", "given"]
    cost_rate: float
    total_cost: float
    periods: tuple[float, ...]
    quantities: tuple[float, ...]
    just_over: tuple[bool, ...]
    at_limit: tuple[bool, ...]
    steps: tuple[int, ...]
    holding_rates: tuple[float, ...]
    units_sold: tuple[float, ...]
    units_deteriorated: tuple[float, ...]
    holding_costs: tuple[float, ...]
    deterioration_costs: tuple[float, ...]
    searched_up_to: tuple[float, ...]

    @property
    def label(self) -> str:
        """What to call it. It is not called the optimum if a holding step was left unsearched."""
        unsearched = self.method == "exact" and min(self.searched_up_to) < math.inf
        return "Best found" if unsearched else METHOD_NAMES[self.method]

    @property
    def calendar_cost_rate(self) -> float:
        """The cost per unit of calendar time, TC / max T. ``cost_rate`` is the paper's π = TC / ΣT."""
        return self.total_cost / max(self.periods)

    @property
    def time_out_of_stock(self) -> tuple[float, ...]:
        """For how long each item is sold out before the last one is, which is when the next order comes."""
        last = max(self.periods)
        return tuple(last - period for period in self.periods)
