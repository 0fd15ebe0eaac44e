"""Load a table, and choose the class to set apart."""

import streamlit as st

from contrastlens.items.summary import summarise_columns
from ui.load import opening, reading, rows, second_file
from ui.question import outcome
from ui.shared import state, steps, tables
from ui.shared.text import literal

with steps.page(steps.LOAD) as work:
    if not work.data:
        st.title("What sets this class of rows apart?")
        st.markdown(
            "Load a table that has an outcome column. Contrastlens tells you in a few short "
            "findings what marks out the class you care about, builds a small rule model, and "
            "shows why each row gets its prediction."
        )
        opening.show_sources()
        reading.show_refused_file()
    else:
        table = work.table
        files = filter(None, [work.file_name, work.second_file_name])
        st.header(literal(" against ".join(files)), anchor=False)
        with st.expander("Open another file", key=f"sources_{work.digest}"):  # closes on success
            opening.show_sources()
        with st.container():  # holds its place, or the tabs below would reset as messages come
            reading.show_refused_file()
            reading.show_warnings(table.warnings)
        choices = st.container()

        preview, columns, roles, comparison, guesses = st.tabs(
            ["Preview", "Columns", "Time and counts", "Compare two files", "How the file was read"],
            key="load_tab",
            on_change="rerun",
        )
        with preview:
            tables.show_rows(table.frame)
        with columns:
            summary = work.remember("table", "summary", lambda: summarise_columns(table))
            st.dataframe(summary, hide_index=True)
        with roles:
            rows.choose_time_and_counts(work)
        with comparison:
            if comparison.open:
                second_file.choose_second_file(work)
        with guesses:
            reading.show_reading(work)

        with choices, steps.errors_in_place():
            if steps.has_answer(work):
                outcome.show_balance(work)
                rows.show_notes(work)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                with st.container(width=320):
                    rows.choose_groups(work)
                if steps.has_answer(work) and st.button(
                    "Show the findings", type="primary", icon=":material/arrow_forward:"
                ):
                    st.switch_page(steps.FINDINGS.script, query_params={state.TOKEN: state.token()})
