"""Scoring a new file with a model."""

from typing import Any

import pandas as pd

from contrastlens.model.classifier import RuleClassifier
from contrastlens.tables import Table, read_table


def read_for(model: RuleClassifier, data: bytes, file_name: str, **reading: Any) -> Table:
    return read_table(data, name=file_name, like=model.column_types_, **reading)


def score_table(
    model: RuleClassifier, frame: pd.DataFrame, top_reasons: int
) -> tuple[pd.DataFrame, list[str]]:
    """The predictions followed by the table's own columns, and notes on what did not fit."""
    typed, notes = model.conform(frame)
    predictions = model.predictions(typed, top_reasons)
    taken = {*frame.columns, *predictions.columns}
    renamed = {}
    for name in frame.columns.intersection(predictions.columns):
        renamed[name] = f"{name} (input)"
        while renamed[name] in taken:
            renamed[name] += "'"
    return pd.concat([predictions, frame.rename(columns=renamed)], axis=1), notes
