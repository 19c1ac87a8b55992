"""What a column holds, as its name says and its cells show. The same evidence tells which row is the header."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from twoitem.files.dates import CLOCK, without_accents
from twoitem.files.numbers import is_number, number_readings
from twoitem.files.table import NO_VALUE, says_total
from twoitem.model.numerics import Floats
from twoitem.shop.sales.reading.columns import SalesColumn
from twoitem.shop.sales.reading.periods import time_readings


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
    "quantite qte quantita qta quantidade qtd unidades aantal antal antall stk ilosc 数量 "
    "stuckzahl verkauft verkaufte vendus vendidos venduti verkocht"
)
# These may be units or money.
SALES = word_set("sales sale demand volume count y amount value verkauf absatz ventas ventes")
MONEY = word_set(
    "price prices cost costs revenue turnover total subtotal profit margin "
    "discount tax vat money payment paid spend fee "
    "preis einzelpreis umsatz betrag precio importe prix montant eur usd gbp gross income cogs"
)
ITEM = word_set(
    "item product sku article artikel produkt produit producto articulo lineitem make model description dish 商品 "
    "prodotto articolo produto"
)
ITEM_GROUP = word_set(
    "category categ family brand type group line size dept department variant "
    "kategorie gruppe categorie categoria famille familia"
)
# Places that each have their own shelves. Sales are also split by the others.
_SHOPS = word_set(
    "store branch shop location outlet site warehouse filiale standort laden tienda sucursal magasin succursale "
    "negozio loja winkel vestiging filiaal filial butik butikk sklep 店舗 "
    "venue niederlassung geschaft verkaufsstelle boutique etablissement sede locatie"
)
BRANCH = _SHOPS | word_set("region country city channel")
RECEIPT = word_set(
    "receipt invoice transaction order ticket basket bill bon beleg rechnung txn trans check factura "
    "bestell bestellung commande pedido ordine"
)
VARIANT = word_set("variant variants variation variations option options variante varianten variacion declinaison")
# These may tell variants apart, or only describe an item.
FEATURE = word_set(
    "size colour color flavour flavor grosse groesse farbe taille couleur talla tamano taglia colore tamanho maat "
    "kleur ausfuhrung formato formaat misura rozmiar storlek størrelse"
)
_SIZES = word_set(
    "xs s m l xl xxl x extra mini small regular medium large "
    "klein mittel gross petit moyen grand pequeno mediano grande"
)
# What a day was like, which some files give beside each item's sales.
CONDITIONS = word_set(
    "temp temperature temperatur temperatura tmax tmin tavg rain rainfall precipitation precip prcp snow snowfall "
    "wind windspeed humidity sun sunshine cloud clouds pressure weather wetter regen niederschlag pluie lluvia meteo "
    "holiday holidays feiertag ferien ferie vacation vacances festivo weekend workday workingday closed event promo "
    "promotion footfall visitors"
)
QUALIFIERS = word_set(
    "mean avg average max min maximum minimum high low daily day public bank school state national is flag speed "
    "cover hours air c f deg celsius fahrenheit mm cm in kmh kph mph pct mittlere moyenne media jour dia"
)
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
NUMBERED = word_set(
    "shift till register terminal pos lane kasse table seat room floor aisle shelf size class level covers"
)
STATUS = word_set("status state zustand statut etat estado stato")
STAFF_OR_NOTES = word_set("cashier employee staff user note notes comment comments")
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
# What a spreadsheet shows for a formula that failed.
ERRORS = word_set("#n/a #ref! #value! #name? #div/0! #num! #null! #spill! #nv #bezug! #wert!")
UNKNOWN = ERRORS | NO_VALUE | {"?"}
_EMAIL_OR_PHONE = re.compile(r"[^@\s]@[^@\s]+\.[a-zA-Z]{2}|^\+\d[\d ()-]{8,}$")
# So many columns and rows are enough to tell.
_WIDEST, _FIRST_ROWS = 400, 5000


# A file can have a column for each of 5,000 items.
@lru_cache(maxsize=8192)
def words(name: str) -> frozenset[str]:
    """Split a name such as "Order Date", "order_date", "OrderDate" or "orderdate" into its words."""
    plain = without_accents(name[:200])
    plain = re.sub(r"(?<=[a-z])(?<!Mw)(?=[A-Z])", " ", plain).casefold()
    found = set(re.findall(r"[^\W\d_]+|\d+", re.sub(r"p(oint|unto) (de )?ven(te|ta|dita)", "store", plain)))
    stems = r"(order|invoice|receipt|product|item|unit|units|sales?|store|customer|stock|bestell|artikel|beleg|bon"
    stems += r"|produkt|filial|netto|brutto)"
    endings = r"(date|datum|id|no|nr|nummer|name|code|price|sold|qty|bezeichnung|preis|umsatz|betrag|gruppe)"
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


def is_about_shops(name: str) -> bool:
    """Return whether a name is that of a branch, as "Store no." is, and "Store type" and "Country" are not."""
    around = IDENTIFIER | word_set("name nom nombre nbr pos sales sale retail business de la du")
    return bool(words(name) & _SHOPS) and words(name) <= _SHOPS | around


def is_about_variants(name: str) -> bool:
    """Return whether a name is that of an item's variant, as "Option 1" is, and "Party size" is not."""
    found = {word for word in words(name) if not word.isdigit()}
    if {"price", "point"} <= found:
        return True
    # "Option1 Name" holds the word "Size", and "Option1 Value" the size.
    around = ITEM - {"sku"} | {"title", "value", "details", "line"} | (set() if "option" in found else {"name"})
    return bool(found & (VARIANT | FEATURE)) and found <= VARIANT | FEATURE | around


