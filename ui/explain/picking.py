"""Choosing the row to explain."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value
from contrastlens.items.target import class_condition
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import Ranking, rank_rows
from contrastlens.model.scorecard import Codes
from contrastlens.schema.frames import typed

_ROW_NUMBER = "(row number)"
_WAYS = ["Most confident", "Borderline", "Wrong", "From the table", "By id"]
_PAGE_SIZE = 200


@dataclass(frozen=True, eq=False)
class Scored:
    model: RuleClassifier
    predictions: pd.DataFrame
    actual: pd.Series | None
    rankings: dict[Ranking, Codes]


def score_rows(work: Workflow, model: RuleClassifier) -> Scored:
    """Kept until the model's size or threshold changes."""
    scored: Scored | None = work.recall("model", "scored")
    if scored is None or scored.model is not model:
        typed, _ = model.conform(work.table.frame)
        actual = modelling.known_outcomes(work, model)
        scored = Scored(model, model.predictions(typed, 0), actual, rank_rows(model, typed, actual))
        work.keep("model", "scored", scored)
    return scored


def pick_row(work: Workflow, scored: Scored) -> int | None:
    """The position of the chosen row."""
    way = st.segmented_control(
        "Pick a row",
        _WAYS,
        default=_WAYS[0],
        required=True,
        key="way",
        persist_state="session",
        label_visibility="collapsed",
    )
    if way == "By id":
        return _by_id(work)
    rankings: Mapping[Any, Codes] = scored.rankings
    positions = rankings.get(way.lower(), np.arange(len(work.table.frame)))
    if not len(positions):
        st.info(
            "The model gets no row of this table wrong, or the table has no outcome to compare."
        )
        return None
    pages = -(-len(positions) // _PAGE_SIZE)
    page = 1
    if way == "From the table" and pages > 1:
        page = st.number_input(f"Page (of {pages:,})", 1, pages, width=160)
    shown = positions[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE]
    key = f"rows_{work.digest}_{hash(shown.tobytes())}"
    last = np.flatnonzero(shown == work.recall("table", "explained row"))
    chance = "Chance" if scored.model.threshold_ is None else f"Chance of {scored.model.positive_}"
    event = st.dataframe(
        _listing(work, scored, shown),
        height=168,
        placeholder="",
        key=key,
        on_select="rerun",
        selection_mode="single-row-required",
        selection_default={"selection": {"rows": last[:1].tolist() or [0]}},
        column_config={"Chance": st.column_config.NumberColumn(chance, format="%.1f%%")},
    )
    position = int(shown[next(iter(event["selection"]["rows"]), 0)])
    work.keep("table", "explained row", position)
    return position


def _listing(work: Workflow, scored: Scored, positions: Codes) -> pd.DataFrame:
    predictions = scored.predictions.iloc[positions]
    listing = {"Predicted": predictions["prediction"], "Chance": 100 * predictions["probability"]}
    if scored.actual is not None:
        listing["Actual"] = scored.actual.iloc[positions].map(format_value, na_action="ignore")
    names = dict.fromkeys([*_id_columns(work), *(column.name for column in scored.model.columns_)])
    own = work.table.frame.iloc[positions][list(names)]
    own = own.rename(columns={name: f"{name} (input)" for name in listing})
    return pd.DataFrame(listing).join(own).set_axis(positions + 1)


def _id_columns(work: Workflow) -> list[str]:
    left_out = work.binarizer.left_out_
    return [
        name for name, why in left_out.items() if "looks like" in why or "numbers the rows" in why
    ]


def _by_id(work: Workflow) -> int | None:
    frame = work.table.frame
    left, right, _ = st.columns(3)
    options = list(dict.fromkeys([*_id_columns(work), _ROW_NUMBER, *frame.columns]))
    column = left.selectbox(
        "Look in", options, key=f"id_column_{work.digest}", persist_state="session"
    )
    wanted = right.text_input(
        "For the value", key=f"id_value_{work.digest}", persist_state="session"
    ).strip()
    if not wanted:
        return None
    cells = pd.Series(frame.index + 1, name=column) if column == _ROW_NUMBER else frame[column]
    values = typed(cells)
    positions = np.flatnonzero(class_condition(values, wanted).matches(values))
    if len(positions) > 1:
        st.caption(f"{len(positions):,} rows have this value. This is the first of them.")
    return int(positions[0]) if len(positions) else None
