"""The numbers that the Prices page plots, now and during a drag."""

import numpy as np
import pytest

from benchmarks.generated import random_scenario, with_prices
from tests import oracle
from tests.samples import cases
from tests.views.test_slider_frames import mark, unpacked
from twoitem import Scenario
from twoitem.model.presets import LOSS_LEADER
from twoitem.views.prices.price_figures import BANDS, PriceAxes, pictures_of, sources
from twoitem.views.prices.price_frames import compare, price_frames


def pictures(changes):
    comparison = compare(LOSS_LEADER.replace(changes))
    return comparison, pictures_of(comparison, PriceAxes.around([comparison], 1.4))


def trace(figure, name):
    return next(each for each in figure["data"] if each.get("name") == name)


def true_rates(scenario, periods, lead_prices):
    return oracle.profit_rates(scenario, periods, [lead_prices, oracle.price_grid(scenario.items[1], 2000)])


@pytest.mark.parametrize(
    "changes", [{}, {"period_step": 0.1}, {"items.0.stock_effect": 0.4, "items.0.price_response": "constant"}], ids=str
)
def test_the_map_shows_the_true_profit_and_its_shade(changes):
    comparison, figures = pictures(changes)
    shading, best = figures["picture"]["data"][0], comparison.best
    periods, prices = ((edges[:-1] + edges[1:]) / 2 for edges in (shading["x"], shading["y"]))
    rates = true_rates(best.scenario, periods.round(12), prices[::9])
    assert shading["customdata"][::9] == pytest.approx(rates, rel=1e-4, abs=1)
    percent, ends = 100 * (1 - rates / best.profit_rate), np.array([0, *BANDS, np.inf])
    assert ((ends[shading["z"][::9]] - 0.01 <= percent) & (percent <= ends[shading["z"][::9] + 1] + 0.01)).all()
    # Every step is drawn where two columns meet, and so as a cliff.
    steps = trace(figures["picture"], "Holding rate steps")["x"][::3]
    assert steps[0] == pytest.approx(0.25 if "period_step" in changes else 0.2)
    assert all(np.isclose(shading["x"], step).any() for step in steps)


def test_the_marks_and_the_bars():
    _, figures = pictures({})
    best, today = (trace(figures["picture"], name) for name in ("Best", "Today's prices"))
    assert (*best["x"], *best["y"], *today["y"]) == pytest.approx((0.2879, 13.290, 20), abs=1e-3)
    assert figures["picture"]["layout"]["annotations"][0]["y"] == 10
    assert trace(figures["picture"], "Not allowed")["y"][:4] == [0, 0, 2, 2]
    lead, companion, ordering = trace(figures["sources"], "Best")["x"][1::6]
    assert (lead + companion + ordering, ordering) == pytest.approx((9238.16, -500 / 0.2879), rel=1e-3)
    assert trace(pictures({"items.1.attach_rate": 6})[1]["sources"], "Best")["x"][1] < 0


def test_an_incremental_rate_makes_no_cliff():
    _, figures = pictures({"items.0.holding.mode": "incremental", "items.1.holding.breaks": [0.3, 0.45]})
    assert trace(figures["picture"], "Holding rate steps")["x"][::3] == [0.3, 0.45]


def test_a_fixed_price_gives_a_curve_that_is_cut_at_each_step():
    comparison, figures = pictures({"items.0.elasticity": 0})
    curve = figures["picture"]["data"][0]
    cuts = np.isnan(curve["x"])
    assert curve["x"][np.flatnonzero(cuts) - 1].tolist() == [0.2, 0.4]
    rates = true_rates(comparison.best.scenario, curve["x"][~cuts], np.array([20.0]))[0]
    assert curve["y"][~cuts] == pytest.approx(rates, rel=1e-4, abs=1)


def test_the_curve_goes_past_theorem_1s_bound_to_the_answer():
    comparison = compare(Scenario.from_dict(cases("no-limit-prices.json")[1]["scenario"]))  # The bound is 10 days.
    curve, cliffs, *_ = pictures_of(comparison, PriceAxes.around([comparison]))["picture"]["data"]
    assert (np.nanmax(curve["y"]), cliffs["x"][0]) == (pytest.approx(286.366133), 14)


def test_the_bars_of_many_items_add_up_to_both_profits():
    comparison = compare(with_prices(random_scenario(3, items=12), 3))
    names, pairs = zip(*sources(comparison), strict=True)
    assert (names[0], *names[4:]) == ("Item 1", "8 other items", "Ordering")
    assert np.sum(pairs, axis=0) == pytest.approx([each.profit_rate for each in comparison.both])


def test_the_frames_of_r_take_the_price_through_the_cost_on_axes_that_show_them_all():
    before = PriceAxes.around([compare(LOSS_LEADER)], 1.4)
    made = price_frames(LOSS_LEADER, "items.1.attach_rate", (-1, 0, 0.2, 2, 6), before, True)
    invalid, *frames = unpacked(made).values()
    assert [mark(frame, "star")["y"][0] for frame in frames] == pytest.approx([19.911, 19.3, 13.29, 2], abs=1e-3)
    assert ["below its cost" in frame["html"]["reason"] for frame in frames] == [False, False, False, True]
    assert (made.axes.up, made.axes.periods) == (before.up, before.periods)
    assert before.bars[1] < frames[-1]["pictures"]["sources"]["data"][0]["x"][7] < made.axes.bars[1]
    assert "cannot be -1" in invalid["html"]["answer"]
