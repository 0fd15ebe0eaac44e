"""Scoring a new file, with the fitted model or a saved one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from contrastlens.analyses import scoring
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.model.explaining.phrases import scope_note
from contrastlens.model.loading import Model, model_from_json
from contrastlens.notes import Remedy
from contrastlens.tables import Table
from contrastlens.wording import plural
from ui.load import reading
from ui.shared import state, tables
from ui.shared.downloads import download, download_table
from ui.shared.text import literal
from ui.shared.uploading import upload_box


@dataclass(frozen=True, eq=False)
class NewFile:
    data: bytes
    name: str
    reading: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Scores:
    model: Model
    file: NewFile
    table: Table
    frame: pd.DataFrame
    typed: pd.DataFrame  # with numbers as numbers
    notes: list[str]


def offer_model_files(work: Workflow) -> None:
    with st.expander("Use a saved model", expanded=work.current_model is None):
        upload_box("model", "A model.json saved from Contrastlens", _load_model)
        if error := st.session_state.pop("model_error", None):
            st.error(literal(error))


def describe_model(work: Workflow, model: Model) -> None:
    origin = "loaded from a file" if work.model_origin == "file" else f"fitted on {work.file_name}"
    needed = ", ".join(column.name for column in model.columns_) or "none"
    st.text(
        f"A model of {plural(len(model.rules_), 'rule')}, {origin}. "
        f"It needs these columns, in any order: {needed}. {scope_note(model.within_)}"
    )
    download("Download the model", model.to_json, "model.json")


def choose_file() -> NewFile | None:
    def keep(data: bytes, name: str) -> None:
        st.session_state["new_file"] = NewFile(data, name, {})

    upload_box("new_rows", "The rows to score", keep)
    file: NewFile | None = st.session_state.get("new_file")
    return file


def show_scores(model: Model, file: NewFile) -> None:
    table = None
    try:
        scores = _score(model, file)
    except InputError as error:
        st.error(literal(f"{file.name}: {error}"))
    else:
        table = scores.table
        st.subheader(f"Predictions for {literal(file.name)}", anchor=False)
        reading.show_warnings([*table.warnings, *scores.notes], partial(_mend, file))
        with st.container(horizontal=True):
            size: dict[str, Any] = {"cells": scores.frame.size, "sources": [scores]}
            as_csv = partial(to_csv, scores.frame)
            as_excel = partial(to_excel, {"Predictions": scores.typed})
            download_table("Download as CSV", as_csv, "predictions.csv", type="primary", **size)
            download_table("Download as Excel", as_excel, "predictions.xlsx", **size)
        if model.fitted_.background:
            st.caption(
                "The “why” columns name the columns that speak most for each prediction. "
                "The “reason” columns, at the far right, name the strongest rules."
            )
        tables.show_rows(scores.typed)
    with st.expander("How the file was read"):
        reading.show_notes([*table.notes, *scores.notes] if table else [])
        reading.show_overrides(
            "scoring",
            file.reading,
            table,
            lambda new: st.session_state.update(new_file=replace(file, reading=new)),
        )


def _mend(file: NewFile, remedy: Remedy) -> None:
    changes = {"reading": file.reading} | remedy.applied_to({"reading": file.reading})
    st.session_state["new_file"] = replace(file, reading=changes["reading"])


def _score(model: Model, file: NewFile) -> Scores:
    scores: Scores | None = st.session_state.get("scores")
    if scores is None or scores.model is not model or scores.file is not file:
        with st.spinner("Scoring"):
            table = scoring.read_for(model, file.data, file.name, **file.reading)
            frame, notes = scoring.score_table(model, table, by_rule=True, by_column=True)
            scores = Scores(model, file, table, frame, scoring.with_numbers(frame, table), notes)
        st.session_state["scores"] = scores
    return scores


def _load_model(content: bytes, name: str) -> None:
    try:
        model = model_from_json(content)
    except InputError as error:
        st.session_state["model_error"] = f"{name}: {error}"
    else:
        state.change(Workflow.replace, model=model, model_origin="file")
        state.current().forget("model")
