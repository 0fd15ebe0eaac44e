"""A pattern of the analyst's own, put together from conditions."""

import streamlit as st

from contrastlens.analyses.search import Search
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import Condition, Operator
from contrastlens.schema.frames import kind_of, read_value, typed
from ui.patterns import inspecting
from ui.shared import state, steps

_FOR_TEXT: dict[Operator, str] = {"=": "is", "!=": "is not"}
_FOR_NUMBERS: dict[Operator, str] = {">": "is above", "<=": "is at most", **_FOR_TEXT}
_FOR_BLANKS: dict[Operator, str] = {"missing": "is blank", "not missing": "is not blank"}
_MOST_VALUES = 1000


def compose(work: Workflow, search: Search | None) -> None:
    pattern: tuple[Condition, ...] = work.recall("rows", "own pattern") or ()
    known = {str(item): item for item in (*work.binarizer.conditions_, *pattern)}

    def choose(labels: list[str]) -> None:
        state.current().keep("rows", "own pattern", tuple(known[label] for label in labels))

    st.multiselect(
        "Test a hunch: rows that meet all of these conditions",
        list(known),
        select_all=False,
        placeholder="Choose conditions",
        **state.bound("own_pattern", [str(condition) for condition in pattern], choose),
    )
    with st.expander("Add a condition that is not in the list"), steps.errors_in_place():
        added = _new_condition(work)
        if st.button("Add it", disabled=added is None or added in pattern):
            work.keep("rows", "own pattern", (*pattern, added))
            st.rerun()
    if pattern:
        inspecting.show_pattern(work, search, pattern, first_tab=inspecting.ON_THE_PLANE)


def _new_condition(work: Workflow) -> Condition | None:
    features = work.search_rows.features
    left, middle, right = st.columns(3)
    name = left.selectbox("Column", features.columns, key="own_column")
    kind = kind_of(features[name])
    tests = (_FOR_TEXT if kind == "text" else _FOR_NUMBERS) | _FOR_BLANKS
    if kind == "date":
        del tests["="], tests["!="]
    operator = middle.selectbox("Test", list(tests), format_func=tests.__getitem__)
    if operator in _FOR_BLANKS:
        return Condition(name, operator)
    if kind == "text":
        value = right.selectbox(
            "Value", typed(features[name]).value_counts().index[:_MOST_VALUES].tolist()
        )
        return None if value is None else Condition(name, operator, value)
    text = right.text_input("Value", placeholder="2024-01-31" if kind == "date" else "A number")
    return Condition(name, operator, read_value(text, kind, "compared")) if text else None
