"""The analyst's own patterns: those that are pinned, and one put together from conditions."""

import streamlit as st

from contrastlens.analyses.asking import MOST_VALUES
from contrastlens.analyses.search import PatternSearch, named_rows
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import Pattern, compare
from contrastlens.items.conditions import Condition, Operator
from contrastlens.schema.conforming import read_value
from contrastlens.schema.frames import kind_of, typed
from ui.patterns import browsing, inspecting
from ui.patterns.labels import condition_labels
from ui.shared import state, steps

_FOR_TEXT: dict[Operator, str] = {"=": "is", "!=": "is not"}
_FOR_NUMBERS: dict[Operator, str] = {">": "is above", "<=": "is at most", **_FOR_TEXT}
_FOR_BLANKS: dict[Operator, str] = {"missing": "is blank", "not missing": "is not blank"}
_EXAMPLES = {"date": "2024-01-31", "time": "06:00", "duration": "30 days"}


def show_own(work: Workflow, search: PatternSearch | None) -> None:
    hunch, pins = _compose(work), work.usable_pins
    if hunch:
        inspecting.show_pattern(work, search, hunch, first_tab=inspecting.ON_THE_PLANE)
    if not pins:
        st.caption("Pin a pattern to keep it here, whatever you search for next.")
        return
    st.markdown("**Pinned**")
    frame = compare(pins, named_rows(work))
    row = browsing.pick(frame, work, [*browsing.NUMBERS, "lift"], f"pins_{hash(pins)}")
    steps.link(steps.MODEL, "Build a model from the pinned patterns")
    inspecting.show_pattern(work, search, pins[row], place="pinned")


def _compose(work: Workflow) -> Pattern:
    pattern: Pattern = work.recall("rows", "own pattern") or ()
    known = {str(item): item for item in (*work.binarizer.conditions_, *pattern)}

    def choose(labels: list[str]) -> None:
        state.current().keep("rows", "own pattern", tuple(known[label] for label in labels))

    st.multiselect(
        "Test a hunch: rows that meet all of these conditions",
        list(known),
        format_func=condition_labels(list(known.values()), work.names).__getitem__,
        select_all=False,
        placeholder="Choose conditions",
        **state.bound_list("own_pattern", [str(condition) for condition in pattern], choose),
    )
    with st.expander("Add a condition that is not in the list"), steps.errors_in_place():
        added = _new_condition(work)
        if st.button("Add it", disabled=added is None or added in pattern):
            work.keep("rows", "own pattern", (*pattern, added))
            st.rerun()
    return pattern


def _new_condition(work: Workflow) -> Condition | None:
    features = work.search_rows.features
    left, middle, right = st.columns(3)
    name = left.selectbox(
        "Column", features.columns, format_func=work.names.column, key="own_column"
    )
    kind = kind_of(features[name])
    tests = (_FOR_TEXT if kind == "text" else _FOR_NUMBERS) | _FOR_BLANKS
    if kind in _EXAMPLES:
        del tests["="], tests["!="]
    operator = middle.selectbox("Test", list(tests), format_func=tests.__getitem__)
    if operator in _FOR_BLANKS:
        return Condition(name, operator)
    if kind == "text":
        value = right.selectbox(
            "Value", typed(features[name]).value_counts().index[:MOST_VALUES].tolist()
        )
        return None if value is None else Condition(name, operator, value)
    text = right.text_input("Value", placeholder=_EXAMPLES.get(kind, "A number"))
    return Condition(name, operator, read_value(text, kind, "compared")) if text else None
