"""A shop, once its tables have been checked: its items, their suppliers, its stock and its events.

Times are in days and rates are per day. Weekdays are numbers, from Monday as 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

from twoitem.model.scenario import Holding

EVERY_DAY = frozenset(range(7))

EventKind = Literal["sold out", "unusual", "normal", "closed", "no delivery", "expect"]


@dataclass(frozen=True)
class Supplier:
    """The terms that all items of one supplier share. The name is empty if the shop names no supplier."""

    name: str = ""
    lead_time: int = 1
    order_days: frozenset[int] = EVERY_DAY
    delivery_days: frozenset[int] = EVERY_DAY
    ordering_cost: float = 0.0
    minimum_order_value: float = 0.0


@dataclass(frozen=True)
class Lot:
    """Units of one item that arrived, or will arrive, on one morning.

    ``moved_from`` is the date in its table, if the calendar rules that out. The fields after it are those of an order
    as it was placed.
    """

    quantity: float
    delivery_date: date
    counted: date | None = None
    moved_from: date | None = None
    order_number: float | None = None
    order_date: date | None = None
    pack_size: float | None = None
    unit_cost: float | None = None

    @property
    def due(self) -> date:
        return self.moved_from or self.delivery_date


@dataclass(frozen=True)
class ShopItem:
    """One item, under its name in the sales. ``shelf_life`` is None if it keeps.

    ``on_hand`` was counted on the morning of ``counted``, which is today if that is None. ``stock`` has the lots of
    the stock table, each with what was left of it when it was ``counted``. ``placed`` has earlier orders at their full
    size. ``overruled`` has quantities that the user chose in place of the rule's, each for one delivery.
    """

    name: str
    unit_cost: float
    price: float
    holding: Holding
    supplier: Supplier = Supplier()
    shelf_life: int | None = None
    pack_size: float = 1.0
    minimum_quantity: float = 0.0
    deterioration: float = 0.0
    on_hand: float | None = None
    counted: date | None = None
    stock: tuple[Lot, ...] = ()
    placed: tuple[Lot, ...] = ()
    overruled: tuple[Lot, ...] = ()

    @property
    def life(self) -> float:
        """The shelf life, which is infinite if it keeps."""
        return self.shelf_life or math.inf

    @property
    def lots(self) -> tuple[Lot, ...]:
        return self.stock + self.placed


@dataclass(frozen=True)
class Event:
    """Something that holds from the ``first`` day to the ``last``, both included.

    It is about one ``item``, or all items of one ``supplier``, or else every item. "normal" makes the forecast learn
    from a day that it would have left out as odd. "expect" has either ``units`` a day or a ``factor``.
    """

    kind: EventKind
    first: date
    last: date
    item: str | None = None
    supplier: str | None = None
    units: float | None = None
    factor: float | None = None

    def concerns(self, item: ShopItem) -> bool:
        return self.item in (None, item.name) and self.supplier in (None, item.supplier.name)


class NotOrdered(NamedTuple):
    """Why an item cannot be ordered. ``what`` names the values that it lacks, or the table that has the problem."""

    kind: Literal["unlisted", "lacks", "problem"]
    what: str = ""


@dataclass(frozen=True)
class Shop:
    """``not_ordered`` pairs each item that cannot be ordered with the reason.

    ``with_lots`` has every item with dated rows, ordered or not, since an order that was placed still stands.
    """

    items: tuple[ShopItem, ...]
    events: tuple[Event, ...] = ()
    not_ordered: tuple[tuple[str, NotOrdered], ...] = ()
    notes: tuple[str, ...] = ()
    currency: str = ""
    with_lots: tuple[ShopItem, ...] = ()

    def only(self, names: Sequence[str]) -> "Shop":
        """Return the shop with those of the named items that it has, in that order."""
        items = {item.name: item for item in self.items}
        return replace(self, items=tuple(items[name] for name in names if name in items))
