"""The most profitable prices against reference optima, closed forms, the stock equations and brute force."""

import numpy as np
import pytest
from scipy.signal import argrelmax

from benchmarks.generated import CURVES, extreme_scenario, random_scenario, with_prices, with_stock_effects
from tests import oracle
from tests.samples import cases, constant_item, in_other_units, scenario_of
from twoitem import Scenario, ScenarioError, price, solve
from twoitem.model.presets import EXAMPLE_1, LOSS_LEADER
from twoitem.solvers.prices.api import profit_map


def varied(seed, items):
    modes = ("retroactive", "incremental")[: 1 + seed % 2]
    scenario = random_scenario(seed, items=items, modes=modes, kinds=[*CURVES, "totals"], wild=seed % 3 > 0)
    scenario = with_prices(with_stock_effects(scenario, seed) if seed % 4 > 1 else scenario, seed)
    shelf_life = scenario.items[0].max_period or 4
    return scenario.replace({"period_step": 0.01 if seed % 5 == 0 else None, "items.0.max_period": shelf_life})


def oracle_profit_rate(result):
    period = np.nextafter(result.period, np.inf) if result.just_over else result.period
    return oracle.profit_rates(result.scenario, np.array([period]), np.array(result.prices)[:, None]).item()


@pytest.mark.parametrize("case", cases("prices.json"), ids=lambda case: case["scenario"]["name"])
def test_reference_optima(case):
    result, expected = price(Scenario.from_dict(case["scenario"])), case["expected"]
    assert result.profit_rate == pytest.approx(expected["profit_rate"], rel=1e-7)
    assert [result.period, *result.prices] == pytest.approx([expected["period"], *expected["prices"]], rel=1e-5)
    assert result.just_over == expected["just_over"]


def test_wang_and_xies_answer():
    """From the results in GitHub's wangxiaolei0721/Grey4deteriorating-inventory-with-price-sensitive-demand."""
    item = constant_item(40, rates=[0.02], unit_cost=4, deterioration=0.05, price=8, elasticity=2)
    result = price(scenario_of(item, ordering_cost=50))
    assert [*result.prices, result.period, result.profit_rate] == pytest.approx(
        [8.190045, 3.269657, 129.865456], abs=2e-6
    )


@pytest.mark.parametrize(
    ("r", "expected"),
    [
        (0, (19.911, 13.006, 0.4, 3952.94)),
        (0.2, (19.300, 13.006, 0.4, 4337.73)),
        (2, (13.290, 12.864, 0.2879, 9238.16)),
        (6, (2, 12.681, 0.1786, 30871.58)),
    ],
)
def test_the_loss_leader(r, expected):
    result = price(LOSS_LEADER.replace({"items.1.attach_rate": r}))
    assert (*result.prices, result.period, result.profit_rate) == pytest.approx(expected, rel=3e-4)
    assert result.price_flags == ("lowest" if r == 6 else "", "")
    assert ["lowest allowed" in note for note in result.notes] == [True] * (r == 6)


@pytest.mark.parametrize("items", [1, 2, 4])
@pytest.mark.parametrize("seed", range(20))
def test_brute_force_finds_nothing_better(seed, items):
    result = price(varied(seed, items))
    size = abs(result.profit_rate) + result.scenario.ordering_cost / result.period
    assert result.profit_rate >= oracle.brute_force_profit(result.scenario, 150, 40) - 1e-9 * size
    assert result.profit_rate == pytest.approx(oracle_profit_rate(result), abs=1e-8 * size)
    for item, chosen in zip(result.scenario.items, result.prices, strict=True):
        assert oracle.price_grid(item, 2).min() <= chosen <= oracle.price_grid(item, 2).max()


@pytest.mark.parametrize("seed", [2, 3, 6, 7, 11])
def test_against_integration_of_the_stock_equations(seed):
    scenario = varied(seed, 2)
    result, profit = price(scenario), -scenario.ordering_cost
    shares = [oracle.share(item, chosen) for item, chosen in zip(scenario.items, result.prices, strict=True)]
    for k, item in enumerate(scenario.items):
        arguments = scenario, [result.period] * 2, k, result.holding_rates[k], (shares[0], shares[k])
        quantity, stock_time, holding = oracle.integrate_stock(*arguments)
        sold = quantity - item.deterioration * stock_time
        earned = result.prices[k] * sold - item.unit_cost * quantity - holding
        found = result.quantities[k], result.units_sold[k], result.item_profit_rates[k] * result.period
        assert found == pytest.approx((quantity, sold, earned), rel=1e-5, abs=1e-8)
        profit += earned
    assert result.profit_rate == pytest.approx(profit / result.period, rel=1e-5)


