"""Rows of a batch table that were put into one scenario, but do not look like one order."""

from typing import Any

from twoitem.files.table import Row


def misplaced_row(rows: list[Row], items: list[dict[str, Any]], places: dict[str, int]) -> tuple[int, str] | None:
    """Return the number of the first row that repeats another or seems to start a new scenario, and what to do."""
    for place in range(1, len(rows)):
        number = rows[place][0]
        if items[place] in items[:place]:
            same = rows[items.index(items[place])][0]
            return number, f"This repeats row {same}. Remove it, or name both in the column item if they are two items."
        if len(rows) > 2 and (sign := _sign_of_a_lead(place, rows, items, places)):
            return number, (
                f"This looks like the start of another scenario: {sign}. "
                "Give it a name of its own, or clear its ordering cost if it belongs to this one."
            )
    return None


def _sign_of_a_lead(place: int, rows: list[Row], items: list[dict[str, Any]], places: dict[str, int]) -> str:
    """A later row may leave out the name and repeat the ordering cost. It is suspect if the others do otherwise."""
    named, cost = places["scenario"], places["ordering_cost"]
    number, cells = rows[place]
    follows_by_name = cells[named] != "" and number == rows[place - 1][0] + 1
    if cells[cost] == "" or follows_by_name or items[place].get("attach_rate"):
        return ""
    companions = [other for _, other in rows[1:]]
    if any(other[cost] == "" for other in companions):
        return "it has an ordering cost, which other later rows leave out"
    if cells[named] == "" and any(other[named] != "" for other in companions[:place]):
        return "it has an ordering cost, and lacks the name that the rows above repeat"
    attached = ["attach_rate" in item for item in items]
    if not attached[place] and any(attached[1:place]) and any(attached[place:]):
        return "it has an ordering cost, and no attach rate, unlike the rows around it"
    return ""
