"""The lists of patterns under the plane."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from contrastlens.analyses.search import PatternSearch, named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.patterns import encode_patterns
from contrastlens.findings import browse
from contrastlens.findings.covers import Positions
from contrastlens.findings.inspection import conditions_of, position_of
from contrastlens.plots.columns import usage_figure
from contrastlens.wording import percent, plural
from ui.patterns import inspecting, plane
from ui.patterns.labels import column_labels, condition_labels
from ui.shared import charts, tables
from ui.shared.downloads import download_table
from ui.shared.text import literal

_PAGE_SIZE = 500
_CELLS_PER_PATTERN = 10
NUMBERS = ["pattern", "positive_support", "negative_support", "confidence", "mean"]
_HELD_OUT = ["held_out", "confirmed"]
_SORT_LABELS = {
    "chi2": "Strongest evidence",
    "positive_support": "Most target rows",
    "confidence": "Highest purity",
    "negative_support": "Fewest exceptions",
    "length": "Shortest",
}
_FORMATS = {"CSV": ".csv", "Excel": ".xlsx", "JSON": ".json", "SQL": ".sql"}


def show_shortlist(work: Workflow, search: PatternSearch) -> None:
    """The finding that is being explored is selected, and comes first if it has no rank."""
    chosen, frame = search.shortlist, search.shortlist_frame()
    positions = chosen.positions
    finding = position_of(search.patterns, work.explored) if work.explored else None
    if finding is not None and finding not in positions:
        positions = np.append(finding, positions)
        frame = pd.concat([search.frame(positions[:1]), frame], ignore_index=True)
    if not len(positions):
        st.info("No pattern is purer than the table as a whole. Set a limit on purity.")
        return
    labels = browse.brief_labels(search.patterns.take(positions), work.names)
    first = int(np.argmax(positions == finding))
    if finding is not None:
        labels[first] = f"★ {labels[first]}"
    columns = ["rank", *NUMBERS, *_HELD_OUT, "coverage"]
    key = f"shortlist_{plane.selection_of(work, search).key}_{finding}"
    position = int(positions[pick(frame.assign(pattern=labels), work, columns, key, first)])
    st.caption(_about_shortlist(work, search, shows_finding=finding is not None))
    folded = dict(zip(chosen.positions.tolist(), chosen.similar, strict=True)).get(position)
    inspecting.show_pattern(work, search, conditions_of(search.patterns, position), folded)
    _downloads(work, search, {"the shortlist": chosen.positions})


def _about_shortlist(work: Workflow, search: PatternSearch, shows_finding: bool) -> str:
    chosen, notes = search.shortlist, []
    if shows_finding:
        notes.append("★ is the finding that you are exploring.")
    elif work.explored:
        notes.append("At these limits, the finding that you are exploring is not a result.")
    if len(chosen):
        notes.append(
            "Strong patterns that cover different rows. The running total is the share of "
            f"{literal(named_rows(work).target_rows)} that a pattern and those above it match: "
            f"{percent(chosen.coverage[-1])} in the end."
        )
    if chosen.is_padded and not search.noise_note:
        notes.append("Each has a condition that tells little; looser limits would drop it.")
    return " ".join([*notes, "Tick one to inspect it.", *_held_out_note(work)])


def _held_out_note(work: Workflow) -> list[str]:
    return [f"Tested on {literal(work.structure.held_out_words)}."] if work.holdout else []


def show_all(work: Workflow, search: PatternSearch) -> None:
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
    listed = f"{len(positions):,} of {plural(len(search.patterns), 'pattern')}.{paging}"
    note.caption(" ".join([listed, *_held_out_note(work)]))
    columns = [*NUMBERS, *_HELD_OUT, "lift", "length", "chi2", "p_value"]
    labels = browse.brief_labels(search.patterns.take(shown), work.names)
    row = pick(search.frame(shown).assign(pattern=labels), work, columns, f"all_{signature}_{page}")
    inspecting.show_pattern(work, search, conditions_of(search.patterns, int(shown[row])))
    is_filtered = len(positions) < len(search.patterns)
    _downloads(work, search, {"the selection": positions} if is_filtered else {})


def offer_coverage(work: Workflow, search: PatternSearch) -> None:
    box = st.expander("Columns and gaps", key="coverage", on_change="rerun")
    if box.open:
        with box:
            _show_coverage(work, search)


def _show_coverage(work: Workflow, search: PatternSearch) -> None:
    patterns, rows = search.patterns, named_rows(work)
    usage = work.remember("patterns", "usage", lambda: browse.column_usage(patterns))
    missed = work.remember("patterns", "uncovered", lambda: browse.uncovered(patterns))
    columns = column_labels(patterns.matrix.conditions or (), work.names)
    left, right = st.columns(2)
    with left:
        st.markdown("**Columns that appear most**")
        charts.show(usage_figure(usage.assign(column=usage["column"].map(columns))))
    with right:
        target = literal(rows.target_rows)
        st.markdown(
            f"**{rows.total(missed):,} of {patterns.n_positive:,} {target} match no pattern**"
        )
        if missed.any():
            tables.show_rows(rows.table[missed], "uncovered_rows.csv")


def pick(frame: pd.DataFrame, work: Workflow, columns: list[str], key: str, first: int = 0) -> int:
    """Show a table of patterns, and return the row that is ticked."""
    event = tables.show_patterns(
        frame,
        named_rows(work),
        columns,
        key=key,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row-required",
        selection_default={"selection": {"rows": [first]}},
    )
    return int(next(iter(event["selection"]["rows"]), first))


def _filter_and_sort(work: Workflow, search: PatternSearch) -> tuple[Positions, int]:
    patterns, selection = search.patterns, plane.selection_of(work, search)
    items = patterns.matrix.conditions or ()
    boxes = st.columns([3, 3, 2, 3])

    def choose(box: int, label: str, options: Mapping[Any, str]) -> tuple[Any, ...]:
        key = f"filter_{box}"
        return tuple(
            boxes[box].multiselect(
                label,
                list(options),
                format_func=options.__getitem__,
                key=key,
                select_all=False,
                placeholder="Any",
                persist_state="session",
            )
        )

    columns = choose(0, "Uses column", column_labels(items, work.names))
    labels = choose(1, "Uses condition", condition_labels(items, work.names))
    lengths = choose(2, "Length", {k: str(k) for k in range(1, patterns.lengths.max() + 1)})
    order = boxes[3].selectbox(
        "Sort by",
        browse.SORT_KEYS,
        format_func=_SORT_LABELS.__getitem__,
        key="order",
        persist_state="session",
    )
    signature = hash((selection.key, selection.changes, columns, labels, lengths, order))
    last = work.recall("patterns", "listed")
    if last is None or last[1] != signature:
        keep = browse.filter_patterns(patterns, columns, labels, lengths)
        if selection.chosen is not None:
            keep &= selection.chosen
        last = browse.sort_patterns(patterns, np.flatnonzero(keep), order), signature
        work.keep("patterns", "listed", last)
    return last[0], signature


def _downloads(work: Workflow, search: PatternSearch, parts: dict[str, Positions]) -> None:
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


def _download(
    work: Workflow, search: PatternSearch, part: str, positions: Positions, suffix: str
) -> None:
    def build(**watch: Any) -> bytes:
        settings = work.settings() | {
            "exported": f"{part}: {len(positions)} of {len(search.patterns)}"
        }
        patterns, extra = search.patterns.take(positions), search.checks_of(positions)
        if positions is search.shortlist.positions:
            extra = pd.concat([extra, search.shortlist.to_frame().loc[:, "added_rows":]], axis=1)
        return encode_patterns(patterns, suffix, settings, extra, rows=named_rows(work), **watch)

    name = part.split()[-1] + ("" if search.patterns.complete else "_incomplete")
    download_table(
        f"Download {part} ({len(positions):,})",
        build,
        name + suffix,
        cells=_CELLS_PER_PATTERN * len(positions),
        sources=[search, positions, work.names],
    )
