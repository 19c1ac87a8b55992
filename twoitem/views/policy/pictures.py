"""The Policy page's two pictures, on axes that stay the same for as long as they can.

The pictures are named by the keys of their charts: "stock", and "picture" for the grid. With one item, a curve of π
takes the grid's place.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from twoitem.analysis.cost_surface import CostSurface
from twoitem.model.limits import item_limits
from twoitem.solvers.policy import Policy
from twoitem.views.policy.grid import grid_figure, grid_plane
from twoitem.views.policy.plane import Plane, Scale
from twoitem.views.policy.slider_frame import SliderFrame
from twoitem.views.policy.stock import StockAxes, stock_figures
from twoitem.views.surface.contour_map import cross_section_figure
from twoitem.views.theme import Figure

HEIGHT = 440
# New axes leave room for the periods to grow by this factor, which is about what doubling an input does.
_ROOM = 1.5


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

    def show(self, policy: Policy) -> bool:
        """Whether a policy is wholly in view in both pictures."""
        return self.show_periods(policy) and all(
            policy.periods[item] <= self.stock.end and policy.quantities[item] <= most
            for item, most in zip(self.stock.items, self.stock.most_stock, strict=True)
        )

    def or_better(self, new: "Axes", optimum: Policy) -> "Axes":
        """These axes, unless they are much longer than the ``new`` ones or have other steps in view."""
        sizes = [(axes.stock.end, *axes.stock.most_stock, axes.across.length, axes.up.length) for axes in (self, new)]
        planes = [axes.plane(optimum) for axes in (self, new) if len(self.stock.items) > 1]
        other_steps = len({(plane.x.steps, plane.y.steps) for plane in planes}) > 1
        return new if other_steps or any(old > 2.5 * needed for old, needed in zip(*sizes, strict=True)) else self


def new_axes(frames: Sequence[SliderFrame], also: Sequence[Policy] = ()) -> Axes:
    """Axes that show every frame's policies, and those in ``also``."""
    policies = [*(policy for frame in frames for policy in frame.policies), *also]
    room = _ROOM if len(frames) == 1 else 1
    stock = StockAxes.around(policies, frames[0].items, room * 1.15)
    grids = [(frame.optimum, frame.cells) for frame in frames if frame.cells]
    if not grids:
        heights = [end for frame in frames for end in _curve(frame.optimum)["layout"]["yaxis"]["range"]]
        return Axes(stock, Scale.even(0, stock.end), Scale.even(min(heights) / room**0.5, max(heights)))
    furthest = [room * max(policy.periods[item] for policy in policies) for item in stock.items]
    planes = [grid_plane(optimum, cells, [furthest]) for optimum, cells in grids]
    across = min(plane.x.ends[0] for plane in planes), max(plane.x.ends[1] for plane in planes)
    up = min(plane.y.ends[0] for plane in planes), max(plane.y.ends[1] for plane in planes)
    # The frame with the longest limits has every cell.
    scenario = max((optimum.scenario for optimum, _ in grids), key=lambda each: min(item_limits(each)))
    plane = Plane(scenario, stock.items, across, up)
    return Axes(stock, plane.x.scale, plane.y.scale)


def pictures_of(frames: Sequence[SliderFrame], axes: Axes) -> list[dict[str, Figure]]:
    stocks = stock_figures([frame.optimum for frame in frames], axes.stock, HEIGHT)
    return [{"stock": stock, "picture": _picture(frame, axes)} for frame, stock in zip(frames, stocks, strict=True)]


def _picture(frame: SliderFrame, axes: Axes) -> Figure:
    if frame.cells:
        return grid_figure(frame.optimum, frame.cells, frame.others, HEIGHT, axes.plane(frame.optimum))
    figure = _curve(frame.optimum)
    for name, scale in (("xaxis", axes.across), ("yaxis", axes.up)):
        figure["layout"][name] |= {"range": scale.times, "fixedrange": True}
    return figure


def _curve(optimum: Policy) -> Figure:
    return cross_section_figure(CostSurface(optimum), 0, optimum.periods, optimum.just_over, [optimum], HEIGHT)