@pytest.mark.parametrize(("lead_cost", "cheap"), [(14, True), (15.4, False)])
def test_the_higher_of_two_peaks_over_the_leads_price(lead_cost, cheap):
    """The companion pays only on the lead's early sales, so the lead should be either cheap or dear."""
    early, late = ({"kind": "totals", "interval": 1, "units": units} for units in ([100, 0], [0, 300]))
    lead = constant_item(rates=[0], unit_cost=lead_cost, price=15, elasticity=3, price_range=[1, 30])
    companion = constant_item(rates=[20], attach_rate=12, price=10, elasticity=2, price_range=[1, 30])
    scenario = scenario_of(lead | {"demand": early}, companion | {"demand": late}, period_step=2)
    along = profit_map(scenario, np.linspace(1, 20, 200), np.array([2.0]))[:, 0]
    assert len(argrelmax(along)[0]) == 2
    result = price(scenario)
    assert result.profit_rate >= oracle.brute_force_profit(scenario, prices=300)
    assert (result.prices[0] < lead_cost) == cheap


def test_with_fixed_prices_it_is_the_economic_order_quantity():
    result = price(scenario_of(constant_item(unit_cost=3, price=10, price_range=[11, 12])))
    assert (result.prices, result.price_flags, result.notes) == ((10,), ("fixed",), ())
    assert (result.period, result.profit_rate) == pytest.approx((1, 700 - 200))


def test_a_tie_goes_to_the_period_that_is_reached():
    def best(later_rate):
        return price(scenario_of(constant_item(breaks=[2], rates=[2, later_rate], price=10)))

    assert (best(1.5).period, best(1.5).just_over) == (pytest.approx(1), False)
    assert (best(1.4999).period, best(1.4999).just_over, best(1.4999).holding_rates) == (2, True, (1.4999,))
    assert "just over 2" in best(1.4999).notes[0]


def test_whole_periods_are_never_just_over_and_land_on_a_break():
    rising, falling = (constant_item(breaks=[0.3], rates=rates, price=100) for rates in ([2, 90], [90, 30]))
    assert price(scenario_of(rising, period_step=0.1)).period == 0.3
    result = price(scenario_of(falling, period_step=0.1))
    assert (result.period, result.just_over) == (0.4, False)


def test_the_shortest_limit_holds_for_all():
    result = price(LOSS_LEADER.replace({"items.1.max_period": 0.1}))
    assert (result.period, result.at_limit) == (0.1, True)
    assert "shelf life of Item 2" in result.notes[0]


def test_the_end_of_demand_names_what_would_lift_it():
    demand = {"kind": "table", "times": [0, 0.1], "rates": [100, 100]}
    assert "Extend it" in price(scenario_of(constant_item(price=10, demand=demand))).notes[-1]


@pytest.mark.parametrize("time", [1, 24, 1 / 365])
@pytest.mark.parametrize("case", cases("no-limit-prices.json"), ids=lambda case: case["scenario"]["name"])
def test_reference_optima_without_a_limit(case, time):
    result, expected = price(in_other_units(Scenario.from_dict(case["scenario"]), time)), case["expected"]
    assert result.profit_rate * time == pytest.approx(expected["profit_rate"], rel=1e-6)
    assert result.period / time == pytest.approx(expected["period"], rel=1e-4)
    assert (result.just_over, result.at_limit) == (expected["just_over"], False)


@pytest.mark.parametrize("time", [1, 24, 1 / 7, 1 / 365])
@pytest.mark.parametrize("days", [50, 600, 1500])
def test_growing_demand_has_its_best_period_in_any_unit(days, time):
    growing = {"kind": "exponential", "initial": 10, "decay": -0.1}
    scenario = scenario_of(constant_item(rates=[3 / days], unit_cost=5, price=8, demand=growing))
    # The integral of 10·e^(u/10) · (3 − 3u/days), less the ordering cost, over the period.
    t = np.linspace(0.8 * days, days, 100_000)
    rates = (300 * (np.exp(t / 10) * (1 - (t - 10) / days) - 1 - 10 / days) - 100) / t
    result = price(in_other_units(scenario, time))
    assert (result.period / time, result.profit_rate * time) == pytest.approx(
        (t[rates.argmax()], rates.max()), rel=1e-5
    )


def priced_or_refused(scenario):
    try:
        return price(scenario)
    except ScenarioError as error:
        return str(error)


def assert_the_same_in_another_unit(scenario, time):
    before, after = priced_or_refused(scenario), priced_or_refused(in_other_units(scenario, time))
    if isinstance(before, str):
        assert after == before
        return False
    size = abs(before.profit_rate) + scenario.ordering_cost / before.period
    assert after.profit_rate * time == pytest.approx(before.profit_rate, abs=1e-9 * size)
    assert [after.period / time, *after.prices] == pytest.approx([before.period, *before.prices], rel=1e-4)
    assert after.quantities == pytest.approx(before.quantities, rel=1e-4)
    assert (after.steps, after.just_over, after.at_limit) == (before.steps, before.just_over, before.at_limit)
    return True


