"""Only rows where."""

from functools import partial

import streamlit as st

from contrastlens.analyses import asking
from contrastlens.analyses.workflow import Workflow
from contrastlens.questions.classes import BLANK, FILLED, order_of
from contrastlens.questions.narrowing import condition_on
from contrastlens.schema.frames import kind_of
from contrastlens.wording import plural
from ui.question.outcome import value_labels
from ui.shared import state
from ui.shared.text import literal

_POPOVER = "only_rows"
_MOST_BUTTONS = 20
_BOUNDS = {"is above": ">", "is at most": "<=", "is at least": ">=", "is below": "<"}
_BLANKS = {"is blank": BLANK, "is filled in": FILLED}


def offer_narrowing(work: Workflow) -> None:
    label = "Only rows where…"
    if work.within:
        size = work.remember("question", "size", lambda: asking.sizes_in_focus(work).sum())
        label = plural(int(size), "row")
    box = st.popover(label, key=_POPOVER, on_change="rerun")
    if not box.open:
        return
    with box, st.container(width=460):
        left, right = st.columns([3, 2])
        columns = asking.cells_to_narrow_by(work)
        column = left.selectbox(
            "Only rows where", columns, index=None, placeholder="a column", key="narrowed_column"
        )
        if column is None:
            st.caption("Findings, patterns, the model and exports are then about those rows alone.")
            return
        counts = asking.count_values(work, column)
        cells, is_few = columns[column], len(counts) <= _MOST_BUTTONS
        by_value, is_text = ["is", "is not", "is one of"], kind_of(cells) == "text"
        bounds = list(_BOUNDS) if not is_text or order_of(cells) else []
        tests = [*by_value, *bounds] if is_text or is_few else [*bounds, *by_value]
        test = right.selectbox(
            "Test", [*tests, *_BLANKS], key=f"narrowed_test_{column}", label_visibility="hidden"
        )
        labels = value_labels(counts)
        _choose_values(column, test, labels, order_of(cells) if test in _BOUNDS else ())


def _choose_values(column: str, test: str, labels: dict[str, str], order: tuple[str, ...]) -> None:
    sign, key = _BOUNDS.get(test), f"narrowed_{column}_{test}"
    narrow = partial(_narrow, column, test == "is not")

    def take(value: str | None) -> None:
        if value:
            narrow(f"{sign} {value}" if sign else value)

    if test in _BLANKS:
        st.button("Keep these rows", type="primary", on_click=narrow, args=(_BLANKS[test],))
    elif test == "is one of":
        values = st.multiselect("Values", labels, format_func=labels.__getitem__, key=key)
        st.button(
            "Keep these rows", type="primary", disabled=not values, on_click=narrow, args=(values,)
        )
    elif sign and not order:
        st.text_input("Value, then Enter", key=key, on_change=lambda: take(st.session_state[key]))
    elif len(order or labels) <= _MOST_BUTTONS:
        with st.container(horizontal=True, gap="xsmall"):
            for value in order or labels:
                shown = literal(labels.get(value, value))
                st.button(shown, key=f"{key}_{value}", on_click=take, args=(value,))
    else:
        st.selectbox(
            "Value",
            order or labels,
            index=None,
            format_func=lambda value: labels.get(value, value),
            accept_new_options=True,
            key=key,
            on_change=lambda: take(st.session_state[key]),
        )


def _narrow(column: str, excludes: bool, values: object) -> None:
    def edit(work: Workflow) -> Workflow:
        condition = condition_on(work.frame, column, values, excludes=excludes)
        return asking.look_inside(work, [condition])

    state.change(edit)
    if "refusal" not in st.session_state:
        st.session_state[_POPOVER] = False
        st.session_state["narrowed_column"] = None
