"""The items that the model mines: finer cuts than the Binarizer's own, on a bounded table.

Rows that are held out have a count of 0.
"""

import math
from collections.abc import Mapping
from itertools import compress

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import Counts, Tally
from contrastlens.items.deriving import tells_something
from contrastlens.items.features import Features
from contrastlens.items.rounding import round_cuts
from contrastlens.items.rows import Rows
from contrastlens.model.learning.sample import spread_by_class
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.schema.derived import Tag
from contrastlens.schema.frames import column_names

_MOST_COLUMNS = 100
_FORCED_LEVELS = 1
_EVEN_BINS = 8
_FEWEST_ROWS_TO_ROUND = 1000  # with fewer, cuts are short anyway, and each moved row matters
_ALIKE = 0.8  # a correlation of ranks
_MOST_LEAVES = 16
_MOST_ROWS = 4000  # for the tree, and for ranking the columns of a wide table


def find_items(
    features: Features,
    codes: Codes,
    counts: Counts,
    template: Binarizer,
    refine: bool,
    amounts: Floats | None,
) -> tuple[Condition, ...]:
    """The conditions of a Binarizer like ``template``, but for its sets of categories."""
    if not len(features):
        return ()
    typed = dict(
        zip(column_names(template.cuts or {}), (template.cuts or {}).values(), strict=True)
    )
    cuts = typed | (
        _finer_cuts(features, codes, counts, template, typed, amounts) if refine else {}
    )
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
    rows = _some_rows(counts)
    members = _members(codes[rows])
    strengths = pd.Series(
        {
            it.name: _group_strength(it.codes[rows], members) if it.is_categorical else 0.0
            for it in features
        }
    )
    if numbers := {it.name: it.numbers[rows] for it in features if not it.is_categorical}:
        ranks = _centred_ranks(np.column_stack([*numbers.values()]))
        strengths[list(numbers)] = _rank_strengths(ranks, members)
    wanted = strengths.index.isin(asked)
    strengths[wanted] = np.inf
    best = np.argsort(-strengths.to_numpy(), kind="stable")[: max(_MOST_COLUMNS, wanted.sum())]
    return features.select(strengths.index[best])


def stand_ins(features: Features, codes: Codes, counts: Counts) -> set[str]:
    """Columns that rank the rows much as another does, which tells more about the classes."""
    rows = _some_rows(counts)
    numbers = {it.name: it.numbers[rows] for it in features if not it.is_categorical}
    if len(numbers) < 2:
        return set()
    ranks = _centred_ranks(np.column_stack([*numbers.values()]))
    strengths = _rank_strengths(ranks, _members(codes[rows]))
    products = ranks.T @ ranks  # exact, as ranks are halves of whole numbers
    is_alike = products**2 > _ALIKE**2 * np.outer(products.diagonal(), products.diagonal())
    is_stand_in = (is_alike & (strengths > strengths[:, None])).any(axis=1)
    return set(compress(numbers, np.atleast_1d(is_stand_in)))


def _finer_cuts(
    features: Features,
    codes: Codes,
    counts: Counts,
    template: Binarizer,
    typed: Mapping[str, object],
    amounts: Floats | None,
) -> dict[str, list[Value]]:
    """MDLP stops where a cut no longer pays alone, but in a sum of rules it may still help."""
    tallies = {
        it.name: Tally.of(it.cells, codes, counts)
        for it in features
        if not it.is_categorical and typed.get(it.name, template.method) == "mdlp"
    }
    tallies = {name: tally for name, tally in tallies.items() if len(tally.values) > 2}
    nested = _nested_cuts(features, codes, counts, amounts) if tallies else {}
    levels, cuts = max(template.forced_levels, _FORCED_LEVELS), {}
    # Nobody reads the rules of an inner fold, which has counts of 0.
    rounds = template.round_cuts and counts.all() and counts.sum() >= _FEWEST_ROWS_TO_ROUND
    for name, tally in tallies.items():
        telling, even = tally.cuts("mdlp", 0, levels), tally.cuts("frequency", _EVEN_BINS)
        if rounds:
            unlabelled = Tally(tally.values, tally.counts.sum(axis=1, keepdims=True))
            telling, even = round_cuts(tally, telling), round_cuts(unlabelled, even)
        cuts[name] = _one_a_gap(tally, [*telling, *nested[name], *even])
    return cuts


