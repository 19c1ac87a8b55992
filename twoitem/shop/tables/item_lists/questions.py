"""What must be asked about the amounts in a list of items before it is read."""

import re

from twoitem.errors import option
from twoitem.files.columns import Matching
from twoitem.files.headers import counted_in
from twoitem.files.table import plain_name
from twoitem.shop.tables.headers import known_keys
from twoitem.shop.tables.item_lists.amount_headers import AMOUNTS, SOLD_WHOLE, Amount, amount_of, read_words

_HOW_MANY = (
    "It is not clear how many units {!r} counts as one. {} the column's unit{}: such as 'case of 6', or 'units' to "
    "take its numbers as they stand."
)
_CODE = re.compile(r".*(id|sku|code|ref|reference|handle|token|ean|upc|plu|no|nr|number)")
_STOCK_LIMIT = re.compile(r"(?i)stock\W*(min|max|alert)|(min|max|imum|low)\W*stock|reorder")


def read_amounts(found: Matching, with_numbers: set[str]) -> dict[str, Amount]:
    """Return what each amount's header says, and add a question to ``found`` for all that is in doubt."""
    amounts, answer = {}, option(found.argument)
    for key in (key for key in AMOUNTS if key in found.places):
        header = found.header_of(key)
        said = None if key in found.unit_chosen else amount_of(header, tuple(found.header))
        amounts[key] = said or read_words(key, found.unit_words[key])
    price, words = amounts.get("price"), found.unit_words
    # A shop that buys and sells by the bag, or in pence, counts in that. One that prices a case may sell singles.
    units = {key: (said.per, said.size, words[key] if said.unclear else "") for key, said in amounts.items()}
    if price and units["price"] == units.get("unit_cost") and not _is_case(price):
        amounts |= {
            key: Amount(key, 0, doubtful=amounts[key].doubtful) for key in units if units[key] == units["price"]
        }
    for key, said in amounts.items():
        header, meaning = found.header_of(key), "the stock now" if key == "on_hand" else f"the {key} of one unit"
        if said.doubtful and key not in found.chosen:
            found.tied.add(key)
            found.questions.setdefault(key, f"Is {header!r} {meaning}? Choose the column for {key}, or none{answer}.")
        elif said.unclear or (key not in found.unit_chosen and _may_count_otherwise(key, said, price)):
            found.questions.setdefault(key, _HOW_MANY.format(header, "Give", answer))
        elif said.is_pack and not said.size and not _has_its_size(said.per, found):
            found.questions.setdefault(key, _HOW_MANY.format(header, "Choose a column for pack_size, or give", answer))
            found.tied.add("pack_size")
    spare = [name for name in found.unknown if name in with_numbers and not _CODE.fullmatch(plain_name(name))]
    # Where even the item's header is unknown, so may the stock's be.
    foreign = "item" in found.chosen or "item" not in found.places
    for key in ("unit_cost", "price", *(["on_hand"] if foreign else [])):
        could_be = [name for name in spare if key == "on_hand" or not _STOCK_LIMIT.search(name)]
        if could_be and key not in {*found.places, *found.chosen}:
            found.questions[key] = f"No header is known for {key}."
    return amounts


def _is_case(said: Amount) -> bool:
    return said.is_pack and said.per not in ("", *SOLD_WHOLE)


def _may_count_otherwise(key: str, said: Amount, price: Amount | None) -> bool:
    """Whether the sales may count cases, as the price does, or pieces of what is bought by the kg."""
    if key == "price":
        return said.is_pack and bool(said.per)
    return key == "unit_cost" and not said.is_pack and said.per not in ("", price and price.per)


def _has_its_size(pack: str, found: Matching) -> bool:
    """Whether ``pack_size`` is the size of this pack. Beside "Units per case", a bag may be one of those units."""
    if "pack_size" not in found.places or "pack_size" in found.chosen:
        return "pack_size" in found.places
    if named := counted_in(found.header_of("pack_size").replace("_", " "))[0]:
        return named == pack
    return pack not in SOLD_WHOLE and "pack_size" not in known_keys("items", found.unknown)
