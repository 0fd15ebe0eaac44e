"""Fit a small rule model, and see how good it is."""

import streamlit as st

from ui.model import fitting, overview
from ui.shared import steps

with steps.page(steps.MODEL) as work:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.header("Build a rule model", anchor=False, width="stretch")
    steps.need_table(work)
    if work.current_model is None:
        gives = "an expected amount" if work.rows.is_amount else "a chance of being in the class"
        st.caption(f"A short list of weighted patterns that gives each row {gives}.")
    fitting.choose_options(work)
    model = fitting.fit_on_request(work)

    if model is not None:
        with heading:
            steps.link(steps.EXPLAIN, "Next: explain a row")
        overview.show_model(work, model)
