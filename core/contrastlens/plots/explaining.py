"""Figures that explain: a row by column and by rule, and the model by column."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.special import expit, logit

from contrastlens.model.explaining.effects import ColumnEffect
from contrastlens.model.explaining.explanation import TYPICAL_ROW, Waterfall
from contrastlens.model.explaining.phrases import chance_text
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Label
from contrastlens.plots import style
from contrastlens.wording import effect, percent

Colours = tuple[str, str]  # of what speaks for a class, and of what speaks against it

MOST_COLUMNS = 10

_CHANCE_TICKS = (0.5, 0.1, 0.9, 0.01, 0.99, 0.25, 0.75, 0.03, 0.97, 0.001, 0.999, 0.4, 0.6, 0.05)
_AXIS_LETTERS = 70
_LEAST_TICK_GAP = 0.09  # as a share of the axis


def class_colours(names: Sequence[str], of_interest: str) -> dict[str, Colours]:
    """For each class, the colour of what speaks for it and of what speaks against it."""
    if len(names) == 2:
        pair = (style.TARGET, style.OTHER)
        return {name: pair if name == of_interest else (pair[1], pair[0]) for name in names}
    ordered = sorted(names, key=lambda name: name != of_interest)
    own = style.SERIES[:-1]
    return {name: (own[at % len(own)], style.NEUTRAL) for at, name in enumerate(ordered)}


def colours_for(classes: Classes, label: Label, of_interest: str) -> Colours:
    """``of_interest`` names the class that leads when there are several."""
    names, positive = classes.names, classes.positive
    colours = class_colours(names, of_interest if positive is None else names[positive])
    return colours[dict(zip(classes.labels, names, strict=True))[label]]


def reasons_figure(waterfall: Waterfall, threshold: float | None, colours: Colours) -> go.Figure:
    """From the typical row to this one. A model of format 1 is drawn by rule instead.

    The axis is in log-odds and is labelled in chances, so a stronger reason has a longer bar.
    """
    if waterfall.typical_score is None:
        return waterfall_figure(waterfall, threshold, colours)
    reasons, start, end = waterfall.reasons, waterfall.typical_score, waterfall.score
    moves = np.array([reason.contribution for reason in reasons])
    stops = start + np.concatenate([[0], moves.cumsum()])
    figure = labelled_bars(
        [TYPICAL_ROW, *(reason.text for reason in reasons), _last_label(threshold)],
        _capital(waterfall.chance_of),
        label_width=46,
        base=[start, *stops[:-1], end],
        x=[0, *moves, 0],
        marker_color=[style.NEUTRAL, *(colours[it] for it in (moves < 0).tolist()), style.NEUTRAL],
        text=["", *(_move(it.contribution, it.after) for it in reasons), ""],
        textposition="outside",
        cliponaxis=False,
    )
    lines = np.asarray(figure.data[0].y)
    figure.add_scatter(
        x=np.repeat(stops, 3),
        y=np.column_stack([lines[:-1], lines[1:], np.full(len(stops), np.nan)]).ravel(),
        mode="lines",
        line={"color": style.NEUTRAL, "width": 1},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=[start, end],
        y=lines[[0, -1]],
        mode="markers+text",
        marker={"symbol": "diamond", "size": 14, "color": [style.NEUTRAL, style.PATTERN]},
        text=[chance_text(float(expit(start))), chance_text(waterfall.chance, threshold)],
        textposition="middle right",
        textfont={"size": 15},
        cliponaxis=False,
        hoverinfo="skip",
    )
    if threshold is not None and 0 < threshold < 1:
        stops = np.append(stops, logit(threshold))
        _mark_threshold(figure, stops[-1], threshold)
    margin = 0.2 * max(np.ptp(stops), 2)
    axis = _chance_axis(stops.min() - margin, stops.max() + margin)
    return figure.update_xaxes(axis, zeroline=False, showgrid=True)


def waterfall_figure(waterfall: Waterfall, threshold: float | None, colours: Colours) -> go.Figure:
    """From the base through each matching rule, on a scale of plain chances."""
    start, *steps = waterfall.steps
    bars = [(start.text, 0.0, start.after, style.NEUTRAL, chance_text(start.after))]
    for step in steps:
        text = _move(step.contribution, step.after)
        bars.append((step.text, step.before, step.after, colours[step.contribution < 0], text))
    end = waterfall.chance
    bars.append((_last_label(threshold), 0.0, end, style.PATTERN, chance_text(end)))
    labels, starts, ends, fills, texts = zip(*bars, strict=True)
    figure = labelled_bars(
        labels,
        _capital(waterfall.chance_of),
        base=np.minimum(starts, ends),
        x=np.abs(np.subtract(ends, starts)).clip(min=0.003),
        marker_color=fills,
        text=texts,
        textposition="outside",
        cliponaxis=False,
    )
    if threshold is not None:
        _mark_threshold(figure, threshold, threshold)
    return figure.update_xaxes(range=[0, 1.2], tickvals=[0, 0.25, 0.5, 0.75, 1], tickformat=".0%")


def importance_figure(effects: Sequence[ColumnEffect]) -> go.Figure:
    """Each column's share of all that the columns do to the rows' scores."""
    whole = sum(it.importance for it in effects) or 1
    shares = [(it.title, it.importance / whole) for it in effects]
    if len(shares) > MOST_COLUMNS + 1:
        rest = shares[MOST_COLUMNS:]
        shares[MOST_COLUMNS:] = [(f"all {len(rest)} others", sum(share for _, share in rest))]
    figure = labelled_bars(
        [title for title, _ in shares],
        "Share of the model's reasons",
        label_width=30,
        x=[share for _, share in shares],
        marker_color=style.PATTERN,
        text=[chance_text(share) for _, share in shares],
        textposition="outside",
        cliponaxis=False,
    )
    widest = max((share for _, share in shares), default=1)
    return figure.update_xaxes(range=[0, 1.2 * widest], showticklabels=False, showgrid=False)


def effect_figure(
    column: ColumnEffect, event: str, colours: Colours, beside: Sequence[ColumnEffect] = ()
) -> go.Figure:
    """The odds at each level as a multiple of a typical row's, on one scale with ``beside``."""
    levels = column.levels
    sizes = [level.effect for level in levels]
    title = f"Odds of {event}"
    details = [f"{it.label}: {effect(it.effect)}; {percent(it.share)} of the rows" for it in levels]
    bar = {
        "marker_color": [colours[size < 0] for size in sizes],
        "text": [_times(size) for size in sizes],
        "textposition": "outside",
        "cliponaxis": False,
    }
    ends = [0, *sizes, *(level.effect for other in beside for level in other.levels)]
    margin = 0.25 * max(np.ptp(ends), 0.2)
    axis = {"range": [min(ends) - margin, max(ends) + margin], "showgrid": False, "zeroline": True}
    axis |= {"tickvals": [0], "ticktext": ["typical"], "zerolinecolor": style.NEUTRAL}
    if not column.is_ordered:
        figure = labelled_bars([it.label for it in levels], title, 30, details, x=sizes, **bar)
        return figure.update_xaxes(axis)
    figure = style.new_figure(280, column.title, title, showlegend=False, bargap=0.04)
    places = list(range(len(levels)))
    hover = [style.literal(detail, 60) for detail in details]
    figure.add_bar(x=places, y=sizes, hovertext=hover, hoverinfo="text", **bar)
    width = max(_AXIS_LETTERS // len(levels), 10)
    figure.update_xaxes(tickvals=places, ticktext=[style.literal(it.label, width) for it in levels])
    return figure.update_yaxes(axis)


def labelled_bars(
    labels: Sequence[str],
    x_title: str,
    label_width: int = 72,
    details: Sequence[str] | None = None,
    **bar: Any,
) -> go.Figure:
    """Horizontal bars, each with as much room as its label needs."""
    wrapped = [style.literal(label, label_width, 3) for label in labels]
    rooms = np.array([16 + 14 * (text.count("<br>") + 1) for text in wrapped])
    middles = rooms.cumsum() - rooms / 2
    figure = style.new_figure(90 + int(rooms.sum()), x_title, showlegend=False)
    hover = [style.literal(label, 60, 8) for label in details or labels]
    figure.add_bar(y=middles, width=20, orientation="h", hovertext=hover, hoverinfo="text", **bar)
    return figure.update_yaxes(
        tickvals=middles,
        ticktext=wrapped,
        ticklabelstandoff=6,
        range=[rooms.sum(), 0],
        showgrid=False,
        zeroline=False,
    )


def _chance_axis(low: float, high: float) -> dict[str, Any]:
    """Log-odds, with as many round chances as do not crowd each other."""
    kept: dict[float, str] = {}
    for chance in _CHANCE_TICKS:
        tick = float(logit(chance))
        is_free = all(abs(tick - other) > _LEAST_TICK_GAP * (high - low) for other in kept)
        if low <= tick <= high and is_free:
            kept[tick] = percent(chance)
    return {"range": [low, high], "tickvals": list(kept), "ticktext": list(kept.values())}


def _mark_threshold(figure: go.Figure, place: float, threshold: float) -> None:
    figure.add_vline(
        place,
        line={"dash": "dash", "color": style.NEUTRAL, "width": 1},
        layer="below",
        annotation_text=f"threshold {percent(threshold)}",
        annotation_position="top",
    )


def _move(contribution: float, after: float) -> str:
    return f"{'▼' if contribution < 0 else '▲'} to {chance_text(after)}"


def _times(size: float) -> str:
    factor = math.exp(abs(size))
    text = f"{factor:,.0f}" if factor >= 10 else f"{factor:.1f}".removesuffix(".0")
    return "same" if text == "1" else f"{'▼' if size < 0 else '▲'}{text}×"


def _last_label(threshold: float | None) -> str:
    return "This row" if threshold is not None else "This row, before dividing by the sum"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
