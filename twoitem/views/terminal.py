"""Policies and prices as lines of plain text."""

from collections.abc import Iterator

from twoitem import text
from twoitem.analysis import explain, price_sentences, stockouts
from twoitem.analysis.price_comparisons import at_todays_prices
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.solvers.prices.result import Pricing
from twoitem.text import aligned
from twoitem.views.prices.price_tables import item_rows


def policy_lines(policy: Policy) -> Iterator[str]:
    scenario = policy.scenario
    yield f"{scenario.name or 'Scenario'}: {policy.label.lower()}{explain.as_far_as_searched(policy)}"
    yield (
        f"  Cost rate π {text.cost(policy.cost_rate)}, "
        f"calendar cost {text.cost(policy.calendar_cost_rate)} ({explain.per_time(scenario)})"
    )
    rows, write = [("Item", "Order (units)", "Selling period", "Holding rate")], PeriodText(scenario)
    for place, name in enumerate(scenario.item_names):
        period = write.duration(policy.periods[place], policy.just_over[place])
        rows.append((name, text.quantity(policy.quantities[place]), period, text.number(policy.holding_rates[place])))
    yield from aligned(rows)
    yield from (f"  {note}" for note in explain.flag_notes(policy))
    if stockouts.is_serious(policy):
        yield f"  Warning: {stockouts.summary(policy)}"
        yield "  π charges nothing for an empty shelf. Set common_period, or use twoitem plan."
    elif words := stockouts.summary(policy):
        yield f"  {words}"
    yield ""


def pricing_lines(best: Pricing) -> Iterator[str]:
    yield f"{best.scenario.name or 'Scenario'}: most profitable prices"
    gain = price_sentences.gain(best, at_todays_prices(best.scenario))
    reasons = price_sentences.against_cost(best), price_sentences.bargain_warning(best)
    yield from (f"  {words}" for words in (price_sentences.answer(best), gain, *reasons) if words)
    yield from aligned(item_rows(best))
    yield ""
