"""A policy in plain words: what to do, what its flags mean, and why the paper's answer differs."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Literal

from twoitem import text
from twoitem.analysis.binding_constraints import on_its_limit
from twoitem.errors import ScenarioError
from twoitem.model.dates import DAYS_IN, days_in
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate
from twoitem.solvers.paper import ProcedureTrace
from twoitem.solvers.period_text import PeriodText, policy_point
from twoitem.solvers.policy import Policy

Gap = Literal["none", "nearest point", "stationary point", "open edge", "never examined"]

TWO_COST_RATES = (
    "The cost rate π is the total cost of one order, divided by the sum of the times for which the items last. "
    "The calendar cost divides it by the longest of those times, so it is what the business pays as time passes."
)
OTHERS_IN_CELLS = "The other items take their best periods in each cell."
OTHERS_ON_SURFACE = "The other items keep their optimal periods, or run out with the first item if that is later."
_STOCK_EFFECT = "π counts only costs, so stock that draws buyers looks like a burden."


def per_time(scenario: Scenario) -> str:
    """The unit that follows a cost rate, such as "€ per day" or "per year"."""
    return text.unit("{money} per {time}", scenario.time_unit, scenario.currency)


def in_a_year(scenario: Scenario) -> tuple[float, str]:
    """The factor that turns a rate into an amount a year, and the words for that. An unknown time unit stays."""
    days = days_in(scenario.time_unit)
    return (DAYS_IN["year"] / days, "a year") if days else (1, text.unit("per {time}", scenario.time_unit))


def cell_name(scenario: Scenario, steps: Sequence[int], items: Sequence[int] = (0, 1)) -> str:
    """A cell's name, such as H(9, 5), from the step of each of the ``items``."""
    names = (
        text.rate_names(scenario.items[item].holding.rates)[step] for item, step in zip(items, steps, strict=False)
    )
    return f"H({', '.join(names)})"


def cell_meaning(items: Sequence[int]) -> str:
    return f"A cell H(h₁, {text.subscript('h', items[1] + 1)}) has one pair of holding rates."


def problem(scenario: Scenario) -> str:
    """One sentence that says what is being decided."""
    count = len(scenario.items)
    items = "a perishable item" if count == 1 else f"{'two' if count == 2 else count} perishable items"
    return f"How much of {items} should one order bring?"


def cost_rate_meaning(scenario: Scenario) -> str:
    count = len(scenario.items)
    periods = {1: "T₁", 2: "T₁+T₂"}.get(count, f"T₁+…+{text.subscript('T', count)}")
    return f"π divides ordering, holding and spoilage costs by {periods}."


def stock_effect_note(scenario: Scenario, remedy: str = "open the Prices page") -> str:
    """What π makes of a stock effect. It is empty if there is none."""
    return f"{_STOCK_EFFECT} For the profit, {remedy}." if scenario.has_stock_effect else ""


def equations_note(scenario: Scenario) -> str:
    """A warning to go above the paper's equations. It is empty if there is no stock effect."""
    words = (
        "These inputs have a stock effect βˢ, which the paper's equations and the hand method leave out. The numbers "
        "and curves here include it. To get them from the equations, set every stock effect to 0."
    )
    return words if scenario.has_stock_effect else ""


def orders(policy: Policy, *, with_periods: bool = True) -> str:
    """Such as "114.33 units of Item 1 (lasting 0.3806 years) and 3 more items"."""
    write, names, parts = PeriodText(policy.scenario), policy.scenario.item_names, []
    for item, name in enumerate(names if len(names) <= (2 if with_periods else 4) else names[:1]):
        lasts = f" (lasting {write.duration(policy.periods[item], policy.just_over[item])})" if with_periods else ""
        parts.append(f"{text.quantity(policy.quantities[item])} {'' if item else 'units '}of {name}{lasts}")
    return text.listed(parts if len(parts) == len(names) else [*parts, f"{len(names) - 1} more items"])


def cost_and_profit(policy: Policy) -> str:
    """What is paid per calendar time, such as "14.74 € per day, for a profit of 45.86 € per day"."""
    unit, profit = per_time(policy.scenario), policy.profit_rate
    paid = f"{text.cost(policy.calendar_cost_rate)} {unit}"
    if profit is None:
        return paid
    return f"{paid}, for a {'loss' if profit < 0 else 'profit'} of {text.cost(abs(profit))} {unit}"


