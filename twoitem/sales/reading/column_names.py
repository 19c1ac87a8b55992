"""What a column's name says that it holds."""

import re
import unicodedata
from functools import lru_cache


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_GRAINS = {
    "week": word_set("week wk weeks kw woche semaine semana yearweek weeknum"),
    "month": word_set("month months monat mois mes mese yearmonth"),
    "quarter": word_set("quarter qtr quartal trimestre"),
    "day": word_set("day days tag jour dia"),
    "year": word_set("year yr years jahr annee ano anno"),
}
DATE = word_set("date datum fecha data datetime timestamp time ds when created period periode t zeit 日付 日期")
LATER_DATE = word_set(
    "ship shipped shipping dispatched delivery delivered due updated modified paid fulfilled completed end"
)
NEVER_THE_SALE = word_set("birth birthday dob born expiry expires launch added cancelled canceled refunded voided")
QUANTITY = word_set(
    "quantity qty quantities units pieces pcs sold menge anzahl stuck cantidad "
    "quantite qte quantita qta quantidade qtd unidades aantal antal antall stk ilosc 数量"
)
# These may be units or money.
SALES = word_set("sales sale demand volume count y amount value verkauf absatz ventas ventes")
MONEY = word_set(
    "price prices cost costs revenue turnover total subtotal profit margin "
    "discount tax vat money payment paid spend fee "
    "preis umsatz betrag precio importe prix montant eur usd gbp gross income cogs"
)
ITEM = word_set(
    "item product sku article artikel produkt produit producto articulo lineitem make model description dish 商品"
)
ITEM_GROUP = word_set("category family brand type group line size dept department variant")
BRANCH = word_set("store branch shop location outlet site region country city warehouse channel filiale tienda magasin")
RECEIPT = word_set("receipt invoice transaction order ticket basket bill bon beleg rechnung txn trans check factura")
IDENTIFIER = word_set("id no nr num number code index key unnamed row")
# Columns that are neither items nor what sold of them.
OTHER = word_set(
    "customer customers client member user staff cashier employee supplier note notes comment status weekday dow hour "
    "stock hand inventory backlog lead change growth diff pct percent share ratio avg average cumulative ytd temp "
    "temperature rain weather holiday promo promotion onpromotion open "
    "forecast budget target returned returns refunded "
    "rating age zip postal method currency weight"
)
# Numbers under these names may look like units, but are more often labels.
NUMBERED = word_set("till register terminal pos lane kasse table seat room floor aisle shelf size class level covers")
STATUS = word_set("status state zustand statut etat estado stato")
STAFF_OR_NOTES = word_set("cashier employee staff user note notes comment comments meta")
# Columns about a person, whose values are neither shown nor kept.
_PERSONAL = STAFF_OR_NOTES | word_set(
    "customer customers client buyer recipient member username guest patient contact "
    "email mail phone telephone tel mobile address street zip zipcode postcode postal billing ship shipping "
    "surname firstname lastname birth birthday dob ip iban message personalization "
    "kunde kunden kundenname vorname nachname strasse adresse plz telefon cliente apellido direccion telefono prenom"
)
_PLACES = word_set("city town country state province region ort stadt land ville pays ciudad pais")
_PADDING = word_set(
    "of the per in net daily weekly monthly total number num no unit item items line lineitem order ordered transaction"
)


@lru_cache(maxsize=1024)
def words(name: str) -> frozenset[str]:
    """Split a name such as "Order Date", "order_date", "OrderDate" or "orderdate" into its words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(c))
    found = set(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))
    stems = r"(order|invoice|receipt|product|item|unit|units|sales?|store|customer|stock|bestell|artikel|beleg|bon)"
    endings = r"(date|datum|id|no|nr|nummer|name|code|price|sold|qty|bezeichnung)"
    for word in list(found):
        if joined := re.fullmatch(stems + endings, word) or re.fullmatch(r"(\w+)(status)", word):
            found = found - {word} | {joined[1], joined[2].replace("nummer", "nr")}
    return frozenset(found | ({"pct"} if "%" in name else set()) | ({"money"} if re.search("[$€£¥]", name) else set()))


def grain_named(name: str) -> str | None:
    """Return the length of period that a name gives, such as "week" for "Week no.". "Day of week" gives none."""
    grains = [grain for grain, known in _GRAINS.items() if known & words(name)]
    return None if not grains or {"day", "week"} <= set(grains) else grains[0]


def is_generic(name: str) -> bool:
    """Return whether a name says only "units sold" or the like, and so does not name an item."""
    return bool(words(name) & (QUANTITY | SALES)) and words(name) <= QUANTITY | SALES | _PADDING


def is_about_time(name: str) -> bool:
    """Return whether a name is that of a time, as "Week ending" and "Order date" are, and "Day cream" is not."""
    times = DATE.union(*_GRAINS.values())
    around = word_set(
        "at on of the start starting beginning commencing end ending ended iso fiscal calendar retail local utc gmt "
        "sale sales sold purchase business trading report"
    )
    rest = {word for word in words(name) - times - around - RECEIPT - IDENTIFIER if not word.isdigit()}
    return bool(words(name) & times) and not rest


def is_about_items(name: str) -> bool:
    """Return whether a name says only that its column names the item, whatever the values look like."""
    return bool(words(name) & ITEM) and words(name) <= ITEM | {"name", "title"}


def is_personal(name: str, among_personal: bool = False) -> bool:
    """Return whether a name is that of a customer's detail. Among such columns, so are a bare "Name" and "City"."""
    found = words(name)
    if "status" in found and found <= {"status", "billing", "ship", "shipping"}:
        return False
    if found & _PERSONAL or ("name" in found and found & {"first", "last", "full", "given", "family"}):
        return True
    return among_personal and bool(found) and found <= _PLACES | {"name", "nom", "nombre", "company"}
