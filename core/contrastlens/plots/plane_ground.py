"""The ground of the support plane: its axes, what meets the limits, and the best reach."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.browse import brief_labels
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.reach import Reach
from contrastlens.plots import style
from contrastlens.plots.plane_view import View, Window
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import percent

# Traces stay plain data until the figure is made: plotly copies and checks them at every change.
Trace = dict[str, Any]

FONT = 13

_CURVE_POINTS = 300
_REACH_POINTS = 60


def assemble(
    traces: Sequence[Trace], view: View, window: Window, titles: tuple[str, str]
) -> go.Figure:
    font = FONT * view.scale
    layout = {
        "height": view.height,
        # Automatic margins would make the browser draw the figure twice.
        "margin": {**view.margin, "autoexpand": False},
        "font": {"size": font},
        "legend": {
            "orientation": "h",
            "yanchor": "bottom",
            "y": 1.0,
            "x": 0,
            "font": {"size": font - 1},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "hovermode": "closest",
        "xaxis": _axis(titles[0], *window[:2], view.width - 40, font),
        "yaxis": _axis(titles[1], *window[2:], view.height - 40, font),
    }
    # Checking these traces, which are our own, would take longer than the search.
    return go.Figure([{"type": "scatter", **trace} for trace in traces], layout, _validate=False)


def _axis(title: str, low: float, high: float, length: int, font: float) -> Trace:
    text = style.literal(title, int(length / (0.5 * font)), 1)
    return {
        "title": {"text": text, "standoff": 8, "font": {"size": font + 1}},
        "automargin": False,
        "range": [low, high],
        **({"dtick": 1} if high - low < 8 else {}),  # there are no half rows
    }


def titles(rows: Labelled) -> tuple[str, str]:
    P, N = rows.class_sizes
    return f"Exceptions: {rows.other_rows} (of {N:,})", f"{rows.target_rows} matched (of {P:,})"


def window_around(right: float, top: float) -> Window:
    """With room for the point (right, top)."""
    right, top = 1.1 * max(right, 3), 1.1 * max(top, 3)
    return -0.04 * right, right, -0.02 * top, top


def limit_traces(constraints: Constraints, P: int, N: int) -> list[Trace]:
    """The region that qualifies, the line of each limit that bounds it, and the diagonal."""
    n, p = _boundary(constraints, P, N)
    traces = [region([0, *n, 0], [p[0], *p, P])] if p else []
    traces.append(_line("No association", [0, N], [0, P], "dash", style.NEUTRAL))
    least, most = constraints.min_support, constraints.max_negative
    x, y = ([0, N], [least, least]) if most is None else ([0, most, most], [least, least, P])
    traces.append(_line("Row limits", x, y, "dot"))
    if constraints.growth:
        traces.append(_line("Purity", [0, float(P / constraints.growth)], [0, P], "solid"))
    if constraints.min_chi2:
        curve = _boundary(Constraints(min_chi2=constraints.min_chi2), P, N)
        traces.append(_line("Evidence", *curve, "dashdot"))
    return traces


def region(x: Sequence[Any], y: Sequence[Any]) -> Trace:
    return {
        "x": np.array(x),
        "y": np.array(y),
        "name": "Meets your limits",
        "mode": "none",
        "fill": "toself",
        "fillcolor": "rgba(0, 158, 115, 0.13)",
        "hoverinfo": "skip",
    }


def reach_traces(reach: Reach, rows: Labelled, markers: Floats, room: Floats) -> list[Trace]:
    """The exact staircase, and over it a few of its corners that name their pattern on hover.

    None of these lies within ``room`` of one of the ``markers``, whose click it would take.
    """
    corners, (P, N) = reach.corners, rows.class_sizes
    name = "Best possible" if reach.is_proved else "Best found"
    staircase = {
        "x": np.append(corners.negative_support, N),
        "y": np.append(corners.positive_support, P),
        "name": name,
        "mode": "lines",
        "line": {"color": style.TARGET, "width": 1.5, "shape": "hv"},
        "hoverinfo": "skip",
    }
    if not len(corners):
        return [staircase]
    spread = np.linspace(0, len(corners) - 1, _REACH_POINTS).round().astype(int)
    shown = corners.take(np.unique(spread))
    places = np.column_stack([shown.negative_support, shown.positive_support])
    is_near = (np.abs(places[:, None] - markers) / room).max(axis=2) < 1
    shown = shown.take(np.flatnonzero(~is_near.any(axis=1)))
    supports = zip(shown.positive_support.tolist(), shown.negative_support.tolist(), strict=True)
    hover = [
        f"<b>{name}: {percent(p / (p + n))} purity</b> with {p:,} "
        f"{style.literal(rows.target_rows)}<br>{conditions_text(label)}"
        for (p, n), label in zip(supports, brief_labels(shown, rows.names), strict=True)
    ]
    return [
        staircase,
        {
            "x": shown.negative_support,
            "y": shown.positive_support,
            "showlegend": False,
            "mode": "lines",  # hovers at its points, yet cannot be selected
            "line": {"color": style.TARGET, "width": 0},
            "hovertext": np.array(hover, dtype=object),
            "hoverinfo": "text",
        },
    ]


def conditions_text(label: str) -> str:
    lines = "\0".join([part[:80] for part in label.split(" AND ")])
    return style.literal(lines).replace("\0", "<br>AND ")


def _boundary(constraints: Constraints, P: int, N: int) -> tuple[list[int], list[int]]:
    """Points (n, p) along the edge of what qualifies, denser at low p where patterns gather."""
    allowed = constraints.allowed(P, N)
    if allowed[P] < 0:
        return [], []
    lowest = int(np.argmax(allowed >= 0))
    sampled = allowed[np.geomspace(lowest, P, _CURVE_POINTS).round().astype(int)]
    p = np.unique([*np.searchsorted(allowed, sampled), P])  # the corners of the staircase
    return allowed[p].tolist(), p.tolist()


def _line(
    name: str, x: Sequence[Any], y: Sequence[Any], dash: str, colour: str = style.REGION
) -> Trace:
    return {
        "x": x,
        "y": y,
        "name": name,
        "showlegend": colour != style.REGION,  # the region's own edges need no entry
        "mode": "lines",
        "line": {"color": colour, "dash": dash, "width": 1.3},
        "hoverinfo": "skip",
    }
