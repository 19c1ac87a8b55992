"""A policy in plain words: what to do, what its flags mean, and why the paper's answer differs."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Literal

from twoitem import text
from twoitem.analysis.binding_constraints import on_its_limit
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy

Gap = Literal["none", "nearest point", "stationary point", "open edge", "never examined"]

TWO_COST_RATES = (
    "π is the paper's yardstick: the cost of one order divided by the sum of the selling periods. "
    "The calendar cost divides the same cost by the longest period, so it is what the business pays as time passes."
)
OTHERS_IN_CELLS = "The other companions take their best periods in each cell."
OTHERS_ON_SURFACE = "The other companions keep their optimal periods, or end with the lead if that is later."


def per_time(scenario: Scenario) -> str:
    """The unit that follows a cost rate, such as "€ per day" or "per year"."""
    return text.unit("{money} per {time}", scenario.time_unit, scenario.currency)


def cell_name(scenario: Scenario, steps: Sequence[int], items: Sequence[int] = (0, 1)) -> str:
    """A cell's name, such as H(9, 5), from the step of each of the ``items``."""
    return text.cell(tuple(scenario.items[item].holding.rates[step] for item, step in zip(items, steps, strict=False)))


def answer(policy: Policy) -> str:
    """One sentence that says what to order and how long it sells."""
    scenario = policy.scenario
    orders = [
        f"{text.quantity(quantity)} units of {name} to sell for {text.duration(period, scenario.time_unit, over)}"
        for name, quantity, period, over in zip(
            scenario.item_names, policy.quantities, policy.periods, policy.just_over, strict=True
        )
    ]
    if len(orders) > 2:
        orders[1:] = [f"its {len(orders) - 1} companions as the table shows"]
    return f"Order {', and '.join(orders)}."


def _passes_a_break(policy: Policy, place: int) -> bool:
    """Whether an item is just over a break of its own, and not only because it ends with another."""
    holding = policy.scenario.items[place].holding
    return holding.mode == "retroactive" and policy.periods[place] <= holding.step_ends(policy.steps[place])[0]


def flag_notes(policy: Policy) -> list[str]:
    """A note for each period that is just over a break or at its limit, which says what that means."""
    scenario, notes = policy.scenario, []
    for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True)):
        period, step = policy.periods[place], policy.steps[place]
        time = text.duration(period, scenario.time_unit)
        if policy.just_over[place] and not _passes_a_break(policy, place):
            cause = next(other for other in range(len(policy.periods)) if _passes_a_break(policy, other))
            notes.append(
                f"{name} cannot end before {scenario.item_names[cause]}, so it too sells for just over {time}."
            )
        elif policy.just_over[place]:
            later, earlier = (text.number(item.holding.rates[index]) for index in (step, step - 1))
            notes.append(
                f"Just over: {name} pays the rate {later} only if it sells for longer than {time}; at exactly that "
                f"it pays {earlier}. The cost shown is approached, never quite reached."
            )
        if policy.at_limit[place]:
            if item.max_period and math.isclose(item.max_period, period):
                reason = "its longest period. More time might lower π."
            elif item.max_period or item.demand.kind in ("table", "totals"):
                reason = "where its demand ends."
            else:
                reason = (
                    "Theorem 1's bound, where the search stops. If it can sell for longer, give it a longest period."
                )
            notes.append(f"At the limit: {name} sells for {time}, {reason}")
    return notes


def limit_note(policy: Policy) -> str:
    """A warning that π may be lower past the limits. It is empty if no period is on its limit."""
    symbols = [text.subscript("T", item + 1) for item in range(len(policy.periods)) if on_its_limit(policy, item)]
    if not symbols:
        return ""
    which = text.listed(symbols) if len(symbols) < 4 else "Several periods"
    verb = "is on its limit" if len(symbols) == 1 else "are on their limits"
    return f"{which} {verb}, where the search stops: π may be lower beyond."


def nearby_policy(policy: Policy) -> Policy | None:
    """A policy that can be carried out in place of one that is just over a break, at no more than 0.5% extra.

    Its periods are round numbers a little past the breaks. The result is None if no period is just over a break.
    """
    for digits in range(1, 12) if any(policy.just_over) else ():
        periods = list(policy.periods)
        for item in compress(range(len(periods)), policy.just_over):
            power = math.floor(math.log10(periods[item]))
            periods[item] = float(f"{periods[item] + 10.0 ** (power - digits - (power >= 2)):.14g}")
        lead = max(periods) if policy.scenario.common_period else periods[0]
        try:
            nearby = evaluate(policy.scenario, [max(period, lead) for period in periods])
        except ScenarioError:
            continue
        if nearby.cost_rate <= policy.cost_rate * 1.005:
            return nearby
    return None


