"""A figure that is complete in itself, as on a slide: with a title, a legend, and a key to its colours.

A page says these things around its charts, so its figures do not show them. Whatever builds a figure attaches them
with ``described``. Then ``additions`` lays them out, for ``complete`` in Python and for ``static/save_chart.js``.
"""

import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from twoitem.analysis import stockouts
from twoitem.solvers.policy import Policy
from twoitem.views import theme
from twoitem.views.theme import Figure, Trace

_WIDTH, _HEIGHT = 800, 540
# The plot is at least this many pixels wide, beside its axis.
_PLOT_WIDTH = 700
# The most letters in a line of the title, and of the key.
_TITLE_LETTERS, _KEY_LETTERS = 72, 120


def described(figure: Figure, title: str, key: str = "", legend: Sequence[Trace] = (), **layout: Any) -> Figure:
    """The figure, with what only its complete form shows. It looks the same on a page.

    ``title`` and ``key`` are plain text, not yet escaped. The key is a few sentences that explain what the legend does
    not. ``legend`` has further entries, from ``legend_entry``. ``layout`` replaces parts of the layout, such as height.
    """
    parts = {"title": title, "key": key, "legend": legend, "layout": layout}
    meta = figure["layout"].get("meta", {}) | {"description": parts}
    return figure | {"layout": figure["layout"] | {"meta": meta}}


def description(figure: Figure) -> dict[str, Any]:
    return dict(figure["layout"].get("meta", {}).get("description", {}))


def with_stockout(figure: Figure, optimum: Policy) -> Figure:
    """The figure of an optimum, whose key says so if that leaves an item sold out for long."""
    if not (warning := stockouts.warning(next(stockouts.check_each([optimum])))):
        return figure
    own = description(figure)
    key = f"{own['key'].strip()} The optimum is not advice. {warning}"
    return described(figure, own["title"], key, own["legend"], **own["layout"])


def legend_entry(name: str, **look: Any) -> Trace:
    """A trace that draws nothing but its entry in the legend. Its ``look`` is a ``line`` or a ``marker``."""
    draw = theme.line if "line" in look else theme.dots
    return draw([None], [None], look.get("line") or look["marker"], name, hoverinfo="skip")


def area_entry(name: str, colour: str) -> Trace:
    return legend_entry(name, marker={"symbol": "square", "size": 14, "color": colour})


def _as_text(words: str, longest: int = _KEY_LETTERS) -> str:
    # A notebook would set the text between two dollar signs as TeX.
    return theme.safe(words, longest).replace("$", "&#36;")


def additions(figure: Figure, subject: str, title: str = "", key: str = "") -> Figure:
    """The traces to add to a figure, and the parts of its layout to replace, to make it complete.

    ``subject`` is the scenario's name. A ``title`` or a ``key`` replaces the figure's own.
    """
    own = description(figure)
    legend = list(own.get("legend", ()))
    title, key = title or own.get("title", ""), key or own.get("key", "")
    share = own.get("layout", {}).get("width", _WIDTH) / _WIDTH
    # Plotly makes room for one line of title, and any number below it.
    if len(subject + title) > _TITLE_LETTERS * share:
        key = f"{subject}. {key}" if subject else key
    elif subject:
        title = f"{subject} · {title}"
    lines = textwrap.wrap(key, int(_KEY_LETTERS * min(share, 1)))
    subtitle = {"text": "<br>".join(map(_as_text, lines)), "font": {"size": 13}}
    top_left = {"xref": "container", "x": 0.02, "xanchor": "left", "yref": "container", "yanchor": "top"}
    look = {
        "title": {"text": _as_text(title, _TITLE_LETTERS + 3), "font": {"size": 19}, "subtitle": subtitle}
        | top_left
        | {"y": 0.97, "automargin": True, "pad": {"b": 12}},
        "legend": top_left | {"orientation": "h", "y": 0.01, "yanchor": "bottom", "traceorder": "normal"},
        "showlegend": any(trace.get("name") for trace in [*figure["data"], *legend]),
        # The page's own typeface is not on the computer that opens the file.
        "font": figure["layout"]["font"] | {"family": "Arial, Helvetica, sans-serif"},
        "paper_bgcolor": theme.BACKGROUND,
        "margin": {"l": 60, "r": 24, "t": 20, "b": 20},
        "width": _WIDTH,
        "height": _HEIGHT,
    }
    return {"data": legend, "layout": look | own.get("layout", {})}


def complete(figure: Figure, subject: str) -> Figure:
    """The figure with its ``additions``, and without the labels that have no room."""
    added, layout = additions(figure, subject), dict(figure["layout"])
    widths = layout.pop("meta", {}).get("least_widths", ())
    labels = zip_longest(layout.get("annotations", ()), widths, fillvalue=0)
    layout["annotations"] = [label for label, width in labels if label and width <= _PLOT_WIDTH]
    return {"data": [*figure["data"], *added["data"]], "layout": layout | added["layout"]}
