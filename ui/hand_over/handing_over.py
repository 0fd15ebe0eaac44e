"""What leaves the app: the report, the saved analysis, SQL, and the lines that reproduce it."""

from functools import partial
from pathlib import Path

import streamlit as st

from contrastlens.analyses import modelling, storage
from contrastlens.analyses.findings import Story
from contrastlens.analyses.search import PatternSearch, incomplete_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.findings import findings_excel
from contrastlens.export.report import html_report, report_contents
from contrastlens.export.reproduce import reproduce_command, reproduce_python
from contrastlens.export.sql import DEFAULT_TABLE, model_sql, patterns_sql
from ui.shared import jobs
from ui.shared.downloads import download


def offer_report(work: Workflow, story: Story | None, search: PatternSearch | None) -> None:
    st.markdown("**Report**")
    model = work.current_model
    evaluation = None
    if work.model_origin == "these settings":
        task = partial(modelling.cross_validate, work)
        evaluation = jobs.result(
            "evaluation", "model", task, "Test the model, to report its quality"
        )
    about_model = ", what drives the model, examples, a form to try it," if model else ""
    st.caption(
        f"A brief that opens offline and prints well: the key findings{about_model} and how far "
        "to trust it. Tables and settings are in its appendix."
    )
    rows = None
    if model:
        numbers = ", ".join(f"{row + 1:,}" for row in work.report_rows)
        if not st.toggle(
            f"Show the rows that you chose ({numbers})" if numbers else "Show two example rows",
            value=True,
            help="To choose rows, switch on “Put in the report” on the Explain page.",
            key="with_examples",
            persist_state="session",
        ):
            rows = ()
    st.caption(f"**Data in it:** {report_contents(work, rows)}")
    if story and search:
        stem = Path(work.file_name).stem
        with st.container(horizontal=True):
            download(
                "Download the report",
                lambda: html_report(work, search.patterns, evaluation, rows),
                f"{stem}_report.html",
                type="primary",
            )
            download(
                "Findings for Excel", lambda: findings_excel(work, story), f"{stem}_findings.xlsx"
            )


def offer_saving(work: Workflow) -> None:
    st.markdown("**Saved analysis**")
    st.caption(
        "One file with the data, settings, pins and model. Open it on the Load page to carry on."
    )
    name = Path(work.file_name).stem + storage.SUFFIX
    download("Save the analysis", lambda: storage.to_bytes(work), name)


def show_sql(work: Workflow, story: Story | None, search: PatternSearch | None) -> None:
    table = st.text_input(
        "Table name",
        DEFAULT_TABLE,
        help="Such as orders, or sales.orders",
        key="sql_table",
        persist_state="session",
        width=300,
    )
    table = table or DEFAULT_TABLE
    st.caption(
        "Runs in SQLite, DuckDB and PostgreSQL. Numbers and dates must be typed as such; text may "
        "be as it was written."
    )
    scripts, schema = {}, work.table.schema
    select = partial(patterns_sql, table=table, within=work.within)
    if story and len(story.found):
        found = [finding.conditions for finding in story.found]
        scripts["The key findings"] = select(found, schema=schema)
    if search and len(search.shortlist):
        scripts["The shortlist"] = select(search.shortlist.patterns)
    if work.usable_pins:
        scripts["Pinned patterns"] = select(work.usable_pins, schema=schema)
    if work.current_model:
        scripts["The model's score"] = model_sql(work.current_model, table)
    for title, script in scripts.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{title}**")
            download("Download", script.encode, f"{title.split()[-1]}.sql", type="tertiary")
        st.code(script, "sql", height=220)


def show_reproduction(work: Workflow, search: PatternSearch | None) -> None:
    found = "differences" if work.by else "patterns"
    st.caption(f"Run either beside the data file to get the same {found}.")
    if search and incomplete_note(search.patterns):
        st.warning("The search here is incomplete. These lines run it anew, and may find more.")
    st.code(reproduce_command(work), "bash", wrap_lines=True)
    st.code(reproduce_python(work), "python", wrap_lines=True)
