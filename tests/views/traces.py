"""Reads the traces of a figure."""

import plotly.graph_objects as go


def traces(figure):
    """A figure's traces by name, or by type if they have none. Plotly itself checks that the figure is valid."""
    go.Figure(figure)
    return {trace.get("name") or trace["type"]: trace for trace in figure["data"]}
