"""Follow one item's stock through given delivery times: the one rule behind packs, the margin and a replay.

The oldest stock is sold first, all of it spoils at θ, and what reaches the age ``max_period`` is thrown away.
Each delivery brings the fewest packs that would last until the next if demand were (1 + margin) times the forecast.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from twoitem.model.numerics import Floats, capped_exp, round_15_digits, time_to_reach
from twoitem.model.scenario import Item
from twoitem.model.tolerances import LOT_ROUNDING
from twoitem.planning.lot_costs import ItemDemand, Keeping, Slots, rate_of_stay

# Stock is recorded at no fewer times than this, so that it can be drawn.
_SAMPLES = 240


@dataclass
class _Lot:
    """``last_slot`` is where it was last drawn on; if it ran out there, ``emptied_at`` is after how many units."""

    arrival: float
    expiry: float
    quantity: float
    left: float
    dust: float
    last_slot: int = -1
    emptied_at: float = math.inf


@dataclass(frozen=True)
class Lots:
    """What becomes of each lot. Wasted units spoil or are thrown away; those ``left`` outlast the horizon."""

    quantity: Floats
    lasts: Floats
    holding_rate: Floats
    sold: Floats
    wasted: Floats
    left: Floats
    holding_cost: Floats
    waste_cost: Floats

    def take(self, which: slice) -> "Lots":
        return Lots(*(values[which] for values in vars(self).values()))


@dataclass(frozen=True)
class Stock:
    """One item through the horizon. ``times`` has each slot's start and end, so ``levels`` can jump between slots."""

    on_hand: Lots
    delivered: Lots
    demand: float
    unserved: float
    times: Floats
    levels: Floats


def follow_stock(
    item: Item,
    forecast: ItemDemand,
    arrivals: Floats,
    horizon: float,
    margin: float = 0,
    sales: ItemDemand | None = None,
) -> Stock:
    """Order for the ``forecast``, and sell to the real ``sales``, which by default are the forecast."""
    sales = sales or forecast
    expiries = round_15_digits(np.append(0, arrivals) + (item.max_period or 2 * horizon))
    cuts = sales.cut(forecast.cut(np.r_[0, arrivals, expiries[expiries < horizon], horizon]))
    if len(cuts) < _SAMPLES:
        cuts = np.union1d(cuts, np.linspace(0, horizon, _SAMPLES + 1))
    slots = sales.between(cuts)
    expected = ((1 + margin) * forecast.needed(forecast.between(cuts))).tolist()
    timeline = _Timeline(slots, item.deterioration)
    firsts = np.searchsorted(slots.starts, np.append(arrivals, horizon)).tolist()

    lots = [_new_lot(0.0, expiries[0], item.on_hand or 0.0)]
    shelf = deque(lots)
    wanted = sales.needed(slots).tolist()
    levels: list[float] = []
    short = timeline.run(shelf, range(firsts[0]), wanted, levels).sum()
    for arrival, expiry, first, last in zip(arrivals, expiries[1:], firsts, firsts[1:], strict=False):
        shelf = deque(lot for lot in shelf if lot.left > lot.dust)
        # A trial run without this delivery shows what it has to bring.
        missing = timeline.run(deque(_Lot(**vars(lot)) for lot in shelf), range(first, last), expected)
        need = float(missing @ capped_exp(item.deterioration * (slots.starts[first:last] - arrival)))
        lots.append(_new_lot(arrival, expiry, _in_packs(need, item.pack_size)))
        shelf.append(lots[-1])
        short += timeline.run(shelf, range(first, last), wanted, levels).sum()

    account = _account(item, sales, slots, lots, horizon)
    demand = float(slots.sold.sum())
    return Stock(
        on_hand=account.take(slice(1)),
        delivered=account.take(slice(1, None)),
        demand=demand,
        unserved=max(demand - float(account.sold.sum()), 0) if short else 0.0,
        times=np.column_stack([slots.starts, slots.ends]).ravel(),
        levels=np.maximum(levels, 0),
    )


def _new_lot(arrival: float, expiry: float, quantity: float) -> _Lot:
    return _Lot(float(arrival), float(expiry), quantity, left=quantity, dust=LOT_ROUNDING * quantity)


def _in_packs(need: float, pack_size: float | None) -> float:
    return float(np.ceil(need / pack_size * (1 - LOT_ROUNDING / 2))) * pack_size if pack_size else need


