"""Figures of the rule model: its rules and its quality."""

from heapq import nlargest
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from contrastlens.items.conditions import describe_briefly
from contrastlens.model.amounts import Amount
from contrastlens.model.evaluation.held_out import RULES, AmountEvaluation
from contrastlens.model.evaluation.results import Evaluation, Tested
from contrastlens.model.evaluation.sentences import class_words
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.model.scorecard import Floats, Scorecard
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.plots import style
from contrastlens.plots.explaining import Colours, amount_axis, labelled_bars
from contrastlens.wording import percent

MOST_RULE_BARS = 12
_SHARE_AXIS = {"range": [-0.02, 1.02], "tickformat": ".0%"}
_DASHES = ("solid", "dash", "dot", "dashdot")


def rules_figure(
    card: Scorecard, stick: Yardstick, colours: Colours, names: PlainNames = REAL_NAMES
) -> go.Figure:
    """The rules with the largest effects: first those that raise the score, then the others."""
    leading = nlargest(MOST_RULE_BARS, card.rules, key=lambda it: abs(it.weight))
    rules = sorted(leading, key=lambda rule: -rule.weight)
    weights = [rule.weight for rule in rules]
    figure = labelled_bars(
        [describe_briefly(rule.conditions, names) for rule in rules],
        f"← lower  ·  {stick.title}  ·  higher →",
        label_width=56,
        details=[f"It {stick.evidence(rule)}" for rule in rules],
        x=weights,
        marker_color=[colours[weight < 0] for weight in weights],
        text=[style.literal(stick.effect(weight)) for weight in weights],
        cliponaxis=False,
    )
    figure.update_layout(margin_t=0, height=figure.layout.height - 30)
    return figure.update_xaxes(showticklabels=False, zeroline=True)


def quality_figure(
    evaluation: Tested,
    size: int | None = None,
    threshold: float | None = None,
    names: PlainNames = REAL_NAMES,
) -> go.Figure:
    """How the model does on rows that it has not seen."""
    if isinstance(evaluation, AmountEvaluation):
        return _closeness_figure(evaluation, size, names)
    return _gains_figure(evaluation, size, threshold, names)


def _closeness_figure(
    evaluation: AmountEvaluation, size: int | None, names: PlainNames
) -> go.Figure:
    """Rows in bands of like predictions, each with what the amount really was."""
    amount, bands = evaluation.outcome, evaluation.calibration(size)
    name, ends = names.column(amount.name), bands[["predicted", "observed", "low", "high"]]
    figure = style.new_figure(360, f"Predicted {name}", f"Actual {name}")
    span = [bands["predicted"].min(), bands["predicted"].max()]
    line = {"color": style.NEUTRAL, "width": 1, "dash": "dot"}
    figure.add_scatter(x=span, y=span, name="Just right", mode="lines", line=line, hoverinfo="skip")
    figure.add_bar(
        x=bands["predicted"],
        base=bands["low"],
        y=bands["high"] - bands["low"],
        width=(span[1] - span[0]) / 50 or None,
        name="8 rows in 10",
        marker={"color": style.PATTERN, "opacity": 0.35},
        hoverinfo="skip",
    )
    texts = ends.map(lambda number: style.literal(amount.text(number, rough=True)))
    figure.add_scatter(
        x=bands["predicted"],
        y=bands["observed"],
        name="Their mean",
        mode="markers",
        marker={"color": style.PATTERN, "size": 10},
        customdata=texts,
        hovertemplate="Predicted %{customdata[0]}, actually %{customdata[1]}<br>"
        "8 in 10 from %{customdata[2]} to %{customdata[3]}<extra></extra>",
    )
    figure.update_xaxes(_axis(amount, bands["predicted"].to_numpy()))
    return figure.update_yaxes(_axis(amount, ends.to_numpy()))


def _axis(amount: Amount, values: Floats) -> dict[str, Any]:
    room = 0.05 * (np.ptp(values) or abs(values.max()) or 1)
    return amount_axis(amount, values.min() - room, values.max() + room) | {"zeroline": False}


def _gains_figure(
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
    figure = style.new_figure(300, "Rules allowed", "Score on unseen rows", showlegend=True)
    titles = {"auc": "AUC", "accuracy": "Accuracy", "f1": "F1", "r2": "R²"}
    shown = [column for column in titles if column in curve]
    for column, colour, dash in zip(shown, style.MODELS, _DASHES, strict=False):
        figure.add_scatter(
            x=curve["max_rules"],
            y=curve[column],
            name=titles[column],
            mode="lines+markers",
            line={"color": colour, "dash": dash},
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
