"""The headers that tills and web shops give an item's amounts: a name, and other words that say more about it.

"Cost (case of 6)" is the cost of six, "In stock [High Street]" is the stock, and "Stock (min)" is not.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from twoitem.files.headers import counted_in, names_money, split_header
from twoitem.files.table import plain_name
from twoitem.shop.sales.wording import GROSS, NET, TAX, WITH, WITHOUT
from twoitem.shop.tables.columns import COLUMNS

# Other names of each amount, without spaces or accents. They rank after the column's own, and an earlier one first.
_OTHER_NAMES = {
    "unit_cost": [
        "cost(per)?item|(supply|supplier|vendor|buy|buying)(price|cost)|purchase(cost|rate)|costofgoods|cogs",
        "(preciode|precode)?(cost[eo]|custo)|preciodecompra|prixdachat|cout|einkaufspreis|ek|inkoopprijs",
    ],
    "price": ["sellprice|preciodeventa|precodevenda|prixdevente|verkaufspreis|vk|verkoopprijs",
              "precio|preco|prix|preis|prezzo|prijs", "rrp|retail"],
    "on_hand": [
        "(quantity|qty|units)(onhand|instock)|(onhand|stock|inventory)(quantity|qty|count|level)|current(quantity|qty)",
        "inventory|[qs]oh|(en)?inventario|enstock|existencias?|estoque|(lager)?bestand|auflager|giacenza|voorraad",
        "(quantity|qty)?available(quantity|qty)?",
    ],
    "minimum_quantity": ["min(imum)?order(qty|quantity)"],
}  # fmt: skip
AMOUNTS = tuple(_OTHER_NAMES)
# These may be the stock, a pack's size or a usual order.
_QUANTITY = (
    "quantity|qty|units|count|balance|left|remaining|menge|anzahl|lager|vorrat|verfugbar|cantidad|unidades|saldo"
    "|disponi(ble|bile|vel)|quantit[ae]|quantidade|aantal"
)
_NO_EFFECT = (
    r"(?:per |a )?(?:units?|items?|pieces?|pcs?|each|ea|bottles?|pairs?)|default|variant|current|average|avg"
    r"|standard|actual|available|counted|today|now|qty|quantity|no|in|on|at|of|de|the|unitario|unitaire|aktueller"
)
_TAX = rf"(?:[0-9]+ |percent )*(?:{TAX})"
_NET = rf"(?:{WITHOUT}) {_TAX}|{_TAX} e[sx]cl\w*|{NET}"
_GROSS = rf"(?:{WITH}) {_TAX}|{_TAX} incl\w*|{GROSS}"
NUMBER_WORDS = {"dozens?|doz|douzaines?|dutzend|docenas?": 12, "pence|cents?|p": 100}
# A shop may buy these and sell them whole, or sell what is in them.
SOLD_WHOLE = ("bag", "sack", "tray", "tub", "bundle", "roll", "sleeve", "keg", "pallet")
_PACKS = rf"(?:{'|'.join(SOLD_WHOLE)}|outer)s?|cs|pk|colis|vpe|gebinde|confezione|caixa|doos"
# With one of these words, a column holds some other number than the stock.
_NOT_THE_STOCK = (
    r"min|minim\w+|mindest|max|maxim\w+|low|baj[ao]s?|baix[ao]|faible|bas|niedriger|alerte?|warning|threshold|re ?order"
    r"|restock|point|par|safety|buffer|target|ideal|optim\w+|soll|incoming|outgoing|order|ordered|transit|committed"
    r"|reserved|allocated|unavailable|forecast\w*|expected|new|old|previous|last|year|month|sold|value|valor|percent"
    r"|track\w*|status|for|sale|included|composite|code|id|number|days|date"
)
# Of several headers for one amount, that with the lowest rank is taken. These add to its name's place in the lists.
_VAGUE_NAME, _MORE_WORDS, _EACH_STEP_OF_TAX, _PER_PACK, _IN_DOUBT = 99, 100, 300, 1000, 10_000
_PLACE = r"shop|store|outlet|branch|warehouse|location|shelf|street|road|main"


class Amount(NamedTuple):
    """What a header says. Its numbers count ``per`` this, such as "case" or "kg", which holds ``size`` units if known.

    Words that are not understood make it ``doubtful`` that this is the column, or else leave its unit ``unclear``.
    """

    column: str
    rank: int
    place: str = ""
    per: str = ""
    is_pack: bool = False
    size: int = 0
    unclear: bool = False
    doubtful: bool = False


def _plain_words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\b[x×])(?=[0-9])|(?<=[0-9])(?=p[ac]*k)", " ", header[:200])
    spaced = spaced.replace("/", " per ").replace("%", " percent ")
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def _without(pattern: str, words: str) -> str:
    return " ".join(re.sub(rf"\b(?:{pattern})\b", " ", words).split())


def _has(pattern: str, words: str) -> bool:
    return _without(pattern, words) != words


_NAMES = [
    (re.compile(pattern), key, rank)
    for key, others in _OTHER_NAMES.items()
    for own in [COLUMNS["items"][key]]
    for rank, pattern in enumerate([*map(plain_name, (key, own.label, *own.also)), *others])
] + [(re.compile(_QUANTITY), "on_hand", _VAGUE_NAME)]


@lru_cache(maxsize=4096)
def amount_of(header: str, beside: tuple[str, ...] = ()) -> Amount | None:
    """Read a header that stands ``beside`` others. Words that end several of them are the name of a place."""
    outside = _plain_words(re.sub(r"\(.*?\)|\[.*?\]", " ", header[:200])).split()[:12]
    # The longest run of words that is a name, and of equal ones the first.
    runs = sorted(combinations(range(len(outside) + 1), 2), key=lambda run: run[0] - run[1])
    named = ((a, b, *name[1:]) for a, b in runs for name in _NAMES if name[0].fullmatch("".join(outside[a:b])))
    if not (found := min(named, key=lambda each: each[3] == _VAGUE_NAME, default=None)) or header.endswith("?"):
        return None
    start, end, column, rank = found
    before, after = " ".join(outside[:start]), " ".join([*outside[end:], *_bracketed(header)])
    place = after if _is_place(after, header, beside) else ""
    words = f"{before} {after.removesuffix(place)}".strip()
    if column == "on_hand":
        # "In stock [New Street]" may be the stock after all.
        other = words if not _has(_PLACE, after) else before
        if _has(_NOT_THE_STOCK, other) or (not place and names_money(split_header(header)[1])):
            return None
    said = read_words(column, words)
    # Other words in brackets leave a cost a cost, as in "Cost (wholesale)". Outside them they may not: "Labour cost".
    loose = bool(_unknown(" ".join(outside[:start] + ([] if place else outside[end:]))))
    doubtful = loose or rank == _VAGUE_NAME or (column == "on_hand" and not place and bool(_unknown(after)))
    rank += said.rank + _MORE_WORDS * (end - start < len(outside)) + _IN_DOUBT * (loose or rank == _VAGUE_NAME)
    return said._replace(rank=rank, place=place, doubtful=doubtful)


def _bracketed(header: str) -> list[str]:
    return _plain_words(" ".join(re.findall(r"\(.*?\)|\[.*?\]", header[:200]))).split()


def _unknown(words: str) -> str:
    """Return the words that say nothing of tax, money, a pack or a measure."""
    rest = _without(f"{_NET}|{_GROSS}|{_NO_EFFECT}|{_PACKS}|per|par|pro|por|je|a|x|[0-9]+", words)
    rest = _without("|".join(NUMBER_WORDS), rest)
    return " ".join(word for word in rest.split() if not (names_money(word) or counted_in(word)[0]))


def _is_place(words: str, header: str, beside: tuple[str, ...]) -> bool:
    if not _without(_NOT_THE_STOCK, _unknown(words)) or words.startswith("per ") or _unit_words(words):
        return False
    if any(_plain_words(other).endswith(f" {words}") for other in beside if other != header):
        return True
    return not _has(_NOT_THE_STOCK, words) and _has(_PLACE, words)


def _unit_words(words: str) -> bool:
    """Whether all the unknown words could change a number, as "pence" and "thousands" do."""
    return bool(rest := _unknown(words)) and not split_header(rest)[0]


def read_words(column: str, words: str) -> Amount:
    """Read what the words beside a name say of tax and of packs."""
    words = _plain_words(words)
    tax = 0 if _has(_NET, words) else 2 if _has(_GROSS, words) else 1
    words = _without(f"{_NET}|{_GROSS}|{_NO_EFFECT}|20[0-9][0-9]", words)
    words = _without("per order", words) if column == "minimum_quantity" else words
    own = re.search(rf"\b(?:{_PACKS})\b", words)
    per, is_pack = (own[0].removesuffix("s"), True) if own else counted_in(words)
    # A number counts units only beside a pack or after "per": "Price 2" is not the price of two.
    numbers = re.findall("[0-9]+", words)
    sizes = [int(each) for each in numbers if int(each) and (is_pack or _has(f"(?:per|par|pro|por|x) {each}", words))]
    stray_number = len(sizes) < len(numbers) or (numbers and per and not is_pack)
    sizes += [size for name, size in NUMBER_WORDS.items() if _has(name, words)]
    stray_words = _unknown(words) if sizes or per else _has("per|percent", words) or _unit_words(words)
    unclear = bool(stray_number or stray_words or len(sizes) > 1)
    is_pack = is_pack or bool(sizes)
    rank = _EACH_STEP_OF_TAX * tax + _PER_PACK * is_pack
    return Amount(column, rank, "", per, is_pack, sizes[0] if sizes else 0, unclear)
