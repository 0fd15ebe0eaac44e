"""A fitted model: how good it is in a sentence, above its four views."""

from functools import partial

import streamlit as st

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.results import Evaluation
from contrastlens.model.evaluation.sentences import quality_sentence
from ui.explain.by_column import show_by_column
from ui.model.flagging import show_flagging
from ui.model.quality import show_scores
from ui.model.rules import show_rules
from ui.shared import jobs
from ui.shared.text import literal


def show_model(work: Workflow, model: RuleClassifier) -> None:
    is_own = work.model_origin == "these settings"
    verdict, evaluation = st.container(gap="xsmall"), modelling.evaluation_of(work)
    views = {"Rules": partial(show_rules, work, model, evaluation)}
    if not model.rules_.empty and set(model.schema_) <= set(work.rows.features.columns):
        views["By column"] = partial(show_by_column, work, model)
    if not model.rules_.empty and is_own and model.threshold_ is not None:
        views["Which rows to flag"] = partial(show_flagging, work, model, evaluation)
    if evaluation is not None:
        views["Scores and other models"] = partial(show_scores, model, evaluation)
    tabs = st.tabs(list(views), key="model_view", on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()
    if is_own:
        with verdict:  # last, so that the rules never wait for it
            _show_verdict(work, model, evaluation)


def _show_verdict(work: Workflow, model: RuleClassifier, evaluation: Evaluation | None) -> None:
    if evaluation is None:
        task = partial(modelling.cross_validate, work)
        if jobs.result("evaluation", "model", task, "Test on unseen rows") is not None:
            st.rerun()
        return
    sentence = quality_sentence(evaluation, model.max_rules, model.threshold, work.names)
    st.markdown(f"**{literal(sentence)}**")
    (st.caption if evaluation.held_out else st.warning)(literal(evaluation.tested_on()))
