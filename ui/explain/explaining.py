"""One row's explanation: the verdict, its reasons by column, and its rules."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.export import explanations
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.explanation import RowExplanation, Waterfall, explain_row
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.model.explaining.reasons import Reason
from contrastlens.model.explaining.shapley import NO_BACKGROUND
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import Colours, colours_for, reasons_figure, waterfall_figure
from contrastlens.wording import effect
from ui.shared import charts, state, tables
from ui.shared.text import literal, quoted


@dataclass(frozen=True, eq=False)
class Case:
    """The row on the page."""

    work: Workflow
    model: RuleClassifier
    position: int
    row: pd.DataFrame
    names: PlainNames
    explanation: RowExplanation

    @classmethod
    def of(cls, work: Workflow, model: RuleClassifier, position: int) -> "Case":
        row, names = explaining.row_of(work, position), explaining.names_for(work)
        return cls(work, model, position, row, names, explain_row(model, row, names))

    def colours(self, waterfall: Waterfall) -> Colours:
        return colours_for(self.model.fitted_.classes, waterfall.label, self.work.rows.target_name)


def show_verdict(case: Case, outcomes: pd.Series | None) -> None:
    chosen, position = case.work.report_rows, case.position

    def choose(is_chosen: bool) -> None:
        others = tuple(row for row in chosen if row != position)
        state.change(Workflow.replace, report_rows=(*others, position) if is_chosen else others)

    with st.container(horizontal=True, vertical_alignment="center"):
        title = f"Row {position + 1:,}: {quoted(case.explanation.name)}"
        st.subheader(title, anchor=False, width="content")
        actual = None if outcomes is None else outcomes.iloc[position]
        if actual is not None and not pd.isna(actual):
            is_trained = case.work.model_origin == "these settings"
            trained = " The model was trained on this row." * is_trained
            classes = case.model.fitted_.classes
            name = ClassWords(classes, case.names).name(classes.labels.index(actual))
            st.caption(f"Actual outcome: {quoted(name)}.{trained}")
        st.toggle("Put in the report", **state.bound("in_report", position in chosen, choose))
    st.text(" ".join([case.explanation.sentence, *case.explanation.notes]), width="stretch")
    if doubt := modelling.doubt_about(case.work, case.model):
        st.warning(doubt, icon=":material/casino:")


def show_why(case: Case) -> None:
    picture, details = st.columns([5, 3], gap="medium")
    with details:
        waterfall = _choose_class(case.explanation)
        if waterfall.typical_score is None:
            st.caption(NO_BACKGROUND)
        else:
            hint = " Open a reason to see its rules." if waterfall.reasons else ""
            st.caption(literal(waterfall.start_note) + hint)
        with st.container(gap="xsmall"):
            for reason in waterfall.reasons:
                with st.expander(literal(reason.text), type="compact"):
                    _show_reason(case, waterfall, reason)
        if case.explanation.normalising:
            st.caption(literal(case.explanation.normalising))
    with picture:
        charts.show(reasons_figure(waterfall, case.model.threshold_, case.colours(waterfall)))


def show_rules(case: Case) -> None:
    waterfall = _choose_class(case.explanation)
    st.caption("The same chance, reached from a row that matches no rule.")
    charts.show(waterfall_figure(waterfall, case.model.threshold_, case.colours(waterfall)))
    if len(waterfall.steps) > 1:
        tables.show_text(explanations.steps_frame(waterfall, case.names))
    if case.explanation.normalising:
        tables.show_text(explanations.classes_frame(case.explanation))


def show_near_misses(case: Case) -> None:
    waterfall = _choose_class(case.explanation)
    if waterfall.near_misses:
        st.caption("Rules that this row misses by just one condition.")
        tables.show_text(explanations.near_misses_frame(waterfall, case.names))
    else:
        st.caption("This row misses no rule by just one condition.")


def _choose_class(explanation: RowExplanation) -> Waterfall:
    waterfalls = {waterfall.name: waterfall for waterfall in explanation.waterfalls}
    if len(waterfalls) == 1:
        return explanation.waterfalls[0]
    return waterfalls[st.selectbox("Show the reasons for", list(waterfalls), width=320)]


def _show_reason(case: Case, waterfall: Waterfall, reason: Reason) -> None:
    typed, _ = case.model.conform(case.row)
    for each in reason.others or (reason,):
        size = f"{effect(each.contribution)} than a typical row"
        st.markdown(f"**{literal(f'{each.text}: {size}' if reason.others else size)}**")
        for rule, bearing in explanations.reason_rules(each, typed, waterfall.name, case.names):
            with st.container(gap=None):
                st.text(rule)
                st.caption(literal(bearing))
