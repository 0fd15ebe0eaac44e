"""Set limits, and browse the patterns that meet them."""

import streamlit as st

from contrastlens.analyses.search import pooling_note, search_title
from ui.patterns import browsing, checking, composing, limits, plane, searching
from ui.shared import state, steps
from ui.shared.text import literal

VIEWS = ["Shortlist", plane.ALL_PATTERNS, "Pinned and your own", "Is it real?"]

figure = plane.figure_ahead(state.current())
with steps.page(steps.PATTERNS) as work:
    steps.need_items(work)
    title = search_title(work.rows.named(work.names))

    sliders, result = st.columns([1 - plane.SHARE_OF_PAGE, plane.SHARE_OF_PAGE], gap="medium")
    sliders.header(literal(title), anchor=False)
    if note := pooling_note(work.rows):
        sliders.caption(literal(note))
    with result.container(gap="xsmall"):  # first, since it is what a slider's user waits for
        searching.suggest_limits(work)
        search = searching.current_search(work)
        found = search if search and searching.has_patterns(search) else None
        if search:
            plane.show_plane(work, search, figure, title)
    with sliders.container(gap="xsmall"):
        limits.show_split(work)
        limits.show_sliders(work)
        steps.link(steps.MODEL, "Next: build a model")
    with st.container():
        if search:
            searching.show_outcome(work, search)

    shortlist, every, own, real = st.tabs(VIEWS, key="view", on_change="rerun")
    if shortlist.open and found:
        with shortlist:
            browsing.show_shortlist(work, found)
    if every.open and search:
        with every:
            if found:
                browsing.show_all(work, found)
                browsing.offer_coverage(work, found)
            searching.offer_statistics(work, search)
    if own.open:
        with own:
            composing.show_own(work, found)
    if real.open:
        with real:
            checking.show_checks(work, search)
