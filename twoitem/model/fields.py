"""The one place for each numeric field's name, symbol, unit, bounds and help, and for the size limits."""

from dataclasses import dataclass
from typing import Any, Literal

from twoitem import text

MAX_ITEMS = 50
MAX_STEPS = 100
MAX_TABLE_POINTS = 2_000
MAX_DEGREE = 6
MAX_PLAN_STEPS = 2_000
MAX_BATCH_SCENARIOS = 100_000
MAX_SWEEP_POINTS = 1_000_000
MAX_CELLS = 10_000
MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_LABEL_LENGTH = 200

# Products of several inputs must stay inside floating point.
LARGEST = 1e30
SMALLEST = 1e-30


@dataclass(frozen=True)
class Field:
    """A numeric input. In ``unit``, {money}, {time} and {times} stand for the scenario's own labels."""

    label: str
    symbol: str
    unit: str
    sign: Literal["positive", "non-negative", "any"]
    help: str
    largest: float = LARGEST
    # What 25% means: a "share" is 0.25, "of cost" is 0.25 of the unit cost, and a "percentage" is 25.
    percent: Literal["", "share", "of cost", "percentage"] = ""

    @property
    def time_power(self) -> int:
        """1 for a length of time, −1 for a rate, and 0 for what does not depend on the time unit."""
        return -1 if self.unit.endswith("per {time}") else 1 if self.unit.startswith("{time") else 0

    @property
    def example(self) -> str:
        """A value with a unit that may be typed for it, if there is one."""
        if self.time_power >= 0 or self.symbol == "a":
            return "14 days" if self.time_power > 0 else ""
        return {"share": "4% a week", "of cost": "22% a year"}.get(self.percent, "120 a week")

    @property
    def smallest(self) -> float:
        return SMALLEST if self.sign == "positive" else 0.0 if self.sign == "non-negative" else -self.largest

    def symbol_for(self, item: int) -> str:
        """The symbol with the number of an item, counted from 0. The paper's r has none."""
        return self.symbol if self.symbol in ("", "A", "r") else text.subscript(self.symbol, item + 1)

    def accepts(self, value: Any) -> Any:
        """Whether a number, or each number of an array, is in bounds. NaN is not."""
        return (value >= self.smallest) & (value <= self.largest)

    def complaint(self, value: float) -> str:
        """What to say about a value that is out of bounds."""
        if self.sign == "positive" and value <= 0:
            remedy = "a number above 0"
        elif self.sign == "non-negative" and value < 0:
            remedy = "0 or more"
        else:
            remedy = f"a number from {self.smallest:g} to {self.largest:g}"
        return f"{self.label} cannot be {value:.15g}. Use {remedy}."


