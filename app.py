"""Step 1: load a table, and choose the class to set apart."""

import streamlit as st

from contrastlens.items.summary import summarise_columns
from ui.load import opening, reading, target
from ui.shared import steps, tables
from ui.shared.text import literal

with steps.page(steps.LOAD) as work:
    if not work.data:
        st.title("What sets this class of rows apart?")
        st.markdown(
            "Load a table that has an outcome column. Contrastlens finds **every** shortest "
            "combination of conditions that marks out the class you care about, builds a small "
            "rule model, and shows why each row gets its prediction."
        )
        opening.show_sources()
        reading.show_refused_file()
    else:
        table = work.table
        st.header(literal(work.file_name), anchor=False)
        with st.expander("Open another file", key=f"sources_{work.digest}"):  # closes on success
            opening.show_sources()
        with st.container():  # holds its place, or the tabs below would reset as messages come
            reading.show_refused_file()
            reading.show_warnings(table.warnings)
        choices = st.container()

        preview, columns, guesses = st.tabs(["Preview", "Columns", "How the file was read"])
        with preview:
            tables.show_rows(table.frame)
        with columns:
            summary = work.remember("table", "summary", lambda: summarise_columns(table))
            st.dataframe(summary, hide_index=True)
        with guesses:
            reading.show_reading(work)

        with choices:  # filled last: if the target is unusable, the reading can still be mended
            target.choose_target(work)
            with steps.errors_in_place():
                target.show_balance(work)
                target.warn_of_giveaways(work)
                with st.container(horizontal=True):
                    steps.link(steps.PATTERNS, "**Find the patterns**")
                    steps.link(steps.BINARIZE, "See the conditions first", ":material/tune:")
