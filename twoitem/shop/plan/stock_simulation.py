"""Follow each item's stock through given delivery times, to find the quantities and what becomes of them.

The oldest stock is sold first, all of it spoils at θ, and what reaches the age ``max_period`` is thrown away.
Each delivery brings the fewest packs that would last until the next if demand were (1 + margin) times the forecast.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask, bisect, capped_exp, round_15_digits
from twoitem.model.scenario import Item, Scenario
from twoitem.model.tolerances import SAME_TIME
from twoitem.shop.plan.lot_costs import DemandPieces, ItemDemand, SaleCosts, final_holding_rate
from twoitem.shop.stock.shelf import sell_oldest_first

# Stock is recorded at no fewer times than this, so that it can be plotted.
_SAMPLES = 240
# Rounding makes a position wrong by about this share of it.
_POSITION_ERROR = 1e-14
# What is left of a lot counts as nothing below this share of the lot.
_LOT_ROUNDING = 1e-10


@dataclass(frozen=True)
class LotAccounts:
    """What becomes of each lot. Units ``wasted`` spoil or are thrown away, and units ``left`` outlast the horizon."""

    quantity: Floats
    lasts: Floats
    holding_rate: Floats
    sold: Floats
    wasted: Floats
    left: Floats
    holding_cost: Floats
    waste_cost: Floats

    def take(self, which: slice) -> "LotAccounts":
        return LotAccounts(*(values[which] for values in vars(self).values()))


@dataclass(frozen=True)
class Stock:
    """One item's stock. ``levels`` is at the ``times``, the start and the end of each piece, so that it can jump."""

    on_hand: LotAccounts
    delivered: LotAccounts
    times: Floats
    levels: Floats


@dataclass(frozen=True, eq=False)
class PlannedOrders:
    """What is delivered at some times, and what that costs. ``stocks`` has one entry for each item."""

    ordering_cost: float
    arrivals: Floats
    stocks: tuple[Stock, ...]

    @property
    def made(self) -> Mask:
        """Whether each delivery brings anything. Whole packs left over from an earlier one can make it needless."""
        return np.any([stock.delivered.quantity > 0 for stock in self.stocks], axis=0)

    def total(self, of: str) -> float:
        """Add up one of the fields of ``LotAccounts`` over all that is delivered."""
        return sum(float(getattr(stock.delivered, of).sum()) for stock in self.stocks)

    @property
    def cost(self) -> float:
        return self.ordering_cost * int(self.made.sum()) + self.total("holding_cost") + self.total("waste_cost")


@np.errstate(all="ignore")
def place_orders(scenario: Scenario, arrivals: Floats, horizon: float) -> PlannedOrders:
    """Order for the scenario's demand at the given times."""
    stocks = (
        follow_stock(item, ItemDemand(scenario, place), arrivals, horizon, scenario.plan.margin or 0)
        for place, item in enumerate(scenario.items)
    )
    return PlannedOrders(scenario.ordering_cost, arrivals, tuple(stocks))


