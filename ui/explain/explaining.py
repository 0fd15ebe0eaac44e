"""One row's explanation: why, what if, and what would change it."""

from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses.workflow import Workflow
from contrastlens.export import explanations
from contrastlens.items.conditions import format_value
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.explanation import (
    RowExplanation,
    Waterfall,
    cell_value,
    explain_row,
)
from contrastlens.model.inputs import Column
from contrastlens.plots.model import waterfall_figure
from ui.explain.picking import Scored
from ui.model import fitting
from ui.shared import charts, state, tables
from ui.shared.text import literal, quoted

_FORM_COLUMNS = 4


def show_verdict(
    work: Workflow, scored: Scored, position: int, explanation: RowExplanation
) -> None:
    chosen = work.report_rows

    def choose(is_chosen: bool) -> None:
        others = tuple(row for row in chosen if row != position)
        state.change(Workflow.replace, report_rows=(*others, position) if is_chosen else others)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(
            f"Row {position + 1:,}: {quoted(explanation.name)}", anchor=False, width="stretch"
        )
        st.toggle("Put in the report", **state.bound("in_report", position in chosen, choose))
    st.text(explanation.sentence)
    actual = None if scored.actual is None else scored.actual.iloc[position]
    if actual is not None and not pd.isna(actual):
        trained = " The model was trained on this row." * (work.model_origin == "these settings")
        st.caption(f"Actual outcome: {quoted(format_value(actual))}.{trained}")
    for note in explanation.notes:
        st.caption(literal(note))


def choose_class(explanation: RowExplanation) -> Waterfall:
    waterfalls = {waterfall.name: waterfall for waterfall in explanation.waterfalls}
    if explanation.normalising is None:
        return explanation.waterfalls[0]
    left, right = st.columns(2)
    left.text(explanation.normalising)
    right.dataframe(explanations.classes_frame(explanation), hide_index=True)
    return waterfalls[left.selectbox("Show the rules for", list(waterfalls))]


def show_why(work: Workflow, model: RuleClassifier, waterfall: Waterfall) -> None:
    colours = fitting.colours_of(work, model)[waterfall.name]
    charts.show(waterfall_figure(waterfall, model.threshold_, colours))
    if len(waterfall.steps) > 1:
        tables.show_text(explanations.steps_frame(waterfall))


def show_near_misses(waterfall: Waterfall) -> None:
    if waterfall.near_misses:
        st.caption("Rules that this row misses by just one condition.")
        tables.show_text(explanations.near_misses_frame(waterfall))
    else:
        st.caption("This row misses no rule by just one condition.")


def show_what_if(
    work: Workflow, model: RuleClassifier, row: pd.DataFrame, before: RowExplanation
) -> None:
    typed, _ = model.conform(row)
    outcome = st.container(border=True)
    prefix = f"what_if_{work.digest}_{row.index[0]}_{st.session_state.get('what_if_resets', 0)}"
    edited = {}
    for number, column in enumerate(model.columns_):
        if number % _FORM_COLUMNS == 0:
            boxes = st.columns(_FORM_COLUMNS, vertical_alignment="bottom")
        with boxes[number % _FORM_COLUMNS]:
            edited[column.name] = _edit(
                column, cell_value(typed, column.name), f"{prefix}_{column.name}"
            )
    after = explain_row(model, pd.DataFrame(edited, index=[0]))
    was = next(it.probability for it in before.waterfalls if it.name == after.waterfalls[0].name)
    with outcome:
        chance, sentence, reset = st.columns([2, 6, 1], vertical_alignment="center")
        shift = 100 * (after.probability - was)
        chance.metric(
            f"Chance of {quoted(after.waterfalls[0].name)}",
            f"{after.probability:.1%}",
            f"{shift:+.1f} points" if abs(shift) >= 0.05 else None,
            delta_color="off",
        )
        is_unchanged = after.sentence == before.sentence
        verdict = f"Still “{after.name}”. Edit a value below." if is_unchanged else after.sentence
        sentence.text("\n".join([verdict, *after.notes]))
        resets = st.session_state.get("what_if_resets", 0) + 1
        reset.button("Reset", on_click=lambda: st.session_state.update(what_if_resets=resets))


def show_smallest_change(model: RuleClassifier, row: pd.DataFrame) -> None:
    locked = st.multiselect(
        "Columns that cannot change",
        [column.name for column in model.columns_],
        select_all=False,
        placeholder="Such as age or sex",
        key="locked",
        persist_state="session",
    )
    changes = smallest_changes(model, row, locked)
    for change in changes:
        st.container(border=True).text(change.sentence)
    if changes:
        st.caption(
            "Each was checked by predicting again. These are facts about the model, not causes."
        )
    else:
        st.info("No change to three columns or fewer flips this prediction.")


def _edit(column: Column, value: Any, key: str) -> Any:
    """An emptied box is a blank."""
    options: dict[str, Any] = {"key": key, "placeholder": "blank", "persist_state": "session"}
    label = literal(column.name)
    if column.kind == "text":
        values = list(dict.fromkeys([*column.values, *([] if value is None else [value])]))
        choices = [*values, None] if column.has_blanks or value is None else values
        return st.selectbox(
            label,
            choices,
            choices.index(value),
            format_func=lambda it: "(blank)" if it is None else it,
            **options,
        )
    if column.kind == "date":
        return st.text_input(label, "" if value is None else format_value(value), **options) or None
    if key not in st.session_state:
        st.session_state[key] = value  # with value=None below, the box can be emptied
    return st.number_input(label, value=None, step=column.step or 1.0, format="%.10g", **options)
