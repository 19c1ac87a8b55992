"""The Policy page's two pictures, on axes that stay the same for as long as they can.

The pictures are named by the keys of their charts: "stock", and "picture" for the grid. With one item, a curve of π
takes the grid's place. The grid shows the lowest π, and the stock is that of the advised order, which may be another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from twoitem.analysis import stockouts
from twoitem.analysis.cost_surface import CostSurface
from twoitem.model.limits import item_limits
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.policy.grid import grid_figure, grid_plane
from twoitem.views.policy.pinned import change_html, same_time_unit, why_not_comparable
from twoitem.views.policy.plane import Plane, Scale
from twoitem.views.policy.slider_frame import SliderFrame
from twoitem.views.policy.stock import StockAxes, stock_figures, stock_outlines
from twoitem.views.surface.contour_map import cross_section_figure
from twoitem.views.theme import Figure, Trace

HEIGHT = 430
# New axes leave room for the periods to grow by this factor, which is about what doubling an input does.
_ROOM = 1.5
# The pinned star is larger than the optimum's, so that it still shows when they are at one place.
_PINNED_STAR = theme.method_marker(
    "exact", size=23, opacity=0.6, color=theme.BACKGROUND, line={"color": theme.INK, "width": 1}
)
_PINNED_LINE = {"color": "rgba(130,140,150,0.65)", "width": 2}


class Pin(NamedTuple):
    """A pinned optimum and its ``advised`` order. The pictures may show that one's stock, and a ``point``."""

    policy: Policy
    advised: Policy
    has_stock: bool = False
    point: tuple[float, float] | None = None

    @classmethod
    def beside(cls, frame: SliderFrame, pinned: Policy) -> "Pin":
        advised, companion = stockouts.check(pinned).advised, frame.items[-1]
        if not same_time_unit(pinned, frame.optimum):
            return cls(pinned, advised)
        if 0 < companion < len(pinned.periods):
            return cls(pinned, advised, True, (pinned.periods[0], pinned.periods[companion]))
        on_curve = not why_not_comparable(pinned, frame.optimum)
        return cls(pinned, advised, True, (pinned.periods[0], pinned.cost_rate) if on_curve else None)

    def line(self, frame: SliderFrame) -> str:
        return change_html(self.policy, frame.optimum, self.advised, frame.checked.advised)


@dataclass(frozen=True)
class Axes:
    """The stock's axes, and the second picture's. ``up`` is a period on the grid, and π on a curve."""

    stock: StockAxes
    across: Scale
    up: Scale

    def plane(self, optimum: Policy) -> Plane:
        return Plane.on_scales(optimum.scenario, self.stock.items, self.across, self.up)

    def show_periods(self, policy: Policy) -> bool:
        """Whether a policy's point is in view in the second picture."""
        up = policy.periods[self.stock.items[1]] if len(self.stock.items) > 1 else policy.cost_rate
        return self.across.covers(policy.periods[0]) and self.up.covers(up)

    def show(self, frame: SliderFrame) -> bool:
        """Whether a frame is wholly in view in both pictures."""
        return all(map(self.show_periods, frame.policies)) and self.stock.show(frame.checked.advised)

    def show_pin(self, pin: Pin) -> bool:
        in_view = not pin.point or (self.across.covers(pin.point[0]) and self.up.covers(pin.point[1]))
        return in_view and (not pin.has_stock or self.stock.show(pin.advised))

    def or_better(self, new: "Axes", optimum: Policy) -> "Axes":
        """These axes, unless they are much longer than the ``new`` ones or have other steps in view."""
        sizes = [(axes.stock.end, *axes.stock.most_stock, axes.across.length, axes.up.length) for axes in (self, new)]
        planes = [axes.plane(optimum) for axes in (self, new) if len(self.stock.items) > 1]
        other_steps = len({(plane.x.steps, plane.y.steps) for plane in planes}) > 1
        return new if other_steps or any(old > 2.5 * needed for old, needed in zip(*sizes, strict=True)) else self


