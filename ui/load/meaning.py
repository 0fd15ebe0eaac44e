"""What one column means: its kind, its own blanks and its order."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contrastlens.analyses import editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.schema import Column
from contrastlens.schema.kinds import all_kinds
from ui.shared import state

BY_COLUMN = ("column_types", "column_blanks", "orders")
_MOST_LISTED = 200


def edit(
    work: Workflow, name: str, kind: DeltaGenerator, blanks: DeltaGenerator, order: DeltaGenerator
) -> None:
    """The three controls, each in its own place."""
    column = work.table.schema[name]
    _choose_kind(work, column, kind)
    _choose_blanks(work, column, blanks)
    if column.kind == "ordered":
        _choose_order(column, order)


def _choose_kind(work: Workflow, column: Column, place: DeltaGenerator) -> None:
    chosen = "ordered" if _chosen(work, "orders", column.name) else None
    place.selectbox(
        "Read it as",
        list(all_kinds()),
        index=None,
        format_func=lambda kind: f"{kind}: {all_kinds()[kind].meaning}",
        placeholder=f"Guessed: {column.kind}",
        help="Choose “ordered” to put categories in an order of your own.",
        **state.bound_clearable(
            "column_type",
            chosen or _chosen(work, "column_types", column.name),
            lambda kind: _set(column.name, column_types=kind, orders=None),
        ),
    )


def _choose_blanks(work: Workflow, column: Column, place: DeltaGenerator) -> None:
    chosen = list(_chosen(work, "column_blanks", column.name, []))
    likely = work.table.unknown_codes.get(column.name)
    values = column.values[:_MOST_LISTED] if column.is_categorical else ()
    place.multiselect(
        "Values that mean blank here",
        list(dict.fromkeys(filter(None, [*chosen, likely, *values]))),
        select_all=False,
        accept_new_options=True,
        placeholder=f"Perhaps {likely}" if likely else "Type a value",
        **state.bound_list(
            "column_blanks", chosen, lambda new: _set(column.name, column_blanks=new)
        ),
    )


def _choose_order(column: Column, place: DeltaGenerator) -> None:
    with place.form(f"order_{hash(column)}", border=False):
        key = f"order_values_{hash(column)}"
        st.multiselect(
            "Order, from low to high",
            column.values,
            column.order,
            key=key,
            select_all=False,
            help="Clear the box and pick the values in turn. Any that you leave out have no rank.",
        )
        st.form_submit_button(
            "Use this order",
            on_click=lambda: _set(column.name, orders=st.session_state[key]),
        )


def _chosen(work: Workflow, setting: str, name: str, default: Any = None) -> Any:
    return work.reading.get(setting, {}).get(name, default)


def _set(name: str, **settings: Any) -> None:
    reading = dict(state.current().reading)
    for setting, value in settings.items():
        by_column = {**reading.get(setting, {}), name: value}
        reading[setting] = {column: it for column, it in by_column.items() if it}
    if "like" in reading:  # a saved analysis pinned the column, which would overrule the change
        reading["like"] = {column: it for column, it in reading["like"].items() if column != name}
    state.change(editing.set_reading, {key: it for key, it in reading.items() if it != {}})
