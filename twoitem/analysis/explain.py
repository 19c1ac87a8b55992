"""A policy in plain words: what to do, what its flags mean, and why the paper's answer differs."""

import math
from collections.abc import Sequence
from typing import Literal

from twoitem import text
from twoitem.analysis.binding_constraints import on_its_limit
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.policy import Policy

Gap = Literal["none", "nearest point", "stationary point", "open edge", "never examined"]

TWO_RATES = (
    "π is the paper's yardstick: the cost of one order divided by the sum of the selling periods. "
    "The calendar cost divides the same cost by the longest period, so it is what the business pays as time passes."
)
OTHERS_IN_CELLS = "The other companions take their best periods in each cell."
OTHERS_ON_SURFACE = "The other companions keep their optimal periods, or end with the lead if that is later."


def per_time(scenario: Scenario) -> str:
    """How a cost rate's unit is said after its number: "€ per day", or "per year"."""
    return text.unit("{money} per {time}", scenario.time_unit, scenario.currency)


def cell_name(scenario: Scenario, steps: Sequence[int], items: Sequence[int] = (0, 1)) -> str:
    return text.cell(tuple(scenario.items[item].holding.rates[step] for item, step in zip(items, steps, strict=False)))


def answer(policy: Policy) -> str:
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
    """What each "just over" and "at the limit" means."""
    scenario, notes = policy.scenario, []
    for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True)):
        period, step = policy.periods[place], policy.steps[place]
        time = text.duration(period, scenario.time_unit)
        if policy.just_over[place] and not _passes_a_break(policy, place):
            leader = next(other for other in range(len(policy.periods)) if _passes_a_break(policy, other))
            notes.append(
                f"{name} cannot end before {scenario.item_names[leader]}, so it too sells for just over {time}."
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
    """For any view that names an optimum: that it is one only within the limits, if a period is on one."""
    held = [text.subscript("T", item + 1) for item in range(len(policy.periods)) if on_its_limit(policy, item)]
    if not held:
        return ""
    which = (
        f"{held[0]} is on its limit"
        if len(held) == 1
        else f"{text.listed(held) if len(held) < 4 else 'Several periods'} are on their limits"
    )
    return f"{which}, where the search stops: π may be lower beyond."


def nearby_policy(policy: Policy) -> Policy | None:
    """For a policy that is just over a break: one with round periods a little past it, which can be carried out."""
    flagged = [period for period, over in zip(policy.periods, policy.just_over, strict=True) if over]
    for finer in range(1, 12) if flagged else ():
        moved = {}
        for period in flagged:
            power = math.floor(math.log10(period))
            moved[period] = float(f"{period + 10.0 ** (power - finer - (power >= 2)):.14g}")
        periods = [
            moved[period] if over else period for period, over in zip(policy.periods, policy.just_over, strict=True)
        ]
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
        f"π = {text.cost(nearby.cost_rate)}, {text.percent(excess(nearby, optimum))} more."
    )


def excess(policy: Policy, optimum: Policy) -> float:
    """The share by which a policy costs more than the optimum; 0 where they agree to rounding error."""
    share = policy.cost_rate / optimum.cost_rate - 1
    return share if share > 1e-9 else 0.0


def looks_the_same(policy: Policy, optimum: Policy) -> bool:
    """Whether the two π agree to the digits that are shown."""
    return not excess(policy, optimum) or text.cost(policy.cost_rate) == text.cost(optimum.cost_rate)


def gap_kind(optimum: Policy, trace: ProcedureTrace) -> Gap:
    if not excess(trace.policy, optimum):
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
    share = text.percent(excess(trace.policy, optimum))
    return f"The paper's procedure ends {more} {per_time(optimum.scenario)} above the least π ({share}). {reason}"


def calendar_note(policy: Policy, optimum: Policy, name: str = "the paper's answer") -> str:
    """Says so if the optimum, for all its lower π, costs the business more than another policy does."""
    if looks_the_same(policy, optimum) or optimum.calendar_cost_rate <= policy.calendar_cost_rate * (1 + 1e-9):
        return ""
    more, less = (text.cost(each.calendar_cost_rate) for each in (optimum, policy))
    if more == less:
        return ""
    # Calendar cost is π times ΣT / max T, the average number of items in stock. So that must be higher.
    full, empty = (
        text.percent(sum(each.periods) / max(each.periods) / len(each.periods)) for each in (optimum, policy)
    )
    return (
        f"A lower π is not a lower bill: the optimum's calendar cost is {more} {per_time(optimum.scenario)}, against "
        f"{less} for {name}. It keeps the shelves stocked {full} of the time, against {empty}, "
        "and an empty shelf costs nothing in this model."
    )


def pair_notes(scenario: Scenario, others: str) -> str:
    """What a picture of two periods leaves out. ``others`` says how any further items are held."""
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
    """Why the paper's procedure does not apply, for a reader who did not ask how to make it."""
    return obstacle.partition(" To use it,")[0]
