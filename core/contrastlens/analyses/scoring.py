"""Scoring a new file with a model."""

from typing import Any

import pandas as pd

from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.reasons import top_reasons
from contrastlens.schema.values import format_value
from contrastlens.tables import Table, read_table

_REASONS = 3


def read_for(model: RuleClassifier, data: bytes, file_name: str, **reading: Any) -> Table:
    return read_table(data, name=file_name, like=model.column_types_, **reading)


def score_table(
    model: RuleClassifier, table: Table, *, by_rule: bool = False, by_column: bool = False
) -> tuple[pd.DataFrame, list[str]]:
    """The predictions followed by the table's cells as they came, and notes on what did not fit.

    If both kinds of reason are wanted, those by rule move to the far end.
    """
    typed, notes = model.conform(table.frame)
    own, rules = table.as_written, [f"reason_{rank + 1}" for rank in range(_REASONS * by_rule)]
    predictions = model.predictions(typed, len(rules))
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


def with_numbers(scored: pd.DataFrame, table: Table) -> pd.DataFrame:
    """For a medium that has types: a column of numbers is no text, if that loses nothing."""
    plain = [
        name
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
