"""What leaves the app: the report, the saved analysis, SQL, and the lines that reproduce it."""

from functools import partial
from pathlib import Path

import streamlit as st

from contrastlens.analyses import modelling, storage
from contrastlens.analyses.search import Search, incomplete_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.report import html_report
from contrastlens.export.reproduce import reproduce_command, reproduce_python
from contrastlens.export.sql import DEFAULT_TABLE, model_sql, patterns_sql
from ui.shared import jobs, tables


def offer_report(work: Workflow, search: Search | None) -> None:
    st.markdown("**Report**")
    model = work.current_model
    rows = work.report_rows if model else ()
    evaluation = None
    if work.model_origin == "these settings":
        task = partial(modelling.cross_validate, work)
        evaluation = jobs.result(
            "evaluation", "model", task, "Test the model, to report its quality"
        )
    parts = ["the data and settings", "the shortlist", "the plane"]
    parts += ["your pins"] * bool(work.usable_pins) + ["the rules"] * bool(model)
    parts += ["their held-out quality"] * bool(evaluation)
    parts += [f"why row {row + 1:,} gets its prediction" for row in rows]
    st.caption(f"One page that opens offline and prints well, with {', '.join(parts)}.")
    if model and not rows:
        st.caption("To add rows, switch on “Put in the report” in step 5.")
    if search:
        name = f"{Path(work.file_name).stem}_report.html"
        tables.download(
            "Download the report",
            lambda: html_report(work, search.patterns, evaluation, rows),
            name,
            type="primary",
        )


def offer_saving(work: Workflow) -> None:
    st.markdown("**Saved analysis**")
    st.caption("One file with the data, settings, pins and model. Open it in step 1 to carry on.")
    name = Path(work.file_name).stem + storage.SUFFIX
    tables.download("Save the analysis", lambda: storage.to_bytes(work), name)


def show_sql(work: Workflow, search: Search | None) -> None:
    table = st.text_input(
        "Table name", DEFAULT_TABLE, key="sql_table", persist_state="session", width=300
    )
    table = table or DEFAULT_TABLE
    st.caption("The table must hold the values as step 1 shows them, with NULL for blanks.")
    scripts = {}
    if search and len(search.shortlist):
        chosen = search.shortlist.patterns
        scripts["The shortlist"] = patterns_sql(chosen, table)
    if work.usable_pins:
        scripts["Pinned patterns"] = patterns_sql(work.usable_pins, table)
    if work.current_model:
        scripts["The model's score"] = model_sql(work.current_model, table)
    for title, script in scripts.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{title}**")
            tables.download("Download", script.encode, f"{title.split()[-1]}.sql", type="tertiary")
        st.code(script, "sql", height=220)


def show_reproduction(work: Workflow, search: Search | None) -> None:
    st.caption("Run either beside the data file to get the same patterns.")
    if search and incomplete_note(search.patterns):
        st.warning("The search here is incomplete. These lines run it anew, and may find more.")
    st.code(reproduce_command(work), "bash", wrap_lines=True)
    st.code(reproduce_python(work), "python", wrap_lines=True)