class _Timeline:
    """Runs a shelf of lots through slots. Amounts count as at the slot's start, so spoilage comes after the sale."""

    def __init__(self, slots: Slots, theta: float) -> None:
        self._ends = slots.ends.tolist()
        self._survives = np.exp(-theta * (slots.ends - slots.starts)).tolist()

    def run(self, shelf: deque[_Lot], slots: range, wanted: list[float], levels: list[float] | None = None) -> Floats:
        """Returns what each slot was short of, and adds the stock at its start and its end to ``levels``."""
        short = []
        for slot in slots:
            if levels is not None:
                levels.append(sum([lot.left for lot in shelf]))
            short.append(self._sell(shelf, slot, wanted[slot]) if wanted[slot] else 0.0)
            for lot in shelf:
                lot.left *= self._survives[slot]
                lot.dust *= self._survives[slot]
            if levels is not None:
                levels.append(sum([lot.left for lot in shelf]))
            while shelf and shelf[0].expiry <= self._ends[slot]:
                shelf.popleft()
        return np.array(short)

    @staticmethod
    def _sell(shelf: deque[_Lot], slot: int, wanted: float) -> float:
        served = 0.0
        while shelf:
            lot = shelf[0]
            if wanted - served <= lot.left + lot.dust:
                lot.left, lot.last_slot = lot.left - (wanted - served), slot
                return 0.0
            if lot.left > lot.dust:
                served += lot.left
                lot.last_slot, lot.emptied_at = slot, served
            lot.left = 0.0
            shelf.popleft()
        return wanted - served


def _last_moments(sales: ItemDemand, slots: Slots, lots: list[_Lot], horizon: float) -> tuple[Floats, Floats]:
    """When each lot leaves the shelf, and what is left of it then."""
    arrival, expiry, _, left, dust, last_slot, emptied_at = np.array([[*vars(lot).values()] for lot in lots]).T
    slot, left = last_slot.astype(int), np.where(left > dust, left, 0)
    end = np.where(left > 0, np.minimum(expiry, horizon), np.where(slot < 0, arrival, slots.ends[slot]))
    if (midway := np.isfinite(emptied_at)).any():
        start = slots.starts[slot[midway]]
        end[midway] = time_to_reach(
            lambda t: sales.needed(sales.slots(start, t)), emptied_at[midway], start, end[midway]
        )
    return end, left


def _account(item: Item, sales: ItemDemand, slots: Slots, lots: list[_Lot], horizon: float) -> Lots:
    """Each lot's sales, waste and cost. A lot serves every sale from when the older ones are gone until it is."""
    theta, incremental = item.deterioration, item.holding.mode == "incremental"
    arrival, quantity, expiry = np.array([(lot.arrival, lot.quantity, lot.expiry) for lot in lots]).T
    end, remainder = _last_moments(sales, slots, lots, horizon)
    rate_changes = arrival[:, None] + np.array(item.holding.breaks if incremental else ())
    slots = sales.between(sales.cut(np.concatenate([arrival, end, rate_changes[rate_changes < end[:, None]]])))
    owner = np.searchsorted(np.maximum.accumulate(np.where(quantity > 0, end, 0)), slots.starts, "right")
    owner = np.minimum(owner, len(lots) - 1)
    served = (slots.starts >= arrival[owner]) & (slots.ends <= end[owner])
    owner, slots = owner[served], slots.take(served)

    def cost_of(keeping: Keeping) -> Floats:
        of_sales = np.bincount(owner, keeping.slot_costs(arrival[owner], slots), len(lots))
        return of_sales + remainder * keeping.unit_cost(end - arrival)

    rate, time_in_stock = rate_of_stay(item, arrival, end), cost_of(Keeping(theta))
    holding = cost_of(Keeping(theta, item.holding.breaks, item.holding.rates)) if incremental else rate * time_in_stock
    thrown_away = np.where(expiry <= horizon, remainder, 0)
    wasted = theta * time_in_stock + thrown_away
    return Lots(
        quantity=quantity,
        lasts=np.round(end - arrival, 14 - math.floor(math.log10(horizon))),
        holding_rate=rate,
        sold=np.bincount(owner, slots.sold, len(lots)).astype(float),
        wasted=wasted,
        left=remainder - thrown_away,
        holding_cost=holding,
        waste_cost=item.unit_cost * wasted,
    )
