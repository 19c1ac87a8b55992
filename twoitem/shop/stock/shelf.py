"""Which lot serves which demand, when the oldest stock is sold first. The plan, the order and the replay use it.

Put all units of demand in a row, in order of time. A *position* is a place in that row: the demand so far. Each lot
serves one unbroken stretch of it. The stretch starts when the lot has arrived and the lot before it is finished, and
ends when the lot is used up or expires. Demand outside every stretch is lost.

Stock spoils at the rate θ, so every unit is counted as at one time t₀: a unit sold or delivered at time t counts as
e^(θ(t − t₀)) units.
"""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices, mean_decay
from twoitem.shop.tables.shop import ShopItem

# After spoiling by a factor of e to this power, nothing is left. Larger powers would overflow.
ALL_SPOILT = 200.0


def sell_oldest_first(quantities: Floats, arrives_at: Floats, expires_at: Floats) -> tuple[Floats, Floats]:
    """Return the positions at which each lot starts and stops selling. Their difference is the units that it sells.

    The first axis is the lots, oldest first, and any further axes are separate shelves. ``arrives_at`` and
    ``expires_at`` are the positions that demand has reached at those two times.
    """
    shape = np.broadcast_shapes(quantities.shape, arrives_at.shape, expires_at.shape)
    starts, ends = np.empty(shape), np.empty(shape)
    finished = np.zeros(shape[1:])
    for lot in range(shape[0]):
        starts[lot] = np.maximum(finished, arrives_at[lot])
        ends[lot] = finished = np.maximum(starts[lot], np.minimum(starts[lot] + quantities[lot], expires_at[lot]))
    return starts, ends


class DatedLot(NamedTuple):
    """So many units are on the shelf from the time ``since``, and can be sold until ``expiry``. Times are in days."""

    quantity: float
    since: float
    expiry: float


def lot_table(by_item: Sequence[Sequence[DatedLot]]) -> Floats:
    """Return each field of ``DatedLot`` as (lot, item). Items with fewer lots get empty ones."""
    table = np.zeros((max(1, *map(len, by_item)), len(by_item), 3))
    for place, lots in enumerate(by_item):
        if lots:
            table[: len(lots), place] = lots
    return table.transpose(2, 0, 1)


class Timeline:
    """The ``demand`` for some items, as (piece, item, future). A *future* is one possible demand for each piece.

    The *pieces* of time lie between the ``edges``. By default they are the days from time 0 on.
    """

    def __init__(self, items: Sequence[ShopItem], demand: Floats, edges: Floats | None = None) -> None:
        self.demand, self.edges = demand, np.arange(len(demand) + 1.0) if edges is None else edges
        self.theta = np.array([item.deterioration for item in items])
        # Sales are even within a piece, so each unit counts as the average of ``counts_as`` over it.
        self.weights = self.counts_as(self.edges[1:, None]) * mean_decay(self.theta * np.diff(self.edges)[:, None])
        self.positions = np.zeros((len(self.edges), *demand.shape[1:]))
        for piece, weights in enumerate(self.weights):  # Along the first axis, this is quicker than np.cumsum.
            self.positions[piece + 1] = self.positions[piece] + demand[piece] * weights[:, None]

    def counts_as(self, times: Floats) -> Floats:
        """Return how many units at time 0 are one unit at each time, after spoilage."""
        return np.exp(np.minimum(self.theta * times, ALL_SPOILT))

    def position(self, times: Floats) -> Floats:
        """Return the demand up to each of some times, in every future."""
        place = np.interp(times, self.edges, np.arange(len(self.edges)))
        piece, item = np.minimum(place.astype(int), len(self.edges) - 2), np.arange(len(self.theta))
        before, after = self.positions[piece, item], self.positions[piece + 1, item]
        return before + (place - piece)[..., None] * (after - before)

    def on_sale(self, lots: Floats, after: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Return the positions from which and until which each of a ``lot_table`` can sell, none before ``after``."""
        return np.maximum(self.position(lots[1]), after), self.position(lots[2])


class Shelves:
    """What becomes of a ``lot_table`` on a timeline. ``on_sale`` is from the timeline's method of that name.

    Each lot sells from the position ``starts`` to ``ends``. These and its ``sizes`` are (lot, item, future).
    """

    def __init__(self, timeline: Timeline, lots: Floats, on_sale: tuple[Floats, Floats] | None = None) -> None:
        self.timeline = timeline
        self.quantity, self.since, self.expiry = lots
        self.last_time = np.minimum(self.expiry, timeline.edges[-1])
        self.sizes = (self.quantity * timeline.counts_as(self.since))[..., None]
        self.starts, self.ends = sell_oldest_first(self.sizes, *(on_sale or timeline.on_sale(lots)))

    def _reached(self, lot: int) -> Floats:
        """Return the position to which a lot has sold at each edge."""
        reached = np.maximum(self.timeline.positions, self.starts[lot])
        return np.minimum(reached, self.ends[lot], out=reached)

    @property
    def served(self) -> Floats:
        """The demand that finds stock, as (piece, item, future)."""
        reached = reduce(np.add, map(self._reached, range(len(self.starts))))
        return np.diff(reached, axis=0) / self.timeline.weights[..., None]

    @cached_property
    def sold(self) -> Floats:
        """The average units sold, as (lot, piece, item)."""
        # This sum over the futures is twice as quick as ``mean``.
        reached = [np.einsum("pif->pi", self._reached(lot)) for lot in range(len(self.starts))]
        return np.diff(reached, axis=1) / (self.timeline.weights * self.starts.shape[-1])

    @cached_property
    def unsold(self) -> Floats:
        """The average units that remain at each lot's ``last_time``, as (lot, item)."""
        return (self.sizes - self.ends + self.starts).mean(axis=-1) / self.timeline.counts_as(self.last_time)

    @property
    def wasted(self) -> Floats:
        """The average units that spoil or expire, as (lot, item)."""
        still_good = self.unsold * (self.expiry > self.last_time)
        return np.maximum(self.quantity - self.sold.sum(axis=1) - still_good, 0)

    def left(self, time: float | Indices) -> Floats:
        """Return the average units on the shelf on the morning of a time, as (lot, item)."""
        now = np.full(len(self.timeline.theta), time, dtype=float)
        sold = np.clip(self.timeline.position(now), self.starts, self.ends) - self.starts
        on_shelf = (self.since <= time) & (time < self.expiry)
        return on_shelf * np.maximum(self.sizes - sold, 0).mean(axis=-1) / self.timeline.counts_as(now)
