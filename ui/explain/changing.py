"""The smallest change that gives a row another class or amount, within the analyst's limits."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from contrastlens.errors import InputError
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.moves import FALLS, RISES, has_order
from contrastlens.model.explaining.phrases import show
from contrastlens.model.explaining.subjects import families_in_use
from contrastlens.schema import Column
from ui.explain.explaining import Case
from ui.shared.text import literal

_RANGE = "range"
_LIMITS = {RISES: "only rises", FALLS: "only falls", _RANGE: "stays in a range"}


def show_smallest_change(case: Case) -> None:
    results, limits = st.columns([5, 3], gap="medium")
    with limits:
        wanted, locked, allowed = _choose_wanted(case), _choose_locked(case), _choose_limits(case)
    with results:
        try:
            changes = smallest_changes(
                case.model, case.row, locked, wanted=wanted, allowed=allowed, names=case.names
            )
        except InputError as error:
            st.error(literal(error))
            return
        for change in changes:
            st.container(border=True).text(change.sentence)
        if changes:
            st.caption(
                "Each was checked by predicting again. These are facts about the model, not causes."
            )
        else:
            within = " within your limits" * bool(locked or allowed)
            st.info(f"No change to three columns or fewer{within} reaches that prediction.")


def _choose_wanted(case: Case) -> object:
    stick = case.explanation.waterfalls[0].yardstick
    if stick.label is None:
        mean = f"the mean, {stick.at(stick.start)}"
        options: dict[str, Any] = {"key": f"reach_{stick.name}", "persist_state": "session"}
        return st.text_input("Value to reach", placeholder=mean, **options).strip() or None
    labels = case.model.fitted_.classes.labels
    others = {stick.name_of(it): it for it in labels if it != case.explanation.label}
    choices = others if len(others) == 1 else {"Any other class": None, **others}
    return choices[st.selectbox("Wanted class", list(choices), disabled=len(choices) == 1)]


def _choose_locked(case: Case) -> list[str]:
    variables = {name: it.name for it in families_in_use(case.model) for name in it.columns}
    names = dict.fromkeys(variables.get(it.name, it.name) for it in case.model.columns_)
    return _choose_columns(case, "Columns that cannot change", list(names), "locked", "Such as sex")


def _choose_limits(case: Case) -> dict[str, Any]:
    dummies = {name for family in families_in_use(case.model) for name in family.columns}
    columns = {
        it.name: it for it in case.model.columns_ if has_order(it) and it.name not in dummies
    }
    if not columns:
        return {}
    label, hint = "Columns with a direction or a range", "Such as age, which only rises"
    allowed = {}
    for name in _choose_columns(case, label, list(columns), "limited", hint):
        options: dict[str, Any] = {"key": f"limit_{name}", "persist_state": "session"}
        title = literal(case.names.column(name))
        way = st.selectbox(title, list(_LIMITS), format_func=_LIMITS.__getitem__, **options)
        allowed[name] = _choose_range(columns[name]) if way == _RANGE else way
    return allowed


def _choose_range(column: Column) -> tuple[Any, ...]:
    ends: Mapping[str, Any] = {"From": column.low, "To": column.high}
    chosen = []
    for box, (label, end) in zip(st.columns(2), ends.items(), strict=True):
        options: dict[str, Any] = {"key": f"{label}_{column.name}", "persist_state": "session"}
        if column.is_categorical:
            chosen.append(box.selectbox(label, column.order, None, placeholder="any", **options))
        else:
            chosen.append(box.text_input(label, placeholder=show(end), **options).strip() or None)
    return tuple(chosen)


def _choose_columns(case: Case, label: str, names: list[str], key: str, hint: str) -> list[str]:
    return st.multiselect(
        label,
        names,
        format_func=case.names.column,
        select_all=False,
        placeholder=hint,
        key=key,
        persist_state="session",
    )
