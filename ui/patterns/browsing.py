"""The lists of patterns under the plane."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contrastlens.analyses.search import Search
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.patterns import encode_patterns
from contrastlens.findings import browse
from contrastlens.findings.covers import Positions
from contrastlens.findings.inspection import compare, conditions_of
from contrastlens.plots.columns import usage_figure
from contrastlens.wording import percent, plural
from ui.patterns import inspecting, plane
from ui.shared import charts, steps, tables
from ui.shared.text import quoted

_PAGE_SIZE = 500
_SLOW_TO_WRITE = 300_000
_NUMBERS = ["pattern", "positive_support", "negative_support", "confidence"]
_HELD_OUT = ["held_out", "confirmed"]
_SORT_LABELS = {
    "chi2": "Strongest evidence",
    "positive_support": "Most target rows",
    "confidence": "Highest purity",
    "negative_support": "Fewest exceptions",
    "length": "Shortest",
}
_FORMATS = {"CSV": ".csv", "Excel": ".xlsx", "JSON": ".json", "SQL": ".sql"}


def show_shortlist(work: Workflow, search: Search, headline: DeltaGenerator) -> None:
    chosen = search.shortlist
    if not len(chosen):
        st.info("No pattern is purer than the table as a whole. Set a limit on purity.")
        return
    st.caption(
        f"Strong patterns that cover different rows: together {percent(chosen.coverage[-1])} of "
        f"the {quoted(work.rows.target_name)} rows. Tick one to inspect it."
    )
    columns = ["rank", *_NUMBERS, *_HELD_OUT, "added_rows", "coverage", "similar_patterns"]
    key = f"shortlist_{plane.selection_of(work, search).key}"
    row = _pick(search.shortlist_frame(), work, columns, key)
    _downloads(work, search, {"the shortlist": chosen.positions})
    pattern = conditions_of(search.patterns, int(chosen.positions[row]))
    sentence = inspecting.show_pattern(work, search, pattern, folded=chosen.similar[row])
    headline.text(f"#{row + 1}  {sentence}")


def show_all(work: Workflow, search: Search, headline: DeltaGenerator) -> None:
    positions, signature = _filter_and_sort(work, search)
    if not len(positions):
        st.info("No pattern passes these filters.")
        return
    pages = -(-len(positions) // _PAGE_SIZE)
    with st.container(horizontal=True, vertical_alignment="center"):
        note = st.container(width="stretch")
        page = 1
        if pages > 1:
            page = st.number_input(
                "Page", 1, pages, key=f"page_{signature}", width=130, label_visibility="collapsed"
            )
    shown = positions[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE]
    paging = f" Page {page:,} of {pages:,}; a click on a heading sorts this page only." * (
        pages > 1
    )
    note.caption(f"{len(positions):,} of {plural(len(search.patterns), 'pattern')}.{paging}")
    columns = [*_NUMBERS, *_HELD_OUT, "lift", "length", "chi2", "p_value"]
    row = _pick(search.frame(shown), work, columns, f"all_{signature}_{page}")
    is_filtered = len(positions) < len(search.patterns)
    _downloads(work, search, {"the selection": positions} if is_filtered else {})
    pattern = conditions_of(search.patterns, int(shown[row]))
    headline.text(inspecting.show_pattern(work, search, pattern))


def show_pinned(work: Workflow, search: Search | None) -> None:
    pins = work.usable_pins
    if not pins:
        st.info("Pin a pattern to keep it here, whatever you search for next.")
        return
    row = _pick(compare(pins, work.search_rows), work, [*_NUMBERS, "lift"], f"pins_{hash(pins)}")
    steps.link(steps.MODEL, "Build a model from the pinned patterns")
    inspecting.show_pattern(work, search, pins[row])


def show_coverage(work: Workflow, search: Search) -> None:
    patterns = search.patterns
    usage = work.remember("patterns", "usage", lambda: browse.column_usage(patterns))
    missed = work.remember("patterns", "uncovered", lambda: browse.uncovered(patterns))
    left, right = st.columns(2)
    with left:
        st.markdown("**Columns that appear most**")
        charts.show(usage_figure(usage))
    with right:
        target = quoted(work.rows.target_name)
        st.markdown(
            f"**{missed.sum():,} of {patterns.n_positive:,} {target} rows match no pattern**"
        )
        if missed.any():
            tables.show_rows(work.search_rows.table[missed], "uncovered_rows.csv")


def _pick(frame: pd.DataFrame, work: Workflow, columns: list[str], key: str) -> int:
    """Show a table of patterns, and return the row that is ticked."""
    event = tables.show_patterns(
        frame, work.rows, columns, key=key, on_select="rerun", selection_mode="single-row-required"
    )
    return int(next(iter(event["selection"]["rows"]), 0))


def _filter_and_sort(work: Workflow, search: Search) -> tuple[Positions, int]:
    patterns, selection = search.patterns, plane.selection_of(work, search)
    items = patterns.matrix.conditions or ()
    boxes = st.columns([3, 3, 2, 2])

    def choose(box: int, label: str, options: Sequence[object]) -> tuple[Any, ...]:
        key = f"filter_{box}"
        return tuple(
            boxes[box].multiselect(
                label,
                options,
                key=key,
                select_all=False,
                placeholder="Any",
                persist_state="session",
            )
        )

    columns = choose(0, "Uses column", list(dict.fromkeys(item.column for item in items)))
    labels = choose(1, "Uses condition", patterns.matrix.labels)
    lengths = choose(2, "Length", range(1, int(patterns.lengths.max()) + 1))
    order = boxes[3].selectbox(
        "Sort by",
        browse.SORT_KEYS,
        format_func=_SORT_LABELS.__getitem__,
        key="order",
        persist_state="session",
    )
    signature = hash((selection.key, selection.chosen, columns, labels, lengths, order))
    last = work.recall("patterns", "listed")
    if last is None or last[1] != signature:
        keep = selection.mask & browse.filter_patterns(patterns, columns, labels, lengths)
        last = browse.sort_patterns(patterns, np.flatnonzero(keep), order), signature
        work.keep("patterns", "listed", last)
    return last[0], signature


def _downloads(work: Workflow, search: Search, parts: dict[str, Positions]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        form = st.segmented_control(
            "Format",
            list(_FORMATS),
            default="CSV",
            required=True,
            key="format",
            persist_state="session",
            label_visibility="collapsed",
        )
        _download(work, search, "all patterns", np.arange(len(search.patterns)), _FORMATS[form])
        for part, positions in parts.items():
            _download(work, search, part, positions, _FORMATS[form])
    if len(search.patterns) > _SLOW_TO_WRITE:
        st.caption("A file of all these patterns is large, and can take minutes to start.")


def _download(work: Workflow, search: Search, part: str, positions: Positions, suffix: str) -> None:
    def build() -> bytes:
        settings = work.settings() | {
            "exported": f"{part}: {len(positions)} of {len(search.patterns)}"
        }
        patterns = search.patterns.take(positions)
        return encode_patterns(patterns, suffix, settings, search.checks_of(positions))

    name = part.split()[-1] + ("" if search.patterns.complete else "_incomplete")
    tables.download(f"Download {part} ({len(positions):,})", build, name + suffix)
