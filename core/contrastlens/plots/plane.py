"""The support plane: target rows matched against other rows matched."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import NDArray

from contrastlens.findings.browse import brief_labels
from contrastlens.findings.inspection import Inspection
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.reach import Reach
from contrastlens.plots import plane_ground as ground
from contrastlens.plots import style
from contrastlens.plots.markers import Markers
from contrastlens.plots.plane_ground import Trace
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import plural

Texts = NDArray[np.object_]

_LABEL_SIZE = (0.035, 0.08)  # as shares of the width and the height
_ROOM_TO_MOVE = 1.25  # the view reaches past the patterns, to show what looser limits would give


def plane_figure(
    patterns: PatternSet,
    markers: Markers,
    rows: Labelled,
    shortlisted: Sequence[int] = (),
    *,
    reach: Reach | None = None,
    finding: Inspection | None = None,
    whole: bool = False,
    height: int = 390,
) -> go.Figure:
    """Each marker's ``customdata`` is its number in ``markers``. ``finding`` gets a star."""
    P, N, table = patterns.n_positive, patterns.n_negative, markers.table
    starred = [] if finding is None else [_star(finding, "Your finding")]
    if markers.by_length and not whole and not starred:
        left, right = table.x.min() - 0.6, table.x.max() + 0.6
        least = patterns.constraints.min_support
        traces = [ground.region([left, right, right, left], [least, least, P, P])]
        axes = (
            ground.axis("Conditions in the pattern (none has an exception)", left, right),
            ground.axis(f"{rows.target_rows} matched", 0, 1.1 * table.y_high.max()),
        )
    else:
        table = table.assign(x=0, x_high=0) if markers.by_length else table
        traces = ground.limit_traces(patterns.constraints, P, N)
        corner = _view(table, starred, reach) if len(table) and not whole else (N, P)
        axes = ground.axes(rows, min(corner[0], N), corner[1])
        if reach:
            places = _values(table, "x", "y")
            traces += ground.reach_traces(reach, rows, places, _label_size(axes) / 2)
    label_size = _label_size(axes)
    hover = _hover_texts(patterns, markers, rows)
    chosen = markers.of_pattern[list(shortlisted)]
    traces += [*_patterns(table, hover, label_size), *starred]
    # The legend has one line, in which the star takes the shortlist's place.
    traces.append(_shortlist(table, chosen, hover, label_size) | {"showlegend": not starred})
    return ground.assemble(traces, height, *axes)


def path_figure(
    inspection: Inspection, constraints: Constraints, rows: Labelled, height: int = 330
) -> go.Figure:
    """One pattern on the plane, with the path that it takes as its conditions are dropped."""
    path, alone = inspection.path(), inspection.without_each()
    P, N = rows.class_sizes
    traces: list[Trace] = [
        it | {"showlegend": False} for it in ground.limit_traces(constraints, P, N)
    ]
    in_turn = {
        "x": [inspection.negative_support, *path.negative_support],
        "y": [inspection.positive_support, *path.positive_support],
        "name": "Dropped in turn",
        "mode": "lines+markers",
        "line": {"color": style.PATTERN},
        "hovertext": ["", *(f"left: {style.literal(text, 50)}" for text in path.pattern)],
        "hoverinfo": "text",
    }
    one = {
        "x": alone.negative_support,
        "y": alone.positive_support,
        "name": "One dropped",
        "mode": "markers+text",
        "marker": {"color": style.PATTERN, "size": 11, "symbol": "circle-open", "line_width": 2},
        "text": [str(number + 1) for number in range(len(alone))],
        "textposition": "top center",
        "hovertext": [f"without {style.literal(text, 50)}" for text in alone.dropped],
        "hoverinfo": "text",
    }
    traces += [in_turn, one, _star(inspection, "Pattern")]
    return ground.assemble(traces, height, *ground.axes(rows, N, P))


def _view(table: pd.DataFrame, starred: list[Trace], reach: Reach | None) -> tuple[float, float]:
    """The upper right corner of what should be in sight."""
    right = max([table.x_high.max(), *(star["x"][0] for star in starred)])
    top = max([table.y_high.max(), *(star["y"][0] for star in starred)])
    if reach is None:
        return right, top
    right, corners = _ROOM_TO_MOVE * right, reach.corners
    return right, corners.positive_support[corners.negative_support <= right].max(initial=top)


def _label_size(axes: Sequence[Trace]) -> NDArray[np.float64]:
    return np.asarray(np.ptp([axis["range"] for axis in axes], axis=1) * _LABEL_SIZE)