FIELDS = {
    "ordering_cost": Field(
        "Ordering cost", "A", "{money} per order", "positive",
        "The fixed cost of one order, which stocks every item. The higher it is, the longer an order should last.",
    ),
    "period_step": Field(
        "Whole period", "", "{times}", "positive",
        "Every selling period must be a whole multiple of this, such as 1 for whole days. Empty means any period.",
    ),
    "unit_cost": Field(
        "Unit cost", "c", "{money} per unit", "non-negative",
        "What one unit costs to buy. In the cost rate it counts only for the units that spoil.",
    ),
    "deterioration": Field(
        "Deterioration", "θ", "per {time}", "non-negative",
        "The rate at which stock spoils: 0.01 loses about 1% of the stock in one unit of time.",
        percent="share",
    ),
    "attach_rate": Field(
        "Extra sales", "r", "units per unit of the first item", "non-negative",
        "Extra units of this item sold with each unit of the first item, on top of its own demand.",
        percent="share",
    ),
    "stock_effect": Field(
        "Stock effect", "βˢ", "per {time}", "non-negative",
        "A full shelf draws buyers: each unit in stock sells this many extra units in one unit of time.",
        percent="share",
    ),
    "price": Field(
        "Today's price", "p⁰", "{money} per unit", "positive",
        "The selling price at which the item has its given demand.",
    ),
    "elasticity": Field(
        "Price elasticity", "ε", "% of sales", "non-negative",
        "The percent of sales lost if the price rises by 1%. At 0 the price is kept as it is.",
        largest=100,
        percent="percentage",
    ),
    "price_range": Field(
        "Allowed price", "", "{money} per unit", "non-negative",
        "The lowest and the highest price that may be chosen. Empty means half to twice today's price.",
    ),
    "max_period": Field(
        "Shelf life", "", "{times}", "positive",
        "The item cannot sell for longer than this. If it is empty and demand fades, the search sets an end itself.",
    ),
    "breaks": Field(
        "Break", "b", "{time}", "positive",
        "The time after which this row's holding rate applies. At exactly that time, the earlier rate applies.",
    ),
    "holding_rates": Field(
        "Holding rate", "h", "{money} per unit per {time}", "non-negative",
        "The cost of keeping one unit in stock for one unit of time.",
        percent="of cost",
    ),
    "factor": Field(
        "All holding rates × factor", "", "1 = as entered", "non-negative",
        "Multiplies every holding rate of the item: 2 doubles them all. The times at which they start stay the same.",
        percent="share",
    ),
    "initial": Field(
        "Starting demand", "α", "units per {time}", "positive", "The rate of sales just after the order arrives.",
    ),
    "decay": Field(
        "Demand decay", "β", "per {time}", "any",
        "How fast demand fades: f(t) = α·exp(−β·t). A negative value makes demand grow.",
        percent="share",
    ),
    "coefficients": Field(
        "Demand coefficient", "a", "units per {time}", "any",
        "f(t) = a₀ + a₁·t + a₂·t² + …, where a₀ is the rate of sales just after the order arrives.",
    ),
    "scale": Field(
        "Demand scale", "α", "units per {time}", "positive", "The rate of sales at time 1: f(t) = α·t^(γ − 1).",
    ),
    "shape": Field(
        "Demand shape", "γ", "no unit", "positive",
        "Below 1 demand falls from a peak, at 1 it is constant, above 1 it grows: f(t) = α·t^(γ − 1).",
        largest=100,
    ),
    "times": Field(
        "Time", "t", "{time}", "non-negative", "Time since the order arrived. The first must be 0.",
    ),
    "demand_rates": Field(
        "Demand", "f", "units per {time}", "non-negative",
        "The rate of sales at that time. Straight lines join the points.",
    ),
    "interval": Field(
        "Length of each total", "", "{time}", "positive",
        "The time that each total covers: 1 for daily totals in days, 7 for weekly ones.",
    ),
    "units": Field(
        "Units sold", "", "units", "non-negative",
        "The total for one interval, sold evenly through it. Use 0 for a closed day.",
    ),
    "on_hand": Field(
        "Stock on hand", "", "units", "non-negative",
        "What is on the shelf when the plan starts. It is taken to be fresh, and is sold first.",
    ),
    "pack_size": Field(
        "Pack size", "", "units", "positive", "Deliveries are whole multiples of this. Empty means any amount.",
    ),
    "horizon": Field("Plan length", "", "{time}", "positive", "How long to plan for."),
    "step": Field(
        "Delivery step", "", "{time}", "positive",
        "Deliveries can arrive only at multiples of this, such as 1 for whole days.",
    ),
    "lead_time": Field(
        "Lead time", "", "{time}", "non-negative", "How long before its arrival an order must be placed.",
    ),
    "margin": Field(
        "Safety margin", "", "share of demand", "non-negative",
        "With 10%, each delivery would last until the next even if sales were a tenth higher.",
        percent="share",
    ),
}  # fmt: skip
# For boxes that are no part of a scenario.
SELLING_PERIOD = Field("Selling period", "T", "{times}", "positive", "How long the item sells.")
ANY_NUMBER = Field("This", "", "", "any", "", percent="share")
# The label of each of a scenario's own inputs that is not a number, by its path.
CHOICES = {
    "common_period": "Common period",
    "time_unit": "Time unit",
    "currency": "Currency",
    "plan.start": "Start date",
    "plan.forecast_start": "Forecast starts",
    "plan.weekdays": "Delivery days",
    "plan.fixed_interval": "Fixed interval",
    "plan.order_weekdays": "Order days",
    "plan.no_order_dates": "Dates with no order",
    "plan.no_delivery_dates": "Dates with no delivery",
}


def usual_price_range(price: float) -> tuple[float, float]:
    """The lowest and highest price allowed where a scenario gives none."""
    return price / 2, price * 2


def factor_path(item: int) -> str:
    """The path that multiplies all of an item's holding rates. It can be varied, but is no key of the scenario file."""
    return f"items.{item}.holding.factor"


def is_factor(path: str) -> bool:
    return path.endswith(".holding.factor")


def is_plan_input(path: str) -> bool:
    """Whether a dotted path is one of the plan's inputs, which the single order does not use."""
    return path.split(".")[0] == "plan" or path.endswith((".on_hand", ".pack_size"))


def is_price_input(path: str) -> bool:
    """Whether a dotted path is an input that only the choice of prices uses."""
    return not {"price", "elasticity", "price_response", "price_range"}.isdisjoint(path.split("."))


def why_unused(path: str) -> str:
    """Why the input at a dotted path makes no difference to the lowest cost rate. Empty if it may make one."""
    if is_plan_input(path):
        return "this is an input of the plan, and the single order that is swept does not use it."
    if is_price_input(path):
        return "only twoitem.price uses this. A sweep finds the lowest cost, at today's prices."
    return ""


def item_at(path: str) -> int:
    """The item that a dotted path belongs to, counted from 0. For an input of the whole order it is 0."""
    return int(path.split(".")[1]) if path.startswith("items.") else 0


def field_at(path: str) -> Field:
    """The field that a dotted path such as ``items.0.holding.rates.2`` ends in."""
    *parents, key = (each for each in path.split(".") if not each.isdigit())
    if path.endswith(("coefficients.0", "demand.rates.0")):
        return FIELDS["initial"]
    return FIELDS[f"{parents[-1]}_rates" if key == "rates" else key]
