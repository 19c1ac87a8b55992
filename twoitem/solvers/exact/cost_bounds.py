"""A parabola that stays below one term's cost C on an interval [a, b] with no break or kink inside.

A parabola is given by its three *control values*: its value at a, the height at which its tangents at a and b meet
(half-way between them), and its value at b. At the share s of the way from a to b it is their weighted mean, with the
weights (1 − s)², 2s(1 − s) and s².

C′ is the marginal cost m. ``Terms.slope_range`` proves that m′ / m is at least some ``low`` on the interval.
docs/solver.md derives the parabolas from that. Control values are (control value, term, interval).
"""

import numpy as np

from twoitem.model.cost_terms import Terms
from twoitem.model.numerics import Floats, Mask
from twoitem.model.tolerances import COST_CAP


def parabolas_below(terms: Terms, times: list[Floats], costs: list[Floats], from_end: Mask) -> Floats:
    """From the times and costs at the intervals' starts and ends. It is tightest at the start, unless ``from_end``."""
    (start, end), (start_cost, end_cost) = times, costs
    low, high = terms.slope_range(start, end)
    length = end - start
    tangent_gain = terms.marginal(np.where(from_end, end, start)).cost * length

    # Forward from a, m(t) ≥ m(a) · (1 + low · (t − a)).
    forward = start_cost, start_cost + tangent_gain / 2, start_cost + tangent_gain * (1 + low * length / 2)
    # Back from b, m stays below the straight line from m(b) · e^(−low · (b − a)) at a to m(b) at b.
    backward = end_cost - tangent_gain * (1 + np.exp(-low * length)) / 2, end_cost - tangent_gain / 2, end_cost
    tangent = np.where(from_end, backward, forward)

    # Those are poor where m falls steeply. But C is above its chord if m only falls, and always above C(a).
    reached = np.where(high <= 0, end_cost, start_cost)
    straight = np.array([start_cost, (start_cost + reached) / 2, reached])
    mean = tangent.mean(axis=0)
    return np.where((mean > straight[1]) & (mean < COST_CAP), tangent, straight)


def least_of_parabola(first: Floats, middle: Floats, last: Floats) -> Floats:
    """The least value between its ends of the parabola with these control values."""
    dips = middle < np.minimum(first, last)
    share = (first - middle) / ((first - middle) + (last - middle))
    return np.where(dips, middle + (last - middle) * share, np.minimum(first, last))
