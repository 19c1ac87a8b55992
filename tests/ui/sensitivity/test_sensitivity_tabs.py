"""The views of the Sensitivity page."""

import pytest

from tests import oracle
from tests.samples import records
from tests.ui.driver import Session
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2


def test_the_maps_download_has_every_point():
    user = Session("sensitivity", view={"sensitivity-tab": "Map"})
    assert len(records(user.download("This view (CSV)"))) == 200 * 200


def test_the_cost_of_a_wrong_input_is_given_for_each_direction():
    row = records(Session("sensitivity", view={"sensitivity-tab": "Stable ranges"}).download("This view (CSV)"))[0]
    for side, ordering_cost in (("lower", 400), ("higher", 600)):
        real = EXAMPLE_1.replace({"ordering_cost": ordering_cost})
        extra = oracle.cost_rate(real, solve(EXAMPLE_1).periods) / solve(real).cost_rate - 1
        assert float(row[f"extra_share_if_{side}"]) == pytest.approx(extra, rel=1e-4)


@pytest.mark.parametrize(
    ("measure", "sentence", "change", "result"),
    [
        (
            "cost rate π",
            "“Ordering cost A” matters most. If it is 20% lower, the cost rate π falls",
            {"ordering_cost": 400},
            lambda policy: policy.cost_rate,
        ),
        (
            "period T₂",
            "“Item 2: start of 3rd holding rate” matters most. If it is 20% higher, the period T₂ of Item 2 rises",
            {"items.1.holding.breaks.1": 0.48},
            lambda policy: policy.periods[1],
        ),
    ],
)
def test_the_headline_names_the_input_and_both_directions(measure, sentence, change, result):
    effect = result(solve(EXAMPLE_1.replace(change))) / result(solve(EXAMPLE_1)) - 1
    Session("sensitivity", view={"tornado-measure": measure}).shows(f"{sentence} by {100 * abs(effect):.3g}%.")


def test_a_cell_is_explained_where_it_is_named():
    user = Session("sensitivity", view={"sensitivity-tab": "Stable ranges"})
    user.shows("pays a holding rate of 9 for Item 1 and 5 for Item 2, called the cell H(9, 5)")


def test_points_with_no_optimum_are_counted_with_the_first_ones_reason():
    view = {"sensitivity-tab": "One input", "this-input-from-ordering_cost": "-10"}
    Session("sensitivity", view=view).shows("are left blank. Ordering cost cannot be -10. Use a number above 0.")


def test_the_table_has_the_chosen_inputs_and_changes():
    view = {"this-table-inputs": ["items.1.holding.rates.1", "ordering_cost"], "table-changes": [10, -30]}
    user = Session("sensitivity", view=view)
    rows = records(user.download("Table (CSV)", "menu-Download the table"))
    assert [float(row["value"]) for row in rows] == [3.5, 5.5, 350, 550]
    assert rb"+10\% & 550.0 & " in user.download("Table (LaTeX)", "menu-Download the table")
    Session("sensitivity", view={"table-changes": []}).shows("Choose at least one input and one change.")


def test_the_worst_gap_is_named_and_every_row_of_the_file_has_the_papers_answer():
    user = Session("sensitivity", EXAMPLE_2, {"sensitivity-tab": "One input"})
    user.shows("At worst its π is 5.71% higher, where “Ordering cost A” is 292.5.")
    assert all(row["paper_cost_rate"] for row in records(user.download("This view (CSV)")))


@pytest.mark.parametrize("tab", ["One input", "Map"])
def test_the_page_says_where_the_papers_procedure_does_not_apply(tab):
    view = {"sensitivity-tab": tab, "map-colour": "Paper's gap"}
    user = Session("sensitivity", EXAMPLE_1.replace({"common_period": True}), view)
    user.shows("there is no gap to show. The paper's procedure gives each item its own period.")


def test_an_optimum_with_an_item_sold_out_for_long_is_not_offered_as_advice():
    Session("sensitivity", EXAMPLE_1.replace({"items.0.holding.factor": 20})).shows("these results are not advice")
    assert "these results are not advice" not in Session("sensitivity").words
