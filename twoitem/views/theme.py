"""The colours, and the Plotly parts, that every figure shares.

A figure is a plain Plotly dict, which ``plotly.graph_objects.Figure`` accepts: building validated objects would
cost more than solving. Figures use the colours of the light theme. For the dark theme, the browser replaces each
colour by its entry in ``DARK``. ``INK`` is the colour of text and of plain lines.
Hues are from Okabe and Ito's palette for colour-blind readers, and each comes with a symbol or a dash.
"""

import base64
import gzip
import html
from collections.abc import Sequence
from typing import Any

import orjson

from twoitem import text
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import policy_point
from twoitem.solvers.policy import Policy

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRIDLINE, BACKGROUND, FORBIDDEN = "#1f2933", "#5b6670", "#e3e7eb", "#ffffff", "#dcdfe3"
EXACT, PROCEDURE, GIVEN = "#d55e00", "#7b2d8e", "#00795a"
FOCUS, SHADE, STRIPE = "rgba(240,190,0,0.4)", "rgba(0,114,178,0.16)", "rgba(60,140,200,0.3)"
# The same yellow, for a label that must hide the lines behind it.
OPAQUE_FOCUS = "#f9e599"
_ITEMS = ("#0072b2", "#b87a00", "#009e73", "#c0608f", "#3a9ad0", "#6b6b6b")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_LOW_COST, _MIDDLE_COST, _HIGH_COST = "#6db3e2", "#bcdcf2", "#f5f9fd"
CELL_COLOURS = ("#a9d3ef", "#f6d596", "#9edcc6", "#e8bfd6", "#f3eda0", "#c9c6ee", "#f3b99a", "#cfd6c0")
_DARK_CELL_COLOURS = ("#1f5a80", "#7a5a14", "#17624b", "#743d5c", "#5f5c1c", "#464290", "#83401d", "#49513a")
DARK = {
    **{INK: "#eef1f4", MUTED: "#aab3bc", GRIDLINE: "#2c333c", BACKGROUND: "#171614", FORBIDDEN: "#33373e"},
    **{EXACT: "#ff9442", PROCEDURE: "#e2a6f2", GIVEN: "#4fd6ac", OPAQUE_FOCUS: "#58480e"},
    **{FOCUS: "rgba(240,190,0,0.3)", SHADE: "rgba(86,180,233,0.22)", _ITEMS[0]: "#56b4e9", _ITEMS[1]: "#e6b030"},
    **{_LOW_COST: "#2272ac", _MIDDLE_COST: "#1a4468", _HIGH_COST: "#131c28", _ITEMS[5]: "#a5a5a5"},
    **dict(zip(CELL_COLOURS, _DARK_CELL_COLOURS, strict=True)),
}
# The strongest colour marks the lowest cost.
COST_SCALE = [[0, _LOW_COST], [0.35, _MIDDLE_COST], [1, _HIGH_COST]]

# Each symbol has one meaning in every figure. The first three are policies, by their ``method``.
_MARKS = {
    "exact": {"symbol": "star", "size": 17, "color": EXACT, "line": {"color": BACKGROUND, "width": 1}},
    "paper": {"symbol": "diamond-open", "size": 17, "color": PROCEDURE, "line": {"width": 2.5}},
    "given": {"symbol": "x", "size": 12, "color": GIVEN, "line": {"color": BACKGROUND, "width": 1}},
    "solution point": {"symbol": "circle", "size": 9, "color": INK, "line": {"width": 0}},
    "candidate": {"symbol": "square", "size": 10, "color": PROCEDURE, "line": {"width": 0}},
    "excluded": {"symbol": "square-open", "size": 9, "color": INK, "line": {"width": 1.5}},
    "your inputs": {"symbol": "cross", "size": 14, "color": INK, "line": {"color": BACKGROUND, "width": 1}},
    "sold out": {"symbol": "hourglass", "size": 9, "color": INK, "line": {"width": 0}},
    "best in its cell": {"symbol": "triangle-up", "size": 8, "color": INK, "line": {"width": 0}},
}


