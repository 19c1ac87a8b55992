"""The columns of a batch table, and how they map to the keys of a scenario file."""

from collections.abc import Iterable
from typing import Any

from twoitem.model.fields import FIELDS, Field, field_at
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
    *("scenario", "sku", "item", "time_unit", "currency", "holding_mode", "common_period"),
    *("start", "weekdays", "forecast_start", "fixed_interval", "price_response"),
}
# A table that is not planned, or not priced, may use these names, or ones like them, for something else.
PLAN_INPUTS = frozenset({*_PLAN_KEYS, "on_hand", "pack_size"})
PRICE_INPUTS = frozenset({"price", "elasticity", "price_response", *RANGE_ENDS})
USED_BY = {PLAN_INPUTS: "the order plan", PRICE_INPUTS: "the choice of prices"}
NO_DECIMAL_EVIDENCE = TEXT | PLAN_INPUTS
# A format's number is a count, with no unit.
_FORMAT = Field("Format", "", "", "positive", "")


def field_of(column: str) -> Field:
    """Return the field of a column of numbers. A number under ``demand`` is a constant rate of sales."""
    stem, _, number = column.rpartition("_")
    if stem in LISTS:
        owner, key, first = LISTS[stem]
        return field_at(f"{owner}.{key}.{max(int(number) - first, 0)}")
    return FIELDS.get("initial" if column == "demand" else "price_range" if column in RANGE_ENDS else column, _FORMAT)


def of_totals(column: str) -> bool:
    """Return whether a column is read only for a demand of totals. A catalogue may have its own "Units 2026"."""
    return column == "interval" or column.startswith("units_")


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
