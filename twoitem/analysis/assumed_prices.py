"""Stand-ins for missing prices, so that the Prices page can open on an answer. They never enter the user's scenario."""

from twoitem.model.scenario import Scenario

ELASTICITY = 2.5
PRICE_IF_FREE = 10.0
RULE = (
    f"Until an item has a price, it is assumed to sell at twice its unit cost (at {PRICE_IF_FREE:g} if that is 0), "
    f"and to lose {ELASTICITY:g}% of its sales if the price rises by 1%, unless you type another percentage above 0. "
    "Once it has a price, nothing is assumed for it."
)

# By item, and then by the input's key.
Assumed = dict[int, dict[str, float]]


def assumed_values(scenario: Scenario) -> Assumed:
    return {
        place: {"price": 2 * item.unit_cost or PRICE_IF_FREE} | ({} if item.elasticity else {"elasticity": ELASTICITY})
        for place, item in enumerate(scenario.items)
        if item.price is None
    }


def with_assumed(scenario: Scenario, assumed: Assumed) -> Scenario:
    changes = {f"items.{place}.{key}": value for place, values in assumed.items() for key, value in values.items()}
    return scenario.replace(changes)
