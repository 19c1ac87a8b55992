"""The Prices page's two pictures, named by the keys of their charts.

"picture" maps the profit over the period and the lead's price. If that price is fixed, it is a curve over the period.
"sources" shows which item the profit comes from. Both use only what the browser can paint during a drag.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twoitem import text
from twoitem.analysis.assumed_prices import Assumed, assumed_values
from twoitem.analysis.price_sentences import assumed
from twoitem.model.limits import limits_without_bound
from twoitem.model.numerics import Floats, just_past
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.prices.api import profit_map
from twoitem.solvers.prices.response import allowed_prices
from twoitem.solvers.prices.result import Pricing
from twoitem.views import slides, theme
from twoitem.views.theme import Figure, Trace

HEIGHT = 450
# Each shade of the map ends where the profit is this many percent below the best.
BANDS = (1, 2, 5, 10, 20, 50)
# Powers of ten are used only for more than seven digits.
_TICKS = {"showgrid": False, "ticks": "outside", "tickformat": ",.7~g", "fixedrange": True}
_COLUMNS, _ROWS, _MOST_BARS, _MOST_BREAKS = 180, 130, 5, 12


@dataclass(frozen=True)
class Comparison:
    """The best prices, and today's with their own best period if they have one.

    ``given`` is the user's scenario. That of the results also has the values that were assumed for it.
    """

    best: Pricing
    today: Pricing | None
    given: Scenario

    @property
    def assumed(self) -> Assumed:
        return assumed_values(self.given)

    @property
    def name_of_today(self) -> str:
        return "Assumed prices" if self.assumed else "Today's prices"

    @property
    def is_curve(self) -> bool:
        return self.best.price_flags[0] == "fixed"

    def height_of(self, pricing: Pricing) -> float:
        return pricing.profit_rate if self.is_curve else pricing.prices[0]

    @property
    def both(self) -> list[Pricing]:
        return [self.best, *filter(None, [self.today])]


@dataclass(frozen=True)
class PriceAxes:
    """The ends of three axes. ``up`` is the lead's price on a map, and the profit rate on a curve."""

    periods: tuple[float, float]
    up: tuple[float, float]
    bars: tuple[float, float]
    is_curve: bool

    @classmethod
    def around(cls, comparisons: Sequence[Comparison], room: float = 1.0) -> "PriceAxes":
        """Axes that show all of the comparisons. With ``room`` above 1, periods and profits can grow so many times."""
        every = [pricing for each in comparisons for pricing in each.both]
        scenario, is_curve = every[0].scenario, comparisons[0].is_curve
        limit = max(min(limits_without_bound(each.best.scenario)) for each in comparisons)
        longest = max(each.period for each in every)
        end = min(1.25 * room * longest, 1.04 * limit) + (scenario.period_step or 0) / 2
        if is_curve:
            rates = [each.profit_rate for each in every]
            size = max(*map(abs, rates), scenario.ordering_cost / longest)
            up = min(rates) - 0.3 * room * size, max(rates) + 0.1 * room * size
        else:
            prices = [price for each in every for price in (each.prices[0], each.scenario.items[0].unit_cost)]
            low, high = allowed_prices(scenario.items[0])
            top = min(1.3 * max(prices), 1.08 * max(high, *prices))
            up = max(0.0, min(prices) - 0.6 * top, min(low, *prices) - 0.08 * top), top
        amounts = [0.0, *(amount for each in comparisons for _, pair in sources(each) for amount in pair)]
        return cls((0.0, end), up, (min(amounts) * room**0.2 * 1.04, max(amounts) * room**0.2 * 1.04), is_curve)

    def _pairs(self, other: "PriceAxes") -> list[tuple[tuple[float, float], tuple[float, float]]]:
        return [(self.periods, other.periods), (self.up, other.up), (self.bars, other.bars)]

    def show(self, comparison: Comparison) -> bool:
        """Whether every mark and bar is in view."""
        cost = [] if comparison.is_curve else [comparison.best.scenario.items[0].unit_cost]
        needed = (
            (self.periods, [each.period for each in comparison.both]),
            (self.up, [*map(comparison.height_of, comparison.both), *cost]),
            (self.bars, [amount for _, pair in sources(comparison) for amount in pair]),
        )
        inside = all(low <= value <= high for (low, high), values in needed for value in values)
        return inside and self.is_curve == comparison.is_curve

    def widened(self, comparisons: Sequence[Comparison]) -> "PriceAxes":
        """Axes that show all that these do, and the comparisons."""
        pairs = self._pairs(PriceAxes.around(comparisons))
        periods, up, bars = ((min(old[0], new[0]), max(old[1], new[1])) for old, new in pairs)
        return PriceAxes(periods, up, bars, self.is_curve)

    def or_better(self, new: "PriceAxes") -> "PriceAxes":
        """These axes, unless one is much longer than the ``new`` one."""
        return new if any(np.ptp(old) > 2.5 * np.ptp(needed) for old, needed in self._pairs(new)) else self


