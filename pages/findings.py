"""A few findings that tell the table's story."""

import streamlit as st

from ui.findings import details, listing
from ui.shared import steps

with steps.page(steps.FINDINGS) as work:
    steps.need_table(work)
    other_side = listing.show_heading(work)
    with st.container():
        story = listing.current_story(work, other_side)

    if story is not None:
        findings, beside = st.columns([13, 7], gap="medium")
        with findings:
            listing.show_summary(work, story)
            chosen = listing.show_findings(work, story)
            listing.show_footnotes(work, story)
        with beside.container(gap="xsmall"):
            if chosen is None:
                details.show_drivers(work, story.found)
            else:
                details.show_finding(work, story, chosen)
