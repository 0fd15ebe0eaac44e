"""Fit a small rule model, and see how good it is."""

import streamlit as st

from ui.model import fitting, overview
from ui.shared import steps

with steps.page(steps.MODEL) as work:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.header("Build a rule model", anchor=False, width="stretch")
    steps.need_table(work)
    if work.current_model is None:
        st.caption(
            "A short list of weighted patterns that gives each row a chance of being in the class."
        )
    fitting.choose_options(work)
    model = fitting.fit_on_request(work)

    if model is not None:
        with heading:
            steps.link(steps.EXPLAIN, "Next: explain a row")
        overview.show_model(work, model)
