"""The items that the model mines: finer cuts than the Binarizer's own, on a bounded table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from contrastlens.items.binarizer import Binarizer
from contrastlens.items.columns import kind_of
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import find_cuts
from contrastlens.model.scorecard import Codes, Floats

MOST_COLUMNS = 100
FORCED_LEVELS = 1
EVEN_BINS = 8


def find_items(
    typed: pd.DataFrame, codes: Codes, template: Binarizer, refine: bool
) -> tuple[Condition, ...]:
    """The conditions of a Binarizer like ``template``, fitted on these usable columns."""
    settings = template.get_params()
    names = _most_telling(typed, codes, keep={*template.include, *(template.cuts or {})})
    if not names:
        return ()
    for setting in ("numeric", "n_bins", "cuts"):
        if isinstance(by_column := settings[setting], Mapping):
            settings[setting] = {name: by_column[name] for name in names if name in by_column}
    if refine:
        settings["cuts"] = _finer_cuts(typed[names], codes, template) | (settings["cuts"] or {})
    settings |= {"include": names, "exclude": ()}
    binarizer: Binarizer = Binarizer(**settings).fit(typed[names], codes)
    return binarizer.conditions_


def _finer_cuts(typed: pd.DataFrame, codes: Codes, template: Binarizer) -> dict[str, Any]:
    """MDLP stops where a cut no longer pays alone, but in a sum of rules it may still help."""
    cuts: dict[str, list[Value]] = {}
    for name, column in typed.items():
        if (template.cuts or {}).get(str(name), template.method) != "mdlp":
            continue
        if kind_of(column) != "text" and column.nunique() > 2:
            levels = max(template.forced_levels, FORCED_LEVELS)
            cuts[str(name)] = [
                *find_cuts(column, codes, "mdlp", 0, levels),
                *find_cuts(column, codes, "frequency", EVEN_BINS),
            ]
    return cuts


def _most_telling(typed: pd.DataFrame, codes: Codes, keep: set[str]) -> list[str]:
    """Of a very wide table, the columns that differ most between the classes."""
    if typed.shape[1] <= MOST_COLUMNS:
        return list(typed.columns)
    members = np.eye(codes.max() + 1)[codes]
    members = members[:, members.any(axis=0)]
    strengths = pd.Series(0.0, index=typed.columns)
    numbers = typed.select_dtypes("number")
    strengths[numbers.columns] = _rank_strengths(numbers.to_numpy(np.float64), members)
    for name in typed.columns.difference(numbers.columns):
        strengths[name] = _group_strength(typed[name], members)
    strengths[list(keep.intersection(typed.columns))] = np.inf
    best = np.argsort(-strengths.to_numpy(), kind="stable")[: max(MOST_COLUMNS, len(keep))]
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
