"""A few findings that tell the table's story."""

import streamlit as st

from ui.shared import steps
from ui.shared.text import quoted

with steps.page(steps.FINDINGS) as work:
    steps.need_table(work)
    st.header(f"What sets {quoted(work.rows.target_name)} apart?", anchor=False)
    steps.link(steps.PATTERNS, "See every pattern")
