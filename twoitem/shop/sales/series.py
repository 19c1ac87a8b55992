"""Sums and tables along the periods of an (item, period) array, in which NaN is unknown.

A *season* is the number of periods after which a pattern repeats, such as 7 for days. A *cycle* is one such week or
year, and a *phase* is a place in it, such as Monday or March. Phases are numbered from the first period.
"""

import numpy as np

from twoitem.model.numerics import Floats, Mask

# Over this many periods, the powers of a discount of 0.1 or more stay within the range of a float.
_BLOCK = 256


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Divide, and give ``otherwise`` where the bottom is not positive."""
    with np.errstate(all="ignore"):
        result = np.asarray(top / bottom)
    np.copyto(result, otherwise, where=~np.greater(bottom, 0))
    return result


def or_zero(values: Floats) -> Floats:
    """Make unknown values 0. Negative ones become 0 too."""
    return np.fmax(values, 0.0)


def known_mean(values: Floats, axis: int = -1, otherwise: float = 0.0) -> Floats:
    return ratio(or_zero(values).sum(axis=axis), np.isfinite(values).sum(axis=axis), otherwise)


def smallest_sale(units: Floats) -> Floats:
    """Return 1 for each item, or less for one that is sold in fractions of its unit."""
    return np.where(units > 0, units, 1.0).min(axis=1, initial=1.0)


def running_totals(values: Floats | Mask) -> Floats:
    """Return the total before each period, and then the total of all."""
    totals = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=totals[:, 1:])
    return totals


def discounted_sums(values: Floats | Mask, discount: float) -> Floats:
    """Return sums[t] = values[t] + discount × sums[t − 1] along the last axis, with no loop over single periods."""
    sums, powers = np.empty(values.shape), discount ** np.arange(min(values.shape[-1], _BLOCK))
    for start in range(0, values.shape[-1], _BLOCK):
        block = sums[..., start : start + _BLOCK]
        np.multiply(values[..., start : start + _BLOCK], 1 / powers[: block.shape[-1]], out=block)
        if start:
            block[..., 0] += discount * sums[..., start - 1]
        np.cumsum(block, axis=-1, out=block)
        block *= powers[: block.shape[-1]]
    return sums


def by_phase(values: Floats, season: int) -> Floats:
    """Rearrange as (item, phase, cycle). The rest of the last cycle is unknown."""
    cycles = -(-values.shape[1] // season)
    padded = np.full((len(values), cycles * season), np.nan)
    padded[:, : values.shape[1]] = values
    return np.ascontiguousarray(padded.reshape(len(values), cycles, season).swapaxes(1, 2))


def by_period(table: Floats, count: int) -> Floats:
    """Undo ``by_phase``, and keep the first ``count`` periods."""
    return table.swapaxes(1, 2).reshape(len(table), -1)[:, :count]


def filled(values: Floats) -> Floats:
    """Replace each unknown value along the last axis by the last known one, or else by the first known one."""
    known = np.isfinite(values)
    source = np.where(known, np.arange(values.shape[-1]), known.argmax(axis=-1)[..., None])
    return np.take_along_axis(values, np.maximum.accumulate(source, axis=-1), axis=-1)


def average_pattern(units: Floats, season: int) -> Floats:
    """Return for each period the mean of its phase over the mean of all. A phase with few values stays nearer 1."""
    table = by_phase(ratio(units, known_mean(units)[:, None], np.nan), season)
    factors = (or_zero(table).sum(axis=2) + 0.25) / (np.isfinite(table).sum(axis=2) + 0.25)
    return factors[:, np.arange(units.shape[1]) % season]
