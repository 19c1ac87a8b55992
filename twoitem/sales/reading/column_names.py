"""What a column's name says that it holds."""

import re
import unicodedata
from functools import lru_cache


def _word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_GRAINS = {
    "week": _word_set("week wk weeks kw woche semaine semana yearweek weeknum"),
    "month": _word_set("month months monat mois mes mese yearmonth"),
    "quarter": _word_set("quarter qtr quartal trimestre"),
    "day": _word_set("day days tag jour dia"),
    "year": _word_set("year yr years jahr annee ano anno"),
}
DATE = _word_set("date datum fecha data datetime timestamp time ds when created period periode t zeit 日付 日期")
LATER_DATE = _word_set(
    "ship shipped shipping delivery delivered due birth updated paid fulfilled cancelled expiry launch end"
)
QUANTITY = _word_set(
    "quantity qty quantities units pieces pcs sold menge anzahl stuck cantidad "
    "quantite quantita quantidade aantal antal 数量"
)
# These may be units or money.
SALES = _word_set("sales sale demand volume count y amount value verkauf absatz ventas ventes")
MONEY = _word_set(
    "price prices cost costs revenue turnover total subtotal profit margin "
    "discount tax vat money payment paid spend fee "
    "preis umsatz betrag precio importe prix montant eur usd gbp gross income cogs"
)
ITEM = _word_set(
    "item product sku article artikel produkt produit producto articulo lineitem make model description dish 商品"
)
ITEM_GROUP = _word_set("category family brand type group line size dept department variant")
BRANCH = _word_set(
    "store branch shop location outlet site region country city warehouse channel filiale tienda magasin"
)
RECEIPT = _word_set("receipt invoice transaction order ticket basket bill bon beleg rechnung txn trans check factura")
IDENTIFIER = _word_set("id no nr num number code index key unnamed row")
# Columns that are neither items nor what sold of them.
OTHER = _word_set(
    "customer customers client member user staff cashier employee supplier note notes comment status weekday dow hour "
    "stock hand inventory backlog lead change growth diff pct percent share ratio avg average cumulative ytd temp "
    "temperature rain weather holiday promo promotion onpromotion open "
    "forecast budget target returned returns refunded "
    "rating age zip postal method currency weight"
)
_PADDING = _word_set(
    "of the per in net daily weekly monthly total number num no unit item items line lineitem order ordered transaction"
)


@lru_cache(maxsize=1024)
def words(name: str) -> frozenset[str]:
    """Split a name such as "Order Date", "order_date", "OrderDate" or "orderdate" into its words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(c))
    found = set(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))
    stems = r"(order|invoice|receipt|product|item|unit|units|sales?|store|customer|stock|bestell|artikel|beleg|bon)"
    endings = r"(date|datum|id|no|nr|nummer|name|code|price|sold|qty)"
    for word in list(found):
        if joined := re.fullmatch(stems + endings, word):
            found = found - {word} | {joined[1], joined[2].replace("nummer", "nr")}
    return frozenset(found | ({"pct"} if "%" in name else set()) | ({"money"} if re.search("[$€£¥]", name) else set()))


def grain_named(name: str) -> str | None:
    """Return the length of period that a name gives, such as "week" for "Week no.". "Day of week" gives none."""
    grains = [grain for grain, known in _GRAINS.items() if known & words(name)]
    return None if not grains or {"day", "week"} <= set(grains) else grains[0]


def is_generic(name: str) -> bool:
    """Return whether a name says only "units sold" or the like, and so does not name an item."""
    return bool(words(name) & (QUANTITY | SALES)) and words(name) <= QUANTITY | SALES | _PADDING
