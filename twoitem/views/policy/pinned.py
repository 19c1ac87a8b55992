"""The optimum of a pinned scenario beside the current one, in words and as a table. Items are matched by place."""

from contextlib import suppress
from dataclasses import dataclass
from html import escape
from typing import Any

from twoitem import text
from twoitem.analysis.explain import per_time
from twoitem.analysis.inputs import changed_inputs, unit_of
from twoitem.errors import TwoItemError
from twoitem.model.dates import unit_name
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import solve
from twoitem.solvers.policy import Policy
from twoitem.text import Rows
from twoitem.views.policy.tables import written_periods

_PI, _PROFIT, _SOLD_OUT = "Cost rate π", "Profit", "sold out"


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


@dataclass(frozen=True)
class _Result:
    """One number of a policy. ``value`` is None if the policy has no such number."""

    label: str = ""
    unit: str = ""
    value: float | None = None
    written: str = "–"


def _results(policy: Policy) -> dict[tuple[int | None, str], _Result]:
    """By the item that each is about, if any, and its kind."""
    scenario, periods = policy.scenario, written_periods(policy)
    results: dict[tuple[int | None, str], _Result] = {}
    time, per_unit = unit_of("{times}", scenario), unit_of(FIELDS["holding_rates"].unit, scenario)
    for item, name in enumerate(scenario.item_names):
        q, t, h = (text.subscript(symbol, item + 1) for symbol in "qTh")
        quantity, rate = policy.quantities[item], policy.holding_rates[item]
        share = policy.time_out_of_stock[item] / max(policy.periods)
        results[item, "q"] = _Result(f"{name}: order {q}", "units", quantity, text.quantity(quantity))
        results[item, "T"] = _Result(f"{name}: period {t}", time, policy.periods[item], periods[item])
        results[item, "h"] = _Result(f"{name}: holding rate {h}", per_unit, rate, text.number(rate))
        results[item, _SOLD_OUT] = _Result(f"{name}: {_SOLD_OUT}", "share of the time", share, text.percent(share))
    money = {_PI: policy.cost_rate, "Calendar cost": policy.calendar_cost_rate, _PROFIT: policy.profit_rate}
    for label, value in money.items():
        if value is not None:
            results[None, label] = _Result(label, per_time(scenario), value, text.cost(value))
    return results


def _from_to(before: str, after: str) -> str:
    return " → ".join(dict.fromkeys(filter(None, (before, after))))


@dataclass(frozen=True)
class _Change:
    """``share`` is the change as a share of the pinned value, or None where that would mean nothing."""

    item: int | None
    kind: str
    before: _Result
    after: _Result
    share: float | None

    @property
    def label(self) -> str:
        names = [each.label.rpartition(": ")[0] for each in (self.before, self.after)]
        what = (self.after.label or self.before.label).rpartition(": ")[2]
        return f"{_from_to(*names)}: {what} ({_from_to(self.before.unit, self.after.unit)})".removeprefix(": ")

    @property
    def percent(self) -> str:
        return "–" if self.share is None else text.percent(self.share, signed=True)


def _changes(pinned: Policy, current: Policy) -> list[_Change]:
    old, new, changes = _results(pinned), _results(current), []
    comparable = {"q": True, "T": same_time_unit(pinned, current), _SOLD_OUT: False}
    costs_comparable = not why_not_comparable(pinned, current)
    for item, kind in sorted(old | new, key=lambda key: key[0] is None):
        before, after, share = old.get((item, kind), _Result()), new.get((item, kind), _Result()), None
        if comparable.get(kind, costs_comparable) and before.value and after.value is not None:
            share = (after.value - before.value) / abs(before.value)
        changes.append(_Change(item, kind, before, after, share))
    return changes


def change_html(pinned: Policy, current: Policy) -> str:
    """One line. π does not charge for an empty shelf, so it also has the largest change in that, and any profit."""
    changes = _changes(pinned, current)
    totals = {each.kind: each for each in changes if each.item is None}
    before, after = totals[_PI].before, totals[_PI].after
    if reason := why_not_comparable(pinned, current):
        parts = [f"π {before.written} {before.unit} → {after.written} {after.unit}", f"not comparable, as {reason}"]
    else:
        parts = [f"π {before.written} → {after.written} ({totals[_PI].percent})"]
        shelves = [each for each in changes if each.kind == _SOLD_OUT and each.before.written != each.after.written]
        if shelves:
            most = max(shelves, key=lambda each: abs((each.after.value or 0) - (each.before.value or 0)))
            name = current.scenario.item_names[most.item or 0][:24]
            parts.append(f"{name} sold out {most.before.written} → {most.after.written} of the time")
        if (profit := totals.get(_PROFIT)) and profit.share is not None:
            parts.append(f"profit {profit.before.written} → {profit.after.written} ({profit.percent})")
    return f"<p>Pinned → now: lowest {escape('; '.join(parts))}</p>"


def change_rows(pinned: Policy, current: Policy) -> Rows:
    rows = [[each.label, each.before.written, each.after.written, each.percent] for each in _changes(pinned, current)]
    return [["", "Pinned", "Current", "Change"], *rows]


def change_file_rows(policies: tuple[Policy, Policy]) -> list[list[Any]]:
    """The table at full precision, with the change as a share, and then the inputs that differ."""
    rows: list[list[Any]] = [["quantity", "pinned", "current", "change", "notes"]]
    for each in _changes(*policies):
        # A number alone would lose "just over" and "at the limit".
        sides = {"pinned": each.before.written, "current": each.after.written}
        notes = "; ".join(f"{side}: {words}" for side, words in sides.items() if " " in words)
        rows.append([each.label, each.before.value, each.after.value, each.share, notes])
    return rows + [[*row, None, "input"] for row in changed_inputs(*(policy.scenario for policy in policies))]
