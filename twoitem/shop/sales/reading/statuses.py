"""Lines that are not sales: those of cancelled and refunded orders, and shipping, tips and fees."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.shop.sales.reading import evidence
from twoitem.shop.sales.reading.columns import SalesColumn
from twoitem.shop.sales.reading.evidence import words
from twoitem.shop.sales.reading.periods import time_readings

_CANCELLED = re.compile(
    r"cancel+ed|cancel+ation|cancel|void|voided|deleted|trash|draft|abandoned|reversed|storniert|storno|abgebrochen"
    r"|annulee?|cancelad[oa]|anulad[oa]|annullat[oa]|geannuleerd|anulowane|annulleret|makulerad|キャンセル"
)
_REFUNDED = re.compile(
    r"refunded|returned|(zu)?(ruck)?erstattete?|remboursee?|reembolsad[oa]|rimborsat[oa]|terugbetaald|devuelt[oa]"
)
# A failed or expired payment undoes a sale, and a quotation is none yet. A failed refund or delivery is no matter.
_FAILED = evidence.word_set(
    "failed declined rejected denied expired quotation fehlgeschlagen abgelehnt abgelaufen echouee echoue expiree "
    "fallido caducado fallito scaduto falhado expirado mislukt verlopen"
)
_AFTER_THE_SALE = evidence.word_set("refund return cancellation cancelation cancel delivery")
_PARTLY = re.compile(r"part|partly|par[tcz]i[ae]l\w*|teilweise|gedeeltelijk|deels")
_NOT_YET = evidence.word_set("not no non nicht pending requested request awaiting")
_COUNTS_AS_SOLD = evidence.word_set(
    "paid unpaid complete completed closed open ok done success successful succeeded approved accepted confirmed new "
    "pending processing hold awaiting authorized authorised captured settled sale sales sold payment active ready "
    "shipped unshipped dispatched delivered fulfilled unfulfilled collected restocked refund return "
    "bezahlt abgeschlossen versendet offen paye payee terminee livree pagado completado pagato completato betaald "
    "afgerond fertiggestellt"
)
# A column of statuses has no more values than this.
_FEW = 20
_YES = {"yes", "y", "true", "1", "1.0", "x", "ja", "oui", "si"}
_FLAG_WORDS = {"at", "on", "date", "is", "order", "was", "fully", "reason"}
_KIND_WORDS = evidence.RECEIPT | {"type", "event", "kind", "sale", "line", "entry", "item", "row"}
_GOODS = {"product", "item", "line item", "line_item", "goods", "merchandise"}
_ONLY_MONEY = evidence.word_set("payout label fee fees hold dispute claim chargeback transfer adjustment deposit")
_CHARGES = evidence.word_set(
    "shipping delivery postage freight carriage tip tips gratuity fee fees surcharge charge charges discount tax vat "
    "rounding versand versandkosten porto trinkgeld gebuhr livraison pourboire frais envio propina "
    "verzendkosten spedizione"
)
_ANY_CHARGE = re.compile("|".join(sorted(_CHARGES)))
_KINDS_OF_CHARGE = evidence.word_set(
    "standard express expedited priority economy free flat rate local domestic international overnight next same day "
    "home uk us eu and handling packing packaging service card credit processing transaction booking payment sales "
    "cost costs protection insurance upgrade extra additional driver staff team auto custom for the de pct money "
    "ups usps fedex dhl dpd royal mail courier ground tracked first second st nd class port gastos spese di"
)
# "Custom Amount" is Square's name for an amount typed at the till.
_OTHER_CHARGES = re.compile(
    r"(?i)custom amount|p ?& ?p|(\S+ )?package protection"
    r"|(\S+ ){1,2}(fees?|surcharge)|(shipping|delivery|tip) ?(:|- ).*"
)


def is_charge(item: str) -> bool:
    """Return whether a name is that of a charge, as "Express shipping" is, and "Shipping box" is not."""
    name = re.sub(r"\(.*\)", "", item).strip()
    # Splitting thousands of names into words is slow, and few have any of these letters in a row.
    if not name.isascii() or _ANY_CHARGE.search(name.casefold()):
        found = {word for word in words(name) if not word.isdigit()}
        if found & _CHARGES and found <= _CHARGES | _KINDS_OF_CHARGE:
            return True
    return bool(_OTHER_CHARGES.fullmatch(name))


def charge_lines(kinds: SalesColumn) -> Mask:
    """Mark the charges in a column that tells them from goods. Beside "Pickup", "Delivery" is no charge."""
    has_goods = any(str(value).casefold() in _GOODS for value in kinds.values)
    return kinds.marks(lambda value: has_goods and is_charge(str(value)))


def without_goods(kinds: SalesColumn, has_units: Mask) -> Mask:
    """Mark the kinds of line that never have units, or that a marketplace lists beside orders, such as payouts."""
    has_orders = any(str(value).casefold() in ("order", "sale") for value in kinds.values)
    only_money = kinds.marks(lambda value: has_orders and bool(words(str(value)) & _ONLY_MONEY))
    return np.asarray(only_money | (np.bincount(kinds.codes, has_units) == 0)[kinds.codes])


def counts_refunds(name: str) -> bool:
    """Return whether a name is that of the units of a line that came back, as "Refunded qty" is."""
    back = {word for word in words(name) if word == "refund" or _REFUNDED.fullmatch(word)}
    around = evidence.QUANTITY | {"item", "items", "line", "lineitem"}
    return bool(back and words(name) & (evidence.QUANTITY | {"items"})) and words(name) - back <= around


def _is_flag(name: str) -> bool:
    """Return whether a column is such as "Cancelled at" or "Voided", which is filled in only for such orders."""
    rest = words(name) - _FLAG_WORDS
    return len(rest) == 1 and any(pattern.fullmatch(min(rest)) for pattern in (_CANCELLED, _REFUNDED))


def is_kind(name: str) -> bool:
    return bool(words(name) & {"type", "event", "kind"}) and words(name) <= _KIND_WORDS


@lru_cache(maxsize=1024)
def _meaning(status: str) -> str:
    """Return "cancelled", "refunded" or "sold", or "" for a status in words that are not known."""
    # A reason may follow, as in "Cancelled (no payment)". A partial refund changes nothing about the rest.
    clauses = [
        clause
        for clause in map(evidence.words, re.split(r"[(,:;/]| - ", status))
        if not (any(map(_PARTLY.fullmatch, clause)) and any(map(_REFUNDED.fullmatch, clause)))
    ]
    if not clauses or any(_PARTLY.fullmatch(word) for clause in clauses for word in clause):
        return "sold"
    for clause in clauses:
        if clause & _NOT_YET or (clause & _FAILED and clause & _AFTER_THE_SALE):
            continue
        if clause & _FAILED or any(map(_CANCELLED.fullmatch, clause)):
            return "cancelled"
        if any(map(_REFUNDED.fullmatch, clause)) or ("refund" in clause and clause & {"full", "issued", "completed"}):
            return "refunded"
    return "sold" if words(status) & (_COUNTS_AS_SOLD | _NOT_YET | _FAILED) else ""


def tells_status(column: SalesColumn) -> bool:
    """Return whether a column's name, or else its values, say what became of an order or what kind a line is."""
    if words(column.name) & evidence.STATUS or _is_flag(column.name) or is_kind(column.name):
        return True
    if len(column.values) > _FEW or words(column.name) & evidence.ITEM:
        return False
    short = [str(value) for value in column.values if value != ""]
    meanings = [_meaning(value) if len(value.split()) <= 3 else "" for value in short]
    return bool({"cancelled", "refunded"} & {*meanings}) and 3 * meanings.count("") <= len(meanings)


