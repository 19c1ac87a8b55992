"""π over the periods, as a contour map and in cross-sections along one period."""

from collections.abc import Sequence

import numpy as np

from twoitem import text
from twoitem.analysis import explain
from twoitem.analysis.cost_surface import CostSurface, with_rates
from twoitem.model.numerics import Floats, round_up
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views import slides, theme
from twoitem.views.surface.map_labels import MapLabels
from twoitem.views.theme import Figure, Trace

Path = Sequence[Sequence[float]]
PATH_LINE = {"color": theme.INK, "width": 2, "dash": "dot"}
CELL_LINE = {"color": theme.GIVEN, "width": 3}
COMMON_LINE, COMMON_NAME = {"color": theme.EXACT, "width": 4}, "Allowed: equal periods"
PATH_NAME, NOT_ALLOWED = "Method, Step 1", "Not allowed"
_BREAK_LINE = {"color": theme.INK, "width": 1.5}


def heights_to_show(cost_rates: Floats, marked: Sequence[float], share: float = 0.75) -> tuple[float, float]:
    """The lowest and highest π to show.

    π grows without bound as the periods near 0, so only the lowest ``share`` of the values are shown. The top is then
    raised to show the ``marked`` values, up to about three times the lowest.
    """
    marked = [cost_rate for cost_rate in marked if np.isfinite(cost_rate)]
    finite = np.append(cost_rates[np.isfinite(cost_rates)], marked)
    low = float(finite.min())
    high = min(float(np.quantile(finite, share)), 2 * low)
    return low, max(high, low * 1.001, *(low + 1.1 * (min(cost_rate, 3 * low) - low) for cost_rate in marked))


def point_of(surface: CostSurface, policy: Policy) -> tuple[list[float], list[bool]]:
    return [policy.periods[item] for item in surface.items], [policy.just_over[item] for item in surface.items]


def mark_of(surface: CostSurface, policy: Policy) -> Trace:
    lead, companion = point_of(surface, policy)[0]
    return _renamed(surface, policy, theme.policy_mark(policy, lead, companion, surface.items))


def _renamed(surface: CostSurface, policy: Policy, mark: Trace) -> Trace:
    """On one cell's smooth surface, the lowest point is not the scenario's optimum, so it does not get the star."""
    if surface.outline:
        marker = theme.method_marker("solution point")
        return mark | {"name": "Best", "marker": marker, "hovertext": "Best at these rates"}
    return mark | {"name": "Method's answer"} if policy.method == "paper" else mark


def cell_outline(surface: CostSurface) -> tuple[Floats, Floats]:
    """The outline of the visible part of the cell whose holding rates the surface uses."""
    (left, right), (bottom, top) = (
        np.clip(ends, *in_view) for ends, in_view in zip(surface.outline, surface.ranges, strict=True)
    )
    x = np.interp(np.linspace(0, 4, 81), range(5), [left, right, right, left, left])
    y = np.maximum(np.interp(np.linspace(0, 4, 81), range(5), [bottom, bottom, top, top, bottom]), left)
    return (np.minimum(x, y), y) if left < top else (x[:0], y[:0])


def path_names(path: Path) -> list[str]:
    return [text.subscript("P", number) for number in range(1, len(path) + 1)]


def hover_of(surface: CostSurface) -> str:
    lead, other = (text.subscript("T", item + 1) for item in surface.items)
    return f"{lead} = %{{x:.4~g}}, {other} = %{{y:.4~g}}<br>π = %{{z:.6~g}}<extra></extra>"


