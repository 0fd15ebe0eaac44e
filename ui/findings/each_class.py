"""Each class's main findings on one screen."""

from functools import partial

import streamlit as st

from contrastlens.analyses.findings import Story, as_class, tell_each_class
from contrastlens.analyses.workflow import Workflow
from contrastlens.names import PlainNames
from contrastlens.wording import percent
from ui.findings.sentences import sentence
from ui.shared import jobs, state
from ui.shared.text import literal


def show_each_class(work: Workflow) -> None:
    stories: dict[str, Story] | None = jobs.result(
        "each class", "findings", partial(tell_each_class, work)
    )
    if stories is None and not jobs.is_running("each class"):
        st.button("Look again")
    unnamed = work.replace(names=PlainNames(columns=work.names.columns))  # a name is one class's
    for value, story in (stories or {}).items():
        name, findings = st.columns([1, 4], vertical_alignment="center", border=False)
        label = f"{literal(value)} ({percent(story.found.outcome.overall)})"
        name.button(
            label, f"class_{value}", "See all its findings", _open, (value,), width="stretch"
        )
        lines = [sentence(unnamed, story.found, place) for place in range(len(story.found))]
        findings.markdown("  \n".join(lines) or "Nothing sets it apart by more than chance would.")


def _open(value: str) -> None:
    state.change(as_class, value)
    st.session_state["each_class"] = False