def follow_stock(item: Item, demand: ItemDemand, arrivals: Floats, horizon: float, margin: float = 0) -> Stock:
    """Order at each of the ``arrivals``, and sell to the demand. Lot 0 is the stock on hand."""
    theta, arrival = item.deterioration, np.append(0, arrivals)
    expiry = round_15_digits(arrival + (item.max_period or 2 * horizon))
    cuts = demand.cut(np.r_[arrival, expiry[expiry < horizon], horizon])
    if len(cuts) < _SAMPLES:
        cuts = np.union1d(cuts, np.linspace(0, horizon, _SAMPLES + 1))
    pieces = demand.between(cuts)
    needed = demand.needed(pieces)
    # Units count as at the latest delivery. Counted as at time 0, they would overflow or drown in earlier sales.
    growth = capped_exp(theta * (pieces.starts - arrival[np.searchsorted(arrival, pieces.starts, "right") - 1]))
    arrives, expires = np.searchsorted(cuts, arrival), np.searchsorted(cuts, np.minimum(expiry, horizon))
    lots = list(map(_Lot, arrives.tolist(), expires.tolist()))
    _order_and_sell(item, margin, lots, cuts.tolist(), (needed * growth).tolist())

    quantity, unsold, beyond = np.array([(lot.quantity, lot.left, lot.beyond) for lot in lots]).T
    last_cut = np.array([lot.last_cut for lot in lots])
    last_sale = _last_sales(demand, pieces, last_cut, beyond / np.append(growth, 1)[last_cut])
    end = np.where(unsold > 0, cuts[expires], np.maximum(arrival, last_sale))
    accounts = _accounts(item, demand, quantity, unsold, arrival, end, expiry <= horizon, horizon)
    added = np.bincount(arrives, quantity, len(cuts)) - np.bincount(expires, unsold, len(cuts))
    levels = _levels(added[:-1].astype(float), needed, np.exp(-theta * np.diff(cuts)))
    return Stock(accounts.take(slice(1)), accounts.take(slice(1, None)), cuts.repeat(2)[1:-1], levels)


@dataclass
class _Lot:
    """A lot that ``arrives`` and ``expires`` at the cuts with those numbers. It is sold out once little is ``left``.

    It then reached the cut ``last_cut``, and sold the units ``beyond`` after that.
    """

    arrives: int
    expires: int
    quantity: float = 0.0
    left: float = 0.0
    negligible: float = 0.0
    last_cut: int = 0
    beyond: float = 0.0


def _order_and_sell(item: Item, margin: float, lots: list[_Lot], cuts: list[float], wanted: list[float]) -> None:
    """Go from one delivery to the next, and fill in the lots. ``wanted`` is the demand from each cut to the next."""
    shelf: list[_Lot] = []
    for new, last in zip(lots, [*(lot.arrives for lot in lots[1:]), len(wanted)], strict=True):
        first = new.arrives
        position = [*accumulate(wanted[first:last], initial=0.0)]
        if new is lots[0]:
            new.quantity = item.on_hand or 0.0
        else:
            new.quantity = _in_packs(_shortfall(shelf, wanted, first, last, margin), item.pack_size)
            new.negligible = _POSITION_ERROR * position[-1]
        new.left, new.negligible = new.quantity, new.negligible + _LOT_ROUNDING * new.quantity
        shelf += [new] if new.quantity else []

        for lot, start, end in zip(shelf, *_sell(shelf, position, first), strict=True):
            stop = min(lot.expires, last)
            unspoilt = math.exp(-item.deterioration * (cuts[stop] - cuts[first]))
            if (left := lot.left - (end - start)) > lot.negligible and left * unspoilt:
                lot.left, lot.negligible = left * unspoilt, lot.negligible * unspoilt
            else:
                lot.left, lot.last_cut = 0.0, min(first + bisect_right(position, end + lot.negligible) - 1, stop)
                beyond = end - position[lot.last_cut - first]
                lot.beyond = beyond if beyond > lot.negligible else 0.0
        shelf = [lot for lot in shelf if lot.left and lot.expires > last]


def _sell(shelf: list[_Lot], position: list[float], first: int) -> tuple[list[float], list[float]]:
    """Return where each lot starts and stops selling. ``position`` is the demand from the cut ``first`` to each cut."""
    expires_at = [position[min(lot.expires - first, len(position) - 1)] for lot in shelf]
    starts, ends = sell_oldest_first(np.array([lot.left for lot in shelf]), np.zeros(len(shelf)), np.array(expires_at))
    return starts.tolist(), ends.tolist()


def _shortfall(shelf: list[_Lot], wanted: list[float], first: int, last: int, margin: float) -> float:
    """Return the demand between two cuts, with the margin, that the shelf cannot serve."""
    position = [(1 + margin) * units for units in accumulate(wanted[first:last], initial=0.0)]
    if not shelf:
        return position[-1]
    short = position[-1] - _sell(shelf, position, first)[1][-1]
    # Fading demand after the last lot has expired can be too small to show in that difference.
    return max(short if short > shelf[-1].negligible else 0.0, (1 + margin) * sum(wanted[shelf[-1].expires : last]))


