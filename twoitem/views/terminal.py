"""Policies and prices as lines of plain text."""

from collections.abc import Iterator

from twoitem.analysis import explain, price_sentences, stockouts
from twoitem.analysis.price_comparisons import at_todays_prices
from twoitem.solvers.policy import Policy
from twoitem.solvers.prices.result import Pricing
from twoitem.text import aligned
from twoitem.views.prices.price_tables import item_rows


def policy_lines(checked: stockouts.CheckedPolicy) -> Iterator[str]:
    policy = checked.policy
    yield f"{policy.scenario.name or 'Scenario'}: {policy.label.lower()}{explain.as_far_as_searched(policy)}"
    yield from _policy_table(policy)
    if checked.serious:
        yield f"  Warning: {stockouts.summary(checked)} π charges nothing for an empty shelf."
        yield ""
        yield f"  {' '.join(stockouts.answer_parts(checked)).strip()}"
        yield from _policy_table(checked.in_stock) if checked.in_stock else ()
    elif checked.stockouts:
        yield f"  {stockouts.summary(checked)}"
    yield ""


def _policy_table(policy: Policy) -> Iterator[str]:
    (_, rates), rows = policy.summary()
    yield f"  {rates}"
    yield from aligned(rows)
    yield from (f"  {note}" for note in explain.flag_notes(policy))


def pricing_lines(best: Pricing) -> Iterator[str]:
    yield f"{best.scenario.name or 'Scenario'}: most profitable prices"
    gain = price_sentences.gain(best, at_todays_prices(best.scenario))
    reasons = price_sentences.against_cost(best), price_sentences.bargain_warning(best)
    yield from (f"  {words}" for words in (price_sentences.answer(best), gain, *reasons) if words)
    yield from aligned(item_rows(best))
    yield ""
