"""A box that takes one file at a time."""

from collections.abc import Callable

import streamlit as st


def upload_box(name: str, label: str, on_file: Callable[[bytes, str], object]) -> None:
    """The box is emptied after each file.

    So it never names a file other than the one in use, and no file is ever replaced in it, which
    Streamlit does not always report.
    """
    counter = f"{name}_uploads"
    key = f"{name}_{st.session_state.get(counter, 0)}"

    def take() -> None:
        if upload := st.session_state[key]:
            st.session_state[counter] = st.session_state.get(counter, 0) + 1
            on_file(upload.getvalue(), upload.name)

    st.file_uploader(label, key=key, on_change=take)
