"""Score a new file with the model."""

import streamlit as st

from ui.score import scoring
from ui.shared import steps

with steps.page(steps.SCORE) as work:
    st.header("Score a new file", anchor=False)
    scoring.offer_model_files(work)
    model = steps.need_model(work)
    scoring.describe_model(work, model)
    if file := scoring.choose_file():
        scoring.show_scores(model, file)
