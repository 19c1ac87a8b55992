"""The kinds of demand f(t). Each is one class, in a file of its own. ``base.py`` says what a kind must supply."""

from typing import get_args

from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import PolynomialDemand
from twoitem.model.demand.power import PowerDemand
from twoitem.model.demand.table import TableDemand
from twoitem.model.demand.totals import TotalsDemand

__all__ = ["DEMAND_KINDS", "AnyDemand", "Demand", "DemandArrays"]

AnyDemand = ExponentialDemand | PolynomialDemand | PowerDemand | TableDemand | TotalsDemand
DEMAND_KINDS: dict[str, type[Demand]] = {each.model_fields["kind"].default: each for each in get_args(AnyDemand)}
