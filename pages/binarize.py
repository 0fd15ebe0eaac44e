"""See and adjust the yes/no conditions that patterns are made of."""

import streamlit as st

from ui.binarize import binarizing
from ui.shared import steps

with steps.page(steps.BINARIZE) as work:
    st.header("Conditions", anchor=False)
    steps.need_table(work)
    st.caption(
        "Patterns are made of yes/no conditions, such as “age > 30”. The defaults usually work. "
        "Findings and the model may cut a column at other values too."
    )
    binarizing.choose_settings(work)

    with st.container(border=True):
        controls, histogram = st.columns([1, 2])
        with controls:
            plan = binarizing.choose_column(work)
            binarizing.edit_column(work, plan)
        with histogram:
            binarizing.show_histogram(work, plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        binarizing.show_totals(work)
        steps.link(steps.PATTERNS, "**Find the patterns**")
    binarizing.show_lists(work, plan)
