"""The model by column: what matters most, beside what one column's values do."""

import streamlit as st

from contrastlens.analyses import explaining
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.plots.explaining import colours_for, effect_figure, importance_figure
from contrastlens.wording import listed
from ui.shared import charts
from ui.shared.text import literal


def show_by_column(work: Workflow, model: RuleClassifier) -> None:
    classes = model.fitted_.classes
    words = ClassWords(classes, explaining.names_for(work))
    left, right = st.columns([2, 3], gap="large")
    code = classes.scored[0]
    if len(classes.scored) > 1:
        code = left.selectbox("What marks out", classes.scored, format_func=words.name)
    label = classes.labels[code]
    effects = explaining.effects_of(work, model, label)
    if not effects:
        left.caption("No rule, and so no column, bears on this class.")
        return
    with left:
        charts.show(importance_figure(effects))
    with right:
        ranked = {f"{rank}. {effect.title}": effect for rank, effect in enumerate(effects, 1)}
        chosen = ranked[st.selectbox("The effect of", list(ranked), width=320)]
        colours = colours_for(classes, label, work.rows.target_name)
        charts.show(effect_figure(chosen, words.event(code), colours, effects))
        note = "▲2× is twice the odds of a typical row, and ▼2× half of them."
        if chosen.partners:
            partners = literal(listed(chosen.partners, most=4))
            note += f" These are averages: in a single row, it also depends on {partners}."
        st.caption(note)
