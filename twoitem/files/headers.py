"""A header split into its name and its unit: "Annual demand ('000)" is "demand", in thousands a year.

This only finds the words and puts them into plain English. ``values.read_unit`` says what they mean.
"""

import re
import unicodedata
from functools import lru_cache

from twoitem.errors import TwoItemError
from twoitem.files.numbers import CURRENCY
from twoitem.files.table import plain_name
from twoitem.files.values import NO_UNIT, Unit, read_unit, read_value
from twoitem.model.fields import Field

# English first, then French, German, Spanish, Portuguese, Italian and Dutch.
_TIMES = {
    "year": r"years?|yrs?|yearly|annual(?:ly|i[sz]ed)?|annum|p\.? ?a\.?|(?:(?<=par )|(?<=/))an|années?|annuel\w*"
    r"|jahr\w*|jährlich\w*|años?|anos?|anual\w*|ann[oi]|annu[aoe]|annual[ei]|jaar\w*",
    "quarter": r"quarters?|qtrs?|quarterly|trimestr\w+|quartal\w*|kwartaal\w*",
    "month": r"months?|mths?|monthly|mois|mensuel\w*|monat\w*|m[eê]s|mes[ei]s?|mens[ua]a?l\w*|mensil[ei]|maand\w*",
    "2 week": r"fortnight(?:ly)?",
    "week": r"weeks?|wks?|weekly|semaines?|hebdo\w*|woche\w*|wöchentlich\w*|seman\w+|settiman\w+|wek(?:en|elijks\w*)",
    "day": r"days?|daily|jours?|journali\w+|quotidien\w*|tag(?:en?|es\w*)?|täglich\w*|d[ií]as?|di[aá]ri[ao]s?|giorn\w+"
    r"|dag(?:en|elijks\w*)?",
    "hour": r"hours?|hrs?|hourly|heures?|stunden?|horas?",
}
_AMOUNTS = {
    "thousand": r"thousands?|(?<![,.])['’]?000['’]?s?|[x×] ?1[,.' ]?000|1[,.' ]?000['’]?s|(?-i:k)"
    r"|milliers?|tausend|tsd\.?|miles|migliaia|milhares",
    "million": r"millions?|mn|mio\.?|millionen|millones|milioni",
    "hundred": r"hundreds?",
    "%": r"per ?cent(?:age)?|pct|prozent|pourcent(?:age)?|porcentaje|percentuale",
    "of cost": r"(?:fraction|share|proportion)(?: of (?:the )?(?:unit |item )?(?:cost|value))?",
}
_MEASURES = r"kg|kilo(?:gram)?s?|lbs?|ton(?:ne)?s?|lit(?:re|er)s?|gallons?|met(?:re|er)s?|bottles?"
_PACKS = (
    r"cases?|box(?:es)?|packs?(?! ?size)|cartons?|ctns?|pallets?|crates?|bags?|dozens?|doz|pairs?"
    r"|caisses?|palettes?|douzaines?|kartons?|kisten?|paletten|dutzend|cajas?|docenas?"
)
# These change a number too, but are only asked about.
_UNCLEAR = r"cents|pence|lakhs?|crores?|billions?|bn|(?-i:[KM])|(?:bi|semi|half)[- ]?(?:week|month|year|annual)\w*"
_MONEY = rf"{CURRENCY}|euros?|dollars?|RON|TRY|RUB|UAH|KRW|SGD|HKD|THB|IDR|MYR|PHP|AED|ILS|KES|NGN|RMB"
_PER = r"(?:\b(?:per|par|pro|je|por|al|a|each) |/ ?)"
_NO_EFFECT = (
    rf"{_PER}?(?:lead )?(?:time unit|period|order|delivery|set-?up|unit|item|piece|pc|each|ea|qty|quantity|money"
    r"|currency|unité|pièce|commande|stück|stk|einheit(?:en)?|bestellung|unidad(?:e)?|ud|pedido|pezz[io]|stuk)s?\.?"
    r"|net|(?:ex|excl)\.? (?:vat|tax)"
    r"|avg\.?|average|mean|forecast|estimated?|kind|type|optional|required|fixed|last|as(?: an?)?|en"
    r"|(?:fy ?)?20[0-9]{2}|step [0-9]+|(?:first|second|third) step|theta|alpha|beta|gamma"
)


def _words(pattern: str) -> str:
    return rf"(?<![^\W_])(?:{pattern})(?![^\W_])"


