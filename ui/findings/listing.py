"""The findings, each as a sentence over its picture."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from contrastlens.analyses import asking
from contrastlens.analyses.findings import Story, story_key, tell
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.findings import findings_csv, findings_excel, marked_table
from contrastlens.export.sheets import to_csv
from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.notes import Note
from contrastlens.plots.differences import WATERFALL_KEY, waterfall_figure
from contrastlens.plots.findings import findings_figure
from contrastlens.plots.gauges import GAUGE_WIDTH, gauges
from ui.findings import details
from ui.findings.sentences import sentence
from ui.shared import jobs, state
from ui.shared.downloads import download, download_table
from ui.shared.notes import show_note
from ui.shared.picture import offer_picture
from ui.shared.text import literal

WIDTH = 715


def current_story(work: Workflow, other_side: bool) -> Story | None:
    name = story_key(other_side)
    story: Story | None = jobs.result(name, "findings", partial(tell, work, other_side=other_side))
    if story is None and not jobs.is_running(name):
        st.button("Look again")
    return story


def show_findings(work: Workflow, story: Story) -> None:
    for place, gauge in enumerate(gauges(story.found)):
        size, *facts = story.facts(place, work.names)
        with st.container(gap=None):
            st.markdown(f"**{place + 1}.** {sentence(work, story.found, place)}")
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.image(gauge, width=GAUGE_WIDTH)
                st.caption(f"{literal(size)}  \n{literal('; '.join(facts))}", width="stretch")
                st.button(
                    "Look inside",
                    key=f"inside_{place}",
                    help="Ask the same question of these rows only",
                    on_click=state.change,
                    args=(asking.look_inside, story.found[place].conditions),
                )
                details.offer_details(work, story, place)


def show_footnotes(work: Workflow, story: Story) -> None:
    found = story.found
    for note in work.row_notes:
        show_note(note)
    if not len(found) and not work.by:
        st.info("More rows, other columns or another outcome may tell more.")
        return
    notes = [it for it in found.notes if Note.of(it).kind != "not random"]
    st.caption(literal(" ".join([*found.asides(work.names), *notes, story.basis])))
    with st.container(horizontal=True, vertical_alignment="center"):
        _offer_picture(work, story)
        download("CSV", lambda: findings_csv(work, story), "findings.csv", type="tertiary")
        download("Excel", lambda: findings_excel(work, story), "findings.xlsx", type="tertiary")
        if len(found):
            download_table(
                "The table with a column for each finding",
                lambda **control: to_csv(marked_table(work, story), **control),
                f"{Path(work.file_name).stem}_with_findings.csv",
                cells=work.frame.size,
                sources=[story],
                type="tertiary",
            )


def _offer_picture(work: Workflow, story: Story) -> None:
    found, names = story.found, work.names
    build: Any
    if isinstance(found, KeyDifferences):
        build, key = partial(waterfall_figure, found, names, 60), WATERFALL_KEY
        subtitle = f"{work.question.scope(names)} {found.headline(names)}".strip()
    else:
        build, subtitle = partial(findings_figure, found, names), found.summary(names)
        key = f"Each bar is {found.outcome.measure(names)}, with its 95% interval."
        key += " The dotted line is that of all rows."
    offer_picture(build, "findings.png", found.heading(names), subtitle=subtitle, key=key)
