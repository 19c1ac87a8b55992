"""The one matching of a table's headers to the columns that a reader wants: by name, or else by the user's choice."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from twoitem import text
from twoitem.errors import TwoItemError, option
from twoitem.files.headers import header_unit, split_header
from twoitem.files.table import plain_name
from twoitem.files.values import NO_UNIT, Unit
from twoitem.model.fields import Field

_MOST_LISTED = 30

# The column that a header stands for, if any, and its rank. Of two headers for one column, the lower rank is taken.
Recogniser = Callable[[str], tuple[str, int] | None]
# Pairs such as ("demand", "Demande"). "demand (per week)" also gives the unit, and an empty header means no column.
Choices = Sequence[tuple[str, str]]


@dataclass
class Matching:
    """Where each column is in ``header``, the words of its unit, and the ``questions`` that are open, by column.

    The columns in ``chosen`` were matched by hand, and those in ``unit_chosen`` also got their unit that way.
    Those in ``tied`` have two headers that fit equally well, or one that may not fit. ``argument`` takes the answers.
    """

    header: Sequence[str]
    argument: str = "column"
    places: dict[str, int] = field(default_factory=dict)
    unit_words: dict[str, str] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)
    unit_chosen: set[str] = field(default_factory=set)
    tied: set[str] = field(default_factory=set)
    questions: dict[str, str] = field(default_factory=dict)

    @property
    def unknown(self) -> list[str]:
        taken = set(self.places.values())
        return [name for place, name in enumerate(self.header) if name and place not in taken]

    def header_of(self, column: str) -> str:
        return self.header[self.places[column]] if column in self.places else ""

    def unit(self, column: str, its_field: Field, time_unit: str = "") -> Unit:
        """Return the unit of a column of numbers. Words that cannot be applied become a question."""
        try:
            return header_unit(words, its_field, time_unit) if (words := self.unit_words[column]) else NO_UNIT
        except TwoItemError:
            self.ask_for_unit(column, f"{words!r} is not understood as a unit of {its_field.label.lower()}")
            return NO_UNIT

    def ask_for_unit(self, column: str, cause: str) -> None:
        self.questions[column] = (
            f"In the column {self.header_of(column)!r}, {cause}. Convert the column, or give its unit"
            f"{option(self.argument)}: such as 'per week' or 'thousands', or 'units' to take its numbers as they stand."
        )

    def require(self, wanted: Iterable[str], source: str, explained: Mapping[str, str]) -> None:
        """Raise ``ColumnsError`` for a missing column or an open question. Unclear names are ``explained``."""
        missing = [column for column in wanted if column not in self.places]
        sentences = list(dict.fromkeys(self.questions.values()))[:5]
        if missing:
            names = text.listed([explained.get(column, column) for column in missing])
            sentences.insert(0, f"this table needs the column{'s' * (len(missing) > 1)} {names}.")
        if any(column not in self.places for column in (*missing, *self.questions)):
            remedy = f"Say which is which{option(self.argument)}, or change the file."
            sentences.append(f"The columns found are {listed_headers(self.header)}. {remedy}")
        if sentences:
            raise ColumnsError(f"{source}: {' '.join(sentences)}", self, [*dict.fromkeys([*missing, *self.questions])])


class ColumnsError(TwoItemError):
    """A table that cannot be read until the user has said more of the ``columns`` named."""

    def __init__(self, message: str, matching: Matching, columns: list[str]) -> None:
        self.message, self.matching, self.columns = message, matching, columns
        super().__init__(message, matching, columns)

    def __str__(self) -> str:
        return self.message


def listed_headers(header: Sequence[str]) -> str:
    names = [repr(name[:60]) for name in header if name]
    return text.listed_up_to(_MOST_LISTED, names)


def match_columns(
    header: Sequence[str],
    recognise: Recogniser,
    choices: Choices = (),
    may_repeat: Container[str] = (),
    argument: str = "column",
) -> Matching:
    """Match the user's ``choices``, and then the other headers by name.

    Two headers that fit one column equally well become a question, unless it ``may_repeat``. Then the first is taken.
    """
    found = Matching(header, argument)
    for choice, written in choices:
        name, _, unit = choice.partition("(")
        if not (known := recognise(name)):
            raise TwoItemError(f"No column is called {name[:60]!r}. Choose another{option(argument)}.")
        column, words = known[0], unit.removesuffix(")")[:200] or split_header(name)[1]
        found.chosen.add(column)
        if len(places := _places_of(written, header)) == 1:
            found.places[column] = places[0]
            found.unit_words[column] = words or _unit_words(header[places[0]], column)
            found.unit_chosen |= {column} if words else set()
        elif written:
            found.questions[column] = f"{'Several columns are' if places else 'No column is'} headed {written[:60]!r}."
    taken, ranks = set(found.places.values()), dict.fromkeys(found.chosen, -1)
    named = [(known, place) for place, name in enumerate(header) if place not in taken and (known := recognise(name))]
    for (column, rank), place in sorted(named, key=lambda each: each[0][1]):
        if column not in ranks:
            ranks[column], found.places[column], found.unit_words[column] = rank, place, split_header(header[place])[1]
        elif ranks[column] == rank and column not in may_repeat:
            found.tied.add(column)
            both = f"as {found.header_of(column)!r} and {header[place]!r}"
            found.questions[column] = f"The column {column} appears twice, {both}. Choose one{option(argument)}."
    return found


def _unit_words(header: str, column: str) -> str:
    """In a header chosen by hand, a number may be part of the unit too, as in "Demand x100" and "4-week demand"."""
    name, words = split_header(header)
    numbers = [each for each in re.findall("[0-9]+", name) if each not in column and not re.fullmatch("20..", each)]
    return " ".join([*(each for each in numbers if words or each.startswith("100")), words]).strip()


def _places_of(written: str, header: Sequence[str]) -> list[int]:
    """Where a header stands as it is written, or else without regard to its case, spacing and brackets."""
    exact = [place for place, name in enumerate(header) if written and name == written]
    plain = plain_name(written)
    return exact or [place for place, name in enumerate(header) if plain and plain_name(name) == plain]
