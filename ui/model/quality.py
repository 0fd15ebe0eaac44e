"""How good the model is on rows that it has not seen, and the two dials that follow from that."""

from functools import partial

import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import Evaluation
from contrastlens.plots.model import curve_figure, size_figure
from contrastlens.wording import plural
from ui.shared import charts, jobs, state
from ui.shared.text import quoted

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


def show_quality(work: Workflow, model: RuleClassifier) -> None:
    task = partial(modelling.cross_validate, work)
    evaluation: Evaluation | None = jobs.result("evaluation", "model", task, "Test on unseen rows")
    if evaluation is None:
        _choose_threshold(model)
        return
    (st.caption if evaluation.held_out else st.warning)(evaluation.source())
    size = model.max_rules
    left, right = st.columns(2, gap="medium")
    with left:
        _show_scores(evaluation, size, model.threshold)
        _choose_threshold(model)
        _show_confusion(evaluation, size, model.threshold)
    with right:
        by_size, *curves = st.tabs(
            ["Size against accuracy", *_CURVES], key="curve", on_change="rerun"
        )
        if by_size.open:
            with by_size:
                _choose_size(work, model, evaluation)
        for tab, title in zip(curves, _CURVES, strict=True):
            if tab.open:
                with tab:
                    _show_curve(evaluation, size, title)


def _show_scores(evaluation: Evaluation, size: int, threshold: float | None) -> None:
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


def _choose_threshold(model: RuleClassifier) -> None:
    if model.threshold_ is None:
        return

    def set_threshold(threshold: float | None) -> None:
        state.change(Workflow.replace, model=model.with_threshold(threshold))

    slider, reset = st.columns([3, 1], vertical_alignment="bottom")
    slider.slider(
        f"Predict {quoted(model.positive_)} from a chance of",
        1,
        99,
        format="%d%%",
        help="The threshold. It starts where F1 is best. Lower finds more of the class, with more "
        "false alarms. A value that you tune on these figures makes them slightly optimistic.",
        **state.bound(
            "threshold",
            min(max(round(100 * model.threshold_), 1), 99),
            lambda new: set_threshold(new / 100),
        ),
    )
    reset.button("Reset", disabled=model.threshold is None, on_click=set_threshold, args=(None,))


def _choose_size(work: Workflow, model: RuleClassifier, evaluation: Evaluation) -> None:
    full: RuleClassifier = work.remember("model", "fit", lambda: model)
    charts.show(size_figure(evaluation.size_curve(model.threshold), model.max_rules))
    sizes = sorted(
        {model.max_rules, *(size for size in evaluation.sizes if size <= full.max_rules)}
    )

    def set_size(size: int) -> None:
        state.change(Workflow.replace, model=full.with_size(size).with_threshold(model.threshold))

    if len(sizes) > 1:
        st.select_slider(
            f"Rules allowed (the model uses {plural(len(model.rules_), 'rule')})",
            sizes,
            help="Fewer rules are easier to explain. Pick the point where the curves flatten.",
            **state.bound("size", model.max_rules, set_size),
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
