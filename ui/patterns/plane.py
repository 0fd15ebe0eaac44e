"""The support plane on the Patterns page, and the markers that are selected on it."""

import secrets
import time
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import streamlit as st

from contrastlens.analyses.search import Search, find_reach, is_whole_class, named_rows, reach_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import inspect_on
from contrastlens.items.matrix import Mask
from contrastlens.mining.reach import Reach
from contrastlens.plots.markers import Markers, merge_patterns
from contrastlens.plots.plane import plane_figure
from contrastlens.wording import plural
from ui.shared import charts, jobs

ALL_PATTERNS = "All patterns"

_HEIGHT = 330  # leaves the first patterns in sight on a laptop
# A running script starves the thread that sends its output, so without a pause a new plane
# reaches the browser only together with the rest of the page.
_HEAD_START_SECONDS = 0.08
_HOW_TO_READ = (
    "Patterns with equal or nearby counts share a marker. Click one, or draw with the lasso, to "
    "list them. Point at the line of the best to see what purity can be had with how many rows."
)


@dataclass
class Selection:
    """It lives with one search, so it can never point into another."""

    markers: Markers
    chosen: tuple[int, ...] = ()
    # Streamlit keeps a widget's selection when its data changes, so keys must change with it.
    key: str = field(default_factory=lambda: secrets.token_hex(4))

    @property
    def mask(self) -> Mask:
        if not self.chosen:
            return np.ones(len(self.markers.of_pattern), dtype=bool)
        return np.isin(self.markers.of_pattern, self.chosen)

    def clear(self) -> None:
        self.chosen = ()
        st.session_state["plane_resets"] = st.session_state.get("plane_resets", 0) + 1


def selection_of(work: Workflow, search: Search) -> Selection:
    def unselected() -> Selection:
        return Selection(merge_patterns(search.patterns, search.shortlist.positions.tolist()))

    return work.remember("patterns", "selection", unselected)


def show_plane(work: Workflow, search: Search) -> None:
    is_new = work.recall("patterns", "selection") is None
    patterns, selection, rows = search.patterns, selection_of(work, search), named_rows(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        count = plural(0 if is_whole_class(patterns) else len(patterns), "pattern")
        count += "" if patterns.complete else " so far"
        st.subheader(count, anchor=False, width="stretch", help=_HOW_TO_READ)
        if selection.chosen:
            label = f"Clear selection ({selection.mask.sum():,})"
            st.button(label, on_click=selection.clear, icon=":material/close:", type="tertiary")
        whole = st.toggle("Whole plane", key="whole_plane", persist_state="session")
    key = f"plane_{selection.key}_{st.session_state.get('plane_resets', 0)}"

    def select() -> None:
        points = st.session_state[key]["selection"]["points"]
        selection.chosen = tuple(
            sorted({int(it["customdata"]) for it in points if "customdata" in it})
        )
        if selection.chosen:
            st.session_state["view"] = ALL_PATTERNS

    chart, below = st.container(height=_HEIGHT, border=False), st.container()
    with below:
        name = f"reach_{work.limits.max_length}"
        reach: Reach | None = jobs.result(name, "scope", partial(find_reach, work))
    figure = plane_figure(
        patterns,
        selection.markers,
        rows,
        search.shortlist.positions.tolist(),
        reach=reach and reach.including(patterns),
        finding=inspect_on(work.explored, rows) if work.explored else None,
        whole=whole,
        height=_HEIGHT,
    )
    with chart:
        charts.show(figure, tools=True, key=key, on_select=select)
    shows_reach = whole or work.explored or not selection.markers.by_length
    note = reach_note(reach) if reach and shows_reach else ""
    below.caption(f"Higher and further left is better. {note}")
    if is_new:
        time.sleep(_HEAD_START_SECONDS)
