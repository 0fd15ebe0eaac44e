"""See why one row gets its prediction."""

import streamlit as st

from contrastlens.analyses.picking import score_rows
from ui.explain import changing, explaining, picking, what_if
from ui.shared import steps

VIEWS = {
    "Why": explaining.show_why,
    "What if": what_if.show_what_if,
    "Smallest change": changing.show_smallest_change,
    "Rule by rule": explaining.show_rules,
    "Near misses": explaining.show_near_misses,
}

with steps.page(steps.EXPLAIN) as work:
    st.header("Why this prediction?", anchor=False)
    steps.need_table(work)
    model = steps.need_model(work)
    scored = score_rows(work, model)
    with st.container():
        line = st.container(horizontal=True, vertical_alignment="center")
        position = picking.pick_row(work, scored, line)

    if position is not None:
        case = explaining.Case.of(work, model, position)
        with line:
            explaining.offer_for_report(case)
        with st.container():  # holds its place, or the tabs would reset as a warning comes
            explaining.show_verdict(case, scored)
        tabs = st.tabs(list(VIEWS), key="question", on_change="rerun")
        for tab, show in zip(tabs, VIEWS.values(), strict=True):
            if tab.open:
                with tab:
                    show(case)
