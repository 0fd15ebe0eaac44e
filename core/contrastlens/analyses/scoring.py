"""Scoring a new file with a model."""

from typing import Any

import numpy as np
import pandas as pd

from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.phrases import APPLIES, scope_note
from contrastlens.model.explaining.reasons import top_reasons
from contrastlens.schema import Schema
from contrastlens.schema.values import format_value
from contrastlens.tables import Table, read_table
from contrastlens.wording import plural, quoted

_REASONS = 3


def read_for(model: RuleModel, data: bytes, file_name: str, **reading: Any) -> Table:
    known = Schema([*(it for part in model.within_ for it in part.sources), *model.columns_])
    return read_table(data, name=file_name, like=known.as_types(), **reading)


def score_table(
    model: RuleModel, table: Table, *, by_rule: bool = False, by_column: bool = False
) -> tuple[pd.DataFrame, list[str]]:
    """The predictions followed by the table's cells as they came, and notes on what did not fit.

    If both kinds of reason are wanted, those by rule move to the far end.
    """
    typed, notes = model.conform(table.frame)
    own, rules = table.as_written, [f"reason_{rank + 1}" for rank in range(_REASONS * by_rule)]
    predictions = model.predictions(typed, len(rules))
    if model.within_:
        notes = _mark_scope(model, table.frame, predictions, len(rules)) + notes
    taken, renamed = {*own.columns, *predictions.columns}, {}
    for name in own.columns.intersection(predictions.columns):
        renamed[name] = f"{name} (input)"
        while renamed[name] in taken:
            renamed[name] += "'"
    parts = [predictions, own.rename(columns=renamed)]
    if by_column and model.fitted_.background:
        why = top_reasons(model, table.frame, _REASONS)
        while not taken.isdisjoint(why.columns):
            why = why.add_suffix("'")
        parts = [predictions.drop(columns=rules), why, parts[1], predictions[rules]]
    return pd.concat(parts, axis=1), notes


def _mark_scope(
    model: RuleModel, X: pd.DataFrame, predictions: pd.DataFrame, last: int
) -> list[str]:
    """Adds the column that says which rows the model is about, and warns of the others."""
    note = scope_note(model.within_)
    if lacking := sorted({name for it in model.within_ for name in it.inputs} - set(X.columns)):
        return [f"{note} This file has no column {quoted(lacking)}, so that was not checked."]
    predictions.insert(predictions.shape[1] - last, APPLIES, applies := model.is_within(X))
    outside = f"{np.count_nonzero(~applies):,} of {plural(len(X), 'row')}"
    warning = f"{note} It may be far off for the {outside} that {APPLIES} marks as false."
    return [] if applies.all() else [warning]


def with_numbers(scored: pd.DataFrame, table: Table) -> pd.DataFrame:
    """For a medium that has types: a column of numbers is no text, if that loses nothing."""
    plain = [
        str(name)
        for name, cells in table.frame.select_dtypes("number").items()
        if name in scored and scored[name].dtype == "str" and _are_plain(scored[name], cells)
    ]
    typed = scored.copy()
    typed[plain] = table.frame[plain]
    return typed


def _are_plain(texts: pd.Series, numbers: pd.Series) -> bool:
    pairs = (
        pd.DataFrame({"text": texts, "number": numbers}).drop_duplicates("text").dropna(how="all")
    )
    return all(text in (format_value(it), str(it)) for text, it in pairs.itertuples(index=False))
