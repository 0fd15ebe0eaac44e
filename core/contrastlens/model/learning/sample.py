"""The rows that a model is learned from: bounded in number, and dealt into inner folds.

Equal rows are merged and put in an order of their own. So a table with counts gives the very model
of its expanded table, and the order of the rows does not matter.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.cuts import Counts
from contrastlens.items.features import Features
from contrastlens.items.sampling import thin
from contrastlens.model.learning.goals import Goal
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.validation.splitting import Subset
from contrastlens.validation.structure import RowStructure

_INNER_FOLDS = 5


@dataclass(frozen=True, eq=False)
class Sample:
    """A row whose count is split among folds is here once for each.

    Attributes
    ----------
    rows
        Their positions among the training rows.
    codes
        Their classes, or the bands of their amounts.
    counts
        The rows of the sample that each stands for.
    weights
        The same, scaled so that each class has its share of the whole table.
    worth
        The independent rows that each is worth, which is less where rows come in groups.
    """

    features: Features
    rows: Codes
    codes: Codes
    counts: Counts
    weights: Floats
    worth: Floats
    folds: Codes
    is_whole: bool

    @property
    def n_independent(self) -> float:
        return float(self.worth.sum())


def draw_sample(rows: TrainingRows, goal: Goal, random: np.random.RandomState) -> Sample:
    _, first, alike = np.unique(_row_keys(rows), return_index=True, return_inverse=True)
    codes, merged = goal.strata[first], np.bincount(alike, rows.counts).astype(np.int64)
    counts, strides = thin(merged, goal.most_rows // (codes.max() + 1), codes)
    strides *= counts.sum() / merged.sum()
    kept = np.flatnonzero(counts)
    counts, strides, codes, first = counts[kept], strides[kept], codes[kept], first[kept]
    structure = rows.structure.without_time().take(Subset(first, counts))
    parts = _deal(structure, codes, random)
    dealt = Subset(*(np.concatenate(field) for field in zip(*parts, strict=True)))
    assert dealt.counts is not None
    taken, codes = first[dealt.rows], codes[dealt.rows]
    return Sample(
        rows.features.take(taken),
        taken,
        codes,
        dealt.counts,
        dealt.counts * strides[dealt.rows] * (rows.say / rows.counts)[taken],
        structure.take(dealt).evidence(goal.targets(taken)[0] > 0),
        np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts]),
        counts.sum() == merged.sum(),
    )


def _row_keys(rows: TrainingRows) -> Counts:
    """A hash of each row's outcome, group, and the ranks of its values."""
    random = np.random.RandomState(0)
    columns = [pd.factorize(it, sort=True)[0] for it in (rows.truth, rows.sizes) if it is not None]
    for feature in rows.features:
        values = feature.codes if feature.is_categorical else feature.numbers
        columns.append(pd.factorize(values, sort=True)[0] + 1)
    if rows.structure.groups is not None and not rows.structure.has_copies:
        columns.append(rows.structure.groups)
    keys = np.zeros(len(rows.truth), dtype=np.int64)
    for ranks in columns:
        keys += random.randint(-(1 << 63), 1 << 63, ranks.max() + 1, dtype=np.int64)[ranks]
    return keys


def _deal(structure: RowStructure, codes: Codes, random: np.random.RandomState) -> list[Subset]:
    if structure.n_groups() < 2:  # nothing else can be held out
        structure = replace(structure, groups=None)
    if structure.n_groups() < 2:
        raise InputError("A model cannot be learned from one sample; the table needs more rows.")
    parts = [split.test for split in structure.folds(codes, _INNER_FOLDS, random)]
    return [part for part in parts if len(part.rows)]
