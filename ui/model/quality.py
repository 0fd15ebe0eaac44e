"""The held-out scores and curves, beside those of three familiar models."""

import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses.workflow import Workflow
from contrastlens.model.evaluation.held_out import AmountEvaluation
from contrastlens.model.evaluation.results import Evaluation, Tested
from contrastlens.model.loading import Model, threshold_of
from contrastlens.plots.model import curve_figure, quality_figure, size_figure
from ui.shared import charts
from ui.shared.text import literal

_FEWEST_IN_GROUP = 5
_BY_SIZE, _CLOSE = "Size against accuracy", "Predicted against actual"
_MEANINGS = {
    "f1": ("F1", "Balances finding the class against false alarms. 1 is perfect."),
    "auc": (
        "AUC",
        "How well rows are ranked, whatever the threshold. 0.5 is a coin toss, 1 perfect.",
    ),
    "accuracy": ("Accuracy", "The share of all rows predicted rightly."),
    "precision": ("Precision", "Of the rows predicted as the class, the share that are."),
    "recall": ("Recall", "Of the rows of the class, the share that are found."),
    "mae": ("Off by", "How far a prediction is from the truth, on average."),
    "r2": ("R²", "The share of the variance that it explains. 0 is guessing the mean, 1 perfect."),
}
# For each curve: its method, its two axes, and whether a diagonal helps.
_CURVES = {
    "ROC": (
        "roc",
        ("false_positive_rate", "Other rows wrongly flagged"),
        ("true_positive_rate", "Class rows found"),
        True,
    ),
    "Precision and recall": (
        "precision_recall",
        ("recall", "Class rows found"),
        ("precision", "Flagged rows that are right"),
        False,
    ),
    "Calibration": (
        "calibration",
        ("predicted", "Predicted chance"),
        ("observed", "Share that really is in the class"),
        True,
    ),
}


def show_scores(work: Workflow, model: Model, evaluation: Tested) -> None:
    size, threshold = model.max_rules, threshold_of(model)
    left, right = st.columns([7, 5] if isinstance(evaluation, Evaluation) else [5, 7], gap="medium")
    with left:
        _show_table(evaluation, size, threshold)
        if isinstance(evaluation, Evaluation):
            _show_confusion(evaluation, size, threshold)
        st.caption(literal(f"{evaluation.source()} {evaluation.peer_note()}"))
    with right:
        titles = [_BY_SIZE, *_CURVES] if isinstance(evaluation, Evaluation) else [_CLOSE, _BY_SIZE]
        title = st.selectbox("Curve", titles, width=260)
        if title == _BY_SIZE:
            charts.show(size_figure(evaluation.size_curve(threshold), size))
        elif isinstance(evaluation, Evaluation):
            _show_curve(evaluation, size, title)
        else:
            charts.show(quality_figure(evaluation, size, names=work.names))


def _show_table(evaluation: Tested, size: int, threshold: float | None) -> None:
    scores = evaluation.scores(size, threshold)
    columns = {
        name: config.NumberColumn(label, help=meaning, format="%.3f")
        for name, (label, meaning) in _MEANINGS.items()
        if name in scores
    }
    if isinstance(evaluation, AmountEvaluation):
        scores["mae"] = [evaluation.outcome.text(it, rough=True) for it in scores["mae"]]
        columns["mae"] = config.TextColumn(_MEANINGS["mae"][0], help=_MEANINGS["mae"][1])
    st.dataframe(
        scores[["model", *columns]],
        hide_index=True,
        column_config={"model": config.TextColumn("Model"), **columns},
    )


def _show_confusion(evaluation: Evaluation, size: int, threshold: float | None) -> None:
    counts = evaluation.confusion(size, threshold)
    st.dataframe(
        counts.add_prefix("Predicted ").add_prefix("Actually ", axis=0).rename_axis(index=None)
    )


def _show_curve(evaluation: Evaluation, size: int, title: str) -> None:
    method, x, y, diagonal = _CURVES[title]
    points = getattr(evaluation, method)(size)
    names = points["class"].unique().tolist()
    name = st.selectbox("Class against the rest", names) if len(names) > 1 else names[0]
    if "rows" in points:
        st.caption("Near the diagonal, a chance can be trusted. Tiny groups of rows are hidden.")
        points = points[points["rows"] >= _FEWEST_IN_GROUP]
    charts.show(curve_figure(points[points["class"] == name], x, y, diagonal))
