"""Finds places for labels on a plot whose axes run from 0 to 1, so that none covers a mark or another label.

Labels are laid out for the smallest plot that will show them, and are then fixed to the axes. On a larger plot they
keep their size and move apart, so they cannot overlap there either.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.views import theme

# The plot is divided into squares of this many pixels. Each has a cost of being covered.
_SQUARE = 2
_TAKEN, _ON_A_LINE = 1e4, 2.0
# As shares of the size of the type: the width of a letter, of a space or a punctuation mark, and a line's height.
_LETTER, _NARROW, _LINE_HEIGHT = 0.6, 0.3, 1.3
Place = Sequence[float]


class LabelPlacer:
    def __init__(self, width: int, height: int) -> None:
        self._costs = np.zeros((width // _SQUARE, height // _SQUARE))
        self._size = np.array(self._costs.shape)

    def _squares_on(self, start: Any, end: Any, count: int) -> tuple[Any, ...]:
        """The indices of ``count`` squares along a line, or along each of many."""
        squares = np.clip(np.linspace(start, end, count).astype(int), 0, self._size - 1)
        return squares[..., 0], squares[..., 1]

    def _take(self, corner: Any, size: Any) -> None:
        (left, bottom), (right, top) = np.maximum([np.floor(corner), np.ceil(corner + size)], 0).astype(int)
        self._costs[left:right, bottom:top] = _TAKEN

    def keep_clear(self, centre: Place, width: float, height: float) -> None:
        """No label will cover this many pixels around a place."""
        size = np.array([width, height]) / _SQUARE
        self._take(centre * self._size - size / 2, size)

    def avoid(self, start: Place, end: Place, weight: float = 1) -> None:
        """A label will cover this line only if all free places are far away."""
        self._costs[self._squares_on(start * self._size, end * self._size, self._size.max())] += weight * _ON_A_LINE

    def _options(self, words: str, font: float) -> tuple[Indices, Indices, Floats]:
        """A label's size, and each lower left corner that it could have, with the cost of all that it would cover."""
        lines = words.split("<br>")
        longest = max(sum(_NARROW if letter in " (),." else _LETTER for letter in line) for line in lines)
        pixels = font * longest + 2, _LINE_HEIGHT * font * len(lines)
        width, height = size = np.minimum(np.ceil(np.divide(pixels, _SQUARE)).astype(int), self._size)
        sums = np.pad(self._costs.cumsum(0).cumsum(1), (1, 0))
        covered = sums[width:, height:] - sums[:-width, height:] - sums[width:, :-height] + sums[:-width, :-height]
        return size, np.indices(covered.shape).reshape(2, -1).T, covered.ravel()

    def inside(self, low: Place, high: Place, words: str) -> dict[str, Any] | None:
        """A label between two corners, as near to the top left as is free. The result is None if there is no room."""
        size, corners, covered = self._options(words, 13)
        first, last = low * self._size, high * self._size - size
        fits = (corners >= first).all(axis=1) & (corners <= last).all(axis=1) & (covered < _TAKEN)
        if not fits.any():
            return None
        costs = 0.3 * covered + corners[:, 0] - corners[:, 1]
        self._take(corner := corners[np.where(fits, costs, np.inf).argmin()], size)
        x, y = ((corner + np.array([0, size[1]])) / self._size).tolist()
        return theme.annotation(x, y, words, xanchor="left", yanchor="top", borderpad=0)

    def beside(self, place: Place, words: str, font: float = 13) -> dict[str, Any]:
        """A label as near to a point as is free, with a line to it that crosses as little as can be."""
        size, corners, covered = self._options(words, font)
        point, centres = place * self._size, corners + size / 2
        costs = covered + np.hypot(*(centres - point).T)
        near = np.argpartition(costs, 1000)[:1000]
        crossed = np.minimum(self._costs[self._squares_on(centres[near], point, 20)], 2 * _ON_A_LINE).mean(axis=0)
        best = near[(costs[near] + 1.5 * crossed * np.hypot(*(centres[near] - point).T)).argmin()]
        self._take(corners[best], size)
        x, y = (centres[best] / self._size).tolist()
        self.avoid((x, y), place)
        pointer = {"ax": x, "ay": y, "axref": "x", "ayref": "y", "arrowhead": 0, "arrowwidth": 1, "standoff": 5}
        return theme.annotation(place[0], place[1], words, showarrow=True, arrowcolor=theme.MUTED, **pointer)
