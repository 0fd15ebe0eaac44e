"""One row's explanation: the verdict, its reasons by column, and its rules."""

from dataclasses import dataclass
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from contrastlens.analyses import explaining, modelling
from contrastlens.analyses.picking import ScoredRows, held_out_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.export import explanations
from contrastlens.model.explaining.explanation import RowExplanation, Waterfall, Way, explain_row
from contrastlens.model.explaining.phrases import scope_note
from contrastlens.model.explaining.shapley import NO_BACKGROUND
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.model.loading import Model
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import colours_on, way_figure, way_key
from ui.shared import charts, state, tables
from ui.shared.picture import offer_picture
from ui.shared.text import literal, quoted

_WIDEST_CHART = 1100


@dataclass(frozen=True, eq=False)
class Case:
    """The row on the page."""

    work: Workflow
    model: Model
    position: int
    row: pd.DataFrame
    names: PlainNames
    explanation: RowExplanation

    @classmethod
    def of(cls, work: Workflow, model: Model, position: int) -> "Case":
        row, names = explaining.row_of(work, position), explaining.names_for(work)
        return cls(work, model, position, row, names, explain_row(model, row, names))

    def figure(self, way: Way, stick: Yardstick, is_narrow: bool = False) -> go.Figure:
        colours = colours_on(self.model, stick, self.work.rows.target_name)
        return way_figure(way, stick, colours, is_narrow)


def offer_for_report(case: Case) -> None:
    chosen, position = case.work.report_rows, case.position

    def choose(is_chosen: bool) -> None:
        others = tuple(row for row in chosen if row != position)
        state.change(Workflow.replace, report_rows=(*others, position) if is_chosen else others)

    st.toggle("Put in the report", **state.bound("in_report", position in chosen, choose))


def show_verdict(case: Case, scored: ScoredRows) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = literal if scored.yardstick.label is None else quoted
        title = f"Row {case.position + 1:,}: predicted {shown(case.explanation.name)}"
        st.subheader(title, anchor=False, width="content")
        if actual := scored.outcome_at(case.position):
            trained = " The model was trained on this row."
            is_trained = case.work.model_origin == "these settings"
            st.caption(f"Actual outcome: {shown(actual)}.{trained * is_trained}")
    st.text(case.explanation.sentence, width="stretch")
    if note := held_out_note(case.work, scored, case.position):
        st.markdown(f"**{literal(note)}**")
    if case.explanation.notes:
        st.warning(literal(" ".join(case.explanation.notes)))
    elif case.model.within_ not in ((), case.work.within):  # else the question's line says it
        st.caption(literal(scope_note(case.model.within_, case.names)))
    if doubt := modelling.doubt_about(case.work, case.model):
        st.warning(doubt, icon=":material/casino:")


def show_why(case: Case) -> None:
    waterfall = _choose_class(case.explanation)
    stick = waterfall.yardstick
    draw = partial(case.figure, waterfall.by_column(), stick)
    with st.container(width=_WIDEST_CHART):
        charts.show(draw())
    scope = scope_note(case.model.within_, case.names)
    offer_picture(
        draw,
        f"row_{case.position + 1}.png",
        f"Why the {stick.title} is {stick.at(waterfall.place)} for row {case.position + 1:,}",
        subtitle=" ".join([f"From {case.work.file_name}.", case.explanation.verdict, scope]),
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
