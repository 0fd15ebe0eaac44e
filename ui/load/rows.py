"""What is one row? Groups, copies, time and counts."""

from functools import partial
from typing import Any

import streamlit as st

from contrastlens.analyses import editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from ui.shared import state
from ui.shared.notes import show_note
from ui.shared.text import literal

_ON_ITS_OWN = "a case of its own"


def choose_groups(work: Workflow) -> None:
    labels: dict[Any, str] = {"": _ON_ITS_OWN}
    if work.group is False or _has_copies(work):
        labels = {"": "a case, or a copy of one", False: _ON_ITS_OWN}
    labels |= {name: f"one of several per {name}" for name in _columns(work)}

    def choose(chosen: Any) -> None:
        _set("group", None if chosen == "" else chosen)

    st.selectbox(
        "What is one row?",
        help="Rows of one customer, patient or machine are alike, so checks must count them as "
        "one. Choose the column that says whose row each is.",
        **state.bound_choice("group", labels, "" if work.group is None else work.group, choose),
    )


def show_notes(work: Workflow) -> None:
    """What follows from the answer, and offers where the table suggests another."""
    notes = list(work.structure.notes)
    if work.count:
        total = sum(work.rows.class_sizes)
        notes.append(f"By the counts in {work.count!r}, the table stands for {total:,} rows.")
    if work.time:
        notes.append(f"Checks test on {work.structure.held_out_words}.")
    if notes:
        st.caption(literal(" ".join(notes)))
    for note in work.row_notes:
        show_note(note)


def choose_time_and_counts(work: Workflow) -> None:
    kinds = {name: work.frame[name].dtype.kind for name in _columns(work)}
    numbers = [name for name, kind in kinds.items() if kind in "iuf"]
    dates = [name for name, kind in kinds.items() if kind == "M"]
    left, right = st.columns(2)
    with left:
        _choose("Test on later rows, by", "time", [*dates, *numbers], work.time, "No: at random")
        st.caption("Learn from the earlier rows and test on the latest, as real use would.")
    with right:
        _choose(
            "Column that says how many rows each stands for", "count", numbers, work.count, "None"
        )
        st.caption("For a tallied table: the results are those of the table written out in full.")


def _choose(label: str, role: str, options: list[str], chosen: str | None, default: str) -> None:
    st.selectbox(
        label,
        list(dict.fromkeys([*options, *filter(None, [chosen])])),
        index=None,
        placeholder=default,
        **state.bound_clearable(f"{role}_column", chosen, partial(_set, role)),
    )


def _set(role: str, column: Any) -> None:
    state.change(editing.set_roles, **{role: column})


def _columns(work: Workflow) -> list[str]:
    return [name for name in work.frame.columns if name != work.target]


def _has_copies(work: Workflow) -> bool:
    try:
        return work.structure.has_copies
    except InputError:  # the target is unusable; the page says why
        return False
