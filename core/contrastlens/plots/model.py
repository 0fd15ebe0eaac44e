"""Figures of the rule model: its rules, its quality, and one row's waterfall."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from contrastlens.model.evaluation.results import RULES
from contrastlens.model.explaining.explanation import Waterfall, chance_text
from contrastlens.model.scorecard import Scorecard
from contrastlens.plots import style
from contrastlens.wording import effect, percent

_MOST_RULE_BARS = 15
_DASHES = ("solid", "dash", "dot", "dashdot")


def class_colours(names: Sequence[str], of_interest: str) -> dict[str, tuple[str, str]]:
    """For each class, the colour of what speaks for it and of what speaks against it."""
    if len(names) == 2:
        pair = (style.TARGET, style.OTHER)
        return {name: pair if name == of_interest else (pair[1], pair[0]) for name in names}
    ordered = sorted(names, key=lambda name: name != of_interest)
    own = style.SERIES[:-1]
    return {name: (own[at % len(own)], style.NEUTRAL) for at, name in enumerate(ordered)}


def rules_figure(card: Scorecard, name: str, colours: tuple[str, str]) -> go.Figure:
    rules = card.rules[:_MOST_RULE_BARS]
    figure = _labelled_bars(
        [str(rule) for rule in rules],
        f"← against “{name}”  ·  for “{name}” →",
        x=[rule.weight for rule in rules],
        marker_color=[colours[rule.weight < 0] for rule in rules],
        text=[effect(rule.weight) for rule in rules],
    )
    return figure.update_xaxes(showticklabels=False, zeroline=True)


def waterfall_figure(
    waterfall: Waterfall, threshold: float | None, colours: tuple[str, str]
) -> go.Figure:
    """From the starting point through each matching rule, on a scale of plain chances."""
    start, *steps = waterfall.steps
    bars = [(start.text, 0.0, start.after, style.NEUTRAL, chance_text(start.after))]
    for step in steps:
        is_down = step.contribution < 0
        text = f"{'▼' if is_down else '▲'} to {chance_text(step.after)}"
        bars.append((step.text, step.before, step.after, colours[is_down], text))
    end = "This row" if threshold is not None else "This class, before dividing by the sum"
    bars.append((end, 0.0, waterfall.chance, style.PATTERN, chance_text(waterfall.chance)))
    labels, starts, ends, fills, texts = zip(*bars, strict=True)
    figure = _labelled_bars(
        labels,
        f"Chance of “{waterfall.name}”",
        base=np.minimum(starts, ends),
        x=np.abs(np.subtract(ends, starts)).clip(min=0.003),
        marker_color=fills,
        text=texts,
        textposition="outside",
        cliponaxis=False,
    )
    if threshold is not None:
        figure.add_vline(
            threshold,
            line={"dash": "dash", "color": style.NEUTRAL, "width": 1},
            layer="below",
            annotation_text=f"threshold {percent(threshold)}",
            annotation_position="top",
        )
    return figure.update_xaxes(range=[0, 1.2], tickvals=[0, 0.25, 0.5, 0.75, 1], tickformat=".0%")


def size_figure(curve: pd.DataFrame, chosen: int) -> go.Figure:
    figure = style.new_figure(300, "Rules allowed", "Cross-validated score")
    series = (("auc", "AUC"), ("accuracy", "Accuracy"), ("f1", "F1"))
    for (column, name), colour, dash in zip(series, style.MODELS, _DASHES, strict=False):
        line = {"color": colour, "dash": dash}
        figure.add_scatter(
            x=curve["max_rules"], y=curve[column], name=name, mode="lines+markers", line=line
        )
    figure.add_vline(chosen, line={"dash": "dash", "color": style.NEUTRAL})
    return figure.update_yaxes(hoverformat=".3f")


def curve_figure(
    points: pd.DataFrame, x: tuple[str, str], y: tuple[str, str], diagonal: bool
) -> go.Figure:
    """One line for each model. ``x`` and ``y`` are a column and its title."""
    figure = style.new_figure(360, x[1], y[1])
    if diagonal:
        line = {"color": style.NEUTRAL, "width": 1}
        figure.add_scatter(
            x=[0, 1], y=[0, 1], mode="lines", line=line, showlegend=False, hoverinfo="skip"
        )
    models = points.groupby("model", sort=False)
    for (name, own), colour, dash in zip(models, style.MODELS, _DASHES, strict=False):
        figure.add_scatter(
            x=own[x[0]],
            y=own[y[0]],
            name=name,
            mode="lines+markers" if "rows" in own else "lines",
            line={"color": colour, "dash": dash, "width": 3 if name == RULES else 1.5},
        )
    axis = {"range": [-0.02, 1.02], "tickformat": ".0%"}
    return figure.update_xaxes(axis).update_yaxes(axis)


def _labelled_bars(labels: Sequence[str], x_title: str, **bar: Any) -> go.Figure:
    """Horizontal bars, each with as much room as its label needs."""
    wrapped = [style.literal(label, 72, 3) for label in labels]
    rooms = np.array([16 + 14 * (text.count("<br>") + 1) for text in wrapped])
    middles = rooms.cumsum() - rooms / 2
    figure = style.new_figure(90 + int(rooms.sum()), x_title, showlegend=False)
    hover = [style.literal(label, 60, 8) for label in labels]
    figure.add_bar(y=middles, width=20, orientation="h", hovertext=hover, hoverinfo="text", **bar)
    return figure.update_yaxes(
        tickvals=middles, ticktext=wrapped, range=[rooms.sum(), 0], showgrid=False, zeroline=False
    )
