"""A list of items as a till or a web shop saves it: what must be asked, amounts by the pack, and variants."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from twoitem.errors import TwoItemError, option
from twoitem.files.columns import Matching
from twoitem.files.headers import counted_in
from twoitem.files.numbers import parse_typed
from twoitem.files.table import name_key, plain_name
from twoitem.shop.sales.wording import variant_name
from twoitem.shop.tables.amount_headers import AMOUNTS, NUMBER_WORDS, SOLD_WHOLE, Amount, amount_of, read_words
from twoitem.shop.tables.headers import known_keys
from twoitem.shop.tables.names import Names, some_names
from twoitem.shop.tables.tables import ShopTables, TextRow

_OPTION = re.compile(
    r"(variant)?option([1-3]|one|two|three)value|valor(de)?(la)?opci[oó]n[1-3]|opci[oó]n[1-3]valor"
    r"|(variation|variante?)(name|title|values?)?|size"
)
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


def in_single_units(rows: Sequence[TextRow], amounts: dict[str, Amount]) -> None:
    """Convert amounts by the pack. A cell with no pack size keeps its unit, so that checking refuses it."""
    for key, said in amounts.items():
        for row in (row for row in rows if said.is_pack and key in row):
            if key == "unit_cost" and said.size and said.per and not re.fullmatch("|".join(NUMBER_WORDS), said.per):
                row.setdefault("pack_size", str(said.size))
            try:
                number, size = parse_typed(row[key]), said.size or parse_typed(row.get("pack_size", ""))
                row[key] = f"{number / size if key in ('unit_cost', 'price') else number * size:.12g}"
            except (TwoItemError, ZeroDivisionError):
                if re.fullmatch(r"[0-9.]+", row[key]):
                    row[key] += " per pack"


def without_negative_stock(rows: Sequence[TextRow], source: str) -> list[str]:
    """A till goes on counting down when deliveries are not entered."""
    names = []
    for row in rows:
        with suppress(TwoItemError):
            if parse_typed(row.get("on_hand", "")) < 0:
                row["on_hand"] = "0"
                names.append(row.get("item", "a row with no name"))
    return [f"{source}: a negative stock was taken as 0, for {some_names(names)}."] if names else []


def option_places(found: Matching) -> list[int]:
    """Return the places of the columns that tell an item's variants apart."""
    return [found.header.index(name) for name in found.unknown if _OPTION.fullmatch(plain_name(name))]


def name_variants(rows: Sequence[TextRow], options: Sequence[Sequence[str]]) -> dict[str, list[str]]:
    """Give each variant a name of its own. Return the other names under which each may have been sold."""
    above: TextRow = {}
    variants = [(row, own) for row, own in zip(rows, options, strict=True) if row]
    for row, own in variants:
        # Only the first of an item's variants may have its name and its supplier.
        if "item" not in row and any(own):
            row.update({key: above[key] for key in ("item", "supplier") if key in above} | row)
        above = row
    counts, other_names = Counter(name_key(row.get("item", "")) for row in rows), {}
    for row, own in variants:
        if (item := row.get("item")) and any(own):
            full = variant_name(item, own, alone=False)
            row["item"] = item if counts[name_key(item)] == 1 else full
            other_names[row["item"]] = [full, variant_name(item, own, alone=True)]
    return other_names


def named_as_sold(tables: ShopTables, item_names: Sequence[str]) -> ShopTables:
    """Give each variant the name that it has in the sales, which may leave out a size or a word such as Regular."""
    if not (origin := tables.origins.get("items")) or not origin.other_names:
        return tables
    sold, items = Names(item_names), []
    for row in tables.items:
        names = [name := row.get("item", ""), *origin.other_names.get(name, ())]
        items.append(row | {"item": found} if (found := next(filter(sold.find, names), "")) else row)
    return replace(tables, items=items)
