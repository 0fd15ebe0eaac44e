"""A few findings that tell the table's story."""

import streamlit as st

from ui.findings import beside, each_class, heading, listing
from ui.shared import steps

with steps.page(steps.FINDINGS) as work:
    steps.need_table(work)
    view = heading.show_heading(work)
    with st.container():
        story = None if view.is_each_class else listing.current_story(work, view.is_other_side)

    if view.is_each_class:
        each_class.show_each_class(work)
    elif story is not None:
        with st.container(horizontal=True, gap="medium"):  # on a narrow screen, one below the other
            with st.container(width=listing.WIDTH, gap="xsmall"):
                heading.show_summary(work, story)
                listing.show_findings(work, story)
                listing.show_footnotes(work, story)
            with st.container(width=beside.WIDTH, gap="xsmall"):
                beside.show_pictures(work, story.found)
