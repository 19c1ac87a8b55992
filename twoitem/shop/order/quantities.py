"""How many packs to order. The *value* of an order is its average over the futures of

    (price − cost) × units sold before the next delivery − cost × units wasted − holding cost

A unit that is sold after the next delivery only replaces a unit of that one. So it earns nothing, except that it saves
the waste and holding that a later unit cannot avoid. That *credit* is near 0 for single units. Without it, a pack
that lasts for several deliveries would never seem worth ordering.
"""

from collections.abc import Callable, Sequence

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.order.delivery_outcome import NewDelivery

# A shop that does not record its sell-outs sees less demand than there is, so it orders at least this quantile of the
# need. Otherwise each sell-out would lower the next order.
FLOOR = 0.6
# The search tries this many numbers of packs at even steps. It then tries each side of the best, halving the step.
_TRIES = 7
# To reach a minimum order value, each item is tried with this many larger orders, up to the whole shortfall.
_LARGER_ORDERS = 20
# Each unit is charged this share of its price, so that the smaller of two equally good orders wins.
_TIE_BREAK = 1e-7
# Less than this share of a pack is a rounding error.
_ROUNDING = 1e-6


class PackChoice:
    """The possible orders for one delivery. Each array has one value an item."""

    def __init__(self, delivery: NewDelivery) -> None:
        self.delivery = delivery
        self.pack_size = np.array([item.pack_size for item in delivery.items])
        minimum = np.array([item.minimum_quantity for item in delivery.items])
        self.fewest = np.maximum(self._packs_for(minimum), 1)
        self.credit = self.extra_cost_per_sale(self.fewest)

    def _packs_for(self, units: Floats) -> Floats:
        return np.ceil(units / self.pack_size - _ROUNDING)

    def extra_cost_per_sale(self, packs: Floats) -> Floats:
        """Return the waste and holding per unit sold if these packs came to an empty shelf, up to the whole margin."""
        outcome = self.delivery.outcome_from_empty(packs * self.pack_size)
        sold = outcome.sold_in_time + outcome.sold_later
        return np.minimum(outcome.extra_cost / np.maximum(sold, 1e-12), self.delivery.margin)

    @property
    def pays(self) -> Mask:
        """Whether even the smallest order earns more than its waste and holding cost."""
        return self.credit < self.delivery.margin

    def value(self, packs: Floats, credit: Floats | None = None) -> Floats:
        delivery, units = self.delivery, packs * self.pack_size
        outcome = delivery.outcome(units)
        earned = (
            delivery.margin * outcome.sold_in_time + (self.credit if credit is None else credit) * outcome.sold_later
        )
        return earned - outcome.extra_cost - _TIE_BREAK * (delivery.margin + delivery.unit_cost) * units

    def best(self) -> Floats:
        """Return the packs with the highest value: none, or at least the ``fewest``."""
        most = np.maximum(self._packs_for(self.delivery.need.max(axis=1)), self.fewest)
        packs, value = _highest(self.value, self.fewest, most)
        return np.where(value > 0, packs, 0)

    def floor(self) -> Floats:
        """Return the packs that reach the ``FLOOR`` quantile of the need, or 0 if that is below the minimum.

        It never has a pack that would be too much in every future.
        """
        need = self.delivery.need
        most = np.floor(need.max(axis=1) / self.pack_size + _ROUNDING)
        # One future's need, not a blend of two: once that is on order, nothing more is asked for.
        packs = np.minimum(self._packs_for(np.quantile(need, FLOOR, axis=1, method="nearest")), most)
        return np.where(packs >= self.fewest, packs, 0)


def _highest(value: Callable[[Floats], Floats], low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """For each item, find the whole number from ``low`` to ``high`` with the highest value, and that value."""
    count = int(min((high - low).max() + 1, _TRIES))
    tried = np.rint(np.linspace(low, high, count))
    values = np.array([value(packs) for packs in tried])
    best, highest = tried[values.argmax(axis=0), np.arange(len(low))], values.max(axis=0)
    step = np.diff(tried, axis=0).max(axis=0, initial=1)
    while step.max() > 1:
        step = np.ceil(step / 2)
        for packs in np.clip([best - step, best + step], low, high):
            found = value(packs)
            best, highest = np.where(found > highest, packs, best), np.maximum(found, highest)
    return best, highest


def raised_or_dropped(choices: Sequence[PackChoice], packs: Floats, allowed: Mask, shortfall: float) -> Floats:
    """Add the ``shortfall`` to a minimum order value where that loses least, or order nothing if waiting is better.

    The ``choices`` hold one supplier's items between them, in the order of ``packs``. Only ``allowed`` ones grow.
    """
    cuts = np.cumsum([len(choice.pack_size) for choice in choices])[:-1]

    def value(tried: Floats) -> Floats:
        return np.concatenate([choice.value(some) for choice, some in zip(choices, np.split(tried, cuts), strict=True)])

    pack_cost = np.concatenate([choice.pack_size * choice.delivery.unit_cost for choice in choices])
    fewest = np.concatenate([choice.fewest for choice in choices])
    allowed = allowed & (pack_cost > 0)
    if not allowed.any():
        return np.zeros(len(packs))
    pack_cost = np.where(allowed, pack_cost, shortfall)
    more = np.ceil(np.geomspace(1, np.ceil(shortfall / pack_cost), _LARGER_ORDERS) - 1e-9)
    tried = np.vstack([packs, np.maximum(packs + more, fewest)])
    added = np.diff(tried, axis=0) * pack_cost
    lost = -np.diff([value(each) for each in tried], axis=0)
    # An item's later packs can only be added after its earlier ones, so they never count as cheaper.
    loss_rate = np.maximum.accumulate(np.where(added > 0, lost / np.maximum(added, 1e-300), -np.inf))
    loss_rate[:, ~allowed] = np.inf

    raised, steps = packs.copy(), []
    for step, item in zip(*np.unravel_index(np.argsort(loss_rate, axis=None, kind="stable"), added.shape), strict=True):
        enough = max(raised[item] + np.ceil(shortfall / pack_cost[item] - 1e-9), fewest[item])
        new = min(tried[step + 1, item], enough)
        shortfall -= (new - raised[item]) * pack_cost[item]
        steps.append((item, raised[item]))
        raised[item] = new
        if shortfall <= 1e-9:
            break
    # A dear last pack can make earlier ones needless.
    for item, before in reversed(steps):
        if (saved := (raised[item] - before) * pack_cost[item]) <= 1e-9 - shortfall:
            raised[item], shortfall = before, shortfall + saved
    # Every later order must reach the minimum too, so a unit that is left over saves as much as this order costs.
    parts = zip(choices, np.split(raised, cuts), strict=True)
    worth = sum(choice.value(some, choice.extra_cost_per_sale(some)).sum() for choice, some in parts)
    return raised if worth > 0 else np.zeros(len(packs))
