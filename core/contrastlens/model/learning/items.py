"""The items that the model mines: finer cuts than the Binarizer's own, on a bounded table."""

import math

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import cut_between, find_cuts
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.schema.frames import kind_of

_MOST_COLUMNS = 100
_FORCED_LEVELS = 1
_EVEN_BINS = 8
_MOST_LEAVES = 16
_MOST_TREE_ROWS = 20_000


def find_items(
    typed: pd.DataFrame, codes: Codes, template: Binarizer, refine: bool
) -> tuple[Condition, ...]:
    """The conditions of a Binarizer like ``template``, fitted on these usable columns."""
    settings = template.get_params()
    names = _most_telling(typed, codes, keep={*template.include, *(template.cuts or {})})
    if not names:
        return ()
    settings["cuts"] = {name: own for name, own in (template.cuts or {}).items() if name in names}
    if refine:
        settings["cuts"] = _finer_cuts(typed[names], codes, template) | settings["cuts"]
    settings |= {"include": names, "exclude": ()}
    binarizer: Binarizer = Binarizer(**settings).fit(typed[names], codes)
    return binarizer.conditions_


def _finer_cuts(typed: pd.DataFrame, codes: Codes, template: Binarizer) -> dict[str, list[Value]]:
    """MDLP stops where a cut no longer pays alone, but in a sum of rules it may still help."""
    levels, nested = max(template.forced_levels, _FORCED_LEVELS), _nested_cuts(typed, codes)
    return {
        name: [
            *find_cuts(typed[name], codes, "mdlp", 0, levels),
            *find_cuts(typed[name], codes, "frequency", _EVEN_BINS),
            *nested[name],
        ]
        for name in typed.columns
        if (template.cuts or {}).get(name, template.method) == "mdlp"
        and kind_of(typed[name]) != "text"
        and typed[name].nunique() > 2
    }


def _nested_cuts(typed: pd.DataFrame, codes: Codes) -> dict[str, list[Value]]:
    """The cuts of a small tree, which places a cut where it matters within a subgroup."""
    from sklearn.tree import DecisionTreeClassifier  # slow to import, and mining never needs it

    rows = slice(None, None, math.ceil(len(codes) / _MOST_TREE_ROWS))
    ranks, values = zip(
        *(pd.factorize(column.iloc[rows], sort=True) for _, column in typed.items()), strict=True
    )
    n_rows = len(ranks[0])
    tree = DecisionTreeClassifier(
        criterion="entropy",
        max_leaf_nodes=_MOST_LEAVES,
        min_impurity_decrease=math.log2(n_rows + 1) / n_rows,  # about what MDLP charges
        random_state=0,
    ).fit(np.column_stack(ranks), codes[rows])
    cuts: dict[str, list[Value]] = {name: [] for name in typed.columns}
    for column, rank in zip(tree.tree_.feature, tree.tree_.threshold, strict=True):
        if rank >= 0:  # leaves, and splits that only set blanks apart, are negative
            low, high = values[column][int(rank) : int(rank) + 2]
            if not isinstance(low, str) and low != -math.inf and high != math.inf:
                cuts[typed.columns[column]].append(cut_between(low, high))
    return cuts


def _most_telling(typed: pd.DataFrame, codes: Codes, keep: set[str]) -> list[str]:
    """Of a very wide table, the columns that differ most between the classes."""
    if typed.shape[1] <= _MOST_COLUMNS:
        return list(typed.columns)
    members = np.eye(codes.max() + 1)[codes]
    members = members[:, members.any(axis=0)]
    strengths = pd.Series(0.0, index=typed.columns)
    numbers = typed.select_dtypes("number")
    strengths[numbers.columns] = _rank_strengths(numbers.to_numpy(np.float64), members)
    for name in typed.columns.difference(numbers.columns):
        strengths[name] = _group_strength(typed[name], members)
    strengths[list(keep.intersection(typed.columns))] = np.inf
    best = np.argsort(-strengths.to_numpy(), kind="stable")[: max(_MOST_COLUMNS, len(keep))]
    return list(typed.columns[np.sort(best)])


def _rank_strengths(numbers: Floats, members: Floats) -> Floats:
    """The Kruskal-Wallis statistic of each column, with blanks ranked first."""
    ranks = rankdata(np.where(np.isnan(numbers), -np.inf, numbers), axis=0)
    ranks -= ranks.mean(axis=0)
    between = ((members.T @ ranks) ** 2 / members.sum(axis=0)[:, None]).sum(axis=0)
    return np.asarray(between / np.maximum(ranks.var(axis=0), 1e-9))


def _group_strength(column: pd.Series, members: Floats) -> float:
    """Chi-square, less what the extra categories give by chance."""
    if kind_of(column) == "date":
        return float(_rank_strengths(column.rank().to_frame().to_numpy(), members)[0])
    groups, distinct = pd.factorize(column, use_na_sentinel=False)
    observed = np.stack([np.bincount(groups, is_member) for is_member in members.T])
    expected = np.outer(members.mean(axis=0), np.bincount(groups))
    chance = max(len(distinct) - 2, 0) * (members.shape[1] - 1)
    return float(((observed - expected) ** 2 / expected).sum() - chance)
