"""The words on the contour map: each cell's name, and the π of each contour, placed so that none covers another.

Plotly's own contour labels would lie on the jumps, on the cells' names and under the area that is not allowed.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.cost_surface import CostSurface
from twoitem.analysis.explain import cell_name
from twoitem.model.numerics import Floats, Mask
from twoitem.views import theme

# Labels are laid out in the pixels of the smallest plot: as wide as a phone's, and as low as a projector's is in
# proportion to its larger type.
_WIDTH, _HEIGHT = 300, 205
_LETTER_WIDTH, _HALF_HEIGHT = 6.2, 8
# Where the user's own point waits to be dragged, with its caption: the centre, half the width and half the height.
_WAITING_POINT = (0.13 * _WIDTH, 0.68 * _HEIGHT, 26, 17)


def pointer(right: float, above: float) -> dict[str, Any]:
    """For a label that stands so many pixels from the star, with a line to it."""
    line = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1.5, "arrowcolor": theme.INK, "standoff": 10}
    return line | {"ax": right, "ay": -above, "bgcolor": theme.BACKGROUND, "bordercolor": theme.MUTED}


class MapLabels:
    """``least_widths`` has, for each of the ``annotations``, the least width of the plot at which it has room."""

    def __init__(self, surface: CostSurface, marks: Sequence[Sequence[float]], path: Sequence[Sequence[float]]) -> None:
        self._surface = surface
        self._taken: list[tuple[float, ...]] = [(self._pixels(0, x), self._pixels(1, y), 7, 7) for x, y in marks]
        # A point of the path has its name to its left.
        self._taken += [(self._pixels(0, x) - 12, self._pixels(1, y), 19, 7) for x, y in path]
        self._taken += [] if surface.outline or surface.scenario.common_period else [_WAITING_POINT]
        self.annotations: list[dict[str, Any]] = []
        self.least_widths: list[float] = []
        (_, right), (bottom, _) = surface.ranges
        self.names_the_grey = self._pixels(0, bottom) < 0.5 * _WIDTH and self._pixels(1, right) > 0.4 * _HEIGHT
        if self.names_the_grey:
            words = f"Not allowed:<br>T₁ longer than {text.subscript('T', surface.items[1] + 1)}"
            self._add(theme.annotation(right, bottom, words, xanchor="right", yanchor="bottom", align="right"))

    def _pixels(self, axis: int, time: Any) -> Any:
        low, high = self._surface.ranges[axis]
        return (time - low) / (high - low) * (_WIDTH, _HEIGHT)[axis]

    def _add(self, annotation: dict[str, Any], least_width: float = 0) -> None:
        self.annotations.append(annotation)
        self.least_widths.append(least_width)

    def _is_free(self, x: Any, y: Any, half_width: float) -> Mask:
        """For labels with these centres, whether each is clear of all that has been placed."""
        apart = [(abs(x - a) >= half_width + w) | (abs(y - b) >= _HALF_HEIGHT + h) for a, b, w, h in self._taken]
        return np.all(apart, axis=0)

    def name_cells(self) -> None:
        """Each name is at its cell's left edge, as near to the top as is free. It may reach over the diagonal.

        The optimum's cell is always named: beside the star, if the smallest plot has no room in that cell.
        """
        surface = self._surface
        if surface.outline:
            return
        best = tuple(surface.optimum.steps[item] for item in surface.items)
        cells = product(surface.step_samples(0, 2), surface.step_samples(1, 2))
        for across, up in sorted(cells, key=lambda cell: (cell[0].step, cell[1].step) != best):
            (left, right), (bottom, top) = across.times[[0, -1]], up.times[[0, -1]]
            words = cell_name(surface.scenario, (across.step, up.step), surface.items)
            half_width = _LETTER_WIDTH * len(words) / 2 + 1
            room = self._pixels(0, right if right < top else surface.ranges[0][1]) - self._pixels(0, left)
            drops = np.arange(0, self._pixels(1, top) - self._pixels(1, max(bottom, left)) - 2 * _HALF_HEIGHT, 4)
            is_best = (across.step, up.step) == best
            if is_best and not (len(drops) and 2 * half_width < room):
                self._name_at_the_star(words, half_width)
            elif len(drops) and half_width < room:
                x, rows = self._pixels(0, left) + half_width, self._pixels(1, top) - _HALF_HEIGHT - drops
                row = self._is_free(x, rows, half_width).argmax()
                y = top - drops[row] / _HEIGHT * np.ptp(surface.ranges[1])
                self._taken.append((x, rows[row], half_width, _HALF_HEIGHT))
                name = theme.annotation(left, y, words, xanchor="left", yanchor="top")
                self._add(name, 0 if is_best else _WIDTH * 2 * half_width / room)

    def _name_at_the_star(self, words: str, half_width: float) -> None:
        x, y = (self._surface.optimum.periods[item] for item in self._surface.items)
        across, up = self._pixels(0, x), self._pixels(1, y)
        right, above = np.sign(_WIDTH / 2 - across) * (half_width + 14), np.sign(_HEIGHT / 2 - up) * 24
        self._taken.append((across + right, up + above, half_width, _HALF_HEIGHT))
        self._add(theme.annotation(x, y, words, **pointer(right, above)))

    def name_levels(self, x: Floats, y: Floats, cost_rates: Floats, levels: Floats) -> None:
        """One label on each contour that has room for it inside a cell, as far from the other labels as can be."""
        for level in levels:
            words = f"{level:.6g}"
            half_width = _LETTER_WIDTH * len(words) / 2 + 3
            times = np.hstack([_crossings(x, y, cost_rates, level), _crossings(y, x, cost_rates.T, level)[::-1]])
            across, up = self._pixels(0, times[0]), self._pixels(1, times[1])
            fits = self._is_free(across, up, half_width) & (times[0] < times[1])
            for axis, (pixels, half) in enumerate(((across, half_width), (up, _HALF_HEIGHT))):
                holding = self._surface.scenario.items[self._surface.items[axis]].holding
                edges = self._pixels(axis, np.array([*holding.breaks, *self._surface.ranges[axis]]))
                fits &= (abs(pixels[:, None] - edges) > half).all(axis=1)
            if fits.any():
                distance = np.min([np.hypot(across - a, up - b) for a, b, _, _ in self._taken], axis=0)
                # Near the diagonal, a label would lie partly on the area that is not allowed.
                distance = np.minimum(distance, 2 * (self._pixels(0, times[1]) - across))
                best = np.where(fits, distance, -1).argmax()
                self._taken.append((across[best], up[best], half_width, _HALF_HEIGHT))
                look = {"bgcolor": theme.BACKGROUND, "borderpad": 0, "font": {"size": 12, "color": theme.MUTED}}
                self._add(theme.annotation(times[0, best], times[1, best], words, **look))


def _crossings(x: Floats, y: Floats, values: Floats, level: float) -> Floats:
    """The x and y of each point where a row of values passes through a level."""
    above = values - level
    rows, columns = np.nonzero(np.sign(above[:, :-1]) * np.sign(above[:, 1:]) < 0)
    share = above[rows, columns] / (above[rows, columns] - above[rows, columns + 1])
    return np.array([x[columns] + share * (x[columns + 1] - x[columns]), y[rows]])
