"""Is it real? Held-out rows, and shuffled labels."""

import streamlit as st

from contrastlens.analyses.search import Search
from contrastlens.analyses.workflow import Workflow
from ui.patterns import limits
from ui.shared import jobs, tables

_COLUMNS = ["rank", "pattern", "confidence", "held_out", "confirmed"]


def show_checks(work: Workflow, search: Search | None) -> None:
    st.markdown(
        "A search tries so many patterns that some look good by luck. Two checks tell them apart."
    )
    with st.container(border=True):
        st.markdown("**Do the patterns hold on rows that the search never saw?**")
        limits.holdout_switch(work)
        if search and search.checks is not None and work.held_rows and len(search.patterns):
            st.markdown(
                f"**{search.checks['confirmed'].sum():,} of {len(search.patterns):,}** patterns "
                f"are confirmed on {len(work.held_rows.is_target):,} held-out rows. The more "
                "patterns are tested, the stricter the test. The shortlist:"
            )
            tables.show_patterns(search.shortlist_frame(), work.rows, _COLUMNS)
    with st.container(border=True):
        st.markdown("**How many patterns would the same settings find in pure noise?**")
        noise = jobs.result(
            "noise", "patterns", work.shuffle, button="Shuffle the labels and search"
        )
        if noise and search:
            st.markdown(f"{noise} With the real labels they find {len(search.patterns):,}.")
