"""The support plane: target rows matched against other rows matched."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import NDArray

from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.browse import brief_labels
from contrastlens.findings.inspection import Inspection
from contrastlens.items.matrix import Mask
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.reach import Reach
from contrastlens.plots import plane_ground as ground
from contrastlens.plots import style
from contrastlens.plots.markers import Markers
from contrastlens.plots.plane_ground import Trace
from contrastlens.plots.plane_view import Room, View
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import plural

Texts = NDArray[np.object_]

KEY = (
    "Each dot is a pattern; higher and further left is better. A larger dot stands for several, "
    "with their number where there is room. Rings mark the shortlist, by rank."
)

# Diameters in pixels.
_NUMBERED, _RING, _STAR = 20, 24, 20
_ROOM_TO_MOVE = 1.25  # the view reaches past the patterns, to show what looser limits would give


@dataclass(frozen=True, eq=False)
class _Drawn:
    """The markers' places on the axes and in pixels, and what is left of the room between them."""

    places: Floats
    pixels: Floats
    hover: Texts
    room: Room
    scale: float


def plane_figure(
    patterns: PatternSet,
    markers: Markers,
    rows: Labelled,
    shortlisted: Sequence[int] = (),
    *,
    reach: Reach | None = None,
    finding: Inspection | None = None,
    chosen: Mask | None = None,
    whole: bool = False,
    view: View | None = None,
) -> go.Figure:
    """Each marker's ``customdata`` is its number in ``markers``.

    ``finding`` gets a star. Markers fade unless they hold one of the ``chosen`` patterns.
    """
    P, N, table, view = patterns.n_positive, patterns.n_negative, markers.table, view or View()
    starred = [] if finding is None else [_star(finding, "Your finding", view.scale)]
    places, titles = _values(table, "x", "y"), ground.titles(rows)
    if markers.by_length:
        left, right = table.x.min() - 0.6, table.x.max() + 0.6
        least = patterns.constraints.min_support
        traces = [ground.region([left, right, right, left], [least, least, P, P])]
        window = view.window or (left, right, 0, 1.1 * table.y_high.max())
        titles = "Conditions in the pattern (none has an exception)", titles[1]
    else:
        traces = ground.limit_traces(patterns.constraints, P, N)
        right, top = _corner(table, starred, reach) if len(table) and not whole else (N, P)
        window = view.window or ground.window_around(min(right, N), top)
        if reach:
            near = np.ptp(np.reshape(window, (2, 2)), axis=1) / view.area * _RING / 2
            traces += ground.reach_traces(reach, rows, places, near)

    pixels, room = view.pixels(places, window), Room(view.area)
    for star in starred:
        room.take(view.pixels(np.append(star["x"], star["y"]), window), [_STAR * view.scale] * 2)
    drawn = _Drawn(places, pixels, _hover_texts(patterns, markers, rows), room, view.scale)
    rings = _shortlist(drawn, markers.of_pattern[list(shortlisted)])  # first in line for room
    is_faded = np.full(len(table), chosen is not None)
    if chosen is not None:
        is_faded[markers.of_pattern[chosen]] = False
    traces += [*_patterns(drawn, table["count"].to_numpy(), is_faded), *starred]
    # The legend has room for four, so the star takes the shortlist's place.
    traces.append(rings | {"showlegend": not starred})
    return ground.assemble(traces, view, window, titles)


def path_figure(inspection: Inspection, constraints: Constraints, rows: Labelled) -> go.Figure:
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
        "marker": {
            "color": style.PATTERN,
            "size": 11,
            "symbol": "circle-open",
            "line": {"width": 2},
        },
        "text": [str(number + 1) for number in range(len(alone))],
        "textposition": "top center",
        "hovertext": [f"without {style.literal(text, 50)}" for text in alone.dropped],
        "hoverinfo": "text",
    }
    traces += [in_turn, one, _star(inspection, "Pattern")]
    return ground.assemble(
        traces, View(height=350), ground.window_around(N, P), ground.titles(rows)
    )


