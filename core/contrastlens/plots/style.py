"""Colours and text, alike in every figure."""

import html
import textwrap
from typing import Any

import plotly.graph_objects as go

# Okabe and Ito's palette, which colour-blind readers can tell apart.
TARGET = "#D55E00"
OTHER = "#0072B2"
REGION = "#009E73"
HIGHLIGHT = "#E69F00"
NEUTRAL = "#8A8F98"
PATTERN = "#8F68CC"
SERIES = (TARGET, OTHER, REGION, "#CC79A7", HIGHLIGHT, "#56B4E9", NEUTRAL)
MODELS = (PATTERN, REGION, HIGHLIGHT, "#56B4E9")  # apart from the two class colours


def literal(text: object, width: int | None = None, lines: int = 4) -> str:
    """Users' text for a figure, where tags would otherwise be markup. It is wrapped if asked."""
    parts = textwrap.wrap(str(text), width, max_lines=lines, placeholder=" …") if width else [text]
    return "<br>".join(html.escape(str(part), quote=False) for part in parts)


def new_figure(height: int, x_title: str = "", y_title: str = "", **layout: Any) -> go.Figure:
    """An empty figure with a legend on top. The titles are taken as literal text."""
    figure = go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 30, "t": 30, "b": 10},
            "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0},
            "modebar": {"orientation": "v"},
            "xaxis": {"title": {"text": literal(x_title)}, "automargin": True},
            "yaxis": {"title": {"text": literal(y_title, 45, 2)}, "automargin": True},
        }
    )
    return figure.update_layout(**layout) if layout else figure
