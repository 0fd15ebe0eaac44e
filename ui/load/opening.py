"""Opening a file: an upload, a sample, or the one named on the command line."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from contrastlens.analyses import asking, editing
from contrastlens.analyses.storage import is_analysis
from contrastlens.cli.launch import FILE_VARIABLE
from contrastlens.errors import InputError
from contrastlens.files import read_bytes
from ui.shared import state
from ui.shared.uploading import upload_box

_SAMPLE_FOLDER = Path(__file__).parents[2] / "sample_data"
_SAMPLES = [
    ("German credit", "german_credit.csv", (), "Which of 1,000 loans went bad?"),
    ("Flat rents", "flat_rents.csv", ("rent", ""), "What drives the rent of 1,500 invented flats?"),
    ("Shop visits", "shop_visits.csv", ("bought", "yes", "month"), "Why did fewer buy in April?"),
    ("Penguins", "penguins.csv", (), "What marks out each of three species?"),
    ("Breast cancer", "breast_cancer.csv", (), "Which of 569 tumours are malignant?"),
    ("Tic-tac-toe", "tic_tac_toe.csv", ("outcome", "x wins"), "Can it find the rules of the game?"),
]


@dataclass(frozen=True)
class Refused:
    """A file that could not be read, held so that other settings can be tried on it."""

    data: bytes
    name: str
    reading: Mapping[str, Any]
    reason: str


def open_file(data: bytes, name: str, reading: Mapping[str, Any] | None = None) -> None:
    try:
        state.open_work(editing.open_file(data, name, reading), is_analysis(name))
        st.session_state.pop("refused", None)
    except InputError as error:
        st.session_state["refused"] = Refused(data, name, reading or {}, str(error))


def open_file_of_launcher() -> None:
    is_new_tab = "work" not in st.session_state
    path = os.environ.get(FILE_VARIABLE)
    if path and is_new_tab and not state.current().data:
        try:
            open_file(read_bytes(path), Path(path).name)
        except InputError as error:
            st.session_state["refusal"] = str(error)


def show_sources() -> None:
    label = "Your own table (CSV, TSV, Excel, Parquet, ARFF), or a saved analysis"
    upload_box("table", label, open_file)
    st.caption("Or try a sample:")
    columns = [*st.columns(3), *st.columns(3)]
    for column, (title, file, outcome, question) in zip(columns, _SAMPLES, strict=True):
        column.button(title, width="stretch", on_click=_open_sample, args=(file, outcome))
        column.caption(question)


def _open_sample(file: str, outcome: tuple[str, ...]) -> None:
    work = editing.open_file((_SAMPLE_FOLDER / file).read_bytes(), file)
    work = editing.set_target(work, *outcome[:2]) if outcome else work
    state.open_work(asking.compare_by(work, *outcome[2:]) if outcome[2:] else work, is_saved=False)
    st.session_state.pop("refused", None)
