"""The inputs as typed, and the scenario or the messages that they give."""

import pytest

from benchmarks.generated import random_scenario, with_prices, with_stock_effects
from twoitem import ScenarioError
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.ui.form import Form

QUINTIC = EXAMPLE_1.replace({"items.0.demand": {"kind": "polynomial", "coefficients": [300, 5, 4, 3, 2, 1]}})


@pytest.mark.parametrize("scenario", [*(preset.scenario for preset in PRESETS.values()), QUINTIC])
def test_a_form_gives_back_the_scenario_that_it_was_made_from(scenario):
    assert Form.of(scenario).scenario() == scenario


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([["0", "8"], ["0.2", ""]], "Row 2 is half typed"),
        ([["0", "8"], ["", ""], ["0.4", "9"], ["0,2", "7"]], "Row 4: Breaks must rise, but 0.2 follows 0.4"),
        ([["0", "-8"]], "Row 1: Holding rate cannot be -8"),
        ([["0.1", "8"]], "Row 1: the first step starts at 0"),
        ([["0", "eight"]], "Row 1: 'eight' is not a number"),
        ([], "The table is empty"),
    ],
)
def test_a_bad_step_table_gets_one_message_that_names_its_row(steps, words):
    form = Form.of(EXAMPLE_1)
    form.items[1]["steps"] = steps
    with pytest.raises(ScenarioError) as caught:
        form.scenario()
    (problem,) = caught.value.problems
    assert problem.path.startswith("items.1.holding")
    assert words in problem.message


@pytest.mark.parametrize(("typed", "share"), [("10", 0.1), ("10%", 0.1), ("7 %", 0.07), ("0,5", 0.005), ("150", 1.5)])
def test_the_margin_is_typed_as_a_percentage_and_kept_as_a_share(typed, share):
    form = Form.of(EXAMPLE_1)
    form.order["margin"] = typed
    assert form.scenario().plan.margin == share
    assert Form.of(form.scenario()).order["margin"] == typed.strip(" %").replace(",", ".")


def test_a_bad_margin_is_quoted_as_it_was_typed():
    form = Form.of(EXAMPLE_1)
    form.order["margin"] = "-10"
    assert [problem.message for problem in form.read()[1]] == ["Safety margin cannot be -10. Use 0 or more."]


@pytest.mark.parametrize("seed", range(6))
def test_a_form_keeps_stock_effects_and_prices(seed):
    scenario = with_prices(with_stock_effects(random_scenario(seed, items=3), seed), seed)
    assert Form.of(scenario).scenario() == scenario


def test_an_empty_end_of_the_price_range_has_its_default_unless_that_turns_the_range_over():
    form = Form.of(EXAMPLE_1)
    form.items[0] |= {"price": "20", "lowest_price": "2"}
    assert form.scenario().items[0].price_range == (2, 40)
    form.items[0]["lowest_price"] = "50"
    with pytest.raises(ScenarioError, match="An empty highest price means twice today's"):
        form.scenario()


def test_a_converted_break_reads_the_same_in_its_table_as_in_the_pictures():
    # 0.2 years are 10.4357 weeks, and 10.44 would lie in the next step.
    scenario = EXAMPLE_1.in_time_unit("week")
    form = Form.of(scenario)
    assert [start for start, _ in form.items[0]["steps"]] == ["0", "10.43", "20.87"]
    assert form.scenario() == scenario
