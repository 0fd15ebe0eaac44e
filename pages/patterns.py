"""Step 3: set limits, and browse the patterns that meet them."""

import streamlit as st

from ui.patterns import browsing, checking, composing, limits, plane, searching
from ui.shared import steps
from ui.shared.text import quoted

VIEWS = [
    "Shortlist",
    plane.ALL_PATTERNS,
    "Pinned",
    "Your own",
    "Is it real?",
    "Columns and gaps",
    "How the search went",
]

with steps.page(steps.PATTERNS) as work:
    steps.need_items(work)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.header(
            f"What sets {quoted(work.rows.target_name)} apart?", anchor=False, width="stretch"
        )
        steps.link(steps.MODEL, "Next: build a model")
    with st.container():
        searching.suggest_limits(work)

    sliders, result = st.columns([1, 2], gap="medium")
    with sliders.container(gap="xsmall"):
        limits.show_sliders(work)
    with result:
        search = searching.current_search(work)
        found = search if search and searching.show_outcome(work, search) else None
        if found:
            plane.show_plane(work, found)

    headline = st.empty()  # the chosen pattern, in sight without scrolling
    shortlist, every, pinned, own, real, gaps, how = st.tabs(VIEWS, key="view", on_change="rerun")
    if shortlist.open and found:
        with shortlist:
            browsing.show_shortlist(work, found, headline)
    if every.open and found:
        with every:
            browsing.show_all(work, found, headline)
    if pinned.open:
        with pinned:
            browsing.show_pinned(work, found)
    if own.open:
        with own:
            composing.compose(work, found)
    if real.open:
        with real:
            checking.show_checks(work, search)
    if gaps.open and found:
        with gaps:
            browsing.show_coverage(work, found)
    if how.open and search:
        with how:
            searching.show_statistics(work, search)