def _in_packs(need: float, pack_size: float | None) -> float:
    return float(np.ceil(need / pack_size * (1 - _LOT_ROUNDING / 2))) * pack_size if pack_size else need


def _last_sales(demand: ItemDemand, pieces: DemandPieces, last_cut: Indices, beyond: Floats) -> Floats:
    """Return when each lot makes its last sale: by its last cut, or when it has sold the units ``beyond`` that."""
    times = np.maximum.accumulate(np.append(0, np.where(pieces.sold > 0, pieces.ends, 0)))[last_cut]
    if (inside := beyond > 0).any():
        starts, ends = pieces.starts[last_cut[inside]], pieces.ends[last_cut[inside]]
        times[inside] = _time_to_reach(lambda t: demand.needed(demand.pieces(starts, t)), beyond[inside], starts, ends)
    return times


def _levels(added: Floats, needed: Floats, unspoilt: Floats) -> Floats:
    """Return the stock at the start and the end of each piece, given what is ``added`` at its start."""
    changes = zip((added - needed).tolist(), unspoilt.tolist(), strict=True)
    stock = np.array([*accumulate(changes, lambda level, each: max(level + each[0], 0) * each[1], initial=0.0)])
    return np.column_stack([np.maximum(stock[:-1] + added, 0), stock[1:]]).ravel()


def _accounts(
    item: Item,
    demand: ItemDemand,
    quantity: Floats,
    unsold: Floats,
    arrival: Floats,
    end: Floats,
    expired: Mask,
    horizon: float,
) -> LotAccounts:
    """Work out each lot's sales, waste and cost. Each sells from the ``end`` of the one before until its own."""
    theta, holding, incremental = item.deterioration, item.holding, item.holding.mode == "incremental"
    # Time is cut again, only where a cost changes its formula, and each piece's lot is looked up.
    breaks = arrival[:, None] + np.array(holding.breaks if incremental else ())
    pieces = demand.between(demand.cut(np.concatenate([arrival, end, breaks[breaks < end[:, None]]])))
    seller = np.searchsorted(np.maximum.accumulate(end), pieces.starts, "right")
    served = arrival[seller] <= pieces.starts
    seller, pieces = seller[served], pieces.take(served)

    def cost_of(sale_costs: SaleCosts) -> Floats:
        of_sales = np.bincount(seller, sale_costs.of_pieces(arrival[seller], pieces), len(arrival))
        return of_sales + unsold * sale_costs.at(end - arrival)

    holding_rate, stock_time = final_holding_rate(item, arrival, end), cost_of(SaleCosts(theta))
    cost = cost_of(SaleCosts(theta, holding.breaks, holding.rates)) if incremental else holding_rate * stock_time
    thrown_away = np.where(expired, unsold, 0)
    wasted = theta * stock_time + thrown_away
    return LotAccounts(
        quantity=quantity,
        lasts=np.round(end - arrival, 14 - math.floor(math.log10(horizon))),
        holding_rate=holding_rate,
        sold=np.bincount(seller, pieces.sold, len(arrival)).astype(float),
        wasted=wasted,
        left=unsold - thrown_away,
        holding_cost=cost,
        waste_cost=item.unit_cost * wasted,
    )


def _time_to_reach(rising: Callable[[Floats], Floats], target: Floats, low: Floats, high: Floats) -> Floats:
    """Where a function that rises from 0 at ``low`` meets its target. Chords are quick if it is nearly straight."""
    t = high
    for _ in range(12):
        previous, t = t, np.fmin(low + (t - low) * target / rising(t), high)
        if (np.abs(t - previous) <= SAME_TIME * t).all():
            return t
    return bisect(lambda times: rising(times) >= target, low, high)