def answer_parts(policy: Policy) -> tuple[str, str, str]:
    """A sentence each on what to order, what that costs the business, and its π."""
    cost_rate = f"π = {text.cost(policy.cost_rate)} {per_time(policy.scenario)}{as_far_as_searched(policy)}"
    lowest = "The model minimises another figure," if len(policy.periods) > 1 else "This period minimises"
    return f"Order {orders(policy)}.", f"You pay {cost_and_profit(policy)}.", f"{lowest} the cost rate {cost_rate}."


def _search_ends(policy: Policy) -> str:
    """Where Theorem 1's bound leaves a holding step unsearched, such as "10 days for Item 2". It may be empty."""
    ends = sorted((end, item) for item, end in enumerate(policy.searched_up_to) if end < math.inf)
    words = [f"{PeriodText(policy.scenario).duration(end)} for {policy.scenario.item_names[i]}" for end, i in ends[:2]]
    return text.listed(words) if len(ends) <= 2 else f"{words[0]} and later times for {len(ends) - 1} more items"


def as_far_as_searched(policy: Policy) -> str:
    """Words to follow any claim that a policy is the best. They are empty if every holding step was searched."""
    return (ends := _search_ends(policy)) and f", with periods up to {ends}"


def unsearched_note(policy: Policy) -> str:
    """A request for the shelf life. It is empty if every holding step was searched."""
    return (ends := _search_ends(policy)) and (
        f"The search stopped at {ends}, where fading demand starts to make longer periods look cheaper "
        "(Theorem 1's bound), so later holding rates were not tried. Enter a shelf life to search further."
    )


def holding_caption(scenario: Scenario) -> str:
    """What the strip of holding steps under the stock means."""
    if all(item.holding.mode == "retroactive" for item in scenario.items):
        return "How long an item lasts sets its holding rate h (yellow)."
    return "The holding rate h changes with time. Yellow rates are paid."


def _passes_a_break(policy: Policy, place: int) -> bool:
    """Whether an item is just over a break of its own, and not only because it ends with another."""
    holding = policy.scenario.items[place].holding
    return holding.mode == "retroactive" and policy.periods[place] <= holding.step_ends(policy.steps[place])[0]


def flag_notes(policy: Policy) -> list[str]:
    """A note for each period that is just over a break or at its limit, and for any step left unsearched."""
    scenario, write, notes = policy.scenario, PeriodText(policy.scenario), []
    for place, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True)):
        period, step = policy.periods[place], policy.steps[place]
        time = write.duration(period, policy.just_over[place]).removeprefix("just over ")
        if policy.just_over[place] and not _passes_a_break(policy, place):
            cause = next(other for other in range(len(policy.periods)) if _passes_a_break(policy, other))
            notes.append(f"{name} cannot run out before {scenario.item_names[cause]}, so both last just over {time}.")
        elif policy.just_over[place]:
            later, earlier = (text.number(item.holding.rates[index]) for index in (step, step - 1))
            notes.append(
                f"{name}: the holding rate is {later} only if the order lasts longer than {time}; at exactly that "
                f"it is {earlier}. So “just over” means a little longer, which costs a little more than is shown."
            )
        if policy.at_limit[place]:
            if item.max_period and math.isclose(item.max_period, period):
                notes.append(f"{name}: the order lasts for the whole shelf life, {time}. A longer one might lower π.")
            elif item.max_period or item.demand.piecewise:
                notes.append(f"{name}: the order lasts until demand ends, after {time}.")
            elif policy.searched_up_to[place] == math.inf:
                notes.append(
                    f"The search stopped at {time} for {name}, where fading demand starts to make longer periods "
                    "look cheaper (Theorem 1's bound). Enter a shelf life to search further."
                )
    return list(filter(None, [unsearched_note(policy), *notes]))


