"""Choosing the row to explain."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contrastlens.analyses import modelling
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import Ranking, rank_rows
from contrastlens.model.explaining.phrases import chance_text
from contrastlens.model.scorecard import Codes
from contrastlens.questions.classes import class_condition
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
    line = st.container(horizontal=True, vertical_alignment="center")
    way = line.segmented_control(
        "Pick a row",
        _WAYS,
        default=_WAYS[0],
        required=True,
        key="way",
        persist_state="session",
        label_visibility="collapsed",
    )
    if way == "By id":
        with line:
            return _by_id(work)
    if way == "From the table":
        position = _from_table(work, scored, line)
    else:
        rankings: Mapping[Any, Codes] = scored.rankings
        ranked = rankings[way.lower()][:_PAGE_SIZE]
        if not len(ranked):
            st.info(
                "The model gets no row of this table wrong, or the table has no outcome to compare."
            )
            return None
        with line:
            position = _from_list(work, scored, ranked)
    work.keep("table", "explained row", position)
    return position


def _from_list(work: Workflow, scored: Scored, positions: Codes) -> int:
    predictions, ids = scored.predictions.iloc[positions], _id_columns(work)[:1]
    own = work.table.frame.iloc[positions][ids].map(format_value).to_numpy()
    labels = [
        f"Row {position + 1:,}{''.join(f' ({it})' for it in own[at])}: {chance_text(chance)}"
        for at, (position, chance) in enumerate(
            zip(positions, predictions["probability"], strict=True)
        )
    ]
    chosen = st.selectbox(
        "Row",
        labels,
        _last_chosen(work, positions),
        key=f"row_{work.digest}_{hash(tuple(labels))}",
        label_visibility="collapsed",
        width=300,
    )
    return int(positions[labels.index(chosen)])


def _from_table(work: Workflow, scored: Scored, line: DeltaGenerator) -> int:
    n_rows, page = len(work.table.frame), 1
    if (pages := -(-n_rows // _PAGE_SIZE)) > 1:
        line.caption(f"Page, of {pages:,}", width="content")
        page = line.number_input("Page", 1, pages, width=130, label_visibility="collapsed")
    shown = np.arange((page - 1) * _PAGE_SIZE, min(page * _PAGE_SIZE, n_rows))
    chance = "Chance" if scored.model.threshold_ is None else f"Chance of {scored.model.positive_}"
    event = st.dataframe(
        _listing(work, scored, shown),
        height=168,
        placeholder="",
        key=f"rows_{work.digest}_{page}",
        on_select="rerun",
        selection_mode="single-row-required",
        selection_default={"selection": {"rows": [_last_chosen(work, shown)]}},
        column_config={"Chance": st.column_config.NumberColumn(chance, format="%.1f%%")},
    )
    return int(shown[next(iter(event["selection"]["rows"]), 0)])


def _last_chosen(work: Workflow, positions: Codes) -> int:
    """Where the row that was explained last stands among these, or else 0."""
    return int(np.argmax(positions == work.recall("table", "explained row")))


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
    ids = [name for name, why in left_out.items() if "looks like" in why or "numbers the" in why]
    return list(dict.fromkeys([*ids, *([work.group] if work.group else [])]))


def _by_id(work: Workflow) -> int | None:
    frame = work.table.frame
    style: dict[str, Any] = {
        "persist_state": "session",
        "label_visibility": "collapsed",
        "width": 200,
    }
    options = list(dict.fromkeys([*_id_columns(work), _ROW_NUMBER, *frame.columns]))
    column = st.selectbox("Look in", options, key=f"id_column_{work.digest}", **style)
    wanted = st.text_input(
        "For the value", key=f"id_value_{work.digest}", placeholder="Type its value", **style
    ).strip()
    if not wanted:
        return None
    cells = pd.Series(frame.index + 1, name=column) if column == _ROW_NUMBER else frame[column]
    values = typed(cells)
    positions = np.flatnonzero(class_condition(values, wanted).matches(values))
    if not len(positions):
        st.caption("No row has this value.")
    elif len(positions) > 1:
        st.caption(f"{len(positions):,} rows have this value. This is the first of them.")
    return int(positions[0]) if len(positions) else None
