"""What the server makes of a handle's moves."""

import pytest

from twoitem import solve
from twoitem.model.presets import EXAMPLE_1
from twoitem.solvers.cell_optima import cell_optima
from twoitem.ui import state
from twoitem.ui.components import handles
from twoitem.views.policy.grid import grid_plane


@pytest.mark.parametrize(("presses", "time"), [(3, 0.23), (50, 0.39), (-50, 0.01)])
def test_a_break_cannot_reach_its_neighbours(presses, time, monkeypatch):
    work, optimum = state.Workspace(), solve(EXAMPLE_1)
    monkeypatch.setattr(state, "workspace", lambda: work)
    handles.breaks(grid_plane(optimum, cell_optima(optimum), []))["break-0-1"].on_move({"by": [presses, presses]})
    assert work.form.scenario() == EXAMPLE_1.replace({"items.0.holding.breaks.0": time})
