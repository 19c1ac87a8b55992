"""Find the periods in which an item was on the shelf. Those without a sale then had no demand."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.shop.sales.history import Sales
from twoitem.shop.sales.series import or_zero
from twoitem.shop.tables.shop import ShopItem


def periods_in_stock(sales: Sales, items: Sequence[ShopItem], today: date) -> Mask:
    """Mark them in (item, period), for daily or weekly sales with dates. Only items with a recent zero are marked."""
    marks, first = np.zeros(sales.units.shape, dtype=bool), sales.periods.first
    if isinstance(first, date) and (length := {7: 1, 52: 7}.get(sales.periods.season_length)):
        rows = {sales.names[row]: row for row in np.flatnonzero((sales.units[:, -28:] == 0).any(axis=1))}
        for item in items:
            if item.name in rows and (item.on_hand or item.lots):
                daily = np.repeat(or_zero(sales.units[rows[item.name]]) / length, length)
                marks[rows[item.name]] = _days_in_stock(item, daily, first, today).reshape(-1, length).all(axis=1)
    return marks


def _days_in_stock(item: ShopItem, sold: Floats, first: date, today: date) -> Mask:
    """Days are numbered from the ``first`` day of the sales."""
    found, quiet_from = np.zeros(len(sold), dtype=bool), int(np.flatnonzero(np.r_[1, sold])[-1])
    count_day = ((item.counted or today) - first).days
    # Each has its units, the morning when that many were there, and the days of its arrival and its expiry.
    lots = []
    for lot in item.lots:
        arrival = (lot.delivery_date - first).days
        true_on = max(arrival, ((lot.counted or today) - first).days) if lot in item.stock else arrival
        # Expired lots need not be listed, so one that is unsold at its end may have had others before it.
        since = min(arrival, quiet_from) if lot in item.stock and true_on >= arrival + item.life - 1 else arrival
        counted_as_gone = item.on_hand == 0 and true_on < count_day < arrival + item.life
        if lot.delivery_date <= today and not counted_as_gone:
            lots.append((lot.quantity, true_on, since, arrival + item.life))
    if item.on_hand:
        # Counted stock has been there since the last sale, unless a delivery since then explains it.
        explained = any(quiet_from < since < count_day for _, _, since, _ in lots)
        since = count_day if explained else min(count_day, quiet_from)
        lots.append((item.on_hand, count_day, since, count_day + item.life))
    for units, true_on, since, expiry in lots:
        start = max(true_on, 0)
        used_up = start + int(np.searchsorted(sold[start:].cumsum(), units))
        found[max(since, 0) : int(max(min(used_up, expiry), 0))] |= units > 0
    return found
