"""The columns of a batch table, and how they map to the keys of a scenario file."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.table import plain_name
from twoitem.model.scenario import Scenario

_PLAN_KEYS = ("horizon", "step", "start", "weekdays", "lead_time", "margin", "forecast_start", "fixed_interval")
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
    *("start", "weekdays", "forecast_start", "fixed_interval"),
}
# A table that only has its single orders solved may use these names, or ones like them, for something else.
PLAN_INPUTS = {*_PLAN_KEYS, "on_hand", "pack_size"}
REQUIRED = ("scenario", "ordering_cost", "unit_cost", "deterioration", "demand", "rate_1")

_SINGLE_NAMES = {plain_name(column): column for column in SINGLE} | {
    "scenarioname": "scenario",
    "itemname": "item",
    "demandkind": "demand",
    "startdate": "start",
    "safetymargin": "margin",
    **{plain_name(f"plan {key}"): key for key in _PLAN_KEYS},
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
    known = (_SINGLE_NAMES | names).items()
    absent = {key: column for key, column in known if column not in harmless and not of_totals(column)}
    return next((absent[key] for key in difflib.get_close_matches(name, absent, n=1, cutoff=0.8)), None)


def match_columns(header: Sequence[str], source: str, notes: list[str], planning: bool) -> dict[str, int]:
    """Return the place of each known column. Unknown ones are noted, or refused if they look misspelt."""
    places: dict[str, int] = {}
    unknown = []
    for place, name in enumerate(header):
        column = known_column(name)
        if column in places and not planning and column in PLAN_INPUTS:
            column = None
        if column in places:
            raise TwoItemError(f"{source}: the column {column} appears twice. Keep one.")
        if column:
            places[column] = place
        elif name:
            unknown.append(name)
    for name in unknown:
        if meant := _lookalike(name, {*places, *(() if planning else PLAN_INPUTS)}):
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
        owner = keys.pop(0) if len(keys) > 1 else "item"
    for column, place in SINGLE.items():
        if place == (owner, keys[0]):
            return item, column
    for stem, (holder, key, first) in LISTS.items():
        if (holder, key) == (owner, keys[0]):
            return item, f"{stem}_{first + int(keys[1])}" if len(keys) > 1 else f"{stem}_{first}…"
    return item, "demand" if keys[0] == "demand" else ""


def batch_rows(scenarios: Iterable[Scenario]) -> list[list[Any]]:
    """Return a header and rows that read back as the same scenarios, given that their names differ."""
    records = []
    for scenario in scenarios:
        whole = scenario.to_dict()
        for item in whole["items"]:
            owners = {"scenario": whole, "plan": whole.get("plan", {}), "item": item, **item}
            record = {column: owners[owner].get(key, "") for column, (owner, key) in SINGLE.items()}
            record["weekdays"] = " ".join(record["weekdays"])
            for stem, (owner, key, first) in LISTS.items():
                record |= {f"{stem}_{n}": value for n, value in enumerate(owners[owner].get(key, ()), start=first)}
            records.append(record)
    used = {column for record in records for column in (*PLAN_INPUTS, "interval") if record[column] != ""}
    header = [column for column in SINGLE if column in used or column not in {*PLAN_INPUTS, "interval", "format"}]
    for stem, (_, _, first) in LISTS.items():
        while any(f"{stem}_{first}" in record for record in records):
            header.append(f"{stem}_{first}")
            first += 1
    return [header, *([record.get(column, "") for column in header] for record in records)]
