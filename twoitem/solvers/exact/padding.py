"""Lists of different lengths in one array: one list along the first axis for each (companion, domain)."""

from typing import Any

import numpy as np

from twoitem.model.numerics import Mask


class Selection:
    """Picks the ``chosen`` entries of such arrays, and moves them to the front of their lists, in order.

    Lists that come out shorter than the longest are padded. Padding is not ``present``, and copies the first entry.
    """

    def __init__(self, chosen: Mask) -> None:
        lists = chosen.reshape(len(chosen), -1)
        lengths, width = lists.sum(axis=0), lists.shape[1]
        present = np.arange(max(lengths.max(), 1))[:, None] < lengths
        # Positions in the flattened array are the quickest to look up.
        positions = np.tile(np.arange(width), (len(present), 1))
        which_list, row = lists.T.nonzero()
        positions.T[present.T] = row * width + which_list
        self.present: Mask = present.reshape(-1, *chosen.shape[1:])
        self._positions = positions.reshape(self.present.shape)

    def of(self, values: Any) -> Any:
        return values.take(self._positions)
