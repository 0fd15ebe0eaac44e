"""One pattern up close: as a sentence, without each condition, its rows and its neighbours."""

import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.search import Search
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.covers import Positions
from contrastlens.findings.inspection import Inspection, Pattern, inspect_on
from contrastlens.plots.plane import path_figure
from ui.shared import charts, state, tables
from ui.shared.text import quoted

ON_THE_PLANE = "On the plane, condition by condition"

_NUMBERS = ["positive_support", "negative_support", "confidence"]
_MOST_SIMILAR = 200


def show_pattern(
    work: Workflow,
    search: Search | None,
    pattern: Pattern,
    folded: Positions | None = None,
    first_tab: str | None = None,
) -> str:
    """Returns the pattern's sentence."""
    inspection = inspect_on(pattern, work.search_rows)
    with st.container(border=True):
        sentence, pin = st.columns([7, 1], vertical_alignment="center")
        sentence.text(str(inspection))
        is_pinned = any(set(pinned) == set(pattern) for pinned in work.pins)
        pin.button(
            "Unpin" if is_pinned else "Pin",
            icon=":material/push_pin:",
            on_click=state.change,
            args=(editing.toggle_pin, pattern),
            help="Pinned patterns stay through new searches, and can feed the model.",
            width="stretch",
        )
        rows, exceptions, dropping, similar = st.tabs(
            ["Matching rows", "Exceptions", ON_THE_PLANE, "Similar patterns"],
            default=first_tab,
            key=f"inspected_{first_tab}",
            on_change="rerun",
        )
        leading = list(dict.fromkeys([work.target, *(condition.column for condition in pattern)]))
        order = [*leading, *work.search_rows.table.columns.drop(leading)]
        if rows.open:
            with rows:
                tables.show_rows(inspection.matching_rows()[order], "matching_rows.csv", 250)
        if exceptions.open:
            with exceptions:
                st.caption(f"Rows that match but are {quoted(work.rows.other_name)}.")
                tables.show_rows(inspection.exceptions()[order], "exceptions.csv", 250)
        if dropping.open:
            with dropping:
                _show_dropping(work, inspection)
        if similar.open and search:
            with similar:
                _show_similar(work, search, inspection, folded)
    return str(inspection)


def _show_dropping(work: Workflow, inspection: Inspection) -> None:
    left, right = st.columns(2)
    with left:
        st.caption("What the pattern would match without each of its conditions.")
        alone = inspection.without_each()
        alone["rank"] = range(1, len(alone) + 1)
        tables.show_patterns(alone, work.rows, ["rank", "dropped", *_NUMBERS])
    with right:
        charts.show(path_figure(inspection, work.limits, work.search_rows))


def _show_similar(
    work: Workflow, search: Search, inspection: Inspection, folded: Positions | None
) -> None:
    limit = 10 if folded is None else min(len(folded), _MOST_SIMILAR) + 10
    closest = inspection.overlapping(search.patterns, limit)
    note = (
        f" {len(folded):,} match nearly the same rows and are folded under it."
        if folded is not None and len(folded)
        else ""
    )
    st.caption(f"The {len(closest):,} patterns that share most rows with this one.{note}")
    tables.show_patterns(closest, work.rows, ["pattern", "overlap", *_NUMBERS])
