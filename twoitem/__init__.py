"""Optimal selling periods for deteriorating items bought in one order, with stepped holding costs."""

from typing import TYPE_CHECKING

from twoitem.analysis.cell_table import cells
from twoitem.analysis.sensitivity import sensitivity
from twoitem.analysis.sweep import sweep
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files.scenario_file import load_scenario, save_scenario
from twoitem.model.presets import example
from twoitem.model.scenario import Scenario
from twoitem.solvers.api import evaluate, solve, solve_many
from twoitem.solvers.policy import Policy
from twoitem.solvers.prices.api import price
from twoitem.solvers.prices.result import Pricing
from twoitem.teaching.homework.api import homework, mark
from twoitem.teaching.trace_table import trace
from twoitem.views.named_figures import figure

# The shop's names load on first use. Editors and type checkers read the first branch.
if TYPE_CHECKING:
    from twoitem.shop.public import Order, Plan, forecast, order, plan, read_sales
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'twoitem' has no attribute {name!r}")
        from twoitem.shop import public

        return getattr(public, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "1.3.0"

__all__ = [
    "Order",
    "Plan",
    "Policy",
    "Pricing",
    "Scenario",
    "ScenarioError",
    "TwoItemError",
    "cells",
    "evaluate",
    "example",
    "figure",
    "forecast",
    "homework",
    "load_scenario",
    "mark",
    "order",
    "plan",
    "price",
    "read_sales",
    "save_scenario",
    "sensitivity",
    "solve",
    "solve_many",
    "sweep",
    "trace",
]
