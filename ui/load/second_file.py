"""A second table, to ask what sets the rows of one file apart from those of the other."""

import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.workflow import Workflow
from ui.shared import state
from ui.shared.text import literal
from ui.shared.uploading import upload_box


def choose_second_file(work: Workflow) -> None:
    if not work.second_data:
        upload_box(
            "second_table",
            "A second table with the same columns, such as last year's or another shop's. "
            "Contrastlens then finds what sets one apart from the other.",
            lambda data, name: state.change(editing.set_second_file, data, name),
        )
        return
    st.markdown(
        f"The rows of {literal(work.second_file_name)} follow those of {literal(work.file_name)}. "
        f"The column {literal(repr(work.frame.columns[-1]))} says which file each is from."
    )
    source = work.frame.columns[-1]
    with st.container(horizontal=True):
        if work.by != source:
            st.button(
                "Why does an outcome differ between them?",
                on_click=state.change,
                args=(asking.compare_by, source),
            )
        st.button("Remove the second file", on_click=state.change, args=(editing.set_second_file,))
