"""The arguments of ``fit`` and ``evaluate``, read and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.cuts import Counts
from contrastlens.items.features import Features
from contrastlens.items.matrix import Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Floats
from contrastlens.schema import Column
from contrastlens.schema.frames import column_names, require_columns
from contrastlens.validation.splitting import Subset
from contrastlens.validation.structure import Groups, RowStructure, row_structure

# How much of a table with counts is expanded to see whether its equal rows are copies.
_MOST_EXPANDED_ROWS, _MOST_REPEATS = 200_000, 100


class Outcomes(NamedTuple):
    """Each row's amount or the number of its class, the rows that it stands for, and its size."""

    outcome: Classes | Amount
    truth: NDArray[Any]
    counts: Counts | None = None
    sizes: Floats | None = None


@dataclass(frozen=True, eq=False)
class TrainingRows:
    """``features`` has the ``usable`` ones, and those that only picked patterns read."""

    features: Features
    usable: list[str]
    given: Classes | Amount
    truth: NDArray[Any]
    sizes: Floats | None  # of an amount per another, the other
    structure: RowStructure
    is_kept: Mask  # of the rows that were given

    @cached_property
    def outcome(self) -> Classes | Amount:
        return self.given.within(self.truth) if isinstance(self.given, Amount) else self.given

    @cached_property
    def counts(self) -> Counts:
        counts = self.structure.counts
        return np.ones(len(self.truth), dtype=np.int64) if counts is None else counts

    @cached_property
    def weights(self) -> NDArray[Any]:
        """How much each row counts in a mean. They add up as the counts do."""
        return self.counts if self.sizes is None else self._scaled(self.counts * self.sizes)

    @cached_property
    def say(self) -> NDArray[Any]:
        """The same for learning, where no group may outweigh the others."""
        if self.structure.groups is None:
            return self.weights
        return self._scaled(self.weights * self.structure.weights / self.counts)

    def _scaled(self, weights: Floats) -> Floats:
        return np.asarray(weights * (self.counts.sum() / weights.sum()))

    def class_rows(self, part: Subset | None = None) -> tuple[int, ...]:
        """For an amount, all rows as one class."""
        rows, counts = part or (slice(None), self.counts)
        codes = self.truth[rows] * (not isinstance(self.given, Amount))
        return tuple(int(total) for total in np.bincount(codes.astype(np.intp), counts))

    def take(self, part: Subset) -> "TrainingRows":
        return replace(
            self,
            features=self.features.take(part.rows),
            truth=self.truth[part.rows],
            sizes=None if self.sizes is None else self.sizes[part.rows],
            structure=self.structure.take(part),
        )


def read_rows(
    frame: pd.DataFrame,
    outcomes: Outcomes,
    groups: Groups | RowStructure,
    time: Any,
    template: Binarizer,
    picked: Sequence[Condition],
) -> TrainingRows:
    """Rows with a count or a size of zero are dropped."""
    outcome, truth, counts, sizes = outcomes
    structure = row_structure(frame, groups, time, classes=truth, counts=counts)
    is_kept = np.ones(len(frame), dtype=bool) if sizes is None else sizes > 0
    if counts is not None:
        structure, is_kept = replace(structure, counts=counts), is_kept & (counts > 0)
    if not is_kept.any():
        raise InputError("Every row has a weight of zero.")
    if not is_kept.all():
        frame, truth = frame[is_kept], truth[is_kept]
        structure, sizes = structure.take(is_kept), None if sizes is None else sizes[is_kept]
    if counts is not None and groups is None:
        structure = _with_copies(structure, frame, truth)
    barred = [structure.column, outcome.per if isinstance(outcome, Amount) else None]
    features, usable = _read_features(frame, structure.counts, barred, template, picked)
    return TrainingRows(features, usable, outcome, truth, sizes, structure, is_kept)


def suits(condition: Condition, column: Column) -> bool:
    """Whether a condition can be applied to one of its input columns."""
    if condition.derived:
        return column.kind == condition.derived.input_column(column.name).kind
    is_ordered = condition.operator in ("<=", ">", "between", "outside")
    return not (is_ordered and column.is_categorical) and all(map(column.holds, condition.values))


def _with_copies(structure: RowStructure, frame: pd.DataFrame, truth: NDArray[Any]) -> RowStructure:
    """Weights may stand for oversampling, and then stay together as the expanded rows would."""
    assert structure.counts is not None
    repeats = structure.counts.clip(max=_MOST_REPEATS)
    repeats = repeats[repeats.cumsum() <= _MOST_EXPANDED_ROWS]
    rows = np.repeat(np.arange(len(repeats)), repeats)
    expanded = row_structure(frame.take(rows), classes=truth[rows], warn=False)
    if expanded.groups is None:
        return structure
    groups = np.arange(len(rows), len(rows) + len(frame))
    groups[rows] = expanded.groups
    return replace(structure, groups=pd.factorize(groups)[0], noun=expanded.noun)


def _read_features(
    frame: pd.DataFrame,
    counts: Counts | None,
    no_features: Sequence[str | None],
    template: Binarizer,
    picked: Sequence[Condition],
) -> tuple[Features, list[str]]:
    """The labels have no say in this, so every fold may share it."""
    if isinstance(template.include, str) or isinstance(template.exclude, str):
        raise InputError("include and exclude take a list of column names.")
    read = list(dict.fromkeys(name for condition in picked for name in condition.inputs))
    require_columns(read, frame.columns)
    barred = {
        *column_names(template.exclude),
        *frame.columns.intersection(list(filter(None, no_features))),
    }
    settings = template.get_params() | {
        "include": [*template.include, *read],
        "exclude": sorted(map(str, barred.difference(read))),
    }
    refusals = []
    # Picked patterns and typed cuts may have been made with or without guessed kinds.
    for guess_kinds in (template.guess_kinds, not template.guess_kinds):
        reader = Binarizer(**settings | {"guess_kinds": guess_kinds})
        features = reader.features_of(frame, None, counts)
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
