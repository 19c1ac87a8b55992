"""The one result type, returned by both solvers and by ``evaluate``."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from twoitem import text
from twoitem.model.printing import Printable
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText

if TYPE_CHECKING:
    import pandas as pd

Method = Literal["exact", "paper"]
METHOD_NAMES = {"exact": "Exact optimum", "paper": "Paper's procedure", "given": "Your periods"}


@dataclass(frozen=True, slots=True, repr=False)
class Policy(Printable):
    """How long each item sells, what to order and what it costs. Tuples have one value for each item, lead first.

    Where ``just_over`` is set, the period is a break, and the holding rate and costs are those approached from above.
    ``holding_rates`` and ``steps`` are those of the step that the period is in. Costs are for one order.
    ``searched_up_to`` is infinity, or the item's Theorem 1's bound if that leaves some holding step unsearched.
    """

    scenario: Scenario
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

    @property
    def profit_rate(self) -> float | None:
        """The profit per unit of calendar time, if the order is repeated when its last item runs out.

        It is None unless every item has a price.
        """
        margin = 0.0
        for item, sold in zip(self.scenario.items, self.units_sold, strict=True):
            if item.price is None:
                return None
            margin += (item.price - item.unit_cost) * sold
        return (margin - self.total_cost) / max(self.periods)

    def to_frame(self) -> "pd.DataFrame":
        """The rows of the policy CSV, one for each item."""
        from twoitem.files import export

        return export.data_frame(export.policy_rows([self])).astype({"profit_rate": float})

    def summary(self) -> tuple[list[str], text.Rows]:
        scenario, write = self.scenario, PeriodText(self.scenario)
        rates = f"Cost rate π {text.cost(self.cost_rate)}, calendar cost {text.cost(self.calendar_cost_rate)}"
        if self.profit_rate is not None:
            rates += f", profit {text.cost(self.profit_rate)}"
        unit = text.unit("{money} per {time}", scenario.time_unit, scenario.currency)
        columns = (
            scenario.item_names,
            map(text.quantity, self.quantities),
            map(write.duration, self.periods, self.just_over),
            map(text.number, self.holding_rates),
            (
                f"{text.percent(time / max(self.periods))} of the time" if time else "never"
                for time in self.time_out_of_stock
            ),
        )
        header = ["Item", "Quantity (units)", "Selling period", "Holding rate", "Sold out"]
        lines = [f"{scenario.name or 'Scenario'}: {self.label.lower()}", f"{rates} ({unit})"]
        return lines, [header, *map(list, zip(*columns, strict=True))]
