"""From a raw table to its patterns in one call."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.analyses.editing import first_look
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.scope import Choice, as_choices
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet
from contrastlens.notes import Note
from contrastlens.questions.question import Mistakes, Question


def find_patterns(
    table: pd.DataFrame,
    target: str,
    positive: object = None,
    constraints: Constraints | None = None,
    negation: bool = True,
    *,
    binarizer: Binarizer | None = None,
    require: Sequence[Choice] = (),
    forbid: Sequence[Choice] = (),
    counts: str | ArrayLike | None = None,
    allow: Sequence[str] = (),
    within: Sequence[Condition] = (),
    against: object = None,
    per: str | None = None,
    split: str | None = None,
    predicted: str | None = None,
    mistakes: Mistakes = "all",
    predicted_from: float = 0.5,
    **search: Any,
) -> PatternSet:
    """Find all minimal patterns that set one class of a raw table apart from the rest.

    Parameters
    ----------
    table : DataFrame
    target : str
        The outcome column. Rows in which it is blank are set aside.
    positive : object
        The class of interest: a value, a list of values, a split such as ``"> 50"``, an end of
        a scale such as ``"<= Poor"``, ``"(filled in)"`` or ``"(blank)"``. Without one, the target
        is an amount.
    constraints : Constraints, optional
        Suggested from the data if left out. If ``binarizer`` is left out too, this is a first
        look, as in the app: all kinds of item are on, columns that give the outcome away are set
        aside, and if MDLP gives fewer than ten items, every column of numbers is cut at least once.
    negation : bool, default=True
        Whether conditions such as ``x != v`` are used.
    binarizer : Binarizer, optional
        Other settings for cuts and columns. A copy is fitted. Negation is off if either this or
        ``negation`` switches it off.
    require, forbid : sequence of str or Condition
        Columns, or items as they print, that every pattern must use or that none may use.
    counts : str or array, optional
        A column that says how many rows each row stands for, or those whole numbers. The patterns
        are those of the table written out in full.
    allow : sequence of str
        Columns that a first look uses although they give the outcome away.
    within : sequence of Condition
        Only rows that meet them all. The patterns are those of the table cut down to these rows.
    against : object, optional
        The only other class to keep, given like ``positive``.
    per : str, optional
        A column that the amount is taken per.
    split : str, optional
        Where the amount is split, such as ``"> 50"``. The default is round and near the median.
    predicted : str, optional
        A column of any model's predicted labels, chances or amounts. The outcome is then its
        mistakes, or for an amount its error.
    mistakes : {"all", "misses", "false alarms"}, default="all"
        Misses are sought among the rows of the class, and false alarms among the others. For an
        amount they are by how much the prediction is too low, or too high.
    predicted_from : float, default=0.5
        The chance from which the class counts as predicted.
    **search
        Passed to :func:`mine`, such as ``n_jobs``, ``time_limit`` or ``cancel``.

    Returns
    -------
    PatternSet
        Its ``notes`` say which columns were left out, and why.
    """
    settings = {} if binarizer is None else binarizer.get_params()
    question = Question(
        target,
        positive,
        within=within,
        against=against,
        per=per,
        split=split,
        predicted=predicted,
        mistakes=mistakes,
        predicted_from=predicted_from,
        counts=counts,
        groups=False,
    )
    work = Workflow.on_rows(
        question.ask(table),
        binarizing=settings if negation else settings | {"negation": False},
        require=as_choices(require),
        forbid=as_choices(forbid),
        group=False,
    )
    if constraints is None and binarizer is None:
        work = first_look(work.replace(allowed_leaks=as_choices(allow)))
    patterns = work.search_within(constraints, **search)
    leaks = [f"{why} It is set aside; allow= puts it back." for why in work.set_aside.values()]
    unused = work.binarizer.notes_
    surprises = [note for note in unused if Note.of(note).kind == "left out" and not len(patterns)]
    for note in leaks + surprises:
        warnings.warn(note, UserWarning, stacklevel=2)
    scope = filter(None, [question.scope()])
    return replace(patterns, notes=(*patterns.notes, *scope, *work.rows.notes, *leaks, *unused))
