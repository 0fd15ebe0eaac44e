"""Plain names for the class and the columns, in a popover that any page can place."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config as config

from contrastlens.analyses.workflow import Workflow
from ui.shared import state
from ui.shared.text import quoted


def offer_plain_names(work: Workflow, **options: Any) -> None:
    """``work`` must have a table and a target. The options are those of ``st.popover``."""
    box = st.popover(
        "Plain names", icon=":material/edit:", key="plain_names", on_change="rerun", **options
    )
    if not box.open:
        return
    with box:
        st.caption("For sentences, charts and the report. Exports and SQL keep the real names.")
        _name_class("target", work.rows.target_name, work.names.target, "such as churners")
        _name_class("other", work.rows.other_name, work.names.other, "such as loyal customers")
        _name_columns(work)


def _name_class(side: str, real_name: str, given: str, hint: str) -> None:
    st.text_input(
        f"Call the {quoted(real_name)} rows",
        placeholder=f"a plural, {hint}",
        **state.bound(f"plain_{side}", given, lambda name: _rename(**{side: _tidy(name)})),
    )


def _name_columns(work: Workflow) -> None:
    columns = list(work.rows.features.columns)
    given = [work.names.columns.get(name, "") for name in columns]
    key = f"plain_columns_{hash((*columns, *given))}"

    def edit() -> None:
        edited = st.session_state[key]["edited_rows"].items()
        names = {**work.names.columns, **{columns[at]: _tidy(it["name"]) for at, it in edited}}
        _rename(columns={column: name for column, name in names.items() if name})

    st.data_editor(
        pd.DataFrame({"column": columns, "name": given}, dtype="str"),
        width=420,
        height=min(33 * len(columns) + 36, 300),
        hide_index=True,
        disabled=["column"],
        column_config={
            "column": config.TextColumn("Column"),
            "name": config.TextColumn("Call it", help="Such as “months as a customer”"),
        },
        key=key,
        on_change=edit,
    )


def _tidy(name: str | None) -> str:
    return " ".join((name or "").split())


def _rename(**changes: Any) -> None:
    state.change(Workflow.replace, names=replace(state.current().names, **changes))
