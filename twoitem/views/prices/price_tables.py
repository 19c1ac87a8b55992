"""The best prices as tables of text."""

from collections.abc import Container, Mapping, Sequence

from twoitem import text
from twoitem.analysis.assumed_prices import Assumed
from twoitem.analysis.explain import per_time
from twoitem.analysis.price_comparisons import OtherElasticity
from twoitem.solvers.prices.result import Pricing
from twoitem.text import Rows


def _money(value: float) -> str:
    return text.cost_difference(value).replace("-", "−", value < 0)


def item_rows(best: Pricing, assumed: Container[int] = ()) -> Rows:
    scenario = best.scenario
    currency = f" ({scenario.currency})" if scenario.currency else ""
    prices = [f"{heading}{currency}" for heading in ("Best price", "Today's price", "Unit cost")]
    rows = [["Item", *prices, "Order (units)", f"Profit before ordering costs ({per_time(scenario)})"]]
    for place, (name, item) in enumerate(zip(scenario.item_names, scenario.items, strict=True)):
        today = _money(item.price or 0) + (" (assumed)" if place in assumed else "")
        amounts = _money(best.prices[place]), today, _money(item.unit_cost)
        rows.append([name, *amounts, text.quantity(best.quantities[place]), _money(best.item_profit_rates[place])])
    return rows


def elasticity_rows(best: Pricing, others: Mapping[int, Sequence[OtherElasticity | None]], assumed: Assumed) -> Rows:
    """Three rows an item: its elasticity a quarter lower, as given, and a quarter higher."""
    scenario = best.scenario
    currency = f" ({scenario.currency})" if scenario.currency else ""
    lost = f"Profit missed by keeping the answer above ({per_time(scenario)})"
    rows = [["Item", "If its elasticity is", f"Its best price{currency}", lost]]
    for item, (lower, higher) in others.items():
        given = OtherElasticity(scenario.items[item].elasticity, best.prices[item], 0)
        source = "as assumed" if "elasticity" in assumed.get(item, ()) else "as given"
        for words, case in (("25% lower", lower), (source, given), ("25% higher", higher)):
            cells = [words, "no best price", ""]
            if case:
                cells = [f"{text.number(case.elasticity)} ({words})", _money(case.price), _money(case.lost)]
            rows.append([scenario.item_names[item], *cells])
    return rows
