"""Where a break or the user's own point can be put."""

import json

import pytest

from tests.ui.driver import Session
from twoitem import evaluate
from twoitem.model.presets import EXAMPLE_1, PRESETS


def handles_of(scenario):
    contents = (json.loads(json.loads(each.proto.json)[0]) for each in Session("policy", scenario).charts)
    return next(content["handles"] for content in contents if "handles" in content)


def test_a_break_moves_in_round_amounts_and_cannot_reach_its_neighbours():
    (track,) = handles_of(EXAMPLE_1)["break-0-1"]["tracks"]
    assert track["values"] == [hundredths / 100 for hundredths in range(1, 40)]


@pytest.mark.parametrize("preset", PRESETS)
def test_the_own_point_starts_at_an_allowed_policy_and_can_reach_only_allowed_periods(preset):
    scenario = PRESETS[preset].scenario
    point = handles_of(scenario)["point"]
    across, up = (track["values"] for track in point["tracks"])
    for i, j in (point["position"], (0, 0), (-1, -1)):
        lead, other = min(across[i], up[j]), up[j]
        # This raises an error for periods that are not allowed.
        assert evaluate(scenario, [lead, *[other] * (len(scenario.items) - 1)]).periods[:2] == (lead, other)
    assert across[point["position"][0]] <= up[point["position"][1]]
