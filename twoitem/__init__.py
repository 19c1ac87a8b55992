"""Optimal selling periods for deteriorating items bought in one order, with stepped holding costs."""

from twoitem.analysis.cell_table import cells
from twoitem.analysis.sweep import sweep
from twoitem.errors import ScenarioError, TwoItemError
from twoitem.files.scenario_file import load_scenario, save_scenario
from twoitem.model.scenario import Scenario
from twoitem.planning.order_plan import Plan, plan
from twoitem.planning.ordering.api import order
from twoitem.planning.ordering.result import Order
from twoitem.sales.forecasting import forecast
from twoitem.sales.reading.reader import read_sales
from twoitem.solvers.api import evaluate, solve, solve_many
from twoitem.solvers.policy import Policy
from twoitem.solvers.prices.api import price
from twoitem.solvers.prices.result import Pricing

__version__ = "1.2.0"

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
    "forecast",
    "load_scenario",
    "order",
    "plan",
    "price",
    "read_sales",
    "save_scenario",
    "solve",
    "solve_many",
    "sweep",
]
