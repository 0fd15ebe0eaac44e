"""The arguments of ``fit`` and ``evaluate``, read and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.cuts import Counts
from contrastlens.items.features import Features
from contrastlens.items.matrix import check_counts
from contrastlens.model.labels import Classes, read_classes
from contrastlens.model.scorecard import Codes
from contrastlens.schema import Column
from contrastlens.schema.frames import as_frame, column_names, require_cells, require_columns
from contrastlens.validation.splitting import Part
from contrastlens.validation.structure import Groups, RowStructure, row_structure

# How much of a table with counts is expanded to see whether its equal rows are copies.
_MOST_EXPANDED_ROWS, _MOST_REPEATS = 200_000, 100


@dataclass(frozen=True, eq=False)
class TrainingRows:
    """``features`` has the ``usable`` ones, and those that only picked patterns read."""

    features: Features
    usable: list[str]
    classes: Classes
    codes: Codes
    structure: RowStructure

    @property
    def counts(self) -> Counts:
        counts = self.structure.counts
        return np.ones(len(self.codes), dtype=np.int64) if counts is None else counts

    def class_rows(self, part: Part | None = None) -> tuple[int, ...]:
        rows, counts = part or (slice(None), self.counts)
        return tuple(int(total) for total in np.bincount(self.codes[rows], counts))

    def take(self, part: Part) -> "TrainingRows":
        return replace(
            self,
            features=self.features.take(part.rows),
            codes=self.codes[part.rows],
            structure=self.structure.take(part),
        )


def read_rows(
    X: Any,
    y: Any,
    sample_weight: Any,
    groups: Groups | RowStructure,
    time: Any,
    *,
    positive: object,
    template: Binarizer,
    picked: Sequence[Condition],
) -> TrainingRows:
    """Rows with a weight of zero are dropped."""
    frame = as_frame(X)
    require_cells(frame)
    classes, codes = read_classes(y, len(frame), positive)
    counts = None
    if sample_weight is not None:
        counts = check_counts(sample_weight, len(frame), "sample_weight")
        if not counts.any():
            raise InputError("sample_weight must not be zero in every row.")
    structure = row_structure(frame, groups, time, classes=codes, counts=counts)
    if counts is not None:
        structure = replace(structure, counts=counts)
        if not counts.all():
            kept = np.flatnonzero(counts)
            frame, structure = frame.take(kept), structure.take(kept)
            labels = pd.Series(classes.values[codes[kept]], name=classes.column)
            classes, codes = read_classes(labels, len(kept), positive)
        if groups is None:
            structure = _with_copies(structure, frame, codes)
    features, usable = _read_features(frame, structure, template, picked)
    return TrainingRows(features, usable, classes, codes, structure)


def suits(condition: Condition, column: Column) -> bool:
    """Whether a condition can be applied to one of its input columns."""
    if condition.derived:
        return column.kind == condition.derived.input_column(column.name).kind
    is_ordered = condition.operator in ("<=", ">", "between", "outside")
    return not (is_ordered and column.is_categorical) and all(map(column.holds, condition.values))


def _with_copies(structure: RowStructure, frame: pd.DataFrame, codes: Codes) -> RowStructure:
    """Weights may stand for oversampling, and then stay together as the expanded rows would."""
    assert structure.counts is not None
    repeats = structure.counts.clip(max=_MOST_REPEATS)
    repeats = repeats[repeats.cumsum() <= _MOST_EXPANDED_ROWS]
    rows = np.repeat(np.arange(len(repeats)), repeats)
    expanded = row_structure(frame.take(rows), classes=codes[rows], warn=False)
    if expanded.groups is None:
        return structure
    groups = np.arange(len(rows), len(rows) + len(frame))
    groups[rows] = expanded.groups
    return replace(structure, groups=pd.factorize(groups)[0], noun=expanded.noun)


def _read_features(
    frame: pd.DataFrame, structure: RowStructure, template: Binarizer, picked: Sequence[Condition]
) -> tuple[Features, list[str]]:
    """The labels have no say in this, so every fold may share it."""
    if isinstance(template.include, str) or isinstance(template.exclude, str):
        raise InputError("include and exclude take a list of column names.")
    read = list(dict.fromkeys(name for condition in picked for name in condition.inputs))
    require_columns(read, frame.columns)
    barred = {*column_names(template.exclude), *{structure.column}.intersection(frame.columns)}
    settings = template.get_params() | {
        "include": [*template.include, *read],
        "exclude": sorted(map(str, barred.difference(read))),
    }
    refusals = []
    # Picked patterns and typed cuts may have been made with or without guessed kinds.
    for guess_kinds in (template.guess_kinds, not template.guess_kinds):
        reader = Binarizer(**settings | {"guess_kinds": guess_kinds})
        features = reader.features_of(frame, None, structure.counts)
        if not (refusal := _mismatch(features, picked, column_names(template.cuts or {}))):
            return features, [it.name for it in features if barred.isdisjoint(it.inputs)]
        refusals.append(refusal)
    raise InputError(refusals[0])


def _mismatch(features: Features, picked: Sequence[Condition], cut: Sequence[str]) -> str | None:
    for condition in picked:
        for column in (features.schema[name] for name in condition.inputs):
            if not suits(condition, column):
                return f"The condition {str(condition)!r} does not suit a {column.kind} column."
    for name in cut:
        if name in features and features[name].is_categorical:
            return f"Column {name!r} holds text, so it cannot be cut."
    return None
