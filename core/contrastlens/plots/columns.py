"""Figures of single columns: class balance, values by class, and use in patterns."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from contrastlens.items.conditions import Value, format_value
from contrastlens.items.plans import ColumnPlan
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style
from contrastlens.questions.labelled import Labelled
from contrastlens.schema import Schema
from contrastlens.schema.derived import Tag
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.kinds.base import Clocked
from contrastlens.schema.parsing.orders import calendar_order
from contrastlens.wording import percent, plural

_MOST_BARS = 40
_MOST_CATEGORIES = 25
_MOST_LABELLED_CUTS = 8


def balance_figure(rows: Labelled) -> go.Figure:
    figure = style.new_figure(70, barmode="stack", legend_traceorder="normal")
    for name, mask, colour in _classes(rows):
        total = rows.total(mask)
        figure.add_bar(
            x=[total],
            y=[""],
            orientation="h",
            name=f"{name}: {total:,} rows ({percent(total / sum(rows.class_sizes))})",
            marker_color=colour,
            hoverinfo="skip",
        )
    return figure.update_xaxes(visible=False).update_yaxes(visible=False)


def column_figure(
    rows: Labelled, plan: ColumnPlan, schema: Schema, names: PlainNames = REAL_NAMES
) -> go.Figure:
    """Each class's rows over one column, as shares so that a small class stays visible."""
    inputs, _ = schema.select(plan.inputs).conform(rows.features)
    cells = plan.derived.compute(inputs) if plan.derived else inputs[plan.name]
    title = plan.derived.title(names.column) if plan.derived else names.column(plan.name)
    figure = style.new_figure(300, title, "Share of the class", yaxis_tickformat=".0%")
    if plan.is_measured:
        _add_histograms(figure, cells, rows, plan.cuts)
    elif plan.kind == "tags":
        tags = (it.derived for it in plan.conditions if isinstance(it.derived, Tag))
        found = {tag.tag: tag.compute(inputs) == "yes" for tag in dict.fromkeys(tags)}
        commonest = sorted(found, key=lambda tag: -found[tag].sum())[:_MOST_CATEGORIES]
        _add_bars(figure, {tag: found[tag] for tag in commonest}, rows)
    else:
        shown = cells.value_counts().index[:_MOST_CATEGORIES].tolist()
        if plan.kind == "ordered":
            shown = [value for value in cells.cat.categories if value in shown]
        _add_bars(figure, {value: cells == value for value in calendar_order(shown)}, rows)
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


def _add_bars(figure: go.Figure, groups: Mapping[str, pd.Series], rows: Labelled) -> None:
    for name, mask, colour in _classes(rows):
        counts = [rows.total(mask & members.to_numpy()) for members in groups.values()]
        figure.add_bar(
            x=np.arange(len(groups)),
            y=np.array(counts) / rows.total(mask),
            name=name,
            marker_color=colour,
            hovertext=[
                f"{style.literal(v)}: {n:,} rows" for v, n in zip(groups, counts, strict=True)
            ],
            hoverinfo="text",
        )
    labels = [style.literal(value, 18, 2) for value in groups]
    figure.update_xaxes(tickvals=np.arange(len(groups)), ticktext=labels)


def _add_histograms(
    figure: go.Figure, cells: pd.Series, rows: Labelled, cuts: Sequence[Value]
) -> None:
    kind = measured_kinds()[kind_of(cells)]
    values, scale = kind.to_numbers(cells), 1000 if kind.axis == "date" else 1  # Plotly's ms
    distinct = _without_far_ends(np.unique(values[np.isfinite(values)]))
    if not len(distinct):
        return
    edges = _bin_edges(distinct)
    for name, mask, colour in _classes(rows):
        is_shown = mask & np.isfinite(values)
        weights = None if rows.counts is None else rows.counts[is_shown]
        counts, _ = np.histogram(values[is_shown], edges, weights=weights)
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2 * scale,
            y=counts / rows.total(mask),
            name=name,
            marker_color=colour,
            hovertext=[f"{count:,} rows" for count in counts],
            hoverinfo="text" if isinstance(kind, Clocked) else "x+text",
        )
    figure.update_layout(bargap=0.1)
    figure.update_xaxes(type=kind.axis, range=[edges[0] * scale, edges[-1] * scale])
    if isinstance(kind, Clocked):
        ticks = kind.ticks(distinct[0], distinct[-1])
        figure.update_xaxes(
            tickvals=ticks, ticktext=[kind.format(kind.from_number(it)) for it in ticks]
        )
    if hidden := rows.total((values < edges[0]) | (values > edges[-1])):
        figure.layout.xaxis.title.text += f" ({plural(hidden, 'row')} far off the scale)"
    for cut in cuts:
        label = format_value(cut) if len(cuts) <= _MOST_LABELLED_CUTS else ""
        place = kind.to_number(cut)
        if place in distinct:  # its bar belongs on the left
            place += distinct[0] - edges[0]
        _mark_cut(figure, place * scale, label)


def _mark_cut(figure: go.Figure, place: float, label: str) -> None:
    figure.add_shape(
        type="line",
        x0=place,
        x1=place,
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


def _without_far_ends(distinct: np.ndarray) -> np.ndarray:
    """A value such as 9999-12-31 would squeeze all others into one bar."""
    if len(distinct) < 5:
        return distinct
    far = 5 * (distinct[-2] - distinct[1])
    is_low, is_high = distinct[1] - distinct[0] > far, distinct[-1] - distinct[-2] > far
    return distinct[int(is_low) : len(distinct) - int(is_high)]


def _bin_edges(distinct: np.ndarray) -> np.ndarray:
    """Bins are a whole number of the data's own steps wide, or some would hold more values."""
    span = distinct[-1] - distinct[0]
    step = max(np.diff(distinct).min(), span * 1e-6) if span else max(abs(distinct[0]), 1)
    width = step * np.ceil((span / step + 1) / _MOST_BARS)
    return np.asarray(
        distinct[0] - step / 2 + width * np.arange(np.ceil((span + step) / width) + 1)
    )
