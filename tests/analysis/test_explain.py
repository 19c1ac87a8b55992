"""The sentences that explain a policy."""

import pytest

from twoitem import evaluate, solve
from twoitem.analysis.explain import limit_note
from twoitem.model.presets import EXAMPLE_1, PRESETS

FADING = PRESETS["Fading demand"].scenario


def test_past_the_limit_pi_is_lower_as_the_note_allows():
    optimum = solve(FADING)
    assert "π may be lower beyond" in limit_note(optimum)
    longer = FADING.replace({"items.0.max_period": 1, "items.1.max_period": 1})
    assert evaluate(longer, [1, 1]).cost_rate == pytest.approx(556.95, abs=0.005)
    assert not limit_note(solve(EXAMPLE_1))
