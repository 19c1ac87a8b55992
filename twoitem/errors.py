"""The package's own errors. Each message is plain text that says what is wrong and what to do."""

from collections.abc import Iterable
from dataclasses import dataclass


class TwoItemError(ValueError):
    """Input that twoitem cannot read or solve."""


@dataclass(frozen=True)
class Problem:
    """One fault, at a dotted path into the scenario file such as ``items.1.holding.rates.0``."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class ScenarioError(TwoItemError):
    """A scenario that is invalid or has no optimum. ``problems`` places each fault."""

    def __init__(self, problems: Iterable[Problem], source: str = "") -> None:
        self.problems = tuple(problems)
        self.source = source
        super().__init__(self.problems, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{problem}" for problem in self.problems)
