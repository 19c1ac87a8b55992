"""What a table and totals share: demand that is a list of straight pieces, and ends with the last."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from twoitem.model.demand.base import Demand, DemandArrays
from twoitem.model.demand.polynomial import PolynomialDemand
from twoitem.model.numerics import Floats, Indices, count_below


class PiecewiseDemand(Demand):
    """Each piece is a polynomial of degree 0 or 1."""

    piecewise: ClassVar[bool] = True
    grown = staticmethod(PolynomialDemand.grown)
    integrals = staticmethod(PolynomialDemand.integrals)
    slope_range = staticmethod(PolynomialDemand.slope_range)

    @abstractmethod
    def entry_times(self) -> Sequence[float]: ...

    @staticmethod
    @abstractmethod
    def piece_times(demand: DemandArrays) -> Floats: ...

    @staticmethod
    def end(demand: DemandArrays) -> Floats:
        return demand.times[-1]

    @staticmethod
    def final_rate(demand: DemandArrays) -> Floats:
        # No period passes its end, just as if the cost of doing so were infinite.
        return np.full(demand.values.shape[1], np.inf)


def piece_from(demand: DemandArrays, starts: Floats) -> tuple[Indices, Indices]:
    """The piece that follows each start, and its scenario: an index into an array of (piece, scenario)."""
    scenarios = np.arange(starts.shape[1])
    return count_below(demand.times[1:-1].T, scenarios, np.nextafter(starts, np.inf)), scenarios
