"""From sales to a scenario: the forecast, a past season, the costs, and the replay."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

import twoitem
from tests import oracle
from tests.samples import DATA, EXAMPLES, constant_item, scenario_of
from twoitem import TwoItemError, forecast, read_sales
from twoitem.cli import main
from twoitem.files.export import csv_bytes
from twoitem.planning.replay import replay
from twoitem.sales import sample_sales
from twoitem.sales.expected_demand import demand_from_forecast, forecast_and_backtest
from twoitem.sales.forecasting import backtest, forecast_item
from twoitem.sales.history import Periods, Sales
from twoitem.views.shop.sales_figures import forecast_figure

DAYS, MONTHS = Periods("day", date(2026, 1, 5)), Periods("month", date(2020, 1, 1))


def ahead(name, periods, item):
    return forecast(read_sales(DATA / "sales" / f"{name}.csv"), periods, items=[item])


@pytest.fixture
def fit(tmp_path):
    def run(sales, *flags, costs=None):
        twoitem.save_scenario(costs or scenario_of(*[constant_item()] * 2, time_unit="day"), tmp_path / "costs.json")
        files = [
            str(DATA / "sales" / f"{sales}.csv" if isinstance(sales, str) else sales),
            "--scenario",
            str(tmp_path / "costs.json"),
        ]
        result = CliRunner().invoke(
            main, ["fit", *files, *flags, "--output", str(tmp_path / "out.json")], catch_exceptions=False
        )
        return twoitem.load_scenario(tmp_path / "out.json") if result.exit_code == 0 else None, result.stderr

    return run


def sold(scenario, item):
    table = twoitem.plan(scenario).deliveries
    return table[table["item"] == item]["units_sold"].sum()


def test_the_weekly_pattern_and_the_closed_day_carry_on(tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(sample_sales.till_log()))
    coming = forecast(read_sales(tmp_path / "till.csv"), 14)
    berries = coming[coming["item"] == "Strawberries"]
    truth = [sample_sales.CUSTOMERS[day.weekday()] * sample_sales.STRAWBERRIES * 1.5 for day in berries["start"]]
    assert (str(berries["start"].iloc[0].date()), berries["units"].tolist()) == (
        "2027-01-03",
        pytest.approx(truth, rel=0.2),
    )
    assert not coming[coming["start"].dt.day_of_week == 6]["units"].any()


def test_forecasts_of_awkward_histories():
    assert ahead("closed_weekends", 7, "Sandwich")["units"].tolist() == [0, 0, 100, 100, 100, 100, 100]
    assert ahead("sold_days_only", 7, "Truffle oil")["units"].mean() == pytest.approx(26 / 42, rel=0.01)
    assert ahead("long_history", 1, "Oat milk")["units"][0] == pytest.approx(460, abs=5)
    launches = [ahead(f"late_launch_{how}", 4, "Kettle")["units"].tolist() for how in ("blank", "zero", "reference")]
    assert launches[0] == launches[1] == launches[2]


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([50] * 30 + [0] * 30, 0),
        ([50] * 30 + [np.nan] * 30, 0),
        # A holiday is not a fall in demand.
        ([50] * 56 + [0] * 5, 50),
        ([50] * 20 + [np.nan] * 3, 50),
        ([7], 7),
        ([0, 0], 0),
    ],
)
def test_ends_of_histories(history, expected):
    assert forecast_item(np.array(history, dtype=float), DAYS, 3).units == pytest.approx([expected] * 3)


def test_on_generated_seasons_it_beats_repeating_the_last_and_sees_no_hidden_row():
    errors = []
    for seed in range(6):
        months = np.arange(72)
        units = (
            np.random.default_rng(seed).poisson((200 + seed * months) * (1 + 0.4 * np.sin(months * np.pi / 6))) * 1.0
        )
        tested, hidden = backtest(units, MONTHS, 12), units[-12:]
        assert tested.baseline == pytest.approx(np.abs(units[-24:-12] - hidden).mean() / hidden.mean())
        assert tested.error == pytest.approx(
            np.abs(forecast_item(units[:-12], MONTHS, 12).units - hidden).mean() / hidden.mean()
        )
        errors.append(tested.error / tested.baseline)
    assert np.mean(errors) < 0.9


@pytest.mark.parametrize(
    ("periods", "items", "words"), [(0, None, "whole number"), (2, ["Ry loaf"], "Did you mean 'Rye loaf'")]
)
def test_a_forecast_refuses_bad_arguments(periods, items, words):
    with pytest.raises(TwoItemError, match=words):
        forecast(read_sales(DATA / "sales" / "one_item.csv"), periods, items=items)


def test_the_figure_joins_history_and_forecast():
    history, coming = forecast_figure(forecast_and_backtest(Sales(DAYS, ("A",), np.full((1, 9), 4.0)), 2), 0)["data"]
    assert (history["x"][-1], coming["x"], coming["y"].tolist()) == ("2026-01-13", ["2026-01-14", "2026-01-15"], [4, 4])


@pytest.mark.parametrize("rate", [0, 0.4, 0.9, 5])
def test_own_demand_and_the_leads_pull_add_up_to_the_forecast(rate):
    units = np.array([[10.0, 20, 30], [15, 10, 35]])
    found = demand_from_forecast(("A", "B"), DAYS, units, {"B": rate}, "day")
    assert sum(found.demands["B"]["units"]) + found.attach_rates["B"] * 60 == pytest.approx(60)
    assert (found.attach_rates["B"], bool(found.notes)) == (min(rate, 1), rate > 1)


def test_fit_measures_r_from_receipts_and_sets_the_plan(fit):
    scenario, notes = fit("receipts", "--lead", "Pasta", "--companion", "Sauce", "--ahead", "7")
    assert (scenario.items[1].attach_rate, sold(scenario, "Sauce")) == (0.4, pytest.approx(21))
    assert (scenario.plan.start, scenario.plan.step, scenario.plan.horizon) == (date(2026, 1, 12), 1, 7)
    assert "Pasta has no costs of its own in the scenario, and takes those of Item 1" in notes


@pytest.mark.parametrize("question", [["--ahead", "28"], ["--from"]])
def test_an_r_that_the_data_cannot_tell_is_not_applied(fit, question):
    scenario, _ = fit("r_unclear", "--companion", "Flapjack", *question)
    assert (scenario.items[1].attach_rate, sold(scenario, "Flapjack") / 28) == (0, pytest.approx(9, rel=0.1))


@pytest.mark.parametrize(("unit", "kept", "days"), [("day", "day", 1), ("week", "week", 7), ("year", "day", 1)])
def test_only_the_chosen_items_arrive_in_a_time_unit_that_keeps_the_calendar(fit, unit, kept, days):
    costs = twoitem.load_scenario(EXAMPLES / "example1.json").replace({"time_unit": unit})
    scenario, _ = fit("one_item", "--ahead", "4", costs=costs)
    assert (scenario.item_names, scenario.time_unit, scenario.plan.horizon * days) == (("Rye loaf",), kept, 28)
    assert scenario.items[0].holding.rates[0] == pytest.approx(8 / 365.25 if unit == "year" else 8)
    assert sold(scenario, "Rye loaf") == pytest.approx(4 * 81, rel=0.02)


def test_months_of_different_lengths_are_spread_over_their_days(fit):
    scenario, _ = fit("long_history", "--lead", "Granola", "--ahead", "2")
    units = scenario.items[0].demand.units
    assert (len(units), sum(units[:31]), sum(units[31:])) == (59, *[pytest.approx(203, rel=0.01)] * 2)


def test_a_past_season_starts_at_the_launch_and_never_leaves_its_data(fit):
    fitted = [fit(f"late_launch_{how}", "--lead", "Kettle", "--from")[0] for how in ("blank", "zero", "reference")]
    assert fitted[0].items == fitted[1].items == fitted[2].items
    assert fitted[0].plan.horizon == fitted[0].items[0].max_period == 24 * 7
    early, _ = fit("late_launch_zero", "--lead", "Descaler", "--companion", "Kettle", "--from", "2025-03-03")
    kettle = oracle.running_demand(early, 1, np.arange(0.5, early.plan.horizon))
    assert (kettle[: 16 * 7].sum(), kettle.sum()) == (0, pytest.approx(1183, rel=0.05))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--lead", "Bread"], "no item 'Bread'"),
        (["--from", "1999-01-01"], "from 2025-01-06 to"),
        (["--time", "x"], "(--time)"),
    ],
)
def test_fit_says_what_is_wrong(fit, flags, words):
    scenario, said = fit("one_item", *flags)
    assert (scenario, words in said) == (None, True)


def test_the_replay_orders_for_the_forecast_and_sells_to_what_really_happened():
    # Two a day for a month, then ten days of three: daily orders of two fall short until the margin is a half.
    sales = Sales(DAYS, ("A",), np.array([[2.0] * 30 + [3.0] * 10]))
    costs = {"ordering_cost": 1, "items": {"A": constant_item(rates=[0], max_period=1, unit_cost=5)}}
    found = replay(sales, costs, "day", 10)
    assert [each.served for each in found.by_margin] == pytest.approx(
        [2 * (1 + each.margin) / 3 for each in found.by_margin]
    )
    falling = replay(replace(sales, units=5 - sales.units), costs, "day", 10).by_margin[-1]
    assert (falling.served, falling.wasted, falling.cost) == pytest.approx((1, 25, 10 + 5 * 25))
