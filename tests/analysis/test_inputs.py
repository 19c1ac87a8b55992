"""The names of a scenario's inputs, and which of them are offered."""

from tests.samples import constant_item, scenario_of
from twoitem import solve
from twoitem.analysis.inputs import LONGEST_LIST, input_label, inputs_of
from twoitem.model.presets import EXAMPLE_1


def test_steps_and_breaks_are_counted_from_one():
    assert input_label(EXAMPLE_1, "items.1.holding.rates.0") == "Item 2: 1st holding rate h₂"
    assert input_label(EXAMPLE_1, "items.0.holding.breaks.1") == "Item 1: start of 3rd holding rate"
    many = scenario_of(constant_item(breaks=list(range(1, 25)), rates=[2] * 25))
    assert [input_label(many, f"items.0.holding.rates.{step}").split()[-4] for step in (1, 11, 21)] == [
        "2nd",
        "12th",
        "22nd",
    ]


def test_extra_sales_name_both_items():
    assert input_label(EXAMPLE_1, "items.1.attach_rate") == "Extra Item 2 sold with each Item 1 (r)"


def test_a_long_list_is_cut_to_the_entries_around_the_optimum():
    # Every step has the same holding rate, so the optimum is the EOQ period, 1.
    breaks = [0.05 + 0.1 * index for index in range(30)]
    optimum = solve(scenario_of(constant_item(breaks=breaks, rates=[2] * 31)))
    kept = [each.value for each in inputs_of(optimum, [0], short=True) if ".breaks." in each.path]
    assert len(kept) == LONGEST_LIST
    assert sum(time < 1 for time in kept) in (3, 4, 5)
