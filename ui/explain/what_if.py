"""Editing a row's values, with its prediction and reasons beside them."""

from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.errors import InputError
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.explanation import RowExplanation, explain_row
from contrastlens.model.explaining.moves import Row
from contrastlens.model.explaining.phrases import show, values_of
from contrastlens.model.explaining.subjects import families_in_use, tags_in, with_whole_families
from contrastlens.schema import Column
from ui.explain.explaining import Case
from ui.shared import charts
from ui.shared.text import literal

_FORM_HEIGHT = 380
_AS_IT_IS = "(as it is)"


def show_what_if(case: Case) -> None:
    picture, form = st.columns([5, 2])
    with form.container(height=_FORM_HEIGHT):
        after = explain_row(case.model, _edited_row(case), case.names)
    with picture:
        _show_outcome(case.explanation, after)
        top = after.waterfalls[0]
        charts.show(case.figure(top.by_column(), top.yardstick, is_narrow=True))


def _show_outcome(before: RowExplanation, after: RowExplanation) -> None:
    top = after.waterfalls[0]
    was = next(it.value for it in before.waterfalls if it.name == top.name)
    now, then = map(top.yardstick.text, (top.value, was))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.metric(
            literal(top.chance_of), literal(now), label_visibility="collapsed", width="content"
        )
        remarks = [f"It was {then}."] * (now != then)
        if top.label is not None:
            remarks.append(f"{'Still' if after.label == before.label else 'Now'} “{after.name}”.")
        st.text(" ".join([*remarks, *after.notes]), width="stretch")
        resets = st.session_state.get("what_if_resets", 0) + 1
        st.button("Reset", on_click=lambda: st.session_state.update(what_if_resets=resets))


def _edited_row(case: Case) -> pd.DataFrame:
    """The form, with the row's strongest reasons on top."""
    model, families = case.model, families_in_use(case.model)
    row = values_of(with_whole_families(model.conform(case.row)[0], case.row, families))
    columns = {column.name: column for column in model.columns_}
    leading = [name for it in case.explanation.waterfalls[0].reasons for name in it.columns]
    prefix = f"what_if_{case.work.digest}_{case.position}_{st.session_state.get('what_if_resets')}"
    edited: dict[str, Any] = {}
    for name in dict.fromkeys([*leading, *columns]):
        if name in edited:
            continue
        options = {"key": f"{prefix}_{name}", "persist_state": "session"}
        if family := next((it for it in families if name in it.columns), None):
            edited |= _choose_level(family, row, literal(case.names.column(family.name)), options)
        else:
            edited[name] = _edit(
                columns[name], row[name], literal(case.names.column(name)), options
            )
    cells = {k: columns[k].series([it]) if k in columns else [it] for k, it in edited.items()}
    others = case.row.drop(columns=list(cells), errors="ignore")  # they may put it out of scope
    return pd.DataFrame(cells).join(others.reset_index(drop=True))


def _choose_level(family: Dummies, row: Row, label: str, options: dict[str, Any]) -> Row:
    levels: dict[str, Row] = {family.level(it): family.cells(it) for it in family.choices}
    possible = family.possible(row)
    if len(possible) != 1:
        levels[_AS_IT_IS] = {name: row.get(name) for name in family.columns}
    own = family.level(possible[0]) if len(possible) == 1 else _AS_IT_IS
    return levels[st.selectbox(label, list(levels), list(levels).index(own), **options)]


def _edit(column: Column, value: Any, label: str, options: dict[str, Any]) -> Any:
    """An emptied box is a blank."""
    options = {**options, "placeholder": "blank"}
    if column.editor == "choice":
        blank = [None] * (column.has_blanks or value is None)
        choices = list(dict.fromkeys([*column.values, *blank, value]))
        return st.selectbox(
            label,
            choices,
            choices.index(value),
            format_func=lambda it: "(blank)" if it is None else show(it),
            **options,
        )
    if column.editor == "tags":
        held = tags_in(column, value)
        offered = list(dict.fromkeys([*map(str, column.values), *held]))
        tags = st.multiselect(label, offered, held, select_all=False, **options)
        return value if tags == held else column.join(tags) if tags else None
    if column.editor == "number":
        st.session_state.setdefault(options["key"], value)  # with value=None, it can be emptied
        step, label = column.step or 1.0, label + f" ({literal(column.unit)})" * bool(column.unit)
        return st.number_input(label, value=None, step=step, format="%.10g", **options)
    shown = "" if value is None else show(value)
    text = st.text_input(label, shown, **options).strip()
    if text == shown or not text:
        return value if text else None
    try:
        return column.read(text)
    except InputError:
        example = f", such as {show(column.high)}" * (column.high is not None)
        st.caption(literal(f"This is no {column.kind}{example}; it counts as blank."))
        return None