def _corner(table: pd.DataFrame, starred: list[Trace], reach: Reach | None) -> tuple[float, float]:
    """The upper right corner of what should be in sight."""
    right = max([table.x_high.max(), *(star["x"][0] for star in starred)])
    top = max([table.y_high.max(), *(star["y"][0] for star in starred)])
    if reach is None:
        return right, top
    right, corners = _ROOM_TO_MOVE * right, reach.corners
    return right, corners.positive_support[corners.negative_support <= right].max(initial=top)


def _star(inspection: Inspection, name: str, scale: float = 1) -> Trace:
    return {
        "x": [inspection.negative_support],
        "y": [inspection.positive_support],
        "name": name,
        "mode": "markers",
        "marker": {
            "color": style.HIGHLIGHT,
            "size": (_STAR - 2) * scale,
            "symbol": "star",
            "line": {"width": 1},
        },
        "hovertext": [style.literal(inspection, 60, 8)],
        "hoverinfo": "text",
    }


def _patterns(drawn: _Drawn, counts: NDArray[np.int64], is_faded: Mask) -> list[Trace]:
    order = np.argsort(counts, kind="stable")  # large markers on top
    shared = order[counts[order] > 1][::-1]
    numbered = shared[drawn.room.upon(drawn.pixels[shared], (_NUMBERED + 2) * drawn.scale)]
    sizes = np.minimum((10 if len(counts) < 100 else 7) + 1.5 * np.log2(counts), 15)
    opacity = np.full(len(counts), 0.7)
    sizes[numbered], opacity[numbered], opacity[is_faded] = _NUMBERED, 1, 0.25
    dots = {
        "x": drawn.places[order, 0],
        "y": drawn.places[order, 1],
        "name": "Patterns",
        "showlegend": False,
        "mode": "markers",
        "marker": {
            "color": style.PATTERN,
            "opacity": opacity[order],
            "size": sizes[order] * drawn.scale,
            "line": {"width": 0},
        },
        "customdata": order,
        "hovertext": drawn.hover[order],
        "hoverinfo": "text",
    }
    numbers = {
        "x": drawn.places[numbered, 0],
        "y": drawn.places[numbered, 1],
        "showlegend": False,
        "mode": "text",
        "text": [_short(count) for count in counts[numbered]],
        "textfont": {"color": "white", "size": 10 * drawn.scale},
        "hoverinfo": "skip",
    }
    return [dots, numbers]


def _shortlist(drawn: _Drawn, ringed: NDArray[np.int64]) -> Trace:
    ranks: dict[int, list[str]] = {}
    for rank, marker in enumerate(ringed, start=1):
        ranks.setdefault(int(marker), []).append(f"#{rank}")
    labels = [" ".join(shared) for shared in ranks.values()]
    size, font = _RING * drawn.scale, ground.FONT * drawn.scale
    for marker in ranks:
        drawn.room.take(drawn.pixels[marker], (size, size))
    sides = [
        drawn.room.beside(drawn.pixels[marker], size / 2, label, font, drawn.pixels)
        for marker, label in zip(ranks, labels, strict=True)
    ]
    return {
        "x": drawn.places[list(ranks), 0],
        "y": drawn.places[list(ranks), 1],
        "name": "Shortlist",
        "mode": "markers+text",
        "marker": {
            "color": style.HIGHLIGHT,
            "size": size,
            "symbol": "circle-open",
            "line": {"width": 2.5},
        },
        "text": [label if side else "" for label, side in zip(labels, sides, strict=True)],
        "textposition": [side or "middle center" for side in sides],
        "customdata": list(ranks),
        "hovertext": [
            f"{label} · {drawn.hover[marker]}" for marker, label in zip(ranks, labels, strict=True)
        ],
        "hoverinfo": "text",
    }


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
    if count < 1000:
        return str(count)
    return f"{count / 1e3:.0f}k" if count < 999_500 else f"{count / 1e6:.0f}M"
