"""Lines that are not sales: those of cancelled and refunded orders, and shipping, tips and fees."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem.files.columns import Column
from twoitem.files.dates import time_readings
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.sales.reading import column_names as names

_CANCELLED = re.compile(
    r"cancel+ed|cancel+ation|cancel|void|voided|failed|declined|deleted|trash|draft|storniert|storno|annulee?"
    r"|cancelad[oa]|anulad[oa]|annullat[oa]|geannuleerd"
)
_REFUNDED = re.compile(r"refunded|returned|erstattet|ruckerstattet|remboursee?|reembolsad[oa]|rimborsat[oa]")
_NOT_WHOLLY = {"partial", "partially", "partly", "part", "not", "no", "non", "pending", "requested", "teilweise"}
_YES = {"yes", "y", "true", "1", "1.0", "x", "ja", "oui", "si"}
_FLAG_WORDS = {"at", "on", "date", "is", "order", "was", "fully"}
_KIND_WORDS = names.RECEIPT | {"type", "event", "kind", "sale", "line", "entry"}
_CHARGES = names.word_set(
    "shipping delivery postage freight carriage tip tips gratuity fee fees surcharge charge charges discount tax vat "
    "rounding versand versandkosten porto trinkgeld gebuhr livraison pourboire frais envio propina"
)
_KINDS_OF_CHARGE = names.word_set(
    "standard express expedited priority economy free flat rate local domestic international overnight next same day "
    "home uk us eu and handling packing packaging service card credit processing transaction booking payment sales "
    "cost costs protection insurance upgrade extra additional driver staff team auto custom for the de pct money"
)


def is_charge(item: str) -> bool:
    """Return whether a name is that of a charge, as "Express shipping" is, and "Shipping box" is not."""
    name = re.sub(r"\(.*\)", "", item).strip()
    found = {word for word in names.words(name) if not word.isdigit()}
    if found & _CHARGES and found <= _CHARGES | _KINDS_OF_CHARGE:
        return True
    # Square's name for an amount typed at the till.
    return bool(re.fullmatch(r"(?i)custom amount|(\S+ ){1,2}(fees?|surcharge)|(shipping|delivery|tip) ?(:|- ).*", name))


def _is_flag(name: str) -> bool:
    """Return whether a column is such as "Cancelled at" or "Voided", which is filled in only for such orders."""
    rest = names.words(name) - _FLAG_WORDS
    return len(rest) == 1 and any(pattern.fullmatch(min(rest)) for pattern in (_CANCELLED, _REFUNDED))


def _is_kind(name: str) -> bool:
    return bool(names.words(name) & {"type", "event", "kind"}) and names.words(name) <= _KIND_WORDS


def tells_status(name: str) -> bool:
    return bool(names.words(name) & names.STATUS) or _is_flag(name) or _is_kind(name)


def _says(pattern: re.Pattern[str], column: Column) -> Mask:
    if _is_flag(column.name):
        is_this = any(map(pattern.fullmatch, names.words(column.name)))
        # Under "Returned", a 1 among other numbers is a count and not a yes.
        counts = any(re.fullmatch(r"[2-9]\d{0,3}(\.\d+)?", str(value)) for value in column.values[:100])
        return column.marks(lambda value: is_this and not counts and _is_yes(value))

    def says(value: Any) -> bool:
        found = names.words(str(value))
        return any(map(pattern.fullmatch, found)) and not found & _NOT_WHOLLY

    return column.marks(says)


def _is_yes(value: Any) -> bool:
    return str(value).casefold() in _YES or any(each.dated for each in time_readings(value).values())


def first_lines(order: Column, time: Column | None) -> Indices:
    """Return for each row the first row of its order. A till may number its receipts afresh each day."""
    rows = np.arange(len(order.codes))
    untimed = time.empty if time else np.zeros(len(rows), dtype=bool)
    # A line with no time belongs to the order above, unless it names another.
    follows = untimed & (order.empty | (order.codes == np.roll(order.codes, 1)))
    above = np.maximum.accumulate(np.where(follows, 0, rows))
    keys = np.where(order.empty, len(order.values) + rows, order.codes)
    keys = keys * len(time.values) + time.codes if time else keys
    _, firsts, places = np.unique(keys[above], return_index=True, return_inverse=True)
    return firsts[places]


def for_whole_orders(column: Column, first: Indices) -> Column:
    """If a column is filled in only on the first lines of orders, give their other lines the same value."""
    later = first != np.arange(len(first))
    return column.take(first) if column.empty[later].all() else column


def with_refunds_negative(units: Floats, statuses: Sequence[Column]) -> Floats:
    """Some tills write a refund as a positive quantity on a line of the type "Refund"."""
    for column in statuses:
        refund = column.marks(lambda value: str(value).casefold() in ("refund", "return"))
        if refund.any() and not (units[:, refund] < 0).any():
            units = np.where(refund, -units, units)
    return units


def undone(statuses: Sequence[Column], units: Floats, item: Indices, order: Indices | None) -> Mask:
    """Mark the rows of cancelled, voided and wholly refunded orders.

    A negative line goes only with the sale that it takes back. Where that sale stays, so does the line, to be netted.
    """
    nothing = np.zeros(len(units), dtype=bool)
    cancelled, refunded = (
        np.any([nothing, *(_says(kind, each) for each in statuses)], axis=0) for kind in (_CANCELLED, _REFUNDED)
    )
    marked, negative = cancelled | refunded, units < 0
    gone = marked & ~negative
    if not gone.any() or not negative.any():
        return gone
    # A refund is matched with a sale of its own order first, and then with any refunded sale of its item.
    left: dict[int, float] = {}
    if order is not None:
        keys = order * (item.max() + 1) + item
        own = negative & np.isin(keys, keys[gone])
        open_sales = gone & ~np.isin(keys, keys[own])
        negative &= ~np.isin(keys, keys[units > 0])
        gone = gone | own
    else:
        open_sales = gone.copy()
    for row in np.flatnonzero(negative).tolist():
        if (code := int(item[row])) not in left:
            of_item = open_sales & (item == code) & (marked if marked[row] else refunded)
            left[code] = np.nansum(units[of_item])
        if left[code] >= -units[row]:
            left[code] += units[row]
            gone[row] = True
    return gone
