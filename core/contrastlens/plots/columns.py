"""Figures of single columns: class balance, values by class, and use in patterns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from contrastlens.items.conditions import Value, format_value
from contrastlens.items.target import Labelled
from contrastlens.plots import style
from contrastlens.schema.frames import kind_of, typed
from contrastlens.wording import percent

_MOST_BARS = 40
_MOST_CATEGORIES = 25
_MOST_LABELLED_CUTS = 8


def balance_figure(rows: Labelled) -> go.Figure:
    figure = style.new_figure(95, barmode="stack", legend_traceorder="normal")
    for name, mask, colour in _classes(rows):
        figure.add_bar(
            x=[int(mask.sum())],
            y=[""],
            orientation="h",
            name=f"{name}: {mask.sum():,} rows ({percent(mask.mean())})",
            marker_color=colour,
            hoverinfo="skip",
        )
    return figure.update_xaxes(visible=False).update_yaxes(visible=False)


def column_figure(rows: Labelled, name: str, cuts: Sequence[Value] = ()) -> go.Figure:
    """Each class's rows over one column, as shares so that a small class stays visible."""
    column = typed(rows.features[name])
    figure = style.new_figure(320, name, "Share of the class", yaxis_tickformat=".0%")
    if kind_of(column) == "text":
        _add_categories(figure, column, rows)
        return figure
    _add_histograms(figure, column, rows)
    for cut in cuts:
        label = format_value(cut) if len(cuts) <= _MOST_LABELLED_CUTS else ""
        figure.add_shape(
            type="line",
            x0=cut,
            x1=cut,
            y0=0,
            y1=1,
            yref="paper",
            line={"color": style.REGION, "dash": "dash", "width": 2},
            label={
                "text": label,
                "textposition": "end",
                "textangle": 0,
                "xanchor": "left",
                "yanchor": "top",
            },
        )
    return figure


def usage_figure(usage: pd.DataFrame) -> go.Figure:
    top = usage.head(15)
    figure = style.new_figure(90 + 24 * len(top), "Share of the patterns that use the column")
    figure.add_bar(
        x=top["share"],
        y=[style.literal(name) for name in top["column"]],
        orientation="h",
        marker_color=style.PATTERN,
        hovertext=[f"{count:,} patterns" for count in top["patterns"]],
        hoverinfo="text",
    )
    return figure.update_xaxes(tickformat=".0%").update_yaxes(type="category", autorange="reversed")


def _classes(rows: Labelled) -> list[tuple[str, np.ndarray, str]]:
    return [
        (style.literal(rows.target_name), rows.is_target, style.TARGET),
        (style.literal(rows.other_name), ~rows.is_target, style.OTHER),
    ]


def _add_categories(figure: go.Figure, column: pd.Series, rows: Labelled) -> None:
    shown = column.value_counts().index[:_MOST_CATEGORIES]
    for name, mask, colour in _classes(rows):
        counts = column[mask].value_counts().reindex(shown).to_numpy()
        figure.add_bar(
            x=np.arange(len(shown)),
            y=counts / mask.sum(),
            name=name,
            marker_color=colour,
            hovertext=[
                f"{style.literal(v)}: {n:,} rows" for v, n in zip(shown, counts, strict=True)
            ],
            hoverinfo="text",
        )
    labels = [style.literal(value, 18, 2) for value in shown]
    figure.update_xaxes(tickvals=np.arange(len(shown)), ticktext=labels)


def _add_histograms(figure: go.Figure, column: pd.Series, rows: Labelled) -> None:
    is_date = kind_of(column) == "date"
    # Plotly counts dates in milliseconds.
    numbers = (column - pd.Timestamp(0)) / pd.Timedelta(1, "ms") if is_date else column
    values = numbers.to_numpy(dtype=float)
    finite = values[np.isfinite(values)]
    if not len(finite):
        return
    edges = _bin_edges(finite)
    for name, mask, colour in _classes(rows):
        counts, _ = np.histogram(values[mask & np.isfinite(values)], edges)
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=counts / mask.sum(),
            name=name,
            marker_color=colour,
            hovertext=[f"{count:,} rows" for count in counts],
            hoverinfo="x+text",
        )
    figure.update_layout(bargap=0.1)
    figure.update_xaxes(type="date" if is_date else "linear", range=[edges[0], edges[-1]])


def _bin_edges(values: np.ndarray) -> np.ndarray:
    """Bins are a whole number of the data's own steps wide, or some would hold more values."""
    distinct = np.unique(values)
    span = distinct[-1] - distinct[0]
    step = max(np.diff(distinct).min(), span * 1e-6) if span else max(abs(distinct[0]), 1)
    width = step * np.ceil((span / step + 1) / _MOST_BARS)
    return np.asarray(
        distinct[0] - step / 2 + width * np.arange(np.ceil((span + step) / width) + 1)
    )
