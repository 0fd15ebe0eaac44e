"""One pattern up close: as a sentence, without each condition, its rows and its neighbours."""

import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.search import PatternSearch, named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.covers import Positions
from contrastlens.findings.inspection import Inspection, Pattern, inspect_on
from contrastlens.items.conditions import format_value, merge_bounds
from contrastlens.plots.plane import path_figure
from ui.shared import charts, state, tables
from ui.shared.text import literal

ON_THE_PLANE = "On the plane, condition by condition"

_NUMBERS = ["positive_support", "negative_support", "confidence", "mean"]
_BORDER = 32
_MOST_SIMILAR = 200


def show_pattern(
    work: Workflow,
    search: PatternSearch | None,
    pattern: Pattern,
    folded: Positions | None = None,
    first_tab: str | None = None,
    place: str = "",
) -> None:
    """``place`` tells apart two of these on one page."""
    inspection = inspect_on(pattern, named_rows(work), brief=True)
    with st.container(border=True):
        st.text(str(inspection))
        with st.container(horizontal=True):
            _offer_steps(work, inspection, place)
        _offer_members(work, pattern)
        rows, exceptions, dropping, similar = st.tabs(
            ["Matching rows", "Exceptions", ON_THE_PLANE, "Similar patterns"],
            default=first_tab,
            key=f"inspected_{place}{first_tab}",
            on_change="rerun",
        )
        leading = list(
            dict.fromkeys([work.target, *(name for it in pattern for name in it.inputs)])
        )
        order = [*leading, *work.search_rows.table.columns.drop(leading)]
        prefix = f"{place}_" if place else ""
        if rows.open:
            with rows:
                tables.show_rows(
                    inspection.matching_rows()[order], f"{prefix}matching_rows.csv", 250
                )
        if exceptions.open:
            with exceptions:
                st.caption(f"The {literal(named_rows(work).other_rows)} that match.")
                tables.show_rows(inspection.exceptions()[order], f"{prefix}exceptions.csv", 250)
        if dropping.open:
            with dropping:
                _show_dropping(work, inspection, place)
        if similar.open and search:
            with similar:
                _show_similar(work, search, inspection, folded)


def _offer_steps(work: Workflow, inspection: Inspection, place: str) -> None:
    pattern = inspection.conditions
    is_pinned = any(set(pinned) == set(pattern) for pinned in work.pins)
    st.button(
        "Unpin" if is_pinned else "Pin",
        key=f"pin_{place}",
        icon=":material/push_pin:",
        on_click=state.change,
        args=(editing.toggle_pin, pattern),
        help="Pinned patterns stay through new searches, lead the report, and can feed the model.",
    )
    has_both = bool(inspection.positive_support and inspection.negative_support)
    can_ask = bool(inspection.mask.any()) if work.rows.is_amount else has_both
    st.button(
        "Look inside",
        key=f"look_inside_{place}",
        icon=":material/zoom_in:",
        on_click=state.change,
        args=(asking.look_inside, pattern),
        disabled=not can_ask,
        help="Ask the same question of only these rows."
        if can_ask
        else "These rows do not differ in their outcome, so there is nothing to contrast.",
    )


def _offer_members(work: Workflow, pattern: Pattern) -> None:
    for condition in merge_bounds(pattern):
        if condition.is_long:
            how = "left out" if condition.operator == "not in" else "included"
            title = literal(condition.title(work.names))
            with st.expander(f"All {len(condition.values):,} values of {title} that are {how}"):
                st.text(", ".join(map(format_value, condition.values)))


def _show_dropping(work: Workflow, inspection: Inspection, place: str) -> None:
    st.caption("What the pattern would match without each of its conditions.")
    alone = inspection.without_each()
    alone["rank"] = range(1, len(alone) + 1)
    tables.show_patterns(alone, named_rows(work), ["rank", "dropped", *_NUMBERS], _BORDER)
    charts.show(path_figure(inspection, work.limits, named_rows(work)), key=f"path_{place}")


def _show_similar(
    work: Workflow, search: PatternSearch, inspection: Inspection, folded: Positions | None
) -> None:
    limit = 10 if folded is None else min(len(folded), _MOST_SIMILAR) + 10
    closest = inspection.overlapping(search.patterns, limit)
    note = (
        f" {len(folded):,} match nearly the same rows and are folded under it."
        if folded is not None and len(folded)
        else ""
    )
    st.caption(f"The {len(closest):,} patterns that share most rows with this one.{note}")
    tables.show_patterns(closest, named_rows(work), ["pattern", "overlap", *_NUMBERS], _BORDER)
