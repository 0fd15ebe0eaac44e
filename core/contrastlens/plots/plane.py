"""The support plane: target rows matched against other rows matched."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from contrastlens.findings.inspection import Inspection
from contrastlens.items.target import Labelled
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.plots import style
from contrastlens.plots.markers import Markers
from contrastlens.wording import plural

_CURVE_POINTS = 300
_LABEL_SIZE = (0.035, 0.06)  # as shares of the width and the height


def plane_figure(
    patterns: PatternSet,
    markers: Markers,
    rows: Labelled,
    shortlisted: Sequence[int] = (),
    *,
    whole: bool = False,
    height: int = 390,
) -> go.Figure:
    """Each marker's ``customdata`` is its number in ``markers``."""
    P, N, table = patterns.n_positive, patterns.n_negative, markers.table
    if markers.by_length and not whole:
        x_title = f"Conditions in the pattern (none matches any “{rows.other_name}” row)"
        figure = style.new_figure(height, x_title, f"“{rows.target_name}” rows matched")
        span = [table.x.min() - 0.6, table.x.max() + 0.6]
        least = patterns.constraints.min_support
        _add_region(figure, [span[0], span[1], span[1], span[0]], [least, least, P, P])
        figure.update_xaxes(range=span, dtick=1)
        figure.update_yaxes(range=[0, 1.1 * table.y_high.max()])
    else:
        table = table.assign(x=0) if markers.by_length else table
        zoomed = len(table) > 0 and not whole
        reach = (table.x_high.max(), table.y_high.max()) if zoomed else (N, P)
        figure = _empty_plane(patterns.constraints, rows, reach, height)
    hover = _hover_texts(patterns, markers, rows)
    _add_patterns(figure, table, hover)
    _add_shortlist(figure, table, markers.of_pattern[list(shortlisted)], hover)
    return figure


def path_figure(
    inspection: Inspection, constraints: Constraints, rows: Labelled, height: int = 330
) -> go.Figure:
    """One pattern on the plane, with the path that it takes as its conditions are dropped."""
    path, alone = inspection.path(), inspection.without_each()
    p, n = inspection.positive_support, inspection.negative_support
    P, N = rows.class_sizes
    figure = _empty_plane(constraints, rows, (N, P), height).update_traces(showlegend=False)
    figure.add_scatter(
        x=[n, *path.negative_support],
        y=[p, *path.positive_support],
        name="Dropped in turn",
        mode="lines+markers",
        line={"color": style.PATTERN},
        hovertext=["", *(f"left: {style.literal(text, 50)}" for text in path.pattern)],
        hoverinfo="text",
    )
    figure.add_scatter(
        x=alone.negative_support,
        y=alone.positive_support,
        name="One dropped",
        mode="markers+text",
        marker={"color": style.PATTERN, "size": 11, "symbol": "circle-open", "line": {"width": 2}},
        text=[str(number + 1) for number in range(len(alone))],
        textposition="top center",
        hovertext=[f"without {style.literal(text, 50)}" for text in alone.dropped],
        hoverinfo="text",
    )
    figure.add_scatter(
        x=[n],
        y=[p],
        name="Pattern",
        mode="markers",
        marker={"color": style.HIGHLIGHT, "size": 15, "symbol": "star"},
        hovertext=[style.literal(inspection, 60, 8)],
        hoverinfo="text",
    )
    return figure


def _empty_plane(
    constraints: Constraints, rows: Labelled, reach: tuple[float, float], height: int
) -> go.Figure:
    P, N = rows.class_sizes
    right, top = 1.1 * max(reach[0], 3), 1.1 * max(reach[1], 3)
    figure = style.new_figure(
        height,
        f"“{rows.other_name}” rows matched (of {N:,})",
        f"“{rows.target_name}” rows matched (of {P:,})",
        xaxis_range=[-0.03 * right, right],
        yaxis_range=[0, top],
        xaxis_dtick=1 if right < 8 else None,  # there are no half rows
        yaxis_dtick=1 if top < 8 else None,
    )
    n, p = _boundary(constraints, P, N)
    if len(p):
        _add_region(figure, [0, *n, 0], [p[0], *p, P])
    _add_line(figure, "No association", [0, N], [0, P], style.NEUTRAL, "dash")
    least, most = constraints.min_support, constraints.max_negative
    corner = [] if most is None else [(most, P)]
    box = [(0, least), (N if most is None else most, least), *corner]
    _add_line(figure, "Row limits", [x for x, _ in box], [y for _, y in box], style.REGION, "dot")
    if constraints.growth:
        _add_line(
            figure, "Purity", [0, float(P / constraints.growth)], [0, P], style.REGION, "solid"
        )
    if constraints.min_chi2:
        curve = _boundary(Constraints(min_chi2=constraints.min_chi2), P, N)
        _add_line(figure, "Evidence", *curve, style.REGION, "dashdot")
    return figure


