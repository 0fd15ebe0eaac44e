"""The table's own rows that the model flags."""

import streamlit as st

from ui.model import fitting
from ui.score import flagged
from ui.shared import steps

with steps.page(steps.FLAGGED) as work:
    st.header("Flagged rows", anchor=False)
    steps.need_table(work)
    if work.model_origin != "these settings":
        st.caption("The rows to follow up, with reasons. The list needs a model of this table.")
    model = fitting.fit_on_request(work)
    if model is not None and work.model_origin == "these settings" and flagged.is_tested(work):
        flagged.show_list(work, model)
