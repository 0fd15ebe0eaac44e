"""Is it real? Patterns tested on rows that played no part in finding them."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.evidence.intervals import ALPHA, Floats, holm, wilson_interval
from contrastlens.findings.covers import count_matches
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.measures import fisher_p
from contrastlens.mining.patterns import PatternSet
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Question
from contrastlens.schema.frames import as_frame
from contrastlens.validation.splitting import Subset
from contrastlens.validation.structure import DEFAULT_SHARE, Groups

_CELLS_PER_BLOCK = 1 << 21


def hold_out(
    table: pd.DataFrame,
    target: str,
    positive: object,
    share: float = DEFAULT_SHARE,
    random_state: int = 0,
    *,
    groups: Groups = None,
    time: str | ArrayLike | None = None,
    counts: str | None = None,
    **question: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split a table into rows to search and rows to check on, with the same class balance.

    Parameters
    ----------
    table, target, positive
        As for :func:`find_patterns`. Rows with a blank target are in neither part.
    share : float, default=0.3
        The part of each class to hold out.
    random_state : int, default=0
    groups : str or array, optional
        Whose row each is, as a column's name or one value a row. A group stays on one side. If
        left out, exact copies stay together and ids that repeat are warned of; False does neither.
    time : str or array, optional
        Dates or numbers. The latest rows are held out, whatever their class.
    counts : str, optional
        A column that says how many rows each row stands for. Its counts are shared out, so a row
        can be in both parts.
    **question
        ``within``, ``against``, ``predicted`` and the like, as for :func:`find_patterns`.

    Returns
    -------
    search_rows, held_out_rows : DataFrame
    """
    if np.ndim(counts):  # type: ignore[arg-type]
        raise InputError("counts must name a column here, which takes each part's counts.")
    rows = Question(target, positive, groups=groups, time=time, counts=counts, **question).ask(
        table
    )
    whole = table if isinstance(table, pd.DataFrame) else as_frame(table)

    def cut_out(part: Subset) -> pd.DataFrame:
        chosen = whole.iloc[rows.positions[part.rows]]
        if counts is not None and part.counts is not None:
            chosen.isetitem(list(rows.table.columns).index(str(counts)), part.counts)
        return chosen

    train, test = rows.structure.hold_out(rows.is_target, share, random_state)
    return cut_out(train), cut_out(test)


def confirm(
    patterns: PatternSet,
    table: pd.DataFrame,
    target: str,
    positive: object,
    *,
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
    **question: Any,
) -> pd.DataFrame:
    """Test patterns on rows that were not used for their cuts or their search.

    Parameters
    ----------
    patterns : PatternSet
        From :func:`find_patterns`, or from :func:`mine` on a Binarizer's output.
    table, target, positive
        The held-out rows and their class, as for :func:`find_patterns`.
    groups, counts : str or array, optional
        As for :func:`hold_out`. Intervals and p-values then count groups, not rows.
    **question
        ``within``, ``against``, ``predicted`` and the like, as for :func:`find_patterns`.

    Returns
    -------
    DataFrame
        One row a pattern: ``held_out_positive``, ``held_out_negative``, ``held_out_confidence``
        with its 95% Wilson interval ``held_out_low`` to ``held_out_high``, ``corrected_p_value``
        (Fisher's one-sided test, Holm-corrected for all the patterns given) and ``confirmed``
        (that value is at most 0.05).
    """
    asked = Question(target, positive, groups=groups, counts=counts, **question)
    return confirm_on(patterns, asked.ask(table))


def confirm_on(patterns: PatternSet, rows: Labelled) -> pd.DataFrame:
    if patterns.matrix.conditions is None:
        raise InputError("These patterns come from a plain 0/1 table, so they fit no other rows.")
    matrix = ItemMatrix.from_table(patterns.matrix.conditions, rows.features).with_counts(
        rows.counts
    )
    everything = np.arange(len(patterns))
    p = count_matches(patterns, everything, rows.is_target, matrix)
    n = count_matches(patterns, everything, ~rows.is_target, matrix)
    matched = np.where(p + n > 0, p + n, np.nan)
    if rows.structure.groups is None or not len(rows.table):
        p_values = fisher_p(p, n, *rows.class_sizes)
        low, high = wilson_interval(p / matched, matched)
    else:
        p_values, low, high = _tests_by_group(patterns, matrix, rows)
    corrected = holm(p_values)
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


def _tests_by_group(
    patterns: PatternSet, matrix: ItemMatrix, rows: Labelled
) -> tuple[Floats, Floats, Floats]:
    """Each pattern's p-value, and the two ends of its interval."""
    results = np.empty((3, len(patterns)))
    step = max(_CELLS_PER_BLOCK // matrix.n_rows, 1)
    for start in range(0, len(patterns), step):
        ends = pairwise(patterns.offsets[start : start + step + 1])
        matches = np.array([matrix.matches(patterns.items[a:b]) for a, b in ends])
        results[0, start : start + step] = rows.structure.p_values(matches, rows.is_target)
        results[1:, start : start + step] = rows.structure.intervals(matches, rows.is_target)
    return results[0], results[1], results[2]
