"""Above the findings: the question, the views, the whole, and what was set aside."""

from typing import NamedTuple

import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.findings import Story, classes_of
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.differences.results import KeyDifferences, heading_of
from contrastlens.findings.key.search import outcome_of
from contrastlens.findings.leaks import Leak
from contrastlens.notes import Note
from ui.shared import state, steps
from ui.shared.notes import show_note
from ui.shared.text import literal, quoted

_MOST_LEAKS = 3


class Switches(NamedTuple):
    is_other_side: bool = False
    is_each_class: bool = False


def show_heading(work: Workflow) -> Switches:
    view = Switches()
    with st.container(horizontal=True, vertical_alignment="center"):
        heading = st.container(width="stretch")
        if not work.by:
            label = "The low side" if work.rows.is_amount else "The other side"
            has_classes = bool(work.remember("rows", "classes", lambda: classes_of(work)))
            is_each = has_classes and st.toggle("Each class", key="each_class")
            view = Switches(st.toggle(label, key="other_side", disabled=is_each), is_each)
            steps.link(steps.PATTERNS, "All patterns")
    if work.by:
        question = heading_of(work.rows)
    elif view.is_each_class:
        question = f"What marks out each {work.names.column(work.target)}?"
    else:
        question = outcome_of(work.rows, view.is_other_side).heading(work.names)
    heading.header(literal(question), anchor=False)
    return view


def show_summary(work: Workflow, story: Story) -> None:
    found, names = story.found, work.names
    question = work.table.labels.get(work.target)
    meaning = f"{literal(work.target)} is {quoted(question)} " if question else ""
    if isinstance(found, KeyDifferences):
        st.markdown(f"{meaning}**{literal(found.headline(names))}**")
        st.markdown(literal(" ".join(found.reasons(names))))
        for note in (it for it in found.notes if Note.of(it).kind == "not random"):
            show_note(note, is_warning=True)
    else:
        st.markdown(meaning + literal(found.summary(names)))
    for cause in work.causes:
        doubt = "It may give the outcome away, so the findings hold without it."
        show_note(cause.note.reworded(f"{_line_of(work, cause)} {doubt}"), is_warning=True)
    _show_leaks(work)


def _line_of(work: Workflow, cause: Leak) -> str:
    if cause.condition is None:
        return cause.sentence
    outcome = outcome_of(work.search_rows)
    (before, after), (value, overall) = (
        outcome.saying(work.names),
        outcome.texts(cause.mean, outcome.overall),
    )
    return (
        f"Where {cause.condition.in_words(work.names)}, {before}{value}{after} ({overall} overall)."
    )


def _show_leaks(work: Workflow) -> None:
    causes = {cause.column for cause in work.causes}
    leaks = [it for it in work.giveaways.items() if it[0] not in (*causes, *work.left_out)]
    if not leaks:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        warning = (
            "Set aside as giving the outcome away"
            if work.set_aside.keys() - causes
            else "This all but gives the outcome away. Is it known beforehand?"
        )
        st.markdown(f":orange[:material/warning:] {warning}", width="content")
        for leak in leaks[:_MOST_LEAKS]:
            _offer_leak(work, *leak)
        if more := leaks[_MOST_LEAKS:]:
            with st.popover(f"{len(more)} more", type="tertiary"):
                for leak in more:
                    _offer_leak(work, *leak)


def _offer_leak(work: Workflow, column: str, reason: str) -> None:
    name, is_aside = quoted(work.names.column(column)), column in work.set_aside
    edit: tuple[object, ...] = (editing.set_leak_use, column, is_aside)
    label = f"Put back {name}" if is_aside else f"Set {name} aside again"
    if not is_aside and column not in (work.allowed_leaks or ()):
        label, edit = f"Leave out {name}", (asking.leave_out, column)
    icon = ":material/undo:" if is_aside else ":material/block:"
    st.button(
        label, f"leak_{column}", literal(reason), state.change, edit, type="tertiary", icon=icon
    )
