"""Choosing the outcome column and the class of interest."""

import pandas as pd
import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value
from contrastlens.items.outcomes import guess_split
from contrastlens.plots.columns import balance_figure
from contrastlens.questions.classes import parse_split
from contrastlens.schema.frames import kind_of
from ui.shared import charts, state
from ui.shared.text import literal

_MOST_OPTIONS = 1000
_SIGNS = {">": "above", ">=": "at least", "<=": "at most", "<": "below"}


def choose_target(work: Workflow) -> None:
    texts = work.table.labels
    labels = {it: f"{it}: {texts[it]}" if it in texts else it for it in work.frame.columns}
    st.selectbox(
        "Outcome column (check the guess)",
        help="The column that says which class each row is in.",
        **state.bound_choice(
            "target", labels, work.target, lambda name: state.change(editing.set_target, name)
        ),
    )


def choose_class(work: Workflow) -> None:
    cells = work.frame[work.target]
    split = None if kind_of(cells) == "text" else parse_split(work.positive)
    if split:
        _choose_split(*split)
    else:
        _choose_value(work, cells)
    if kind_of(cells) != "text" and cells.nunique() > 2:
        _offer_split(cells, is_split=split is not None)


def show_balance(work: Workflow) -> None:
    charts.show(balance_figure(work.rows), static=True)
    for note in work.rows.notes:
        st.caption(literal(note))


def _set_class(positive: str) -> None:
    state.change(editing.set_target, state.current().target, positive)


def _choose_value(work: Workflow, cells: pd.Series) -> None:
    counts = cells.value_counts()
    if work.count:
        counts = pd.to_numeric(work.frame[work.count], errors="coerce").groupby(cells).sum()
    counts = counts.sort_values(ascending=False, kind="stable").head(_MOST_OPTIONS).astype(int)
    labels = {format_value(v): f"{format_value(v)} ({n:,} rows)" for v, n in counts.items()}
    labels.setdefault(work.positive, work.positive)
    st.selectbox(
        "Class to set apart from the rest",
        **state.bound_choice("positive", labels, work.positive, _set_class),
    )


def _choose_split(sign: str, value: str) -> None:
    left, right = st.columns(2)
    left.selectbox(
        "Class: rows that are",
        **state.bound_choice("split_sign", _SIGNS, sign, lambda new: _set_class(f"{new} {value}")),
    )
    right.text_input(
        "this value",
        **state.bound(
            "split_value", value, lambda new: _set_class(f"{sign} {new.strip() or value}")
        ),
    )


def _offer_split(cells: pd.Series, is_split: bool) -> None:
    def switch(wanted: bool) -> None:
        _set_class(guess_split(cells) if wanted else format_value(cells.mode().iloc[0]))

    st.toggle("Split at a value", **state.bound("is_split", is_split, switch))
