"""The support plane on the Patterns page, and the markers that are selected on it."""

import secrets
from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from contrastlens.analyses.search import Search
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.matrix import Mask
from contrastlens.plots.markers import Markers, merge_patterns
from contrastlens.plots.plane import plane_figure
from contrastlens.wording import plural
from ui.shared import charts

ALL_PATTERNS = "All patterns"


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
    return work.remember(
        "patterns", "selection", lambda: Selection(merge_patterns(search.patterns))
    )


def show_plane(work: Workflow, search: Search) -> None:
    patterns, selection = search.patterns, selection_of(work, search)
    with st.container(horizontal=True, vertical_alignment="center"):
        found = plural(len(patterns), "pattern") + ("" if patterns.complete else " so far")
        st.subheader(found, anchor=False, width="stretch")
        if selection.chosen:
            label = f"Clear selection ({selection.mask.sum():,})"
            st.button(label, on_click=selection.clear, icon=":material/close:")
        whole = st.toggle("Whole plane", key="whole_plane", persist_state="session")
    key = f"plane_{selection.key}_{st.session_state.get('plane_resets', 0)}"

    def select() -> None:
        points = st.session_state[key]["selection"]["points"]
        selection.chosen = tuple(
            sorted({int(it["customdata"]) for it in points if "customdata" in it})
        )
        if selection.chosen:
            st.session_state["view"] = ALL_PATTERNS

    figure = plane_figure(
        patterns,
        selection.markers,
        work.search_rows,
        search.shortlist.positions.tolist(),
        whole=whole,
    )
    charts.show(figure, tools=True, key=key, on_select=select)
    merged = "nearby" if selection.markers.is_binned else "equal"
    st.caption(
        f"Higher and further left is better. Patterns with {merged} counts share a marker. "
        "Click or lasso to list them."
    )
