"""Step 5: see why one row gets its prediction."""

import streamlit as st

from contrastlens.model.explaining.explanation import explain_row
from ui.explain import explaining, picking
from ui.shared import steps

VIEWS = ["Why", "What if", "Smallest change", "Near misses"]

with steps.page(steps.EXPLAIN) as work:
    st.header("Why this prediction?", anchor=False)
    steps.need_table(work)
    model = steps.need_model(work)
    scored = picking.score_rows(work, model)
    with st.container():
        position = picking.pick_row(work, scored)

    if position is not None:
        row = work.table.frame.iloc[[position]]
        explanation = explain_row(model, row)
        explaining.show_verdict(work, scored, position, explanation)
        waterfall = explaining.choose_class(explanation)

        why, what_if, change, misses = st.tabs(VIEWS, key="question", on_change="rerun")
        if why.open:
            with why:
                explaining.show_why(work, model, waterfall)
        if what_if.open:
            with what_if:
                explaining.show_what_if(work, model, row, explanation)
        if change.open:
            with change:
                explaining.show_smallest_change(model, row)
        if misses.open:
            with misses:
                explaining.show_near_misses(waterfall)
