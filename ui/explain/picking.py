"""Choosing the row to explain."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from contrastlens.analyses.picking import ScoredRows
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value
from contrastlens.model.scorecard import Codes
from contrastlens.questions.classes import class_condition
from contrastlens.schema.frames import typed

_ROW_NUMBER = "(row number)"
_FROM_TABLE, _BY_ID = "From the table", "By id"
_PAGE_SIZE = 200
_UNLABELLED: dict[str, Any] = {"persist_state": "session", "label_visibility": "collapsed"}


def pick_row(work: Workflow, scored: ScoredRows, line: DeltaGenerator) -> int | None:
    """The position of the chosen row. The controls go on ``line``."""
    ways = [*scored.rankings, _FROM_TABLE, _BY_ID]
    way = line.selectbox("Pick a row", ways, key=f"way_{work.digest}", width=160, **_UNLABELLED)
    if way == _BY_ID:
        with line:
            return _by_id(work)
    if way == _FROM_TABLE:
        position = _from_table(work, scored, line)
    elif len(ranked := scored.rankings[way][:_PAGE_SIZE]):
        with line:
            position = _from_list(work, scored, ranked)
    else:
        st.info("The model gets no row of this table wrong, or it has no outcome to compare.")
        return None
    work.keep("table", "explained row", position)
    return position


def ask_for_row(work: Workflow, number: int) -> None:
    """Sets the controls, for another page that leads here."""
    chosen = {"way": _BY_ID, "id_column": _ROW_NUMBER, "id_value": str(number)}
    st.session_state.update({f"{key}_{work.digest}": it for key, it in chosen.items()})


def _from_list(work: Workflow, scored: ScoredRows, positions: Codes) -> int:
    own = work.frame.iloc[positions][_id_columns(work)[:1]].map(format_value).to_numpy()
    values = map(scored.yardstick.at, scored.places[positions])
    labels = [
        f"Row {at + 1:,}{''.join(f' ({it})' for it in ids)}: {value}"
        for at, ids, value in zip(positions, own, values, strict=True)
    ]
    chosen = st.selectbox(
        "Row",
        labels,
        _last_chosen(work, positions),
        key=f"row_{work.digest}_{hash(tuple(labels))}",
        label_visibility="collapsed",
        width=240,
    )
    return int(positions[labels.index(chosen)])


def _from_table(work: Workflow, scored: ScoredRows, line: DeltaGenerator) -> int:
    n_rows, page = len(work.frame), 1
    if (pages := -(-n_rows // _PAGE_SIZE)) > 1:
        line.caption(f"Page, of {pages:,}", width="content")
        page = line.number_input("Page", 1, pages, width=130, label_visibility="collapsed")
    shown = np.arange((page - 1) * _PAGE_SIZE, min(page * _PAGE_SIZE, n_rows))
    event = st.dataframe(
        _listing(work, scored, shown),
        height=168,
        placeholder="",
        key=f"rows_{work.digest}_{page}",
        on_select="rerun",
        selection_mode="single-row-required",
        selection_default={"selection": {"rows": [_last_chosen(work, shown)]}},
    )
    return int(shown[next(iter(event["selection"]["rows"]), 0)])


def _last_chosen(work: Workflow, positions: Codes) -> int:
    """Where the row that was explained last stands among these, or else 0."""
    return int(np.argmax(positions == work.recall("table", "explained row")))


def _listing(work: Workflow, scored: ScoredRows, positions: Codes) -> pd.DataFrame:
    stick = scored.yardstick
    listing: dict[str, Any] = {stick.title: list(map(stick.at, scored.places[positions]))}
    if stick.label is not None:
        predicted = map(stick.prediction, scored.scores[positions])
        listing["predicted"] = list(map(stick.name_of, predicted))
    if scored.actual is not None:
        listing["actual"] = list(map(scored.outcome_at, positions))
    names = dict.fromkeys([*_id_columns(work), *(column.name for column in scored.model.columns_)])
    own = work.frame.iloc[positions][list(names)]
    own = own.rename(columns={name: f"{name} (input)" for name in listing})
    return pd.DataFrame(listing, own.index).join(own).set_axis(positions + 1)


def _id_columns(work: Workflow) -> list[str]:
    ids = [name for name, column in work.table.schema.items() if column.kind == "id"]
    return list(dict.fromkeys([*ids, *([work.group] if work.group else [])]))


def _by_id(work: Workflow) -> int | None:
    frame = work.frame
    style: dict[str, Any] = _UNLABELLED | {"width": 170}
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
