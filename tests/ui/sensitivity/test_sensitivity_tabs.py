"""The views of the Sensitivity page."""

import pytest

from tests import oracle
from tests.samples import records
from tests.ui.driver import Session
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1


def test_the_maps_download_has_every_point():
    user = Session("sensitivity", view={"sensitivity-tab": "Map"})
    assert len(records(user.download("This view (CSV)"))) == 200 * 200


def test_the_cost_of_a_wrong_input_is_given_for_each_direction():
    row = records(Session("sensitivity", view={"sensitivity-tab": "Stable ranges"}).download("This view (CSV)"))[0]
    for side, ordering_cost in (("lower", 400), ("higher", 600)):
        real = EXAMPLE_1.replace({"ordering_cost": ordering_cost})
        extra = oracle.cost_rate(real, solve(EXAMPLE_1).periods) / solve(real).cost_rate - 1
        assert float(row[f"extra_share_if_{side}"]) == pytest.approx(extra, rel=1e-4)
