"""A *slide* is a figure that can be read without its page: it has a title, a caption under that, and a legend.

A page says these things around its charts, so its figures only carry them, unseen: see ``with_slide_text``.
``changes_for_slide`` lays them out, for ``as_slide`` in Python and for ``static/save_chart.js`` in the browser.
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
# The most letters in a line of the title, and of the caption.
_TITLE_LETTERS, _CAPTION_LETTERS = 72, 120


def with_slide_text(
    figure: Figure, title: str, caption: str = "", legend: Sequence[Trace] = (), **layout: Any
) -> Figure:
    """The figure, carrying what only its slide shows. It looks the same on a page.

    ``title`` and ``caption`` are plain text, not yet escaped. ``legend`` has further entries, from ``legend_entry``.
    ``layout`` replaces parts of the layout, such as the height.
    """
    parts = {"title": title, "caption": caption, "legend": legend, "layout": layout}
    meta = figure["layout"].get("meta", {}) | {"slide": parts}
    return figure | {"layout": figure["layout"] | {"meta": meta}}


def slide_text(figure: Figure) -> dict[str, Any]:
    return dict(figure["layout"].get("meta", {}).get("slide", {}))


def with_stockout(figure: Figure, optimum: Policy, shows_advised: bool = False) -> Figure:
    """If the optimum leaves an item sold out for long, the slide says whether it shows that or the advised order."""
    if not (warning := stockouts.warning(stockouts.check(optimum, find_in_stock=False))):
        return figure
    own, which = slide_text(figure), stockouts.ADVISED if shows_advised else stockouts.NOT_ADVISED
    caption = f"{own['caption'].strip()} With the lowest π{' instead' * shows_advised}, {warning}"
    return with_slide_text(figure, f"{which} · {own['title']}", caption, own["legend"], **own["layout"])


def legend_entry(name: str, **look: Any) -> Trace:
    """A trace that draws nothing but its entry in the legend. Its ``look`` is a ``line`` or a ``marker``."""
    draw = theme.line if "line" in look else theme.dots
    return draw([None], [None], look.get("line") or look["marker"], name, hoverinfo="skip")


def area_entry(name: str, colour: str) -> Trace:
    return legend_entry(name, marker={"symbol": "square", "size": 14, "color": colour})


def _as_text(words: str, longest: int = _CAPTION_LETTERS) -> str:
    # A notebook would set the text between two dollar signs as TeX.
    return theme.safe(words, longest).replace("$", "&#36;")


def changes_for_slide(figure: Figure, subject: str, title: str = "", caption: str = "") -> Figure:
    """The traces to add to a figure, and the parts of its layout to replace, to make it a slide.

    ``subject`` is the scenario's name. A ``title`` or a ``caption`` replaces the figure's own.
    """
    own = slide_text(figure)
    legend = list(own.get("legend", ()))
    title, caption = title or own.get("title", ""), caption or own.get("caption", "")
    share = own.get("layout", {}).get("width", _WIDTH) / _WIDTH
    # Plotly makes room for one line of title, and any number below it.
    if len(subject + title) > _TITLE_LETTERS * share:
        caption = f"{subject}. {caption}" if subject else caption
    elif subject:
        title = f"{subject} · {title}"
    lines = textwrap.wrap(caption, int(_CAPTION_LETTERS * min(share, 1)))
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


def as_slide(figure: Figure, subject: str) -> Figure:
    """The figure after its ``changes_for_slide``, and without the labels that have no room."""
    added, layout = changes_for_slide(figure, subject), dict(figure["layout"])
    widths = layout.pop("meta", {}).get("least_widths", ())
    labels = zip_longest(layout.get("annotations", ()), widths, fillvalue=0)
    layout["annotations"] = [label for label, width in labels if label and width <= _PLOT_WIDTH]
    return {"data": [*figure["data"], *added["data"]], "layout": layout | added["layout"]}