def _one_a_gap(tally: Tally, cuts: list[Value]) -> list[Value]:
    """Of cuts that lie between the same two values, the first."""
    kind = tally.kind
    gaps = np.searchsorted(kind.to_numbers(tally.values), [*map(kind.to_number, cuts)], "right")
    return [cuts[first] for first in np.unique(gaps, return_index=True)[1]]


def _nested_cuts(
    features: Features, codes: Codes, counts: Counts, amounts: Floats | None
) -> dict[str, list[Value]]:
    """The cuts of a small tree, which places a cut where it matters within a subgroup."""
    from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor  # slow to import

    rows, columns = _some_rows(counts), list(features)
    cells = ((it.codes if it.is_categorical else it.numbers)[rows] for it in columns)
    ranks, values = zip(*(pd.factorize(it, sort=True) for it in cells), strict=True)
    table = np.array(ranks, dtype=np.float32).T
    price = math.log2(len(rows) + 1) / len(rows)  # about what MDLP charges
    limits = {"max_leaf_nodes": _MOST_LEAVES, "min_impurity_decrease": price, "random_state": 0}
    if amounts is None:
        tree = DecisionTreeClassifier(criterion="entropy", **limits).fit(table, codes[rows])
    else:
        tree = DecisionTreeRegressor(**limits).fit(table, amounts[0, rows])
    nodes, reached = tree.tree_, {0: np.arange(len(rows))}
    cuts: dict[str, list[Value]] = {it.name: [] for it in columns}
    for node in np.flatnonzero(nodes.feature >= 0).tolist():  # a parent comes before its children
        at, own = nodes.feature[node], reached[node]
        is_left = ranks[at][own] <= nodes.threshold[node]
        left, right = own[is_left], own[~is_left]
        reached[nodes.children_left[node]], reached[nodes.children_right[node]] = left, right
        below, above = ranks[at][left].max(), ranks[at][right].min()
        low, high = values[at][[below, above]]
        is_cut = below >= 0 and not columns[at].is_categorical  # a blank has the rank -1
        if is_cut and np.isfinite([low, high]).all():
            cuts[columns[at].name].append(columns[at].cut_between(low, high))
    return cuts


def _some_rows(counts: Counts) -> Codes:
    taken, _ = spread_by_class(np.zeros(len(counts), dtype=np.intp), counts, _MOST_ROWS)
    return np.repeat(np.arange(len(counts)), taken)


def _members(codes: Codes) -> Floats:
    """Rows by the classes that occur, as 0 and 1."""
    return np.asarray(codes[:, None] == np.unique(codes), dtype=np.float64)


def _centred_ranks(numbers: Floats) -> Floats:
    """Blanks are ranked first."""
    ranks = rankdata(np.where(np.isnan(numbers), -np.inf, numbers), axis=0)
    return np.asarray(ranks - (len(ranks) + 1) / 2)


def _rank_strengths(ranks: Floats, members: Floats) -> Floats:
    """The Kruskal-Wallis statistic of each column."""
    between = ((members.T @ ranks) ** 2 / members.sum(axis=0)[:, None]).sum(axis=0)
    return np.asarray(between / np.maximum(ranks.var(axis=0), 1e-9))


def _group_strength(levels: Codes, members: Floats) -> float:
    """Chi-square, less what the extra categories give by chance."""
    groups, distinct = pd.factorize(levels)
    observed = np.stack([np.bincount(groups, is_member) for is_member in members.T])
    expected = np.outer(members.mean(axis=0), np.bincount(groups))
    chance = max(len(distinct) - 2, 0) * (members.shape[1] - 1)
    return float(((observed - expected) ** 2 / expected).sum() - chance)
