"""Follow one item's stock through given delivery times: the one rule behind packs, the margin and a replay.

The oldest stock is sold first, all of it spoils at θ, and what reaches the age ``max_period`` is thrown away.
Each delivery brings the fewest packs that would last until the next if demand were (1 + margin) times the forecast.
"""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask, capped_exp, round_15_digits, time_to_reach
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import LOT_ROUNDING
from twoitem.planning.lot_costs import DemandPieces, ItemDemand, SaleCosts, final_holding_rate

# Stock is recorded at no fewer times than this, so that it can be plotted.
_SAMPLES = 240
# For each sale, in order of time: the number of the lot that was sold from, the start, and the end.
_SaleTimes = tuple[Indices, Floats, Floats]


@dataclass(frozen=True)
class Lots:
    """What becomes of each lot. Units ``wasted`` spoil or are thrown away, and units ``left`` outlast the horizon."""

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
    """One item's stock through the horizon, and the units of its demand that went ``unserved``.

    ``levels`` is the stock at the ``times``, which are the start and the end of each piece, so it can jump between
    them.
    """

    on_hand: Lots
    delivered: Lots
    unserved: float
    times: Floats
    levels: Floats


@dataclass
class _Lot:
    """A lot on the shelf. Lot 0 is the stock on hand. It counts as empty once ``left`` is within ``tolerance``."""

    number: int
    arrival: float
    expiry: float
    quantity: float
    left: float
    tolerance: float


class _Shelf:
    """The lots in stock, oldest first, and a record of which lot served which piece.

    Each entry of ``record`` is a lot's number, a piece, and the units of that piece that had been served when the lot
    ran out, or infinity if it did not. Units count as at the start of their piece, so spoilage follows the sale.
    For each piece, ``ends`` has its end and ``unspoilt`` the share of the stock that does not spoil in it.
    """

    def __init__(self, lots: Iterable[_Lot], ends: list[float], unspoilt: list[float]) -> None:
        self.lots, self._ends, self._unspoilt = deque(lots), ends, unspoilt
        self.record: list[tuple[int, int, float]] = []

    def copy(self) -> "_Shelf":
        return _Shelf([_Lot(**vars(lot)) for lot in self.lots], self._ends, self._unspoilt)

    def run(self, pieces: range, wanted: list[float], levels: list[float] | None = None) -> Floats:
        """Sell through some pieces, and return what each was short of. The stock levels are added to ``levels``."""
        short = []
        for piece in pieces:
            if levels is not None:
                levels.append(sum([lot.left for lot in self.lots]))
            short.append(self._sell_oldest_first(piece, wanted[piece]) if wanted[piece] else 0.0)
            for lot in self.lots:
                lot.left *= self._unspoilt[piece]
                lot.tolerance *= self._unspoilt[piece]
            if levels is not None:
                levels.append(sum([lot.left for lot in self.lots]))
            while self.lots and self.lots[0].expiry <= self._ends[piece]:
                self.lots.popleft()
        return np.array(short)

    def _sell_oldest_first(self, piece: int, wanted: float) -> float:
        """Return the units that no lot could serve."""
        served = 0.0
        while self.lots:
            lot = self.lots[0]
            if wanted - served <= lot.left + lot.tolerance:
                lot.left -= wanted - served
                self.record.append((lot.number, piece, math.inf))
                return 0.0
            if lot.left > lot.tolerance:
                served += lot.left
                self.record.append((lot.number, piece, served))
            self.lots.popleft().left = 0.0
        return wanted - served


@dataclass(frozen=True, eq=False)
class Orders:
    """What is delivered at some times, and what that costs. ``stocks`` has one entry for each item."""

    ordering_cost: float
    arrivals: Floats
    stocks: tuple[Stock, ...]

    @property
    def made(self) -> Mask:
        """Whether each delivery brings anything. Whole packs left over from an earlier one can make it needless."""
        return np.any([stock.delivered.quantity > 0 for stock in self.stocks], axis=0)

    def total(self, of: str) -> float:
        """Add up one of the fields of ``Lots`` over all that is delivered."""
        return sum(float(getattr(stock.delivered, of).sum()) for stock in self.stocks)

    @property
    def cost(self) -> float:
        return self.ordering_cost * int(self.made.sum()) + self.total("holding_cost") + self.total("waste_cost")


@np.errstate(all="ignore")
def place_orders(scenario: Scenario, arrivals: Floats, horizon: float, sales: Sequence[ItemDemand] = ()) -> Orders:
    """Order for the scenario's demand at the given times. ``sales``, if given, is what each item really sells."""
    margin, stocks = scenario.plan.margin or 0, []
    for place, item in enumerate(scenario.items):
        forecast = ItemDemand.of(scenario, place)
        stocks.append(follow_stock(item, forecast, sales[place] if sales else forecast, arrivals, horizon, margin))
    return Orders(scenario.ordering_cost, arrivals, tuple(stocks))


