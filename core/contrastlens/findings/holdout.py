"""Is it real? Patterns tested on rows that played no part in finding them."""

from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.findings.covers import count_matches
from contrastlens.items.matrix import ItemMatrix
from contrastlens.items.target import Labelled, label_rows
from contrastlens.mining.measures import fisher_p
from contrastlens.mining.patterns import PatternSet
from contrastlens.schema.frames import as_frame
from contrastlens.validation.evidence import ALPHA, Floats, holm, wilson_interval
from contrastlens.validation.splitting import Part
from contrastlens.validation.structure import DEFAULT_SHARE, Groups, RowStructure, row_structure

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

    Returns
    -------
    search_rows, held_out_rows : DataFrame
    """
    if np.ndim(counts):  # type: ignore[arg-type]
        raise InputError("counts must name a column here, which takes each part's counts.")
    rows, structure = label_with_structure(table, target, positive, groups, time, counts)
    whole = table if isinstance(table, pd.DataFrame) else as_frame(table)

    def cut_out(part: Part) -> pd.DataFrame:
        chosen = whole.iloc[rows.table.index[part.rows]]
        if rows.count_column is not None and part.counts is not None:
            chosen.isetitem(list(rows.table.columns).index(rows.count_column), part.counts)
        return chosen

    train, test = structure.hold_out(rows.is_target, share, random_state)
    return cut_out(train), cut_out(test)


def confirm(
    patterns: PatternSet,
    table: pd.DataFrame,
    target: str,
    positive: object,
    *,
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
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

    Returns
    -------
    DataFrame
        One row a pattern: ``held_out_positive``, ``held_out_negative``, ``held_out_confidence``
        with its 95% Wilson interval ``held_out_low`` to ``held_out_high``, ``corrected_p_value``
        (Fisher's one-sided test, Holm-corrected for all the patterns given) and ``confirmed``
        (that value is at most 0.05).
    """
    return confirm_on(
        patterns, *label_with_structure(table, target, positive, groups, None, counts)
    )


def confirm_on(patterns: PatternSet, rows: Labelled, structure: RowStructure) -> pd.DataFrame:
    if patterns.matrix.conditions is None:
        raise InputError("These patterns come from a plain 0/1 table, so they fit no other rows.")
    matrix = ItemMatrix.from_table(patterns.matrix.conditions, rows.features).with_counts(
        rows.counts
    )
    everything = np.arange(len(patterns))
    p = count_matches(patterns, everything, rows.is_target, matrix)
    n = count_matches(patterns, everything, ~rows.is_target, matrix)
    matched = np.where(p + n > 0, p + n, np.nan)
    if structure.groups is None or not structure.n_rows:
        p_values = fisher_p(p, n, *rows.class_sizes)
        low, high = wilson_interval(p / matched, matched)
    else:
        p_values, low, high = _tests_by_group(patterns, matrix, rows, structure)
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


def label_with_structure(
    table: pd.DataFrame,
    target: str,
    positive: object,
    groups: Groups | RowStructure = None,
    time: str | ArrayLike | None = None,
    counts: str | ArrayLike | None = None,
) -> tuple[Labelled, RowStructure]:
    """The rows that have a class, indexed by position in the table, and how they hang together."""
    frame = as_frame(table).reset_index(drop=True)
    rows = label_rows(frame, target, positive, counts)

    def of_rows(given: Any) -> Any:
        if not np.ndim(given):
            return given
        if len(given) != len(frame):
            raise InputError(
                f"The table has {len(frame):,} rows, but groups or time has {len(given):,} values."
            )
        return pd.Series(given).iloc[rows.table.index]

    check_roles(str(target), groups, time, counts)
    return rows, row_structure(
        rows.features, of_rows(groups), of_rows(time), classes=rows.is_target, counts=rows.counts
    )


def check_roles(target: str, groups: object, time: object, counts: object) -> None:
    given = {"the target": target, "the groups": groups, "the time": time, "the counts": counts}
    named = [(role, column) for role, column in given.items() if isinstance(column, str)]
    for (role, column), (other_role, other) in combinations(named, 2):
        if column == other:
            raise InputError(f"Column {column!r} cannot be both {role} and {other_role}.")


def take_part(rows: Labelled, part: Part) -> Labelled:
    table = rows.table.iloc[part.rows]
    if rows.count_column is not None:
        table = table.assign(**{rows.count_column: part.counts})
    return replace(rows, table=table, is_target=rows.is_target[part.rows], counts=part.counts)


def _tests_by_group(
    patterns: PatternSet, matrix: ItemMatrix, rows: Labelled, structure: RowStructure
) -> tuple[Floats, Floats, Floats]:
    """Each pattern's p-value, and the two ends of its interval."""
    results = np.empty((3, len(patterns)))
    step = max(_CELLS_PER_BLOCK // matrix.n_rows, 1)
    for start in range(0, len(patterns), step):
        ends = pairwise(patterns.offsets[start : start + step + 1])
        matches = np.array([matrix.matches(patterns.items[a:b]) for a, b in ends])
        results[0, start : start + step] = structure.p_values(matches, rows.is_target)
        results[1:, start : start + step] = structure.intervals(matches, rows.is_target)
    return results[0], results[1], results[2]