def pictures_of(comparison: Comparison, axes: PriceAxes) -> dict[str, Figure]:
    return {"picture": profit_figure(comparison, axes), "sources": sources_figure(comparison, axes)}


def _whole_step(scenario: Scenario, end: float) -> float | None:
    """The whole period, if it is long enough to be seen."""
    return step if (step := scenario.period_step) and end / step <= _COLUMNS else None


def cliffs(scenario: Scenario, end: float) -> list[float]:
    """The breaks before ``end`` at which the profit jumps. An incremental rate only bends it."""
    holdings = [item.holding for item in scenario.items if item.holding.mode == "retroactive"]
    jumps = {time for each in holdings for k, time in enumerate(each.breaks) if each.rates[k] != each.rates[k + 1]}
    return sorted(time for time in jumps if time < min(end, *limits_without_bound(scenario)))


def _columns(scenario: Scenario, end: float) -> tuple[Floats, Floats]:
    """The edges of the map's columns, and the period that each shows. No column spans a cliff."""
    last = min(end, *limits_without_bound(scenario))
    if step := _whole_step(scenario, end):
        edges = step * (np.arange(math.floor(last / step + 1e-9) + 1) + 0.5)
        # Rounding keeps 3 × 0.1 on a break at 0.3.
        return edges, np.array([float(f"{step * count:.14g}") for count in range(1, len(edges))])
    edges = np.union1d(np.linspace(0, last, _COLUMNS + 1), cliffs(scenario, end)[:_COLUMNS])
    return edges, (edges[:-1] + edges[1:]) / 2


# A profit too large for the hover text becomes infinite, and so blank.
@np.errstate(over="ignore")
def _shading(best: Pricing, axes: PriceAxes) -> Trace:
    low, high = np.clip(allowed_prices(best.scenario.items[0]), *axes.up)
    price_edges, (period_edges, periods) = np.linspace(low, high, _ROWS + 1), _columns(best.scenario, axes.periods[1])
    rates = profit_map(best.scenario, (price_edges[:-1] + price_edges[1:]) / 2, periods)
    bands = np.searchsorted(np.array(BANDS) / 100 * abs(best.profit_rate), best.profit_rate - rates)
    names = [*(f"{low}–{high}%" for low, high in zip((0, *BANDS), BANDS, strict=False)), f"{BANDS[-1]}%+"]
    title = "Profit below the best" if best.profit_rate > 0 else "Loss above the least"
    return {
        "type": "heatmap", "x": period_edges, "y": price_edges, "z": bands, "zmin": 0, "zmax": len(BANDS),
        "colorscale": theme.COST_SCALE, "customdata": rates.astype(np.float32),
        "colorbar": theme.colour_bar(title, tickvals=list(range(len(names))), ticktext=names, xpad=4),
        "hovertemplate": "Price %{y:.4~r}, period %{x:.3~r}<br>Profit %{customdata:,.5~r}<extra></extra>",
    }  # fmt: skip


