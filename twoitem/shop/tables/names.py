"""Names matched whatever their letter case and spacing, and the name that a misspelt one was meant to be."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property

from twoitem import text
from twoitem.files.table import name_key
from twoitem.shop.sales.reading.items import spelling_key

_CODE = re.compile(r"[0-9]+(\.0)?")
_MOST_LISTED = 30
# A table in which hundreds of names are unknown is for other sales, and searching on would take minutes.
_MOST_COMPARISONS = 20_000


def supplier_of(row: Mapping[str, str]) -> str:
    return spelling_key(row.get("supplier", ""))


def some_names(names: Sequence[str]) -> str:
    """List names in a sentence, and count those for which there is no room."""
    return text.listed_up_to(_MOST_LISTED, names)


def _digits(name: str) -> str:
    """A spreadsheet turns the code 007 into 7, and pandas into 7.0."""
    return re.sub(r"\D", "", name.removesuffix(".0")).lstrip("0")


def _words(name: str) -> str:
    """Tills write a variant as "Jam - Small", "Jam (Small)" or "Jam / Small", and some put a [code] first."""
    return " ".join(re.sub(r"^\[.*?\] |[()]| [-–/|] |, ", " ", name_key(name)).split())


class Names:
    """A list of known names to look others up in."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self._comparisons = 0

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in reversed(self._names)}

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key in self._by_key:
            found.setdefault(_digits(key), []).append(key)
        return found

    @cached_property
    def _by_words(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self._names:
            found.setdefault(_words(name), []).append(name)
        return found

    def find(self, typed: str) -> str | None:
        """Return the known name that this is a spelling of."""
        if typed in self._names:
            return typed
        if found := self._by_key.get(name_key(typed)):
            return found
        # Two codes before one name are two items.
        if not typed.startswith("[") and len(same_words := self._by_words.get(_words(typed), [])) == 1:
            return same_words[0]
        same_digits = self._by_digits.get(_digits(typed), []) if _CODE.fullmatch(typed) else []
        same_code = list(filter(_CODE.fullmatch, same_digits))
        return self._by_key[same_code[0]] if len(same_code) == 1 else None

    def nearest(self, typed: str) -> str | None:
        """Return the known name that is a slip of a letter or two away. "Milk 1 l" is no slip for "Milk 2 l"."""
        key = name_key(typed)
        if self._comparisons > _MOST_COMPARISONS:
            return None
        candidates = self._by_digits.get(_digits(key), [])
        self._comparisons += len(candidates)
        # At most a quarter of the letters, and at most two, may be without a match.
        near = get_close_matches(key, candidates, 1, max(0.75, 1 - 2.1 / max(len(key), 1)))
        return self._by_key[near[0]] if near else None
