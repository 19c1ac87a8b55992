"""Each item's stock running down to its period, above a strip that shows its holding steps.

The items have a panel each, one above the other. The vertical axis runs from 0 to 1 over all the panels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from twoitem import text
from twoitem.analysis.explain import holding_caption
from twoitem.analysis.inputs import unit_of
from twoitem.analysis.stock_over_time import stock_levels
from twoitem.analysis.stockouts import CheckedPolicy
from twoitem.model.fields import FIELDS
from twoitem.model.numerics import Floats
from twoitem.model.tolerances import SHORTEST
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views import slides, theme
from twoitem.views.theme import Figure, Trace

# As shares of a panel's height: the strip of holding steps, and above it the most that the stock may take.
_STRIP_BOTTOM, _STRIP_TOP, _STOCK_HEIGHT = 0.02, 0.17, 0.6
# In pixels.
_LETTER_WIDTH, _NARROWEST_PLOT = 7.5, 300
_MOST_PANELS = 6
_HOVER = "%{customdata:.4~g} units at %{x:.4~g}<extra></extra>"


@dataclass(frozen=True)
class StockAxes:
    """The time at the right edge, and for each panel the stock at its top."""

    items: tuple[int, ...]
    end: float
    most_stock: tuple[float, ...]

    @classmethod
    def around(cls, policies: Sequence[Policy], items: Sequence[int], room: float = 1.7) -> "StockAxes":
        """Axes that are ``room`` times as long as the policies need. A pinned policy may lack the last item."""
        known = [(item, policy) for item in items for policy in policies if item < len(policy.periods)]
        end = max(policy.periods[item] for item, policy in known)
        most = (max(policy.quantities[item] for item, policy in known if item == panel) for panel in items)
        return cls(tuple(items), room * end, tuple(room * each or 1.0 for each in most))

    def show(self, policy: Policy) -> bool:
        panels = (each for each in zip(self.items, self.most_stock, strict=True) if each[0] < len(policy.periods))
        return all(policy.periods[item] <= self.end and policy.quantities[item] <= most for item, most in panels)

    def height(self, item: int, share: Any) -> Any:
        """The place on the vertical axis of a share of an item's panel."""
        return (len(self.items) - 1 - self.items.index(item) + share) / len(self.items)

    def stock_height(self, item: int, stock: Any) -> Any:
        share = np.minimum(stock / self.most_stock[self.items.index(item)], 1)
        return self.height(item, _STRIP_TOP + _STOCK_HEIGHT * share)


def stock_figures(policies: Sequence[Policy], axes: StockAxes, height: int = 440) -> list[Figure]:
    """A figure for each policy, all on the same axes. Their scenarios may differ only in numbers."""
    times, stock = stock_levels(policies)
    across = theme.axis_title("Time since the order", "{times}", policies[0].scenario)
    unit = theme.safe(unit_of(FIELDS["holding_rates"].unit, policies[0].scenario), 40)
    paid = slides.area_entry(f"Holding rate h paid ({unit})", theme.FOCUS)
    figures = []
    for number, policy in enumerate(policies):
        traces, labels = [paid], []
        for item in axes.items:
            traces += [
                *_steps(policy, item, axes),
                *_stock(policy, item, axes, times[item, number], stock[item, number]),
            ]
            labels += _labels(policy, item, axes)
        x = theme.axis(across, range=[0, axes.end], showgrid=False, ticks="outside", nticks=6, fixedrange=True)
        y = theme.axis("Stock (units)", range=[0, 1], showgrid=False, showticklabels=False, fixedrange=True)
        notes, widths = zip(*labels, strict=True)
        figures.append(theme.figure(traces, x, y, height, annotations=notes, meta={"least_widths": widths}))
    scenario = policies[0].scenario
    legend = [
        slides.legend_entry(theme.safe(scenario.item_names[item], 24), line=theme.item_line(item) | {"dash": "solid"})
        for item in axes.items
    ]
    caption, tall = holding_caption(scenario), 180 * max(len(axes.items) + 1, 3)
    if len(axes.items) < len(scenario.items):
        caption += f" It shows {len(axes.items)} of the {len(scenario.items)} items."
    return [slides.with_slide_text(figure, "Stock over time", caption, legend, height=tall) for figure in figures]


def advised_stock_figure(checked: CheckedPolicy) -> Figure:
    """A figure that stands alone, with a panel for each of the first few items."""
    axes = StockAxes.around([checked.advised], range(len(checked.policy.periods))[:_MOST_PANELS], 1.45)
    (figure,) = stock_figures([checked.advised], axes, max(440, 140 * len(axes.items)))
    return slides.with_stockout(figure, checked.policy, shows_advised=bool(checked.in_stock))


def stock_outlines(policies: Sequence[Policy], axes: StockAxes, samples: int) -> list[tuple[Floats, Floats]]:
    """For each policy, the x and y of one line that draws its stock in every panel."""
    times, stock = stock_levels(policies, samples)
    items = [item for item in axes.items if item < len(stock)]
    gap = np.full((len(policies), 1), np.nan)
    x = np.hstack([part for item in items for part in (times[item], gap)])
    y = np.hstack([part for item in items for part in (axes.stock_height(item, stock[item]), gap)])
    return list(zip(x.astype(np.float32), y.round(3), strict=True))


def own_stock_traces(policies: Sequence[Policy], axes: StockAxes, name: str = "") -> list[Trace]:
    """For each of the user's own policies, a dashed line to lay over the advised order's stock."""
    style = {"color": theme.GIVEN, "width": 2.5, "dash": "dash"}
    outlines = stock_outlines(policies, axes, samples=10)
    return [theme.line(*outline, style, name, hoverinfo="skip", meta="own") for outline in outlines]