def nearby_note(nearby: Policy, optimum: Policy) -> str:
    periods = text.point(nearby.periods) if len(nearby.periods) <= 4 else "a little past each break"
    orders = ", ".join(map(text.quantity, nearby.quantities)) if len(nearby.periods) <= 4 else ""
    return (
        f"One that can be carried out: periods {periods}{f' and orders ({orders})' if orders else ''} give "
        f"π = {text.cost(nearby.cost_rate)}, {text.percent(share_above(nearby, optimum))} more."
    )


def share_above(policy: Policy, optimum: Policy) -> float:
    """The share by which a policy costs more than the optimum. It is 0 if they agree to rounding error."""
    share = policy.cost_rate / optimum.cost_rate - 1
    return share if share > 1e-9 else 0.0


def looks_the_same(policy: Policy, optimum: Policy) -> bool:
    """Whether the two π agree to the digits that are shown."""
    return not share_above(policy, optimum) or text.cost(policy.cost_rate) == text.cost(optimum.cost_rate)


def gap_kind(optimum: Policy, trace: ProcedureTrace) -> Gap:
    """Why the paper's procedure misses the optimum, or "none" if it finds it."""
    if not share_above(trace.policy, optimum):
        return "none"
    if trace.iterations[-1].realizable and trace.iterations[-1].cell == optimum.steps:
        return "stationary point"
    neighbour = next((near for near in trace.neighbours if near.cell == optimum.steps), None)
    return "never examined" if neighbour is None else "open edge" if neighbour.excluded else "nearest point"


def why_paper_differs(optimum: Policy, trace: ProcedureTrace) -> str:
    kind = gap_kind(optimum, trace)
    if kind == "none":
        return "The paper's procedure finds the exact optimum here."
    if looks_the_same(trace.policy, optimum):
        return "The paper's procedure finds the least π here, to the digits shown."
    cell, best = cell_name(optimum.scenario, optimum.steps), text.point(optimum.periods, optimum.just_over)
    nearest = next((near.nearest for near in trace.neighbours if near.cell == optimum.steps), None)
    if kind == "nearest point":
        reason = (
            f"In {cell} it takes {text.point(nearest or ())}, the point nearest to that cell's solution point, "
            f"but π is lower at {best}."
        )
    elif kind == "stationary point":
        reason = f"In {cell} it stops at the solution point, but the cost is not convex there and π is lower at {best}."
    elif kind == "open edge":
        reason = (
            f"It drops {cell} because that cell's nearest point lies on an open edge, yet π is lower there, at {best}."
        )
    else:
        reason = f"It costs only the cells around where Step 1 ends, so it never examines {cell}, which holds {best}."
    more = text.cost_difference(trace.policy.cost_rate - optimum.cost_rate)
    share = text.percent(share_above(trace.policy, optimum))
    return f"The paper's procedure ends {more} {per_time(optimum.scenario)} above the least π ({share}). {reason}"


def calendar_note(policy: Policy, optimum: Policy, name: str = "the paper's answer") -> str:
    """A warning if the optimum has a higher calendar cost than another policy, although its π is lower."""
    if looks_the_same(policy, optimum) or optimum.calendar_cost_rate <= policy.calendar_cost_rate * (1 + 1e-9):
        return ""
    more, less = (text.cost(each.calendar_cost_rate) for each in (optimum, policy))
    if more == less:
        return ""
    # Calendar cost is π times ΣT / max T, the average number of items in stock, so the optimum has more in stock.
    full, empty = (
        text.percent(sum(each.periods) / max(each.periods) / len(each.periods)) for each in (optimum, policy)
    )
    return (
        f"A lower π is not a lower bill: the optimum's calendar cost is {more} {per_time(optimum.scenario)}, against "
        f"{less} for {name}. It keeps the shelves stocked {full} of the time, against {empty}, "
        "and an empty shelf costs nothing in this model."
    )


def pair_notes(scenario: Scenario, others: str) -> str:
    """Notes on what a picture of two periods leaves out.

    ``others`` says how the periods of any further items are chosen.
    """
    notes = [others] if len(scenario.items) > 2 else []
    if scenario.common_period and len(scenario.items) > 1:
        notes.append("With a common period, only the diagonal is allowed.")
    if scenario.period_step:
        notes.append(f"Only whole multiples of {text.duration(scenario.period_step, scenario.time_unit)} are allowed.")
    return " ".join(notes)


def grid_notes(scenario: Scenario, companion: int, complete: bool) -> str:
    symbol = text.subscript("h", companion + 1)
    window = "" if complete else "Only the cells near the optimum are shown."
    return (
        f"H(h₁, {symbol}) is the cell of periods that pay those holding rates. Click one for its best point, "
        f"or drag an edge to move that break. {pair_notes(scenario, OTHERS_IN_CELLS)} {window}"
    )


def without_remedy(obstacle: str) -> str:
    """Why the paper's procedure does not apply, without the sentence on what to change."""
    return obstacle.partition(" To use it,")[0]
