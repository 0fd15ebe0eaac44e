"""The line itself: the outcome, the rows, and a button that takes back each further choice."""

import streamlit as st

from contrastlens.analyses import asking
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from ui.question import more, narrowing, outcome
from ui.shared import state
from ui.shared.text import literal

_MOST_LETTERS = 44  # on a button; its tooltip has the rest
_MOST_LEFT_OUT = 3  # have a button each


def show_line(work: Workflow, *, is_labelled: bool = False) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        with st.container(width="content"):  # holds its place, so the boxes keep the focus
            if previous := state.history().previous:
                st.button("Back", help=f"To {literal(previous.title)}", on_click=state.go_back)
        outcome.choose_outcome(work, is_labelled)
        narrowing.offer_narrowing(work)
        more.offer_more(work)
        _show_parts(work)


def show_why_unanswered(work: Workflow) -> None:
    try:
        work.rows  # noqa: B018
    except InputError as error:
        st.error(literal(error))
        if previous := state.history().previous:
            label = f"Go back to {literal(previous.title)}"
            st.button(label, type="primary", icon=":material/undo:", on_click=state.go_back)


def _show_parts(work: Workflow) -> None:
    for place, part in enumerate(asking.parts_of(work, _MOST_LEFT_OUT)):
        words = part.words
        brief = words if len(words) <= _MOST_LETTERS else f"{words[: _MOST_LETTERS - 1]}…"
        st.button(
            f":blue[{literal(brief)}]",
            key=f"question_part_{place}",
            help=f"{part.action}: {literal(words)}",
            icon=":material/close:",
            type="tertiary",
            on_click=state.change,
            args=(part.undo,),
        )
