"""Rows that stand in a file twice, as when two exports overlap. One customer may well buy the same thing twice."""

from collections.abc import Iterable

import numpy as np

from twoitem.model.numerics import Indices, Mask

# Multiplying by a large odd number spreads codes over all 64 bits, so that different rows do not get the same one.
_SPREAD = 0x5851F42D4C957F2D
_LESS_THAN_CHANCE = 1e-4


def fingerprints(columns: Iterable[Indices]) -> Indices:
    """Return a number for each row, which is the same for rows that agree in all the columns of codes."""
    first, *others = columns
    joined = first * _SPREAD
    for codes in others:
        joined ^= joined >> 29
        joined += codes
        joined *= _SPREAD
    return joined


def equal_rows(prints: Indices) -> Indices:
    """Return the rows that have an equal."""
    from pyarrow import array, compute

    ordered = np.sort(prints)
    return np.flatnonzero(compute.is_in(prints, array(ordered[1:][ordered[1:] == ordered[:-1]])))


def copied_stretches(prints: Indices, equal: Indices, sale: Iterable[Indices]) -> Mask:
    """Mark the stretches of rows that repeat earlier ones in the same order, and span two sales.

    The rows of one sale agree in the columns of ``sale``, such as the day and the receipt.
    """
    copied, pairs = np.zeros(len(prints), dtype=bool), equal[:-1][np.diff(equal) == 1]
    again = np.delete(pairs, np.unique(fingerprints([prints[pairs], prints[pairs + 1]]), return_index=True)[1])
    stretch = np.cumsum(np.diff(again, prepend=-2) > 1)
    spans_two = np.any([each[again] != each[again + 1] for each in sale], axis=0)
    again = again[np.isin(stretch, stretch[spans_two])]
    copied[again] = copied[again + 1] = True
    return copied


def doubled_days(prints: Indices, equal: Indices, day: Indices) -> Mask:
    """Mark every second one of equal rows, on days with each row twice, if the other days show that to be no chance."""
    ordered = equal[np.argsort(prints[equal], kind="stable")]
    _, firsts, counts = np.unique(prints[ordered], return_index=True, return_counts=True)
    second = np.zeros(len(prints), dtype=bool)
    second[ordered] = (np.arange(len(ordered)) - firsts.repeat(counts)) % 2
    rows = np.bincount(day)
    surplus, paired = (np.bincount(day[ordered[firsts]], each, len(rows)) for each in (counts - 1, counts % 2 == 0))
    doubled = paired == rows - surplus
    # A run of doubled days counts if so many pairs in a row are unlikely, at the other days' share of pairs.
    run = np.cumsum(~doubled)
    own = np.bincount(run, paired * doubled)[run]
    usual = (paired.sum() - own + 1) / ((rows - surplus).sum() - own + 1)
    return second & (doubled & (own > 1) & (usual**own * len(rows) < _LESS_THAN_CHANCE))[day]


def again_in_another_spelling(prints: Indices, day: Indices, spelling: Indices) -> Mask:
    """Mark each row that equals an earlier one but for the spelling of its date, if that is no mere chance.

    Equal rows are paired one for one: a third tea under the new spelling is no copy of two under the old.
    """
    with_spelling = fingerprints([prints, spelling])
    order, equals_before = np.argsort(with_spelling, kind="stable"), np.empty_like(prints)
    equals_before[order] = np.arange(len(order)) - np.searchsorted(with_spelling[order], with_spelling[order])
    again = np.ones(len(order), dtype=bool)
    again[np.unique(fingerprints([prints, equals_before]), return_index=True)[1]] = False
    # At most the rows outside each day's commonest spelling could be copies. In an overlap, most of them are.
    commonest = np.zeros(np.ptp(day) + 1, dtype=np.intp)
    np.maximum.at(commonest, day - day.min(), np.bincount(spelling)[spelling])
    return again & (2 * again.sum() > len(day) - commonest.sum())


def in_order(day: Indices) -> bool:
    """Return whether the days mostly follow each other. In shuffled rows, short stretches repeat by chance."""
    steps = np.diff(day)
    return bool((steps < 0).sum() <= max(1, 0.2 * (steps != 0).sum()))
