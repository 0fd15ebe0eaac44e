"""One row's explanation: the verdict, its reasons by column, and its rules."""

from dataclasses import dataclass
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.export import explanations
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.explanation import RowExplanation, Waterfall, Way, explain_row
from contrastlens.model.explaining.phrases import ClassWords
from contrastlens.model.explaining.shapley import NO_BACKGROUND
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import colours_on, way_figure, way_key
from ui.shared import charts, state, tables
from ui.shared.picture import offer_picture
from ui.shared.text import quoted

_WIDEST_CHART = 1100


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

    def figure(self, way: Way, stick: Yardstick, **size: int) -> go.Figure:
        colours = colours_on(self.model, stick, self.work.rows.target_name)
        return way_figure(way, stick, colours, **size)


def offer_for_report(case: Case) -> None:
    chosen, position = case.work.report_rows, case.position

    def choose(is_chosen: bool) -> None:
        others = tuple(row for row in chosen if row != position)
        state.change(Workflow.replace, report_rows=(*others, position) if is_chosen else others)

    st.toggle("Put in the report", **state.bound("in_report", position in chosen, choose))


def show_verdict(case: Case, outcomes: pd.Series | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        title = f"Row {case.position + 1:,}: {quoted(case.explanation.name)}"
        st.subheader(title, anchor=False, width="content")
        actual = None if outcomes is None else outcomes.iloc[case.position]
        if actual is not None and not pd.isna(actual):
            is_trained = case.work.model_origin == "these settings"
            trained = " The model was trained on this row." * is_trained
            classes = case.model.fitted_.classes
            name = ClassWords(classes, case.names).name(classes.labels.index(actual))
            st.caption(f"Actual outcome: {quoted(name)}.{trained}")
    st.text(" ".join([case.explanation.sentence, *case.explanation.notes]), width="stretch")
    if doubt := modelling.doubt_about(case.work, case.model):
        st.warning(doubt, icon=":material/casino:")


def show_why(case: Case) -> None:
    waterfall = _choose_class(case.explanation)
    stick = waterfall.yardstick
    draw = partial(case.figure, waterfall.by_column(), stick)
    with st.container(width=_WIDEST_CHART):
        charts.show(draw())
    offer_picture(
        draw,
        f"row_{case.position + 1}.png",
        f"Why row {case.position + 1:,} has a {stick.title} of {stick.at(waterfall.place)}",
        subtitle=f"From {case.work.file_name}. {case.explanation.verdict}",
        key=way_key(stick),
    )
    if waterfall.typical_score is None:
        st.caption(NO_BACKGROUND)
    elif waterfall.reasons:
        rules = st.expander("The rules behind these reasons", key="behind", on_change="rerun")
        if rules.open:
            with rules:
                frame = explanations.reasons_frame(case.model, waterfall, case.row, case.names)
                tables.show_text(frame)


def show_rules(case: Case) -> None:
    waterfall = _choose_class(case.explanation)
    st.caption("The same result, reached from a row that matches no rule.")
    with st.container(width=_WIDEST_CHART):
        charts.show(case.figure(waterfall.by_rule(), waterfall.yardstick))
    if len(waterfall.steps) > 1:
        tables.show_text(explanations.steps_frame(waterfall, case.names))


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
