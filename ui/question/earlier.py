"""The list of earlier questions and files."""

import streamlit as st

from contrastlens.analyses.history import MOST_BYTES, MOST_KEPT, Earlier
from ui.shared import state
from ui.shared.text import literal

_POPOVER = "earlier_questions"


def offer_earlier() -> None:
    entries = state.history().entries
    if not entries:
        return
    box = st.popover(
        "Earlier questions",
        icon=":material/history:",
        type="tertiary",
        key=_POPOVER,
        on_change="rerun",
    )
    if not box.open:
        return
    with box, st.container(gap="xsmall"):
        for entry in reversed(entries):
            work = entry.work
            has_model = work.current_model is not None
            held = [work.file_name, *["with pins"] * bool(work.pins), *["with a model"] * has_model]
            st.button(
                f"{literal(entry.title)} :gray[· {literal(', '.join(held))}]",
                key=f"earlier_{id(entry)}",
                type="tertiary",
                on_click=_return_to,
                args=(entry,),
            )
        st.caption(
            f"Each comes back with its sliders, pins and model. The latest {MOST_KEPT} are kept, "
            f"up to {MOST_BYTES // 1_000_000} MB, until the app is closed."
        )


def _return_to(entry: Earlier) -> None:
    state.return_to(entry)
    st.session_state[_POPOVER] = False
