"""What every kind of demand supplies, and one item's demand in many scenarios.

An instance of a kind is one item's demand, as the scenario file gives it. The kind's static methods do its
mathematics for many scenarios at once. A *piece* is a stretch of time on which f has one formula.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from twoitem.model.fields import FIELDS
from twoitem.model.numerics import Floats, Range
from twoitem.model.validation import Frozen, fault


class Demand(Frozen):
    """A kind of demand. One that lacks an abstract method cannot be made."""

    kind: str
    # Whether f is a list of pieces, which ends. Theorem 1's bound then does not limit the period.
    piecewise: ClassVar[bool] = False
    # Whether ``integrals`` can stay small although e^(θt) has passed the cap on exponents, which spoils them.
    hides_overflow: ClassVar[bool] = False
    # Whether f jumps from one piece to the next.
    jumps: ClassVar[bool] = False

    @abstractmethod
    def in_text(self) -> str:
        """f(t) as plain text, with every digit that was typed."""

    @abstractmethod
    def in_tex(self, number: Callable[[float], str]) -> str:
        """f(t) as a short piece of TeX, whose figures are written by ``number``."""

    @abstractmethod
    def converted(self, factor: float) -> dict[str, Any]:
        """The keys that change in a time unit of which ``factor`` make the present one, with their new values."""

    def entry_times(self) -> Sequence[float]:
        """The time that each entry of its lists belongs to. There are none unless the kind is piecewise."""
        return ()

    # Its layout in ``DemandArrays.values``

    def layout(self) -> Hashable:
        """Demands with the same layout can share an array without much padding."""
        return self.kind

    @classmethod
    @abstractmethod
    def columns(cls, demands: Sequence[Self]) -> list[tuple[float, ...]]:
        """The numbers of each demand. Short lists are padded with entries that change nothing."""

    @staticmethod
    @abstractmethod
    def row(demand: "DemandArrays", key: str, index: int) -> Floats:
        """The row that holds a scenario file's key, or entry ``index`` of its list."""

    @staticmethod
    def lengthened(demand: "DemandArrays", rows: int) -> Floats:
        """The values with more rows, which change nothing up to the demand's end."""
        return np.concatenate([demand.values, np.zeros((rows - len(demand.values), demand.values.shape[1]))])

    # Its course over time

    @staticmethod
    def piece_times(demand: "DemandArrays") -> Floats:
        """Where the pieces start and end: (time, scenario). There are no rows unless the kind is piecewise."""
        return demand.values[:0]

    @staticmethod
    @abstractmethod
    def typical_rate(demand: "DemandArrays") -> Floats:
        """The size of f, roughly."""

    @staticmethod
    @abstractmethod
    def end(demand: "DemandArrays") -> Floats:
        """The time past which demand is not defined, or infinity."""

    @staticmethod
    @abstractmethod
    def bound(demand: "DemandArrays", growth: Floats | float) -> Floats:
        """The first t with growth · f + t · f′ <= 0, or infinity."""

    @staticmethod
    @abstractmethod
    def final_rate(demand: "DemandArrays") -> Floats:
        """What f tends to, for demand that goes on without a bound."""

    # Its formula on one piece, from ``start`` to t = ``start + dt``

    @staticmethod
    @abstractmethod
    def pieces(demand: "DemandArrays", starts: Floats) -> Floats:
        """The formula's ``values`` for the pieces that begin at ``starts``: (parameter, piece, scenario)."""

    @staticmethod
    @abstractmethod
    def grown(values: Floats, theta: Floats, t: Floats, dt: Floats) -> tuple[Floats, Floats]:
        """g = f(t) · e^(θ · dt), and t · g′."""

    @staticmethod
    @abstractmethod
    def integrals(values: Floats, theta: Floats, start: Floats | None, dt: Floats) -> tuple[Floats, Floats]:
        """The units sold, ∫ f(start + u) du, and their stock-time, ∫ f(start + u) · (e^(θu) − 1) / θ du.

        Both run over 0 < u < dt. A ``start`` of None is 0.
        """

    @staticmethod
    @abstractmethod
    def slope_range(values: Floats, origin: Floats, start: Floats, end: Floats, of_k: Range) -> Range:
        """Bounds on m′ / m = f′ / f + K′ / K from ``start`` to ``end``, within a piece that begins at ``origin``.

        m = f · K is the marginal cost. K′ / K falls from ``of_k.high`` at the start to ``of_k.low`` at the end.
        The proof of the optimum rests on these bounds, and they must close in as the interval shrinks.
        """


@dataclass(frozen=True)
class DemandArrays:
    """One item's demand in many scenarios, one in each column. ``formula`` is the class of their kind."""

    formula: type[Demand]
    values: Floats

    @classmethod
    def stack(cls, demands: Sequence[Demand]) -> "DemandArrays":
        """From demands of one layout."""
        formula = type(demands[0])
        return cls(formula, np.array(formula.columns(demands)).T)

    @property
    def kind(self) -> str:
        return self.formula.model_fields["kind"].default

    @property
    def piecewise(self) -> bool:
        return self.formula.piecewise

    def row(self, key: str, index: int = 0) -> Floats:
        return self.formula.row(self, key, index)

    @cached_property
    def times(self) -> Floats:
        return self.formula.piece_times(self)

    @property
    def typical_rate(self) -> Floats:
        return self.formula.typical_rate(self)

    def end(self) -> Floats:
        return self.formula.end(self)

    def bound(self, growth: Floats | float) -> Floats:
        return self.formula.bound(self, growth)

    def final_rate(self) -> Floats:
        return self.formula.final_rate(self)

    def pieces(self, starts: Floats) -> Floats:
        return self.formula.pieces(self, starts)

    @cached_property
    def theorem_1_bound(self) -> Floats:
        """The first t with f + t · f′ <= 0, or infinity. Before it, a retroactive marginal cost is sure to rise."""
        return self.bound(1.0)

    def limit(self, max_period: Floats) -> Floats:
        """The longest period allowed. ``max_period`` is infinity where the scenario gives none."""
        limit = max_period if self.piecewise else np.where(max_period < np.inf, max_period, self.theorem_1_bound)
        return np.minimum(limit, self.end())

    def rate_at(self, times: Floats) -> tuple[Floats, Floats]:
        """f(t) and t · f′(t), for times of (time, scenario). At a kink they are those just before it."""
        return self.formula.grown(self.pieces(np.nextafter(times, 0)), 0 * times, times, 0 * times)


def starts_positive(values: tuple[float, ...]) -> tuple[float, ...]:
    """Check a list whose first entry is f(0)."""
    if not FIELDS["initial"].accepts(values[0]):
        raise fault(FIELDS["initial"].complaint(values[0]), 0)
    return values
