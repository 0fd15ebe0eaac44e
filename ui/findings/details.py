"""Beside the findings: the columns that matter alone, or the chosen finding up close."""

import pandas as pd
import streamlit as st

from contrastlens.analyses.findings import Story
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.key.results import KeyFindings
from contrastlens.items.conditions import format_value
from contrastlens.plots.findings import build_up_figure, driver_figure, trend_figure
from ui.findings.listing import choose
from ui.shared import charts
from ui.shared.text import literal

_LINES_IN_SIGHT = 28  # bars and titles


def show_drivers(work: Workflow, found: KeyFindings) -> None:
    if not found.drivers:
        return
    st.markdown(
        "**Columns that matter most alone**",
        help="The share of the class among the rows with each value. The dotted line is its "
        "share of all rows.",
    )
    lines = 0
    for place, driver in enumerate(found.drivers):
        if (lines := lines + len(driver.rates) + 2) > _LINES_IN_SIGHT:
            break
        with st.container(gap=None):
            st.markdown(literal(driver.title(work.names)))
            charts.show(driver_figure(found, driver, found.drivers), key=f"driver_{place}")


def show_finding(work: Workflow, story: Story, place: int) -> None:
    found, finding = story.found, story.found[place]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown("**How the rate builds up**", width="stretch")
        st.button("Close", type="tertiary", icon=":material/close:", on_click=choose, args=(None,))
    charts.show(build_up_figure(found, finding, work.names), static=True)
    st.caption(literal(found.evidence(finding)))
    for condition in finding.conditions:
        if condition.is_long:
            title = literal(condition.title(work.names))
            verb = "left out" if condition.operator == "not in" else "included"
            with st.expander(f"The {len(condition.values):,} values of {title} that are {verb}"):
                members = pd.DataFrame({"Value": list(map(format_value, condition.values))})
                st.dataframe(members, hide_index=True, height=250)
    if story.trends:
        trend = story.trends[place]
        st.markdown(f"**Over time** ({literal(work.names.column(trend.column))}): {trend.verdict}")
        charts.show(trend_figure(found, trend))