def _star(inspection: Inspection, name: str) -> Trace:
    return {
        "x": [inspection.negative_support],
        "y": [inspection.positive_support],
        "name": name,
        "mode": "markers",
        "marker": {"color": style.HIGHLIGHT, "size": 18, "symbol": "star", "line": {"width": 1}},
        "hovertext": [style.literal(inspection, 60, 8)],
        "hoverinfo": "text",
    }


def _patterns(table: pd.DataFrame, hover: Texts, label_size: NDArray[np.float64]) -> list[Trace]:
    order = np.argsort(table["count"].to_numpy(), kind="stable")  # large markers on top
    counts, places = table["count"].to_numpy()[order], _values(table, "x", "y")[order]
    merged = np.flatnonzero(counts > 1)[::-1]
    is_numbered = np.zeros(len(table), dtype=bool)
    is_numbered[merged[_with_room(places[merged] / label_size)]] = True
    sizes = np.minimum((9 if len(table) < 100 else 6) + 1.6 * np.log2(counts), 16)
    dots = {
        "x": places[:, 0],
        "y": places[:, 1],
        "name": "Patterns",
        "showlegend": False,
        "mode": "markers",
        "marker": {
            "color": style.PATTERN,
            "opacity": np.where(is_numbered, 1, 0.7),
            "size": np.where(is_numbered, np.maximum(sizes + 6, 15), sizes),
            "line": {"width": 0},
        },
        "unselected": {"marker": {"opacity": 0.25}},
        "customdata": order,
        "hovertext": hover[order],
        "hoverinfo": "text",
    }
    numbers = {
        "x": places[is_numbered, 0],
        "y": places[is_numbered, 1],
        "showlegend": False,
        "mode": "text",
        "text": [_short(count) for count in counts[is_numbered]],
        "textfont": {"color": "white", "size": 10},
        "hoverinfo": "skip",
    }
    return [dots, numbers]


def _shortlist(
    table: pd.DataFrame, chosen: NDArray[np.int64], hover: Texts, label_size: NDArray[np.float64]
) -> Trace:
    ranks: dict[int, list[str]] = {}
    for rank, marker in enumerate(chosen, start=1):
        ranks.setdefault(int(marker), []).append(f"#{rank}")
    places = _values(table, "x", "y")[list(ranks)]
    labelled = _with_room(places / label_size)
    return {
        "x": places[:, 0],
        "y": places[:, 1],
        "name": "Shortlist",
        "mode": "markers+text",
        "marker": {
            "color": style.HIGHLIGHT,
            "size": 20,
            "symbol": "circle-open",
            "line": {"width": 2.5},
        },
        "text": [shared[0] if at in labelled else "" for at, shared in enumerate(ranks.values())],
        "textposition": "middle left",
        "cliponaxis": False,
        "customdata": list(ranks),
        "hovertext": [f"{' '.join(shared)} · {hover[marker]}" for marker, shared in ranks.items()],
        "hoverinfo": "text",
    }


def _with_room(places: NDArray[np.float64]) -> list[int]:
    """Those of the places, taken in order, that are a label's size from every earlier one."""
    free, kept = np.arange(len(places)), []
    while len(free):
        kept.append(int(free[0]))
        free = free[(np.abs(places[free] - places[free[0]]) >= 1).any(axis=1)]
    return kept


def _hover_texts(patterns: PatternSet, markers: Markers, rows: Labelled) -> Texts:
    target, other = style.literal(rows.target_rows), style.literal(rows.other_rows)
    examples = brief_labels(patterns.take(markers.table["first"].to_numpy()), rows.names)
    texts = []
    columns = _values(markers.table, "count", "x_low", "x_high", "y_low", "y_high").tolist()
    for (count, x_low, x_high, y_low, y_high), example in zip(columns, examples, strict=True):
        others = "0" if markers.by_length else _span(x_low, x_high)
        texts.append(
            f"<b>{plural(count, 'pattern')}</b>: {_span(y_low, y_high)} {target} and {others} "
            f"{other}<br>{'such as ' if count > 1 else ''}{ground.conditions_text(example)}"
        )
    return np.array(texts, dtype=object)


def _values(table: pd.DataFrame, *columns: str) -> NDArray[Any]:
    """Many times quicker than pandas' own choice of several columns."""
    return np.column_stack([table[name].to_numpy() for name in columns])


def _span(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _short(count: int) -> str:
    return str(count) if count < 1000 else f"{count / 1000:.0f}k"
