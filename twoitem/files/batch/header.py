"""The header of a batch table: which column is which, and in what unit. What cannot be told is asked."""

import difflib
import re
from collections.abc import Iterable, Sequence, Set
from itertools import chain
from typing import Any

from twoitem.files.batch.columns import LISTS, RANGE_ENDS, SINGLE, TEXT, field_of, of_totals
from twoitem.files.columns import Choices, Matching, listed_headers, match_columns
from twoitem.files.headers import counted_in, split_header
from twoitem.files.numbers import is_number
from twoitem.files.table import Table, plain_name
from twoitem.files.values import NO_UNIT, Unit

REQUIRED = ("demand", "ordering_cost", "rate_1")
# A table with all of these was made for twoitem, so any other name in it is the user's own.
_MADE_FOR_TWOITEM = {*REQUIRED, "scenario", "unit_cost", "deterioration"}

_SINGLE_NAMES = {plain_name(column): column for column in SINGLE} | {
    "scenarioname": "scenario",
    "itemname": "item",
    "demandkind": "demand",
    "startdate": "start",
    "safetymargin": "margin",
    **{plain_name(f"plan {column}"): column for column, (owner, _) in SINGLE.items() if owner == "plan"},
    "priceelasticity": "elasticity",
    "pricerange0": "price_range_0",
    **dict.fromkeys(("minprice", "pricemin", "lowestprice"), RANGE_ENDS[0]),
    **dict.fromkeys(("maxprice", "pricemax", "highestprice"), RANGE_ENDS[1]),
}
_LIST_NAMES = {plain_name(stem) + plural: stem for stem in LISTS for plural in ("", "s")} | {"holdingrate": "rate"}
# What other lists call our columns, as patterns of plain names. An earlier pattern is preferred.
_OTHER_NAMES = {
    "sku": ["sku(id|code|no|number)?", "(item|product|part|article|material|stock)(id|code|no|number)", "code|id"],
    "item": ["(product|article|part|material)(name)?|name", "(item|product)?description"],
    "demand": ["(average|avg|mean|forecast|expected)?(demand|usage|consumption)(rate)?|(units|qty|quantity)?sold"],
    "ordering_cost": ["(fixed)?(order|ordering|setup|reorder)costs?|cost(per)?order"],
    "unit_cost": ["(unit|item|purchase)costs?|cost(per)?(unit|item)|(cost|purchase)price", "cost"],
    "rate_1": ["(unit|inventory)?(holding|carrying|storage)(costs?)?(rate)?"],
    "deterioration": ["(deterioration|spoilage)(rate)?"],
    "max_period": ["shelflife"],
}
_OTHER_PATTERNS = [
    (re.compile(f"(?:{pattern})((per|in)?(units?|item|order|qty|quantity))?"), column, rank)
    for column, patterns in _OTHER_NAMES.items()
    for rank, pattern in enumerate(patterns, start=2)
]


def _own_column(header: str) -> tuple[str, int] | None:
    """Recognise a column by its name in the template. Rank 1 has a unit outside brackets, as "Annual demand" does."""
    name = split_header(header)[0]
    rank = int(name != plain_name(header))
    if (numbered := re.fullmatch(r"([a-z]+)([0-9]{1,4})", name)) and numbered[1] in _LIST_NAMES:
        return f"{_LIST_NAMES[numbered[1]]}_{int(numbered[2])}", rank
    return (_SINGLE_NAMES[name], rank) if name in _SINGLE_NAMES else None


def _any_column(header: str) -> tuple[str, int] | None:
    name = split_header(header)[0]
    others = ((column, rank) for pattern, column, rank in _OTHER_PATTERNS if pattern.fullmatch(name))
    return _own_column(header) or next(others, None)


def header_score(cells: Sequence[Any], below: Sequence[Sequence[Any]]) -> int:
    """Known names count most. Without them, the header is the longest row of words above rows with numbers."""
    words = [cell for cell in cells if type(cell) is str and cell and not is_number(cell)]
    ranks = [known[1] for known in map(_any_column, words) if known]
    above_numbers = len(words) >= 2 and any(is_number(cell) for row in below for cell in row)
    if len(ranks) < 3 and not (above_numbers and len(words) > sum(map(is_number, cells))):
        return 0
    return sum(100 if rank else 300 for rank in ranks) + min(len(words), 99)