def limit_note(policy: Policy) -> str:
    """A warning that π may be lower past the limits. It is empty if they hold back no period and hide no step."""
    if note := unsearched_note(policy):
        return note
    items = [item for item in range(len(policy.periods)) if on_its_limit(policy, item)]
    if not items:
        return ""
    which = text.listed([policy.scenario.item_names[item] for item in items]) if len(items) < 3 else "Several items"
    return f"{which}: the order lasts as long as its limit allows, and π may be lower beyond."


def item_warnings(policy: Policy, limits: Sequence[float]) -> list[str]:
    """For each item, a short form of the notes on its period and its stock effect. They quote no period."""
    notes = []
    for place, item in enumerate(policy.scenario.items):
        words = []
        if policy.searched_up_to[place] < math.inf:
            words.append("The search stopped before its later holding rates. Enter a shelf life to search further.")
        elif on_its_limit(policy, place, limits):
            words.append("Lasts as long as its limit allows: π may be lower beyond.")
        if policy.just_over[place]:
            words.append("Must last just over this period: at exactly this period, a higher holding rate applies.")
        if item.stock_effect:
            words.append(_STOCK_EFFECT)
        notes.append(" ".join(words))
    return notes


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
    periods = policy_point(nearby) if len(nearby.periods) <= 4 else "a little past each break"
    orders = ", ".join(map(text.quantity, nearby.quantities)) if len(nearby.periods) <= 4 else ""
    return (
        f"For example, the periods {periods}{f' and orders ({orders})' if orders else ''} give "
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
        return f"The paper's procedure finds the {'same answer' if _search_ends(optimum) else 'exact optimum'} here."
    if looks_the_same(trace.policy, optimum):
        return "The paper's procedure finds the lowest π here, to the digits shown."
    cell, best = cell_name(optimum.scenario, optimum.steps), policy_point(optimum)
    nearest = next((near.nearest for near in trace.neighbours if near.cell == optimum.steps), None)
    if kind == "nearest point":
        tried = PeriodText(optimum.scenario).point(nearest or ())
        reason = f"In the cell {cell} it tries only {tried}, and π is lower at {best}."
    elif kind == "stationary point":
        reason = f"In the cell {cell} it stops at the first dip of π, and π is lower at {best}."
    elif kind == "open edge":
        reason = (
            f"It drops the cell {cell}, because the point that it would try is on an edge that belongs to another "
            f"cell. Yet π is lower at {best}."
        )
    else:
        reason = f"It tries only some of the cells, and never {cell}, where π is lower at {best}."
    share = share_above(trace.policy, optimum)
    if share < 0.001:
        return f"The paper's procedure finds almost the same answer. {reason}"
    return f"The paper's procedure gives a π that is {text.percent(share)} higher. {reason}"


def calendar_note(policy: Policy, optimum: Policy) -> str:
    """A warning if the optimum has a higher calendar cost than the paper's ``policy``, although its π is lower."""
    more, less = (text.cost(each.calendar_cost_rate) for each in (optimum, policy))
    if looks_the_same(policy, optimum) or optimum.calendar_cost_rate < policy.calendar_cost_rate or more == less:
        return ""
    # Calendar cost is π times ΣT / max T, the average number of items in stock, so the optimum has more in stock.
    full, empty = (
        text.percent(sum(each.periods) / max(each.periods) / len(each.periods)) for each in (optimum, policy)
    )
    return (
        f"A lower π is not a lower bill: the optimum's calendar cost is {more} {per_time(optimum.scenario)}, against "
        f"{less} for the paper's answer. Its average item is in stock {full} of the time, against {empty}, "
        "and an empty shelf costs nothing in this model."
    )


def pair_notes(scenario: Scenario, others: str) -> str:
    """Notes on what a picture of two periods leaves out.

    ``others`` says how the periods of any further items are chosen.
    """
    notes = [others] if len(scenario.items) > 2 else []
    if any(name[-1].isalpha() for item in scenario.items for name in text.rate_names(item.holding.rates)):
        notes.append("Letters tell apart an item's steps with equal holding rates: a is the earliest, b the next.")
    if scenario.common_period and len(scenario.items) > 1:
        notes.append("All items must run out together, so only points on the diagonal line are allowed.")
    if scenario.period_step:
        notes.append(f"Only whole multiples of {PeriodText(scenario).duration(scenario.period_step)} are allowed.")
    return " ".join(notes)
