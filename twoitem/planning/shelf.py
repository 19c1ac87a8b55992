"""Which lot serves which demand, when the oldest stock is sold first. The plan, the order and the replay use it.

Put all units of demand in a row, in order of time. A *position* is a place in that row: the demand so far. Each lot
serves one unbroken stretch of it. The stretch starts when the lot has arrived and the lot before it is finished, and
ends when the lot is used up or expires. Demand outside every stretch is lost.

Stock that spoils at θ is handled by the caller, who counts every unit as at one time t₀: a unit sold or delivered at
time t counts as e^(θ(t − t₀)) units.
"""

import numpy as np

from twoitem.model.numerics import Floats


def sell_oldest_first(quantities: Floats, arrives_at: Floats, expires_at: Floats) -> tuple[Floats, Floats]:
    """Return the positions at which each lot starts and stops selling. Their difference is the units that it sells.

    The first axis is the lots, oldest first, and any further axes are separate shelves. ``arrives_at`` and
    ``expires_at`` are the positions that demand has reached at those two times.
    """
    shape = np.broadcast_shapes(quantities.shape, arrives_at.shape, expires_at.shape)
    starts, ends = np.empty(shape), np.empty(shape)
    finished = np.zeros(shape[1:])
    for lot in range(shape[0]):
        starts[lot] = np.maximum(finished, arrives_at[lot])
        ends[lot] = finished = np.maximum(starts[lot], np.minimum(starts[lot] + quantities[lot], expires_at[lot]))
    return starts, ends
