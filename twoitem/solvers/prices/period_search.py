"""The period with the highest profit rate, when each period has its own best prices.

The profit rate has a cliff at each retroactive break, and can have several peaks between two of them. So:

1. Try every power of ten, to find the periods that matter.
2. Cut those into intervals: at every break and kink of demand, and elsewhere a fixed ratio apart.
3. Sample each interval, with both ends. The left end stands for "just over", if it is a break.
4. Keep the gaps between samples in which the profit could beat the best so far, and repeat 3 on them.

A gap is judged by its higher end, plus the bend of the samples around it. That is eight times what a parabola through
those samples would add. It is an estimate, not a proof, and the tests compare it with brute force.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twoitem.model.numerics import Floats, Indices
from twoitem.model.tolerances import LONGEST, NEAR_PEAK, REAL_GAIN, SAME_PROFIT, SAME_TIME, SEARCH_ROUNDS, SHORTEST, TIE
from twoitem.solvers.exact.whole_periods import allowed_ends, whole_neighbours
from twoitem.solvers.prices.profit import ProfitModel

_POWERS_OF_TEN = 10.0 ** np.arange(np.log10(SHORTEST), np.log10(LONGEST) + 1)
_CUT_RATIO = 1.5
# A round takes about this many samples in all, and cuts each interval into a number of gaps within these bounds.
_SAMPLES, _FEWEST_GAPS, _MOST_GAPS = 400, 2, 100
# At most about this many values of (item, period) are computed at once, which bounds the memory.
_BLOCK = 20_000


@dataclass(frozen=True)
class BestPeriod:
    """``steps`` is (item, 1). With ``without_end``, ever longer periods do better, and this one is no optimum."""

    period: float
    steps: Indices
    profit_rate: float
    without_end: bool


class _Sample(NamedTuple):
    score: float
    profit_rate: float
    period: float
    steps: Indices


def best_period(model: ProfitModel) -> BestPeriod | None:
    """Return None if no allowed period has a profit that can be computed."""
    first, last = allowed_ends(model.arrays, np.zeros(1, dtype=np.intp), np.zeros(1), np.array([model.limit]))
    if first > last:
        return None
    times, rates, revenues, overflow = _until_overflow(model, np.clip(_POWERS_OF_TEN, first, last), first, last)
    if not len(times):
        return None

    # Up to a period that cannot bring in half the ordering cost, the loss is at least the other half.
    half = model.ordering_cost / 2
    low = times[(revenues <= half) & (-half / times < rates.max())].max(initial=0.0)
    # The powers of ten are cuts enough where sales no longer cover their own costs, or where revenue has faded.
    covers_costs = rates * times > -model.ordering_cost * (1 - REAL_GAIN)
    finely_until = 10 * times[covers_costs & (10 * revenues / times > rates.max())].max(initial=low)
    rate_at_end = rates[-1]
    if overflow:
        # Where the search ends must not depend on the unit of time, so it goes on to just before the overflow.
        more_times, more_rates, *_ = _until_overflow(model, np.geomspace(times[-1], overflow, _MOST_GAPS), first, last)
        times, rate_at_end = np.append(times, more_times[-1]), more_rates[-1]
    best = _search(model, *_first_intervals(model, low, times, finely_until))

    has_end = not overflow and model.limit < LONGEST
    still_rising = rate_at_end >= best.profit_rate - REAL_GAIN * abs(best.score)
    return BestPeriod(best.period, best.steps, best.profit_rate, without_end=not has_end and bool(still_rising))


def _until_overflow(
    model: ProfitModel, times: Floats, first: Floats, last: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """The allowed periods nearest to ``times``, their profit rates and their most revenue, while all can be computed.

    The last result is the first period that cannot, or 0 if there is none.
    """
    times = np.unique(_nearest_allowed(model, times, first, last))
    orders = model.orders(times, model.steps_at(times))
    rates = orders.profit_rate(orders.best_prices())
    count = int(np.isfinite(rates).cumprod().sum())
    return times[:count], rates[:count], orders.most_revenue()[:count], float(np.append(times, 0)[count])


def _first_intervals(model: ProfitModel, low: float, times: Floats, finely_until: float) -> tuple[Floats, Floats]:
    arrays, start, end = model.arrays, max(low, times[0]), times[-1]
    count = np.ceil(np.log(max(min(finely_until, end) / start, 1)) / np.log(_CUT_RATIO))
    kinks = [arrays.edges[1:-1].ravel(), *(demand.times.ravel() for demand in arrays.demands)]
    cuts = np.concatenate([[low, end], times[times > finely_until], start * _CUT_RATIO ** np.arange(count + 1), *kinks])
    cuts = np.unique(cuts.clip(low, end))
    not_empty = cuts[1:] > cuts[:-1] * (1 + SAME_TIME)
    column = np.zeros(not_empty.sum(), dtype=np.intp)
    starts, ends = allowed_ends(arrays, column, cuts[:-1][not_empty], cuts[1:][not_empty])
    return starts[starts <= ends], ends[starts <= ends]


def _search(model: ProfitModel, starts: Floats, ends: Floats) -> _Sample:
    steps, best = model.steps_at(ends), _Sample(-np.inf, -np.inf, np.nan, np.zeros((0, 1), dtype=np.intp))
    whole = 0.0 if model.arrays.period_step is None else float(model.arrays.period_step[0])
    for _ in range(SEARCH_ROUNDS):
        if not len(starts):
            break
        # These arrays are (sample or gap, interval).
        gaps = min(max(_SAMPLES // len(starts), _FEWEST_GAPS), _MOST_GAPS)
        times = starts * (ends / starts) ** (np.arange(gaps + 1)[:, None] / gaps)
        times = _nearest_allowed(model, np.minimum(times, ends), starts, ends)
        times[0], times[-1] = starts, ends
        sample_steps = np.tile(steps, gaps + 1)
        rates = _profit_rates(model, times.ravel(), sample_steps).reshape(times.shape)
        best = max(best, _best_sample(model, times.ravel(), sample_steps, rates.ravel()), key=lambda each: each.score)

        bends = np.abs(np.diff(rates, 2, axis=0))
        bends = np.concatenate([bends[:1], bends, bends[-1:]])
        could_reach = np.maximum(rates[:-1], rates[1:]) + np.nan_to_num(np.maximum(bends[:-1], bends[1:]), nan=np.inf)
        can_win = could_reach > best.profit_rate + SAME_PROFIT * _size(model, best.profit_rate, best.period)
        gap, interval = np.nonzero(can_win & (np.diff(times, axis=0) > np.maximum(NEAR_PEAK * times[1:], 1.5 * whole)))
        starts, ends, steps = times[gap, interval], times[gap + 1, interval], steps[:, interval]
    return best


def _profit_rates(model: ProfitModel, periods: Floats, steps: Indices) -> Floats:
    size = max(_BLOCK // len(steps), 1)
    blocks = (model.orders(periods[k : k + size], steps[:, k : k + size]) for k in range(0, len(periods), size))
    return np.concatenate([orders.profit_rate(orders.best_prices()) for orders in blocks])


def _best_sample(model: ProfitModel, periods: Floats, steps: Indices, rates: Floats) -> _Sample:
    # A period that is just over a break is only approached, so a small penalty makes it lose a tie.
    just_over = model.arrays.on_open_edge(np.zeros(len(periods), dtype=np.intp), steps, periods).any(axis=0)
    scores = np.where(just_over, rates - TIE * _size(model, rates, periods), rates)
    k = int(scores.argmax())
    return _Sample(float(scores[k]), float(rates[k]), float(periods[k]), steps[:, k : k + 1])


def _size(model: ProfitModel, rate: Floats | float, period: Floats | float) -> Floats:
    """What a difference in profit is compared with. The profit itself may be near 0."""
    return np.abs(rate) + model.ordering_cost / np.asarray(period)


def _nearest_allowed(model: ProfitModel, times: Floats, low: Floats, high: Floats) -> Floats:
    step = model.arrays.period_step
    return times if step is None else whole_neighbours(times + step / 2, low, high, step)[0]
