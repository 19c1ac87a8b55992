"""Policies and other tables as CSV, XLSX and JSON, with users' text kept as text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.solvers.plan import PLAN_COLUMNS, Plan
from twoitem.solvers.policy import Policy

POLICY_COLUMNS = (
    *("scenario", "method", "item", "selling_period", "just_over", "at_limit", "order_quantity", "holding_rate"),
    *("units_sold", "units_deteriorated", "holding_cost", "deterioration_cost", "ordering_cost", "total_cost"),
    *("cost_rate", "calendar_cost_rate", "time_unit", "time_out_of_stock"),
)
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")
_SHEET_ROWS = 1 << 20

Rows = Iterable[Sequence[Any]]


def policy_rows(policies: Iterable[Policy]) -> Iterator[Sequence[Any]]:
    """The header, then one row an item."""
    yield POLICY_COLUMNS
    for policy in policies:
        scenario = policy.scenario
        totals = (scenario.ordering_cost, policy.total_cost, policy.cost_rate, policy.calendar_cost_rate)
        for *item, out_of_stock in zip(
            *(scenario.item_names, policy.periods, policy.just_over, policy.at_limit, policy.quantities),
            *(policy.holding_rates, policy.units_sold, policy.units_deteriorated),
            *(policy.holding_costs, policy.deterioration_costs, policy.time_out_of_stock),
            strict=True,
        ):
            yield scenario.name, policy.method, *item, *totals, scenario.time_unit, out_of_stock


def plan_rows(plans: Iterable[Plan]) -> Iterator[Sequence[Any]]:
    """The header, then one row for each delivery and item."""
    yield PLAN_COLUMNS
    for plan in plans:
        yield from plan.rows()


def frame_rows(frame: Any) -> Iterator[Sequence[Any]]:
    """A DataFrame's header and rows."""
    yield list(frame.columns)
    yield from zip(*(frame[column].tolist() for column in frame.columns), strict=True)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if value == value else ""


def csv_text(rows: Rows) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue()


def csv_bytes(rows: Rows) -> bytes:
    """Excel needs a byte-order mark to see UTF-8, and plain ASCII is friendlier without one."""
    text = csv_text(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def policy_csv(policy: Policy) -> bytes:
    return csv_bytes(policy_rows([policy]))


def xlsx_bytes(rows: Rows) -> bytes:
    from xlsxwriter import Workbook  # Slow to import, and CSV does not need it.

    buffer = io.BytesIO()
    with Workbook(buffer, {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("twoitem")
        sheet.freeze_panes(1, 0)
        writers = {str: sheet.write_string, bool: sheet.write_boolean, date: sheet.write_datetime}
        for number, row in enumerate(rows):
            if number == 0:
                sheet.set_column(0, len(row) - 1, 18)
            if number == _SHEET_ROWS:
                raise TwoItemError(f"This is past the limit of {_SHEET_ROWS:,} rows a sheet. Use CSV.")
            for place, value in enumerate(row):
                if value not in ("", None):
                    writers.get(type(value), sheet.write_number)(number, place, value)
    return buffer.getvalue()


def policies_json(policies: Iterable[Policy]) -> str:
    """A list with one object a policy, under the names of the CSV columns."""
    per_item = (*POLICY_COLUMNS[2:12], "time_out_of_stock")
    records = []
    for policy in policies:
        header, *rows = policy_rows([policy])
        items = [dict(zip(header, row, strict=True)) for row in rows]
        whole = {key: value for key, value in items[0].items() if key not in per_item}
        records.append(whole | {"items": [{key: item[key] for key in per_item} for item in items]})
    return json.dumps(records, indent=1) + "\n"


def plans_json(plans: Iterable[Plan]) -> str:
    """A list with one object a plan, whose ``deliveries`` are the CSV's rows."""
    records = [
        {
            "scenario": plan.scenario.name,
            **{key: getattr(plan, key) for key in ("horizon", "step", "total_cost", "optimal_cost", "notes")},
            "deliveries": [dict(zip(PLAN_COLUMNS, row, strict=True)) for row in plan.rows()],
        }
        for plan in plans
    ]
    return json.dumps(records, indent=1, default=date.isoformat) + "\n"


def file_stem(name: str) -> str:
    """A user's text as a harmless part of a file name."""
    return re.sub(r"[\W_]+", "-", name).strip("-").lower()[:50] or "scenario"
