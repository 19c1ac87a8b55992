"""``twoitem fit``, from a sales file to a scenario that can be planned."""

from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

import twoitem
from tests import oracle
from tests.samples import DATA, EXAMPLES, constant_item, scenario_of
from twoitem.cli import main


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


def test_a_typed_attach_rate_overrules_the_receipts(fit):
    scenario, notes = fit("receipts", "--lead", "Pasta", "--companion", "Sauce", "--attach-rate", "Sauce=0.25")
    assert (scenario.items[1].attach_rate, "from the receipts" in notes) == (0.25, False)


@pytest.mark.parametrize("start", ["2025-01-13", "2025-01-19"])
def test_a_past_season_starts_with_the_week_that_holds_the_date(fit, start):
    assert "demand from 13 January 2025" in fit("one_item", "--from", start)[1]


@pytest.mark.parametrize("question", [["--ahead", "28"], ["--from"]])
@pytest.mark.parametrize("keep", ["Fern", "Fern=2026-11-29"])
def test_a_huge_sale_is_named_and_can_be_kept(fit, question, keep):
    named = "Fern: 500 sold on 29 November 2026, far more than usual. That was"
    scenario, notes = fit("one_huge_sale", *question)
    assert sold(scenario, "Fern") / scenario.plan.horizon == pytest.approx(20, rel=0.05)
    assert f"{named} left out." in notes
    assert "--keep NAME" in notes
    scenario, notes = fit("one_huge_sale", *question, "--keep", keep)
    assert sold(scenario, "Fern") / scenario.plan.horizon > 30
    assert f"{named} kept." in notes


@pytest.mark.parametrize(
    ("keep", "words"),
    [("Pot", "Give 'Fern'"), ("Fern=2026-11-28", "nothing of Fern was left out at"), ("Fern=soon", "within the sales")],
)
def test_a_keep_that_names_nothing_is_refused(fit, keep, words):
    scenario, message = fit("one_huge_sale", "--keep", keep)
    assert (scenario, words in message) == (None, True)
