"""The columns of a batch table, and how they map to the keys of a scenario file."""

import difflib
import re
from collections.abc import Iterable, Sequence, Set
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.table import plain_name
from twoitem.model.scenario import Scenario

_PLAN_KEYS = ("horizon", "step", "start", "weekdays", "lead_time", "margin", "forecast_start", "fixed_interval")
RANGE_ENDS = ("price_range_1", "price_range_2")
# Each column's place in the scenario file: the owner that holds it, and its key there.
SINGLE = {
    "scenario": ("scenario", "name"),
    "item": ("item", "name"),
    **{key: ("scenario", key) for key in ("time_unit", "currency", "ordering_cost", "period_step", "common_period")},
    **{key: ("item", key) for key in ("unit_cost", "deterioration", "attach_rate", "max_period")},
    "demand": ("demand", "kind"),
    **{key: ("demand", key) for key in ("initial", "decay", "scale", "shape", "interval")},
    "holding_mode": ("holding", "mode"),
    **{key: ("plan", key) for key in _PLAN_KEYS},
    **{key: ("item", key) for key in ("on_hand", "pack_size")},
    **{key: ("item", key) for key in ("stock_effect", "price", "elasticity", "price_response")},
    **{column: ("price_range", column) for column in RANGE_ENDS},
    "format": ("scenario", "format"),
}
# Lists are numbered columns: the owner, the key and the first number.
LISTS = {
    "coefficient": ("demand", "coefficients", 0),
    "time": ("demand", "times", 1),
    "demand_rate": ("demand", "rates", 1),
    "units": ("demand", "units", 1),
    "break": ("holding", "breaks", 1),
    "rate": ("holding", "rates", 1),
}
TEXT = {
    *("scenario", "item", "time_unit", "currency", "demand", "holding_mode", "common_period"),
    *("start", "weekdays", "forecast_start", "fixed_interval", "price_response"),
}
# A table that is not planned, or not priced, may use these names, or ones like them, for something else.
PLAN_INPUTS = frozenset({*_PLAN_KEYS, "on_hand", "pack_size"})
PRICE_INPUTS = frozenset({"price", "elasticity", "price_response", *RANGE_ENDS})
USED_BY = {PLAN_INPUTS: "the order plan", PRICE_INPUTS: "the choice of prices"}
NO_DECIMAL_EVIDENCE = TEXT | PLAN_INPUTS
REQUIRED = ("scenario", "ordering_cost", "unit_cost", "deterioration", "demand", "rate_1")

_SINGLE_NAMES = {plain_name(column): column for column in SINGLE} | {
    "scenarioname": "scenario",
    "itemname": "item",
    "demandkind": "demand",
    "startdate": "start",
    "safetymargin": "margin",
    **{plain_name(f"plan {key}"): key for key in _PLAN_KEYS},
    "priceelasticity": "elasticity",
    "pricerange0": "price_range_0",
    **dict.fromkeys(("minprice", "pricemin", "lowestprice"), RANGE_ENDS[0]),
    **dict.fromkeys(("maxprice", "pricemax", "highestprice"), RANGE_ENDS[1]),
}
_LIST_NAMES = {plain_name(stem) + plural: stem for stem in LISTS for plural in ("", "s")} | {"holdingrate": "rate"}


def known_column(header: object) -> str | None:
    name = plain_name(header)
    if (numbered := re.fullmatch(r"([a-z]+)([0-9]{1,4})", name)) and numbered[1] in _LIST_NAMES:
        return f"{_LIST_NAMES[numbered[1]]}_{int(numbered[2])}"
    return _SINGLE_NAMES.get(name)


def of_totals(column: str) -> bool:
    """Return whether a column is read only for a demand of totals. A catalogue may have its own "Units 2026"."""
    return column == "interval" or column.startswith("units_")


def _lookalike(header: str, present: Iterable[str]) -> str | None:
    """Return the absent column that an unknown one was probably meant to be."""
    name = plain_name(header)
    number = re.sub("[^0-9]", "", name)[:4]
    names = {f"{stem}{number}": f"{column}_{int(number)}" for stem, column in _LIST_NAMES.items()} if number else {}
    # "sales" is no slip for "scale", and a demand field that is really missing gets a fault of its own.
    harmless = {*present, "initial", "decay", "scale", "shape", "format", "forecast_start", "fixed_interval"}
    harmless.add("price_range_0")
    # Nor is "stock left" a slip for "stock effect".
    if not difflib.get_close_matches(name, ["stockeffect"], cutoff=0.85):
        harmless.add("stock_effect")
    known = (_SINGLE_NAMES | names).items()
    absent = {key: column for key, column in known if column not in harmless and not of_totals(column)}
    return next((absent[key] for key in difflib.get_close_matches(name, absent, n=1, cutoff=0.8)), None)


