"""What ``price`` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from twoitem import text
from twoitem.model.limits import limits_without_bound
from twoitem.model.printing import Printable
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText

if TYPE_CHECKING:
    import pandas as pd

PriceFlag = Literal["", "lowest", "highest", "fixed", "no sales"]
IF_NO_PROFIT = "Look for lower costs or a wider range of prices, or do not stock these items."


@dataclass(frozen=True, slots=True, repr=False)
class Pricing(Printable):
    """The most profitable prices, and the one period that all items share. Tuples have one value for each item.

    ``just_over`` and ``at_limit`` are about the period, and mean what they do in a ``Policy``. Quantities and units
    sold are for one order. ``item_profit_rates`` add up to the ``profit_rate`` plus the ordering cost over the period.
    ``price_flags`` says where a price is the lowest or highest allowed, is fixed, or is so high that nothing sells.
    """

    scenario: Scenario
    profit_rate: float
    period: float
    just_over: bool
    at_limit: bool
    prices: tuple[float, ...]
    price_flags: tuple[PriceFlag, ...]
    quantities: tuple[float, ...]
    units_sold: tuple[float, ...]
    item_profit_rates: tuple[float, ...]
    steps: tuple[int, ...]
    holding_rates: tuple[float, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user should know before acting on this result, with the most important first."""
        scenario, notes = self.scenario, []
        if self.profit_rate <= 0:
            notes.append(f"No allowed prices make a profit, so these only lose the least. {IF_NO_PROFIT}")
        for flag, sentence in _ABOUT_PRICES.items():
            if names := [name for name, own in zip(scenario.item_names, self.price_flags, strict=True) if own == flag]:
                notes.append(f"{text.listed(names)}: {sentence}")
        if self.at_limit:
            notes.append(self._about_limit())
        if self.just_over:
            notes.append(
                f"The order must last {PeriodText(scenario).duration(self.period, just_over=True)}. "
                "At exactly that time, a higher holding rate still applies."
            )
        return tuple(notes)

    def to_frame(self) -> "pd.DataFrame":
        """The rows of the prices CSV, one for each item."""
        from twoitem.files import export

        return export.data_frame(export.pricing_rows([self]))

    def summary(self) -> tuple[list[str], text.Rows]:
        scenario = self.scenario
        unit = text.unit("{money} per {time}", scenario.time_unit, scenario.currency)
        lasts = PeriodText(scenario).duration(self.period, self.just_over)
        lines = [
            f"{scenario.name or 'Scenario'}: most profitable prices",
            f"Profit {text.cost(self.profit_rate)} {unit}, with an order that lasts {lasts}",
        ]
        columns = scenario.item_names, map(text.cost, self.prices), map(text.quantity, self.quantities)
        return [*lines, *self.notes], [["Item", "Price", "Quantity (units)"], *map(list, zip(*columns, strict=True))]

    def _about_limit(self) -> str:
        limits, period = limits_without_bound(self.scenario), PeriodText(self.scenario).duration(self.period)
        first = limits.index(min(limits))
        item, name = self.scenario.items[first], self.scenario.item_names[first]
        if item.max_period == limits[first]:
            return f"The order lasts {period}, which is the shelf life of {name}. A longer one might earn more."
        return f"The order lasts {period}, where the demand for {name} ends. Extend it to search further."


_ABOUT_PRICES = {
    "no sales": "no allowed price earns anything on it, so it is priced to sell nothing. Consider dropping it.",
    "lowest": "the price is the lowest allowed. A lower one might earn more.",
    "highest": "the price is the highest allowed. A higher one might earn more, if the elasticity still holds there.",
}
