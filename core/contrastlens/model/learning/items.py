"""The items that the model mines: finer cuts than the Binarizer's own, on a bounded table.

Rows that are held out have a count of 0.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from contrastlens.evidence.likelihood import gain, log_likelihood
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import GRID_BINS, Counts, Tally, count_by_class, grid
from contrastlens.items.deriving import tells_something
from contrastlens.items.features import Features
from contrastlens.items.rounding import round_cuts
from contrastlens.items.rows import Rows
from contrastlens.items.sampling import some_rows
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.schema.derived import Tag
from contrastlens.schema.frames import column_names

_MOST_COLUMNS = 100
_FEWEST_ROWS_TO_ROUND = 1000  # with fewer, cuts are short anyway, and each moved row matters
_MOST_ROWS = 4000  # for comparing columns
_BINS = 8  # likewise


def find_items(
    features: Features, codes: Codes, counts: Counts, template: Binarizer, refine: bool
) -> tuple[Condition, ...]:
    """The conditions of a Binarizer like ``template``, but for its sets of categories."""
    if not len(features):
        return ()
    typed = dict(
        zip(column_names(template.cuts or {}), (template.cuts or {}).values(), strict=True)
    )
    cuts = typed | (_finer_cuts(features, codes, counts, template, typed) if refine else {})
    binarizer = Binarizer(**template.get_params() | {"cuts": cuts, "sets": False})
    return binarizer.conditions_for(features, codes, counts)


def most_telling(features: Features, codes: Codes, counts: Counts, template: Binarizer) -> Features:
    """Without what is derived from dates in vain. Of a very wide table, the best columns."""
    asked = column_names([*template.include, *(template.cuts or {})])
    labelled = Rows(codes, counts, is_labelled=True)
    features = features.select(
        it.name
        for it in features
        if not it.derived
        or isinstance(it.derived, Tag)
        or it.name in asked
        or tells_something(it, labelled)
    )
    if len(features) <= _MOST_COLUMNS:
        return features
    rows = some_rows(len(counts), _MOST_ROWS, counts)
    names, ranks = _ranks(features, rows)
    found = dict(zip(names, _best_cuts(ranks, codes[rows]), strict=True))
    strengths = pd.Series(
        {
            it.name: _told_by(it.codes[rows], codes[rows]) if it.is_categorical else found[it.name]
            for it in features
        }
    )
    wanted = strengths.index.isin(asked)
    strengths[wanted] = np.inf
    best = np.argsort(-strengths.to_numpy(), kind="stable")[: max(_MOST_COLUMNS, wanted.sum())]
    return features.select(strengths.index[best])


def likeness(features: Features, codes: Codes, counts: Counts) -> dict[str, float]:
    """For each column of numbers, the share of its order that a more telling column gives too."""
    rows = some_rows(len(counts), _MOST_ROWS, counts)
    names, ranks = _ranks(features, rows)
    turns = np.argsort(-_best_cuts(ranks, codes[rows]).round(6), kind="stable")
    centred = ranks[:, turns] - (len(rows) + 1) / 2
    products = centred.T @ centred  # exact, as ranks are halves of whole numbers
    shares = products**2 / np.outer(products.diagonal(), products.diagonal()).clip(1)
    most = np.tril(shares, -1).max(axis=1, initial=0)
    return {names[turn]: share for turn, share in zip(turns, most.tolist(), strict=True)}


def _finer_cuts(
    features: Features,
    codes: Codes,
    counts: Counts,
    template: Binarizer,
    typed: Mapping[str, object],
) -> dict[str, list[Value]]:
    """MDLP stops where a cut no longer pays alone, but in a sum of rules it may still help."""
    tallies = {
        it.name: Tally.of(_with_room(it.cells), codes, counts)
        for it in features
        if not it.is_categorical and typed.get(it.name, template.method) == "mdlp"
    }
    # Nobody reads the rules of an inner fold, which has counts of 0.
    rounds = template.round_cuts and counts.all() and counts.sum() >= _FEWEST_ROWS_TO_ROUND
    return {
        name: _cuts_of(tally, max(template.forced_levels, 1), bool(rounds))
        for name, tally in tallies.items()
        if len(tally.values) > 1
    }


def _cuts_of(tally: Tally, forced_levels: int, rounds: bool) -> list[Value]:
    kind, values, rows = tally.kind, tally.values.array, tally.counts.sum(axis=1)
    numbers, telling = kind.to_numbers(tally.values), tally.cuts("mdlp", 0, forced_levels)
    gaps = np.searchsorted(numbers, grid(numbers, rows))
    if len(gaps) >= GRID_BINS // 2:  # all of them would slow a fit more than they would help it
        gaps = gaps[1::2]
    lows = highs = gaps
    if rounds:  # an even cut may move by a quarter of a bin
        telling, below = round_cuts(tally, telling), rows.cumsum()
        bins = np.diff(below[gaps], prepend=0, append=below[-1])
        slack = np.minimum(bins[:-1], bins[1:]) // 4
        lows = np.searchsorted(below, below[gaps] - slack)
        highs = np.searchsorted(below, below[gaps] + slack, "right") - 1
    even = map(kind.cut_between, values[lows], values[highs + 1])
    # Of cuts that lie between the same two values, the first is kept.
    cuts = [*telling, *even]
    places = np.searchsorted(numbers, [*map(kind.to_number, cuts)], "right")
    return [cuts[first] for first in np.unique(places, return_index=True)[1]]


def _with_room(cells: pd.Series) -> pd.Series:
    """Infinity as a number well beyond the others, so that a cut can set it apart."""
    if cells.dtype.kind != "f" or not np.isinf(cells).any():
        return cells
    far = 2 * np.abs(cells.to_numpy()[np.isfinite(cells)]).max(initial=1)
    return cells.clip(-far, far)


def _ranks(features: Features, rows: Codes) -> tuple[list[str], Floats]:
    """The columns of numbers, and rows by columns. Blanks are ranked first."""
    columns = {it.name: it.numbers[rows] for it in features if not it.is_categorical}
    numbers = np.reshape([*columns.values()], (len(columns), len(rows))).T
    return list(columns), rankdata(np.where(np.isnan(numbers), -np.inf, numbers), axis=0)


def _best_cuts(ranks: Floats, codes: Codes) -> Floats:
    """What each column's best cut gains."""
    n_rows, n_columns = ranks.shape
    bins = ((ranks - 1) * _BINS // n_rows).astype(np.intp) + _BINS * np.arange(n_columns)
    counts = count_by_class(bins.ravel(), _BINS * n_columns, codes.repeat(n_columns))
    below = counts.reshape(n_columns, _BINS, counts.shape[1]).cumsum(axis=1)
    return np.asarray(gain(below, below[:, -1:]).max(axis=1))


def _told_by(levels: Codes, codes: Codes) -> float:
    """What a column's categories gain, less what those past two gain by luck."""
    groups, distinct = pd.factorize(levels)
    counts = count_by_class(groups, len(distinct), codes)
    by_luck = max(len(distinct) - 2, 0) * (counts.shape[1] - 1) / 2
    return float(log_likelihood(counts).sum() - log_likelihood(counts.sum(axis=0)) - by_luck)