def _not_allowed(scenario: Scenario, axes: PriceAxes) -> Trace:
    """Grey boxes below and above the allowed prices, and past the shortest limit."""
    (low, high), (bottom, top), end = allowed_prices(scenario.items[0]), axes.up, axes.periods[1]
    last = _columns(scenario, end)[0][-1] if min(limits_without_bound(scenario)) < end else end
    boxes = [(0, last, bottom, low), (0, last, high, top), (last, end, bottom, top)]
    boxes = [(left, right, below, above) for left, right, below, above in boxes if left < right and below < above]
    x = [each for left, right, _, _ in boxes for each in (left, right, right, left, left, None)]
    y = [each for _, _, below, above in boxes for each in (below, below, above, above, below, None)]
    look = {"fill": "toself", "fillcolor": theme.FORBIDDEN, "hoverinfo": "skip", "legendrank": 1500}
    return theme.line(x, y, {"width": 0}, "Not allowed" if boxes else "", **look)


def _curve(best: Pricing, axes: PriceAxes) -> Trace:
    """The profit at the lead's one price. The line is cut at each cliff, and whole periods are dots."""
    scenario, end = best.scenario, axes.periods[1]
    edges, periods = _columns(scenario, end)
    if _whole_step(scenario, end):
        rates = profit_map(scenario, np.array(best.prices[:1]), periods)[0]
        seen = rates >= axes.up[0]
        return theme.dots(periods[seen], rates[seen], {"size": 8, "color": theme.item_line(0)["color"]})
    jumps = cliffs(scenario, end)
    periods = np.union1d(edges[1:], just_past(np.array(jumps)))
    rates, cuts = profit_map(scenario, np.array(best.prices[:1]), periods)[0], np.searchsorted(periods, jumps, "right")
    return theme.line(np.insert(periods, cuts, np.nan), np.insert(rates, cuts, np.nan), theme.item_line(0))


def _breaks(scenario: Scenario, axes: PriceAxes) -> Trace:
    times = cliffs(scenario, axes.periods[1])
    if step := _whole_step(scenario, axes.periods[1]):
        # The cliff lies between the last whole period at the earlier rate and the first at the later one.
        times = [step * (math.floor(time / step + 1e-9) + 0.5) for time in times]
    x, y = [each for time in times for each in (time, time, None)], [*axes.up, None] * len(times)
    style = {"color": theme.INK, "width": 1.5 if len(times) <= _MOST_BREAKS else 0.3}
    return theme.line(x, y, style, "Holding rate steps" if times else "", hoverinfo="skip")


def _mark(comparison: Comparison, pricing: Pricing, marker: Trace, name: str) -> Trace:
    period = theme.safe(PeriodText(pricing.scenario).duration(pricing.period, pricing.just_over), 60)
    hover = f"{name}: {text.cost_difference(pricing.prices[0])}, {period}<br>Profit {text.cost(pricing.profit_rate)}"
    return theme.dots([pricing.period], [comparison.height_of(pricing)], marker, name, hovertext=hover)


def profit_figure(comparison: Comparison, axes: PriceAxes) -> Figure:
    best, scenario, labels = comparison.best, comparison.best.scenario, []
    if comparison.is_curve:
        traces = [_curve(best, axes), _breaks(scenario, axes)]
        title = theme.axis_title("Profit", "{money} per {time}", scenario)
    else:
        cost = scenario.items[0].unit_cost
        cost_line = theme.line(axes.periods, [cost, cost], {"color": theme.INK, "width": 1.5, "dash": "dash"})
        traces = [
            _shading(best, axes),
            _not_allowed(scenario, axes),
            _breaks(scenario, axes),
            cost_line | {"hoverinfo": "skip"},
        ]
        labels = [theme.annotation(0, cost, f"Unit cost {text.number(cost)}", xanchor="left", yanchor="bottom")]
        title = theme.axis_title(f"Price of {theme.safe(scenario.item_names[0], 18)}", "{money} per unit", scenario)
    if comparison.today:
        # A ring stays in sight when the star is on it.
        ring = {"symbol": "circle-open", "size": 26, "color": theme.MUTED, "line": {"width": 2.5}}
        traces.append(_mark(comparison, comparison.today, ring, comparison.name_of_today) | {"legendrank": 2})
    traces.append(_mark(comparison, best, theme.method_marker("exact", size=20), "Best") | {"legendrank": 1})
    across = theme.axis(theme.axis_title("Time between orders", "{times}", scenario), range=axes.periods, **_TICKS)
    up = theme.axis(title, range=axes.up, **_TICKS)
    figure = theme.figure(traces, across, up, HEIGHT, annotations=labels)
    title = "Profit by the time between orders" + ("" if comparison.is_curve else " and the price")
    return slides.with_slide_text(figure, title, f"{describe_profit(comparison)} {assumed(comparison.given)}")


