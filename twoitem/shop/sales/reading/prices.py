"""Each item's selling price: what one unit has usually sold for of late."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from twoitem.errors import TwoItemError
from twoitem.files.numbers import decimal_marks, parse_number, table_decimal_mark
from twoitem.model.numerics import Floats, Indices
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.columns import SalesColumn
from twoitem.shop.sales.reading.evidence import words
from twoitem.shop.sales.reading.sales_table import Export
from twoitem.shop.sales.wording import GROSS, NET, TAX, WITH, WITHOUT

# The price is the commonest one in an item's last so many periods with sales.
_RECENT = 7
_PRICE = evidence.word_set("price preis einzelpreis verkaufspreis prix precio prezzo preco prijs pris cena vk pu")
_AMOUNT = evidence.word_set("total subtotal amount sales revenue umsatz betrag gesamtpreis importe montant extended")
_FILLERS = evidence.word_set(
    "unit item line lineitem product per each selling sale retail eur usd gbp money pct "
    "unitaire unitario de venta vente"
)
_TAX, _NET, _GROSS = ({*each.split("|")} for each in (TAX, f"{NET}|{WITHOUT}", f"{GROSS}|{WITH}"))


def price_columns(header: Sequence[str], export: Export | None) -> dict[str, bool]:
    """Map each column that tells the price to whether it is said to hold whole lines' totals.

    They are the likeliest column and, since a bare "Price" may include tax, a net one. The lower price holds.
    """
    if export:
        return {name: not export.price} if (name := export.price or export.amount) else {}
    known = _PRICE | _AMOUNT | _FILLERS | _TAX | _NET | _GROSS

    def tells_price(name: frozenset[str]) -> bool:
        rest = [word for word in name - known if not word.isdigit() and not (word == "order" and "line" in name)]
        is_tax = name & _TAX and not name & (_NET | _GROSS)
        return bool(name & (_PRICE | _AMOUNT) and not rest and not is_tax) or name == {"sold", "for"}

    def doubts(name: frozenset[str]) -> list[bool]:
        """The shop does not keep the tax, so a price with it is the last resort. A total may be a whole order's."""
        is_total = bool(name & _AMOUNT)
        may_be_the_orders = is_total and not name & {"item", "line"}
        return [bool(name & _GROSS), not name & _TAX, is_total, may_be_the_orders, not name & _NET]

    ranked = sorted((name for name in header if tells_price(words(name))), key=lambda name: doubts(words(name)))
    said = frozenset().union(*map(words, header))
    is_net_of_discounts = said & {"discount", "discounts"} and not said & _TAX
    net = [name for name in ranked if words(name) & _NET and not is_net_of_discounts]
    return {name: bool(words(name) & _AMOUNT) for name in ranked[:1] + net[:1]}


def money_in(column: SalesColumn, decimal: str | None, delimiter: str) -> Floats:
    """Return each row's number, or NaN. A price is only proposed, so a cell that cannot be read stops nothing."""
    mark = decimal or table_decimal_mark(decimal_marks(column.values), delimiter)
    numbers = np.full(len(column.values), np.nan)
    for code, cell in enumerate(column.values):
        with suppress(TwoItemError):
            numbers[code] = parse_number(cell, mark)
    return numbers[column.codes]


def usual_prices(money: Floats, is_total: bool, item: Indices, time: Indices, units: Floats) -> dict[int, float]:
    """Map items to their prices. Each array has a value for each line that sold something."""
    if not (paid := money > 0).any():
        return {}
    item, time, units, money = item[paid], time[paid], units[paid], money[paid]
    # One code for each item and period, in order of both.
    span = int(np.ptp(time)) + 1
    cells, cell, lines = np.unique(item * span + time - time.min(), return_inverse=True, return_counts=True)
    periods_after = np.searchsorted(cells, (cells // span + 1) * span) - 1 - np.arange(len(cells))
    recent = periods_after[cell] < _RECENT
    # Each period has one vote, shared among its lines. A later one's counts a little more, to settle a tie.
    votes = ((1 - 1e-6 * periods_after) / lines)[cell[recent]]
    item, money, units = item[recent], money[recent], units[recent]
    as_written, divided = (_commonest(item, np.round(each, 4), votes) for each in (money, money / units))
    # A column called "price" may hold totals, and the reverse. The right reading gives the steadier prices.
    steadier = sum(share for _, share in divided.values()) - sum(share for _, share in as_written.values())
    by_line = steadier > 0.05 * len(divided) or (is_total and steadier > -1e-3)
    if is_total and not by_line:
        return {}
    # Totals that give no steady price are those of whole orders, or include other charges.
    chosen = divided if by_line else as_written
    return {code: price for code, (price, share) in chosen.items() if share >= 0.4 or not by_line}


def _commonest(item: Indices, prices: Floats, votes: Floats) -> dict[int, tuple[float, float]]:
    """Map each item to its price with the most votes, and that price's share of them."""
    values, codes = np.unique(prices, return_inverse=True)
    pairs, places = np.unique(item * len(values) + codes, return_inverse=True)
    tally, totals = np.bincount(places, votes), np.bincount(item, votes)
    items, price = np.divmod(pairs, len(values))
    # An item's price with the most votes comes last, and so replaces its others.
    rising = np.argsort(tally, kind="stable")
    return {int(items[k]): (float(values[price[k]]), float(tally[k] / totals[items[k]])) for k in rising.tolist()}
