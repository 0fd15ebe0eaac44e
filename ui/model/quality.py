"""The held-out scores and curves, beside those of three familiar models."""

import streamlit as st
from streamlit import column_config as config

from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.results import Evaluation
from contrastlens.plots.model import curve_figure, size_figure
from ui.shared import charts
from ui.shared.text import literal

_FEWEST_IN_GROUP = 5
_MEANINGS = {
    "f1": ("F1", "Balances finding the class against false alarms. 1 is perfect."),
    "auc": (
        "AUC",
        "How well rows are ranked, whatever the threshold. 0.5 is a coin toss, 1 perfect.",
    ),
    "accuracy": ("Accuracy", "The share of all rows predicted rightly."),
    "precision": ("Precision", "Of the rows predicted as the class, the share that are."),
    "recall": ("Recall", "Of the rows of the class, the share that are found."),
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


def show_scores(model: RuleClassifier, evaluation: Evaluation) -> None:
    size = model.max_rules
    left, right = st.columns(2, gap="medium")
    with left:
        _show_table(evaluation, size, model.threshold)
        _show_confusion(evaluation, size, model.threshold)
        st.caption(literal(f"{evaluation.source()} {evaluation.peer_note()}"))
    with right:
        title = st.selectbox("Curve", ["Size against accuracy", *_CURVES], width=260)
        if title in _CURVES:
            _show_curve(evaluation, size, title)
        else:
            charts.show(size_figure(evaluation.size_curve(model.threshold), size))


def _show_table(evaluation: Evaluation, size: int, threshold: float | None) -> None:
    columns = {
        name: config.NumberColumn(label, help=meaning, format="%.3f")
        for name, (label, meaning) in _MEANINGS.items()
    }
    st.dataframe(
        evaluation.scores(size, threshold)[["model", *_MEANINGS]],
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