def unknown_statuses(column: SalesColumn) -> list[str]:
    """Return the values under a name such as "Status" that could mean anything."""
    values = [value for value in column.values if type(value) is str and value] if len(column.values) <= _FEW else []
    # "State" and "Estado" may be where a customer lives.
    is_status = "status" in words(column.name) or (words(column.name) & evidence.STATUS and any(map(_meaning, values)))
    return [value for value in values if is_status and not _meaning(value)]


def _says(meaning: str, column: SalesColumn) -> Mask:
    if not _is_flag(column.name):
        return column.marks(lambda value: _meaning(str(value)) == meaning)
    is_this, is_reason = _meaning(column.name) == meaning, "reason" in words(column.name)
    # Under "Returned", a 1 among other numbers is a count and not a yes.
    counts = any(re.fullmatch(r"[2-9]\d{0,3}(\.\d+)?", str(value)) for value in column.values[:100])
    says_yes = (lambda value: str(value).casefold() not in evidence.UNKNOWN | {"0", "no"}) if is_reason else _is_yes
    return column.marks(lambda value: is_this and not counts and says_yes(value))


def _is_yes(value: Any) -> bool:
    return str(value).casefold() in _YES or any(each.dated for each in time_readings(value).values())


def first_lines(order: SalesColumn, time: SalesColumn | None) -> Indices:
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


def with_refunds_negative(units: Floats, statuses: Sequence[SalesColumn]) -> Floats:
    """Some tills write a refund as a positive quantity on a line of the type "Refund"."""
    for column in statuses:
        refund = column.marks(lambda value: str(value).casefold() in ("refund", "return"))
        if refund.any() and not (units[:, refund] < 0).any():
            units = np.where(refund, -units, units)
    return units


def undone(statuses: Sequence[SalesColumn], units: Floats, item: Indices, order: Indices | None) -> Mask:
    """Mark the rows of cancelled, voided and wholly refunded orders.

    A negative line goes only with the sale that it takes back. Where that sale stays, so does the line, to be netted.
    """
    nothing = np.zeros(len(units), dtype=bool)
    cancelled, refunded = (
        np.any([nothing, *(_says(kind, each) for each in statuses)], axis=0) for kind in ("cancelled", "refunded")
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
