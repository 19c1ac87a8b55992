"""The model again, from its definition and by slow means. It shares no code with the package."""

import itertools
import math

import numpy as np
from scipy.integrate import solve_ivp


def demand(spec, t):
    t = np.asarray(t, dtype=float)
    if spec.kind == "exponential":
        return spec.initial * np.exp(-spec.decay * t)
    if spec.kind == "polynomial":
        return np.polynomial.polynomial.polyval(t, spec.coefficients)
    if spec.kind == "power":
        return spec.scale * t ** (spec.shape - 1)
    if spec.kind == "totals":
        return np.array(spec.units)[np.minimum(t // spec.interval, len(spec.units) - 1).astype(int)] / spec.interval
    return np.interp(t, spec.times, spec.rates)


def _times(spec):
    if spec.kind == "totals":
        return [float(f"{k * spec.interval:.15g}") for k in range(len(spec.units) + 1)]
    return getattr(spec, "times", ())


def _first_root(coefficients):
    roots = np.roots(coefficients[::-1])
    return min((root.real for root in roots if abs(root.imag) < 1e-12 and root.real > 0), default=math.inf)


def limit(item, with_bound=True):
    spec, end, bound = item.demand, math.inf, math.inf
    if spec.kind in ("table", "totals"):
        end = _times(spec)[-1]
    elif spec.kind == "polynomial":
        end = _first_root(spec.coefficients)
        bound = _first_root([(k + 1) * value for k, value in enumerate(spec.coefficients)])
    elif spec.kind == "exponential" and spec.decay > 0:
        bound = 1 / spec.decay
    return min(item.max_period or (bound if with_bound else math.inf), end)


def _kinks(scenario):
    return [t for item in scenario.items for t in (*item.holding.breaks, *_times(item.demand))]


def _rate(item, t, side="left"):
    return np.array(item.holding.rates)[np.searchsorted(item.holding.breaks, t, side)]


def _sale_cost(item, u):
    """K(u) for an incremental item; for a retroactive one, K(u) at a carrying rate of 1."""
    theta, shrinks = item.deterioration, item.deterioration + item.stock_effect

    def grown(x):
        return np.expm1(shrinks * x) / shrinks if shrinks else x

    if item.holding.mode == "retroactive":
        return grown(u)
    edges = itertools.pairwise([0, *item.holding.breaks, math.inf])
    return sum(
        (rate + item.unit_cost * theta) * (grown(np.maximum(u - low, 0)) - grown(np.maximum(u - high, 0)))
        for rate, (low, high) in zip(item.holding.rates, edges, strict=True)
    )


def _attached_sale_cost(lead, item, cuts, u):
    """K(u) + β₁ ∫₀ᵘ e^((θ₁ + β₁)(u − t)) K(t) dt, where each row of u lies between two cuts."""
    if not lead.stock_effect:
        return _sale_cost(item, u)
    shrinks, (nodes, weights) = lead.deterioration + lead.stock_effect, np.polynomial.legendre.leggauss(8)

    def from_cut(start, end):
        half = (end - start)[..., None] / 2
        t = start[..., None] + half * (nodes + 1)
        return np.exp(-shrinks * t) * _sale_cost(item, t) * half @ weights

    before = np.append(0, from_cut(cuts[:-2], cuts[1:-1]).cumsum())[:, None]
    return _sale_cost(item, u) + lead.stock_effect * np.exp(shrinks * u) * (before + from_cut(cuts[:-1, None], u))


def _tables(scenario, times):
    """For each item at each time: its retroactive weight, and the integrals of f·K for its own and the lead's f."""
    cuts = np.unique([*times, *_kinks(scenario), *np.geomspace(times.max() * 1e-14, times.max(), 400), 0])
    cuts = cuts[cuts <= times.max()]
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(cuts)[:, None] / 2
    u = cuts[:-1, None] + half * (nodes + 1)
    place = np.searchsorted(cuts, times) - 1
    for item in scenario.items:
        retroactive = item.holding.mode == "retroactive"
        weight = _rate(item, times) + item.unit_cost * item.deterioration if retroactive else np.ones(len(times))
        lead = scenario.items[0]
        own = np.cumsum(demand(item.demand, u) * _sale_cost(item, u) * half @ weights)[place]
        attached = np.cumsum(demand(lead.demand, u) * _attached_sale_cost(lead, item, cuts, u) * half @ weights)[place]
        yield weight, own, item.attach_rate * attached


def cost_rate(scenario, periods, just_over=None):
    times = np.where(just_over or False, np.nextafter(periods, np.inf), periods)
    tables = enumerate(_tables(scenario, times))
    cost = sum(weight[i] * (own[i] + attached[0]) for i, (weight, own, attached) in tables)
    return (scenario.ordering_cost + cost) / times.sum()


def grid(scenario, points, horizon, with_bound=True):
    limits = [limit(item, with_bound) for item in scenario.items]
    end = min(max(limits), horizon)
    marks = np.array([t for t in (*_kinks(scenario), *limits) if 0 < t <= end])
    if step := scenario.period_step:
        # A whole period within a rounding error of some marks is put on the earliest of them.
        whole = np.arange(1, end / step + 1) * step
        return np.array([min([t, *marks[np.abs(marks - t) < 1e-12 * t]]) for t in whole])
    spread = [np.linspace(0, min(end, 3), points)[1:], np.geomspace(end * 1e-4, end, points // 2)]
    return np.unique(np.concatenate([*spread, marks, np.nextafter(marks, np.inf)]))


def brute_force(scenario, points=400, horizon=30, cell=None):
    """The least π on a grid that holds both sides of every break. ``cell`` maps items to the step they must use.

    Up to three items, every combination is costed. Beyond that, λ is found by bisection.
    """
    times = grid(scenario, points, horizon)
    costs = []
    for index, (item, (weight, own, attached)) in enumerate(zip(scenario.items, _tables(scenario, times), strict=True)):
        allowed = times <= limit(item)
        if cell and index in cell:
            allowed &= np.searchsorted(item.holding.breaks, times) == cell[index]
        if index == 0:
            costs.append(np.where(allowed, scenario.ordering_cost + weight * own, np.inf))
        else:
            ordered = times[:, None] == times if scenario.common_period else times[:, None] <= times
            costs.append(np.where(allowed & ordered, weight * (own + attached[:, None]), np.inf))
    lead, *companions = costs
    if len(companions) <= 2:
        best = math.inf
        for row in np.isfinite(lead).nonzero()[0]:
            total, length = lead[row], times[row]
            for companion in companions:
                total, length = np.add.outer(total, companion[row, row:]), np.add.outer(length, times[row:])
            best = min(best, np.min(total / length))
        return best
    low, high = 0.0, 1e7
    for _ in range(60):
        target = (low + high) / 2
        excess = lead - target * times + sum((companion - target * times).min(axis=1) for companion in companions)
        low, high = (low, target) if excess.min() < 0 else (target, high)
    return high if high < 1e7 else math.inf


def share(item, price):
    """The share of today's demand that is left at a price."""
    if item.price_response == "constant":
        return (price / item.price) ** -item.elasticity
    return np.maximum(1 - item.elasticity * (price / item.price - 1), 0)


def price_grid(item, points):
    low, high = item.price_range or (item.price / 2, item.price * 2)
    return np.linspace(low, high, points) if item.elasticity else np.array([item.price])


def profit_rates(scenario, times, prices):
    """(lead's price, period): the profit rate if each companion takes its best price. ``prices`` has each item's."""
    lead, cuts = scenario.items[0], np.unique([*times, *_kinks(scenario), *np.geomspace(1e-60, times.max(), 1500)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half, place = np.diff(cuts)[:, None] / 2, np.searchsorted(cuts, times) - 1
    retroactive = scenario.replace({f"items.{k}.holding.mode": "retroactive" for k in range(len(scenario.items))})
    tables = zip(scenario.items, prices, _tables(scenario, times), _tables(retroactive, times), strict=True)
    lead_share, profit, lead_sold = share(lead, prices[0])[:, None], -scenario.ordering_cost, None
    for item, tried, (weight, own, attached), (_, own_stock, attached_stock) in tables:
        wanted = np.cumsum(demand(item.demand, cuts[:-1, None] + half * (nodes + 1)) * half @ weights)[place]
        if lead_sold is None:
            lead_sold = lead_share * (wanted + item.stock_effect * own_stock)
            profit = profit + (tried[:, None] - item.unit_cost) * lead_sold - lead_share * weight * own
            continue
        sold = wanted + item.attach_rate * lead_sold + item.stock_effect * (own_stock + lead_share * attached_stock)
        cost = item.unit_cost * sold + weight * (own + lead_share * attached)
        profit = profit + np.max([share(item, price) * (price * sold - cost) for price in tried], axis=0)
    return profit / times


def brute_force_profit(scenario, periods=300, prices=80, horizon=5):
    """The highest profit rate on a grid of every price, and of periods on both sides of every break."""
    times = grid(scenario, periods, horizon, with_bound=False)
    times = times[times <= min(limit(item, with_bound=False) for item in scenario.items)]
    return profit_rates(scenario, times, [price_grid(item, prices) for item in scenario.items]).max()


def integrate_stock(scenario, periods, index, rate, shares=(1, 1), until=1e-30):
    """Run the stock equations (1)–(3) back from I(T) = 0: the stock at ``until``, ∫ I dt and the holding cost.

    ``shares`` are those of their demand that the lead and this item keep at their prices.
    """
    lead, item = scenario.items[0], scenario.items[index]
    cuts = np.unique(
        [t for t in (until, periods[0], periods[index], *_kinks(scenario)) if until <= t <= periods[index]]
    )
    state = np.zeros(4)
    for high, low in itertools.pairwise(cuts[::-1]):
        lead_sells = high <= periods[0]
        held = rate if item.holding.mode == "retroactive" else _rate(item, high)

        def slope(log_t, y, lead_sells=lead_sells, held=held):
            t = math.exp(log_t)  # In log time, power demand is smooth at the start.
            stock, lead_stock = y[0], y[3]
            lead_sales = shares[0] * demand(lead.demand, t) + lead.stock_effect * lead_stock if lead_sells else 0
            sales = shares[1] * (demand(item.demand, t) + item.attach_rate * lead_sales) + item.stock_effect * stock
            changes = (
                item.deterioration * stock + sales,
                stock,
                held * stock,
                lead.deterioration * lead_stock + lead_sales,
            )
            return [-t * change for change in changes]

        state = solve_ivp(slope, np.log([high, low]), state, method="DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    return state[:3]


def _ends(spec):
    if spec.kind == "polynomial":
        return _first_root(spec.coefficients)
    return _times(spec)[-1] if spec.kind in ("table", "totals") else math.inf


def running_demand(scenario, index, t):
    """What an item meets in a plan: its own demand and r times the lead's, each 0 past its end."""
    item, t = scenario.items[index], np.asarray(t)
    own, lead = (np.where(t < _ends(of.demand), demand(of.demand, t), 0) for of in (item, scenario.items[0]))
    return own + item.attach_rate * lead


def _plan_kinks(scenario):
    return [t for item in scenario.items for t in (*_times(item.demand), _ends(item.demand))]


def delivery_cost(scenario, start, end):
    """One delivery at ``start`` that lasts until ``end``, by Gauss's rule between all kinks."""
    total, delivers = 0.0, False
    nodes, weights = np.polynomial.legendre.leggauss(12)
    for index, item in enumerate(scenario.items):
        kinks = [*_plan_kinks(scenario), *(start + b for b in item.holding.breaks), *np.geomspace(1e-13, end, 60)]
        cuts = np.unique([start, end, *(t for t in kinks if start + 1e-14 < t < end - 1e-14)])
        half = np.diff(cuts)[:, None] / 2
        u = cuts[:-1, None] + half * (nodes + 1)
        demand_rate = running_demand(scenario, index, u)
        if not demand_rate.any():
            continue
        age = round(cuts[1:][demand_rate.any(axis=1)].max() - start, 11)
        if age > (item.max_period or math.inf):
            return math.inf
        weight = _rate(item, age) + item.unit_cost * item.deterioration if item.holding.mode == "retroactive" else 1
        total, delivers = total + weight * (demand_rate * _sale_cost(item, u - start) * half @ weights).sum(), True
    return total + scenario.ordering_cost * delivers


def cheapest_schedule(scenario, times):
    """The least cost over every subset of the inner times."""
    costs = {pair: delivery_cost(scenario, *pair) for pair in itertools.combinations(times, 2)}
    subsets = (chosen for size in range(len(times) - 1) for chosen in itertools.combinations(times[1:-1], size))
    return min(sum(map(costs.get, itertools.pairwise([times[0], *chosen, times[-1]]))) for chosen in subsets)


def run_shelf(scenario, index, deliveries, until, raised_from=math.inf, ticks=3000):
    """Follow the stock in small ticks. Returns the units short, the units wasted and the holding cost.

    ``deliveries`` maps times to quantities, and demand is raised by the margin from ``raised_from`` on.
    The last two results leave out the stock on hand.
    """
    item = scenario.items[index]
    life = item.max_period or math.inf
    marks = [*_plan_kinks(scenario), *(t + age for t in (0, *deliveries) for age in (0, life, *item.holding.breaks))]
    spread = [*np.linspace(0, until, ticks), *np.geomspace(1e-12, until, 300)]
    cuts = np.unique(np.round([*spread, *(t for t in marks if t < until)], 12))
    middles = (cuts[1:] + cuts[:-1]) / 2
    wanted = running_demand(scenario, index, middles) * np.diff(cuts)
    wanted *= np.where(middles > raised_from, 1 + (scenario.plan.margin or 0), 1)
    lots = [
        {"at": t, "left": q, "sold": 0, "area": 0, "paid": 0, "end": t}
        for t, q in [(0, item.on_hand or 0), *deliveries.items()]
    ]
    short = 0.0
    for middle, length, want in zip(middles, np.diff(cuts), wanted, strict=True):
        kept = math.exp(-item.deterioration * length / 2)
        for lot in lots:
            if lot["at"] < middle < lot["at"] + life and lot["left"] > 0:
                sold = min(want, lot["left"] * kept)
                area = (lot["left"] * kept - sold / 2) * length
                lot["area"] += area
                lot["paid"] += area * _rate(item, middle - lot["at"])
                lot["left"], want = (lot["left"] * kept - sold) * kept, want - sold
                lot["sold"], lot["end"] = lot["sold"] + sold, middle
        short += want
    wasted = holding = 0.0
    for lot, quantity in zip(lots[1:], deliveries.values(), strict=True):
        wasted += quantity - lot["sold"] - lot["left"] * (lot["at"] + life > until + 1e-12)
        retroactive = _rate(item, lot["end"] - lot["at"]) * lot["area"]
        holding += retroactive if item.holding.mode == "retroactive" else lot["paid"]
    return short, wasted, holding
