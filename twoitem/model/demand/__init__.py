"""The kinds of demand f(t). Each is one class, in a file of its own. ``base.py`` says what a kind must supply."""

from typing import get_args

from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.demand.exponential import ExponentialDemand
from twoitem.model.demand.polynomial import POLYNOMIAL_NAMES, PolynomialDemand
from twoitem.model.demand.power import PowerDemand
from twoitem.model.demand.table import TableDemand
from twoitem.model.demand.totals import TotalsDemand

__all__ = ["DEMAND_KINDS", "AnyDemand", "Demand", "DemandArrays", "keys_of", "kind_named"]

AnyDemand = ExponentialDemand | PolynomialDemand | PowerDemand | TableDemand | TotalsDemand
DEMAND_KINDS: dict[str, type[Demand]] = {each.model_fields["kind"].default: each for each in get_args(AnyDemand)}
_KEYS = {kind: tuple(each.model_fields) for kind, each in DEMAND_KINDS.items()}


def kind_named(name: str) -> str:
    """The kind behind a name that a user may choose, such as "linear"."""
    return "polynomial" if name in POLYNOMIAL_NAMES else name


def keys_of(name: str) -> tuple[str, ...]:
    """The keys that a kind has in a scenario file. There are none if the name is unknown."""
    return _KEYS.get(kind_named(name), ())
