"""A batch table solved from end to end, in a form that is cheap to pass between processes and to keep."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from twoitem import text
from twoitem.analysis import stockouts
from twoitem.files.batch import Fault, read_batch
from twoitem.files.batch_columns import batch_rows
from twoitem.files.export import csv_bytes, frame_rows, policy_rows, xlsx_bytes
from twoitem.files.table import ReadOptions
from twoitem.model.presets import PRESETS
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import Progress, progress_within
from twoitem.solvers.policy import Method


@dataclass(frozen=True)
class Report:
    """``table`` has the policy CSV's columns. Its index points into ``scenarios``, which are JSON."""

    table: pd.DataFrame
    csv: bytes
    scenarios: list[str]
    faults: list[Fault]
    notes: list[str]

    def scenario(self, place: int) -> Scenario:
        return Scenario.model_validate_json(self.scenarios[place])


def template() -> list[list[Any]]:
    return batch_rows(preset.scenario for preset in PRESETS.values())


def solve_table(data: bytes, source: str, options: ReadOptions, method: Method, progress: Progress) -> Report:
    batch = read_batch(data, source, options, progress_within(progress, 0, 2))
    policies, faults = batch.solve(method, progress_within(progress, 1, 2))
    rows = list(policy_rows(policies))
    places = [place for place, policy in enumerate(policies) for _ in policy.periods]
    scenarios = [policy.scenario.model_dump_json() for policy in policies]
    return Report(
        pd.DataFrame(rows[1:], places, rows[0]),
        csv_bytes(rows),
        scenarios,
        faults,
        [*batch.notes, *stockouts.notes(policies)],
    )


def workbook(table: pd.DataFrame, progress: Progress) -> bytes:
    progress(0, 1)
    return xlsx_bytes(frame_rows(table))


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The main columns, written as the Policy page writes them."""
    periods = map(text.duration, table["selling_period"], table["time_unit"], table["just_over"])
    columns = {
        "open": "Open",
        "Scenario": table["scenario"],
        "Item": table["item"],
        "Order q (units)": table["order_quantity"].map(text.quantity),
        "Period T": [period + ", at the limit" * flag for period, flag in zip(periods, table["at_limit"], strict=True)],
        "Out of stock": list(map(text.duration, table["time_out_of_stock"], table["time_unit"])),
        "Holding rate h": table["holding_rate"].map(text.number),
        "Cost rate π": table["cost_rate"].map(text.cost),
        "Calendar cost": table["calendar_cost_rate"].map(text.cost),
    }
    return pd.DataFrame(columns).reset_index(drop=True)
