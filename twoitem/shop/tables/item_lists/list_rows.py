"""The rows of a list of items: amounts by the pack, negative stock, and the names of variants."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from twoitem.errors import TwoItemError
from twoitem.files.columns import Matching
from twoitem.files.numbers import parse_typed
from twoitem.files.table import name_key, plain_name
from twoitem.shop.sales.wording import variant_name
from twoitem.shop.tables.item_lists.amount_headers import NUMBER_WORDS, Amount
from twoitem.shop.tables.names import Names, some_names
from twoitem.shop.tables.tables import ShopTables, TextRow

_OPTION = re.compile(
    r"(variant)?option([1-3]|one|two|three)value|valor(de)?(la)?opci[oó]n[1-3]|opci[oó]n[1-3]valor"
    r"|(variation|variante?)(name|title|values?)?|size"
)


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
