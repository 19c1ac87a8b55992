"""Today's order as a result: one line for each item, and the detail behind a line."""

from dataclasses import astuple, dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from twoitem.shop.tables.shop import Shop

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class OrderLine:
    """One item in its supplier's next order. The fields are the order sheet's columns.

    ``cost`` is the line's value. ``covers_until`` is the last day before the delivery after this one.
    ``expected_sales`` and ``chance_of_running_out`` are for the days from the delivery to that day, and
    ``expected_waste`` is the part of this line that will be thrown away or spoil.
    """

    supplier: str
    item: str
    order_date: date
    delivery_date: date
    packs: int
    quantity: float
    cost: float
    on_hand: float
    on_order: float
    covers_until: date
    expected_sales: float
    expected_waste: float
    chance_of_running_out: float
    pack_size: float
    unit_cost: float


Cause = Literal[
    "best", "floor", "never pays", "cannot arrive", "raised to minimum value", "below minimum value", "overruled"
]


@dataclass(frozen=True)
class Decision:
    """A line, what decided it, and the averages that explain it.

    ``demand`` is for the days that the line covers. Goods may not keep or pay for all of them, and ``need`` is what
    must be bought for the ``days_worth_serving``. The line ``earns`` the margin on its sales, less waste and holding.
    ``last_sale`` is the last day covered with any demand. ``is_second`` if the item has an earlier line.
    """

    line: OrderLine
    cause: Cause
    demand: float
    need: float
    days_worth_serving: int
    chance_of_running_out_earlier: float
    earns: float
    last_sale: date
    is_second: bool = False


@dataclass(frozen=True, eq=False)
class Order:
    """What to order from each supplier. ``lines`` is a DataFrame with a row for each item, zeros included.

    ``notes`` says what was assumed. ``warnings`` repeats those notes that should stop a user from ordering unread.
    """

    today: date
    rows: tuple[OrderLine, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    shop: Shop = field(repr=False)
    decisions: dict[OrderLine, Decision] = field(default_factory=dict, repr=False)

    @cached_property
    def lines(self) -> "pd.DataFrame":
        import pandas as pd  # Slow to import.

        return pd.DataFrame(map(astuple, self.rows), columns=list(OrderLine.__dataclass_fields__))