def contour_figure(surface: CostSurface, policies: Sequence[Policy], path: Path = (), height: int = 500) -> Figure:
    scenario = surface.scenario
    x, y, cost_rates = surface.raster()
    allowed = x <= y[:, None]
    low, high = heights_to_show(cost_rates[allowed], [surface.at(*point_of(surface, policy)) for policy in policies])
    # A few samples past the diagonal are kept, so that the colour reaches all the way to it.
    overhang = 2.5 * max(np.diff(x).max(), np.diff(y).max())
    spacing = round_up((high - low) / 12)
    levels = spacing * np.arange(np.floor(low / spacing) + 1, high / spacing + 1)
    contours = {"start": levels[0], "end": levels[-1], "size": spacing}
    traces: list[Trace] = [
        {
            "type": "contour",
            "x": x,
            "y": y,
            "z": np.where(x <= y[:, None] + overhang, cost_rates, np.nan),
            "zmin": low,
            "zmax": high,
            "colorscale": theme.COST_SCALE,
            "contours": contours,
            "line": {"color": theme.MUTED, "width": 0.5, "smoothing": 0},
            "showscale": False,
            "hoverongaps": False,
            "hovertemplate": hover_of(surface),
        }
    ]
    (left, right), (bottom, top) = surface.ranges
    breaks: list[Trace] = []
    for axis, item in enumerate(surface.items):
        for edge in scenario.items[item].holding.breaks:
            ends = ([edge, edge], [bottom, top]) if axis == 0 else ([left, right], [edge, edge])
            if surface.ranges[axis][0] < edge < surface.ranges[axis][1]:
                name = "" if breaks else "Holding rate changes"
                breaks.append(theme.line(*ends, _BREAK_LINE, name, hoverinfo="skip", legendrank=2000))
    traces += breaks
    labels = MapLabels(surface, [point_of(surface, policy)[0] for policy in policies], path)
    if bottom < right:
        grey = {"fill": "toself", "fillcolor": theme.FORBIDDEN, "hoverinfo": "skip", "legendrank": 2000}
        name = "" if labels.names_the_grey else NOT_ALLOWED
        traces.append(theme.line([bottom, right, right], [bottom, right, bottom], {"width": 0}, name, **grey))
    if surface.outline and len(cell_outline(surface)[0]):
        traces.append(theme.line(*cell_outline(surface), CELL_LINE, "The cell of these rates", hoverinfo="skip"))
    if scenario.common_period:
        times, _ = surface.diagonal(2)
        traces.append(theme.line(times, times, COMMON_LINE, COMMON_NAME, hoverinfo="skip"))
    if path:
        names = {
            "mode": "lines+markers+text",
            "text": [f"{name}\u2003" for name in path_names(path)],
            "textposition": "middle left",
            "hoverinfo": "x+y",
        }
        leads, companions = zip(*path, strict=True)
        traces.append(theme.line(leads, companions, PATH_LINE, PATH_NAME, **names))
    traces += [mark_of(surface, policy) for policy in policies]
    across = theme.axis(theme.period_title(scenario, 0), range=[left, right], showgrid=False)
    up = theme.axis(theme.period_title(scenario, surface.items[1]), range=[bottom, top], showgrid=False)
    labels.name_cells()
    labels.name_levels(x, y, cost_rates, levels)
    meta = {"least_widths": labels.least_widths}
    figure = theme.figure(traces, across, up, height, annotations=labels.annotations, meta=meta, showlegend=True)
    figure["layout"]["legend"]["traceorder"] = "normal"
    title = f"The cost rate π ({explain.per_time(scenario)})"
    return slides.with_slide_text(figure, title, f"{describe_map(surface)} {notes_on(surface)}")


def describe_map(surface: CostSurface) -> str:
    return f"{explain.cell_meaning(surface.items)} Curves join points of equal π; bluer is cheaper."


def notes_on(surface: CostSurface) -> str:
    """For a saved figure: which π it shows, and what it leaves out."""
    scenario = surface.scenario
    supposing = (
        f"{with_rates(scenario, [0] * len(surface.items), surface.items)} at all times. " if surface.outline else ""
    )
    return supposing + explain.pair_notes(scenario, explain.OTHERS_ON_SURFACE)


def cross_section_figure(
    surface: CostSurface,
    axis: int,
    point: Sequence[float],
    just_over: Sequence[bool],
    policies: Sequence[Policy] = (),
    height: int = 320,
) -> Figure:
    """π along one period, with the other fixed at the given point.

    At a jump, a filled dot marks the π that is paid at the break, and an open dot the π just over it.
    """
    item, sections = surface.items[axis], surface.section(axis, point, just_over)
    style = theme.item_line(item) | {"dash": "solid"}
    traces = [theme.line(samples.times, cost_rates, style, hoverinfo="x+y") for samples, cost_rates in sections]
    reached = [(samples.times[-1], cost_rates[-1]) for samples, cost_rates in sections if samples.closes]
    approached = [(samples.times[0], cost_rates[0]) for samples, cost_rates in sections if samples.opens]
    dot_sets = ("At the jump", reached, style["color"]), ("Just after it", approached, theme.BACKGROUND)
    for name, ends, inside in dot_sets:
        if ends:
            marker = {"size": 9, "color": inside, "line": {"color": style["color"], "width": 2}}
            x, y = zip(*ends, strict=True)
            traces.append(theme.dots(x, y, marker, name, hoverinfo="x+y", cliponaxis=True))
    here = surface.at(point, just_over)
    for policy in policies:
        mark = theme.policy_mark(policy, policy.periods[item], policy.cost_rate, surface.items)
        traces.append(_renamed(surface, policy, mark))
    if not policies:
        traces.append(theme.dots([point[axis]], [here], theme.method_marker("given"), "Chosen point", hoverinfo="x+y"))
    marked = [here, surface.optimum.cost_rate, *(cost_rate for _, cost_rate in (*reached, *approached))]
    low, high = heights_to_show(np.concatenate([[], *(cost_rates for _, cost_rates in sections)]), marked, 0.9)
    up = theme.axis(theme.cost_title(surface.scenario), range=[low - (high - low) * 0.08, high])
    figure = theme.figure(traces, theme.axis(theme.period_title(surface.scenario, item)), up, height)
    caption = "π jumps where a holding rate changes." if reached or approached else ""
    if len(point) > 1:
        fixed = PeriodText(surface.scenario).duration(point[1 - axis], just_over[1 - axis])
        caption += f" {text.subscript('T', surface.items[1 - axis] + 1)} stays at {fixed}."
    title = f"The cost rate π against {text.subscript('T', item + 1)}"
    return slides.with_slide_text(figure, title, f"{caption} {notes_on(surface)}".strip())
