"""Notes on a page. One that has a remedy has a button."""

from collections.abc import Callable

import streamlit as st

from contrastlens.analyses import asking
from contrastlens.notes import Note, Remedy
from ui.shared import state
from ui.shared.text import literal

Mend = Callable[[Remedy], None]


def mend_analysis(remedy: Remedy) -> None:
    state.change(asking.apply_remedy, remedy)


def show_note(
    text: str, *, is_warning: bool = False, key: str = "note", mend: Mend = mend_analysis
) -> None:
    """``key`` is needed only where one page shows the same note twice."""
    note = Note.of(text)
    if note.remedy is None and not is_warning:
        st.caption(literal(note))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = "warning" if is_warning else "lightbulb"
        st.markdown(f":orange[:material/{icon}:] {literal(note)}", width="stretch")
        if note.remedy is not None:
            st.button(
                literal(note.remedy.label),
                key=f"{key}_{hash(str(note))}",
                on_click=mend,
                args=(note.remedy,),
            )