@pytest.mark.parametrize("limited", [True, False])
def test_another_time_unit_gives_the_same_prices_and_orders(limited):
    answered = 0
    for seed in range(60):
        scenario = varied(seed, 1 + seed // 20)
        if not limited:
            scenario = scenario.replace({f"items.{item}.max_period": None for item in range(len(scenario.items))})
        answered += assert_the_same_in_another_unit(scenario, [7, 12, 52, 365, 8760, 1 / 24, 1 / 7][seed % 7])
    assert answered > 40


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("parts", [7, 12, 24, 52])
def test_a_break_on_the_end_of_a_total_is_one_time_in_any_unit(parts, whole):
    just_over = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        totals = {"kind": "totals", "interval": 1, "units": rng.uniform(50, 150, 8).tolist()}
        breaks, rates = np.sort(rng.choice(8, 3, replace=False) + 1).tolist(), rng.uniform(0.2, 4, 4).tolist()
        item = constant_item(breaks=breaks, rates=rates, unit_cost=5, price=15, elasticity=2, demand=totals)
        scenario = scenario_of(item, period_step=1 if whole else None)
        assert assert_the_same_in_another_unit(scenario, 1 / parts)
        converted = in_other_units(scenario, 1 / parts)
        result = price(converted)
        assert not result.just_over or result.period in converted.items[0].holding.breaks
        just_over += result.just_over
    assert bool(just_over) != whole


def test_a_constant_elasticity_marks_the_cost_up_or_goes_to_the_highest_price():
    def best(elasticity):
        terms = {"unit_cost": 6, "price": 10, "elasticity": elasticity, "price_response": "constant", "max_period": 1}
        return price(scenario_of(constant_item(rates=[0], **terms)))

    assert best(3).prices == pytest.approx([9])
    assert (best(1).prices, best(0.5).price_flags) == ((20,), ("highest",))


def test_the_least_loss_says_that_it_is_one():
    result = price(LOSS_LEADER.replace({"items.0.unit_cost": 90, "items.1.unit_cost": 90}))
    assert (result.profit_rate, result.quantities, result.price_flags) == (-250, (0, 0), ("no sales",) * 2)
    assert "No allowed prices make a profit" in result.notes[0]


@pytest.mark.parametrize(
    ("item", "words"),
    [
        ({"price": None}, "Item 1 has no price"),
        ({"price_range": [9, 4]}, "The lowest price, 9, is above the highest, 4"),
        ({"price_range": [9]}, "Give two prices"),
        ({"price_range": [0, 9], "price_response": "constant"}, "lowest price above 0"),
        ({"elasticity": -2}, "Price elasticity cannot be -2"),
        ({"unit_cost": 50}, "best to order nothing"),
        ({"stock_effect": 1}, "without end: .* more stock draws"),
        ({"rates": [0]}, "without end: .* the last holding rate is 0"),
        (
            {"rates": [0], "demand": {"kind": "exponential", "initial": 5, "decay": -1}},
            "without end: .* the last holding rate is 0",
        ),
    ],
)
def test_what_has_no_answer_says_why(item, words):
    with pytest.raises(ScenarioError, match=words):
        price(scenario_of(constant_item(**{"price": 10, "elasticity": 2} | item)))


def test_the_map_agrees_with_the_oracle_and_peaks_at_the_answer():
    result = price(LOSS_LEADER)
    prices, periods = np.array([5, result.prices[0], 25]), np.array([0.2, 0.2 + 1e-9, result.period, 1])
    found = profit_map(LOSS_LEADER, prices, periods)
    expected = oracle.profit_rates(LOSS_LEADER, periods, [prices, oracle.price_grid(LOSS_LEADER.items[1], 2000)])
    assert found == pytest.approx(expected, abs=0.01)
    assert found.max() == found[1, 2] == pytest.approx(result.profit_rate)


def test_prices_change_no_cost():
    limited = EXAMPLE_1.replace({"items.0.max_period": 2, "items.1.max_period": 2, "items.1.attach_rate": 2})
    assert solve(LOSS_LEADER).cost_rate == solve(limited).cost_rate


def test_extreme_scenarios_get_an_answer_or_a_message():
    answered = 0
    for seed in range(60):
        try:
            result = price(with_prices(extreme_scenario(seed), seed))
        except ScenarioError:
            continue
        assert np.isfinite([result.profit_rate, result.period, *result.prices, *result.quantities]).all()
        answered += 1
    assert answered > 30
