"""From a raw table to its patterns in one call."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from sklearn.base import clone

from contrastlens.items.binarizer import Binarizer, gives_too_few_items
from contrastlens.items.scope import Choice, narrow
from contrastlens.items.target import label_rows
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.search import mine


def find_patterns(
    table: pd.DataFrame,
    target: str,
    positive: object,
    constraints: Constraints | None = None,
    negation: bool = True,
    *,
    binarizer: Binarizer | None = None,
    require: Sequence[Choice] = (),
    forbid: Sequence[Choice] = (),
    **search: Any,
) -> PatternSet:
    """Find all minimal patterns that set one class of a raw table apart from the rest.

    Parameters
    ----------
    table : DataFrame
    target : str
        The outcome column. Rows in which it is blank are set aside.
    positive : object
        The class of interest, or for numbers and dates a split such as ``"> 50"``.
    constraints : Constraints, optional
        Suggested from the data if left out. If ``binarizer`` is left out too and MDLP gives fewer
        than ten items, every column of numbers is then cut at least once (``forced_levels=1``).
    negation : bool, default=True
        Whether conditions such as ``x != v`` are used.
    binarizer : Binarizer, optional
        Other settings for cuts and columns. A copy is fitted. Negation is off if either this or
        ``negation`` switches it off.
    require, forbid : sequence of str or Condition
        Columns, or items as they print, that every pattern must use or that none may use.
    **search
        Passed to :func:`mine`, such as ``n_jobs``, ``time_limit`` or ``cancel``.

    Returns
    -------
    PatternSet
    """
    rows = label_rows(table, target, positive)
    is_first_look = constraints is None and binarizer is None
    binarizer = Binarizer() if binarizer is None else clone(binarizer)
    binarizer.set_params(negation=negation and binarizer.negation)
    matrix = binarizer.fit_matrix(rows.features, rows.is_target)
    if is_first_look and gives_too_few_items(binarizer):
        matrix = binarizer.set_params(forced_levels=1).fit_matrix(rows.features, rows.is_target)
    scope = narrow(matrix, rows.features, require, forbid)
    return mine(scope.matrix, rows.is_target, constraints, require=scope.required, **search)
