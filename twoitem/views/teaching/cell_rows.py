"""The table of every cell as text, for Method, the handout and an exercise's worked solution."""

from typing import Any

import pandas as pd

from twoitem import text
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText
from twoitem.text import Rows

MOST_ROWS = 10


def by_item(table: pd.DataFrame, name: str) -> list[list[Any]]:
    """For each of the rows that are shown, every item's value of a column such as ``period``."""
    return table.head(MOST_ROWS).filter(regex=rf"^{name}_\d").to_numpy().tolist()


def cell_rows(scenario: Scenario, table: pd.DataFrame) -> Rows:
    """The cheapest rows of a ``cell_table``. The last column is left out if the paper's procedure does not apply."""
    rows, write = [["Cell", "Best point", "Where it is", "π", "Paper"]], PeriodText(scenario)
    points = zip(by_item(table, "period"), by_item(table, "just_over"), strict=True)
    for row, (periods, just_over) in zip(table.itertuples(), points, strict=False):
        point = write.point(periods, just_over) if len(periods) > 1 else write.duration(*periods, *just_over)
        point, cost = ("–", "–") if pd.isna(row.cost_rate) else (point, text.cost(row.cost_rate))
        rows.append([row.cell, point, row.position, cost, row.procedure])
    return rows if table["procedure"].iloc[0] else [row[:-1] for row in rows]


def cell_note(table: pd.DataFrame) -> str:
    """What the last column means, and how many cells are not shown."""
    notes = ["“Paper”: what its procedure did. It compares only candidates."] if table["procedure"].iloc[0] else []
    if "Step 1 only" in table["procedure"].head(MOST_ROWS).to_numpy():
        notes.append("“Step 1 only”: it tried those rates and moved on.")
    if len(table) > MOST_ROWS:
        notes.append(f"Not shown: {text.count(len(table) - MOST_ROWS, 'more cell')}, none of them cheaper.")
    return " ".join(notes)
