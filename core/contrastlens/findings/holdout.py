"""Is it real? Patterns tested on rows that played no part in finding them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from contrastlens.errors import InputError
from contrastlens.findings.covers import count_matches
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.items.target import Labelled, label_rows
from contrastlens.mining.measures import fisher_p
from contrastlens.mining.patterns import PatternSet

DEFAULT_SHARE = 0.3
ALPHA = 0.05


def hold_out(
    table: pd.DataFrame,
    target: str,
    positive: object,
    share: float = DEFAULT_SHARE,
    random_state: int = 0,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split a table into rows to search and rows to check on, with the same class balance.

    Parameters
    ----------
    table, target, positive
        As for :func:`find_patterns`. Rows with a blank target are in neither part.
    share : float, default=0.3
        The part of each class to hold out.
    random_state : int, default=0

    Returns
    -------
    search_rows, held_out_rows : DataFrame
    """
    rows = label_rows(table.reset_index(drop=True), target, positive)
    is_held = held_out_mask(rows.is_target, share, random_state)
    return table.iloc[rows.features.index[~is_held]], table.iloc[rows.features.index[is_held]]


def confirm(
    patterns: PatternSet, table: pd.DataFrame, target: str, positive: object
) -> pd.DataFrame:
    """Test patterns on rows that were not used for their cuts or their search.

    Parameters
    ----------
    patterns : PatternSet
        From :func:`find_patterns`, or from :func:`mine` on a Binarizer's output.
    table, target, positive
        The held-out rows and their class, as for :func:`find_patterns`.

    Returns
    -------
    DataFrame
        One row a pattern: ``held_out_positive``, ``held_out_negative``, ``held_out_confidence``
        with its 95% Wilson interval ``held_out_low`` to ``held_out_high``, ``corrected_p_value``
        (Fisher's one-sided test, Holm-corrected for all the patterns given) and ``confirmed``
        (that value is at most 0.05).
    """
    return confirm_on(patterns, label_rows(table, target, positive))


def confirm_on(patterns: PatternSet, rows: Labelled) -> pd.DataFrame:
    if patterns.matrix.conditions is None:
        raise InputError("These patterns come from a plain 0/1 table, so they fit no other rows.")
    matrix = ItemMatrix.from_table(patterns.matrix.conditions, rows.features)
    everything = np.arange(len(patterns))
    p = count_matches(patterns, everything, rows.is_target, matrix)
    n = count_matches(patterns, everything, ~rows.is_target, matrix)
    corrected = _holm(fisher_p(p, n, *rows.class_sizes))
    matched = np.where(p + n > 0, p + n, np.nan)
    low, high = _wilson_interval(p / matched, matched)
    return pd.DataFrame(
        {
            "held_out_positive": p,
            "held_out_negative": n,
            "held_out_confidence": p / matched,
            "held_out_low": low,
            "held_out_high": high,
            "corrected_p_value": corrected,
            "confirmed": corrected <= ALPHA,
        }
    )


def held_out_mask(is_target: Mask, share: float, random_state: int) -> Mask:
    if not 0 < share < 1:
        raise InputError(f"The share of rows to hold out must be between 0 and 1, not {share!r}.")
    # RandomState's stream is frozen, so a saved analysis holds out the same rows in any version.
    order = np.random.RandomState(random_state).permutation(len(is_target))
    is_held = np.zeros(len(is_target), dtype=bool)
    for members in (order[is_target[order]], order[~is_target[order]]):
        if len(members) < 2:
            raise InputError("Rows cannot be held out, because one class has only one row.")
        is_held[members[: min(max(round(share * len(members)), 1), len(members) - 1)]] = True
    return is_held


def _holm(p_values: NDArray[np.float64]) -> NDArray[np.float64]:
    order = np.argsort(p_values)
    corrected = np.empty_like(p_values)
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return corrected.clip(max=1)


def _wilson_interval(
    share: NDArray[np.float64], rows: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    pull = ndtri(1 - ALPHA / 2) ** 2 / rows
    centre = (share + pull / 2) / (1 + pull)
    reach = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return (centre - reach).clip(0, 1), (centre + reach).clip(0, 1)
