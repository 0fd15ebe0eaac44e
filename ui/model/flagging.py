"""The threshold, chosen by what the analyst will do with the flagged rows."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from contrastlens.analyses import modelling
from contrastlens.analyses.modelling import Flagging
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.results import Evaluation
from contrastlens.model.evaluation.sentences import cost_sentence
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.plots.model import quality_figure
from contrastlens.wording import percent
from ui.shared import charts, state, steps
from ui.shared.text import literal

_WAYS = {
    "balance": "Balance misses against false alarms",
    "costs": "By what the two mistakes cost",
    "capacity": "By how many rows can be followed up",
    "chance": "From a chance that I choose",
}


def show_flagging(work: Workflow) -> None:
    model, evaluation = work.model, modelling.evaluation_of(work)
    assert isinstance(model, RuleClassifier) and isinstance(evaluation, Evaluation | None)
    left, right = st.columns([2, 3], gap="large")
    with left:
        flagging = modelling.flagging_of(work)
        _choose(flagging, sum(model.fitted_.class_rows))
        _show_outcome(work, model, flagging)
        if evaluation is not None and flagging.way == "costs":
            costs = (flagging.missed, flagging.false_alarm)
            st.caption(cost_sentence(evaluation, model.max_rules, model.threshold, *costs))
        steps.link(steps.FLAGGED, "See the flagged rows")
    if evaluation is not None:
        with right:
            charts.show(quality_figure(evaluation, model.max_rules, model.threshold, work.names))


def _choose(flagging: Flagging, n_rows: int) -> None:
    def edit(name: str, value: Any) -> None:
        state.change(modelling.set_flagging, replace(flagging, **{name: value}))

    def field(name: str, kind: type = int) -> dict[str, Any]:
        return state.bound(f"flagging_{name}", kind(getattr(flagging, name)), partial(edit, name))

    way = state.bound_choice("flagging_way", _WAYS, flagging.way, partial(edit, "way"))
    st.radio("Flag rows", **way)
    if flagging.way == "costs":
        with st.container(horizontal=True):
            for name, label in (("missed", "A miss costs"), ("false_alarm", "A false alarm costs")):
                st.number_input(label, min_value=0.0, step=1.0, format="%g", **field(name, float))
    elif flagging.way == "capacity":
        capacity = state.bound_number(
            "flagging_capacity", flagging.capacity, partial(edit, "capacity"), 1, n_rows
        )
        st.number_input(f"Rows to follow up, of {n_rows:,}", **capacity)
    elif flagging.way == "chance":
        st.slider(
            "Predict the class from a chance of",
            1,
            99,
            format="%d%%",
            help="A value that you tune on the held-out figures makes them slightly optimistic.",
            **field("percent"),
        )


def _show_outcome(work: Workflow, model: RuleClassifier, flagging: Flagging) -> None:
    classes, flagged = model.fitted_.classes, modelling.count_flagged(work, model)
    chance = ClassWords(classes, work.names).chance_of(classes.scored[0])
    text = (
        f"It flags a row when the {chance} is at least {percent(model.threshold_ or 0)}: "
        f"{flagged:,} of this table's {sum(model.fitted_.class_rows):,} rows, by the final model."
    )
    if flagging.way == "capacity" and flagged > flagging.capacity:
        text += " It cannot tell these apart; a model with more rules may."
    st.markdown(literal(text))
    if modelling.evaluation_of(work) is not None:
        st.caption("Flagged rows goes by held-out chances, so its count can differ.")
