"""The package's own errors. Each message is plain text that says what is wrong and what to do."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass


class TwoItemError(ValueError):
    """Input that twoitem cannot read or solve."""


class AmbiguousError(TwoItemError):
    """A number or a date that can be read in two ways, until the user says which."""


@dataclass(frozen=True)
class Problem:
    """One fault, at a dotted path into the scenario file such as ``items.1.holding.rates.0``."""

    path: str
    message: str
    # The message already says which item it is about, so a page need not put that in front.
    names_item: bool = False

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


def option(name: str) -> str:
    """Ends a remedy with its Python argument. The command line shows a flag there, and the dashboard nothing."""
    return f" ({name}=…)" if name else ""


def reword_options(message: str, as_flags: bool) -> str:
    return re.sub(r" \((\w+)=…\)", lambda name: f" (--{name[1].replace('_', '-')})" if as_flags else "", message)


def nearest(unknown: str, known: Iterable[str]) -> str | None:
    """Return the known name that was probably meant, if any is near."""
    lowered = {name.lower(): name for name in known}
    found = difflib.get_close_matches(unknown.lower(), lowered, n=1, cutoff=0.7)
    return lowered[found[0]] if found else None


def suggestion(unknown: str, known: Iterable[str]) -> str:
    """Asks after the nearest known name. Empty if there is none."""
    return f"Did you mean '{meant}'?" if (meant := nearest(unknown, known)) else ""
