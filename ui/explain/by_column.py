"""The model by column: what matters most, beside what one column's values do."""

import streamlit as st

from contrastlens.analyses import explaining
from contrastlens.analyses.workflow import Workflow
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.yardsticks import yardsticks_of
from contrastlens.plots.explaining import colours_on, effect_figure, effect_key, importance_figure
from contrastlens.wording import listed
from ui.shared import charts
from ui.shared.text import literal


def show_by_column(work: Workflow, model: RuleModel) -> None:
    sticks = {it.name: it for it in yardsticks_of(model, explaining.names_for(work))}
    left, right = st.columns([2, 3], gap="large")
    stick = explaining.yardstick_of(work, model)
    if len(sticks) > 1:
        stick = sticks[left.selectbox("What marks out", list(sticks), stick.card)]
    effects = explaining.effects_of(work, model, stick)
    if not effects:
        left.caption("No rule, and so no column, bears on the prediction.")
        return
    with left:
        charts.show(importance_figure(effects))
    with right:
        ranked = {f"{rank}. {effect.title}": effect for rank, effect in enumerate(effects, 1)}
        chosen = ranked[st.selectbox("The effect of", list(ranked), width=320)]
        colours = colours_on(model, stick, work.rows.target_name)
        charts.show(effect_figure(chosen, stick, colours, effects))
        note = effect_key(stick)
        if chosen.partners:
            note += f" In a single row, it also depends on {listed(chosen.partners, most=4)}."
        st.caption(literal(note))
