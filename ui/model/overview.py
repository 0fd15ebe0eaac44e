"""A fitted model: how good it is in a sentence, above its views."""

from functools import partial

import streamlit as st

from contrastlens.analyses import asking, modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.results import Tested
from contrastlens.model.evaluation.sentences import quality_sentence
from contrastlens.model.loading import Model, threshold_of
from ui.explain.by_column import show_by_column
from ui.model.flagging import show_flagging
from ui.model.quality import show_scores
from ui.model.rules import show_rules
from ui.shared import jobs, state, steps
from ui.shared.text import literal


def show_model(work: Workflow, model: Model) -> None:
    is_own = work.model_origin == "these settings"
    verdict, evaluation = st.container(gap="xsmall"), modelling.evaluation_of(work)
    views = {"Rules": partial(show_rules, work, model, evaluation)}
    if not model.rules_.empty and set(model.schema_) <= set(work.rows.features.columns):
        views["By column"] = partial(show_by_column, work, model)
    can_flag = isinstance(model, RuleClassifier) and model.threshold_ is not None
    if not model.rules_.empty and is_own and can_flag:
        views["Which rows to flag"] = partial(show_flagging, work)
    if evaluation is not None:
        views["Scores and other models"] = partial(show_scores, work, model, evaluation)
    tabs = st.tabs(list(views), key="model_view", on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()
    if is_own:
        with verdict:  # last, so that the rules never wait for it
            _show_verdict(work, model, evaluation)


def _show_verdict(work: Workflow, model: Model, evaluation: Tested | None) -> None:
    if evaluation is None:
        task = partial(modelling.cross_validate, work)
        if jobs.result("evaluation", "model", task, "Test on unseen rows") is not None:
            st.rerun()
        return
    sentence = quality_sentence(evaluation, model.max_rules, threshold_of(model), work.names)
    st.markdown(f"**{literal(sentence)}**")
    if not evaluation.held_out:
        st.warning(literal(evaluation.tested_on()))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(literal(evaluation.tested_on()), width="content")
        if work.predicted is None and st.button(
            "Where is it wrong?",
            type="tertiary",
            icon=":material/troubleshoot:",
            help="Findings on the mistakes that it makes on rows that it has not seen.",
        ):
            threshold = model.threshold_ if isinstance(model, RuleClassifier) else None
            state.change(asking.ask_about_mistakes, modelling.held_out(work), threshold)
            if "refusal" in st.session_state:  # it made no mistake
                st.rerun()
            st.switch_page(steps.FINDINGS.script, query_params={state.TOKEN: state.token()})
