"""Running the search, and saying how it ended."""

from functools import partial

import pandas as pd
import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.search import (
    PatternSearch,
    describe_yield,
    incomplete_note,
    is_whole_class,
    named_rows,
)
from contrastlens.analyses.workflow import Workflow
from contrastlens.mining.advice import advise
from contrastlens.mining.counting import count_jumping
from contrastlens.wording import plural
from ui.patterns import limits
from ui.shared import jobs, state
from ui.shared.text import literal


def suggest_limits(work: Workflow) -> None:
    with st.empty():  # holds the spinner's place
        if work.recall("scope", "suggested") is None:
            with st.spinner("Choosing limits that suit this table. The first start takes longer."):
                work.suggested  # noqa: B018  (computed here, under the spinner)


def current_search(work: Workflow) -> PatternSearch | None:
    """The search for these very settings, or None while it runs."""
    search: PatternSearch | None = jobs.result(
        "search", "patterns", partial(PatternSearch.run, work)
    )
    return search


def quick_search(work: Workflow) -> PatternSearch | None:
    """The same search, if it can be had without a spinner or a progress bar."""
    if work.recall("scope", "suggested") is None:
        return None
    search: PatternSearch | None = jobs.quick_result(
        "search", "patterns", partial(PatternSearch.run, work)
    )
    return search


def has_patterns(search: PatternSearch) -> bool:
    return len(search.patterns) > 0 and not is_whole_class(search.patterns)


def show_outcome(work: Workflow, search: PatternSearch) -> None:
    """Says if the result is incomplete or noise, and what to change if it is empty."""
    patterns = search.patterns
    if search.noise_note:
        st.warning(literal(search.noise_note), icon=":material/casino:")
    if note := incomplete_note(patterns):
        st.warning(f"{note} Tighten a limit for a complete result.")
        if patterns.stop_reason == "cancelled":
            st.button("Search again", on_click=work.forget, args=("patterns",))
    if is_whole_class(patterns):
        st.info(
            f"The table as a whole already meets these limits for "
            f"{literal(named_rows(work).target_rows)}, "
            "so no condition is needed. Ask for more:"
        )
    elif patterns.complete and not len(patterns):
        st.info("No pattern meets all of these limits. Loosen one:")
    else:
        return
    with st.container(horizontal=True):
        _show_advice(work, search)


def offer_statistics(work: Workflow, search: PatternSearch) -> None:
    box = st.expander("How the search went", key="statistics", on_change="rerun")
    if box.open:
        with box:
            _show_statistics(work, search)


def _show_statistics(work: Workflow, search: PatternSearch) -> None:
    stats = search.patterns.stats
    st.markdown(
        f"The search took **{stats.seconds:.3f} s** on {plural(stats.threads, 'thread')} and "
        f"extended **{stats.nodes:,}** partial patterns (nodes). It could skip the rest:"
    )
    prunings = {
        "Too few target rows were left (support)": stats.pruned_support,
        "Too many exceptions would remain (lower bound)": stats.pruned_bound,
        "A condition was idle (negative-conservative)": stats.pruned_conservative,
        "The pattern already met the limits (minimality)": stats.pruned_minimal,
        "Found, but dropped because a part of it is enough (final filter)": stats.non_minimal,
    }
    st.dataframe(
        pd.DataFrame({"Why a branch ended": prunings.keys(), "Times": prunings.values()}),
        hide_index=True,
        column_config={"Times": st.column_config.NumberColumn(format="localized")},
    )
    if work.limits.max_negative == 0:
        _offer_count(work)
    else:
        st.caption("With exceptions at 0, you can also count all patterns, minimal or not.")


def _show_advice(work: Workflow, search: PatternSearch) -> None:
    with st.spinner("Trying other limits"):
        options = work.remember("patterns", "advice", lambda: advise(search.patterns))
    for number, option in enumerate(options):
        changes = " and ".join(limits.describe_limit(*change) for change in option.changes.items())
        st.button(
            f"Set {changes} ({describe_yield(option)})",
            key=f"advice_{number}",
            on_click=state.change,
            args=(editing.set_limits,),
            kwargs=dict(option.changes),
        )
    if work.require or work.forbid:
        st.button(
            "Clear what is required or forbidden",
            on_click=state.change,
            args=(editing.set_scope,),
            kwargs={"require": (), "forbid": ()},
        )
    elif not options:
        st.caption("No looser limits help. Try other cuts or more columns on the Conditions page.")


def _offer_count(work: Workflow) -> None:
    least = work.class_sizes[0] + 1
    if (allowed := work.limits.allowed(*work.class_sizes))[-1] >= 0:
        least = int((allowed >= 0).argmax())
    task = partial(count_jumping, work.scope.matrix, work.search_rows.is_target, least)
    total = jobs.result("count", "patterns", task, button="Count all patterns without exceptions")
    if total is not None:
        ignored = " Length and required conditions are not limited in this count."
        st.markdown(
            f"**{total:,}** patterns, minimal or not, match at least {least:,} "
            f"{literal(named_rows(work).target_rows)} and no other row."
            + (
                ignored
                if work.limits.max_length or work.require
                else " The minimal ones stand for them all."
            )
        )
