"""An order below its supplier's minimum value is either raised to it, where that costs least, or not placed."""

from collections.abc import Sequence

import numpy as np

from twoitem.model.numerics import Floats, Mask
from twoitem.planning.ordering.quantities import PackChoice

# Each item is tried with this many larger orders, from one more pack to the whole shortfall.
_LARGER_ORDERS = 20


def raised_or_dropped(choices: Sequence[PackChoice], packs: Floats, allowed: Mask, shortfall: float) -> Floats:
    """Return packs whose cost is higher by the ``shortfall`` at least, or none if waiting is better.

    The ``choices`` hold one supplier's items between them, in the order of ``packs``. Only ``allowed`` ones grow.
    """
    cuts = np.cumsum([len(choice.pack_size) for choice in choices])[:-1]

    def value(tried: Floats) -> Floats:
        return np.concatenate([choice.value(some) for choice, some in zip(choices, np.split(tried, cuts), strict=True)])

    pack_cost = np.concatenate([choice.pack_size * choice.delivery.unit_cost for choice in choices])
    fewest = np.concatenate([choice.fewest for choice in choices])
    allowed = allowed & (pack_cost > 0)
    if not allowed.any():
        return np.zeros(len(packs))
    pack_cost = np.where(allowed, pack_cost, shortfall)
    more = np.ceil(np.geomspace(1, np.ceil(shortfall / pack_cost), _LARGER_ORDERS) - 1e-9)
    tried = np.vstack([packs, np.maximum(packs + more, fewest)])
    added = np.diff(tried, axis=0) * pack_cost
    lost = -np.diff([value(each) for each in tried], axis=0)
    # An item's later packs can only be added after its earlier ones, so they never count as cheaper.
    loss_rate = np.maximum.accumulate(np.where(added > 0, lost / np.maximum(added, 1e-300), -np.inf))
    loss_rate[:, ~allowed] = np.inf

    raised, steps = packs.copy(), []
    for step, item in zip(*np.unravel_index(np.argsort(loss_rate, axis=None, kind="stable"), added.shape), strict=True):
        enough = max(raised[item] + np.ceil(shortfall / pack_cost[item] - 1e-9), fewest[item])
        new = min(tried[step + 1, item], enough)
        shortfall -= (new - raised[item]) * pack_cost[item]
        steps.append((item, raised[item]))
        raised[item] = new
        if shortfall <= 1e-9:
            break
    # A dear last pack can make earlier ones needless.
    for item, before in reversed(steps):
        if (saved := (raised[item] - before) * pack_cost[item]) <= 1e-9 - shortfall:
            raised[item], shortfall = before, shortfall + saved
    # Every later order must reach the minimum too, so a unit that is left over saves as much as this order costs.
    parts = zip(choices, np.split(raised, cuts), strict=True)
    worth = sum(choice.value(some, choice.extra_cost_per_sale(some)).sum() for choice, some in parts)
    return raised if worth > 0 else np.zeros(len(packs))
