"""Plain names for the class and the columns, in a popover that any page can place."""

from dataclasses import replace
from typing import Any

import streamlit as st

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
    """Not a table, whose cell editor would close the popover."""
    given = work.names.columns
    left, right = st.columns(2)
    column = left.selectbox("Call the column", list(work.rows.features.columns), key="named_column")

    def edit(name: str) -> None:
        names = {**given, column: _tidy(name)}
        _rename(columns={real: plain for real, plain in names.items() if plain})

    right.text_input(
        "By the name",
        placeholder="such as months with us",
        **state.bound(f"plain_column_{column}", given.get(column, ""), edit),
    )
    if given:
        st.text("\n".join(f"{real}: {plain}" for real, plain in given.items()))


def _tidy(name: str) -> str:
    return " ".join(name.split())


def _rename(**changes: Any) -> None:
    state.change(Workflow.replace, names=replace(state.current().names, **changes))
