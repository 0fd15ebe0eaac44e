"""Figures of the rule model: its rules and its quality."""

import pandas as pd
import plotly.graph_objects as go

from contrastlens.items.conditions import describe_briefly
from contrastlens.model.evaluation.results import RULES, Evaluation
from contrastlens.model.evaluation.sentences import class_words
from contrastlens.model.scorecard import Scorecard
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style
from contrastlens.plots.explaining import Colours, labelled_bars
from contrastlens.wording import effect, percent

MOST_RULE_BARS = 15
_SHARE_AXIS = {"range": [-0.02, 1.02], "tickformat": ".0%"}
_DASHES = ("solid", "dash", "dot", "dashdot")


def rules_figure(
    card: Scorecard, name: str, colours: Colours, names: PlainNames = REAL_NAMES
) -> go.Figure:
    """The strongest rules: first those for the class, then those against it."""
    rules = sorted(card.rules[:MOST_RULE_BARS], key=lambda rule: -rule.weight)
    weights = [rule.weight for rule in rules]
    figure = labelled_bars(
        [describe_briefly(rule.conditions, names) for rule in rules],
        f"← against “{name}”  ·  for “{name}” →",
        details=[
            f"Fits {it.support:,} training rows, {percent(it.hits / it.support)} of them {name}"
            for it in rules
        ],
        x=weights,
        marker_color=[colours[weight < 0] for weight in weights],
        text=[effect(weight) for weight in weights],
    )
    figure.update_layout(margin_t=0, height=figure.layout.height - 30)
    return figure.update_xaxes(showticklabels=False, zeroline=True)


def gains_figure(
    evaluation: Evaluation,
    size: int | None = None,
    threshold: float | None = None,
    names: PlainNames = REAL_NAMES,
) -> go.Figure:
    """How much of each scored class is found as more rows are flagged, the likeliest first."""
    classes, points = evaluation.classes, evaluation.gains(size)
    found = "Each class's rows" if classes.positive is None else class_words(evaluation, names)
    y_title = f"{found[0].upper()}{found[1:]} found"
    figure = style.new_figure(360, "Rows flagged, likeliest first", y_title)
    line = {"color": style.NEUTRAL, "width": 1, "dash": "dot"}
    figure.add_scatter(
        x=[0, 1], y=[0, 1], name="At random", mode="lines", line=line, hoverinfo="skip"
    )
    for at, (name, own) in enumerate(points.groupby("class", sort=False)):
        figure.add_scatter(
            x=own["flagged"],
            y=own["found"],
            name=style.literal(name, 30, 1) if classes.positive is None else "With the model",
            mode="lines",
            line={"color": style.SERIES[at % len(style.SERIES)], "width": 3},
            hovertemplate="Flagging %{x:.0%} finds %{y:.0%}<extra></extra>",
        )
    if classes.positive is not None:
        _mark_threshold(
            figure,
            evaluation.flagged(size, threshold),
            evaluation.measure(size, threshold)["recall"],
        )
    return figure.update_xaxes(_SHARE_AXIS).update_yaxes(_SHARE_AXIS)


def _mark_threshold(figure: go.Figure, flagged: float, found: float) -> None:
    figure.add_scatter(
        x=[flagged],
        y=[found],
        mode="markers+text",
        marker={"color": style.TARGET, "size": 12},
        text=[f"  Flags {percent(flagged)}, finds {percent(found)}  "],
        textposition="bottom right" if flagged < 0.7 else "top left",
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )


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
    return figure.update_xaxes(_SHARE_AXIS).update_yaxes(_SHARE_AXIS)