def new_axes(frames: Sequence[SliderFrame], also: Sequence[Policy] = (), pin: Pin | None = None) -> Axes:
    """Axes that show every frame's policies, those in ``also``, and the pin."""
    policies = [*(policy for frame in frames for policy in frame.policies), *also]
    room = _ROOM if len(frames) == 1 else 1
    stocks = [*(frame.checked.advised for frame in frames), *also, *([pin.advised] if pin and pin.has_stock else [])]
    stock = StockAxes.around(stocks, frames[0].items, room * 1.15)
    pinned_x, pinned_y = ([0.9 * at, 1.1 * at] for at in pin.point) if pin and pin.point else ([], [])
    grids = [(frame.optimum, frame.cells) for frame in frames if frame.cells]
    if not grids:
        heights = [end for frame in frames for end in _curve(frame.optimum)["layout"]["yaxis"]["range"]] + pinned_y
        return Axes(stock, Scale.even(0, stock.end), Scale.even(min(heights) / room**0.5, max(heights)))
    furthest = [room * max(policy.periods[item] for policy in policies) for item in stock.items]
    planes = [grid_plane(optimum, cells, [furthest]) for optimum, cells in grids]
    across = [end for plane in planes for end in plane.x.ends] + pinned_x
    up = [end for plane in planes for end in plane.y.ends] + pinned_y
    # The frame with the longest limits has every cell.
    scenario = max((optimum.scenario for optimum, _ in grids), key=lambda each: min(item_limits(each)))
    plane = Plane(scenario, stock.items, (min(across), max(across)), (min(up), max(up)))
    return Axes(stock, plane.x.scale, plane.y.scale)


def pictures_of(frames: Sequence[SliderFrame], axes: Axes, pin: Pin | None = None) -> list[dict[str, Figure]]:
    stocks = stock_figures([frame.checked.advised for frame in frames], axes.stock, HEIGHT)
    pinned_star = []
    if pin and pin.has_stock:
        ((x, y),) = stock_outlines([pin.advised], axes.stock, samples=40)
        for stock in stocks:
            stock["data"].append(theme.line(x, y, _PINNED_LINE, "Pinned", hoverinfo="skip"))
    if pin and pin.point:
        places = axes.across.place([pin.point[0]]), axes.up.place([pin.point[1]])
        pinned_star = [theme.dots(*places, _PINNED_STAR, "Pinned", hoverinfo="skip", legendrank=1200)]
    if frames[0].cells:
        pictures = _grids(frames, axes, pinned_star)
    else:
        pictures = [_curve_on(frame, axes, pinned_star) for frame in frames]
    return [{"stock": stock, "picture": picture} for stock, picture in zip(stocks, pictures, strict=True)]


def _grids(frames: Sequence[SliderFrame], axes: Axes, behind: list[Trace]) -> list[Figure]:
    """Frames with the same holding steps and limits share a plane, whose labels take long to place."""
    planes: dict[object, Plane] = {}
    figures = []
    for frame in frames:
        assert frame.cells
        scenario = frame.optimum.scenario
        steps = *(item.holding for item in scenario.items), *item_limits(scenario)
        plane = planes[steps] = planes.get(steps) or axes.plane(frame.optimum)
        figures.append(grid_figure(frame.optimum, frame.cells, frame.others, HEIGHT, plane, behind))
    return figures


def _curve_on(frame: SliderFrame, axes: Axes, behind: list[Trace]) -> Figure:
    figure = _curve(frame.optimum)
    figure["data"][:0] = behind
    for name, scale in (("xaxis", axes.across), ("yaxis", axes.up)):
        figure["layout"][name] |= {"range": scale.times, "fixedrange": True}
    return figure


def _curve(optimum: Policy) -> Figure:
    return cross_section_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over, [optimum], HEIGHT)