def is_personal(name: str, among_personal: bool = False) -> bool:
    """Return whether a name is that of a customer's detail. Among such columns, so are a bare "Name" and "City"."""
    found = words(name)
    if "status" in found and found <= {"status", "billing", "ship", "shipping"}:
        return False
    if found & _PERSONAL or ("name" in found and found & {"first", "last", "full", "given", "family"}):
        return True
    return among_personal and bool(found) and found <= _PLACES | {"name", "nom", "nombre", "company"}


@lru_cache(maxsize=4096)
def _kind(cell: Any) -> str:
    """Return "number", "time" or "text", or "" for a cell that says nothing."""
    if str(cell).casefold() in UNKNOWN:
        return ""
    return "number" if is_number(cell) else "time" if _is_time(cell) else "text"


def header_score(cells: Sequence[Any], below: Sequence[Sequence[Any]]) -> int:
    """Score a row as the header: a row of labels, unlike the cells below them. A row of data scores 0."""
    filled = {place: cell for place, cell in enumerate(cells[:_WIDEST]) if cell != ""}
    if len(filled) < 2 or not below or any(_EMAIL_OR_PHONE.search(str(cell)[:200]) for cell in filled.values()):
        return 0
    # Such a cell is no label, but part of a row that was split at the wrong delimiter.
    if any(len(re.findall(r"[,;\t]\S", str(cell)[:200])) > 3 for cell in filled.values()):
        return 0
    labels = {place: _kind(cell) for place, cell in filled.items()}
    under = {place: _kind_below(place, below) for place in filled}
    if any(kind == "time" == under[place] and _alike(filled[place], place, below) for place, kind in labels.items()):
        return 0
    known = DATE | ITEM | QUANTITY | SALES
    worded = [str(filled[place]) for place, kind in labels.items() if kind == "text"]
    telling = any(words(each) & known or grain_named(each) for each in worded)
    unlike = any(
        under[place] in ("number", "time") and under[place] != kind != "number" for place, kind in labels.items()
    )
    # Numbers can be labels too: of periods, or of items by their codes.
    numbers = [str(filled[place]).removesuffix(".0") for place, kind in labels.items() if kind == "number"]
    if numbers:
        if not all(map(str.isdigit, numbers)) or len(set(numbers)) < len(numbers):
            return 0
        counting = len(numbers) > 2 and set(np.diff([int(each[:12]) for each in numbers])) == {1}
        if not (
            counting or any(is_about_time(each) or words(each) <= known | IDENTIFIER | {"name"} for each in worded)
        ):
            return 0
    elif not unlike and not telling:
        return 0
    has_data = any(_kind(cell) in ("number", "time") for cell in below[0][:_WIDEST])
    covers = len(filled) + 1 >= sum(cell != "" for cell in below[0][:_WIDEST])
    periods = sum(kind == "time" for kind in labels.values())
    # Spanning the data counts most, above all with known words or periods. The width only settles a tie.
    return 1000 * (1 + has_data + unlike + covers * (2 + 4 * telling + 8 * (periods > 2))) + len(filled)


def _kind_below(place: int, below: Sequence[Sequence[Any]]) -> str:
    """Return the kind that most of a column's cells have, if its first one has it too."""
    kinds = [kind for row in below if place < len(row) and (kind := _kind(row[place]))]
    return kinds[0] if kinds and 2 * kinds.count(kinds[0]) >= len(kinds) else ""


def _alike(cell: Any, place: int, below: Sequence[Sequence[Any]]) -> bool:
    """Return whether a time can be read in the same way as one below it. The label "Mon" above dates cannot."""
    ways = time_readings(cell).keys()
    return any(ways & time_readings(row[place]).keys() for row in below if place < len(row))


def mostly(column: SalesColumn, test: Callable[[Any], Any], share: float = 0.7) -> bool:
    """Return whether at least a ``share`` of a column's known values pass a test."""
    counts = Counter(column.sample)
    known = [value for value in counts if str(value).casefold() not in UNKNOWN and not says_total(value)]
    passing = sum(counts[value] for value in known if test(value))
    return bool(known) and passing >= share * sum(counts[value] for value in known)


def is_error(value: Any) -> bool:
    return type(value) is str and value[:1] == "#" and value.casefold() in ERRORS


def _is_time(value: Any) -> bool:
    return bool(time_readings(value) or CLOCK.match(str(value)))


def holds_clocks(column: SalesColumn) -> bool:
    return mostly(column, lambda value: CLOCK.match(str(value)) and not time_readings(value))


