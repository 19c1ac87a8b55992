"""The map over two inputs, coloured by the optimum's cell, by its π, or by the gap of the paper's procedure."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from twoitem.analysis.explain import cell_name
from twoitem.analysis.inputs import Input
from twoitem.model.numerics import Floats, Indices, Mask
from twoitem.model.scenario import Scenario
from twoitem.views import slides, theme
from twoitem.views.sensitivity import figure_parts as parts
from twoitem.views.theme import Figure, Trace

Colouring = Literal["cell", "cost_rate", "gap_percent"]
# The heatmap's own keys, further traces, and labels.
_Layers = tuple[Trace, list[Trace], list[dict[str, Any]]]
_TITLES_AND_CAPTIONS = {
    "cell": ("The cell of the optimum", "A cell is named by its holding rates, as H(h₁, h₂)."),
    "cost_rate": ("The lowest cost rate π", ""),
    "gap_percent": ("Where the paper's procedure misses the optimum", ""),
}
_MARKS_ACROSS_AND_UP = 22, 14


def map_figure(
    scenario: Scenario, frame: pd.DataFrame, across: Input, up: Input, items: list[int], colouring: Colouring
) -> Figure:
    """``frame`` is a ``study`` of ``up`` and then ``across``. A click on the map gives the two inputs' values."""
    width = int((frame[up.path] == frame[up.path][0]).sum())
    x, y = frame[across.path].to_numpy()[:width], frame[up.path].to_numpy()[::width]
    values = frame["gap_percent" if colouring == "gap_percent" else "cost_rate"].to_numpy().reshape(-1, width)
    shown = values if np.nanmax(values, initial=0) > 1e38 else values.astype(np.float32)
    if colouring == "cell":
        colours, traces, labels = _by_cell(scenario, frame, x, y, items, shown)
    elif colouring == "gap_percent":
        colours, traces, labels = _by_gap(frame, across, up, shown)
    else:
        bar = theme.colour_bar(theme.cost_title(scenario))
        colours = {"z": shown, "colorscale": theme.COST_SCALE, "colorbar": bar, "hovertemplate": "π = %{z:.6~g}"}
        traces, labels = [], []
    hover = f"Across %{{x:.5~g}}, up %{{y:.5~g}}<br>{colours['hovertemplate']}<extra></extra>"
    heatmap = {"type": "heatmap", "x": x, "y": y, "hoverongaps": False, **colours, "hovertemplate": hover}

    some_x, some_y = (slice(width // count // 2, None, max(width // count, 1)) for count in _MARKS_ACROSS_AND_UP)
    rows, columns = parts.long_sold_out(frame).reshape(-1, width)[some_y, some_x].nonzero()
    traces += parts.sold_out_marks(scenario, x[some_x][columns], y[some_y][rows], size=5, color=theme.MUTED)
    here = theme.method_marker("your inputs")
    traces.append(theme.dots([across.value], [up.value], here, "Your inputs", hoverinfo="skip", cliponaxis=True))
    layout: dict[str, Any] = {"annotations": labels, "showlegend": True}
    if np.isnan(shown).any():
        traces.append(slides.area_entry("No answer", theme.FORBIDDEN))
        layout["plot_bgcolor"] = theme.FORBIDDEN
    axes = (parts.input_axis(each, range=[at[0], at[-1]], showgrid=False) for each, at in ((across, x), (up, y)))
    figure = theme.figure([heatmap, *traces], next(axes), next(axes), 390, **layout)
    return slides.with_slide_text(figure, *_TITLES_AND_CAPTIONS[colouring])


def _by_gap(frame: pd.DataFrame, across: Input, up: Input, gaps: Floats) -> _Layers:
    labels, worst = [], frame["gap_percent"].max()
    if worst > 0:
        x, y = frame.loc[frame["gap_percent"].idxmax(), [across.path, up.path]]
        labels.append(parts.worst_gap_note(x, y, worst, frame[across.path], below=y > frame[up.path].mean()))
    top = max(parts.LEAST_GAP_SCALE, worst)
    scale = {"colorscale": [[0, theme.BACKGROUND], [1, theme.PROCEDURE]], "zmin": 0, "zmax": top}
    words = {"colorbar": theme.colour_bar(parts.GAP_TITLE), "hovertemplate": "The paper's π is %{z:.3~g}% higher"}
    return {"z": gaps, **scale, **words}, [], labels


def _by_cell(
    scenario: Scenario, frame: pd.DataFrame, x: Floats, y: Floats, items: list[int], cost_rates: Floats
) -> _Layers:
    """Each colour is one cell, named in the legend. If the colours run out, areas too small for a label get them."""
    steps = frame[[f"step_{item + 1}" for item in items]].fillna(-1).to_numpy(dtype=int)
    codes, cell_numbers = np.unique(steps @ 1000 ** np.arange(len(items)), return_inverse=True)
    cell_numbers = cell_numbers.reshape(cost_rates.shape)
    names = [cell_name(scenario, (code % 1000, code // 1000), items) if code >= 0 else "" for code in codes.tolist()]
    positions = {number: _label_position(cell_numbers == number, name) for number, name in enumerate(names) if name}

    sizes, palette = np.bincount(cell_numbers.ravel()), [*theme.CELL_COLOURS, theme.BACKGROUND]
    by_need = sorted(positions, key=lambda number: (positions[number] is not None, -sizes[number]))
    coloured = sorted(by_need[: len(theme.CELL_COLOURS)])
    colour_of = np.full(len(codes), len(theme.CELL_COLOURS))
    colour_of[coloured] = range(len(coloured))
    labels = [
        theme.annotation(x[at[1]], y[at[0]], names[number], bgcolor=palette[colour_of[number]], borderpad=0)
        for number, at in positions.items()
        if at
    ]
    legend = [slides.area_entry(names[number], palette[colour_of[number]]) for number in coloured]
    scale = [[(place + end) / len(palette), colour] for place, colour in enumerate(palette) for end in (0, 1)]
    colours: Trace = {"z": np.where(np.isnan(cost_rates), np.nan, colour_of[cell_numbers]), "colorscale": scale}
    colours |= {"zmin": -0.5, "zmax": len(palette) - 0.5, "showscale": False}
    colours |= {"customdata": cost_rates, "hovertemplate": "π = %{customdata:.6~g}"}
    if len(coloured) < len(positions):
        legend.append(slides.area_entry("No colour: other cells", theme.BACKGROUND))
        colours |= {"text": np.array(names)[cell_numbers].tolist(), "hovertemplate": "%{text}, π = %{customdata:.6~g}"}
    return colours, [_borders(x, y, cell_numbers), *legend], labels


def _borders(x: Floats, y: Floats, cell_numbers: Indices) -> Trace:
    """Lines between the areas of different cells, so that colour is not all that tells them apart."""
    half = np.array([[x[1] - x[0]], [y[1] - y[0]]]) / 2
    strokes = []
    for axis, direction in ((0, [[-1], [1]]), (1, [[1], [-1]])):
        rows, columns = np.diff(cell_numbers, axis=axis).nonzero()
        centre = np.array([x[columns], y[rows]])
        strokes.append(np.stack([centre + half, centre + half * direction, centre * np.nan], axis=-1).reshape(2, -1))
    across, up = np.hstack(strokes)
    return theme.line(across, up, {"color": theme.INK, "width": 0.8}, hoverinfo="skip")


def _label_position(area: Mask, label: str) -> tuple[int, int] | None:
    """The row and column that are furthest from the border of an area, or None if a label does not fit there."""
    from scipy.ndimage import distance_transform_edt  # Slow to import, and only the map needs it.

    rows, columns = area.shape
    # Half the label's size, as shares of the map's.
    height, width = 0.045, 0.008 * len(label)
    room = distance_transform_edt(np.pad(area, 1), sampling=(1 / rows / height, 1 / columns / width))[1:-1, 1:-1]
    row, column = np.unravel_index(room.argmax(), room.shape)
    return (int(row), int(column)) if room.max() >= 1 else None