def read_header(table: Table, choices: Choices, source: str, unused: Set[str]) -> tuple[Matching, dict[str, Unit]]:
    """Return the matching, and the unit of each column of numbers. Raises ``ColumnsError`` if the user must be asked.

    ``unused`` has the columns that the work in hand does not need, which are never a reason to refuse a table.
    """
    first = _first_row(table)
    own = {known[0] for known in map(_own_column, table.header) if known and not known[1]}
    chosen_names = {choice.partition("(")[0] for choice, _ in choices}

    def recognise(header: str) -> tuple[str, int] | None:
        if "price_range_0" in own and plain_name(header) in ("pricerange0", "pricerange1"):
            return RANGE_ENDS[plain_name(header) == "pricerange1"], 0
        return _own_column(header) if own >= _MADE_FOR_TWOITEM and header not in chosen_names else _any_column(header)

    found = match_columns(table.header, recognise, choices, may_repeat=unused)
    time_unit = str(first[found.places["time_unit"]]) if first and "time_unit" in found.places else ""
    units = {column: found.unit(column, field_of(column), time_unit) for column in found.places if column not in TEXT}
    _compare_what_is_counted(found, units, unused)
    # Where ``demand`` holds a kind, its unit is meant for that kind's rates of sales.
    units |= {column: units.get("demand", NO_UNIT) for column in _rates_of_sales(units) if units[column] is NO_UNIT}
    for column in [column for column in found.questions if column in unused or of_totals(column)]:
        if column in found.places and (column in unused or "interval" not in found.places):
            del found.questions[column], found.places[column], units[column]
    for name in found.unknown:
        if not recognise(name) and (meant := _lookalike(name, {*found.places, *found.chosen, *unused})):
            found.questions[meant] = f"The column {name!r} is unknown. Did you mean {meant}?"
    for stem in ("break", "rate"):
        if f"{stem}_0" in found.places:
            found.questions[f"{stem}_0"] = f"There is a column {stem}_0. Number them from {stem}_1."
    wanted = list(REQUIRED)
    if "attach_rate" in found.places:
        wanted.append("scenario")
    if "rate_1" in units and (units["rate_1"].percent or units["rate_1"].of_cost):
        wanted.append("unit_cost")
    found.require(wanted, source, {"rate_1": "rate_1 (the holding cost)"})
    if found.unknown:
        table.notes.append(f"{source}: these columns are unknown and were ignored: {listed_headers(found.unknown)}.")
    return found, units


def _first_row(table: Table) -> list[Any]:
    """Return the first row's cells, and leave it in the table. A row of units before it is joined to the header."""
    for number, cells in table.rows:
        filled = [cell for cell in cells if cell != ""]
        words = all(type(cell) is str and not re.search("[0-9]", re.sub("1?[,.]?000", "", cell)) for cell in filled)
        has_units = words and not any(map(is_number, filled)) and any(split_header(cell)[1] for cell in filled)
        if has_units and number == table.header_row + 1:
            units = [cell.strip("()[]-–") for cell in cells]
            table.header = [
                f"{name} ({unit})" if unit else name for name, unit in zip(table.header, units, strict=False)
            ]
        else:
            table.rows = chain([(number, cells)], table.rows)
            return cells
    return []


def _rates_of_sales(columns: Iterable[str]) -> list[str]:
    return [column for column in columns if field_of(column).unit == "units per {time}"]


def _compare_what_is_counted(found: Matching, units: dict[str, Unit], unused: Set[str]) -> None:
    """Ask about "per case" or "kg", unless the table counts the same thing throughout."""
    counted = {column: counted_in(found.unit_words[column]) for column in units}
    rates = [
        column
        for column in units
        if column.startswith("rate_") and not (units[column].percent or units[column].of_cost)
    ]
    per_unit = [column for column in ("unit_cost", *rates) if column in units]
    demands = [counted[column] for column in _rates_of_sales(units)]
    for column, (thing, is_pack) in counted.items():
        others = {counted[other][0] for other in units if other not in unused} - {""}
        # A cost that names no measure is per kg if demand is in kg. Beside demand in cases, it may be for one bottle.
        agreed = not is_pack or ((thing, True) in demands and all(counted[other][0] for other in per_unit))
        if thing and (others != {thing} or not agreed or "unit" not in field_of(column).unit):
            found.ask_for_unit(column, f"the numbers go by the {thing}, and other columns do not say that they do")


def _lookalike(header: str, present: Iterable[str]) -> str | None:
    """Return the absent column that an unknown one was probably meant to be."""
    name = split_header(header)[0]
    number = re.sub("[^0-9]", "", name)[:4]
    names = {f"{stem}{number}": f"{column}_{int(number)}" for stem, column in _LIST_NAMES.items()} if number else {}
    # "sales" is no slip for "scale", and a demand field that is really missing gets a fault of its own.
    harmless = {*present, "initial", "decay", "scale", "shape", "format", "forecast_start", "fixed_interval"}
    harmless |= {"price_range_0", "item", "currency"} if "scenario" not in harmless else {"price_range_0"}
    # Nor is "stock left" a slip for "stock effect".
    if not difflib.get_close_matches(name, ["stockeffect"], cutoff=0.85):
        harmless.add("stock_effect")
    known = (_SINGLE_NAMES | names).items()
    absent = {key: column for key, column in known if column not in harmless and not of_totals(column)}
    return next((absent[key] for key in difflib.get_close_matches(name, absent, n=1, cutoff=0.8)), None)