_BRACKETS = re.compile(r"[(\[](?!(?:0|[1-9][0-9]{0,2})[)\]])([^()\[\]]*)[)\]]")
_ANY_UNIT = "|".join([*_TIMES.values(), *_AMOUNTS.values(), _MEASURES, _PACKS, f"[kmt]?(?:{_MONEY})", _UNCLEAR])
_OUTSIDE_BRACKETS = re.compile(
    rf"(?:{_PER}(?:[0-9]+ )?|\b(?:in|en|last) (?:[0-9]+ )?|\bas an? )?{_words(_ANY_UNIT)}"
    r"|(?:\bin |\bas (?:a )?)?%|[$€£¥]|\bhalf[- ]?life\b"
    rf"|\bof (?:the )?(?:\w+ )?(?:cost|value|price)\b|(?:{_PER}|\bin )[0-9][0-9,.]*|\bper (?!unit|item|piece|order)\w+",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """Return a header's plain name, and the words of its unit: those in brackets, and others such as "annual"."""
    spaced = unicodedata.normalize("NFKC", header[:200]).replace("_", " ")
    name = " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _BRACKETS.sub(" ", spaced)).split())
    words = [*_OUTSIDE_BRACKETS.findall(name), *_BRACKETS.findall(spaced)]
    return plain_name(_OUTSIDE_BRACKETS.sub(" ", name)), " ".join(" ".join(words).split())


@lru_cache(maxsize=256)
def time_named(label: str) -> str:
    """Return the English name of a time unit such as "Woche". Any other label is returned as it is."""
    known = (name for name, words in _TIMES.items() if name.isalpha() and re.fullmatch(words, label, re.IGNORECASE))
    return next(known, label)


def counted_in(words: str) -> tuple[str, bool]:
    """Return what a unit counts, such as "kg" or "case", if it says so, and whether that is a pack of several."""
    found = re.search(_words(f"{_MEASURES}|({_PACKS})"), words, re.IGNORECASE)
    return (re.sub("(?<=x)es$|s$", "", found[0].casefold()), bool(found[1])) if found else ("", False)


def names_money(words: str) -> bool:
    return bool(re.search(rf"[$€£¥]|{_words(_MONEY)}", words, re.IGNORECASE))


def header_unit(words: str, field: Field, time_unit: str = "") -> Unit:
    """Read the words of a header's unit. Raises ``TwoItemError`` if any is unknown, or does not fit ``field``.

    What is counted, such as kg, is passed over here: compare the ``counted_in`` of a table's columns.
    """

    def replace(pattern: str, plain: str = "") -> bool:
        nonlocal words
        words, count = re.subn(pattern, f" {plain} ", words, flags=re.IGNORECASE)
        words = " ".join(words.split())
        return bool(count)

    if names_money(words) and "{money}" not in field.unit:
        raise TwoItemError(f"{field.label} is not an amount of money.")
    # A textbook's symbol, as in "Demand (D)". Other letters may be units: K thousands, and d days.
    replace(rf"(?<!\S)[{'' if field.time_power > 0 else 'dh'}acfirsα-ω][0-9]?$")
    replace(rf"[$€£¥](?=k|'?000)|(?:(?<=\bk)|(?<![^\W\d]))(?:{_MONEY})(?![^\W_])|\b1(?=/)")
    replace(r"(?<!per )(?<![/\w,.])1[,.' ]?000(?![\w,.'’])", "thousand")
    times = []
    for name, written in _TIMES.items():
        pattern = rf"{_PER}?(?:\b([1-9][0-9]{{0,2}}) )?{_words(written)}"
        times += [f"{count} {name}".strip() for count in re.findall(pattern, words, re.IGNORECASE)]
        replace(pattern)
    for plain, written in _AMOUNTS.items():
        replace(_words(written), "" if plain == "of cost" and field.percent == "share" else plain)
    replace(rf"{_PER}?{_words(f'{_MEASURES}|{_PACKS}')}|(?:{_PER}|(?<![^\W_]))(?:{_NO_EFFECT})(?![^\W_])|[;:]")
    if re.search("[0-9]", words):
        raise TwoItemError(f"It is not clear what {words!r} counts.")
    # "Annual demand (units/year)" says the same twice.
    unit = read_unit(" ".join([words, *dict.fromkeys(times)]), time_unit)
    if unit == NO_UNIT:
        return NO_UNIT
    read_value(1, field, unit.time, 1, header=unit)
    return unit
