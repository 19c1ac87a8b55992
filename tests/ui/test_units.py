"""Values with units in the inputs, and changing the time unit."""

import re

import pytest

from tests.samples import in_other_units
from tests.ui.driver import Session, cost
from twoitem import ScenarioError, evaluate, solve
from twoitem.analysis import explain
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.solvers.period_text import policy_point
from twoitem.ui.form import Form
from twoitem.views.policy.stock import StockAxes, stock_figures

WEEKS = 365.25 / 7


def test_a_holding_rate_typed_as_a_percentage_follows_the_unit_cost():
    form = Form.of(EXAMPLE_1)
    form.items[1]["steps"] = [["0 days", "25%"], ["14 days", "2% a month"]]
    assert form.scenario().items[1].holding.rates == (1.25, 1.2)
    assert form.scenario().items[1].holding.breaks == pytest.approx([14 / 365.25])
    form.items[1]["unit_cost"] = "40"
    assert form.scenario().items[1].holding.rates == (10, 9.6)
    assert [form.rates_follow_unit_cost(item) for item in (0, 1)] == [False, True]


def test_a_demand_table_takes_units_and_names_the_row_of_a_wrong_one():
    form = Form.of(EXAMPLE_1)
    form.items[0] |= {"kind": "table", "points": [["0", "10 a month"], ["6 months", "20 a quarter"]]}
    assert form.scenario().items[0].demand.model_dump() == {"kind": "table", "times": (0, 0.5), "rates": (120, 80)}
    form.items[0]["points"][1][0] = "6 a month"
    with pytest.raises(ScenarioError, match="Row 2: Time cannot be a rate per month"):
        form.scenario()


@pytest.mark.parametrize("name", PRESETS)
def test_converted_inputs_are_short_and_lose_no_digit(name):
    scenario = PRESETS[name].scenario
    unit = "year" if scenario.time_unit == "week" else "week"
    form = Form.of(scenario).in_time_unit(unit)
    assert form.scenario() == scenario.in_time_unit(unit)
    for item in form.items:
        cells = [item["level"], item["deterioration"], *(cell for row in item["steps"] for cell in row)]
        assert max(map(len, cells)) <= 10, cells


def test_converting_keeps_what_was_typed_with_a_unit():
    form = Form.of(EXAMPLE_1)
    form.items[0] |= {
        "level": "120 a week",
        "decay": "half-life 2",
        "steps": [["0", "22%"], ["", ""], ["14 days", "9"]],
    }
    converted = form.in_time_unit("month")
    assert [converted.items[0][key] for key in ("level", "decay")] == ["120 a week", "0.02888"]
    assert converted.items[0]["steps"] == [["0", "22% per year"], ["14 days", "0.75"]]
    assert converted.scenario().numbers() == pytest.approx(in_other_units(form.scenario(), 12).numbers())


def test_the_time_unit_asks_and_both_answers_can_be_undone():
    user = Session(view={"show-order": True, "this-own-0": "0.3"})
    work = user.app.session_state["workspace"]
    user.type("Time unit", "week")
    assert work.scenario == EXAMPLE_1
    assert any("2 years becomes 104.4 weeks" in each.value.replace("\\", "") for each in user.app.markdown)
    user.click("Convert")
    assert work.scenario.numbers() == pytest.approx(in_other_units(EXAMPLE_1, WEEKS).numbers(), rel=1e-13)
    assert work.view["this-own-0"] == "0.3 years"
    user.shows("Your point (15.65, ", "H(0.172, 0.0958)")
    user.click("Undo")
    assert (work.scenario, user.find("text_input", "Time unit").value) == (EXAMPLE_1, "year")
    user.type("Time unit", "week")
    user.click("Only rename")
    assert work.scenario == EXAMPLE_1.replace({"time_unit": "week"})
    user.click("Undo")
    assert work.scenario == EXAMPLE_1


def test_an_unknown_time_unit_can_only_be_a_new_name():
    user = Session(view={"show-order": True})
    user.type("Time unit", "shift")
    assert any("length of the time unit" in each.value for each in user.app.markdown)
    assert user.find("button", "Convert").disabled


def test_a_box_shows_what_it_understood():
    user = Session(view={"show-item": True})
    user.type("Shelf life", "3 months")
    assert "3 months = 0.25 years" in user.sidebar_words
    user.shows(cost({"items.0.max_period": 0.25}))


@pytest.mark.parametrize("unit", ["day", "week", "hour"])
@pytest.mark.parametrize("scenario", [EXAMPLE_2, EXAMPLE_2.replace({"period_step": 1 / 365.25})])
def test_converted_periods_are_short_and_can_be_typed_back(scenario, unit):
    best = solve(scenario.in_time_unit(unit))
    periods = re.findall(r"[\d.]+", policy_point(best))
    assert max(map(len, periods)) <= 6
    assert not re.search(r"\.\d{6}", " ".join(explain.answer_parts(best)))
    typed = evaluate(best.scenario, list(map(float, periods)), just_over=best.just_over)
    assert (typed.steps, typed.just_over) == (best.steps, best.just_over)
    assert typed.periods[0] == pytest.approx(best.periods[0], rel=1e-12)


def test_a_period_that_is_not_a_rounded_whole_one_is_still_refused():
    with pytest.raises(ScenarioError, match="whole multiple"):
        evaluate(EXAMPLE_1.replace({"period_step": 1 / 12}), [0.4168, 0.5])


def test_the_step_that_applies_is_labelled_however_narrow():
    holding = {"breaks": [0.3, 0.31], "rates": [80, 8, 90]}
    best = solve(EXAMPLE_1.replace({"items.0.holding": holding}).in_time_unit("week"))
    layout = stock_figures([best], StockAxes.around([best], [0, 1]))[0]["layout"]
    widths = dict(zip((note["text"] for note in layout["annotations"]), layout["meta"]["least_widths"], strict=True))
    assert (best.steps[0], widths["h₁ = 0.153"]) == (1, 0)
