"""Beside the findings: how they overlap and which columns matter alone, or the waterfall."""

import streamlit as st

from contrastlens.analyses.findings import Found
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.findings.key.results import KeyFindings
from contrastlens.plots.differences import WATERFALL_KEY, waterfall_figure
from contrastlens.plots.findings import driver_figure, overlap_figure
from ui.shared import charts
from ui.shared.text import literal

WIDTH = 320

_LINES_IN_SIGHT = 28  # bars and titles


def show_pictures(work: Workflow, found: Found) -> None:
    if isinstance(found, KeyDifferences):
        st.markdown("**From one side to the other**")
        charts.show(waterfall_figure(found, work.names), key="waterfall")
        st.caption(WATERFALL_KEY)
        return
    if has_overlap := len(found) > 1:
        hint = (
            f"Its share of {found.outcome.whole}: pale where an earlier finding has the same rows."
        )
        st.markdown("**What each finding adds**", help=hint)
        charts.show(overlap_figure(found), key="overlap")
    _show_drivers(work, found, _LINES_IN_SIGHT - has_overlap * (len(found) + 3))


def _show_drivers(work: Workflow, found: KeyFindings, lines: int) -> None:
    if found.drivers:
        measure = literal(found.outcome.measure(work.names))
        hint = f"Each bar is {measure} for that value. The dotted line is that of all rows."
        st.markdown("**Columns that matter most alone**", help=hint)
    for place, driver in enumerate(found.drivers):
        if (lines := lines - len(driver.rates) - 2) < 0:
            break
        with st.container(gap=None):
            st.markdown(literal(driver.title(work.names)))
            charts.show(driver_figure(found, driver, found.drivers), key=f"driver_{place}")