def match_columns(header: Sequence[str], source: str, notes: list[str], unused: Set[str]) -> dict[str, int]:
    """Return the place of each known column. Unknown ones are noted, or refused if they look misspelt.

    ``unused`` has the columns that the work in hand does not need, which are never a reason to refuse a table.
    """
    places: dict[str, int] = {}
    unknown = []
    columns = [known_column(name) for name in header]
    if "price_range_0" in columns:
        from_zero = {"pricerange0": RANGE_ENDS[0], "pricerange1": RANGE_ENDS[1]}
        columns = [from_zero.get(plain_name(name), column) for name, column in zip(header, columns, strict=True)]
    for place, (name, column) in enumerate(zip(header, columns, strict=True)):
        if column in places and column in unused:
            column = None
        if column in places:
            raise TwoItemError(f"{source}: the column {column} appears twice. Keep one.")
        if column:
            places[column] = place
        elif name:
            unknown.append(name)
    for name in unknown:
        if meant := _lookalike(name, {*places, *unused}):
            raise TwoItemError(f"{source}: unknown column {name!r}. Did you mean {meant}? Rename it, or remove it.")
    for stem in ("break", "rate"):
        if f"{stem}_0" in places:
            raise TwoItemError(f"{source}: there is a column {stem}_0. Number them from {stem}_1.")
    if missing := [column for column in REQUIRED if column not in places]:
        raise TwoItemError(f"{source}: a batch table needs the column {', '.join(missing)}. Add it.")
    if unknown:
        notes.append(f"{source}: these columns are unknown and were ignored: {', '.join(map(repr, unknown[:20]))}.")
    return places


def column_at(path: str) -> tuple[int, str]:
    """Return the item and the column that a dotted path into the scenario file comes from."""
    keys = path.split(".")
    item, owner = 0, keys.pop(0) if keys[0] == "plan" and len(keys) > 1 else "scenario"
    if keys[0] == "items" and len(keys) > 2:
        item, keys = int(keys[1]), keys[2:]
        if keys[0] == "price_range":
            return item, RANGE_ENDS[keys[1:] == ["1"]]
        owner = keys.pop(0) if len(keys) > 1 else "item"
    for column, place in SINGLE.items():
        if place == (owner, keys[0]):
            return item, column
    for stem, (holder, key, first) in LISTS.items():
        if (holder, key) == (owner, keys[0]):
            return item, f"{stem}_{first + int(keys[1])}" if len(keys) > 1 else f"{stem}_{first}…"
    return item, "demand" if keys[0] == "demand" else ""


def batch_rows(scenarios: Iterable[Scenario], always: Iterable[str] = ()) -> list[list[Any]]:
    """Return a header and rows that read back as the same scenarios, given that their names differ.

    An optional column is left out if no scenario uses it, unless it is in ``always``.
    """
    records = []
    for scenario in scenarios:
        whole = scenario.to_dict()
        for item in whole["items"]:
            owners = {"scenario": whole, "plan": whole.get("plan", {}), "item": item, **item}
            owners["price_range"] = dict(zip(RANGE_ENDS, item.get("price_range", ()), strict=False))
            record = {column: owners[owner].get(key, "") for column, (owner, key) in SINGLE.items()}
            record["weekdays"] = " ".join(record["weekdays"])
            for stem, (owner, key, first) in LISTS.items():
                record |= {f"{stem}_{n}": value for n, value in enumerate(owners[owner].get(key, ()), start=first)}
            records.append(record)
    optional = {*PLAN_INPUTS, *PRICE_INPUTS, "interval", "stock_effect"}
    used = {column for record in records for column in optional if record[column] != ""}.union(always)
    header = [column for column in SINGLE if column in used or column not in {*optional, "format"}]
    for stem, (_, _, first) in LISTS.items():
        while any(f"{stem}_{first}" in record for record in records):
            header.append(f"{stem}_{first}")
            first += 1
    return [header, *([record.get(column, "") for column in header] for record in records)]
