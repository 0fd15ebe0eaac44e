"""The rule model of an analysis: what it is trained on, and how it reads new files."""

from typing import Any

import pandas as pd

from contrastlens.analyses.workflow import SEED, Workflow
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import Evaluation, evaluate
from contrastlens.tables import Table, read_table


def count_classes(work: Workflow) -> int:
    return work.rows.table[work.target].nunique() if work.rows.condition.operator == "=" else 2


def labels(work: Workflow) -> pd.Series:
    """The target's own values where the model tells them all apart, else the class and the rest."""
    rows = work.rows
    own = rows.table[work.target]
    is_split = rows.condition.operator != "="
    if is_split or (own.nunique() > 2 and not work.modelling.get("all_classes")):
        return pd.Series(rows.labels, index=own.index, name=work.target, dtype="str")
    # A column of whole numbers is read as floats if it has blanks.
    return own.astype("int64") if own.dtype.kind == "f" and (own % 1 == 0).all() else own


def estimator(work: Workflow, **settings: Any) -> RuleClassifier:
    y, candidates = labels(work), work.modelling.get("candidates", "mined")
    if candidates != "mined":
        if not work.usable_pins:
            raise InputError(
                "No pattern is pinned; pin some in step 3, or let the model find its own."
            )
        settings["patterns" if candidates == "pinned" else "extra_patterns"] = work.usable_pins
    binarizer = Binarizer(**work.binarizing)
    return RuleClassifier(
        binarizer=binarizer.set_params(exclude=[*binarizer.exclude, *work.forbidden_columns]),
        positive=y[work.rows.is_target].iloc[0] if y.nunique() == 2 else None,
        random_state=SEED,
        **settings,
    )


def fit(work: Workflow, **control: Any) -> RuleClassifier:
    return estimator(work).fit(work.rows.features, labels(work), **control)


def cross_validate(work: Workflow, **control: Any) -> Evaluation:
    return evaluate(estimator(work), work.rows.features, labels(work), **control)


def known_outcomes(work: Workflow, model: RuleClassifier) -> pd.Series | None:
    """Each row's actual class (blank where unknown), if the table has the model's classes."""
    y = labels(work)
    if model.target_name_ not in (None, work.target) or not y.isin(model.classes_).all():
        return None
    return y.astype(object).reindex(work.table.frame.index)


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
