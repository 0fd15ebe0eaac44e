"""Step 4: fit a small rule model, and see how good it is."""

import streamlit as st

from contrastlens.wording import plural
from ui.model import fitting, quality
from ui.shared import steps

with steps.page(steps.MODEL) as work:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.header("Build a rule model", anchor=False, width="stretch")
    steps.need_table(work)
    st.caption(
        "A short list of weighted patterns that gives each row a chance of being in the class."
    )
    fitting.choose_options(work)
    model = fitting.fit_on_request(work)

    if model is not None:
        with heading:
            steps.link(steps.EXPLAIN, "Next: explain a row")
        if work.model_origin == "these settings":
            st.subheader("How good is it?", anchor=False)
            with st.container():
                quality.show_quality(work, model)
        st.subheader(f"Its {plural(len(model.rules_), 'rule')}", anchor=False)
        fitting.show_rules(work, model)