def safe(words: str, longest: int = 200) -> str:
    """Shorten a user's text and escape what Plotly would read as a tag. It is still not safe in a hover template."""
    short = words if len(words) <= longest else words[: longest - 1] + "…"
    return html.escape(short, quote=False)


def axis_title(name: str, unit: str, scenario: Scenario) -> str:
    return f"{name} ({safe(text.unit(unit, scenario.time_unit, scenario.currency), 40)})"


def period_title(scenario: Scenario, item: int) -> str:
    name = safe(scenario.item_names[item], 18)
    return axis_title(f"{name} lasting {text.subscript('T', item + 1)}", "{times}", scenario)


def cost_title(scenario: Scenario) -> str:
    return axis_title("Cost rate π", "{money} per {time}", scenario)


def item_line(item: int) -> dict[str, Any]:
    return {"color": _ITEMS[item % len(_ITEMS)], "dash": _DASHES[item % len(_DASHES)], "width": 2.5}


def item_fill(item: int) -> str:
    """A see-through version of the item's colour, which suits both themes."""
    return f"rgba({','.join(map(str, bytes.fromhex(item_line(item)['color'][1:])))},0.22)"


def item_curve(scenario: Scenario, item: int, x: Any, y: Any, **more: Any) -> Trace:
    return line(x, y, item_line(item), safe(scenario.item_names[item], 24), **more)


def _scatter(x: Any, y: Any, name: str) -> Trace:
    """A trace appears in the legend only if it has a name."""
    return {"type": "scatter", "x": x, "y": y, "name": name, "showlegend": bool(name)}


def line(x: Any, y: Any, style: dict[str, Any], name: str = "", **more: Any) -> Trace:
    return _scatter(x, y, name) | {"mode": "lines", "line": style, **more}


def dots(x: Any, y: Any, marker: dict[str, Any], name: str = "", **more: Any) -> Trace:
    hover = {"hoverinfo": "text"} if "hovertext" in more else {}
    return _scatter(x, y, name) | {"mode": "markers", "marker": marker, "cliponaxis": False, **hover, **more}


def method_marker(method: str, **changes: Any) -> dict[str, Any]:
    return {**_MARKS[method], **changes}


def policy_mark(policy: Policy, x: float, y: float, items: Sequence[int]) -> Trace:
    name = policy.label
    hover = f"{name}: {policy_point(policy, items)}<br>π = {text.cost(policy.cost_rate)}"
    return dots([x], [y], method_marker(policy.method), name, hovertext=hover)


def annotation(x: float | str, y: float, words: str, **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"size": 13, "color": INK}, **more}


def axis(title: str, **more: Any) -> dict[str, Any]:
    look = {"gridcolor": GRIDLINE, "linecolor": MUTED, "showline": True, "zeroline": False, "automargin": True}
    return {"title": {"text": title, "standoff": 8}, "exponentformat": "e", **look, **more}


def colour_bar(title: str, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "side": "right"},
        "thickness": 12,
        "outlinewidth": 0,
        "exponentformat": "e",
        **more,
    }


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 340, **layout: Any) -> Figure:
    look = {
        "font": {"family": '"Source Sans", "Source Sans Pro", system-ui, sans-serif', "size": 13, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 10, "r": 14, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 12}},
        "hoverlabel": {"bgcolor": BACKGROUND, "bordercolor": MUTED, "font": {"color": INK}, "namelength": -1},
        "hovermode": "closest",
    }
    return {"data": traces, "layout": {**look, "height": height, "xaxis": x, "yaxis": y, **layout}}


def to_json(content: Any) -> str:
    """Encode as JSON that is safe inside a script tag. NaN becomes null."""
    encoded = orjson.dumps(content, lambda array: array.tolist(), orjson.OPT_SERIALIZE_NUMPY)
    return encoded.replace(b"<", rb"\u003c").decode()


def packed(content: Any) -> str:
    """Encode as gzipped JSON in base 64, for ``static/unpack.js``. Frames are much alike, so they compress well."""
    return base64.b64encode(gzip.compress(to_json(content).encode(), 3)).decode()
