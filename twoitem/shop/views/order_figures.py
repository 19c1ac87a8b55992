"""These views show one line of today's order as a picture, and the replay as a table."""

from datetime import date, timedelta

import numpy as np

from twoitem import text
from twoitem.model.numerics import Floats
from twoitem.shop.order.detail import LineDetail
from twoitem.shop.order.replay import Replay
from twoitem.views import theme
from twoitem.views.theme import Figure

_FEWEST_PAST_DAYS = 14
# A day's sales are huge at this many times the most that lies ahead, unless more than a few days reach that.
_HUGE, _MOST_CUT_OFF = 3, 2
# The axis is this much higher than the lines, which leaves room for the labels.
_HEADROOM = 1.2
_HOVER = "%{x}: %{y:,.1f}"


def _days(first: date, count: int) -> list[str]:
    return [str(first + timedelta(day)) for day in range(count)]


def line_figure(detail: LineDetail) -> Figure:
    """Plot the recent sales, the forecast with its range, and the stock ahead, and mark the delivery."""
    ahead, delivery = _days(detail.today, len(detail.forecast)), str(detail.line.delivery_date)
    marks = {"mode": "lines+markers", "marker": {"size": 4}, "hovertemplate": _HOVER}
    edge, shown = {"width": 0}, max(_FEWEST_PAST_DAYS, len(ahead))
    past = _days(detail.first_day, len(detail.sales))[-shown:]
    stock = {"type": "bar", "x": ahead, "y": detail.stock, "name": "Stock each morning", "hovertemplate": _HOVER}
    traces = [
        theme.line(past, detail.sales[-shown:], {"color": theme.MUTED, "width": 1.5}, "Sold", **marks),
        theme.line(ahead, detail.low, edge, hoverinfo="skip"),
        theme.line(
            ahead, detail.high, edge, "Likely range (80%)", fill="tonexty", fillcolor=theme.SHADE, hoverinfo="skip"
        ),
        theme.line(ahead, detail.forecast, theme.item_line(0), "Forecast", **marks),
        stock | {"marker": {"color": theme.item_fill(1), "line": {"color": theme.item_line(1)["color"], "width": 1}}},
    ]
    sales = detail.sales[-shown:]
    top = _HEADROOM * _highest_shown(sales, max(*detail.high, *detail.stock))
    labels = [(delivery, "Delivery"), *((past[day], f"↑ {sales[day]:,.0f}") for day in np.flatnonzero(sales > top))]
    at_delivery = {"x0": delivery, "x1": delivery, "y0": 0, "y1": 0.88, "yref": "paper"}
    figure = theme.figure(
        traces,
        theme.axis("", type="date", tickformat="%a %-d %b"),
        theme.axis("Units", range=[0, top]),
        280,
        shapes=[{"type": "line", "line": {"color": theme.INK, "width": 1, "dash": "dot"}, **at_delivery}],
        annotations=[theme.annotation(day, 1, words, yref="paper", yanchor="top") for day, words in labels],
    )
    figure["layout"]["legend"]["traceorder"] = "normal"
    return figure


def _highest_shown(sales: Floats, highest_ahead: float) -> float:
    """One huge sale would flatten all the rest. Its line leaves the picture instead, beside its number."""
    huge = sales > _HUGE * highest_ahead
    shown = sales[~huge] if highest_ahead > 0 and huge.sum() <= _MOST_CUT_OFF else sales
    return float(np.nanmax([highest_ahead, *shown])) or 1.0


def chance(share: float) -> str:
    """A chance in whole percent. The futures are too few to tell more, or to promise never or always."""
    return "under 1%" if share < 0.005 else "over 99%" if share > 0.995 else f"{share:.0%}"


def replay_verdict(replay: Replay, currency: str) -> str:
    gain = replay.rule.profit - replay.hand_rule.profit
    amount = f"{abs(gain):,.2f} {currency}".strip()
    earned = "the same as" if abs(gain) < 0.005 else f"{amount} {'more' if gain > 0 else 'less'} than"
    return (
        f"In the {text.count(replay.days, 'day')} from {text.day(replay.first_day)}, ordering as this page suggests "
        f"would have earned {earned} the hand rule. That is a rule of thumb: for a Monday, order the average of the "
        "last four Mondays plus 10%, less the stock that will be left."
    )


def replay_rows(replay: Replay, currency: str) -> text.Rows:
    both, unit = (replay.rule, replay.hand_rule), f" ({currency})" if currency else ""
    return [
        ["", "As suggested", "Hand rule (a rule of thumb)"],
        [f"Profit{unit}", *(f"{each.profit:,.2f}" for each in both)],
        ["Waste (units)", *(f"{each.waste_units:,.0f}" for each in both)],
        [f"Cost of that waste{unit}", *(f"{each.waste_cost:,.2f}" for each in both)],
        ["Days sold out, added up over the items", *(f"{each.days_sold_out:,}" for each in both)],
    ]
