"""The best prices in words, for the page and the command line."""

from collections.abc import Sequence

from twoitem import text
from twoitem.analysis.assumed_prices import ELASTICITY, assumed_values
from twoitem.analysis.explain import per_time
from twoitem.analysis.price_comparisons import earned_on_companions
from twoitem.model.limits import limits_without_bound
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.prices.result import IF_NO_PROFIT, Pricing

# A sentence names at most this many items.
MOST_NAMES = 3


def _money(value: float, scenario: Scenario) -> str:
    return f"{text.cost_difference(value)} {scenario.currency}".strip()


def _rate(value: float, scenario: Scenario) -> str:
    return f"{text.cost_difference(value)} {per_time(scenario)}"


def _named(scenario: Scenario, items: Sequence[int]) -> str:
    names = [scenario.item_names[item] for item in items]
    return text.listed(names) if len(names) <= MOST_NAMES else f"{names[0]} and {len(names) - 1} other items"


def _how_often(best: Pricing) -> str:
    """The period is rounded, unless it must be met exactly or the rounding would pass a break or a limit."""
    scenario, period = best.scenario, best.period
    if best.just_over:
        return f"at intervals of {PeriodText(scenario).duration(period, just_over=True)}"
    rounded = float(text.cost_difference(period).replace(",", ""))
    ends = [*limits_without_bound(scenario), *(time for item in scenario.items for time in item.holding.breaks)]
    exact = scenario.period_step or any(min(period, rounded) <= end <= max(period, rounded) for end in ends)
    return f"every {PeriodText(scenario).duration(period if exact else rounded).removeprefix('1 ')}"


def answer(best: Pricing) -> str:
    scenario = best.scenario
    if best.profit_rate <= 0:
        return f"No allowed prices make a profit. The best of them lose {_rate(abs(best.profit_rate), scenario)}."
    dropped = [item for item, flag in enumerate(best.price_flags) if flag == "no sales"]
    sold = [item for item in range(len(best.prices)) if item not in dropped]
    offers = [f"{scenario.item_names[item]} at {_money(best.prices[item], scenario)}" for item in sold]
    if len(offers) > MOST_NAMES:
        offers = [offers[0], f"{len(offers) - 1} other items at the prices in the table"]
    drop = f", stop selling {_named(scenario, dropped)}" if dropped else ""
    return f"Sell {text.listed(offers)}{drop}, and order {_how_often(best)}."


def assumed(given: Scenario) -> str:
    """Say what stands in for the prices that are missing. It is empty if none is."""
    if not (values := assumed_values(given)):
        return ""
    prices = [f"{_money(each['price'], given)} for {given.item_names[item]}" for item, each in values.items()]
    if len(prices) > MOST_NAMES:
        prices = [prices[0], f"one for each of {len(prices) - 1} other items"]
    words = f"Assumed: a price today of {text.listed(prices)}"
    if not (items := [item for item, each in values.items() if "elasticity" in each]):
        return f"{words}."
    whose = "" if len(items) == len(given.items) else f" of {_named(given, items)}"
    return f"{words}, and that a price 1% higher loses {ELASTICITY:g}% of the sales{whose}."


def spoilage_and_stock_effect(scenario: Scenario) -> list[str]:
    """Say what θ and βˢ are, with the first item's values, and what each does to the profit."""
    item, name, per = scenario.items[0], scenario.item_names[0], text.unit("per {time}", scenario.time_unit)
    return [
        f"Deterioration θ is the rate at which stock spoils. {name} has θ₁ = {text.number(item.deterioration)} {per}, "
        f"so 100 units in stock spoil at a rate of {text.number(100 * item.deterioration)} {per}. Spoilt units are "
        "bought and never sold, so a higher θ favours shorter times between orders.",
        f"The stock effect βˢ is the rate at which a full shelf draws extra buyers. {name} has "
        f"βˢ₁ = {text.number(item.stock_effect)} {per}, so 100 units in stock draw extra sales at a rate of "
        f"{text.number(100 * item.stock_effect)} {per}. Those sales earn money, so a higher βˢ can make "
        "larger orders pay. The s stands for stock: plain β is the rate at which demand fades.",
    ]


def gain(best: Pricing, today: Pricing | None) -> str:
    """The profit, against that of ``today``: today's prices with their own best period."""
    scenario = best.scenario
    if best.profit_rate <= 0:
        return IF_NO_PROFIT
    earns = f"That earns {_rate(best.profit_rate, scenario)}"
    if not any(item.elasticity for item in scenario.items):
        return f"{earns}. These are today's prices: without an elasticity, a price is kept."
    if not today:
        return f"{earns}."
    if today.profit_rate <= 0:
        return f"{earns}, while today's prices lose {_money(abs(today.profit_rate), scenario)}."
    more = best.profit_rate - today.profit_rate
    if abs(more) < 1e-5 * today.profit_rate:
        return f"{earns}, as today's prices do."
    if more < 0:
        return f"{earns}: {_money(-more, scenario)} less than today's prices, which are outside the allowed range."
    return f"{earns}: {_money(more, scenario)} ({text.percent(more / today.profit_rate)}) more than today's prices."


def against_cost(best: Pricing) -> str:
    """Say why any item sells below its unit cost, and what the lead earns on its companions. It may be empty."""
    scenario, flags, sentences = best.scenario, best.price_flags, []
    margins = [price - item.unit_cost for price, item in zip(best.prices, scenario.items, strict=True)]
    below = [item for item, margin in enumerate(margins) if margin < 0 and flags[item] != "no sales"]
    # Only these two flags hold a price down. Any other below cost was chosen, which only the lead's can be.
    held = [item for item in below if flags[item] in ("fixed", "highest")]
    pulled = [item for item, each in enumerate(scenario.items) if each.attach_rate and flags[item] != "no sales"]
    if pulled and flags[0] != "no sales" and 0 not in held:
        earned = earned_on_companions(best)
        sells = f"{scenario.item_names[0]} sells {_money(abs(margins[0]), scenario)}"
        link = "below its cost, because" if 0 in below else "above its cost, and"
        others = _named(scenario, pulled) if len(pulled) == 1 else "the other items"
        effect = f"{'earns' if earned >= 0 else 'loses'} {_money(abs(earned), scenario)} on extra sales of {others}"
        sentences.append(f"{sells} {link} each sale {effect}, after holding costs.")
    if held:
        sentences.append(f"Sold below cost, because no higher price is allowed: {_named(scenario, held)}.")
    return " ".join(sentences)


def bargain_warning(best: Pricing) -> str:
    """What a loss leader assumes. It is empty unless the lead is sold below cost by choice."""
    chosen = best.price_flags[0] in ("", "lowest") and best.prices[0] < best.scenario.items[0].unit_cost
    return "Bargain hunters may buy fewer extras than r assumes." if chosen else ""


def about_today(today: Pricing) -> str:
    return f"The profit at today's prices assumes the timing that suits them best: an order {_how_often(today)}."


def other_notes(best: Pricing) -> tuple[str, ...]:
    """The result's notes, without the one about a loss, which the answer already gives."""
    return best.notes[1:] if best.profit_rate <= 0 else best.notes
