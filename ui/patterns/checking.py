"""Is it real? Held-out rows, and shuffled labels."""

import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.search import PatternSearch, named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.browse import brief_labels
from contrastlens.validation.structure import DEFAULT_SHARE
from contrastlens.wording import percent
from ui.shared import jobs, state, tables
from ui.shared.text import literal, quoted

_COLUMNS = ["rank", "pattern", "confidence", "mean", "held_out", "confirmed"]


def show_checks(work: Workflow, search: PatternSearch | None) -> None:
    st.markdown(
        "A search tries so many patterns that some look good by luck. Two checks tell them apart."
    )
    with st.container(border=True):
        st.markdown("**Do the patterns hold on rows that the search never saw?**")
        _choose_held_rows(work)
        if search:
            _show_confirmed(work, search)
    with st.container(border=True):
        st.markdown("**How many patterns would the same settings find in pure noise?**")
        noise = jobs.result(
            "noise", "patterns", work.shuffle, button="Shuffle the labels and search"
        )
        if noise and search:
            st.markdown(
                f"{literal(noise)} With the real labels they find {len(search.patterns):,}."
            )


def _choose_held_rows(work: Workflow) -> None:
    def hold(share: float | None) -> None:
        state.change(editing.set_holdout, share)

    st.toggle(
        "Hold out rows to test the patterns on",
        **state.bound(
            "holds_out", work.holdout is not None, lambda on: hold(DEFAULT_SHARE if on else None)
        ),
    )
    if timeline := work.timeline:
        st.toggle(
            f"Test on later rows, by {quoted(work.names.column(timeline.column))}",
            **state.bound(
                "tests_later",
                bool(work.time and work.holdout),
                lambda on: state.change(_test_later, timeline.column if on else None),
            ),
        )
        if timeline.drift_note and not work.time:
            st.caption(literal(timeline.drift_note))
    if work.holdout is not None:
        shares = sorted({0.2, DEFAULT_SHARE, 0.4, 0.5, work.holdout})
        edit = state.bound("holdout", work.holdout, hold)
        st.select_slider("Share held out", shares, format_func=percent, width=300, **edit)


def _test_later(work: Workflow, column: str | None) -> Workflow:
    """The limits stay, so that the same search is tested."""
    if column and work.holdout is None:
        work = editing.set_holdout(work, DEFAULT_SHARE)
    return editing.set_roles(work, time=column).replace(constraints=work.limits)


def _show_confirmed(work: Workflow, search: PatternSearch) -> None:
    if search.checks is None or not work.held_rows or not len(search.patterns):
        return
    st.markdown(
        f"**{search.checks['confirmed'].sum():,} of {len(search.patterns):,}** patterns are "
        f"confirmed on {sum(work.held_rows.class_sizes):,} held-out rows. Tested on "
        f"{literal(work.structure.held_out_words)}. The more patterns are tested, the stricter "
        "the test. The shortlist:"
    )
    labels = brief_labels(search.shortlist.patterns, work.names)
    tables.show_patterns(
        search.shortlist_frame().assign(pattern=labels), named_rows(work), _COLUMNS, inset=32
    )