def describe_profit(comparison: Comparison) -> str:
    if comparison.is_curve:
        return "The first item's price is fixed."
    names, flags = comparison.best.scenario.item_names, comparison.best.price_flags
    words = "Bluer earns more."
    if set(flags[1:]) - {"fixed"}:
        words += f" Each point uses the best price for {names[1] if len(names) == 2 else 'each other item'}."
    return words


def sources(comparison: Comparison) -> list[tuple[str, list[float]]]:
    """Each bar's name, and its amount at the best prices and at today's. The amounts add up to the profit rates.

    Of many items, the lead and those that matter most have bars of their own.
    """
    best, names = comparison.best, comparison.best.scenario.item_names
    rates = np.array([each.item_profit_rates for each in comparison.both]).T
    own, rest = list(range(len(names))), []
    if len(names) > _MOST_BARS:
        ranked = sorted(own[1:], key=lambda item: -abs(best.item_profit_rates[item]))
        own, rest = [0, *sorted(ranked[: _MOST_BARS - 2])], ranked[_MOST_BARS - 2 :]
    bars = [(names[item], rates[item].tolist()) for item in own]
    if rest:
        bars.append((f"{len(rest)} other items", rates[rest].sum(axis=0).tolist()))
    return [*bars, ("Ordering", [-best.scenario.ordering_cost / each.period for each in comparison.both])]


def _bars(amounts: Sequence[float], top: float, bottom: float, colour: str, name: str) -> Trace:
    """One bar in each row, from ``top`` to ``bottom`` of the row's height of 1."""
    x = [each for amount in amounts for each in (0, amount, amount, 0, 0, None)]
    y = [each and -row - each for row in range(len(amounts)) for each in (top, top, bottom, bottom, top, None)]
    return theme.line(x, y, {"color": colour, "width": 1}, name, fill="toself", fillcolor=colour, hoverinfo="skip")


def sources_figure(comparison: Comparison, axes: PriceAxes) -> Figure:
    names, pairs = zip(*sources(comparison), strict=True)
    at_best, *at_todays = zip(*pairs, strict=True)
    traces = [_bars(at_best, 0.45, 0.73, theme.EXACT, "Best")]
    traces += [_bars(amounts, 0.77, 0.89, theme.MUTED, comparison.name_of_today) for amounts in at_todays]
    zero = [each and -row - each for row in range(len(names)) for each in (0.42, 0.92, None)]
    traces.append(theme.line([each and 0 for each in zero], zero, {"color": theme.INK, "width": 1}, hoverinfo="skip"))
    labels = []
    for row, (name, amount) in enumerate(zip(names, at_best, strict=True)):
        kind = "cost" if row == len(names) - 1 else "loss" if amount < 0 else "profit"
        words = f"{theme.safe(name, 16)}: {kind} {text.cost_difference(abs(amount))}"
        labels.append(theme.annotation(axes.bars[0], -row - 0.43, words, xanchor="left", yanchor="bottom"))
    title = theme.axis_title("Profit", "{money} per {time}", comparison.best.scenario)
    across = theme.axis(title, range=axes.bars, nticks=4, **_TICKS)
    up = {"range": (-len(names), 0), "visible": False, "fixedrange": True}
    figure = theme.figure(traces, across, up, HEIGHT, annotations=labels)
    return slides.with_slide_text(
        figure, "The profit from each item, and the cost of ordering", assumed(comparison.given)
    )
