"""The list of flagged rows, and its downloads."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses import flagged, modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.model.loading import Model
from contrastlens.wording import percent
from ui.explain.picking import ask_for_row
from ui.shared import jobs, state, steps, tables
from ui.shared.downloads import download_table
from ui.shared.notes import show_note
from ui.shared.text import literal, quoted

_EXPLAIN = "explain_flagged_row"


@dataclass(frozen=True, eq=False)
class _Listed:
    choices: tuple[object, ...]
    frame: pd.DataFrame


def is_tested(work: Workflow) -> bool:
    """The list waits for the held-out predictions, unless the analyst stops the test."""
    task = partial(modelling.cross_validate, work)
    jobs.result("evaluation", "model", task, "Test on unseen rows, for held-out predictions")
    return not jobs.is_running("evaluation")


def show_list(work: Workflow, model: Model) -> None:
    if doubt := modelling.doubt_about(work, model):
        show_note(doubt, is_warning=True)
    ranking, summary = _ranking(work, model), st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls = st.container(horizontal=True, vertical_alignment="bottom", width="content")
        only_open = ranking.is_open.any() and controls.toggle(_open_label(work), key="only_open")
        shown = ranking.take(ranking.is_open) if only_open else ranking
        most, usual = len(shown.values), shown.n_flagged
        size = controls.number_input(
            "Rows to list", 0, most, usual, key=f"listed_{most}_{usual}", width=110
        )
        summary.markdown(literal(flagged.describe_list(work, shown, size)))
        if not size:
            return
        listed = shown.take(slice(size))
        frame = _frame(work, listed, (ranking, only_open, size))
        given: dict[str, Any] = {"cells": frame.size, "sources": [frame]}
        as_excel = partial(to_excel, {"Flagged rows": frame})
        download_table("CSV", partial(to_csv, frame), "flagged.csv", type="primary", **given)
        download_table("Excel", as_excel, "flagged.xlsx", **given)
    _show(work, frame)
    st.caption(flagged.describe_sources(work, listed))


def _open_label(work: Workflow) -> str:
    if work.rows.is_amount:
        return f"Only rows with no {literal(work.names.column(work.target))} yet"
    return f"Only those not {quoted(work.rows.named(work.names).target_name)} yet"


def _show(work: Workflow, frame: pd.DataFrame) -> None:
    shown = tables.first_rows(frame)
    value = next(name for name in shown.columns[1:] if name not in work.frame.columns)
    text = work.rows.unit.format if work.rows.is_amount else percent
    button = st.column_config.ButtonColumn("", width=80, pinned=True, key=_EXPLAIN)
    st.dataframe(
        shown.assign(**{value: shown[value].map(text)}).assign(**{_EXPLAIN: "Explain"}),
        hide_index=True,
        height=min(460, 35 * len(shown) + 38),
        placeholder="",
        column_config={
            name: st.column_config.Column(_title(name), pinned=name == frame.columns[0])
            for name in frame.columns.difference(work.frame.columns)
        }
        | {_EXPLAIN: button},
    )
    if click := st.session_state.get(_EXPLAIN):
        ask_for_row(work, shown.iloc[:, 0].iloc[click["row"]])
        st.switch_page(steps.EXPLAIN.script, query_params={state.TOKEN: state.token()})
    if len(shown) < len(frame):
        st.caption(f"The first {len(shown):,} are shown; the downloads have all.")


def _title(name: str) -> str:
    """For people. The downloads keep the names that programs read."""
    name = name.rstrip("'")
    return "Rated as" if name == "source" else name.replace("why_", "reason ").capitalize()


def _ranking(work: Workflow, model: Model) -> flagged.Ranking:
    evaluation = modelling.evaluation_of(work)
    tested, ranking = work.recall("rows", "ranking") or (None, None)
    if ranking is None or ranking.model is not model or tested is not evaluation:
        ranking = flagged.rank_rows(work, model)
        work.keep("rows", "ranking", (evaluation, ranking))
    known: flagged.Ranking = ranking
    return known


def _frame(work: Workflow, rows: flagged.Ranking, choices: tuple[object, ...]) -> pd.DataFrame:
    listed: _Listed | None = work.recall("rows", "flagged")
    if listed is None or listed.choices != choices:
        with st.spinner("Finding each row's reasons"):
            listed = _Listed(choices, flagged.flagged_table(work, rows))
        work.keep("rows", "flagged", listed)
    return listed.frame