def holds_numbers(column: SalesColumn) -> bool:
    return mostly(column, is_number, 0.5)


def holds_dates(column: SalesColumn) -> bool:
    return mostly(column, lambda value: any(each.dated for way, each in time_readings(value).items() if way != "year"))


def holds_sizes(column: SalesColumn) -> bool:
    """Return whether the values are such as "Small" and "Large". So are a "meta" column's, once its table is open."""
    sizes = {value for value in set(column.sample) if words(str(value)) and words(str(value)) <= _SIZES}
    # Two single letters could be anything, such as two shifts.
    is_range = len(sizes) > 2 or (len(sizes) == 2 and any(len(value) > 1 for value in sizes))
    return is_meta(column) or (is_range and mostly(column, sizes.__contains__))


def is_meta(column: SalesColumn) -> bool:
    """Return whether a column is a web shop's other details of a line, such as "size=Large,note=For Al"."""
    return "meta" in words(column.name) and not holds_numbers(column)


def holds_contacts(column: SalesColumn) -> bool:
    return mostly(column, lambda value: _EMAIL_OR_PHONE.search(str(value)[:200]), 0.3)


def holds_money(column: SalesColumn) -> bool:
    """Return whether the values have a currency sign, or have cents under a name that does not say units."""
    if mostly(column, lambda value: re.search("[$€£¥₹]", str(value)), 0.5):
        return True
    return in_cents(column) and is_generic(column.name) and not words(column.name) & QUANTITY


def in_cents(column: SalesColumn) -> bool:
    return mostly(column, lambda value: re.search(r"\d[.,]\d\d$", str(value)) and str(value)[-2:] != "00", 0.3)


def rough_numbers(column: SalesColumn, rows: int = _FIRST_ROWS) -> Floats:
    """Return the numbers in the first rows, with either decimal mark, and NaN for any other cell."""
    codes, places = np.unique(column.codes[:rows], return_inverse=True)
    readings = (number_readings(str(column.values[code])).values() for code in codes.tolist())
    return np.array([min(each, default=np.nan) for each in readings])[places]


def counts_periods(column: SalesColumn) -> bool:
    """Return whether a column of numbers behaves like time: it moves on in equal steps, and seldom turns back."""
    values = rough_numbers(column)
    values = values[np.isfinite(values)]
    steps, gaps = np.diff(values), np.diff(np.unique(values))
    if not len(gaps) or (values % 1).any():
        return False
    steps = steps[steps != 0]
    return bool(max((steps == gaps.min()).mean(), (steps == -gaps.min()).mean()) >= 0.7)


def different_rows(columns: Sequence[SalesColumn]) -> int:
    """Count the first rows that differ from each other in these columns."""
    return len(set(zip(*(column.codes[:_FIRST_ROWS].tolist() for column in columns), strict=True)))


def has_equal_rows(columns: Sequence[SalesColumn]) -> bool:
    return bool(columns) and different_rows(columns) < len(columns[0].codes[:_FIRST_ROWS])


def settled_by(column: SalesColumn, keys: Sequence[SalesColumn]) -> bool:
    """Return whether, among the first rows, those that agree in the ``keys`` agree in the column too."""
    return different_rows([*keys, column]) == different_rows(keys)


def splits_sales(column: SalesColumn, keys: Sequence[SalesColumn], paid: Sequence[SalesColumn]) -> bool:
    """Return whether a column of labels acts as a size or a branch does, though its name says nothing.

    It often tells apart rows with the same ``keys``, which are the time and the item. Either it tells all of them
    apart, or it settles the price. ``paid`` is empty, or the columns that should settle the price, and then it.
    """
    rows = len(column.codes[:_FIRST_ROWS])
    if not 1 < len(column.values) <= rows / 4 or holds_numbers(column) or mostly(column, _is_time):
        return False
    if different_rows([*keys, column]) - different_rows(keys) < max(4, rows / 20):
        return False
    sets_price = paid and settled_by(paid[-1], [*paid[:-1], column]) and not settled_by(paid[-1], paid[:-1])
    return bool(sets_price) or not has_equal_rows([*keys, column])


def varies_within(column: SalesColumn, key: SalesColumn) -> bool:
    """Return whether any two rows of the whole file agree in the ``key``, and differ in the column."""
    last = np.zeros(len(key.values), dtype=np.intp)
    last[key.codes] = column.codes
    return bool((last[key.codes] != column.codes).any())


def counts_units(column: SalesColumn, item: SalesColumn, times: Sequence[SalesColumn]) -> bool:
    """Return whether a column of numbers behaves like units sold, though its name does not say so.

    A code or a price stays the same for an item, a temperature for a day, and a serial number only rises.
    On the lines of a log, the commonest quantity is 1.
    """
    values = rough_numbers(column)
    if in_cents(column) or any(has_equal_rows(keys) and settled_by(column, keys) for keys in ([item], times)):
        return False
    if has_equal_rows([item, *times]):
        return bool((values == 1).mean() >= 0.4)
    return len(values) < 8 or not (np.diff(values) > 0).all()