def _stock(policy: Policy, item: int, axes: StockAxes, times: Floats, stock: Floats) -> list[Trace]:
    colour, base = theme.item_line(item)["color"], axes.stock_height(item, 0)
    x, y = times.astype(np.float32), axes.stock_height(item, stock).round(4)
    area = {"fill": "toself", "fillcolor": theme.item_fill(item), "hoverinfo": "skip"}
    return [
        theme.line(np.append(x, np.float32(0)), np.append(y, base), {"width": 0}, **area),
        theme.line(x, y, {"color": colour, "width": 3}, customdata=stock, hovertemplate=_HOVER),
        theme.dots([policy.periods[item]], [base], {"size": 11, "color": colour}, hoverinfo="skip"),
    ]


def _visible_steps(policy: Policy, item: int, axes: StockAxes) -> list[tuple[int, float, float]]:
    holding = policy.scenario.items[item].holding
    ends = ((step, *holding.step_ends(step)) for step in range(len(holding.rates)))
    return [(step, start, min(end, axes.end)) for step, start, end in ends if start < axes.end]


def _is_paid(policy: Policy, item: int, step: int) -> bool:
    last = policy.steps[item]
    return step <= last if policy.scenario.items[item].holding.mode == "incremental" else step == last


def _steps(policy: Policy, item: int, axes: StockAxes) -> list[Trace]:
    """A rectangle for each step. Those whose holding rates are paid are filled."""
    bottom, top = axes.height(item, _STRIP_BOTTOM), axes.height(item, _STRIP_TOP)
    steps = _visible_steps(policy, item, axes)

    def rectangles(which: list[tuple[int, float, float]]) -> tuple[list[float | None], list[float | None]]:
        x = [corner for _, left, right in which for corner in (left, right, right, left, left, None)]
        return x, [bottom, bottom, top, top, bottom, None] * len(which)

    paid = [each for each in steps if _is_paid(policy, item, each[0])]
    return [
        theme.line(*rectangles(paid), {"width": 0}, fill="toself", fillcolor=theme.FOCUS, hoverinfo="skip"),
        theme.line(*rectangles(steps), {"color": theme.MUTED, "width": 1}, hoverinfo="skip"),
    ]


def _labels(policy: Policy, item: int, axes: StockAxes) -> list[tuple[dict[str, Any], float]]:
    """Each label, and the least width of the plot at which it has room."""
    font, period = {"size": 15, "color": theme.INK}, policy.periods[item]
    t = text.subscript("T", item + 1)
    order = f"{theme.safe(policy.scenario.item_names[item], 20)}: {text.quantity(policy.quantities[item])} units"
    top = float(axes.stock_height(item, policy.quantities[item]))
    lasts = f"{t} = {PeriodText(policy.scenario).period(period, policy.just_over[item])}".replace("= just", "just")
    # The period's label goes to the right of its dot if there is room, and otherwise at the right edge, higher up.
    place = {"x": period, "xanchor": "left", "xshift": 2, "yshift": 4}
    if period > axes.end * (1 - 0.026 * len(lasts)):
        place = {"x": axes.end, "xanchor": "right", "yshift": 26}
    # A small stock that soon runs out has the period's label beside it, so the order's label goes a line higher.
    small = policy.quantities[item] < axes.most_stock[axes.items.index(item)] / 2
    raised = 24 * (small and period < 0.018 * len(order) * axes.end)
    labels = [
        theme.annotation(0, top, order, xanchor="left", yanchor="bottom", xshift=4, yshift=raised, font=font),
        theme.annotation(0, float(axes.stock_height(item, 0)), lasts, yanchor="bottom", font=font) | place,
    ]
    return [(label, 0.0) for label in labels] + _step_labels(policy, item, axes)


def _step_labels(policy: Policy, item: int, axes: StockAxes) -> list[tuple[dict[str, Any], float]]:
    """The step in which the item runs out is always labelled. Another needs room in its step and beside that label."""
    h, height = text.subscript("h", item + 1), axes.height(item, (_STRIP_BOTTOM + _STRIP_TOP) / 2)
    words = [f"{h} = {rate}" for rate in text.short_rates(policy.scenario.items[item].holding.rates)]
    steps, last = _visible_steps(policy, item, axes), policy.steps[item]
    middles = {step: (left + right) / 2 for step, left, right in steps}
    if last in middles:
        margin = _LETTER_WIDTH * len(words[last]) / 2 / _NARROWEST_PLOT * axes.end
        middles[last] = min(max(middles[last], margin), axes.end - margin)
    labels = []
    for step, left, right in steps:
        letters_per_time = 0 if step == last else len(words[step]) / (right - left)
        if step != last and last in middles:
            apart = max(abs(middles[step] - middles[last]), SHORTEST)
            letters_per_time = max(letters_per_time, (len(words[step]) + len(words[last])) / 2 / apart)
        least_width = _LETTER_WIDTH * letters_per_time * axes.end
        # Where the paid step is narrower than its label, the label's colour says which step it belongs to.
        spills = step == last and _LETTER_WIDTH * len(words[step]) > (right - left) / axes.end * 2 * _NARROWEST_PLOT
        look = {"bgcolor": theme.OPAQUE_FOCUS, "bordercolor": theme.MUTED} if spills else {}
        label = theme.annotation(middles[step], height, words[step], **look)
        if spills and middles[step] > right:
            label |= {"x": left, "xanchor": "left"}
        labels.append((label, least_width))
    return labels