def _boundary(constraints: Constraints, P: int, N: int) -> tuple[list[int], list[int]]:
    """Points (n, p) along the edge of what qualifies, denser at low p where patterns gather."""
    allowed = constraints.allowed(P, N)
    if allowed[P] < 0:
        return [], []
    lowest = int(np.argmax(allowed >= 0))
    sampled = allowed[np.geomspace(lowest, P, _CURVE_POINTS).round().astype(int)]
    p = np.unique([*np.searchsorted(allowed, sampled), P])  # the corners of the staircase
    return allowed[p].tolist(), p.tolist()


def _add_region(figure: go.Figure, x: Sequence[Any], y: Sequence[Any]) -> None:
    figure.add_scatter(
        x=x,
        y=y,
        name="Meets your limits",
        mode="none",
        fill="toself",
        fillcolor="rgba(0, 158, 115, 0.13)",
        hoverinfo="skip",
    )


def _add_line(
    figure: go.Figure, name: str, x: Sequence[Any], y: Sequence[Any], colour: str, dash: str
) -> None:
    line = {"color": colour, "dash": dash, "width": 1.3}
    figure.add_scatter(x=x, y=y, name=name, mode="lines", line=line, hoverinfo="skip")


def _add_patterns(figure: go.Figure, table: pd.DataFrame, hover: list[str]) -> None:
    table = table.sort_values("count", kind="stable")  # large markers on top
    counts = table["count"].to_numpy()
    merged = table[counts > 1].sort_values("count", ascending=False, kind="stable")
    is_numbered = table.index.isin(_with_room(figure, merged))
    sizes = np.minimum((9 if len(table) < 100 else 6) + 1.6 * np.log2(counts), 16)
    figure.add_scatter(
        x=table.x,
        y=table.y,
        name="Patterns",
        showlegend=False,
        mode="markers+text",
        marker={
            "color": style.PATTERN,
            "opacity": np.where(is_numbered, 1, 0.7),
            "size": np.where(is_numbered, np.maximum(sizes + 6, 15), sizes),
            "line": {"width": 0},
        },
        text=[_short(n) if shown else "" for n, shown in zip(counts, is_numbered, strict=True)],
        textfont={"color": "white", "size": 10},
        unselected={"marker": {"opacity": 0.25}},
        customdata=table.index.to_numpy(),
        hovertext=[hover[marker] for marker in table.index],
        hoverinfo="text",
    )


def _add_shortlist(figure: go.Figure, table: pd.DataFrame, chosen: Any, hover: list[str]) -> None:
    ranks: dict[int, list[str]] = {}
    for rank, marker in enumerate(chosen, start=1):
        ranks.setdefault(int(marker), []).append(f"#{rank}")
    points = table.loc[list(ranks)]
    labelled = _with_room(figure, points)
    figure.add_scatter(
        x=points.x,
        y=points.y,
        name="Shortlist",
        mode="markers+text",
        marker={"color": style.HIGHLIGHT, "size": 20, "symbol": "circle-open", "line_width": 2.5},
        text=[shared[0] if marker in labelled else "" for marker, shared in ranks.items()],
        textposition="middle right",
        cliponaxis=False,
        customdata=list(ranks),
        hovertext=[f"{' '.join(shared)} · {hover[marker]}" for marker, shared in ranks.items()],
        hoverinfo="text",
    )


def _with_room(figure: go.Figure, points: pd.DataFrame) -> list[int]:
    """Those of the markers, taken in order, whose labels would not lie on an earlier one's."""
    spans = np.ptp([figure.layout.xaxis.range, figure.layout.yaxis.range], axis=1)
    places = points[["x", "y"]].to_numpy() / (spans * _LABEL_SIZE)
    free, kept = np.arange(len(points)), []
    while len(free):
        kept.append(int(points.index[free[0]]))
        free = free[(np.abs(places[free] - places[free[0]]) >= 1).any(axis=1)]
    return kept


def _hover_texts(patterns: PatternSet, markers: Markers, rows: Labelled) -> list[str]:
    target, other = style.literal(rows.target_name), style.literal(rows.other_name)
    examples = patterns.take(markers.table["first"].to_numpy()).to_frame()["pattern"]
    texts = []
    columns = markers.table[["count", "x_low", "x_high", "y_low", "y_high"]].to_numpy().tolist()
    for (count, x_low, x_high, y_low, y_high), example in zip(columns, examples, strict=True):
        others = "0" if markers.by_length else _span(x_low, x_high)
        conditions = "<br>AND ".join(style.literal(part[:80]) for part in example.split(" AND "))
        texts.append(
            f"<b>{plural(count, 'pattern')}</b>: {_span(y_low, y_high)} “{target}” and {others} "
            f"“{other}” rows<br>{'such as ' if count > 1 else ''}{conditions}"
        )
    return texts


def _span(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _short(count: int) -> str:
    return str(count) if count < 1000 else f"{count / 1000:.0f}k"
