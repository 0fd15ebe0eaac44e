"""The support plane on the Patterns page, and the markers that are selected on it."""

import secrets
import time
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from contrastlens.analyses.search import Search, find_reach, is_whole_class, named_rows, reach_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import inspect_on
from contrastlens.items.matrix import Mask
from contrastlens.mining.reach import Reach
from contrastlens.plots.markers import Markers, merge_patterns
from contrastlens.plots.plane import plane_figure
from contrastlens.wording import plural
from ui.patterns import live_chart, searching
from ui.shared import jobs

ALL_PATTERNS = "All patterns"

_HEIGHT = 330  # leaves the first patterns in sight on a laptop
# Without a pause, the browser would work through the rest of the page before it draws a new plane.
_HEAD_START_SECONDS = 0.13
_WHOLE = "whole_plane"
_HOW_TO_READ = (
    "Patterns with equal or nearby counts share a marker. Click one, or draw with the lasso, to "
    "list them. Point at the line of the best to see what purity can be had with how many rows."
)


@dataclass
class Selection:
    """It lives with one search, so it can never point into another."""

    markers: Markers
    chosen: tuple[int, ...] = ()
    clearings: int = 0
    was_shown: bool = False
    # Streamlit keeps a widget's selection when its data changes, so keys must change with it.
    key: str = field(default_factory=lambda: secrets.token_hex(4))

    @property
    def mask(self) -> Mask:
        if not self.chosen:
            return np.ones(len(self.markers.of_pattern), dtype=bool)
        return np.isin(self.markers.of_pattern, self.chosen)

    def choose(self, markers: list[int]) -> None:
        self.chosen = tuple(sorted(set(markers)))
        if self.chosen:
            st.session_state["view"] = ALL_PATTERNS

    def clear(self) -> None:
        self.chosen = ()
        self.clearings += 1


def selection_of(work: Workflow, search: Search) -> Selection:
    def unselected() -> Selection:
        return Selection(merge_patterns(search.patterns, search.shortlist.positions.tolist()))

    return work.remember("patterns", "selection", unselected)


def figure_ahead(work: Workflow) -> go.Figure | None:
    """The plane, if it can be made before the page sends anything.

    The browser goes over the whole page for each batch that it gets, so one batch is quickest.
    """
    search = searching.quick_search(work)
    reach = search and work.recall("scope", _reach_name(work))
    return _figure(work, search, reach) if search and reach else None


def show_plane(work: Workflow, search: Search, ahead: go.Figure | None) -> None:
    patterns, selection = search.patterns, selection_of(work, search)
    with st.container(horizontal=True, vertical_alignment="center"):
        count = plural(0 if is_whole_class(patterns) else len(patterns), "pattern")
        count += "" if patterns.complete else " so far"
        st.subheader(count, anchor=False, width="stretch", help=_HOW_TO_READ)
        if selection.chosen:
            label = f"Clear selection ({selection.mask.sum():,})"
            st.button(label, on_click=selection.clear, icon=":material/close:", type="tertiary")
        whole = st.toggle("Whole plane", key=_WHOLE, persist_state="session")
    chart, below = st.container(height=_HEIGHT, border=False), st.container()
    with below:
        reach: Reach | None = jobs.result(_reach_name(work), "scope", partial(find_reach, work))
    with chart:
        figure = ahead or _figure(work, search, reach)
        live_chart.show(figure, "plane", f"{selection.key}_{selection.clearings}", selection.choose)
    shows_reach = whole or work.explored or not selection.markers.by_length
    note = reach_note(reach) if reach and shows_reach else ""
    below.caption(f"Higher and further left is better. {note}")
    if not selection.was_shown:
        selection.was_shown = True
        time.sleep(_HEAD_START_SECONDS)


def _reach_name(work: Workflow) -> str:
    return f"reach_{work.limits.max_length}"


def _figure(work: Workflow, search: Search, reach: Reach | None) -> go.Figure:
    rows = named_rows(work)
    return plane_figure(
        search.patterns,
        selection_of(work, search).markers,
        rows,
        search.shortlist.positions.tolist(),
        reach=reach and reach.including(search.patterns),
        finding=inspect_on(work.explored, rows) if work.explored else None,
        whole=st.session_state.get(_WHOLE, False),
        height=_HEIGHT,
    )
