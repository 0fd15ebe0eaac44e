"""Choosing the outcome column, and its class or amount."""

from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.items.conditions import format_value
from contrastlens.items.outcomes import likely_targets
from contrastlens.plots.columns import balance_figure
from contrastlens.questions.amounts import AMOUNT_KINDS, round_split
from contrastlens.questions.classes import BLANK, FILLED, Values, as_tuple, order_of, parse_split
from contrastlens.schema.frames import kind_of, typed
from contrastlens.wording import listed, plural
from ui.shared import charts, state
from ui.shared.notes import show_note
from ui.shared.text import literal

_NARROWEST, _WIDEST = 90, 200  # of a box
_SIGNS = {">": "above", "<=": "at most", ">=": "at least", "<": "below"}


def choose_outcome(work: Workflow, is_labelled: bool) -> None:
    look: dict[str, Any] = {"label_visibility": "visible" if is_labelled else "collapsed"}
    texts = work.table.labels
    columns = work.remember("table", "targets", lambda: likely_targets(work.frame, work.file_name))
    labels = {it: f"{it}: {texts[it]}" if it in texts else it for it in columns}
    st.selectbox(
        "Outcome column (check the guess)",
        width=_WIDEST if is_labelled else _width_for(work.target),
        **look,
        **state.bound_choice(
            "target", labels, work.target, lambda name: state.change(editing.set_target, name)
        ),
    )
    classes = work.remember("question", "classes", lambda: _classes(work))
    if is_any := _is_any_class(work):
        classes = {work.positive: "any class"}
    st.selectbox(
        "Class to set apart",
        disabled=is_any,
        width=_WIDEST if is_labelled else _width_for(classes[work.positive]),
        **look,
        **state.bound_choice("positive", classes, work.positive, set_class),
    )
    if split := _split_of(work):
        _edit_split(*split, look)


def set_class(positive: Values) -> None:
    state.change(editing.set_target, state.current().target, positive)


def show_balance(work: Workflow) -> None:
    rows = work.rows
    if rows.amounts is None:
        charts.show(balance_figure(rows), static=True)
    else:
        low, high = map(rows.unit.format, (rows.amounts.min(), rows.amounts.max()))
        extent = f", from {low} to {high}" if rows.per is None else ""
        name, size = rows.named(work.names).amount_name, plural(sum(rows.class_sizes), "row")
        mean = rows.unit.format(rows.mean())
        st.markdown(literal(f"The average {name} is {mean} in {size}{extent}."))
    for note in rows.notes:
        show_note(note)


def _width_for(text: str) -> int:
    return min(max(7 * len(text) + 55, _NARROWEST), _WIDEST)


def _edit_split(sign: str, value: str, look: dict[str, Any]) -> None:
    st.text_input(
        "this value",
        width=_width_for(value),
        **look,
        **state.bound(
            "split_value", value, lambda new: set_class(f"{sign} {new.strip() or value}")
        ),
    )


def _is_any_class(work: Workflow) -> bool:
    with suppress(InputError):
        return bool(work.predicted) and any(note.kind == "any class" for note in work.rows.notes)
    return False


def _split_of(work: Workflow) -> tuple[str, str] | None:
    is_measured = kind_of(work.frame[work.target]) != "text"
    return parse_split(work.positive) if is_measured and isinstance(work.positive, str) else None


def _classes(work: Workflow) -> dict[Values, str]:
    """Every way to make a class of the outcome column that takes one click."""
    cells = typed(work.frame[work.target])
    counts = asking.count_values(work, work.target)
    options: dict[Values, str] = {}
    if kind_of(cells) != "text" and len(counts) > 2:
        if kind_of(cells) in AMOUNT_KINDS:
            options[""] = "the amount"
        sign, value = _split_of(work) or (">", format_value(round_split(cells)))
        options |= {f"{it} {value}": _SIGNS[it] for it in dict.fromkeys([">", "<=", sign])}
    if len(order := order_of(cells)) > 2:
        options |= {f"<= {level}": f"{level} or lower" for level in order[1:-1]}
        options |= {f">= {level}": f"{level} or higher" for level in order[1:-1]}
    options |= value_labels(counts)
    if cells.hasnans:
        options |= {FILLED: "is filled in", BLANK: "is blank"}
    own = listed(as_tuple(work.positive), "or") or ("any class" if work.predicted else "the amount")
    return {work.positive: options.get(work.positive, own)} | options


def value_labels(counts: pd.Series) -> dict[Any, str]:
    return {value: f"{value} ({plural(int(rows), 'row')})" for value, rows in counts.items()}
