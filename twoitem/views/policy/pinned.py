"""The optimum of a pinned scenario beside the current one, in words and as a table. Items are matched by place."""

from contextlib import suppress
from html import escape
from typing import Any, NamedTuple

from twoitem import text
from twoitem.analysis.inputs import changed_inputs
from twoitem.errors import TwoItemError
from twoitem.model.dates import unit_name
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import PI, PROFIT, SOLD_OUT, Result, side_by_side


def pinned_optimum(pinned: Scenario, time_unit: str) -> Policy:
    """In the given time unit, if it can be converted to that."""
    with suppress(TwoItemError):
        pinned = pinned.in_time_unit(time_unit)
    return solve(pinned)


def same_time_unit(pinned: Policy, current: Policy) -> bool:
    return unit_name(pinned.scenario.time_unit) == unit_name(current.scenario.time_unit)


def why_not_comparable(pinned: Policy, current: Policy) -> str:
    """Why a change in cost between the two would mean nothing. It is empty if they can be compared."""
    if not same_time_unit(pinned, current):
        return "the time units differ"
    if len({policy.scenario.currency.strip().casefold() for policy in (pinned, current)} - {""}) > 1:
        return "the currencies differ"
    return "the number of items differs" if len(pinned.periods) != len(current.periods) else ""


class _Change(NamedTuple):
    """``share`` is the change as a share of the pinned value, or None where that would mean nothing."""

    heading: str
    before: Result
    after: Result
    share: float | None

    @property
    def percent(self) -> str:
        return "–" if self.share is None else text.percent(self.share, signed=True)


def _changes(pinned: Policy, current: Policy) -> dict[str, _Change]:
    changes, costs_comparable = {}, not why_not_comparable(pinned, current)
    comparable = {"order": True, "period": same_time_unit(pinned, current)}
    for name, (heading, (before, after)) in side_by_side([pinned, current]).items():
        share, has_change = None, name != SOLD_OUT and comparable.get(name.split()[0], costs_comparable)
        if has_change and before.value and after.value is not None:
            share = (after.value - before.value) / abs(before.value)
        changes[name] = _Change(heading, before, after, share)
    return changes


def change_html(pinned: Policy, current: Policy, *advised: Policy) -> str:
    """One line. π does not charge for an empty shelf, so it also has any change in that, and in the profit.

    That is the profit of the two ``advised`` orders, if they are given.
    """
    changes = _changes(pinned, current)
    _, before, after, _ = changes[PI]
    if reason := why_not_comparable(pinned, current):
        parts = [f"π {before.written} {before.unit} → {after.written} {after.unit}", f"not comparable, as {reason}"]
    else:
        parts = [f"π {before.written} → {after.written} ({changes[PI].percent})"]
        if (shelf := changes.get(SOLD_OUT)) and shelf.before.written != shelf.after.written:
            name = current.scenario.item_names[0][:24]
            parts.append(f"{name} sold out {shelf.before.written} → {shelf.after.written} of the time")
        whose = "the advised order's " if advised and advised != (pinned, current) else ""
        if (profit := (_changes(*advised) if whose else changes).get(PROFIT)) and profit.share is not None:
            parts.append(f"{whose}profit {profit.before.written} → {profit.after.written} ({profit.percent})")
    return f"<p>Pinned → now: lowest {escape('; '.join(parts))}</p>"


def change_rows(pinned: Policy, current: Policy) -> Rows:
    changes = _changes(pinned, current).values()
    rows = ([each.heading, each.before.written, each.after.written, each.percent] for each in changes)
    return [["", "Pinned", "Current", "Change"], *rows]


def change_file_rows(policies: tuple[Policy, Policy]) -> list[list[Any]]:
    """The table at full precision, with the change as a share, and then the inputs that differ."""
    rows: list[list[Any]] = [["quantity", "pinned", "current", "change", "notes"]]
    for heading, before, after, share in _changes(*policies).values():
        # A number alone would lose "just over" and "at the limit".
        sides = {"pinned": before.written, "current": after.written}
        notes = "; ".join(f"{side}: {words}" for side, words in sides.items() if " " in words)
        rows.append([heading, before.value, after.value, share, notes])
    return rows + [[*row, None, "input"] for row in changed_inputs(*(policy.scenario for policy in policies))]