def follow_stock(
    item: Item, forecast: ItemDemand, sales: ItemDemand, arrivals: Floats, horizon: float, margin: float = 0
) -> Stock:
    """Order for the ``forecast`` at each of the ``arrivals``, and sell to the real ``sales``."""
    theta, arrival = item.deterioration, np.append(0, arrivals)
    expiry = round_15_digits(arrival + (item.max_period or 2 * horizon))
    cuts = sales.cut(forecast.cut(np.r_[arrival, expiry[expiry < horizon], horizon]))
    if len(cuts) < _SAMPLES:
        cuts = np.union1d(cuts, np.linspace(0, horizon, _SAMPLES + 1))
    pieces = sales.between(cuts)
    wanted = sales.needed(pieces).tolist()
    expected = ((1 + margin) * forecast.needed(forecast.between(cuts))).tolist()

    shelf = _Shelf([], pieces.ends.tolist(), np.exp(-theta * np.diff(cuts)).tolist())
    lots, short = [], 0.0
    levels: list[float] = []
    for number, (first, last) in enumerate(pairwise(np.searchsorted(pieces.starts, [*arrival, horizon]).tolist())):
        shelf.lots = deque(lot for lot in shelf.lots if lot.left > lot.tolerance)
        if number == 0:
            quantity = item.on_hand or 0.0
        else:
            # A delivery brings what the shelf would be short of without it, and what will spoil of that.
            missing = shelf.copy().run(range(first, last), expected)
            need = float(missing @ capped_exp(theta * (pieces.starts[first:last] - arrival[number])))
            quantity = _in_packs(need, item.pack_size)
        lots.append(_Lot(number, arrival[number], float(expiry[number]), quantity, quantity, LOT_ROUNDING * quantity))
        shelf.lots.append(lots[-1])
        short += shelf.run(range(first, last), wanted, levels).sum()

    accounts = _accounts(item, sales, lots, _sale_times(shelf.record, sales, pieces), horizon)
    unserved = max(float(pieces.sold.sum()) - float(accounts.sold.sum()), 0) if short else 0.0
    times = np.column_stack([pieces.starts, pieces.ends]).ravel()
    return Stock(accounts.take(slice(1)), accounts.take(slice(1, None)), unserved, times, np.maximum(levels, 0))


def _in_packs(need: float, pack_size: float | None) -> float:
    return float(np.ceil(need / pack_size * (1 - LOT_ROUNDING / 2))) * pack_size if pack_size else need


def _sale_times(record: list[tuple[int, int, float]], sales: ItemDemand, pieces: DemandPieces) -> _SaleTimes:
    """Turn a shelf's record into times. A lot that runs out inside a piece is followed by the next at that time."""
    lot, piece, served = np.array(record).reshape(-1, 3).T
    starts, ends = pieces.starts[piece.astype(int)], pieces.ends[piece.astype(int)]
    if (ran_out := np.isfinite(served)).any():
        start = starts[ran_out]
        ends[ran_out] = time_to_reach(
            lambda t: sales.needed(sales.pieces(start, t)), served[ran_out], start, ends[ran_out]
        )
    return lot.astype(int), np.maximum(starts, np.append(0, ends)[:-1]), ends


def _accounts(item: Item, sales: ItemDemand, lots: list[_Lot], sale_times: _SaleTimes, horizon: float) -> Lots:
    """Work out each lot's sales, waste and cost from the times at which the shelf sold from it."""
    theta, incremental = item.deterioration, item.holding.mode == "incremental"
    sellers, sale_starts, sale_ends = sale_times
    _, arrival, expiry, quantity, left, tolerance = np.array([[*vars(lot).values()] for lot in lots]).T
    unsold = np.where(left > tolerance, left, 0)
    # A lot that is sold out ends with its last sale. Any other ends when it expires, or with the horizon.
    end = np.minimum(np.where(unsold > 0, expiry, arrival), horizon)
    np.maximum.at(end, sellers, sale_ends)
    # Time is cut again, only where a cost changes its formula, and each piece's lot is looked up.
    breaks = arrival[:, None] + np.array(item.holding.breaks if incremental else ())
    pieces = sales.between(sales.cut(np.concatenate([arrival, end, breaks[breaks < end[:, None]]])))
    sale = np.searchsorted(sale_ends, pieces.starts, "right")
    served = np.append(sale_starts, np.inf)[sale] < pieces.ends
    seller, pieces = sellers[sale[served]], pieces.take(served)

    def cost_of(sale_costs: SaleCosts) -> Floats:
        of_sales = np.bincount(seller, sale_costs.of_pieces(arrival[seller], pieces), len(lots))
        return of_sales + unsold * sale_costs.at(end - arrival)

    holding, holding_rate = item.holding, final_holding_rate(item, arrival, end)
    stock_time = cost_of(SaleCosts(theta))
    cost = cost_of(SaleCosts(theta, holding.breaks, holding.rates)) if incremental else holding_rate * stock_time
    thrown_away = np.where(expiry <= horizon, unsold, 0)
    wasted = theta * stock_time + thrown_away
    return Lots(
        quantity=quantity,
        lasts=np.round(end - arrival, 14 - math.floor(math.log10(horizon))),
        holding_rate=holding_rate,
        sold=np.bincount(seller, pieces.sold, len(lots)).astype(float),
        wasted=wasted,
        left=unsold - thrown_away,
        holding_cost=cost,
        waste_cost=item.unit_cost * wasted,
    )
